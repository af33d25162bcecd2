#ifndef GLS_PRIORS_HPP
#define GLS_PRIORS_HPP

#include <boost/functional/hash.hpp>
#include <ompl/base/State.h>

#include <cstddef>
#include <functional>
#include <optional>
#include <unordered_map>
#include <utility>

namespace gls
{
/// The probability that an edge is free, by the indices of its ends in the given roadmap, in
/// either order. An edge that is not listed keeps the prior it would otherwise have.
using edgeToPriorMap = std::unordered_map<std::pair<std::size_t, std::size_t>, double,
                                          boost::hash<std::pair<std::size_t, std::size_t>>>;

/// The probability that the edge between two states is free, or nothing to leave it to the planner.
using PriorFn =
    std::function<std::optional<double>(const ompl::base::State *, const ompl::base::State *)>;
} // namespace gls

#endif

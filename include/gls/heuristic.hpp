#ifndef GLS_HEURISTIC_HPP
#define GLS_HEURISTIC_HPP

#include <gls/export.hpp>

#include <ompl/base/State.h>

#include <memory>

namespace gls
{
/// Subclass this for a heuristic of your own.
class GLS_EXPORT Heuristic
{
public:
    virtual ~Heuristic() = default;

    /// The cost that remains from `state` to the nearest goal, 0 or more. The path is the shortest
    /// if this never overestimates; it need not be consistent.
    virtual double estimate(const ompl::base::State *state) = 0;
};

using HeuristicPtr = std::shared_ptr<Heuristic>;
} // namespace gls

#endif

#ifndef GLS_CPP_USER_HOOKS_HPP
#define GLS_CPP_USER_HOOKS_HPP

#include "OmplSpace.hpp"

#include <gls/event.hpp>
#include <gls/heuristic.hpp>
#include <gls/priors.hpp>
#include <gls/selector.hpp>

namespace gls
{
/// The objects that a user has given the planner, for Rust to call back.
class UserHooks final : public bridge::Hooks
{
public:
    explicit UserHooks(const OmplSpace &space) : space_(space) {}

    bool fires(const bridge::Leaf &leaf) const override;
    std::size_t select(rust::Slice<const bridge::Step> steps,
                       std::uint64_t iteration) const override;
    double estimate(const bridge::State &state) const override;
    bool findPrior(std::size_t fromVertex, std::size_t toVertex, const bridge::State &from,
                   const bridge::State &to, double &prior) const override;

    bool hasPriors() const;

    event::EventPtr event;
    selector::SelectorPtr selector;
    HeuristicPtr heuristic;
    PriorFn priors;
    /// Those of the event and of the selector above, where these are built in.
    std::array<const edgeToPriorMap *, 2> priorMaps{};

private:
    const OmplSpace &space_;
};
} // namespace gls

#endif

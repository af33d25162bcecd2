#include "UserHooks.hpp"

#include <algorithm>

namespace gls
{
bool UserHooks::fires(const bridge::Leaf &leaf) const
{
    return event->isTriggered({leaf.vertex, leaf.cost, leaf.estimate, leaf.least_evaluated_estimate,
                               leaf.unevaluated, leaf.probability});
}

std::size_t UserHooks::select(rust::Slice<const bridge::Step> steps, std::uint64_t iteration) const
{
    selector::Subpath subpath{{}, iteration};
    subpath.steps.reserve(steps.size());
    for (const bridge::Step &step : steps)
        subpath.steps.push_back({step.from, step.to, step.length, step.prior, step.evaluated});
    return selector->selectEdgeToEvaluate(subpath);
}

double UserHooks::estimate(const bridge::State &state) const
{
    return heuristic->estimate(space_.standIn(state, 0));
}

bool UserHooks::findPrior(std::size_t fromVertex, std::size_t toVertex, const bridge::State &from,
                          const bridge::State &to, double &prior) const
{
    std::optional<double> found;
    if (priors)
        found = priors(space_.standIn(from, 0), space_.standIn(to, 1));
    for (const edgeToPriorMap *map : priorMaps)
        for (const auto &ends : {std::pair(fromVertex, toVertex), {toVertex, fromVertex}})
            if (!found && map != nullptr)
                if (const auto entry = map->find(ends); entry != map->end())
                    found = entry->second;
    prior = found.value_or(0.0);
    return found.has_value();
}

bool UserHooks::hasPriors() const
{
    return priors ||
           std::any_of(priorMaps.begin(), priorMaps.end(),
                       [](const edgeToPriorMap *map) { return map != nullptr && !map->empty(); });
}

// A user's own event or selector may call a built-in one, whose logic stays in Rust.

bool event::BuiltInEvent::isTriggered(const Leaf &leaf)
{
    const bridge::Leaf theirs{static_cast<std::uint32_t>(leaf.vertex),
                              leaf.cost,
                              leaf.estimate,
                              leaf.leastEvaluatedEstimate,
                              leaf.unevaluated,
                              leaf.probability};
    return callRust(
        [&] { return bridge::event_fires(name, depth.value_or(1), delta.value_or(0.0), theirs); });
}

std::size_t selector::BuiltInSelector::selectEdgeToEvaluate(const Subpath &subpath)
{
    std::vector<bridge::Step> steps;
    steps.reserve(subpath.steps.size());
    for (const Step &step : subpath.steps)
        steps.push_back({static_cast<std::uint32_t>(step.from), static_cast<std::uint32_t>(step.to),
                         step.length, step.prior, step.evaluated});
    return callRust(
        [&] {
            return bridge::selector_selects(name, {steps.data(), steps.size()}, subpath.iteration);
        });
}
} // namespace gls

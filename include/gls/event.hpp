#ifndef GLS_EVENT_HPP
#define GLS_EVENT_HPP

#include <gls/export.hpp>
#include <gls/priors.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>

/// Events: when to stop searching and evaluate an edge.
namespace gls::event
{
using gls::edgeToPriorMap;

/// The leaf of the lazy tree with the least estimated total cost, and the subpath to it.
struct Leaf
{
    std::size_t vertex;
    double cost;                   ///< Of the subpath.
    double estimate;               ///< The heuristic at the vertex.
    double leastEvaluatedEstimate; ///< At the head of any evaluated edge; at first infinite.
    std::size_t unevaluated;       ///< The unevaluated edges on the subpath, at least 1.
    double probability;            ///< The product of their priors.
};

/// Subclass this for an event of your own. The search always pauses at the goal, and never asks
/// about a subpath that is known to be free, so no event can make it miss the shortest path.
class GLS_EXPORT Event
{
public:
    virtual ~Event() = default;

    /// Whether to evaluate an edge before `leaf` is expanded.
    virtual bool isTriggered(const Leaf &leaf) = 0;
};

using EventPtr = std::shared_ptr<Event>;
using ConstEventPtr = std::shared_ptr<const Event>;

/// One of the events that the `event` parameter names. The search runs it without leaving Rust.
class GLS_EXPORT BuiltInEvent : public Event
{
public:
    /// `depth` and `delta`, where given, are set as the parameters of those names.
    explicit BuiltInEvent(std::string name, std::optional<std::size_t> depth = {},
                          std::optional<double> delta = {}, edgeToPriorMap priors = {})
        : name(std::move(name)), depth(depth), delta(delta), priors(std::move(priors))
    {
    }

    bool isTriggered(const Leaf &leaf) final;

    const std::string name;
    const std::optional<std::size_t> depth;
    const std::optional<double> delta;
    const edgeToPriorMap priors;
};

/// The default: on a given roadmap its threshold follows what checks and rewires cost. Called by
/// an event of your own it has measured nothing, and fires as it would at the paper's cost ratio.
class AutoEvent : public BuiltInEvent
{
public:
    AutoEvent() : BuiltInEvent("auto") {}
};

/// Fires only at the goal: the fewest evaluations, and the most search.
class ShortestPathEvent : public BuiltInEvent
{
public:
    ShortestPathEvent() : BuiltInEvent("shortest_path") {}
};

/// Fires when the subpath has `depth` unevaluated edges or more.
class ConstantDepthEvent : public BuiltInEvent
{
public:
    explicit ConstantDepthEvent(std::size_t depth) : BuiltInEvent("constant_depth", depth) {}
};

/// Fires when the leaf is nearer the goal than the head of any evaluated edge.
class HeuristicProgressEvent : public BuiltInEvent
{
public:
    HeuristicProgressEvent() : BuiltInEvent("heuristic_progress") {}
};

/// Fires when the probability that the subpath is free drops to `delta`.
class SubPathExistenceEvent : public BuiltInEvent
{
public:
    explicit SubPathExistenceEvent(double delta) : SubPathExistenceEvent({}, delta) {}
    SubPathExistenceEvent(edgeToPriorMap priors, double delta)
        : BuiltInEvent("subpath_existence", {}, delta, std::move(priors))
    {
    }
};
} // namespace gls::event

#endif

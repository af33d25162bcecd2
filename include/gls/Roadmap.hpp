#ifndef GLS_ROADMAP_HPP
#define GLS_ROADMAP_HPP

#include <gls/export.hpp>

#include <ompl/base/PlannerData.h>
#include <ompl/base/ScopedState.h>
#include <ompl/base/SpaceInformation.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace gls
{
/// Which states of a generated roadmap are joined: those within `radius`, or each to its `nearest`.
/// With neither, the radius is the one that makes the roadmap asymptotically optimal.
struct Connection
{
    double radius = 0.0;
    std::size_t nearest = 0;

    static Connection within(double radius) { return {radius, 0}; }
    static Connection kNearest(std::size_t nearest) { return {0.0, nearest}; }
};

/// States, the edges between them, and what is known of how often each edge is free.
///
/// Copies are cheap and share their memory, so that planners on several threads can search one
/// roadmap. A change to one copy leaves the others as they were.
///
/// Bad input throws `std::invalid_argument` and changes nothing.
class GLS_EXPORT Roadmap
{
public:
    /// An edge between two states, given by their indices.
    struct Edge
    {
        std::size_t from;
        std::size_t to;
        /// The space's distance, unless given.
        std::optional<double> length = {};
        /// The probability that it is free. When read, it takes the counts into account.
        std::optional<double> prior = {};
        /// Whether it can be travelled from `from` to `to` only.
        bool directed = false;
    };

    /// Makes the space information of one training world: its validity checker, and if you like its
    /// motion validator. It is called from several threads at once.
    using WorldFn = std::function<ompl::base::SpaceInformationPtr(std::size_t world)>;

    /// An empty roadmap. The space must have its dimensions and bounds.
    explicit Roadmap(const ompl::base::StateSpacePtr &space);

    /// The graph of another planner. Lengths are computed anew, opposite edges become one, and tags
    /// and the marks of starts and goals are ignored.
    explicit Roadmap(const ompl::base::PlannerData &data);

    /// Reads a GraphML file. An error names the file, the line and the cause.
    static Roadmap load(const ompl::base::StateSpacePtr &space, const std::string &file);

    /// Halton samples of R^n, SO(2), SO(3), or any compound of them such as SE(3).
    static Roadmap halton(const ompl::base::StateSpacePtr &space, std::size_t states,
                          Connection connection = {});

    /// Samples from the space's own sampler.
    static Roadmap random(const ompl::base::StateSpacePtr &space, std::size_t states,
                          Connection connection = {});

    /// Copies a state and returns its index. One outside the bounds will count as blocked.
    std::size_t addState(const ompl::base::State *state);

    /// Adds an edge, as in `addEdge({from, to})`, and returns its index. Where distance
    /// depends on direction, an undirected edge with no length becomes two directed ones.
    std::size_t addEdge(const Edge &edge);

    std::size_t stateCount() const;
    std::size_t edgeCount() const;
    ompl::base::ScopedState<> getState(std::size_t index) const;
    Edge getEdge(std::size_t index) const;

    /// Checks every edge in each of `worlds` worlds, on all cores, and counts the verdicts. If a
    /// callback throws, the exception reaches the caller and nothing is counted.
    void train(std::size_t worlds, const WorldFn &makeWorld);

    /// Adds the counts of another copy of this roadmap. A different roadmap is refused.
    void merge(const Roadmap &other);

    /// Writes GraphML, with priors and counts. If that fails, an earlier file stays whole.
    void save(const std::string &file) const;

private:
    friend class GLS;
    struct Data;
    explicit Roadmap(std::shared_ptr<Data> data);
    Data &own();

    std::shared_ptr<Data> data_;
};
} // namespace gls

#endif

#ifndef GLS_GLS_HPP
#define GLS_GLS_HPP

#include <gls/Roadmap.hpp>
#include <gls/event.hpp>
#include <gls/export.hpp>
#include <gls/heuristic.hpp>
#include <gls/priors.hpp>
#include <gls/selector.hpp>

#include <ompl/base/Planner.h>
#include <ompl/geometric/PathGeometric.h>

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace gls
{
/// Whether the current query has a path.
enum PlannerStatus
{
    Solved,
    NotSolved
};

/// An edge that has been checked. The states last as those of `getPlannerData` do.
struct EvaluatedEdge
{
    const ompl::base::State *from;
    const ompl::base::State *to;
    bool free;
};

/// Generalized Lazy Search.
///
/// It searches a roadmap without checking edges until an *event* fires, then checks the edge of the
/// best subpath that a *selector* picks. Given a roadmap, it returns exactly the shortest feasible
/// path on it. Given none, it grows its own; with an objective it then improves the path until the
/// cost threshold or the deadline.
///
/// Every setting is also a parameter in `params()`. A setter refuses a bad value by throwing
/// `std::invalid_argument`, and changes nothing. An exception from one of your callbacks leaves
/// `solve` as it was thrown, and the planner stays usable.
///
/// A. Mandalika, S. Choudhury, O. Salzman and S. Srinivasa, "Generalized Lazy Search for Robot
/// Motion Planning: Interleaving Search and Edge Evaluation via Event-based Toggles", ICAPS 2019.
class GLS_EXPORT GLS : public ompl::base::Planner
{
public:
    explicit GLS(const ompl::base::SpaceInformationPtr &si);

    /// Goes on from the graph of an earlier planner, as LazyPRM does: the roadmap may grow.
    explicit GLS(const ompl::base::PlannerData &data);

    ~GLS() override;

    using Planner::solve;

    /// Plans, or resumes. Gives `ABORT` if a given roadmap has no path and may not grow.
    ompl::base::PlannerStatus solve(const ompl::base::PlannerTerminationCondition &ptc) override;

    /// Goes back to the given roadmap, or to none. Settings and given priors stay.
    void clear() override;

    /// Forgets the starts, the goals and the best path. The roadmap and its verdicts stay. Unless
    /// the roadmap was given or `static_world` is set, those on a new path are confirmed.
    void clearQuery() override;

    /// Tells the planner that the world has changed: verdicts become priors and are checked again.
    void clearValidity();

    /// Calls `clearQuery()`, and `clearValidity()` unless the parameter `static_world` is set.
    void setProblemDefinition(const ompl::base::ProblemDefinitionPtr &pdef) override;

    /// The whole roadmap, blocked edges too, since another world may free them. Vertices known to
    /// be valid have the tag 1. The states last until `clear()`, or a `solve` in a space whose
    /// bounds or resolution have changed. Those that a later query prunes last until the next such
    /// call is followed by a pruning.
    void getPlannerData(ompl::base::PlannerData &data) const override;

    /// Clears the planner and gives it a roadmap to search, without copying it.
    void setRoadmap(const Roadmap &roadmap);
    void setRoadmap(const ompl::base::PlannerData &data);
    /// Reads GraphML. An empty name takes the roadmap away.
    void setRoadmap(const std::string &file);

    /// A copy of the roadmap, given or grown, with the verdicts so far added to its counts.
    Roadmap getRoadmap() const;
    void saveRoadmap(const std::string &file) const;

    /// As `clearValidity()`, but moves the counted verdicts into the given roadmap, where they
    /// survive `clear()` and serve every planner that shares it.
    void shareExperience();

    void setEvent(event::EventPtr event);
    event::ConstEventPtr getEvent() const;
    void setSelector(selector::SelectorPtr selector);
    selector::ConstSelectorPtr getSelector() const;

    /// Takes the place of the `heuristic` parameter. Null goes back to it.
    void setHeuristic(HeuristicPtr heuristic);

    /// Takes the place of the roadmap's priors, on the edges for which it has an answer.
    void setPriors(PriorFn priors);

    /// How far starts and goals reach to join the roadmap; 0 is automatic.
    void setConnectionRadius(double radius);
    double getConnectionRadius() const;

    /// The longest edge that the planner adds as it grows; 0 sets no limit.
    void setRange(double range);
    double getRange() const;

    /// How many neighbours a new sample is joined to; 0 is automatic.
    void setMaxNearestNeighbors(unsigned int neighbors);

    /// The most threads that check states and motions at once; 1 by default. With more, your
    /// checker and validator must be thread-safe. The first path stays the same.
    void setThreads(unsigned int threads);

    /// Checks states at most this fraction of an edge apart, on top of what OMPL's motion validator
    /// checks; 0, the default, adds nothing.
    void setCollisionCheckResolution(double resolution);
    double getCollisionCheckResolution() const;

    /// The cost of the best path of this query; infinite if there is none. It is the length if the
    /// problem has no objective.
    double getBestPathCost() const;
    PlannerStatus getPlannerStatus() const;

    // The work on this query. Any thread may read these at any time.
    std::size_t getNumberOfEdgeEvaluations() const;
    /// Counts each vertex that loses its place in the tree when an edge fails, each time.
    std::size_t getNumberOfEdgeRewires() const;
    double getSearchTime() const;
    double getEvaluationTime() const;
    std::size_t milestoneCount() const;
    std::size_t edgeCount() const;

    std::vector<EvaluatedEdge> getEvaluatedEdges() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};
} // namespace gls

#endif

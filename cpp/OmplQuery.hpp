#ifndef GLS_CPP_OMPL_QUERY_HPP
#define GLS_CPP_OMPL_QUERY_HPP

#include "OmplSpace.hpp"

#include <ompl/base/Planner.h>
#include <ompl/base/goals/GoalLazySamples.h>

#include <memory>
#include <vector>

namespace gls
{
/// What the planner has taken from the problem since the query was cleared.
///
/// It stands in for OMPL's `PlannerInputStates`, which misses a start that was replaced, blocks on
/// an invalid goal, and shares one cursor over a goal's states with every other planner.
struct QueryRecord
{
    /// Whether the problem still holds all that was taken from it.
    bool isPartOf(const ompl::base::ProblemDefinition &problem) const;

    std::weak_ptr<ompl::base::Goal> goal;
    double threshold = 0.0;
    std::vector<OmplSpace::OwnedState> starts;
    /// Those that the goal lists, or all the samples of a goal that is no region.
    std::vector<OmplSpace::OwnedState> goals;
    std::size_t goalSamples = 0;
    /// The states that have been drawn near listed goals, within their threshold.
    std::size_t nearSamples = 0;
    std::weak_ptr<ompl::base::Path> published;
};

/// A planner's problem during one call of `solve`.
///
/// Each call offers all starts and goals again, so none is lost to an exception. Rust skips
/// repeats.
class OmplQuery final : public bridge::Query
{
public:
    OmplQuery(const ompl::base::Planner &planner, const OmplSpace &space, QueryRecord &record,
              const ompl::base::PlannerTerminationCondition &stop);

    bridge::State *nextStart() override;
    bridge::State *nextGoal() override;
    bridge::State *sampleGoal() override;
    bridge::MoreGoals moreGoals() const override;
    bool isGoal(const bridge::State &state, double &distance) const override;
    bool allowsPair(const bridge::State &start, const bridge::State &goal) const override;

    bridge::Objective objective() const noexcept override { return kind_; }
    bool maximises() const noexcept override { return maximises_; }
    double combineCosts(double first, double second) const override;
    double motionCost(const bridge::State &from, const bridge::State &to) const override;
    double costBound(const bridge::State &from, const bridge::State &to) const override;
    double initialCost(const bridge::State &start) const override;
    double terminalCost(const bridge::State &goal) const override;

    bool shouldStop() const override { return stop_(); }
    bool publish(rust::Slice<const std::size_t> states, bool isNew) override;
    void publishApproximate(rust::Slice<const std::size_t> states, double distance) override;
    void log(bool warning, rust::Str message) const override;

private:
    bool isRegion() const;
    bool takeGoal();
    OmplSpace::OwnedState drawGoal();
    OmplSpace::OwnedState drawNearGoal();
    bridge::State *admit(const ompl::base::State &state, const char *name) const;
    ompl::base::PlannerSolution makeSolution(rust::Slice<const std::size_t> states) const;

    const ompl::base::Planner &planner_;
    const OmplSpace &space_;
    QueryRecord &record_;
    const ompl::base::PlannerTerminationCondition &stop_;
    ompl::base::ProblemDefinitionPtr problem_;
    ompl::base::OptimizationObjectivePtr objective_;
    ompl::base::GoalPtr goal_;
    /// Null if the goal is not of that kind.
    const ompl::base::GoalSampleableRegion *sampleable_;
    const ompl::base::GoalLazySamples *lazyGoal_;
    bridge::Objective kind_;
    bool maximises_;
    ompl::base::StateSamplerPtr nearSampler_;
    std::size_t startsOffered_ = 0;
    std::size_t goalsOffered_ = 0;
};
} // namespace gls

#endif

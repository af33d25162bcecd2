#include "OmplQuery.hpp"

#include <ompl/base/goals/GoalState.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/geometric/PathGeometric.h>

#include <algorithm>
#include <cmath>
#include <typeinfo>

namespace ob = ompl::base;

namespace gls
{
namespace
{
/// A goal that offers more samples than this is a region, of which the planner takes what it needs.
constexpr unsigned mostGoalsTakenAtOnce = 32;

/// The state at `index` of a goal that lists its states; otherwise null.
const ob::State *listedGoal(const ob::Goal &goal, std::size_t index)
{
    if (goal.hasType(ob::GOAL_STATES))
    {
        const auto *list = goal.as<ob::GoalStates>();
        return index < list->getStateCount() ? list->getState(static_cast<unsigned>(index))
                                             : nullptr;
    }
    return goal.hasType(ob::GOAL_STATE) && index == 0 ? goal.as<ob::GoalState>()->getState()
                                                      : nullptr;
}

bool listsStates(const ob::Goal &goal)
{
    return goal.hasType(ob::GOAL_STATE) || goal.hasType(ob::GOAL_STATES);
}

/// An objective does not say whether its costs add up, so try it on a few numbers.
bool addsUp(const ob::OptimizationObjective &objective)
{
    const ob::Cost less(1.5);
    const ob::Cost more(2.25);
    return objective.identityCost().value() == 0.0 && objective.isCostBetterThan(less, more) &&
           objective.combineCosts(less, more).value() == less.value() + more.value();
}

bridge::Objective kindOf(const ob::OptimizationObjective *objective, const std::string &planner)
{
    if (objective == nullptr)
        return bridge::Objective::FirstPath;
    if (typeid(*objective) == typeid(ob::PathLengthOptimizationObjective))
        return bridge::Objective::Length;
    if (addsUp(*objective))
        return bridge::Objective::Additive;
    OMPL_WARN("%s: The objective \"%s\" does not add its costs up and minimise them. The path will "
              "be valid, but not optimised.",
              planner.c_str(), objective->getDescription().c_str());
    return bridge::Objective::FirstPath;
}
} // namespace

bool QueryRecord::isPartOf(const ob::ProblemDefinition &problem) const
{
    if (starts.empty())
        return true;
    if (goal.lock() != problem.getGoal() || starts.size() > problem.getStartStateCount())
        return false;
    const auto same = [&](const OmplSpace::OwnedState &taken, const ob::State *present) {
        return present != nullptr &&
               problem.getSpaceInformation()->equalStates(taken.get(), present);
    };
    for (unsigned index = 0; index < starts.size(); ++index)
        if (!same(starts[index], problem.getStartState(index)))
            return false;
    for (std::size_t index = 0; index < goals.size() && listsStates(*problem.getGoal()); ++index)
        if (!same(goals[index], listedGoal(*problem.getGoal(), index)))
            return false;
    return true;
}

OmplQuery::OmplQuery(const ob::Planner &planner, const OmplSpace &space, QueryRecord &record,
                     const ob::PlannerTerminationCondition &stop)
    : planner_(planner), space_(space), record_(record), stop_(stop),
      problem_(planner.getProblemDefinition()), objective_(problem_->getOptimizationObjective()),
      goal_(std::static_pointer_cast<ob::GoalSampleableRegion>(problem_->getGoal())),
      lazyGoal_(dynamic_cast<const ob::GoalLazySamples *>(goal_.get())),
      kind_(kindOf(objective_.get(), planner.getName()))
{
    record_.goal = problem_->getGoal();
}

/// A copy for Rust, or null if a value is not finite: OMPL takes NaN to be within any bounds.
ob::State *OmplQuery::admit(const ob::State &state) const
{
    const auto reals = space_.toReals(state);
    if (std::all_of(reals.begin(), reals.end(), [](double real) { return std::isfinite(real); }))
        return space_.duplicate(state);
    log(true, "Skipping a start or goal with a value that is not finite");
    return nullptr;
}

ob::State *OmplQuery::nextStart()
{
    while (startsOffered_ < problem_->getStartStateCount())
    {
        if (startsOffered_ == record_.starts.size())
            record_.starts.push_back(space_.rebuild(problem_->getStartState(startsOffered_)));
        if (ob::State *start = admit(*record_.starts[startsOffered_++]))
            return start;
    }
    return nullptr;
}

ob::State *OmplQuery::nextGoal()
{
    while (goalsOffered_ < record_.goals.size() || takeGoal())
        if (ob::State *goal = admit(*record_.goals[goalsOffered_++]))
            return goal;
    return nullptr;
}

/// Adds one goal to the record, if there is another to take.
bool OmplQuery::takeGoal()
{
    OmplSpace::OwnedState goal;
    if (const ob::State *listed = listedGoal(*goal_, record_.goals.size()))
        goal = space_.rebuild(listed);
    else if (!listsStates(*goal_) && !isRegion())
        goal = drawGoal();
    if (!goal)
        return false;
    record_.goals.push_back(std::move(goal));
    return true;
}

OmplSpace::OwnedState OmplQuery::drawGoal()
{
    if (record_.goalSamples >= goal_->maxSampleCount())
        return {};
    const OmplSpace::OwnedState state = space_.allocate();
    goal_->sampleGoal(state.get());
    ++record_.goalSamples;
    return space_.rebuild(state.get());
}

ob::State *OmplQuery::sampleGoal()
{
    const OmplSpace::OwnedState goal = drawGoal();
    return goal ? admit(*goal) : nullptr;
}

bool OmplQuery::isRegion() const
{
    return !listsStates(*goal_) && goal_->maxSampleCount() > mostGoalsTakenAtOnce;
}

bridge::MoreGoals OmplQuery::moreGoals() const
{
    if (isRegion() && record_.goalSamples < goal_->maxSampleCount())
        return bridge::MoreGoals::Region;
    const bool pending = lazyGoal_ != nullptr ? lazyGoal_->isSampling()
                                              : !goal_->canSample() && goal_->couldSample();
    return pending ? bridge::MoreGoals::Pending : bridge::MoreGoals::None;
}

double OmplQuery::motionCost(const ob::State &from, const ob::State &to) const
{
    return objective_->motionCost(space_.standIn(from, 0), space_.standIn(to, 1)).value();
}

double OmplQuery::costBound(const ob::State &from, const ob::State &to) const
{
    return objective_->motionCostHeuristic(space_.standIn(from, 0), space_.standIn(to, 1)).value();
}

double OmplQuery::initialCost(const ob::State &start) const
{
    return objective_->initialCost(space_.standIn(start, 0)).value();
}

double OmplQuery::terminalCost(const ob::State &goal) const
{
    return objective_->terminalCost(space_.standIn(goal, 0)).value();
}

bool OmplQuery::publish(rust::Slice<const std::size_t> states, bool isNew)
{
    const auto path =
        std::make_shared<ompl::geometric::PathGeometric>(planner_.getSpaceInformation());
    for (const std::size_t address : states)
        path->append(stateAt(address));

    ob::PlannerSolution solution(path);
    solution.setPlannerName(planner_.getName());
    const ob::Cost cost = objective_ ? path->cost(objective_) : ob::Cost(solution.length_);
    solution.setOptimized(objective_, cost, objective_ && objective_->isSatisfied(cost));

    if (!isNew)
        for (const ob::PlannerSolution &held : problem_->getSolutions())
            if (held.path_ == record_.published.lock() && held.optimized_ == solution.optimized_)
                return solution.optimized_;

    // Not a copy, since a callback may keep state, as that of OMPL's cost convergence does.
    const ob::ReportIntermediateSolutionFn &report = problem_->getIntermediateSolutionCallback();
    // Once the problem has the path, another thread may change it.
    auto shown = isNew && report ? std::optional(*path) : std::nullopt;
    problem_->addSolutionPath(solution);
    record_.published = path;
    if (shown)
        report(&planner_, {shown->getStates().begin(), shown->getStates().end()}, cost);
    return solution.optimized_;
}

void OmplQuery::log(bool warning, rust::Str message) const
{
    const auto size = static_cast<int>(message.size());
    if (warning)
        OMPL_WARN("%s: %.*s", planner_.getName().c_str(), size, message.data());
    else
        OMPL_INFORM("%s: %.*s", planner_.getName().c_str(), size, message.data());
}
} // namespace gls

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
/// The attempts to find a state within the threshold of listed goals that are of no use themselves.
constexpr std::size_t mostNearSamples = 500;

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

double thresholdOf(const ob::Goal &goal)
{
    return goal.hasType(ob::GOAL_REGION) ? goal.as<ob::GoalRegion>()->getThreshold() : 0.0;
}

/// An objective does not say whether its costs add up, so try it on a few numbers.
bool addsUp(const ob::OptimizationObjective &objective)
{
    const ob::Cost less(1.5);
    const ob::Cost more(2.25);
    return objective.identityCost().value() == 0.0 && objective.isCostBetterThan(less, more) &&
           objective.combineCosts(less, more).value() == less.value() + more.value();
}

bridge::Objective kindOf(const ob::OptimizationObjective *objective)
{
    if (objective == nullptr)
        return bridge::Objective::FirstPath;
    if (typeid(*objective) == typeid(ob::PathLengthOptimizationObjective))
        return bridge::Objective::Length;
    return addsUp(*objective) ? bridge::Objective::Additive : bridge::Objective::Combined;
}
} // namespace

bool QueryRecord::isPartOf(const ob::ProblemDefinition &problem) const
{
    if (starts.empty())
        return true;
    if (goal.lock() != problem.getGoal() || starts.size() > problem.getStartStateCount() ||
        thresholdOf(*problem.getGoal()) < threshold)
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
      goal_(problem_->getGoal()),
      sampleable_(goal_->hasType(ob::GOAL_SAMPLEABLE_REGION) ? goal_->as<ob::GoalSampleableRegion>()
                                                             : nullptr),
      lazyGoal_(dynamic_cast<const ob::GoalLazySamples *>(goal_.get())),
      kind_(kindOf(objective_.get())),
      maximises_(kind_ == bridge::Objective::Combined &&
                 objective_->isCostBetterThan(ob::Cost(2.25), ob::Cost(1.5)))
{
    record_.goal = goal_;
    record_.threshold = thresholdOf(*goal_);
}

/// A copy for Rust, or null if the state is out of bounds. With a `name` for it, the log says so.
ob::State *OmplQuery::admit(const ob::State &state, const char *name) const
{
    const auto reals = space_.toReals(state);
    // OMPL takes NaN to be within any bounds.
    const bool finite =
        std::all_of(reals.begin(), reals.end(), [](double real) { return std::isfinite(real); });
    if (finite && space_.isInBounds(state))
        return space_.duplicate(state);
    if (name != nullptr)
        log(true,
            std::string("Skipping a ") + name +
                (finite
                     ? " that is out of bounds or off the constraint. An angle must lie in [-pi, "
                       "pi), and a quaternion's norm within 1e-9 of 1; enforceBounds() mends both"
                     : " with a value that is not finite"));
    return nullptr;
}

ob::State *OmplQuery::nextStart()
{
    while (startsOffered_ < problem_->getStartStateCount())
    {
        if (startsOffered_ == record_.starts.size())
            record_.starts.push_back(space_.copy(problem_->getStartState(startsOffered_)));
        if (ob::State *start = admit(*record_.starts[startsOffered_++], "start"))
            return start;
    }
    return nullptr;
}

ob::State *OmplQuery::nextGoal()
{
    while (goalsOffered_ < record_.goals.size() || takeGoal())
        if (ob::State *goal = admit(*record_.goals[goalsOffered_++], "goal"))
            return goal;
    return nullptr;
}

/// Adds one goal to the record, if there is another to take.
bool OmplQuery::takeGoal()
{
    OmplSpace::OwnedState goal;
    if (const ob::State *listed = listedGoal(*goal_, record_.goals.size()))
        goal = space_.copy(listed);
    else if (sampleable_ != nullptr && !listsStates(*goal_) && !isRegion() &&
             record_.goalSamples < sampleable_->maxSampleCount())
        goal = drawGoal();
    if (!goal)
        return false;
    record_.goals.push_back(std::move(goal));
    return true;
}

OmplSpace::OwnedState OmplQuery::drawGoal()
{
    if (!sampleable_->canSample())
        return {};
    const OmplSpace::OwnedState state = space_.allocate();
    sampleable_->sampleGoal(state.get());
    ++record_.goalSamples;
    return space_.copy(state.get());
}

OmplSpace::OwnedState OmplQuery::drawNearGoal()
{
    if (!nearSampler_)
        nearSampler_ = space_.information().allocStateSampler();
    OmplSpace::OwnedState state = space_.allocate();
    const std::size_t turn = record_.nearSamples++;
    // A sampler draws from a box, most of which lies beyond the threshold in many dimensions.
    const double radius =
        sampleable_->getThreshold() / static_cast<double>(1 + turn / record_.goals.size() % 3);
    const OmplSpace::OwnedState centre =
        space_.copy(record_.goals[turn % record_.goals.size()].get());
    space_.information().enforceBounds(centre.get());
    nearSampler_->sampleUniformNear(state.get(), centre.get(), radius);
    return goal_->isSatisfied(space_.standIn(*state, 0)) ? std::move(state) : nullptr;
}

ob::State *OmplQuery::sampleGoal()
{
    const OmplSpace::OwnedState goal = listsStates(*goal_) ? drawNearGoal() : drawGoal();
    return goal ? admit(*goal, nullptr) : nullptr;
}

bool OmplQuery::isRegion() const
{
    return !listsStates(*goal_) && sampleable_->maxSampleCount() > mostGoalsTakenAtOnce;
}

bridge::MoreGoals OmplQuery::moreGoals() const
{
    using bridge::MoreGoals;
    if (sampleable_ == nullptr)
        return MoreGoals::Implicit;
    if (listsStates(*goal_))
    {
        if (lazyGoal_ != nullptr && lazyGoal_->isSampling())
            return MoreGoals::Pending;
        const double step = space_.information().getStateSpace()->getLongestValidSegmentLength();
        const bool isWide =
            sampleable_->getThreshold() > 1e-3 * step && listedGoal(*goal_, 0) != nullptr;
        return isWide && record_.nearSamples < mostNearSamples ? MoreGoals::Retry : MoreGoals::None;
    }
    if (isRegion() && record_.goalSamples < sampleable_->maxSampleCount())
        return MoreGoals::Region;
    if (sampleable_->canSample())
        return MoreGoals::Retry;
    return sampleable_->couldSample() ? MoreGoals::Pending : MoreGoals::None;
}

bool OmplQuery::isGoal(const ob::State &state, double &distance) const
{
    const ob::State *shown = space_.standIn(state, 0);
    // A goal may override either test alone.
    return goal_->isSatisfied(shown, &distance) && goal_->isSatisfied(shown);
}

bool OmplQuery::allowsPair(const ob::State &start, const ob::State &goal) const
{
    return goal_->isStartGoalPairValid(space_.standIn(start, 0), space_.standIn(goal, 1));
}

double OmplQuery::combineCosts(double first, double second) const
{
    return objective_->combineCosts(ob::Cost(first), ob::Cost(second)).value();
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

ob::PlannerSolution OmplQuery::makeSolution(rust::Slice<const std::size_t> states) const
{
    const auto path =
        std::make_shared<ompl::geometric::PathGeometric>(planner_.getSpaceInformation());
    for (const std::size_t address : states)
        path->append(stateAt(address));

    ob::PlannerSolution solution(path);
    solution.setPlannerName(planner_.getName());
    const ob::Cost cost = objective_ ? path->cost(objective_) : ob::Cost(solution.length_);
    solution.setOptimized(objective_, cost, objective_ && objective_->isSatisfied(cost));
    return solution;
}

void OmplQuery::publishApproximate(rust::Slice<const std::size_t> states, double distance)
{
    for (const ob::PlannerSolution &held : problem_->getSolutions())
        if (held.path_ == record_.published.lock() && held.difference_ == distance)
            return;
    ob::PlannerSolution solution = makeSolution(states);
    solution.setApproximate(distance);
    solution.optimized_ = false;
    problem_->addSolutionPath(solution);
    record_.published = solution.path_;
}

bool OmplQuery::publish(rust::Slice<const std::size_t> states, bool isNew)
{
    const ob::PlannerSolution solution = makeSolution(states);
    const auto path = std::static_pointer_cast<ompl::geometric::PathGeometric>(solution.path_);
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
        report(&planner_, {shown->getStates().begin(), shown->getStates().end()}, solution.cost_);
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

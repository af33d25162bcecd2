#include <ompl/base/DiscreteMotionValidator.h>
#include <ompl/base/objectives/MaximizeMinClearanceObjective.h>
#include <ompl/base/objectives/MechanicalWorkOptimizationObjective.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/base/samplers/BridgeTestValidStateSampler.h>
#include <ompl/base/samplers/GaussianValidStateSampler.h>
#include <ompl/base/samplers/MaximizeClearanceValidStateSampler.h>
#include <ompl/base/samplers/ObstacleBasedValidStateSampler.h>
#include <ompl/base/samplers/UniformValidStateSampler.h>
#include <ompl/base/samplers/informed/RejectionInfSampler.h>
#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/base/spaces/ReedsSheppStateSpace.h>
#include <ompl/base/spaces/SE3StateSpace.h>
#include <ompl/geometric/SimpleSetup.h>

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gls/src/ompl/ffi.rs.h"
#include "robot/ProvingValidator.hpp"
#include "tool/Reals.hpp"

namespace ob = ompl::base;
namespace og = ompl::geometric;

namespace gls::tool
{
namespace
{
using Axes = rust::Slice<const Interval>;

class WorldChecker : public ob::StateValidityChecker
{
public:
    WorldChecker(const ob::SpaceInformationPtr &si, rust::Box<World> world)
        : StateValidityChecker(si), world_(std::move(world))
    {
        specs_.clearanceComputationType = ob::StateValidityCheckerSpecs::EXACT;
    }

    using StateValidityChecker::clearance;
    using StateValidityChecker::isValid;

    bool isValid(const ob::State *state) const override
    {
        return si_->satisfiesBounds(state) && world_->is_valid(view(state));
    }

    double clearance(const ob::State *state) const override
    {
        return world_->clearance(view(state));
    }

private:
    /// The values of a state, good until this thread's next call.
    Reals view(const ob::State *state) const
    {
        const auto &space = *si_->getStateSpace();
        if (space.getType() == ob::STATE_SPACE_REAL_VECTOR)
            return {state->as<ob::RealVectorStateSpace::StateType>()->values, space.getDimension()};
        return realsOf(*si_, state);
    }

    rust::Box<World> world_;
};

/// Gives the stock validator's verdicts, but as a user's own class, into which no planner can see.
class OpaqueValidator : public ob::MotionValidator
{
public:
    /// With a `world`, it has that check the states in batches.
    OpaqueValidator(ob::SpaceInformation *si, std::shared_ptr<const World> world)
        : MotionValidator(si), world_(std::move(world))
    {
    }

    bool checkMotion(const ob::State *from, const ob::State *to) const override
    {
        // The stock validator counts its verdicts, so each call has its own.
        if (!world_)
            return ob::DiscreteMotionValidator(si_).checkMotion(from, to);
        return si_->satisfiesBounds(to) &&
               world_->are_samples_free(realsOf(*si_, from), realsOf(*si_, to, 1),
                                        si_->getStateSpace()->validSegmentCount(from, to));
    }

    bool checkMotion(const ob::State *from, const ob::State *to,
                     std::pair<ob::State *, double> &lastValid) const override
    {
        return ob::DiscreteMotionValidator(si_).checkMotion(from, to, lastValid);
    }

private:
    std::shared_ptr<const World> world_;
};

template <typename Space>
ob::StateSpacePtr bounded(std::shared_ptr<Space> space, Axes axes)
{
    ob::RealVectorBounds bounds(0);
    for (const auto &axis : axes)
    {
        bounds.low.push_back(axis.min);
        bounds.high.push_back(axis.max);
    }
    space->setBounds(bounds);
    return space;
}

/// R^n, or where some axes wrap, a compound of R^k and SO(2) in the order of the axes.
ob::StateSpacePtr vectorSpace(Axes axes)
{
    std::vector<ob::StateSpacePtr> parts;
    for (auto axis = axes.begin(); axis != axes.end();)
    {
        const auto angle =
            std::find_if(axis, axes.end(), [](const Interval &next) { return next.wraps; });
        if (angle == axis)
        {
            parts.push_back(std::make_shared<ob::SO2StateSpace>());
            ++axis;
            continue;
        }
        const Axes linear(&*axis, angle - axis);
        parts.push_back(bounded(std::make_shared<ob::RealVectorStateSpace>(linear.size()), linear));
        axis = angle;
    }
    if (parts.size() == 1)
        return parts.front();
    auto space =
        std::make_shared<ob::CompoundStateSpace>(parts, std::vector<double>(parts.size(), 1.0));
    space->registerDefaultProjection(
        std::make_shared<ob::SubspaceProjectionEvaluator>(space.get(), 0));
    return space;
}

ob::StateSpacePtr makeSpace(SpaceKind kind, Axes axes, double turningRadius)
{
    switch (kind)
    {
    case SpaceKind::Se2:
        return bounded(std::make_shared<ob::SE2StateSpace>(), axes);
    case SpaceKind::Se3:
        return bounded(std::make_shared<ob::SE3StateSpace>(), axes);
    case SpaceKind::Dubins:
    case SpaceKind::DubinsSymmetric:
        return bounded(
            std::make_shared<ob::DubinsStateSpace>(turningRadius, kind != SpaceKind::Dubins), axes);
    case SpaceKind::ReedsShepp:
        return bounded(std::make_shared<ob::ReedsSheppStateSpace>(turningRadius), axes);
    default:
        return vectorSpace(axes);
    }
}

ob::ValidStateSamplerPtr makeSampler(SamplerKind kind, const ob::SpaceInformation *si)
{
    switch (kind)
    {
    case SamplerKind::Gaussian:
        return std::make_shared<ob::GaussianValidStateSampler>(si);
    case SamplerKind::ObstacleBased:
        return std::make_shared<ob::ObstacleBasedValidStateSampler>(si);
    case SamplerKind::MaxClearance:
        return std::make_shared<ob::MaximizeClearanceValidStateSampler>(si);
    case SamplerKind::BridgeTest:
        return std::make_shared<ob::BridgeTestValidStateSampler>(si);
    default:
        return std::make_shared<ob::UniformValidStateSampler>(si);
    }
}

/// Length in a space with angles, for which OMPL's direct informed sampler has no formula.
class WrappedLength : public ob::PathLengthOptimizationObjective
{
public:
    using PathLengthOptimizationObjective::PathLengthOptimizationObjective;

    ob::InformedSamplerPtr allocInformedStateSampler(const ob::ProblemDefinitionPtr &problem,
                                                     unsigned int attempts) const override
    {
        return std::make_shared<ob::RejectionInfSampler>(problem, attempts);
    }
};

ob::OptimizationObjectivePtr makeObjective(ObjectiveKind kind, const ob::SpaceInformationPtr &si)
{
    switch (kind)
    {
    case ObjectiveKind::Clearance:
        return std::make_shared<ob::MaximizeMinClearanceObjective>(si);
    case ObjectiveKind::Work:
        return std::make_shared<ob::MechanicalWorkOptimizationObjective>(si);
    default:
        if (const int type = si->getStateSpace()->getType();
            type == ob::STATE_SPACE_UNKNOWN || type == ob::STATE_SPACE_SO2)
            return std::make_shared<WrappedLength>(si);
        return std::make_shared<ob::PathLengthOptimizationObjective>(si);
    }
}

ob::ScopedState<> toState(const og::SimpleSetup &setup, Reals reals)
{
    ob::ScopedState<> state(setup.getStateSpace());
    setup.getStateSpace()->copyFromReals(state.get(), {reals.begin(), reals.end()});
    return state;
}

og::PathGeometric toPath(const og::SimpleSetup &setup, Reals reals)
{
    const std::size_t width = setup.getStateSpace()->getValueLocations().size();
    og::PathGeometric path(setup.getSpaceInformation());
    for (std::size_t first = 0; first + width <= reals.size(); first += width)
        path.append(toState(setup, {&reals[first], width}).get());
    return path;
}
} // namespace

Problem::Problem(SpaceKind kind, Axes axes, double turningRadius, rust::Box<World> world)
    : setup_(std::make_shared<og::SimpleSetup>(makeSpace(kind, axes, turningRadius))),
      world_(&*world)
{
    const auto &si = setup_->getSpaceInformation();
    si->setStateValidityChecker(std::make_shared<WorldChecker>(si, std::move(world)));
    si->setup();
    sampler_ = si->allocStateSampler();
}

const World &Problem::world() const
{
    return *world_;
}

og::SimpleSetup &Problem::setup() const
{
    return *setup_;
}

bool Problem::setParameter(rust::Str key, rust::Str value) const
{
    const auto &si = setup_->getSpaceInformation();
    if (!si->params().setParam(std::string(key), std::string(value)))
        return false;
    si->setup();
    return true;
}

void Problem::setSampler(SamplerKind kind, rust::Slice<const Setting> settings) const
{
    std::map<std::string, std::string> values;
    for (const auto &setting : settings)
        values[std::string(setting.key)] = std::string(setting.value);
    setup_->getSpaceInformation()->setValidStateSamplerAllocator(
        [kind, values](const ob::SpaceInformation *si)
        {
            auto sampler = makeSampler(kind, si);
            sampler->params().setParams(values, true);
            return sampler;
        });
}

void Problem::useProvingValidator() const
{
    const auto &si = setup_->getSpaceInformation();
    std::shared_ptr<const World> world(si->getStateValidityChecker(), world_);
    si->setMotionValidator(std::make_shared<ProvingValidator<World>>(si.get(), std::move(world)));
    si->setup();
}

void Problem::useOpaqueValidator(bool batched) const
{
    const auto &si = setup_->getSpaceInformation();
    std::shared_ptr<const World> world(si->getStateValidityChecker(), world_);
    si->setMotionValidator(std::make_shared<OpaqueValidator>(si.get(), batched ? world : nullptr));
    si->setup();
}

void Problem::setObjective(ObjectiveKind kind, double threshold) const
{
    const auto objective = makeObjective(kind, setup_->getSpaceInformation());
    objective->setCostThreshold(ob::Cost(threshold));
    setup_->setOptimizationObjective(objective);
}

void Problem::setQuery(Reals start, Reals goal, double tolerance) const
{
    setup_->setStartAndGoalStates(toState(*setup_, start), toState(*setup_, goal), tolerance);
}

bool Problem::isValid(Reals state) const
{
    return setup_->getSpaceInformation()->isValid(toState(*setup_, state).get());
}

bool Problem::checkMotion(Reals from, Reals to) const
{
    return setup_->getSpaceInformation()->checkMotion(toState(*setup_, from).get(),
                                                      toState(*setup_, to).get());
}

bool Problem::checkPath(Reals reals) const
{
    return toPath(*setup_, reals).check();
}

double Problem::distance(Reals from, Reals to) const
{
    return toState(*setup_, from).distance(toState(*setup_, to));
}

rust::Vec<double> Problem::interpolate(Reals from, Reals to, double fraction) const
{
    const auto &space = setup_->getStateSpace();
    ob::ScopedState<> state(space);
    space->interpolate(toState(*setup_, from).get(), toState(*setup_, to).get(), fraction,
                       state.get());
    return toReals(*space, state.get());
}

rust::Vec<double> Problem::sample() const
{
    ob::ScopedState<> state(setup_->getStateSpace());
    sampler_->sampleUniform(state.get());
    return toReals(*setup_->getStateSpace(), state.get());
}

std::uint32_t Problem::segments(Reals from, Reals to) const
{
    return setup_->getStateSpace()->validSegmentCount(toState(*setup_, from).get(),
                                                      toState(*setup_, to).get());
}

rust::Vec<double> Problem::simplify(Reals reals, const Deadline &deadline) const
{
    auto path = toPath(*setup_, reals);
    og::PathSimplifier(setup_->getSpaceInformation())
        .simplify(path, ob::PlannerTerminationCondition([&] { return deadline.passed(); }), false);
    rust::Vec<double> simplified;
    for (const auto *state : path.getStates())
        append(simplified, *setup_->getStateSpace(), state);
    return simplified;
}

Solution Problem::solution() const
{
    Solution solution{};
    if (!setup_->haveSolutionPath())
        return solution;
    auto &path = setup_->getSolutionPath();
    for (const auto *state : path.getStates())
        append(solution.reals, *setup_->getStateSpace(), state);
    const auto &objective = setup_->getOptimizationObjective();
    solution.exact = setup_->haveExactSolutionPath();
    solution.cost = objective ? path.cost(objective).value() : path.length();
    return solution;
}

std::unique_ptr<Problem> makeProblem(SpaceKind kind, Axes axes, double turningRadius,
                                     rust::Box<World> world)
{
    return std::make_unique<Problem>(kind, axes, turningRadius, std::move(world));
}
} // namespace gls::tool

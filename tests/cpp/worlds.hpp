// Spaces, validators, goals and objectives that break a planner's assumptions.

#ifndef GLS_TESTS_WORLDS_HPP
#define GLS_TESTS_WORLDS_HPP

#include "support.hpp"

#include <ompl/base/ConstrainedSpaceInformation.h>
#include <ompl/base/goals/GoalStates.h>
#include <ompl/base/spaces/TimeStateSpace.h>
#include <ompl/base/spaces/constraint/ProjectedStateSpace.h>

#include <array>
#include <limits>

constexpr double infinity = std::numeric_limits<double>::infinity();

template <class Space, class... Arguments>
std::shared_ptr<Space> bounded(unsigned size, Arguments... arguments)
{
    auto space = std::make_shared<Space>(arguments...);
    ob::RealVectorBounds bounds(size);
    bounds.setLow(0.0);
    bounds.setHigh(1.0);
    space->setBounds(bounds);
    return space;
}

struct Swerve
{
    double swerve = 0.0;
};

/// The unit square, whose states carry a swerve that neither their reals nor their serialisation
/// holds. A motion bows sideways by the swerve of its first state.
struct SwervingSpace : PlaneWith<Swerve>
{
    struct Sampler : ob::RealVectorStateSampler
    {
        using RealVectorStateSampler::RealVectorStateSampler;
        void sampleUniform(ob::State *state) override
        {
            RealVectorStateSampler::sampleUniform(state);
            state->as<State>()->swerve = rng_.uniformReal(-0.5, 0.5);
        }
    };

    SwervingSpace() : PlaneWith(2) { setBounds(0.0, 1.0); }

    void interpolate(const ob::State *from, const ob::State *to, double t,
                     ob::State *state) const override
    {
        const double swerve = from->as<State>()->swerve;
        const double bow = swerve * t * (1 - t) * distance(from, to);
        RealVectorStateSpace::interpolate(from, to, t, state);
        state->as<State>()->values[0] += bow;
        state->as<State>()->swerve = swerve;
    }
    ob::StateSamplerPtr allocDefaultStateSampler() const override
    {
        return std::make_shared<Sampler>(this);
    }
};

/// The unit square and a time. What a speed of 1 cannot reach is infinitely far, and so, if it is
/// `causal`, is the past.
struct TimedSpace : ob::CompoundStateSpace
{
    TimedSpace(double end, bool causal) : causal(causal)
    {
        auto clock = std::make_shared<ob::TimeStateSpace>();
        clock->setBounds(0.0, end);
        addSubspace(unitCube(), 1.0);
        addSubspace(clock, 0.2);
    }
    double distance(const ob::State *from, const ob::State *to) const override
    {
        const double elapsed = timeOf(to) - timeOf(from);
        const double way = components_[0]->distance(from->as<StateType>()->components[0],
                                                    to->as<StateType>()->components[0]);
        return way > (causal ? elapsed : std::abs(elapsed)) + 1e-9
                   ? infinity
                   : CompoundStateSpace::distance(from, to);
    }
    double getMaximumExtent() const override { return infinity; }
    double getMeasure() const override { throw ompl::Exception("this space has no measure"); }
    bool isMetricSpace() const override { return false; }
    static double timeOf(const ob::State *state)
    {
        return state->as<StateType>()->as<ob::TimeStateSpace::StateType>(1)->position;
    }
    bool causal;
};

/// Lets a `TimedSpace`'s motions go only forward in time.
inline void forbidThePast(const World &world)
{
    world.recordMotions()->allows = [](const Reals &from, const Reals &to)
    {
        return to[2] > from[2] &&
               std::hypot(to[0] - from[0], to[1] - from[1]) <= to[2] - from[2] + 1e-9;
    };
}

/// A sphere about the origin.
struct Sphere : ob::Constraint
{
    Sphere() : Constraint(3, 1) {}
    using Constraint::function;
    using Constraint::jacobian;
    void function(const Eigen::Ref<const Eigen::VectorXd> &x,
                  Eigen::Ref<Eigen::VectorXd> out) const override
    {
        out[0] = x.norm() - 1;
    }
    void jacobian(const Eigen::Ref<const Eigen::VectorXd> &x,
                  Eigen::Ref<Eigen::MatrixXd> out) const override
    {
        for (const int axis : {0, 1, 2})
            out(0, axis) = x[axis] / x.norm();
    }
};

/// Puts a world on the unit sphere, with no query yet.
inline void moveOntoASphere(World &world)
{
    auto ambient = std::make_shared<ob::RealVectorStateSpace>(3);
    ambient->setBounds(-2.0, 2.0);
    world.space = std::make_shared<ob::ProjectedStateSpace>(ambient, std::make_shared<Sphere>());
    world.si = std::make_shared<ob::ConstrainedSpaceInformation>(world.space);
    world.si->setStateValidityChecker([&](const ob::State *state) { return world.isFree(state); });
    world.si->setup();
    world.problem = std::make_shared<ob::ProblemDefinition>(world.si);
    world.planner = std::make_shared<gls::GLS>(world.si);
    world.planner->setProblemDefinition(world.problem);
}

/// A disc over the first two reals, which cannot be sampled. It may keep its distance to itself.
struct Disc : ob::Goal
{
    Disc(const ob::SpaceInformationPtr &si, Reals centre, double radius, bool measures)
        : Goal(si), centre(std::move(centre)), radius(radius), measures(measures)
    {
    }
    double distanceOf(const ob::State *state) const
    {
        const Reals point = realsOf(*si_->getStateSpace(), state);
        return std::hypot(point[0] - centre[0], point[1] - centre[1]);
    }
    bool isSatisfied(const ob::State *state) const override { return distanceOf(state) < radius; }
    bool isSatisfied(const ob::State *state, double *distance) const override
    {
        if (!measures)
            return Goal::isSatisfied(state, distance);
        if (distance != nullptr)
            *distance = distanceOf(state);
        return isSatisfied(state);
    }
    Reals centre;
    double radius;
    bool measures;
};

/// Listed goals, each of which goes only with some starts.
struct PairedGoals : ob::GoalStates
{
    using GoalStates::GoalStates;
    bool isStartGoalPairValid(const ob::State *start, const ob::State *goal) const override
    {
        return allows(realsOf(*si_->getStateSpace(), start), realsOf(*si_->getStateSpace(), goal));
    }
    std::function<bool(const Reals &, const Reals &)> allows = [](const Reals &, const Reals &)
    { return true; };
};

/// Gives a world's checker a clearance: the distance from the boxes, which is negative inside one.
inline void measureClearance(World &world)
{
    struct Checker : ob::StateValidityChecker
    {
        explicit Checker(World &world) : StateValidityChecker(world.si), world(world) {}
        using StateValidityChecker::clearance;
        using StateValidityChecker::isValid;
        bool isValid(const ob::State *state) const override { return world.isFree(state); }
        double clearance(const ob::State *state) const override
        {
            const Reals point = realsOf(*world.space, state);
            double least = 1.0;
            for (const Box &box : world.boxes)
            {
                const double x = std::max(box.left - point[0], point[0] - box.right);
                const double y = std::max(box.bottom - point[1], point[1] - box.top);
                least = std::min(least, x > 0 && y > 0 ? std::hypot(x, y) : std::max(x, y));
            }
            return least;
        }
        World &world;
    };
    world.si->setStateValidityChecker(std::make_shared<Checker>(world));
}

#endif

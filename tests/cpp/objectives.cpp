// Objectives and their thresholds.

#include "worlds.hpp"

#include <ompl/base/objectives/MaximizeMinClearanceObjective.h>
#include <ompl/base/objectives/MechanicalWorkOptimizationObjective.h>

#include <limits>

namespace
{
/// Travel costs a hundredth of its length along the top of the square, and a tenth elsewhere. So
/// distance overestimates, and the straight line is not the best path.
class Highway : public ob::OptimizationObjective
{
public:
    using OptimizationObjective::OptimizationObjective;

    ob::Cost stateCost(const ob::State *state) const override
    {
        return ob::Cost(realsOf(*si_->getStateSpace(), state)[1] > 0.3 ? 0.01 : 0.1);
    }
    ob::Cost motionCost(const ob::State *from, const ob::State *to) const override
    {
        return ob::Cost(si_->distance(from, to) *
                        std::max(stateCost(from).value(), stateCost(to).value()));
    }
    ob::Cost motionCostHeuristic(const ob::State *from, const ob::State *to) const override
    {
        return ob::Cost(0.01 * si_->distance(from, to));
    }
    ob::Cost initialCost(const ob::State * /*state*/) const override { return ob::Cost(1.0); }
};

/// Bellman and Ford's answer on a roadmap of free edges, from its first state to its second.
double leastCost(const gls::Roadmap &roadmap, const ob::OptimizationObjective &objective)
{
    Reals costs(roadmap.stateCount(), std::numeric_limits<double>::infinity());
    costs[0] = 0.0;
    for (Reals before; before != costs;)
    {
        before = costs;
        for (std::size_t index = 0; index < roadmap.edgeCount(); ++index)
        {
            const auto edge = roadmap.getEdge(index);
            for (const auto &[from, to] : {std::pair(edge.from, edge.to), {edge.to, edge.from}})
            {
                const auto step =
                    objective.motionCost(roadmap.getState(from).get(), roadmap.getState(to).get());
                costs[to] = std::min(costs[to], costs[from] + step.value());
            }
        }
    }
    return costs[1];
}

void expectTheLeastCost(World &world, const ob::OptimizationObjectivePtr &objective)
{
    const auto roadmap = gls::Roadmap::halton(world.space, 60, gls::Connection::within(0.25));
    world.problem->setStartAndGoalStates(roadmap.getState(0), roadmap.getState(1));
    world.problem->setOptimizationObjective(objective);
    world.planner->setRoadmap(roadmap);
    world.planner->setConnectionRadius(1e-6);
    ASSERT_TRUE(world.solves());
    const double initial = objective->initialCost(world.path().getState(0)).value();
    EXPECT_NEAR(world.path().cost(objective).value(), initial + leastCost(roadmap, *objective),
                1e-9);
}
} // namespace

TEST(Objective, NoneReturnsAtTheFirstPathAndStoresNone)
{
    World world;
    ASSERT_TRUE(world.solves());
    EXPECT_EQ(world.problem->getSolutionCount(), 1);
    EXPECT_FALSE(world.problem->hasOptimizationObjective());
}

TEST(Objective, AnInfiniteThresholdReturnsAtTheFirstPath)
{
    World world;
    world.minimiseLength(std::numeric_limits<double>::infinity());
    ASSERT_TRUE(world.solves());
    EXPECT_EQ(world.problem->getSolutionCount(), 1);
    EXPECT_TRUE(world.problem->hasOptimizedSolution());
}

TEST(Objective, AReachableThresholdReturnsEarly)
{
    World world;
    const auto objective = world.minimiseLength(1.7);
    const Patience patience;
    ASSERT_TRUE(world.solves(patience));
    EXPECT_FALSE(patience());
    EXPECT_TRUE(world.problem->hasOptimizedSolution());
    EXPECT_LT(world.path().length(), 1.7);

    // The threshold is read anew by each call.
    const double lower = std::max(1.67, world.path().length() - 0.01);
    objective->setCostThreshold(ob::Cost(lower));
    world.problem->clearSolutionPaths();
    ASSERT_TRUE(world.solves());
    EXPECT_LT(world.path().length(), lower);
}

TEST(Objective, AZeroThresholdIsNeverFlagged)
{
    World world;
    const auto objective = world.minimiseLength();
    ASSERT_TRUE(world.solves(afterPolls(5000)));
    EXPECT_FALSE(world.problem->hasOptimizedSolution());
    EXPECT_EQ(world.problem->getSolutions().front().cost_.value(),
              world.path().cost(objective).value());
}

TEST(Objective, AnAdditiveOneIsExactOnAGivenRoadmap)
{
    World world(noBoxes);
    expectTheLeastCost(world, std::make_shared<Highway>(world.si));
}

TEST(Objective, OneThatDependsOnDirectionIsExactOnAGivenRoadmap)
{
    struct Climb : ob::MechanicalWorkOptimizationObjective
    {
        using MechanicalWorkOptimizationObjective::MechanicalWorkOptimizationObjective;
        ob::Cost stateCost(const ob::State *state) const override
        {
            const Reals point = realsOf(*si_->getStateSpace(), state);
            return ob::Cost(std::sin(9 * point[0]) + std::cos(7 * point[1]));
        }
    };
    World world(noBoxes);
    expectTheLeastCost(world, std::make_shared<Climb>(world.si));
}

TEST(Objective, AnAdditiveOneIsImprovedToItsThreshold)
{
    World world(noBoxes);
    world.ask({0.0, 0.2}, {1.0, 0.2});
    const auto objective = std::make_shared<Highway>(world.si);
    objective->setCostThreshold(ob::Cost(1.05)); // the straight line costs 1.1
    world.problem->setOptimizationObjective(objective);
    ASSERT_TRUE(world.solves());
    EXPECT_TRUE(world.problem->hasOptimizedSolution());
    EXPECT_NEAR(world.planner->getBestPathCost(), world.path().cost(objective).value(), 1e-12);
}

TEST(Objective, MayChangeBetweenCalls)
{
    World world(noBoxes);
    expectTheLeastCost(world, world.minimiseLength());
    const double shortest = world.path().length();
    const auto objective = std::make_shared<Highway>(world.si);
    world.problem->setOptimizationObjective(objective);
    world.problem->clearSolutionPaths();
    ASSERT_TRUE(world.solves());
    EXPECT_GE(world.path().length(), shortest);
    EXPECT_NEAR(world.planner->getBestPathCost(), world.path().cost(objective).value(), 1e-12);
}

TEST(Objective, CostsMayBeNegativeOrUndefinedInObstacles)
{
    struct Odd : Highway
    {
        using Highway::Highway;
        ob::Cost motionCost(const ob::State *from, const ob::State *to) const override
        {
            return ob::Cost(si_->checkMotion(from, to) ? si_->distance(from, to) : inside);
        }
        ob::Cost initialCost(const ob::State * /*state*/) const override { return ob::Cost(-5.0); }
        double inside = 0.0;
    };
    for (const double inside : {-3.0, std::nan(""), -infinity})
        for (const bool given : {false, true})
        {
            World world;
            const auto objective = std::make_shared<Odd>(world.si);
            objective->inside = inside;
            objective->setCostThreshold(ob::Cost(-3.3));
            world.problem->setOptimizationObjective(objective);
            if (given)
                world.planner->setRoadmap(gls::Roadmap::halton(world.space, 300));
            ASSERT_TRUE(world.solves());
            EXPECT_NEAR(world.planner->getBestPathCost(), world.path().length() - 5.0, 1e-12);
            EXPECT_LT(world.path().length(), given ? 1.9 : 1.7);
        }
}

TEST(Objective, ClearanceIsMaximised)
{
    // A slit on the direct way, and a door further off. The ends are 0.35 from the wall.
    World world({{0.45, -1.0, 0.55, 0.08}, {0.45, 0.12, 0.55, 0.6}, {0.45, 0.9, 0.55, 2.0}});
    measureClearance(world);
    const auto objective = std::make_shared<ob::MaximizeMinClearanceObjective>(world.si);
    objective->setCostThreshold(ob::Cost(0.148));
    world.problem->setOptimizationObjective(objective);
    ASSERT_TRUE(world.solves(afterPolls(50000)));
    EXPECT_TRUE(world.problem->hasOptimizedSolution());
    EXPECT_EQ(world.planner->getBestPathCost(), world.path().cost(objective).value());
}

TEST(Objective, ClearanceIsExactOnAGivenRoadmapAndLeavesNoTrace)
{
    World world({{0.45, 0.12, 0.55, 0.3}});
    measureClearance(world);
    gls::Roadmap roadmap(world.space);
    for (const Reals &state : {Reals{0.1, 0.1}, {0.9, 0.1}, {0.5, 0.5}, {0.5, 0.9}, {0.5, 0.6}})
        roadmap.addState(world.at(state).get());
    roadmap.addEdge({0, 1});
    for (const std::size_t via : {2, 3, 4})
    {
        roadmap.addEdge({0, via});
        roadmap.addEdge({via, 1});
    }
    world.planner->setRoadmap(roadmap);
    world.problem->setOptimizationObjective(
        std::make_shared<ob::MaximizeMinClearanceObjective>(world.si));
    ASSERT_TRUE(world.solves());
    EXPECT_EQ(realsOf(*world.space, world.path().getState(1)), (Reals{0.5, 0.9}));
    world.minimiseLength();
    world.problem->clearSolutionPaths();
    ASSERT_TRUE(world.solves());
    EXPECT_NEAR(world.path().length(), 0.8, 1e-12);
}

TEST(Objective, CostsMayMultiply)
{
    struct Survival : Highway
    {
        using Highway::Highway;
        ob::Cost motionCost(const ob::State *from, const ob::State *to) const override
        {
            return ob::Cost(std::exp(-si_->distance(from, to)));
        }
        ob::Cost combineCosts(ob::Cost a, ob::Cost b) const override
        {
            return ob::Cost(a.value() * b.value());
        }
        bool isCostBetterThan(ob::Cost a, ob::Cost b) const override
        {
            return a.value() > b.value();
        }
        ob::Cost identityCost() const override { return ob::Cost(1.0); }
    };
    World world;
    const auto objective = std::make_shared<Survival>(world.si);
    objective->setCostThreshold(ob::Cost(std::exp(-1.7)));
    world.problem->setOptimizationObjective(objective);
    ASSERT_TRUE(world.solves(afterPolls(50000)));
    EXPECT_LT(world.path().length(), 1.7);
}

// The termination condition, and what the planner publishes on the way.

#include "support.hpp"

#include <ompl/base/terminationconditions/CostConvergenceTerminationCondition.h>

namespace
{
/// Solves in slices, each ended by a condition that turns true during some check. Returns the
/// most state checks that any slice made after that one.
std::size_t mostChecksPastTheDeadline(World &world, std::size_t slices)
{
    std::size_t most = 0;
    for (std::size_t slice = 1; slice <= slices; ++slice)
    {
        const std::size_t deadline = world.checks + slice;
        std::size_t polls = 0;
        world.solve({[&] { return world.checks >= deadline || ++polls > 1000; }});
        most = std::max(most, std::max(world.checks.load(), deadline) - deadline);
    }
    return most;
}

/// The state checks of the longest motion in the unit square, and of its ends.
constexpr std::size_t checksOfOneEdge = 102;
} // namespace

TEST(Termination, IsHonouredWithinOneEdgeOnAGivenRoadmap)
{
    World world;
    world.planner->setRoadmap(gls::Roadmap::halton(world.space, 2000));
    EXPECT_LE(mostChecksPastTheDeadline(world, 20), 15);
    EXPECT_TRUE(world.solves());
}

TEST(Termination, IsHonouredWithinOneEdgeWhileGrowingAndImproving)
{
    World world;
    world.minimiseLength();
    EXPECT_LE(mostChecksPastTheDeadline(world, 200), checksOfOneEdge);
    EXPECT_TRUE(world.problem->hasExactSolution());
}

// One poll more each time puts the deadline into every phase in turn.
TEST(Termination, StartsNoCheckOnceSeenAndResumes)
{
    for (const bool given : {false, true})
    {
        World world;
        world.recordMotions();
        world.minimiseLength();
        if (given)
            world.planner->setRoadmap(gls::Roadmap::halton(world.space, 500));
        bool seen = false;
        world.onCheck = [&] { EXPECT_FALSE(seen); };
        for (std::size_t polls = 1; polls < 150; ++polls)
        {
            const auto condition = afterPolls(polls);
            world.solve({[&] { return seen = condition(); }});
            seen = false;
        }
        EXPECT_TRUE(world.solves(afterPolls(20000)));
    }
}

TEST(Termination, SlicesGiveTheCostOfOneCall)
{
    World whole;
    World sliced;
    const auto roadmap = gls::Roadmap::halton(whole.space, 500);
    whole.planner->setRoadmap(roadmap);
    sliced.planner->setRoadmap(roadmap);
    ASSERT_TRUE(whole.solves());

    int slices = 0;
    while (sliced.solve(afterPolls(10)) == Status::TIMEOUT)
        ASSERT_LT(++slices, 100000);
    EXPECT_GT(slices, 3);
    EXPECT_DOUBLE_EQ(sliced.planner->getBestPathCost(), whole.planner->getBestPathCost());
}

TEST(Termination, MayBeTrueOnEntry)
{
    World world;
    EXPECT_EQ(world.solve(ob::plannerAlwaysTerminatingCondition()), Status::TIMEOUT);
    EXPECT_EQ(world.planner->getNumberOfEdgeEvaluations(), 0);
    EXPECT_TRUE(world.solves());
}

TEST(Termination, CanStopAtTheFirstSolution)
{
    World world;
    world.minimiseLength();
    EXPECT_TRUE(world.solves(ob::plannerOrTerminationCondition(
        Patience(), ob::exactSolnPlannerTerminationCondition(world.problem))));
    EXPECT_EQ(world.problem->getSolutionCount(), 1);
}

TEST(Termination, EachImprovementReachesTheCallback)
{
    World world;
    const auto objective = world.minimiseLength();
    world.planner->setup();
    Reals costs;
    world.problem->setIntermediateSolutionCallback(
        [&](const ob::Planner *planner, const std::vector<const ob::State *> &states, ob::Cost cost)
        {
            EXPECT_EQ(planner, world.planner.get());
            EXPECT_EQ(world.at({0.1, 0.1}), ob::ScopedState<>(world.space, states.front()));
            EXPECT_EQ(world.at({0.9, 0.1}), ob::ScopedState<>(world.space, states.back()));
            EXPECT_DOUBLE_EQ(world.path().cost(objective).value(), cost.value());
            costs.push_back(cost.value());
        });
    ASSERT_TRUE(world.solves(afterPolls(20000)));

    ASSERT_GT(costs.size(), 1);
    EXPECT_EQ(std::adjacent_find(costs.begin(), costs.end(), std::less_equal<>()), costs.end());
    EXPECT_NEAR(costs.back(), world.path().length(), 1e-12);
    EXPECT_NEAR(costs.back(), world.planner->getBestPathCost(), 1e-12);
}

TEST(Termination, TheCallbackKeepsItsOwnState)
{
    World world;
    world.minimiseLength();
    std::size_t counted = 0;
    world.problem->setIntermediateSolutionCallback([&counted, calls = 0U](auto &&...) mutable
                                                   { counted = ++calls; });
    ASSERT_TRUE(world.solves(afterPolls(20000)));
    EXPECT_GT(counted, 1);
    EXPECT_EQ(counted, world.problem->getSolutionCount());
}

TEST(Termination, CostConvergenceEndsARun)
{
    World world;
    world.minimiseLength();
    const ob::CostConvergenceTerminationCondition converged(world.problem, 2, 0.2);
    EXPECT_TRUE(world.solves(ob::plannerOrTerminationCondition(Patience(), converged)));
    EXPECT_TRUE(converged());
}

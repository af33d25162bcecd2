// Assumptions that a planner must not make about states, motions, verdicts and its own age.

#include "worlds.hpp"

#include <ompl/base/goals/GoalState.h>
#include <ompl/base/spaces/SE3StateSpace.h>

namespace
{
/// Whether the path is free at ten times the resolution, off the validator's own states.
bool isClean(World &world)
{
    ob::ScopedState<> state(world.space);
    const auto &states = world.path().getStates();
    for (std::size_t index = 1; index < states.size(); ++index)
    {
        const unsigned count =
            10 * world.space->validSegmentCount(states[index - 1], states[index]);
        for (unsigned step = 0; step < count; ++step)
        {
            world.space->interpolate(states[index - 1], states[index], (step + 0.37) / count,
                                     state.get());
            if (!world.isFree(state.get()))
                return false;
        }
    }
    return true;
}

int cleanRunsOfTwenty(const std::string &closeLook)
{
    int clean = 0;
    for (int run = 0; run < 20; ++run)
    {
        World world({{0.25, -1.0, 0.35, 0.6}, {0.6, 0.3, 0.7, 2.0}});
        world.ask({0.1, 0.1}, {0.9, 0.9});
        world.minimiseLength();
        world.set("close_look", closeLook);
        EXPECT_TRUE(world.solves(afterPolls(10000)));
        clean += isClean(world) ? 1 : 0;
    }
    return clean;
}

double swerveOf(const ob::State *state)
{
    return state->as<SwervingSpace::State>()->swerve;
}
} // namespace

TEST(WholeStates, OfTheEndsComeBackInThePath)
{
    World world({wallWithGap}, std::make_shared<SwervingSpace>());
    for (int query = 0; query < 10; ++query)
    {
        if (query == 5)
            world.planner->setRoadmap(world.planner->getRoadmap());
        world.ask({0.1, 0.1}, {0.9, 0.1}); // the same reals, with other swerves
        world.planner->clearQuery();
        world.set("grow", "1");
        ASSERT_TRUE(world.solves());
        EXPECT_EQ(swerveOf(world.path().getState(0)), swerveOf(world.problem->getStartState(0)));
        EXPECT_EQ(swerveOf(world.path().getStates().back()),
                  swerveOf(world.problem->getGoal()->as<ob::GoalState>()->getState()));
    }
}

TEST(WholeStates, OfARoadmapAreKept)
{
    World world({wallWithGap}, std::make_shared<SwervingSpace>());
    gls::Roadmap roadmap(world.space);
    for (const Reals &reals : {Reals{0.1, 0.9}, {0.9, 0.9}})
        roadmap.addState(world.at(reals).get());
    roadmap.addEdge({0, 1});
    world.planner->setRoadmap(roadmap);
    world.planner->clear();
    ASSERT_TRUE(world.solves());
    ASSERT_EQ(world.path().getStateCount(), 4);
    EXPECT_NE(swerveOf(world.path().getState(1)), 0.0);
    EXPECT_EQ(swerveOf(world.path().getState(1)), swerveOf(roadmap.getState(0).get()));
}

TEST(OldVerdicts, YieldToAFinerResolutionInOnePart)
{
    for (const bool given : {false, true})
    {
        const auto space = bounded<ob::SE2StateSpace>(2);
        World world({{0.5002, -1.0, 0.5022, 0.8}}, space);
        world.set("close_look", "0");
        world.set("static_world", "1");
        if (given)
            world.planner->setRoadmap(gls::Roadmap::halton(space, 400));
        ASSERT_TRUE(world.solves());
        space->getSubspace(0)->setLongestValidSegmentFraction(0.001);
        space->setup();
        world.problem->clearSolutionPaths();
        ASSERT_TRUE(world.solves());
        EXPECT_GT(world.path().length(), 1.5);
    }
}

TEST(OldVerdicts, YieldToNewBounds)
{
    for (const bool given : {false, true})
    {
        const auto space = unitCube();
        World world({wallWithGap}, space);
        if (given)
            world.planner->setRoadmap(gls::Roadmap::halton(space, 300));
        ASSERT_TRUE(world.solves());
        space->setBounds(-0.25, 0.75); // as large as before
        world.ask({0.1, 0.1}, {0.7, 0.1});
        EXPECT_FALSE(Status(world.solve(afterPolls(2000))));
    }
}

TEST(OldVerdicts, AreConfirmedAfterClearQuery)
{
    World world(noBoxes);
    ASSERT_TRUE(world.solves());
    world.boxes = {wallWithGap};
    world.problem->clearSolutionPaths();
    world.planner->clearQuery();
    ASSERT_TRUE(world.solves());
}

TEST(OldVerdicts, OfAWaypointAreConfirmedThoughItsEdgesAreNew)
{
    for (int run = 0; run < 30; ++run)
    {
        World world;
        ASSERT_TRUE(world.solves());
        ob::PlannerData data(world.si);
        world.planner->getPlannerData(data);
        for (unsigned index = 2; index < data.numVertices(); index += 2)
        {
            const Reals at = realsOf(*world.space, data.getVertex(index).getState());
            world.boxes.push_back({at[0], at[1], at[0], at[1]});
        }
        world.ask({0.3, 0.6}, {0.7, 0.6});
        ASSERT_TRUE(world.solves());
    }
}

TEST(OldVerdicts, OfAValidatorThatHasChangedItsMindAreConfirmed)
{
    World world;
    const auto validator = world.recordMotions();
    ASSERT_TRUE(world.solves());
    validator->allows = [](const Reals &from, const Reals &to)
    { return std::abs(from[1] - to[1]) < 0.05; };
    world.problem->clearSolutionPaths();
    world.planner->clearQuery();
    EXPECT_TRUE(world.solves());
}

TEST(Directions, ACurveThatDiffersOnTheWayBackIsCheckedThatWay)
{
    // It claims to be symmetric, and its validator is OMPL's.
    World world({{0.3, 0.45, 0.49, 0.55}}, std::make_shared<SwervingSpace>());
    world.set("static_world", "1");
    for (int query = 0; query < 40; ++query)
    {
        const double y = query % 2 == 0 ? 0.1 : 0.9;
        world.ask({0.5, y}, {0.5, 1.0 - y});
        world.planner->clearQuery();
        ASSERT_TRUE(world.solves());
    }
}

TEST(Directions, TimeMayRunOneWayWithInfiniteDistances)
{
    for (int run = 0; run < 10; ++run)
    {
        World world({wallWithGap}, std::make_shared<TimedSpace>(2.6, run % 2 == 0));
        forbidThePast(world);
        world.ask({0.1, 0.1, 0.0}, {0.9, 0.1, 2.6});
        ASSERT_TRUE(world.solves(afterPolls(300000)));
        world.minimiseLength();
        EXPECT_TRUE(world.solves(afterPolls(20000)));
    }
}

TEST(Directions, AValidatorMayForbidStandingStill)
{
    World world(noBoxes, std::make_shared<TimedSpace>(1.0, false));
    forbidThePast(world);
    world.ask({0.1, 0.1, 0.5}, {0.1, 0.1, 0.5});
    EXPECT_TRUE(world.solves());
}

TEST(Bounds, ThatAreInfiniteAreRefusedByName)
{
    for (const double bound : {infinity, std::numeric_limits<double>::max(), 1e30})
    {
        const auto space = bounded<ob::SE2StateSpace>(2);
        World world({wallWithGap}, space);
        space->as<ob::RealVectorStateSpace>(0)->setBounds(-bound, bound);
        space->getSubspace(0)->registerDefaultProjection(
            std::make_shared<ob::SubspaceProjectionEvaluator>(space.get(), 1));
        world.si->setStateValidityCheckingResolution(0.01);
        const Log log(ompl::msg::LOG_WARN);
        expectAtOnce(world, Status::ABORT);
        EXPECT_TRUE(mentions(log.text, "bounds are not finite"));
    }
}

TEST(Bounds, AStartBeyondThemIsNotCalledACollision)
{
    World world(noBoxes, bounded<ob::SE3StateSpace>(3));
    world.ask({0.1, 0.1, 0.1, 0.0, 0.0, 0.28F, 0.96F}, {0.9, 0.1, 0.1, 0, 0, 0, 1});
    const Log log(ompl::msg::LOG_WARN);
    expectAtOnce(world, Status::INVALID_START);
    EXPECT_TRUE(mentions(log.text, "start that is out of bounds"));
}

TEST(LongLife, TheRoadmapAndTheWorkStayBounded)
{
    for (const bool given : {false, true})
    {
        World world;
        if (given)
            world.planner->setRoadmap(gls::Roadmap::halton(world.space, 200));
        ompl::RNG random;
        for (std::size_t query = 0; query < 2400; ++query)
        {
            world.ask({random.uniformReal(0, 0.4), random.uniform01()}, {0.9, random.uniform01()});
            if (query % 400 > 300)
                world.planner->clearValidity();
            ASSERT_EQ(world.solve(), Status::EXACT_SOLUTION);
            // Unpruned, it would hold 4,800 ends, and about 40 vertices for each new world.
            ASSERT_LT(world.planner->milestoneCount(), 8000);
        }
    }
}

TEST(LongLife, AFullRoadmapBeginsAgain)
{
    World world({{0.45, -1.0, 0.55, 0.95}});
    world.set("max_vertices", "60");
    for (int query = 0; query < 50; ++query)
    {
        world.ask({0.1, 0.01 * query}, {0.9, 0.01 * query});
        ASSERT_TRUE(world.solves());
        ASSERT_LE(world.planner->milestoneCount(), 60);
    }
}

TEST(LongLife, PlannerDataOutlivesAPruning)
{
    World world;
    ASSERT_TRUE(world.solves());
    ob::PlannerData data(world.si);
    world.planner->getPlannerData(data);
    for (int query = 0; query < 600; ++query)
    {
        world.ask({0.001 * query, 0.9}, {0.9, 0.9});
        ASSERT_TRUE(world.solves());
    }
    EXPECT_LT(world.planner->milestoneCount(), 400);
    EXPECT_EQ(realsOf(*world.space, data.getStartVertex(0).getState()), (Reals{0.1, 0.1}));
}

TEST(CloseLook, KeepsImprovedPathsOutOfCorners)
{
    EXPECT_GE(cleanRunsOfTwenty("auto"), 18);
    EXPECT_LE(cleanRunsOfTwenty("0"), 5);
}

TEST(CloseLook, CostsUnderAHundredthRoundAWall)
{
    World world;
    world.minimiseLength();
    ASSERT_TRUE(world.solves(afterPolls(30000)));
    EXPECT_LT(world.path().length(), 1.01 * (0.1 + 2 * std::hypot(0.35, 0.7)));
}

TEST(CloseLook, IsOffOnAGivenRoadmapUnlessAskedFor)
{
    World world({{0.502, -1.0, 0.504, 0.8}});
    gls::Roadmap roadmap(world.space);
    for (const Reals &state : {Reals{0.1, 0.1}, {0.9, 0.1}, {0.1, 0.9}, {0.9, 0.9}})
        roadmap.addState(world.at(state).get());
    for (const auto &[from, to] : {std::pair(0U, 1U), {0, 2}, {2, 3}, {3, 1}})
        roadmap.addEdge({from, to});
    world.planner->setRoadmap(roadmap);
    for (const auto &[look, length] : {std::pair("auto", 0.8), {"1", 2.4}, {"0", 0.8}})
    {
        world.set("close_look", look);
        world.problem->clearSolutionPaths();
        ASSERT_TRUE(world.solves());
        EXPECT_NEAR(world.path().length(), length, 1e-12) << look;
    }
}

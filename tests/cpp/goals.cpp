// Starts and goals of every kind.

#include "worlds.hpp"

namespace
{
/// The strip right of x = 0.8, which never runs out of samples.
class Strip : public ob::GoalSampleableRegion
{
public:
    using GoalSampleableRegion::GoalSampleableRegion;

    double distanceGoal(const ob::State *state) const override
    {
        return std::max(0.0, 0.8 - realsOf(*si_->getStateSpace(), state)[0]);
    }
    void sampleGoal(ob::State *state) const override
    {
        si_->getStateSpace()->copyFromReals(state, {rng_.uniformReal(0.8, 1.0), rng_.uniform01()});
    }
    unsigned maxSampleCount() const override { return std::numeric_limits<unsigned>::max(); }

private:
    mutable ompl::RNG rng_;
};

std::shared_ptr<PairedGoals> setGoals(const World &world, const std::vector<Reals> &states)
{
    auto goal = std::make_shared<PairedGoals>(world.si);
    for (const Reals &state : states)
        goal->addState(world.at(state));
    world.problem->setGoal(goal);
    return goal;
}
} // namespace

TEST(Starts, InCollisionOrOutOfBoundsAreInvalid)
{
    for (const Reals &start : {Reals{0.5, 0.5}, Reals{-0.1, 0.5}, Reals{std::nan(""), 0.5}})
    {
        World world;
        world.ask(start, {0.9, 0.1});
        expectAtOnce(world, Status::INVALID_START);
        world.problem->addStartState(world.at({0.1, 0.1}));
        EXPECT_TRUE(world.solves());
    }
}

TEST(Starts, TheBestOfSeveralIsTaken)
{
    World world;
    world.problem->addStartState(world.at({0.8, 0.1}));
    world.planner->setRoadmap(gls::Roadmap::halton(world.space, 300));
    ASSERT_TRUE(world.solves());
    EXPECT_LT(world.path().length(), 0.3);
}

TEST(Starts, AtTheGoalCostNothing)
{
    World world;
    world.ask({0.2, 0.2}, {0.2, 0.2});
    world.minimiseLength();
    expectAtOnce(world, Status::EXACT_SOLUTION);
    EXPECT_EQ(world.path().length(), 0.0);
    EXPECT_EQ(world.planner->getBestPathCost(), 0.0);
}

TEST(Goals, InCollisionOrOutOfBoundsAreInvalid)
{
    for (const Reals &goal : {Reals{0.5, 0.5}, Reals{1.1, 0.5}})
    {
        World world;
        world.ask({0.1, 0.1}, goal);
        expectAtOnce(world, Status::INVALID_GOAL);
        expectAtOnce(world, Status::INVALID_GOAL);
    }
    World world;
    setGoals(world, {});
    expectAtOnce(world, Status::INVALID_GOAL);
}

TEST(Goals, MissingPartsOfAProblemThrow)
{
    World world;
    EXPECT_THROW(gls::GLS(world.si).solve(1.0), ompl::Exception);
    world.problem->clearGoal();
    EXPECT_THROW(world.solve(), ompl::Exception);
}

TEST(Goals, SeveralOnAFreeLineSurviveRepeats)
{
    World world(noBoxes);
    setGoals(world, {{0.9, 0.9}, {0.3, 0.1}, {0.9, 0.1}});
    world.minimiseLength(0.21);
    for (int repeat = 0; repeat < 1000; ++repeat)
    {
        world.planner->clear();
        world.problem->clearSolutionPaths();
        ASSERT_TRUE(world.solves());
        ASSERT_LT(world.path().length(), 0.21);
    }
}

TEST(Goals, AddedBetweenCallsAreUsed)
{
    World world({fullWall});
    const auto goal = setGoals(world, {{0.5, 0.5}, {0.9, 0.1}});
    EXPECT_EQ(world.solve(afterPolls(500)), Status::TIMEOUT);
    goal->addState(world.at({0.3, 0.9}));
    EXPECT_TRUE(world.solves());
}

TEST(Goals, AnEndlessRegionDoesNotCrowdOutTheRoadmap)
{
    World world;
    world.problem->setGoal(std::make_shared<Strip>(world.si));
    world.minimiseLength();
    ASSERT_TRUE(world.solves(afterPolls(20000)));
    ob::PlannerData data(world.si);
    world.planner->getPlannerData(data);
    EXPECT_GT(data.numGoalVertices(), 1);
    EXPECT_LT(data.numGoalVertices(), data.numVertices() / 4);
}

TEST(Goals, AMostlyBlockedRegionIsSampledUntilOneIsFree)
{
    World world({{0.7, -1.0, 2.0, 0.99}});
    world.problem->setGoal(std::make_shared<Strip>(world.si));
    EXPECT_TRUE(world.solves());
}

TEST(Goals, ARegionEndsASearchOfAGivenRoadmap)
{
    World world({fullWall});
    world.problem->setGoal(std::make_shared<Strip>(world.si));
    world.planner->setRoadmap(gls::Roadmap::halton(world.space, 100));
    expectAtOnce(world, Status::ABORT);
}

// MoveIt wraps its lazy goals in such a region.
TEST(Goals, ARegionThatHasNoSampleYetIsWaitedFor)
{
    struct Late : Strip
    {
        using Strip::Strip;
        unsigned maxSampleCount() const override { return ++looks > 100 ? 1 : 0; }
        bool couldSample() const override { return true; }
        mutable int looks = 0;
    };
    World world;
    world.problem->setGoal(std::make_shared<Late>(world.si));
    EXPECT_TRUE(world.solves());
}

TEST(Goals, OnlyInvalidSamplesSoFarAreNotTheEnd)
{
    struct Unlucky : Strip
    {
        using Strip::Strip;
        unsigned maxSampleCount() const override { return 1; }
    };
    World world({{0.7, -1.0, 2.0, 0.99}});
    world.problem->setGoal(std::make_shared<Unlucky>(world.si));
    EXPECT_TRUE(world.solves());
}

TEST(Goals, AThresholdServesWhereTheStateItselfIsBlockedOrWalledIn)
{
    const std::vector<Box> cell{{0.85, 0.05, 0.87, 0.15},
                                {0.93, 0.05, 0.95, 0.15},
                                {0.85, 0.05, 0.95, 0.07},
                                {0.85, 0.13, 0.95, 0.15}};
    for (const auto &boxes : {std::vector<Box>{{0.85, 0.05, 0.95, 0.15}}, cell})
    {
        World world(boxes);
        world.problem->setGoalState(world.at({0.9, 0.1}), 0.1);
        EXPECT_TRUE(world.solves());
        world.problem->getGoal()->as<ob::GoalRegion>()->setThreshold(0.01);
        EXPECT_FALSE(Status(world.solve(afterPolls(500))));
    }
}

TEST(Goals, ThatCannotBeSampledAreReached)
{
    for (const bool given : {false, true})
        for (const bool measures : {false, true})
        {
            World world({wallWithGap}, unitCube(3));
            world.problem->setGoal(std::make_shared<Disc>(world.si, Reals{0.9, 0.1},
                                                          measures ? 1e-4 : 0.03, measures));
            if (given)
                world.planner->setRoadmap(gls::Roadmap::halton(world.space, 300));
            EXPECT_TRUE(world.solves(afterPolls(20000))) << given << measures;
        }
}

TEST(Goals, ThatCannotBeSampledMayHoldTheStartOrNothing)
{
    World world;
    world.problem->setGoal(std::make_shared<Disc>(world.si, Reals{0.1, 0.1}, 1e-9, false));
    ASSERT_TRUE(world.solves());
    EXPECT_EQ(world.path().length(), 0.0);
    world.problem->setGoal(std::make_shared<Disc>(world.si, Reals{3.0, 0.1}, 0.1, true));
    EXPECT_EQ(world.solve(afterPolls(2000)), Status::TIMEOUT);
}

TEST(Pairs, OnlyAllowedOnesAreJoined)
{
    for (const bool given : {false, true})
    {
        World world;
        for (const double y : {0.1, 0.5})
            world.problem->addStartState(world.at({0.9, y}));
        const auto goal = setGoals(world, {{0.1, 0.2}, {0.9, 0.2}});
        goal->allows = [](const Reals &start, const Reals &end) { return start[0] != end[0]; };
        world.minimiseLength(1.3);
        if (given)
            world.planner->setRoadmap(gls::Roadmap::halton(world.space, 300));
        ASSERT_TRUE(world.solves());
        EXPECT_EQ(realsOf(*world.space, world.path().getState(0)), (Reals{0.9, 0.5}));
        EXPECT_EQ(realsOf(*world.space, world.path().getStates().back()), (Reals{0.1, 0.2}));

        setGoals(world, {{0.1, 0.2}})->allows = [](const Reals &, const Reals &) { return false; };
        expectAtOnce(world, Status::ABORT);
    }
}

TEST(Pairs, ARegionIsSampledUntilOneIsAllowed)
{
    struct Picky : Strip
    {
        using Strip::Strip;
        bool isStartGoalPairValid(const ob::State * /*start*/, const ob::State *goal) const override
        {
            return realsOf(*si_->getStateSpace(), goal)[1] > 0.98;
        }
    };
    World world(noBoxes);
    world.problem->setGoal(std::make_shared<Picky>(world.si));
    ASSERT_TRUE(world.solves(afterPolls(5000)));
    EXPECT_GT(realsOf(*world.space, world.path().getStates().back())[1], 0.98);
}

TEST(Pairs, ThousandsOfEndsTakeNoRoomAndMindTheDeadline)
{
    World world;
    world.set("max_vertices", "1000");
    std::vector<Reals> goals;
    ompl::RNG random;
    for (int count = 0; count < 3000; ++count)
    {
        world.problem->addStartState(
            world.at({random.uniformReal(0, 0.1), random.uniformReal(0, 0.1)}));
        goals.push_back({random.uniformReal(0.9, 1), random.uniformReal(0, 0.1)});
    }
    setGoals(world, goals);
    EXPECT_EQ(world.solve(afterPolls(10)), Status::TIMEOUT);
    EXPECT_LT(world.checks, 30);
    EXPECT_TRUE(world.solves());
}

TEST(Approximate, SolutionsComeOnlyWhenAskedFor)
{
    for (const bool given : {false, true})
        for (const double x : {0.9, 0.5}) // beyond the wall, and in it
        {
            World world({fullWall});
            world.ask({0.1, 0.9}, {x, 0.1});
            if (given)
                world.planner->setRoadmap(gls::Roadmap::halton(world.space, 500));
            EXPECT_FALSE(Status(world.solve(afterPolls(3000))));
            world.set("approximate", "1");
            ASSERT_EQ(world.solve(afterPolls(10000)), Status::APPROXIMATE_SOLUTION);
            EXPECT_TRUE(world.path().check());
            EXPECT_EQ(world.planner->getPlannerStatus(), gls::NotSolved);
            const double left = world.at({x, 0.1}).distance(world.path().getStates().back());
            EXPECT_EQ(world.problem->getSolutionDifference(), left);
            EXPECT_LT(left, x - 0.45 + (given ? 0.05 : 0.005));
        }
}

TEST(Approximate, GivesWayToAnExactSolution)
{
    World world;
    world.set("approximate", "1");
    ASSERT_EQ(world.solve(afterPolls(25)), Status::APPROXIMATE_SOLUTION);
    EXPECT_TRUE(world.solves());
}

// Starts and goals of every kind.

#include "support.hpp"

#include <ompl/base/goals/GoalStates.h>

#include <limits>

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

std::shared_ptr<ob::GoalStates> setGoals(const World &world, const std::vector<Reals> &states)
{
    auto goal = std::make_shared<ob::GoalStates>(world.si);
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

// The life cycle: several queries, and worlds that change.

#include "support.hpp"

#include <ompl/geometric/SimpleSetup.h>

#include <utility>

namespace
{
struct CachedVerdict
{
    mutable std::optional<bool> verdict;
};

/// A space like MoveIt's, whose states remember their verdict.
struct CachingSpace : PlaneWith<CachedVerdict>
{
    using PlaneWith::PlaneWith;

    void interpolate(const ob::State *from, const ob::State *to, double t,
                     ob::State *state) const override
    {
        RealVectorStateSpace::interpolate(from, to, t, state);
        state->as<State>()->verdict.reset();
    }
};

void cacheVerdicts(World &world)
{
    world.si->setStateValidityChecker(
        [&world](const ob::State *state)
        {
            auto &verdict = state->as<CachingSpace::State>()->verdict;
            if (!verdict)
                verdict = world.isFree(state);
            return *verdict;
        });
}

/// Blocks the shortest path and frees it again, calling `announce` after each change.
void expectChangesToBeSeen(World &world, const std::function<void()> &announce)
{
    const auto costAmong = [&](std::vector<Box> boxes)
    {
        world.boxes = std::move(boxes);
        world.problem->clearSolutionPaths();
        announce();
        EXPECT_TRUE(world.solves());
        for (const ob::State *state : world.path().getStates())
            EXPECT_TRUE(world.isFree(state)); // whatever verdict it has cached
        return world.path().length();
    };
    world.planner->setRoadmap(gls::Roadmap::halton(world.space, 300));
    const double open = costAmong({});
    EXPECT_GT(costAmong({wallWithGap}), open + 0.5);
    EXPECT_DOUBLE_EQ(costAmong({}), open);
}

/// Asks a second query in an unchanged world, calling `announce` before it.
void expectASecondQueryToBeAnswered(const std::function<void(World &)> &announce)
{
    World world;
    const auto validator = world.recordMotions();
    world.set("static_world", "1");
    ASSERT_EQ(world.solve(), Status::EXACT_SOLUTION); // check() would be recorded too
    const std::size_t milestones = world.planner->milestoneCount();
    const auto earlier = std::exchange(validator->motions, {});

    world.ask({0.2, 0.3}, {0.8, 0.2});
    announce(world);
    ASSERT_EQ(world.solve(), Status::EXACT_SOLUTION);
    EXPECT_EQ(validator->mostChecksOfOneMotion(), 1);
    for (const auto &checked : validator->motions)
        EXPECT_EQ(earlier.count(checked.first), 0);
    EXPECT_TRUE(world.solves());
    EXPECT_GE(world.planner->milestoneCount(), milestones);

    ob::PlannerData data(world.si);
    world.planner->getPlannerData(data);
    ASSERT_EQ(data.numStartVertices(), 1);
    ASSERT_EQ(data.numGoalVertices(), 1);
    EXPECT_EQ(realsOf(*world.space, data.getStartVertex(0).getState()), (Reals{0.2, 0.3}));
    EXPECT_EQ(realsOf(*world.space, data.getGoalVertex(0).getState()), (Reals{0.8, 0.2}));
}
} // namespace

TEST(LifeCycle, SetupMayComeFirstLastOrNever)
{
    for (const int position : {0, 1, 2})
    {
        World world;
        world.planner = std::make_shared<gls::GLS>(world.si);
        world.planner->clear();
        world.planner->clearQuery();
        world.planner->clearValidity();
        if (position == 0)
            world.planner->setup();
        world.planner->setProblemDefinition(world.problem);
        if (position == 1)
            world.planner->setup();
        EXPECT_TRUE(world.solves());
    }
}

TEST(LifeCycle, TheSpaceMayBeUnfinishedAtConstruction)
{
    auto space = std::make_shared<ob::RealVectorStateSpace>();
    og::SimpleSetup setup(space);
    setup.setPlanner(std::make_shared<gls::GLS>(setup.getSpaceInformation()));
    space->addDimension(0.0, 1.0);
    space->addDimension(0.0, 1.0);
    World world({wallWithGap}, space);
    setup.setStateValidityChecker(world.si->getStateValidityChecker());

    // OMPL 1.5 does not tell the planner that the second query has replaced the first.
    for (const double y : {0.1, 0.6})
    {
        setup.setStartAndGoalStates(world.at({0.1, y}), world.at({0.9, y}));
        ASSERT_EQ(setup.solve(Patience()), Status::EXACT_SOLUTION);
        EXPECT_TRUE(setup.getSolutionPath().check());
        EXPECT_EQ(realsOf(*space, setup.getSolutionPath().getState(0)), (Reals{0.1, y}));
        EXPECT_EQ(realsOf(*space, setup.getSolutionPath().getStates().back()), (Reals{0.9, y}));
    }
}

TEST(LifeCycle, SolvingAgainRestoresAClearedSolution)
{
    World world;
    world.planner->setName("arm/gls");
    ASSERT_TRUE(world.solves());
    const double length = world.path().length();
    world.path().clear(); // callers change the stored path
    world.problem->clearSolutionPaths();
    ASSERT_TRUE(world.solves());
    EXPECT_LE(world.path().length(), length);
    EXPECT_EQ(world.problem->getSolutions().front().plannerName_, "arm/gls");
}

TEST(LifeCycle, ClearGoesBackToTheGivenRoadmapOrToNone)
{
    World world;
    ASSERT_TRUE(world.solves());
    world.planner->clear();
    EXPECT_EQ(world.planner->milestoneCount(), 0);
    EXPECT_EQ(world.planner->getNumberOfEdgeEvaluations(), 0);
    EXPECT_EQ(world.planner->getPlannerStatus(), gls::NotSolved);

    world.set("check_cost", "30");
    world.planner->setRoadmap(gls::Roadmap::halton(world.space, 200));
    ASSERT_TRUE(world.solves());
    const std::size_t evaluations = world.planner->getNumberOfEdgeEvaluations();
    world.planner->clear();
    EXPECT_EQ(world.planner->milestoneCount(), 200);
    ASSERT_TRUE(world.solves());
    EXPECT_EQ(world.planner->getNumberOfEdgeEvaluations(), evaluations);
    EXPECT_EQ(world.planner->getPlannerStatus(), gls::Solved);
}

TEST(SecondQuery, AfterClearQuery)
{
    expectASecondQueryToBeAnswered([](World &world) { world.planner->clearQuery(); });
}

TEST(SecondQuery, AfterTheSameProblemIsSetAgain)
{
    expectASecondQueryToBeAnswered([](World &world)
                                   { world.planner->setProblemDefinition(world.problem); });
}

TEST(SecondQuery, InANewProblem)
{
    expectASecondQueryToBeAnswered(
        [](World &world)
        {
            world.problem = std::make_shared<ob::ProblemDefinition>(world.si);
            world.ask({0.2, 0.3}, {0.8, 0.2});
            world.planner->setProblemDefinition(world.problem);
        });
}

TEST(SecondQuery, Unannounced)
{
    expectASecondQueryToBeAnswered([](World & /*world*/) {});
}

TEST(SecondQuery, OnAGivenRoadmapChecksNoEdgeTwice)
{
    World world;
    world.planner->setRoadmap(gls::Roadmap::halton(world.space, 300));
    const auto validator = world.recordMotions();
    ASSERT_EQ(world.solve(), Status::EXACT_SOLUTION);
    world.planner->clearQuery();
    ASSERT_EQ(world.solve(), Status::EXACT_SOLUTION);
    EXPECT_EQ(validator->mostChecksOfOneMotion(), 1);
}

TEST(SecondQuery, IsNotPrunedByACheaperFirst)
{
    World world;
    world.minimiseLength();
    world.ask({0.35, 0.75}, {0.65, 0.75});
    ASSERT_TRUE(world.solves(afterPolls(5000)));
    world.ask({0.1, 0.1}, {0.9, 0.1});
    world.planner->clearQuery();
    ASSERT_TRUE(world.solves(afterPolls(5000)));
    EXPECT_NEAR(world.planner->getBestPathCost(), world.path().length(), 1e-12);
    EXPECT_LE(world.planner->milestoneCount(), 100000);
}

TEST(ChangedWorld, AfterClearValidity)
{
    World world;
    expectChangesToBeSeen(world, [&] { world.planner->clearValidity(); });
}

TEST(ChangedWorld, AfterTheProblemIsSetAgain)
{
    World world;
    expectChangesToBeSeen(world, [&] { world.planner->setProblemDefinition(world.problem); });
}

TEST(ChangedWorld, WithStatesThatCacheTheirVerdict)
{
    World world(noBoxes, unitCube<CachingSpace>());
    cacheVerdicts(world);
    expectChangesToBeSeen(world, [&] { world.planner->clearValidity(); });
}

TEST(ChangedWorld, WithCachingStatesOnItsOwnRoadmap)
{
    World world(noBoxes, unitCube<CachingSpace>());
    cacheVerdicts(world);
    for (const double x : {0.2, 0.3, 0.4, 0.5, 0.6, 0.7})
    {
        world.boxes = {{x, -1.0, x + 0.1, 0.8}};
        world.problem->clearSolutionPaths();
        world.planner->setProblemDefinition(world.problem);
        ASSERT_TRUE(world.solves());
        for (const ob::State *state : world.path().getStates())
            EXPECT_TRUE(world.isFree(state));
    }
}

TEST(ChangedWorld, ANewCheckerOrResolutionIsNoticed)
{
    World world(noBoxes);
    ASSERT_TRUE(world.solves());
    World walled({{0.5002, -1.0, 0.5022, 0.8}});
    world.si->setStateValidityChecker(walled.si->getStateValidityChecker());
    for (const double resolution : {0.01, 0.001})
    {
        world.si->setStateValidityCheckingResolution(resolution);
        world.si->setup();
        world.problem->clearSolutionPaths();
        EXPECT_TRUE(world.solves());
    }
    EXPECT_GT(world.path().length(), 1.5);
}

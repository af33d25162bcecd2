// Every kind of space, sampler and motion validator.

#include "worlds.hpp"

#include <ompl/base/samplers/GaussianValidStateSampler.h>
#include <ompl/base/spaces/DiscreteStateSpace.h>
#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/base/spaces/ReedsSheppStateSpace.h>
#include <ompl/base/spaces/SE3StateSpace.h>

namespace
{
/// Expects a valid path at the right cost: the first, an improved one, and one on the roadmap after
/// that has been through a file.
void expectToPlanIn(World &world)
{
    const auto expectAPath = [&](const ob::PlannerTerminationCondition &condition)
    {
        world.problem->clearSolutionPaths();
        ASSERT_TRUE(world.solves(condition));
        EXPECT_NEAR(world.planner->getBestPathCost(), world.path().length(), 1e-9);
    };
    expectAPath(Patience());
    world.minimiseLength();
    expectAPath(afterPolls(1000));

    const ScratchFile file;
    world.planner->saveRoadmap(file.name());
    world.planner->setRoadmap(file.name());
    expectAPath(Patience());
}

/// Plans between two states around a ball about their midpoint.
void expectToPlanAroundABall(const ob::StateSpacePtr &space, const Reals &start, const Reals &goal)
{
    World world(noBoxes);
    world.space = space;
    world.si = std::make_shared<ob::SpaceInformation>(space);
    space->setup();
    ob::ScopedState<> centre(space);
    space->interpolate(world.at(start).get(), world.at(goal).get(), 0.5, centre.get());
    world.si->setStateValidityChecker([&](const ob::State *state)
                                      { return centre.distance(state) > 0.2; });
    world.si->setup();
    world.problem = std::make_shared<ob::ProblemDefinition>(world.si);
    world.ask(start, goal);
    world.planner = std::make_shared<gls::GLS>(world.si);
    world.planner->setProblemDefinition(world.problem);
    expectToPlanIn(world);
}

struct Manhattan : ob::RealVectorStateSpace
{
    using RealVectorStateSpace::RealVectorStateSpace;
    double distance(const ob::State *from, const ob::State *to) const override
    {
        const Reals a = realsOf(*this, from);
        const Reals b = realsOf(*this, to);
        return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]);
    }
};

/// Counts its samples.
struct CountingSampler : ob::RealVectorStateSampler
{
    CountingSampler(const ob::StateSpace *space, std::size_t &calls)
        : RealVectorStateSampler(space), calls(calls)
    {
    }
    void sampleUniform(ob::State *state) override
    {
        ++calls;
        RealVectorStateSampler::sampleUniform(state);
    }
    std::size_t &calls;
};
} // namespace

TEST(Spaces, RealVectorsOfManySizes)
{
    for (const unsigned size : {2, 7, 14})
    {
        World world({wallWithGap}, unitCube(size));
        expectToPlanIn(world);
    }
}

TEST(Spaces, Rotations)
{
    expectToPlanAroundABall(std::make_shared<ob::SO2StateSpace>(), {-1.0}, {1.0});
    expectToPlanAroundABall(std::make_shared<ob::SO3StateSpace>(), {0, 0, 0, 1}, {0.8, 0, 0, 0.6});
}

TEST(Spaces, RigidBodiesWithAnyWeights)
{
    for (const double weight : {1.0, 0.2})
    {
        const auto plane = bounded<ob::SE2StateSpace>(2);
        const auto room = bounded<ob::SE3StateSpace>(3);
        plane->setSubspaceWeight(1, weight);
        room->setSubspaceWeight(0, weight);
        expectToPlanAroundABall(plane, {0.1, 0.1, 3.0}, {0.9, 0.9, -2.9});
        expectToPlanAroundABall(room, {0.1, 0.1, 0.1, 0, 0, 0, 1}, {0.9, 0.9, 0.9, 0.8, 0, 0, 0.6});
    }
}

TEST(Spaces, ACompoundWithAPartThatHasNoReals)
{
    World world({wallWithGap}, unitCube() + std::make_shared<ob::DiscreteStateSpace>(1, 3) +
                                   std::make_shared<ob::SO2StateSpace>());
    expectToPlanIn(world);
}

TEST(Spaces, ASubclassKeepsItsOwnDistance)
{
    World world({wallWithGap}, unitCube<Manhattan>());
    expectToPlanIn(world);
}

TEST(Spaces, Cars)
{
    World reedsShepp({wallWithGap}, bounded<ob::ReedsSheppStateSpace>(2, 0.05));
    expectToPlanIn(reedsShepp);
    World dubins({wallWithGap}, bounded<ob::DubinsStateSpace>(2, 0.05));
    expectToPlanIn(dubins);
}

TEST(Spaces, DubinsPathsHoldInTheirDirection)
{
    World world({{0.4, -1.0, 0.6, 0.5}}, bounded<ob::DubinsStateSpace>(2, 0.08));
    for (int seed = 0; seed < 100; ++seed)
    {
        world.planner->clear();
        world.problem->clearSolutionPaths();
        ASSERT_TRUE(world.solves());
        ASSERT_NEAR(world.planner->getBestPathCost(), world.path().length(), 1e-9);
    }
}

// OMPL reports such a compound as symmetric.
TEST(Spaces, ACompoundThatHoldsADubinsCar)
{
    auto space = std::make_shared<ob::CompoundStateSpace>();
    space->addSubspace(bounded<ob::DubinsStateSpace>(2, 0.05), 1.0);
    space->addSubspace(unitCube(1), 1.0);
    World world({wallWithGap}, space);
    expectToPlanIn(world);
}

TEST(Spaces, AConstrainedSphere)
{
    World world({{-0.2, -2.0, 0.2, 0.5}});
    moveOntoASphere(world);
    world.ask({-1, 0, 0}, {1, 0, 0});

    ASSERT_TRUE(world.solves());
    for (const ob::State *state : world.path().getStates())
    {
        const Reals point = realsOf(*world.space, state);
        EXPECT_NEAR(std::hypot(point[0], point[1], point[2]), 1.0, 1e-3);
        EXPECT_TRUE(world.isFree(state));
    }
}

TEST(Samplers, TheSpacesOwnIsUsed)
{
    World world;
    std::size_t calls = 0;
    world.space->setStateSamplerAllocator(
        [&](const ob::StateSpace *space)
        { return std::make_shared<CountingSampler>(space, calls); });
    ASSERT_TRUE(world.solves());
    EXPECT_GT(calls, 0);
}

TEST(Samplers, AValidStateSamplerIsUsed)
{
    World world;
    std::size_t made = 0;
    struct Gaussian : ob::GaussianValidStateSampler
    {
        using GaussianValidStateSampler::GaussianValidStateSampler;
        bool sample(ob::State *state) override
        {
            ++*calls;
            return GaussianValidStateSampler::sample(state);
        }
        std::size_t *calls = nullptr;
    };
    world.si->setValidStateSamplerAllocator(
        [&](const ob::SpaceInformation *si)
        {
            auto sampler = std::make_shared<Gaussian>(si);
            sampler->calls = &made;
            return sampler;
        });
    ASSERT_TRUE(world.solves());
    EXPECT_GT(made, 0);
}

TEST(Samplers, OneThatFindsNothingDoesNotStallThePlanner)
{
    World world;
    struct Barren : ob::GaussianValidStateSampler
    {
        using GaussianValidStateSampler::GaussianValidStateSampler;
        bool sample(ob::State * /*state*/) override { return false; }
    };
    world.si->setValidStateSamplerAllocator([](const ob::SpaceInformation *si)
                                            { return std::make_shared<Barren>(si); });
    EXPECT_TRUE(world.solves());
}

TEST(Validators, NoVerdictIsReusedBackwards)
{
    World world(noBoxes);
    // The middle line can be crossed to the right anywhere, but to the left only near the top.
    world.recordMotions()->allows = [](const Reals &from, const Reals &to)
    { return from[0] < 0.5 || to[0] >= 0.5 || std::min(from[1], to[1]) > 0.7; };
    for (const bool given : {false, true})
    {
        if (given)
            world.planner->setRoadmap(gls::Roadmap::halton(world.space, 200));
        for (const auto &[from, to] : {std::pair(0.1, 0.9), {0.9, 0.1}, {0.1, 0.9}})
        {
            world.ask({from, 0.1}, {to, 0.1});
            world.planner->clearQuery();
            ASSERT_TRUE(world.solves());
            if (given)
            {
                EXPECT_EQ(world.path().length() > 1.2, from > to);
            }
        }
    }
}

TEST(Validators, AParameterSharesVerdictsBetweenDirections)
{
    World world;
    const auto validator = world.recordMotions();
    world.set("one_way", "0");
    world.planner->setRoadmap(gls::Roadmap::halton(world.space, 200));
    ASSERT_EQ(world.solve(), Status::EXACT_SOLUTION);
    world.ask({0.9, 0.1}, {0.1, 0.1});
    ASSERT_EQ(world.solve(), Status::EXACT_SOLUTION);
    for (const auto &[motion, checks] : validator->motions)
        EXPECT_EQ(validator->motions.count({motion.second, motion.first}), 0);
}

TEST(Validators, TheAuthorsResolutionFindsAThinWall)
{
    World world({{0.5002, -1.0, 0.5022, 0.8}});
    world.planner->setCollisionCheckResolution(0.001);
    ASSERT_TRUE(world.solves());
    EXPECT_GT(world.path().length(), 1.5);
}

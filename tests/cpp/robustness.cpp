// Exceptions from a user's callbacks, the balance of states, and repeatability.

#include "support.hpp"

#include <array>
#include <cstdio>

namespace
{
/// No `std::exception`, which cxx could not carry.
struct Oddity
{
    int code;
};

/// Throws once, at a chosen call.
struct Fuse
{
    void burn() const
    {
        if (callsLeft > 0 && --callsLeft == 0)
            throw Oddity{42};
    }
    mutable int callsLeft = 0;
};

/// Counts its states, and burns a fuse in every method that a planner calls.
struct FragileSpace : ob::RealVectorStateSpace
{
    using RealVectorStateSpace::RealVectorStateSpace;

    ob::State *allocState() const override
    {
        ++live;
        return RealVectorStateSpace::allocState();
    }
    void freeState(ob::State *state) const override
    {
        --live;
        RealVectorStateSpace::freeState(state);
    }
    double distance(const ob::State *from, const ob::State *to) const override
    {
        fuse.burn();
        return RealVectorStateSpace::distance(from, to);
    }
    void interpolate(const ob::State *from, const ob::State *to, double t,
                     ob::State *state) const override
    {
        fuse.burn();
        RealVectorStateSpace::interpolate(from, to, t, state);
    }

    mutable long live = 0;
    Fuse fuse;
};

struct FragileStrategy : gls::event::Event, gls::selector::Selector, gls::Heuristic
{
    bool isTriggered(const gls::event::Leaf &leaf) override
    {
        fuse.burn();
        return leaf.unevaluated > 2;
    }
    std::size_t selectEdgeToEvaluate(const gls::selector::Subpath &subpath) override
    {
        fuse.burn();
        return gls::selector::ForwardSelector().selectEdgeToEvaluate(subpath);
    }
    double estimate(const ob::State * /*state*/) override
    {
        fuse.burn();
        return 0.0;
    }
    Fuse fuse;
};

/// Lets the fuse blow at various calls. Each time the planner must go on to a valid path, which on
/// a given roadmap is as short as ever.
void expectToSurvive(World &world, const Fuse &fuse,
                     const ob::PlannerTerminationCondition &condition = Patience())
{
    for (const bool given : {false, true})
    {
        if (given)
            world.planner->setRoadmap(gls::Roadmap::halton(world.space, 100));
        world.problem->clearSolutionPaths();
        ASSERT_TRUE(world.solves());
        const double cost = world.path().length();
        int thrown = 0;
        for (const int call : {1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377, 610})
        {
            world.planner->clear();
            world.problem->clearSolutionPaths();
            fuse.callsLeft = call;
            try
            {
                world.solve(condition);
                EXPECT_GT(fuse.callsLeft, 0) << "the exception was swallowed";
            }
            catch (const Oddity &oddity)
            {
                thrown += oddity.code == 42 ? 1 : 0;
            }
            fuse.callsLeft = 0;
            ASSERT_TRUE(world.solves());
            ASSERT_TRUE(!given || std::abs(world.path().length() - cost) < 1e-12) << call;
        }
        EXPECT_GT(thrown, 0);
    }
}

/// What a new process prints when it plans with this seed.
std::string runWithSeed(int seed)
{
    const std::string command =
        "'" + std::filesystem::read_symlink("/proc/self/exe").string() +
        "' --gtest_filter=Repeatability.PrintsARun --gtest_print_time=0 --gtest_random_seed=" +
        std::to_string(seed);
    FILE *pipe = popen(command.c_str(), "r");
    std::array<char, 1U << 16U> output{};
    const std::size_t size = std::fread(output.data(), 1, output.size(), pipe);
    EXPECT_EQ(pclose(pipe), 0);
    return {output.data(), size};
}
} // namespace

TEST(Exceptions, FromTheValidityChecker)
{
    World world;
    const Fuse fuse;
    world.onCheck = [&] { fuse.burn(); };
    expectToSurvive(world, fuse);
}

TEST(Exceptions, FromTheMotionValidator)
{
    World world;
    const Fuse fuse;
    world.recordMotions()->allows = [&](const Reals &, const Reals &)
    {
        fuse.burn();
        return true;
    };
    expectToSurvive(world, fuse);
}

TEST(Exceptions, FromTheSpace)
{
    const auto space = unitCube<FragileSpace>();
    World world({wallWithGap}, space);
    expectToSurvive(world, space->fuse);
}

TEST(Exceptions, FromTheTerminationCondition)
{
    World world;
    const Fuse fuse;
    expectToSurvive(world, fuse,
                    {[&]
                     {
                         fuse.burn();
                         return false;
                     }});
}

TEST(Exceptions, FromTheSolutionCallback)
{
    World world;
    const Fuse fuse;
    world.problem->setIntermediateSolutionCallback([&](auto &&...) { fuse.burn(); });
    expectToSurvive(world, fuse);
}

TEST(Exceptions, FromTheObjective)
{
    struct Length : ob::PathLengthOptimizationObjective
    {
        using PathLengthOptimizationObjective::PathLengthOptimizationObjective;
        ob::Cost motionCost(const ob::State *from, const ob::State *to) const override
        {
            fuse.burn();
            return PathLengthOptimizationObjective::motionCost(from, to);
        }
        Fuse fuse;
    };
    World world;
    const auto objective = std::make_shared<Length>(world.si);
    objective->setCostThreshold(ob::Cost(2.0));
    world.problem->setOptimizationObjective(objective);
    expectToSurvive(world, objective->fuse);
}

TEST(Exceptions, FromTheSampler)
{
    struct Sampler : ob::RealVectorStateSampler
    {
        Sampler(const ob::StateSpace *space, const Fuse &fuse)
            : RealVectorStateSampler(space), fuse(fuse)
        {
        }
        void sampleUniform(ob::State *state) override
        {
            fuse.burn();
            RealVectorStateSampler::sampleUniform(state);
        }
        const Fuse &fuse;
    };
    World world;
    const Fuse fuse{1};
    world.space->setStateSamplerAllocator([&](const ob::StateSpace *space)
                                          { return std::make_shared<Sampler>(space, fuse); });
    EXPECT_THROW(world.solve(), Oddity);
    EXPECT_TRUE(world.solves());
}

TEST(Exceptions, FromAStrategyOrItsPriors)
{
    World world;
    const auto strategy = std::make_shared<FragileStrategy>();
    world.planner->setEvent(strategy);
    world.planner->setSelector(strategy);
    world.planner->setHeuristic(strategy);
    world.planner->setPriors([&](const ob::State *from, const ob::State * /*to*/)
                             { return strategy->estimate(from) + 0.5; });
    expectToSurvive(world, strategy->fuse);
}

TEST(Exceptions, ACallbackThatReentersThePlannerGetsOne)
{
    World world;
    world.problem->setIntermediateSolutionCallback([&](auto &&...) { world.planner->clear(); });
    EXPECT_TRUE(mentions(errorOf([&] { world.solve(); }), "while it is solving"));
    world.problem->setIntermediateSolutionCallback({});
    EXPECT_TRUE(world.solves());
}

TEST(States, AreBalancedAfterClearDestructionAndAnException)
{
    const auto space = unitCube<FragileSpace>();
    World world({wallWithGap}, space);
    world.minimiseLength();
    const long before = space->live;
    const auto expectBalance = [&]
    {
        world.problem->clearSolutionPaths();
        EXPECT_EQ(space->live, before);
    };

    ASSERT_TRUE(world.solves(afterPolls(3000)));
    EXPECT_GT(space->live, before + 10);
    world.planner->clear();
    expectBalance();

    world.onCheck = [fuse = Fuse{300}] { fuse.burn(); };
    EXPECT_THROW(world.solve(), Oddity);
    world.planner->clear();
    expectBalance();

    world.planner->setRoadmap(gls::Roadmap::random(space, 200, gls::Connection::kNearest(30)));
    ASSERT_TRUE(world.solves());
    world.planner.reset();
    expectBalance();
}

TEST(Repeatability, PrintsARun)
{
    World world({wallWithGap}, unitCube(3));
    world.minimiseLength();
    ASSERT_TRUE(world.solves(afterPolls(5000)));
    world.path().printAsMatrix(std::cout << std::hexfloat);
    std::cout << world.checks << " checks\n" << std::defaultfloat;
}

TEST(Repeatability, TwoProcessesAgreeUnderOneSeed)
{
    const std::string first = runWithSeed(7);
    EXPECT_TRUE(mentions(first, " checks"));
    EXPECT_EQ(runWithSeed(7), first);
    EXPECT_NE(runWithSeed(8), first);
}

TEST(Repeatability, RunsOfOnePlannerDiffer)
{
    World world;
    ASSERT_TRUE(world.solves());
    const double first = world.path().length();
    world.planner->clear();
    world.problem->clearSolutionPaths();
    ASSERT_TRUE(world.solves());
    EXPECT_NE(world.path().length(), first);
}

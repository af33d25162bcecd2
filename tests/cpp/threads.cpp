// All that involves a second thread. These tests also run under ThreadSanitizer.

#include "support.hpp"

#include <ompl/base/goals/GoalLazySamples.h>
#include <ompl/tools/multiplan/ParallelPlan.h>

#include <thread>
#include <typeinfo>

namespace
{
/// Worlds whose wall has its gap at the top in three of four, and at the bottom in the fourth.
gls::Roadmap::WorldFn walls(const ob::StateSpacePtr &space, std::size_t first = 0)
{
    return [=](std::size_t index)
    {
        const Box wall = (first + index) % 4 == 3 ? Box{0.45, 0.2, 0.55, 2.0} : wallWithGap;
        auto si = std::make_shared<ob::SpaceInformation>(space);
        si->setStateValidityChecker(
            [wall](const ob::State *state)
            {
                const auto &point = *state->as<ob::RealVectorStateSpace::StateType>();
                return !wall.contains(point[0], point[1]);
            });
        return si;
    };
}

/// Sets a goal whose thread delivers `states`, each 100 ms after the last, and then ends.
std::shared_ptr<ob::GoalLazySamples> setLazyGoals(const World &world, std::vector<Reals> states)
{
    auto goal = std::make_shared<ob::GoalLazySamples>(
        world.si,
        [&world, states = std::move(states)](const ob::GoalLazySamples *self, ob::State *state)
        {
            std::this_thread::sleep_for(std::chrono::milliseconds(100));
            const std::size_t next = self->getStateCount();
            if (next < states.size())
                world.space->copyFromReals(state, states[next]);
            return next < states.size();
        });
    world.problem->setGoal(goal);
    return goal;
}

void inParallel(std::vector<World> &worlds, const std::function<void(World &)> &work)
{
    std::vector<std::thread> threads;
    threads.reserve(worlds.size());
    for (World &world : worlds)
        threads.emplace_back(work, std::ref(world));
    for (std::thread &thread : threads)
        thread.join();
}

std::string textOf(const gls::Roadmap &roadmap)
{
    const ScratchFile file;
    roadmap.save(file.name());
    return file.read();
}

/// Two walls with their gaps at opposite ends, behind a checker that is worth a thread.
struct Slalom : World
{
    explicit Slalom(const std::string &threads)
        : World({{0.3, -1.0, 0.4, 0.85}, {0.6, 0.15, 0.7, 2.0}})
    {
        set("threads", threads);
        onCheck = [this, home = std::this_thread::get_id()]
        {
            std::this_thread::sleep_for(std::chrono::microseconds(10));
            if (std::this_thread::get_id() != home && ++foreignChecks == fatalCheck)
                throw std::bad_cast();
        };
    }

    /// The checks on other threads, and the one of them that throws.
    std::atomic<int> foreignChecks{0};
    int fatalCheck = 0;
};

/// OMPL's validator under another type, with no counters to race for.
class OwnValidator : public ob::MotionValidator
{
public:
    using MotionValidator::MotionValidator;

    bool checkMotion(const ob::State *from, const ob::State *to) const override
    {
        return ob::DiscreteMotionValidator(si_).checkMotion(from, to);
    }
    bool checkMotion(const ob::State *from, const ob::State *to,
                     std::pair<ob::State *, double> &last) const override
    {
        return ob::DiscreteMotionValidator(si_).checkMotion(from, to, last);
    }
};
} // namespace

TEST(Threads, ProgressCanBeReadAtAnyTime)
{
    World world;
    world.minimiseLength();
    std::atomic<bool> done{false};
    const auto readAll = [&]
    {
        for (const auto &[name, read] : world.planner->getPlannerProgressProperties())
        {
            const std::string text = read();
            std::size_t parsed = 0;
            EXPECT_GE(std::stod(text, &parsed), 0.0) << name;
            EXPECT_EQ(parsed, text.size()) << name;
        }
    };
    std::thread reader(
        [&]
        {
            while (!done)
                readAll();
        });
    world.planner->setup();
    for (int run = 0; run < 5; ++run)
    {
        EXPECT_TRUE(world.solves(afterPolls(3000)));
        world.planner->clear();
        world.planner->setRoadmap(gls::Roadmap::halton(world.space, 100));
    }
    done = true;
    reader.join();
    EXPECT_EQ(world.planner->getPlannerProgressProperties().at("best cost REAL")(), "inf");
}

TEST(Threads, PlannersShareOneRoadmap)
{
    const auto roadmap = gls::Roadmap::halton(unitCube(), 400);
    std::vector<World> worlds(4);
    inParallel(worlds,
               [&](World &world)
               {
                   world.planner->setRoadmap(roadmap);
                   for (int query = 0; query < 3; ++query)
                   {
                       world.planner->clearValidity();
                       EXPECT_TRUE(world.solves());
                   }
               });
    for (const World &world : worlds)
        EXPECT_EQ(world.planner->getBestPathCost(), worlds[0].planner->getBestPathCost());
}

TEST(Threads, ParallelPlanRunsSeveral)
{
    World world;
    ompl::tools::ParallelPlan parallel(world.problem);
    for (int planner = 0; planner < 3; ++planner)
        parallel.addPlannerAllocator([](const ob::SpaceInformationPtr &si)
                                     { return std::make_shared<gls::GLS>(si); });
    ASSERT_EQ(parallel.solve(Patience(), 3, 3, false), Status::EXACT_SOLUTION);
    EXPECT_TRUE(world.path().check());
}

TEST(Threads, ExperienceIsSharedWhileOthersPlan)
{
    std::vector<World> worlds(4);
    auto roadmap = gls::Roadmap::halton(worlds[0].space, 100);
    const std::size_t start = roadmap.addState(worlds[0].at({0.1, 0.1}).get());
    const std::size_t goal = roadmap.addState(worlds[0].at({0.9, 0.1}).get());
    const std::size_t throughTheWall = roadmap.addEdge({start, goal});
    inParallel(worlds,
               [&](World &world)
               {
                   world.planner->setRoadmap(roadmap);
                   world.planner->setConnectionRadius(0.2);
                   world.set("event", "shortest_path");
                   EXPECT_TRUE(world.solves());
                   world.planner->shareExperience();
               });
    EXPECT_EQ(roadmap.getEdge(throughTheWall).prior, (0 + 0.5) / (4 + 1));
}

TEST(LazyGoals, AreWaitedFor)
{
    World world;
    const auto goal = setLazyGoals(world, {{0.9, 0.1}});
    EXPECT_TRUE(world.solves());
    goal->stopSampling();
}

TEST(LazyGoals, AReachableOneMayComeSecond)
{
    for (const bool given : {false, true})
    {
        World world({fullWall});
        if (given)
            world.planner->setRoadmap(gls::Roadmap::halton(world.space, 100));
        const auto goal = setLazyGoals(world, {{0.9, 0.1}, {0.3, 0.9}});
        EXPECT_TRUE(world.solves());
        goal->stopSampling();
    }
}

TEST(LazyGoals, AreInvalidIfTheirThreadEndsWithNone)
{
    World world;
    const auto goal = setLazyGoals(world, {});
    expectAtOnce(world, Status::INVALID_GOAL);
    goal->stopSampling();
}

TEST(Training, CountsWithSmoothing)
{
    const World world;
    gls::Roadmap roadmap(world.space);
    for (const Reals &state : {Reals{0.4, 0.9}, {0.6, 0.9}, {0.5, 0.5}, {0.56, 0.5}})
        roadmap.addState(world.at(state).get());
    roadmap.addEdge({0, 1});
    roadmap.addEdge({2, 3}); // blocked at its tail, which OMPL's validators take on trust
    roadmap.train(8, walls(world.space));
    EXPECT_EQ(roadmap.getEdge(0).prior, (6 + 0.5) / (8 + 1));
    EXPECT_EQ(roadmap.getEdge(1).prior, (0 + 0.5) / (8 + 1));
}

TEST(Training, MergedPartsEqualOneRun)
{
    const auto space = unitCube();
    auto whole = gls::Roadmap::halton(space, 50);
    auto first = gls::Roadmap::halton(space, 50);
    auto second = gls::Roadmap::halton(space, 50);
    whole.train(9, walls(space));
    first.train(3, walls(space));
    second.train(6, walls(space, 3));
    EXPECT_NE(textOf(first), textOf(whole));
    first.merge(second);
    EXPECT_EQ(textOf(first), textOf(whole));
    EXPECT_TRUE(mentions(errorOf([&] { first.merge(gls::Roadmap::halton(space, 51)); }), "differ"));
}

TEST(Training, AnExceptionCountsNothing)
{
    const auto space = unitCube();
    auto roadmap = gls::Roadmap::halton(space, 50);
    const auto failing = [&](std::size_t index)
    { return index == 5 ? throw std::range_error("no such world") : walls(space)(index); };
    EXPECT_THROW(roadmap.train(8, failing), std::range_error);
    EXPECT_THROW(roadmap.train(8, [](std::size_t) { return nullptr; }), std::invalid_argument);
    EXPECT_EQ(roadmap.getEdge(0).prior, std::nullopt);
}

TEST(Threads, ChecksStayOnTheCallersThreadUnlessMoreAreAskedFor)
{
    EXPECT_EQ(World().planner->params().getParam("threads")->getValue(), "1");
    for (const bool isOwn : {false, true})
        for (const std::string threads : {"1", "3"})
        {
            Slalom world(threads);
            if (isOwn)
                world.si->setMotionValidator(std::make_shared<OwnValidator>(world.si));
            EXPECT_TRUE(world.solves());
            EXPECT_EQ(world.foreignChecks > 0, threads != "1");
        }
}

TEST(Threads, AGivenRoadmapKeepsItsShortestPath)
{
    std::vector<double> costs;
    for (const std::string threads : {"1", "4"})
    {
        Slalom world(threads);
        world.planner->setRoadmap(gls::Roadmap::halton(world.space, 300));
        EXPECT_TRUE(world.solves());
        EXPECT_EQ(world.foreignChecks > 0, threads != "1");
        costs.push_back(world.planner->getBestPathCost());
    }
    EXPECT_EQ(costs[0], costs[1]);
}

TEST(Threads, AnExceptionOnAnotherThreadComesOutOfSolveAsItWasThrown)
{
    for (const bool isGiven : {false, true})
    {
        Slalom world("3");
        if (isGiven)
            world.planner->setRoadmap(gls::Roadmap::halton(world.space, 300));
        world.fatalCheck = 3;
        EXPECT_THROW(world.solve(), std::bad_cast);
        EXPECT_TRUE(world.solves());
    }
}

TEST(Threads, NoCheckRunsAfterTheDeadline)
{
    Slalom world("1");
    EXPECT_THROW(world.planner->setThreads(0), std::invalid_argument);
    world.planner->setThreads(4);
    world.boxes = {fullWall};
    EXPECT_EQ(world.solve(afterPolls(500)), Status::TIMEOUT);
    const std::size_t checks = world.checks;
    // The sanitizer would report this write if a check could still read the boxes.
    world.boxes = {wallWithGap};
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    EXPECT_EQ(world.checks, checks);
    EXPECT_GT(world.foreignChecks, 0);
}

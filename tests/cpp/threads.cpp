// All that involves a second thread. These tests also run under ThreadSanitizer.

#include "support.hpp"

#include <ompl/tools/multiplan/ParallelPlan.h>

#include <thread>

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

std::string textOf(const gls::Roadmap &roadmap)
{
    const ScratchFile file;
    roadmap.save(file.name());
    return file.read();
}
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
    std::vector<std::thread> threads;
    threads.reserve(worlds.size());
    for (World &world : worlds)
        threads.emplace_back(
            [&]
            {
                world.planner->setRoadmap(roadmap);
                for (int query = 0; query < 3; ++query)
                {
                    world.planner->clearValidity();
                    EXPECT_TRUE(world.solves());
                }
            });
    for (std::thread &thread : threads)
        thread.join();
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

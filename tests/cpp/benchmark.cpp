// OMPL's tools::Benchmark.

#include "support.hpp"

#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/tools/benchmark/Benchmark.h>

#include <cstdlib>

#if defined(__SANITIZE_ADDRESS__)
extern "C" std::size_t __sanitizer_get_current_allocated_bytes();
#else
#include <malloc.h>
#endif

namespace
{
/// Resident size would count what the allocator holds back, which under a sanitizer is much.
std::size_t allocatedBytes()
{
#if defined(__SANITIZE_ADDRESS__)
    return __sanitizer_get_current_allocated_bytes();
#else
    return mallinfo2().uordblks;
#endif
}

struct Experiment
{
    explicit Experiment(Box wall) : world({wall})
    {
        setup.setStartAndGoalStates(world.at({0.1, 0.1}), world.at({0.9, 0.1}));
        benchmark.addPlanner(world.planner);
    }

    void run(double seconds, unsigned runs)
    {
        benchmark.benchmark({seconds, 500.0, runs, 0.01, false, false, false});
    }

    World world;
    og::SimpleSetup setup{world.si};
    ompl::tools::Benchmark benchmark{setup, "wall"};
};
} // namespace

TEST(Benchmark, GainsTheCountersAndKeepsNoMemory)
{
    Experiment experiment(wallWithGap);
    experiment.benchmark.addPlanner(std::make_shared<og::RRTConnect>(experiment.world.si));
    experiment.run(10.0, 50);
    for (const auto &planner : experiment.benchmark.getRecordedExperimentData().planners)
        for (const auto &run : planner.runs)
            EXPECT_EQ(run.at("correct solution BOOLEAN"), "1") << planner.name;

    const auto &run = experiment.benchmark.getRecordedExperimentData().planners[0].runs.back();
    EXPECT_GT(std::stod(run.at("edge evaluations INTEGER")), 0);
    EXPECT_GT(std::stod(run.at("search time REAL")), 0);
    EXPECT_GT(std::stod(run.at("evaluation time REAL")), 0);
    EXPECT_EQ(run.count("edge rewires INTEGER"), 1);

    World &world = experiment.world;
    world.minimiseLength();
    world.planner->setProblemDefinition(world.problem);
    const std::size_t before = allocatedBytes();
    for (int repeat = 0; repeat < 10; ++repeat)
    {
        world.solve(afterPolls(3000));
        world.problem->clearSolutionPaths();
        world.planner->clear();
    }
    EXPECT_LT(allocatedBytes(), before + 10000);
}

TEST(Benchmark, TheLogOfAnUnsolvableProblemLoads)
{
    Experiment experiment(fullWall);
    experiment.run(0.05, 2);
    const ScratchFile log;
    ASSERT_TRUE(experiment.benchmark.saveResultsToFile(log.name().c_str()));
    EXPECT_TRUE(mentions(log.read(), "progress properties"));
    const std::string command =
        "ompl_benchmark_statistics '" + log.name() + "' -d '" + log.name() + ".db'";
    EXPECT_EQ(std::system(command.c_str()), 0);
}

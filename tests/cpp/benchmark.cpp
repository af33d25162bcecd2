// OMPL's tools::Benchmark.

#include "support.hpp"

#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/tools/benchmark/Benchmark.h>

#include <cstdlib>

namespace
{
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

TEST(Benchmark, GainsTheCountersAndLetsTheNextPlannerSolve)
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

#include <gls/GLS.hpp>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/tools/benchmark/Benchmark.h>

#include <locale>
#include <mutex>
#include <sstream>
#include <string>
#include <utility>

#include "gls/src/ompl/ffi.rs.h"
#include "tool/Reals.hpp"

namespace ob = ompl::base;

namespace gls::tool
{
namespace
{
/// Stands in for a planner in a benchmark, to count the state checks of solve() alone: the
/// benchmark checks and simplifies the path before any of its events can look.
class Metered : public ob::Planner
{
public:
    Metered(ob::PlannerPtr planner, const World &world)
        : Planner(planner->getSpaceInformation(), planner->getName()), planner_(std::move(planner)),
          world_(&world)
    {
        specs_ = planner_->getSpecs();
        params_.include(planner_->params());
        plannerProgressProperties_ = planner_->getPlannerProgressProperties();
        // BIT* counts these by a walk over the graph that it is changing, which can crash it.
        for (const auto *unsafe : {"current free states INTEGER", "current graph vertices INTEGER"})
            plannerProgressProperties_.erase(unsafe);
    }

    void setProblemDefinition(const ob::ProblemDefinitionPtr &problem) override
    {
        Planner::setProblemDefinition(problem);
        planner_->setProblemDefinition(problem);
    }

    void setup() override
    {
        Planner::setup();
        planner_->setup();
    }

    void clear() override { planner_->clear(); }

    using Planner::solve;

    ob::PlannerStatus solve(const ob::PlannerTerminationCondition &condition) override
    {
        const std::uint64_t before = world_->checks();
        ob::PlannerStatus status = ob::PlannerStatus::CRASH;
        captureMessages();
        try
        {
            if (!planner_->isSetup())
                planner_->setup();
            status = planner_->solve(condition);
        }
        catch (const std::exception &error)
        {
            // Let through, it would abort the process by way of the benchmark's sampling thread.
            OMPL_ERROR("%s", error.what());
        }
        ompl::msg::noOutputHandler();
        checks_ = world_->checks() - before;
        return status;
    }

    void getPlannerData(ob::PlannerData &data) const override
    {
        planner_->getPlannerData(data);
        data.properties["state checks INTEGER"] = std::to_string(checks_);
    }

private:
    ob::PlannerPtr planner_;
    const World *world_;
    std::uint64_t checks_ = 0;
};
} // namespace

Planner::Planner(Problem problem, ob::PlannerPtr planner)
    : problem_(std::move(problem)), planner_(std::move(planner))
{
}

rust::String Planner::name() const
{
    return planner_->getName();
}

void Planner::rename(rust::Str name) const
{
    planner_->setName(std::string(name));
}

rust::Vec<rust::String> Planner::parameters() const
{
    rust::Vec<rust::String> names;
    for (const auto &entry : planner_->params().getParams())
        names.emplace_back(entry.first);
    return names;
}

bool Planner::setParameter(rust::Str key, rust::Str value) const
{
    return planner_->params().setParam(std::string(key), std::string(value));
}

void Planner::setProblemDefinition() const
{
    planner_->setProblemDefinition(problem_.setup().getProblemDefinition());
}

void Planner::clearQuery() const
{
    planner_->clearQuery();
}

Solution Planner::solve(const Deadline &deadline, bool first) const
{
    auto &definition = *problem_.setup().getProblemDefinition();
    definition.clearSolutionPaths();
    if (!planner_->getProblemDefinition())
        setProblemDefinition();
    if (!planner_->isSetup())
        planner_->setup();

    Solution solution{};
    std::once_flag taken;
    const auto take = [&]
    {
        deadline.stop(problem_.world().checks());
        solution = problem_.solution();
    };
    // AORRTC asks this once it has a path, but simplifies that path whatever the answer.
    planner_->solve(ob::PlannerTerminationCondition(
        [&]
        {
            if (!first || !definition.hasExactSolution())
                return deadline.passed();
            std::call_once(taken, take);
            return true;
        }));
    std::call_once(taken, take);
    return solution;
}

Effort Planner::effort() const
{
    const auto *gls = dynamic_cast<const GLS *>(planner_.get());
    return gls == nullptr
               ? Effort{}
               : Effort{gls->getNumberOfEdgeEvaluations(), gls->getNumberOfEdgeRewires()};
}

rust::Vec<CheckedEdge> Planner::checkedEdges() const
{
    rust::Vec<CheckedEdge> edges;
    const auto &space = *problem_.setup().getStateSpace();
    if (const auto *gls = dynamic_cast<const GLS *>(planner_.get()))
        for (const auto &edge : gls->getEvaluatedEdges())
            edges.push_back({toReals(space, edge.from), toReals(space, edge.to), edge.free});
    return edges;
}

void Planner::saveRoadmap(rust::Slice<const std::uint8_t> path) const
{
    dynamic_cast<const GLS &>(*planner_).saveRoadmap({path.begin(), path.end()});
}

rust::String Planner::benchmark(const BenchmarkRequest &request, Observer &observer) const
{
    auto &setup = problem_.setup();
    const auto metered = std::make_shared<Metered>(planner_, problem_.world());
    // Otherwise the setup makes a default planner of its own, which may leave its objective in the
    // problem.
    setup.setPlanner(metered);

    ompl::tools::Benchmark benchmark(setup, std::string(request.name));
    benchmark.addPlanner(metered);
    benchmark.setPostRunEvent(
        [&](const ob::PlannerPtr &, ompl::tools::Benchmark::RunProperties &)
        {
            if (setup.haveSolutionPath())
                setup.getSolutionPath().interpolate();
            observer.run_finished(problem_.solution());
        });
    // Only what a planner says while it solves is of use: the rest is about obsolete parameters.
    ompl::msg::noOutputHandler();
    benchmark.benchmark({request.seconds, request.mebibytes, request.runs, request.sample_interval,
                         false, false, request.simplify});

    captureMessages();
    std::ostringstream log;
    log.imbue(std::locale::classic());
    benchmark.saveResultsToStream(log);
    return rust::String::lossy(log.str());
}
} // namespace gls::tool

// GLS against OMPL's LazyPRM on one fixed roadmap, with a checker that costs next to nothing, so
// that the time is the search's. Run it with `make bench-roadmap`.
//
// The roadmap is Halton points of the unit square, joined within 0.82 sqrt(ln n / n). Each world
// has two walls with one random gap each, and the query runs from corner to corner.

#include <gls/GLS.hpp>

#include <ompl/base/ScopedState.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/planners/prm/LazyPRM.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

namespace ob = ompl::base;
namespace og = ompl::geometric;

namespace
{
using Point = ob::RealVectorStateSpace::StateType;
constexpr double corner = 0.01;

/// Two walls 0.15 thick, each with a gap of 0.08.
class Walls : public ob::StateValidityChecker
{
public:
    Walls(const ob::SpaceInformationPtr &si, unsigned seed) : StateValidityChecker(si)
    {
        std::mt19937 random(seed);
        for (double &gap : gaps_)
            gap = 0.92 * static_cast<double>(random()) / static_cast<double>(std::mt19937::max());
    }

    using StateValidityChecker::isValid;
    bool isValid(const ob::State *state) const override
    {
        ++checks;
        return isFree((*state->as<Point>())[0], (*state->as<Point>())[1]);
    }

    bool isFree(double x, double y) const
    {
        const auto passes = [&](double left, double gap)
        { return x < left || x > left + 0.15 || (gap < y && y < gap + 0.08); };
        return passes(0.25, gaps_[0]) && passes(0.6, gaps_[1]);
    }

    mutable unsigned checks = 0;

private:
    std::array<double, 2> gaps_{};
};

/// Tests an edge at every tenth of its length.
class Tenths : public ob::MotionValidator
{
public:
    Tenths(const ob::SpaceInformationPtr &si, const Walls &walls)
        : MotionValidator(si), walls_(walls)
    {
    }

    bool checkMotion(const ob::State *from, const ob::State *to) const override
    {
        const Point &a = *from->as<Point>();
        const Point &b = *to->as<Point>();
        bool free = true;
        for (int tenth = 0; free && tenth <= 10; ++tenth)
            free =
                walls_.isFree(a[0] + (b[0] - a[0]) * tenth / 10, a[1] + (b[1] - a[1]) * tenth / 10);
        ++(free ? valid_ : invalid_);
        return free;
    }

    bool checkMotion(const ob::State * /*from*/, const ob::State * /*to*/,
                     std::pair<ob::State *, double> & /*lastValid*/) const override
    {
        throw ompl::Exception("neither planner asks where an edge fails");
    }

private:
    const Walls &walls_;
};

/// LazyPRM adds a sample before it searches. A copy of the start leaves the roadmap as it is.
class StartSampler : public ob::RealVectorStateSampler
{
public:
    using RealVectorStateSampler::RealVectorStateSampler;
    void sampleUniform(ob::State *state) override
    {
        space_->copyFromReals(state, {corner, corner});
    }
};

ob::PlannerPtr makeLazyPrm(const ob::SpaceInformationPtr &si, const gls::Roadmap &roadmap,
                           double radius)
{
    std::vector<ob::ScopedState<>> states;
    states.reserve(roadmap.stateCount());
    ob::PlannerData data(si);
    for (std::size_t index = 0; index < roadmap.stateCount(); ++index)
        data.addVertex(states.emplace_back(roadmap.getState(index)).get());
    for (std::size_t index = 0; index < roadmap.edgeCount(); ++index)
    {
        const gls::Roadmap::Edge edge = roadmap.getEdge(index);
        data.addEdge(edge.from, edge.to, ob::PlannerDataEdge(), ob::Cost(*edge.length));
    }
    auto planner = std::make_shared<og::LazyPRM>(data);
    planner->setRange(radius);
    planner->setMaxNearestNeighbors(1000);
    return planner;
}

struct Contender
{
    const char *name;
    std::map<std::string, std::string> parameters; ///< Of GLS; none for LazyPRM.
    double seconds = 0.0;
    double vertices = 0.0;
    double edges = 0.0;
    double cost = 0.0;
};

void runOnce(Contender &contender, const ob::StateSpacePtr &space, const gls::Roadmap &roadmap,
             double radius, unsigned seed)
{
    const auto si = std::make_shared<ob::SpaceInformation>(space);
    const auto walls = std::make_shared<Walls>(si, seed);
    si->setStateValidityChecker(walls);
    si->setMotionValidator(std::make_shared<Tenths>(si, *walls));
    si->setup();
    ob::ScopedState<> start(space);
    ob::ScopedState<> goal(space);
    start = {corner, corner};
    goal = {1 - corner, 1 - corner};
    const auto problem = std::make_shared<ob::ProblemDefinition>(si);
    problem->setStartAndGoalStates(start, goal);

    ob::PlannerPtr planner;
    if (contender.parameters.empty())
        planner = makeLazyPrm(si, roadmap, radius);
    else
    {
        const auto ours = std::make_shared<gls::GLS>(si);
        ours->setRoadmap(roadmap);
        ours->setConnectionRadius(radius);
        if (!ours->params().setParams(contender.parameters))
            throw ompl::Exception("a parameter was refused");
        planner = ours;
    }
    planner->setProblemDefinition(problem);
    planner->setup();

    const std::clock_t began = std::clock();
    const ob::PlannerStatus status = planner->solve(ob::timedPlannerTerminationCondition(600.0));
    contender.seconds += static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
    contender.vertices += walls->checks;
    contender.edges += si->getMotionValidator()->getCheckedMotionCount();
    if (status != ob::PlannerStatus::EXACT_SOLUTION || !problem->getSolutionPath()->check())
        throw ompl::Exception(contender.name, "no valid path");
    contender.cost += problem->getSolutionPath()->length();
}

void compare(unsigned vertices, unsigned worlds)
{
    const auto space = std::make_shared<ob::RealVectorStateSpace>(2);
    space->setBounds(0.0, 1.0);
    space->setStateSamplerAllocator([](const ob::StateSpace *of)
                                    { return std::make_shared<StartSampler>(of); });
    const double radius = 0.82 * std::sqrt(std::log(vertices) / vertices);
    const auto roadmap = gls::Roadmap::halton(space, vertices, gls::Connection::within(radius));

    const std::map<std::string, std::string> lazySp{
        {"one_way", "0"}, {"event", "shortest_path"}, {"selector", "forward"}};
    std::array<Contender, 4> contenders{{{"LazyPRM", {}},
                                         {"GLS, LazySP, edges only", lazySp},
                                         {"GLS, LazySP", lazySp},
                                         {"GLS, defaults", {{"one_way", "0"}}}}};
    contenders[1].parameters["check_vertices"] = "0";
    for (unsigned seed = 1; seed <= worlds; ++seed)
        for (Contender &contender : contenders)
            runOnce(contender, space, roadmap, radius, seed);
    for (const Contender &contender : contenders)
        std::printf("| %8u | %6u | %-23s | %9.2f | %13.0f | %11.0f | %.6f |\n", vertices, worlds,
                    contender.name, 1000 * contender.seconds / worlds, contender.vertices / worlds,
                    contender.edges / worlds, contender.cost / worlds);
}
} // namespace

int main()
try
{
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
    std::puts("| Vertices | Worlds | Planner                 |    CPU ms | Vertex checks "
              "| Edge checks | Length   |\n"
              "|---------:|-------:|-------------------------|----------:|--------------:"
              "|------------:|---------:|");
    compare(2000, 10);
    compare(8000, 3);
    return 0;
}
catch (const std::exception &error)
{
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}

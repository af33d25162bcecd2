// Roadmaps built in C++, taken from other planners, saved and loaded.

#include "support.hpp"

#include <ompl/base/PlannerDataStorage.h>
#include <ompl/geometric/planners/prm/LazyPRM.h>
#include <ompl/geometric/planners/prm/PRM.h>
#include <ompl/geometric/planners/prm/SPARStwo.h>
#include <sys/resource.h>

#include <csignal>

#if defined(__SANITIZE_ADDRESS__)
#include <sanitizer/lsan_interface.h>
#endif

namespace
{
/// The start (0), the goal (1), and two states above the wall (2 and 3), with no edge.
gls::Roadmap corners(const World &world)
{
    gls::Roadmap roadmap(world.space);
    for (const Reals &state : {Reals{0.1, 0.1}, {0.9, 0.1}, {0.1, 0.9}, {0.9, 0.9}})
        roadmap.addState(world.at(state).get());
    return roadmap;
}

/// `corners`, joined through the wall and over it.
gls::Roadmap square(const World &world)
{
    gls::Roadmap roadmap = corners(world);
    for (const auto &[from, to] : {std::pair(0U, 1U), {0, 2}, {2, 3}, {3, 1}})
        roadmap.addEdge({from, to});
    return roadmap;
}

std::string replaced(std::string text, const std::string &part, const std::string &with)
{
    return text.replace(text.find(part), part.size(), with);
}

/// Expects GLS to find a path, no longer than theirs, on the roadmap that `Peer` leaves.
template <class Peer>
void expectToSearchTheRoadmapOf()
{
    World world;
    ob::PlannerData data(world.si);
    {
#if defined(__SANITIZE_ADDRESS__)
        const __lsan::ScopedDisabler peersLeak; // LazyPRM does not free its states
#endif
        Peer peer(world.si);
        peer.setProblemDefinition(world.problem);
        peer.setup();
        ASSERT_EQ(peer.solve(Patience()), Status::EXACT_SOLUTION);
        ob::PlannerData borrowed(world.si);
        peer.getPlannerData(borrowed);
        std::stringstream stored;
        ob::PlannerDataStorage().store(borrowed, stored);
        ob::PlannerDataStorage().load(stored, data);
    }
    const double theirs = world.path().length();
    world.problem->clearSolutionPaths();
    world.planner->setRoadmap(data);
    data.clear();
    ASSERT_TRUE(world.solves());
    EXPECT_LE(world.path().length(), theirs + 1e-9);
    EXPECT_NEAR(world.planner->getBestPathCost(), world.path().length(), 1e-12);
}
} // namespace

TEST(Roadmap, GivesItsShortestFeasiblePathUnsmoothed)
{
    World world;
    world.planner->setRoadmap(square(world));
    world.planner->setConnectionRadius(0.01);
    ASSERT_TRUE(world.solves());
    EXPECT_NEAR(world.path().length(), 2.4, 1e-12);
    EXPECT_NEAR(world.planner->getBestPathCost(), 2.4, 1e-12);

    const auto edges = world.planner->getEvaluatedEdges();
    EXPECT_EQ(edges.size(), world.planner->getNumberOfEdgeEvaluations());
    for (const gls::EvaluatedEdge &edge : edges)
        EXPECT_EQ(edge.free, world.si->checkMotion(edge.from, edge.to));
}

TEST(Roadmap, GivenLengthsAndDirectionsCount)
{
    World world(noBoxes);
    gls::Roadmap roadmap = corners(world);
    roadmap.addEdge({0, 1, 10.0});
    for (const auto &[from, to] : {std::pair(0U, 2U), {2, 3}, {3, 1}})
        roadmap.addEdge({from, to, 1.0, {}, true});
    world.planner->setRoadmap(roadmap);
    world.planner->setConnectionRadius(0.01);
    ASSERT_TRUE(world.solves());
    EXPECT_NEAR(world.path().length(), 2.4, 1e-12);
    world.ask({0.9, 0.1}, {0.1, 0.1});
    ASSERT_TRUE(world.solves());
    EXPECT_NEAR(world.path().length(), 0.8, 1e-12);
}

TEST(Roadmap, RefusesWhatMakesNoSense)
{
    const World world;
    gls::Roadmap roadmap = corners(world);
    for (const gls::Roadmap::Edge &edge : std::vector<gls::Roadmap::Edge>{
             {0, 4}, {std::size_t{1} << 32U, 1}, {0, 1, -1.0}, {0, 1, NAN}, {0, 1, 1.0, 1.5}})
        EXPECT_THROW(roadmap.addEdge(edge), std::invalid_argument);
    EXPECT_THROW(roadmap.addState(world.at({0.5, NAN}).get()), std::invalid_argument);
    EXPECT_THROW(roadmap.getState(4), std::invalid_argument);
    EXPECT_THROW(roadmap.getEdge(0), std::invalid_argument);
    EXPECT_THROW(gls::Roadmap::halton(world.space, 9, {-1.0}), std::invalid_argument);
    EXPECT_THROW(world.planner->setRoadmap(gls::Roadmap::halton(unitCube(3), 9)),
                 std::invalid_argument);
    EXPECT_EQ(roadmap.stateCount(), 4);
    EXPECT_EQ(roadmap.edgeCount(), 0);
}

TEST(Roadmap, AChangeLeavesItsCopiesAlone)
{
    World world;
    gls::Roadmap roadmap = corners(world);
    world.planner->setRoadmap(roadmap);
    roadmap.addEdge({0, 1});
    EXPECT_EQ(roadmap.edgeCount(), 1);
    EXPECT_EQ(world.planner->getRoadmap().edgeCount(), 0);
}

TEST(Roadmap, IsGeneratedWithARadiusOrNearestNeighbours)
{
    World world;
    const auto disc = gls::Roadmap::random(world.space, 60, gls::Connection::within(0.2));
    std::size_t pairs = 0;
    for (std::size_t a = 0; a < 60; ++a)
        for (std::size_t b = 0; b < a; ++b)
            pairs += disc.getState(a).distance(disc.getState(b)) <= 0.2 ? 1 : 0;
    EXPECT_EQ(disc.edgeCount(), pairs);

    const auto nearest = gls::Roadmap::halton(world.space, 200, gls::Connection::kNearest(8));
    EXPECT_GE(nearest.edgeCount(), 200 * 8 / 2);
    EXPECT_LE(nearest.edgeCount(), 200 * 8);
    world.planner->setRoadmap(nearest);
    EXPECT_TRUE(world.solves());
}

TEST(Roadmap, WithNoPathAbortsAndSaysSoUnlessItMayGrow)
{
    World world;
    world.planner->setRoadmap(corners(world));
    world.planner->setConnectionRadius(0.01);
    const Log log;
    EXPECT_EQ(world.solve(), Status::ABORT);
    EXPECT_TRUE(mentions(log.text, "no feasible path"));
    world.set("grow", "1");
    EXPECT_TRUE(world.solves());
}

TEST(Roadmap, SplitByAWallStaysSplitWhenLoaded)
{
    World world({fullWall});
    const ScratchFile file;
    EXPECT_EQ(world.solve(afterPolls(2000)), Status::TIMEOUT);
    world.planner->saveRoadmap(file.name());
    world.planner->setRoadmap(file.name());
    EXPECT_EQ(world.solve(), Status::ABORT);
    EXPECT_FALSE(world.problem->hasSolution());
    world.ask({0.1, 0.1}, {0.3, 0.8});
    EXPECT_TRUE(world.solves());
}

TEST(RoadmapFile, KeepsEveryDigitPriorAndDirection)
{
    const World world;
    gls::Roadmap roadmap = gls::Roadmap::random(world.space, 5, gls::Connection::within(1e-9));
    roadmap.addEdge({3, 1, 1.0 / 3, 0.25, true});
    roadmap.addEdge({0, 2});
    const ScratchFile file;
    roadmap.save(file.name());
    const auto loaded = gls::Roadmap::load(world.space, file.name());
    EXPECT_EQ(loaded.getState(4).reals(), roadmap.getState(4).reals());
    EXPECT_EQ(loaded.getEdge(0).length, 1.0 / 3);
    EXPECT_EQ(loaded.getEdge(0).prior, 0.25);
    EXPECT_TRUE(loaded.getEdge(0).directed);
    EXPECT_EQ(loaded.getEdge(1).prior, std::nullopt);
    EXPECT_FALSE(loaded.getEdge(1).directed);
}

TEST(RoadmapFile, ABadOneNamesThePlaceAndChangesNothing)
{
    World world;
    world.planner->setRoadmap(square(world));
    const std::string good = R"(<graphml>
<key id="s" for="node" attr.name="state" attr.type="string"/>
<key id="l" for="edge" attr.name="length" attr.type="double"/><graph edgedefault="undirected">
<node id="a"><data key="s">0.1 0.1</data></node><node id="b"><data key="s">0.2 0.1</data></node>
<edge source="a" target="b"><data key="l">0.5</data></edge></graph></graphml>)";
    const ScratchFile file;
    for (const auto &[text, place] : {std::pair(good.substr(0, good.size() - 30), "line 5"),
                                      {replaced(good, "0.2 0.1", "0.2 0.1 0.3"), "line 4"},
                                      {replaced(good, "0.2 0.1", "0.2 nan"), "line 4"},
                                      {replaced(good, "0.5", "-0.5"), "line 5"}})
    {
        file.write(text);
        EXPECT_TRUE(mentions(errorOf([&] { world.planner->setRoadmap(file.name()); }),
                             file.name() + ", " + place));
        EXPECT_FALSE(world.planner->params().setParam("roadmap", file.name()));
        EXPECT_EQ(world.planner->milestoneCount(), 4);
    }
    EXPECT_TRUE(world.solves());
    file.write(good);
    world.set("roadmap", file.name());
    EXPECT_EQ(world.planner->milestoneCount(), 2);
}

TEST(RoadmapFile, AFailedSaveIsAnError)
{
    const World world;
    const ScratchFile file;
    file.write("not a folder");
    const std::string name = file.name() + "/roadmap.graphml";
    EXPECT_TRUE(mentions(errorOf([&] { square(world).save(name); }), name));
    EXPECT_EQ(file.read(), "not a folder");
}

TEST(RoadmapFile, AKillDuringASaveLeavesTheOldOneWhole)
{
    const World world;
    const ScratchFile file;
    square(world).save(file.name());
    const std::string old = file.read();
    const auto saveUntilKilled = [&]
    {
        const rlimit none{0, 0};
        const rlimit fewBytes{4096, 4096};
        setrlimit(RLIMIT_CORE, &none);
        setrlimit(RLIMIT_FSIZE, &fewBytes);
        static_cast<void>(std::signal(SIGXFSZ, SIG_DFL));
        gls::Roadmap::halton(world.space, 200).save(file.name());
    };
    EXPECT_EXIT(saveUntilKilled(), testing::KilledBySignal(SIGXFSZ), "");
    EXPECT_EQ(file.read(), old);
}

TEST(PlannerData, OfOtherPlannersIsSearched)
{
    expectToSearchTheRoadmapOf<og::PRM>();
    expectToSearchTheRoadmapOf<og::LazyPRM>();
    expectToSearchTheRoadmapOf<og::SPARStwo>();
}

TEST(PlannerData, SurvivesFiveRoundTrips)
{
    World world;
    ASSERT_TRUE(world.solves());
    std::vector<std::tuple<unsigned, unsigned, double>> trips;
    for (int trip = 0; trip < 6; ++trip)
    {
        ob::PlannerData data(world.si);
        world.planner->getPlannerData(data);
        trips.emplace_back(data.numVertices(), data.numEdges(), world.planner->getBestPathCost());
        world.planner = std::make_shared<gls::GLS>(data);
        world.planner->setProblemDefinition(world.problem);
        EXPECT_TRUE(world.planner->getEvaluatedEdges().empty());
        world.problem->clearSolutionPaths();
        ASSERT_TRUE(world.solves());
        EXPECT_GT(world.planner->getNumberOfEdgeEvaluations(), 0);
    }
    EXPECT_EQ(std::get<0>(trips[0]), std::get<0>(trips[1]));
    EXPECT_EQ(std::count(trips.begin() + 1, trips.end(), trips[1]), 5);
}

TEST(PlannerData, ThatIsEmptyGivesAWorkingPlanner)
{
    World world;
    world.planner = std::make_shared<gls::GLS>(ob::PlannerData(world.si));
    world.planner->setProblemDefinition(world.problem);
    EXPECT_TRUE(world.solves());
}

TEST(PlannerData, StaysReadableAndIsNotDoubled)
{
    World world;
    world.minimiseLength();
    ob::PlannerData data(world.si);
    world.planner->getPlannerData(data);
    EXPECT_EQ(data.numVertices(), 0);
    ASSERT_TRUE(world.solves(afterPolls(3000)));
    world.planner->getPlannerData(data);
    const std::pair size(data.numVertices(), data.numEdges());
    world.planner->getPlannerData(data);
    EXPECT_EQ(std::pair(data.numVertices(), data.numEdges()), size);

    const auto readStates = [&]
    {
        std::vector<Reals> states(data.numVertices());
        for (unsigned index = 0; index < states.size(); ++index)
            states[index] = realsOf(*world.space, data.getVertex(index).getState());
        return states;
    };
    const auto before = readStates();
    for (const double x : {0.2, 0.4, 0.6})
    {
        world.boxes = {{x, 0.2, x + 0.2, 2.0}};
        world.ask({0.1, x}, {0.9, x});
        world.planner->setProblemDefinition(world.problem);
        ASSERT_TRUE(world.solves(afterPolls(10000)));
    }
    EXPECT_EQ(readStates(), before);
}

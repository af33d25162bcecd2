// Events, selectors, heuristics and priors: the built-in ones, and a user's own.

#include "support.hpp"

namespace
{
using gls::event::EventPtr;
using gls::selector::SelectorPtr;

struct Effort
{
    double cost;
    std::size_t evaluations;
    std::size_t rewires;

    bool operator==(const Effort &other) const
    {
        return evaluations == other.evaluations && rewires == other.rewires;
    }
};

/// Solves on a fixed roadmap, counting as the paper does, with a planner that `configure` has set.
Effort effortWith(const std::function<void(gls::GLS &)> &configure)
{
    World world;
    world.recordMotions();
    world.set("check_vertices", "0");
    world.set("heuristic", "distance");
    world.planner->setRoadmap(gls::Roadmap::halton(world.space, 150));
    world.planner->setEvent(std::make_shared<gls::event::ShortestPathEvent>());
    world.planner->setSelector(std::make_shared<gls::selector::ForwardSelector>());
    configure(*world.planner);
    EXPECT_TRUE(world.solves());
    return {world.planner->getBestPathCost(), world.planner->getNumberOfEdgeEvaluations(),
            world.planner->getNumberOfEdgeRewires()};
}

Effort effortOf(const EventPtr &event, const SelectorPtr &selector)
{
    return effortWith(
        [&](gls::GLS &planner)
        {
            planner.setEvent(event);
            planner.setSelector(selector);
        });
}

/// The planner cannot tell these from any other class of a user's, so it calls them back.
struct WrappedEvent : gls::event::Event
{
    explicit WrappedEvent(EventPtr inner) : inner(std::move(inner)) {}
    bool isTriggered(const gls::event::Leaf &leaf) override { return inner->isTriggered(leaf); }
    EventPtr inner;
};

struct WrappedSelector : gls::selector::Selector
{
    explicit WrappedSelector(SelectorPtr inner) : inner(std::move(inner)) {}
    std::size_t selectEdgeToEvaluate(const gls::selector::Subpath &subpath) override
    {
        return inner->selectEdgeToEvaluate(subpath);
    }
    SelectorPtr inner;
};

/// Priors that know the wall.
std::optional<double> foresee(const ob::State *from, const ob::State *to)
{
    static World world;
    return world.si->isValid(from) && world.si->checkMotion(from, to) ? 0.99 : 0.01;
}
} // namespace

TEST(Strategies, AllGiveOneCostAndAUsersOwnDoesTheSameWork)
{
    using namespace gls::event;
    using namespace gls::selector;
    const double cost = effortWith([](gls::GLS & /*planner*/) {}).cost;
    for (const auto &[event, selector] : std::vector<std::pair<EventPtr, SelectorPtr>>{
             {std::make_shared<ShortestPathEvent>(), std::make_shared<BackwardSelector>()},
             {std::make_shared<ShortestPathEvent>(), std::make_shared<BisectionSelector>()},
             {std::make_shared<ConstantDepthEvent>(3), std::make_shared<AlternateSelector>()},
             {std::make_shared<HeuristicProgressEvent>(), std::make_shared<ForwardSelector>()},
             {std::make_shared<SubPathExistenceEvent>(0.2), std::make_shared<FailFastSelector>()}})
    {
        const Effort builtIn = effortOf(event, selector);
        const Effort own = effortOf(std::make_shared<WrappedEvent>(event),
                                    std::make_shared<WrappedSelector>(selector));
        EXPECT_NEAR(builtIn.cost, cost, 1e-12);
        EXPECT_NEAR(own.cost, cost, 1e-12);
        EXPECT_TRUE(own == builtIn);
    }
}

TEST(Strategies, TheDefaultsAreAutomaticAndCanBeCalled)
{
    using namespace gls::event;
    using namespace gls::selector;
    World world;
    EXPECT_EQ(dynamic_cast<const BuiltInEvent &>(*world.planner->getEvent()).name, "auto");
    EXPECT_EQ(dynamic_cast<const BuiltInSelector &>(*world.planner->getSelector()).name, "auto");
    world.set("delta", "0.2");
    EXPECT_EQ(dynamic_cast<const BuiltInEvent &>(*world.planner->getEvent()).name,
              "subpath_existence");

    const double cost = effortWith([](gls::GLS & /*planner*/) {}).cost;
    const EventPtr event = std::make_shared<AutoEvent>();
    const SelectorPtr selector = std::make_shared<AutoSelector>();
    EXPECT_NEAR(effortOf(event, selector).cost, cost, 1e-12);
    const Effort own = effortOf(std::make_shared<WrappedEvent>(event),
                                std::make_shared<WrappedSelector>(selector));
    EXPECT_NEAR(own.cost, cost, 1e-12);
}

TEST(Strategies, ObjectsAndParametersAreOneSetting)
{
    World world;
    gls::GLS &planner = *world.planner;
    const EventPtr event = std::make_shared<gls::event::ConstantDepthEvent>(7);
    planner.setEvent(event);
    EXPECT_EQ(planner.getEvent(), event);
    EXPECT_EQ(planner.params()["event"].getValue(), "constant_depth");
    EXPECT_EQ(planner.params()["depth"].getValue(), "7");

    EXPECT_THROW(planner.setEvent(std::make_shared<gls::event::SubPathExistenceEvent>(2.0)),
                 std::invalid_argument);
    EXPECT_THROW(planner.setEvent(nullptr), std::invalid_argument);
    EXPECT_THROW(planner.setSelector(nullptr), std::invalid_argument);
    EXPECT_EQ(planner.params()["event"].getValue(), "constant_depth");

    planner.setSelector(std::make_shared<WrappedSelector>(nullptr));
    world.set("selector", "backward");
    world.set("event", "heuristic_progress");
    EXPECT_EQ(dynamic_cast<const gls::event::BuiltInEvent &>(*planner.getEvent()).name,
              "heuristic_progress");
    EXPECT_EQ(dynamic_cast<const gls::selector::BuiltInSelector &>(*planner.getSelector()).name,
              "backward");
    EXPECT_TRUE(world.solves());
}

TEST(Strategies, ASelectorsBadChoiceIsAnError)
{
    struct PastTheEnd : gls::selector::Selector
    {
        std::size_t selectEdgeToEvaluate(const gls::selector::Subpath &subpath) override
        {
            return subpath.steps.size();
        }
    };
    World world;
    world.planner->setSelector(std::make_shared<PastTheEnd>());
    EXPECT_TRUE(mentions(errorOf([&] { world.solve(); }), "selector"));
    world.set("selector", "forward");
    EXPECT_TRUE(world.solves());
}

TEST(Strategies, AUsersHeuristicGuidesTheSearch)
{
    struct Straight : gls::Heuristic
    {
        double estimate(const ob::State *state) override
        {
            const auto &point = *state->as<ob::RealVectorStateSpace::StateType>();
            return std::hypot(point[0] - 0.9, point[1] - 0.1);
        }
    };
    const auto effortWithOnly = [](const gls::HeuristicPtr &heuristic)
    {
        return effortWith(
            [&](gls::GLS &planner)
            {
                EXPECT_TRUE(planner.params().setParam("heuristic", "none"));
                planner.setHeuristic(heuristic);
            });
    };
    const Effort blind = effortWithOnly(nullptr);
    const Effort guided = effortWithOnly(std::make_shared<Straight>());
    EXPECT_NEAR(guided.cost, blind.cost, 1e-12);
    EXPECT_FALSE(guided == blind);
    EXPECT_TRUE(guided == effortWith([](gls::GLS & /*planner*/) {})); // the built-in distance
}

TEST(Priors, ByCallbackOrByTheAuthorsMapSaveEvaluations)
{
    const auto failFast = std::make_shared<gls::selector::FailFastSelector>();
    const Effort forward = effortWith([](gls::GLS & /*planner*/) {});
    const Effort byCallback = effortWith(
        [&](gls::GLS &planner)
        {
            planner.setSelector(failFast);
            planner.setPriors(foresee);
        });
    const Effort byMap = effortWith(
        [](gls::GLS &planner)
        {
            using Ends = std::pair<std::size_t, std::size_t>;
            std::unordered_map<Ends, double, boost::hash<Ends>> priors;
            const gls::Roadmap roadmap = planner.getRoadmap();
            for (std::size_t index = 0; index < roadmap.edgeCount(); ++index)
            {
                const auto edge = roadmap.getEdge(index);
                priors[{edge.from, edge.to}] =
                    *foresee(roadmap.getState(edge.from).get(), roadmap.getState(edge.to).get());
            }
            planner.setEvent(std::make_shared<gls::event::SubPathExistenceEvent>(priors, 0.0001));
            planner.setSelector(std::make_shared<gls::selector::FailFastSelector>(priors));
        });
    EXPECT_LT(byCallback.evaluations, forward.evaluations);
    EXPECT_NEAR(byCallback.cost, forward.cost, 1e-12);
    EXPECT_NEAR(byMap.cost, forward.cost, 1e-12);
    EXPECT_LT(byMap.rewires, forward.rewires);
}

TEST(Priors, ReachTheSelectorAsGiven)
{
    struct Spy : gls::selector::Selector
    {
        std::size_t selectEdgeToEvaluate(const gls::selector::Subpath &subpath) override
        {
            for (const gls::selector::Step &step : subpath.steps)
                if (!step.evaluated && step.from + step.to == 1)
                    prior = step.prior;
            return gls::selector::ForwardSelector().selectEdgeToEvaluate(subpath);
        }
        double prior = 0.0;
    };
    World world(noBoxes);
    gls::Roadmap roadmap(world.space);
    roadmap.addEdge({roadmap.addState(world.at({0.11, 0.1}).get()),
                     roadmap.addState(world.at({0.89, 0.1}).get()),
                     {},
                     0.25});
    const auto spy = std::make_shared<Spy>();
    world.planner->setRoadmap(roadmap);
    world.planner->setConnectionRadius(0.1);
    world.planner->setSelector(spy);
    const auto priorSeen = [&]
    {
        world.planner->clear();
        EXPECT_TRUE(world.solves());
        return spy->prior;
    };
    world.planner->setEvent(std::make_shared<gls::event::ShortestPathEvent>());
    EXPECT_EQ(priorSeen(), 0.25);
    world.planner->setEvent(std::make_shared<gls::event::SubPathExistenceEvent>(
        gls::edgeToPriorMap{{{1, 0}, 0.5}}, 0.01));
    EXPECT_EQ(priorSeen(), 0.5);
    world.planner->setPriors([](const ob::State *, const ob::State *) { return 0.75; });
    EXPECT_EQ(priorSeen(), 0.75);
}

TEST(Priors, AreCountedAcrossQueriesAndSaved)
{
    World world;
    gls::Roadmap roadmap(world.space);
    roadmap.addEdge({roadmap.addState(world.at({0.11, 0.1}).get()),
                     roadmap.addState(world.at({0.89, 0.1}).get())});
    world.planner->setRoadmap(roadmap);
    world.planner->setConnectionRadius(0.1);
    for (const bool open : {true, false, true})
    {
        world.boxes = open ? std::vector<Box>{} : std::vector{fullWall};
        world.planner->setProblemDefinition(world.problem);
        EXPECT_EQ(world.solve(), open ? Status::EXACT_SOLUTION : Status::ABORT);
    }
    const ScratchFile file;
    world.planner->saveRoadmap(file.name());
    EXPECT_EQ(gls::Roadmap::load(world.space, file.name()).getEdge(0).prior, (2 + 0.5) / (3 + 1));
}

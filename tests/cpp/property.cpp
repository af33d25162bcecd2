// Random spaces, worlds and sequences of calls: every path that comes out must hold.
// GLS_PATHS sets how many paths are checked, and --gtest_random_seed picks other cases.

#include "worlds.hpp"

#include <gls/BatchValidator.hpp>

#include <ompl/base/objectives/MaximizeMinClearanceObjective.h>
#include <ompl/base/objectives/StateCostIntegralObjective.h>
#include <ompl/base/spaces/DiscreteStateSpace.h>
#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/base/spaces/ReedsSheppStateSpace.h>
#include <ompl/base/spaces/SE3StateSpace.h>

#include <cstdlib>

namespace
{
/// Takes states eight at a time. Its proof is a check at five times the resolution.
struct Batches : gls::BatchValidator
{
    Batches(const ob::SpaceInformationPtr &si, bool proving) : BatchValidator(si), proving(proving)
    {
    }
    unsigned batch() const override { return 8; }
    bool proves() const override { return proving; }
    bool areValidBetween(const ob::State *from, const ob::State *to, const double *fractions,
                         std::size_t count) const override
    {
        ob::ScopedState<> state(si_->getStateSpace());
        const auto isValid = [&](double fraction)
        {
            si_->getStateSpace()->interpolate(from, to, fraction, state.get());
            return si_->isValid(state.get());
        };
        return std::all_of(fractions, fractions + count, isValid);
    }
    bool passes(const ob::State *from, const ob::State *to, unsigned factor) const
    {
        const unsigned count = factor * si_->getStateSpace()->validSegmentCount(from, to);
        Reals fractions;
        for (unsigned index = 1; index < count; ++index)
            fractions.push_back(static_cast<double>(index) / count);
        return areValidBetween(from, to, fractions.data(), fractions.size());
    }
    bool prove(const ob::State *from, const ob::State *to) const override
    {
        return passes(from, to, 5);
    }
    bool checkMotion(const ob::State *from, const ob::State *to) const override
    {
        return si_->isValid(to) && passes(from, to, 1) && (!proving || prove(from, to));
    }
    bool checkMotion(const ob::State *from, const ob::State *to,
                     std::pair<ob::State *, double> & /*lastValid*/) const override
    {
        return checkMotion(from, to);
    }
    bool proving;
};

/// One planner's life: a space, and then changes and calls in any order.
class Life
{
public:
    explicit Life(ompl::RNG &random) : random_(random), world_(noBoxes, drawSpace(2))
    {
        if (oneIn(40))
            moveOntoASphere(world_);
        isTimed_ = dynamic_cast<TimedSpace *>(world_.space.get()) != nullptr;
        isConstrained_ = dynamic_cast<ob::ConstrainedStateSpace *>(world_.space.get()) != nullptr;
        if (isTimed_)
            forbidThePast(world_);
        measureClearance(world_);
        drawBoxes();
        drawQuery();
    }

    void change()
    {
        const std::array changes{&Life::drawQuery,        &Life::drawQuery,
                                 &Life::askAgain,         &Life::moveObstacles,
                                 &Life::changeResolution, &Life::changeShape,
                                 &Life::changeValidator,  &Life::changeObjective,
                                 &Life::changeParameter,  &Life::changeRoadmap};
        (this->*pick(changes))();
    }

    /// Solves for a while, and checks every path that comes out. Returns how many did.
    std::size_t solve()
    {
        world_.problem->clearSolutionPaths();
        // A constrained motion is dear to follow.
        const int most =
            isConstrained_ ? 60 : pick(std::array{30, 80, 80, 80, 80, 80, 150, 150, 150, 1000});
        const Status status = world_.solve(afterPolls(random_.uniformInt(1, most)));
        EXPECT_NE(status, Status::CRASH);
        EXPECT_EQ(status == Status::EXACT_SOLUTION, world_.problem->hasExactSolution());
        EXPECT_EQ(status == Status::APPROXIMATE_SOLUTION, world_.problem->hasApproximateSolution());
        for (const ob::PlannerSolution &solution : world_.problem->getSolutions())
            expectToHold(*solution.path_->as<og::PathGeometric>(), solution);
        return world_.problem->getSolutionCount();
    }

private:
    void expectToHold(og::PathGeometric &path, const ob::PlannerSolution &solution) const
    {
        const ob::Goal &goal = *world_.problem->getGoal();
        EXPECT_TRUE(path.check());
        EXPECT_TRUE(world_.problem->hasStartState(path.getState(0)));
        for (const ob::State *state : path.getStates())
            EXPECT_TRUE(world_.si->satisfiesBounds(state) && world_.si->isValid(state));
        double distance = 0.0;
        const bool arrives = goal.isSatisfied(path.getStates().back(), &distance);
        if (solution.approximate_) // A goal with no distance of its own gives the greatest number.
            EXPECT_TRUE(solution.difference_ == distance || distance > 1e300);
        else
            EXPECT_TRUE(arrives &&
                        goal.isStartGoalPairValid(path.getState(0), path.getStates().back()));
    }

    bool oneIn(int count) { return random_.uniformInt(1, count) == 1; }

    template <class List>
    typename List::value_type pick(const List &list)
    {
        return list[random_.uniformInt(0, static_cast<int>(list.size()) - 1)];
    }

    /// A space whose first two reals lie in the unit square.
    ob::StateSpacePtr drawSpace(int depth) // NOLINT(misc-no-recursion)
    {
        switch (random_.uniformInt(depth == 2 ? 0 : 1, depth > 0 ? 9 : 6))
        {
        case 0:
            return std::make_shared<TimedSpace>(4.0, oneIn(2));
        case 1:
            return unitCube(random_.uniformInt(2, 5));
        case 2:
            return bounded<ob::SE2StateSpace>(2);
        case 3:
            return bounded<ob::SE3StateSpace>(3);
        case 4:
            return bounded<ob::DubinsStateSpace>(2, random_.uniformReal(0.03, 0.1), oneIn(2));
        case 5:
            if (!oneIn(8)) // its distance is the dearest by far
                return unitCube();
            return bounded<ob::ReedsSheppStateSpace>(2, random_.uniformReal(0.03, 0.1));
        case 6:
            return std::make_shared<SwervingSpace>();
        default:
            auto clock = std::make_shared<ob::TimeStateSpace>();
            clock->setBounds(0.0, 1.0);
            const std::vector<ob::StateSpacePtr> extras{
                unitCube(1), clock, std::make_shared<ob::SO2StateSpace>(),
                std::make_shared<ob::SO3StateSpace>(),
                std::make_shared<ob::DiscreteStateSpace>(0, 2)};
            const std::vector parts{drawSpace(depth - 1), pick(extras)};
            return std::make_shared<ob::CompoundStateSpace>(
                parts, Reals{1.0, random_.uniformReal(0.05, 0.5)});
        }
    }

    /// Some are thinner than a step of the motion check.
    void drawBoxes()
    {
        world_.boxes.resize(random_.uniformInt(1, 4));
        for (Box &box : world_.boxes)
        {
            const double x = random_.uniform01();
            const double y = random_.uniformReal(-0.2, 0.8);
            box = {x, y, x + random_.uniformReal(0.0, oneIn(2) ? 0.02 : 0.2),
                   y + random_.uniformReal(0.1, 0.7)};
        }
    }

    ob::ScopedState<> drawState(double time)
    {
        ob::ScopedState<> state(world_.space);
        state.random();
        if (isTimed_)
            state[2] = time;
        // Opposite headings give a car two curves of one length.
        else if (!isConstrained_ && state.reals().size() > 2 && oneIn(3))
            state[2] = pick(std::array{M_PI / 2, -M_PI / 2});
        state.enforceBounds();
        return state;
    }

    void drawQuery()
    {
        world_.problem->clearStartStates();
        for (int count = oneIn(3) ? 3 : 1; count > 0; --count)
            world_.problem->addStartState(drawState(0.0));
        if (oneIn(4))
            world_.problem->setGoal(std::make_shared<Disc>(
                world_.si, Reals{random_.uniform01(), random_.uniform01()}, 0.1, oneIn(2)));
        else
        {
            auto goal = std::make_shared<PairedGoals>(world_.si);
            for (int count = oneIn(3) ? 3 : 1; count > 0; --count)
                goal->addState(drawState(4.0));
            if (oneIn(3))
                goal->allows = [](const Reals &start, const Reals &end)
                { return std::abs(start[0] - end[0]) > 0.3; };
            // The distance between equal states of a car or a rotation is not quite zero.
            goal->setThreshold(oneIn(4) ? 0.1 : 1e-6);
            world_.problem->setGoal(goal);
        }
        if (oneIn(2))
            askAgain();
    }

    void askAgain()
    {
        if (oneIn(8))
            world_.planner->clear();
        else if (oneIn(3))
            world_.planner->setProblemDefinition(world_.problem);
        else
            world_.planner->clearQuery();
    }

    /// Tells the planner in every way that is documented to be enough.
    void moveObstacles()
    {
        drawBoxes();
        if (oneIn(3))
            measureClearance(world_);
        else if (oneIn(2) && !hasRoadmap_ && !wasStatic_)
            world_.planner->clearQuery();
        else
            world_.planner->clearValidity();
    }

    /// The whole space, or any part of it.
    ob::StateSpace &drawPart()
    {
        ob::StateSpace *part = world_.space.get();
        while (!isConstrained_ && part->isCompound() && !oneIn(3))
            part = pick(part->as<ob::CompoundStateSpace>()->getSubspaces()).get();
        return *part;
    }

    void changeResolution()
    {
        const double fraction = random_.uniformReal(0.005, 0.1);
        if (isConstrained_)
            world_.space->as<ob::ConstrainedStateSpace>()->setDelta(0.03 + fraction);
        else if (oneIn(3))
            world_.si->setStateValidityCheckingResolution(fraction);
        else if (oneIn(3))
            drawPart().setValidSegmentCountFactor(random_.uniformInt(1, 3));
        else
            drawPart().setLongestValidSegmentFraction(fraction);
        if (oneIn(2))
            world_.si->setup();
    }

    void changeShape()
    {
        ob::StateSpace &part = drawPart();
        if (auto *vector = dynamic_cast<ob::RealVectorStateSpace *>(&part))
            vector->setBounds(random_.uniformReal(-0.2, 0.2), random_.uniformReal(0.8, 1.2));
        else if (auto *compound = dynamic_cast<ob::CompoundStateSpace *>(&part))
            compound->setSubspaceWeight(1, random_.uniformReal(0.05, 1.0));
        if (oneIn(2))
            world_.si->setup();
    }

    void changeValidator()
    {
        if (isTimed_ || isConstrained_)
            return;
        if (oneIn(3))
            return world_.si->setMotionValidator(std::make_shared<Batches>(world_.si, oneIn(2)));
        if (oneIn(2))
            return world_.si->setMotionValidator(
                std::make_shared<ob::DiscreteMotionValidator>(world_.si));
        world_.recordMotions()->allows =
            [line = random_.uniform01()](const Reals &from, const Reals &to)
        { return from[0] < line || to[0] >= line || from[1] > 0.6; };
    }

    void changeObjective()
    {
        struct Toll : ob::StateCostIntegralObjective
        {
            using StateCostIntegralObjective::StateCostIntegralObjective;
            ob::Cost stateCost(const ob::State *state) const override
            {
                return ob::Cost(0.5 - si_->getStateValidityChecker()->clearance(state));
            }
        };
        const std::vector<ob::OptimizationObjectivePtr> objectives{
            nullptr, std::make_shared<ob::PathLengthOptimizationObjective>(world_.si),
            std::make_shared<ob::MaximizeMinClearanceObjective>(world_.si),
            std::make_shared<Toll>(world_.si)};
        world_.problem->setOptimizationObjective(pick(objectives));
    }

    void changeParameter()
    {
        const std::vector<std::pair<std::string, std::vector<std::string>>> choices{
            {"approximate", {"0", "1", "1"}},
            {"close_look", {"auto", "0", "1"}},
            {"max_vertices", {"30", "200", "500000"}},
            {"one_way", {"auto", "1"}},
            {"grow", {"0", "1"}},
            {"range", {"0", "0.4"}},
            {"static_world", {"0", "1"}},
            {"check_vertices", {"0", "1"}},
            {"event", {"shortest_path", "subpath_existence", "constant_depth"}},
            {"selector", {"backward", "fail_fast"}}};
        const auto [name, values] = pick(choices);
        world_.set(name, pick(values));
        wasStatic_ |= name == "static_world";
    }

    /// Gives the planner its own roadmap back, or takes the given one away.
    void changeRoadmap()
    {
        hasRoadmap_ = oneIn(2);
        ob::PlannerData data(world_.si);
        world_.planner->getPlannerData(data);
        if (!hasRoadmap_)
            world_.planner->setRoadmap("");
        else if (oneIn(3))
            world_.planner->setRoadmap(data);
        else if (oneIn(2) || isConstrained_)
            world_.planner->setRoadmap(world_.planner->getRoadmap());
        else
            world_.planner->setRoadmap(
                gls::Roadmap::random(world_.space, 60, gls::Connection::kNearest(6)));
    }

    ompl::RNG &random_;
    World world_;
    bool isTimed_ = false;
    bool isConstrained_ = false;
    bool hasRoadmap_ = false;
    bool wasStatic_ = false;
};
} // namespace

TEST(Property, EveryPathHoldsWhateverCameBefore)
{
    const char *wanted = std::getenv("GLS_PATHS"); // NOLINT(concurrency-mt-unsafe)
    const std::size_t enough = wanted != nullptr ? std::stoul(wanted) : 1500;
    ompl::RNG random;
    std::size_t paths = 0;
    std::size_t calls = 0;
    std::size_t answered = 0;
    for (int lives = 0; paths < enough && !HasFailure(); ++lives)
    {
        Life life(random);
        for (int step = 0; step < 20 && !HasFailure(); ++step, ++calls)
        {
            SCOPED_TRACE("life " + std::to_string(lives) + ", step " + std::to_string(step));
            for (int changes = random.uniformInt(0, 2); changes > 0; --changes)
                life.change();
            const std::size_t found = life.solve();
            paths += found;
            answered += found > 0 ? 1 : 0;
        }
    }
    std::cout << paths << " paths from " << answered << " of " << calls << " calls\n";
    EXPECT_GT(answered, calls / 3);
}

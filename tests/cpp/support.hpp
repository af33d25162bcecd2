// Worlds, problems and probes that the tests share.

#ifndef GLS_TESTS_SUPPORT_HPP
#define GLS_TESTS_SUPPORT_HPP

#include <gls/GLS.hpp>

#include <gtest/gtest.h>
#include <ompl/base/DiscreteMotionValidator.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/PathGeometric.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <memory>
#include <sstream>
#include <string>
#include <vector>

namespace ob = ompl::base;
namespace og = ompl::geometric;
using Reals = std::vector<double>;
using Status = ob::PlannerStatus;

inline Reals realsOf(const ob::StateSpace &space, const ob::State *state)
{
    Reals reals;
    space.copyToReals(reals, state);
    return reals;
}

/// A termination condition that is true from its `polls`-th evaluation on. It makes a test
/// independent of the machine's speed.
inline ob::PlannerTerminationCondition afterPolls(std::size_t polls)
{
    return {[left = std::make_shared<std::size_t>(polls)] { return *left == 0 || --*left == 0; }};
}

/// A deadline that only a planner which hangs will meet.
class Patience : public ob::PlannerTerminationCondition
{
public:
    Patience() : PlannerTerminationCondition(ob::timedPlannerTerminationCondition(60.0)) {}
};

template <class Space = ob::RealVectorStateSpace>
std::shared_ptr<Space> unitCube(unsigned size = 2)
{
    auto space = std::make_shared<Space>(size);
    space->setBounds(0.0, 1.0);
    return space;
}

/// A box over the first two reals of a state.
struct Box
{
    double left, bottom, right, top;

    bool contains(double x, double y) const
    {
        return left <= x && x <= right && bottom <= y && y <= top;
    }
};

constexpr Box wallWithGap{0.45, -1.0, 0.55, 0.8};
constexpr Box fullWall{0.45, -1.0, 0.55, 2.0};
inline const std::vector<Box> noBoxes;

/// OMPL's validator under another type, so that the planner must call it. It records each motion.
class RecordingValidator : public ob::DiscreteMotionValidator
{
public:
    using DiscreteMotionValidator::checkMotion;
    using DiscreteMotionValidator::DiscreteMotionValidator;

    bool checkMotion(const ob::State *from, const ob::State *to) const override
    {
        const std::pair motion(realsOf(*si_->getStateSpace(), from),
                               realsOf(*si_->getStateSpace(), to));
        ++motions[motion];
        return allows(motion.first, motion.second) &&
               DiscreteMotionValidator::checkMotion(from, to);
    }

    int mostChecksOfOneMotion() const
    {
        int most = 0;
        for (const auto &[motion, checks] : motions)
            most = std::max(most, checks);
        return most;
    }

    std::function<bool(const Reals &, const Reals &)> allows = [](const Reals &, const Reals &)
    { return true; };
    mutable std::map<std::pair<Reals, Reals>, int> motions;
};

/// A problem with boxes for obstacles, from the lower left to the lower right, and its planner.
struct World
{
    explicit World(std::vector<Box> obstacles = {wallWithGap}, ob::StateSpacePtr in = unitCube())
        : boxes(std::move(obstacles)), space(std::move(in))
    {
        si->setStateValidityChecker([this](const ob::State *state) { return isFree(state); });
        si->setup();
        ask({0.1, 0.1}, {0.9, 0.1});
        planner->setProblemDefinition(problem);
    }

    bool isFree(const ob::State *state)
    {
        ++checks;
        if (onCheck)
            onCheck();
        const double x = *space->getValueAddressAtIndex(state, 0);
        const double y = *space->getValueAddressAtIndex(state, 1);
        return std::none_of(boxes.begin(), boxes.end(),
                            [x, y](const Box &box) { return box.contains(x, y); });
    }

    /// A state that begins with `reals`. The others are 0.5, or as near as the bounds allow.
    ob::ScopedState<> at(Reals reals) const
    {
        ob::ScopedState<> state(space);
        state.random(); // for the parts that are no reals
        const bool partial = reals.size() < state.reals().size();
        reals.resize(state.reals().size(), 0.5);
        state = reals;
        if (partial)
            state.enforceBounds();
        return state;
    }

    /// Replaces the query in the problem, without telling the planner.
    void ask(const Reals &start, const Reals &goal) const
    {
        problem->clearSolutionPaths();
        problem->setStartAndGoalStates(at(start), at(goal));
    }

    ob::OptimizationObjectivePtr minimiseLength(double threshold = 0.0) const
    {
        auto objective = std::make_shared<ob::PathLengthOptimizationObjective>(si);
        objective->setCostThreshold(ob::Cost(threshold));
        problem->setOptimizationObjective(objective);
        return objective;
    }

    std::shared_ptr<RecordingValidator> recordMotions() const
    {
        auto validator = std::make_shared<RecordingValidator>(si);
        si->setMotionValidator(validator);
        si->setup();
        return validator;
    }

    void set(const std::string &name, const std::string &value) const
    {
        ASSERT_TRUE(planner->params().setParam(name, value)) << name << " = " << value;
    }

    Status::StatusType solve(const ob::PlannerTerminationCondition &condition = Patience()) const
    {
        return planner->solve(condition);
    }

    /// Whether `solve` gives a valid path from a start to the goal.
    testing::AssertionResult
    solves(const ob::PlannerTerminationCondition &condition = Patience()) const
    {
        const Status status = solve(condition);
        if (status != Status::EXACT_SOLUTION || !problem->hasExactSolution())
            return testing::AssertionFailure() << status;
        if (!problem->hasStartState(path().getState(0)))
            return testing::AssertionFailure() << "the path begins at no start";
        if (!problem->getGoal()->isSatisfied(path().getStates().back()))
            return testing::AssertionFailure() << "the path ends at no goal";
        return path().check() ? testing::AssertionSuccess()
                              : testing::AssertionFailure() << "the path fails check()";
    }

    og::PathGeometric &path() const { return *problem->getSolutionPath()->as<og::PathGeometric>(); }

    std::vector<Box> boxes;
    std::function<void()> onCheck;
    std::atomic<std::size_t> checks{0};
    ob::StateSpacePtr space;
    ob::SpaceInformationPtr si = std::make_shared<ob::SpaceInformation>(space);
    ob::ProblemDefinitionPtr problem = std::make_shared<ob::ProblemDefinition>(si);
    std::shared_ptr<gls::GLS> planner = std::make_shared<gls::GLS>(si);
};

inline void expectAtOnce(const World &world, Status::StatusType status)
{
    const Patience patience;
    EXPECT_EQ(world.solve(patience), status);
    EXPECT_FALSE(patience());
}

/// Collects OMPL's log while it lives.
class Log : public ompl::msg::OutputHandler
{
public:
    explicit Log(ompl::msg::LogLevel level = ompl::msg::LOG_INFO)
    {
        ompl::msg::useOutputHandler(this);
        ompl::msg::setLogLevel(level);
    }
    ~Log() override
    {
        ompl::msg::restorePreviousOutputHandler();
        ompl::msg::setLogLevel(level_);
    }
    void log(const std::string &line, ompl::msg::LogLevel /*level*/, const char * /*file*/,
             int /*line*/) override
    {
        text += line + '\n';
    }

    std::string text;

private:
    ompl::msg::LogLevel level_ = ompl::msg::getLogLevel();
};

inline testing::AssertionResult mentions(const std::string &text, const std::string &words)
{
    return (text.find(words) != std::string::npos ? testing::AssertionSuccess()
                                                  : testing::AssertionFailure())
           << '"' << words << "\" in: " << text;
}

/// The message of the `std::exception` that `action` throws.
inline std::string errorOf(const std::function<void()> &action)
{
    try
    {
        action();
    }
    catch (const std::exception &error)
    {
        return error.what();
    }
    return "nothing was thrown";
}

/// A file in a folder of its own, which goes with it.
class ScratchFile
{
public:
    ScratchFile()
    {
        std::string pattern = testing::TempDir() + "gls-XXXXXX";
        folder_ = mkdtemp(pattern.data());
    }
    ~ScratchFile() { std::filesystem::remove_all(folder_); }

    std::string name() const { return folder_ / "scratch.graphml"; }
    void write(const std::string &text) const { std::ofstream(name()) << text; }
    std::string read() const
    {
        std::ostringstream text;
        text << std::ifstream(name()).rdbuf();
        return text.str();
    }

private:
    std::filesystem::path folder_;
};

/// A plane whose states carry more than their reals. Only `copyState` passes that on.
template <class Extra>
struct PlaneWith : ob::RealVectorStateSpace
{
    struct State : StateType, Extra
    {
        std::array<double, 2> storage{};
    };
    using RealVectorStateSpace::RealVectorStateSpace;

    ob::State *allocState() const override
    {
        auto *state = new State;
        state->values = state->storage.data();
        return state;
    }
    void freeState(ob::State *state) const override { delete state->as<State>(); }
    void copyState(ob::State *to, const ob::State *from) const override
    {
        RealVectorStateSpace::copyState(to, from);
        static_cast<Extra &>(*to->as<State>()) = *from->as<State>();
    }
};

#endif

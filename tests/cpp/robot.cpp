// gls::Robot: files in, a space information out.

#include "support.hpp"

#include <gls/Robot.hpp>

#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

namespace
{
std::string examplePath(const std::string &name)
{
    return std::string(GLS_EXAMPLES) + "/" + name;
}

gls::Robot heronAtItsShelf()
{
    gls::ArmFiles files;
    files.urdf = examplePath("arm/heron.urdf");
    files.srdf = examplePath("arm/heron.srdf");
    files.scene = examplePath("arm/shelf/scene1.yaml");
    files.group = "arm";
    return gls::Robot::arm(files);
}

/// The heron leaning forward, clear of the shelf, and swung by so much.
ob::ScopedState<> swung(const gls::Robot &robot, double swing)
{
    ob::ScopedState<> state(robot.spaceInformation());
    state = {swing, 0.4, 0.7, 0.0, 0.0, 0.0};
    return state;
}
} // namespace

TEST(Robot, AWireBetweenTheSamplesBlocksAMotionAndEveryPlannerGoesRoundIt)
{
    gls::Robot robot = heronAtItsShelf();
    const ob::SpaceInformationPtr si = robot.spaceInformation();
    EXPECT_EQ(robot.names().front(), "swing");
    const auto from = swung(robot, 1.4);
    const auto to = swung(robot, 2.8);
    ASSERT_TRUE(si->checkMotion(from.get(), to.get()));

    robot.addCylinder("wire", 0.001, 0.3, {{0.5 * std::cos(2.1), 0.5 * std::sin(2.1), 0.85}});
    si->setStateValidityCheckingResolution(0.9);
    si->setup();
    robot.setProving(false);
    EXPECT_TRUE(si->checkMotion(from.get(), to.get()));
    robot.setProving(true);
    EXPECT_FALSE(si->checkMotion(from.get(), to.get()));

    si->setStateValidityCheckingResolution(0.005);
    si->setup();
    ob::ScopedState<> last(si);
    std::pair<ob::State *, double> lastValid(last.get(), 0.0);
    EXPECT_FALSE(si->checkMotion(from.get(), to.get(), lastValid));
    EXPECT_GT(lastValid.second, 0.3);
    EXPECT_LT(lastValid.second, 0.5);
    EXPECT_TRUE(si->checkMotion(from.get(), last.get()));

    for (const ob::PlannerPtr &planner : std::vector<ob::PlannerPtr>{
             std::make_shared<gls::GLS>(si), std::make_shared<og::RRTConnect>(si)})
    {
        og::SimpleSetup setup(si);
        setup.setStartAndGoalStates(from, to);
        setup.setPlanner(planner);
        ASSERT_EQ(setup.solve(60.0), Status::EXACT_SOLUTION);
        EXPECT_TRUE(setup.getSolutionPath().check());
        EXPECT_GT(setup.getSolutionPath().getStateCount(), 2U);
    }
}

TEST(Robot, ItsSceneChangesAndBadInputIsRefused)
{
    gls::Robot robot = heronAtItsShelf();
    const ob::SpaceInformationPtr si = robot.spaceInformation();
    const auto state = swung(robot, 2.0);
    const double clearance = si->getStateValidityChecker()->clearance(state.get());
    robot.setMargin(1.01 * clearance);
    EXPECT_FALSE(si->isValid(state.get()));
    robot.setMargin(0.99 * clearance);
    EXPECT_TRUE(si->isValid(state.get()));
    robot.setMargin(0.0);

    robot.addPoints("dust", {{0.0, 0.0, 0.2}}, 0.001);
    EXPECT_EQ(robot.contacts(state.get()), std::vector<std::string>{"`turret` touches `dust`"});
    robot.allow("dust", "turret");
    EXPECT_TRUE(si->isValid(state.get()));
    robot.addBox("crate", {3.0, 3.0, 3.0}, {{9.0, 0.0, 0.0}});
    robot.attach("crate", "palm", {});
    EXPECT_FALSE(si->isValid(state.get()));
    robot.remove("crate");

    EXPECT_THROW(robot.attach("dust", "paw", {}), std::invalid_argument);
    EXPECT_THROW(robot.addSphere("ball", -1.0, {}), std::invalid_argument);
    EXPECT_THROW(robot.move("crate", {}), std::invalid_argument);
    EXPECT_THROW(gls::Robot::spatialBody("gone.obj", "gone.obj"), std::invalid_argument);
    EXPECT_TRUE(si->isValid(state.get()));
}

TEST(Robot, ThePlannerNoticesAChangeOfSceneAndKeepsWhatItCannotHaveTouched)
{
    gls::Robot robot = heronAtItsShelf();
    const auto addWire = [&](double height) {
        robot.addCylinder("wire", 0.02, 0.3, {{0.5 * std::cos(2.1), 0.5 * std::sin(2.1), height}});
    };
    og::SimpleSetup setup(robot.spaceInformation());
    setup.setStartAndGoalStates(swung(robot, 1.4), swung(robot, 2.8));
    const auto planner = std::make_shared<gls::GLS>(robot.spaceInformation());
    setup.setPlanner(planner);
    const auto waypoints = [&]
    {
        setup.getProblemDefinition()->clearSolutionPaths();
        EXPECT_EQ(setup.solve(Patience()), Status::EXACT_SOLUTION);
        EXPECT_TRUE(setup.getSolutionPath().check());
        return setup.getSolutionPath().getStateCount();
    };
    EXPECT_EQ(waypoints(), 2U);
    addWire(0.85);
    EXPECT_GT(waypoints(), 2U);

    const std::size_t vertices = planner->milestoneCount();
    robot.addSphere("moon", 0.1, {{0.0, 0.0, 9.0}});
    waypoints();
    EXPECT_EQ(planner->milestoneCount(), vertices);
    addWire(9.0);
    EXPECT_EQ(waypoints(), 2U);
}

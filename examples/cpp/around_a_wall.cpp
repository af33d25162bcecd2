// An ordinary OMPL program: a point finds its way around a wall. One line makes it use GLS.

#include <gls/GLS.hpp>

#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>

#include <cmath>
#include <iostream>
#include <memory>

namespace ob = ompl::base;
namespace og = ompl::geometric;

int main()
try
{
    auto space = std::make_shared<ob::RealVectorStateSpace>(2);
    space->setBounds(0.0, 1.0);

    og::SimpleSetup setup(space);
    setup.setStateValidityChecker(
        [](const ob::State *state)
        {
            const auto &point = *state->as<ob::RealVectorStateSpace::StateType>();
            return std::abs(point[0] - 0.5) > 0.05 || point[1] > 0.8;
        });

    ob::ScopedState<> start(space);
    ob::ScopedState<> goal(space);
    start = {0.1, 0.1};
    goal = {0.9, 0.1};
    setup.setStartAndGoalStates(start, goal);

    // setup.setPlanner(std::make_shared<og::RRTConnect>(setup.getSpaceInformation()));
    setup.setPlanner(std::make_shared<gls::GLS>(setup.getSpaceInformation()));

    if (setup.solve(5.0) != ob::PlannerStatus::EXACT_SOLUTION || !setup.getSolutionPath().check())
        return 1;
    std::cout << "Solved, with a path of length " << setup.getSolutionPath().length() << ":\n";
    setup.getSolutionPath().printAsMatrix(std::cout);
    return 0;
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 2;
}

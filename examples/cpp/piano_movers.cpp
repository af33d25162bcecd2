// The Piano Movers' problem from two meshes, with a path that is proven free:
//   piano_movers examples/piano/piano.obj examples/piano/apartment.obj

#include <gls/GLS.hpp>
#include <gls/Robot.hpp>

#include <ompl/geometric/SimpleSetup.h>

#include <iostream>
#include <memory>

namespace ob = ompl::base;
namespace og = ompl::geometric;

int main(int argc, char **argv)
try
{
    if (argc != 3)
    {
        std::cerr << "usage: piano_movers PIANO.obj APARTMENT.obj\n";
        return 2;
    }
    gls::Robot piano = gls::Robot::planarBody(argv[1], argv[2]);
    piano.setMargin(0.005);
    const ob::SpaceInformationPtr &si = piano.spaceInformation();

    // x, y and the heading of the piano's front left corner.
    ob::ScopedState<> start(si);
    ob::ScopedState<> goal(si);
    start = {0.57, 0.14, 0.0};
    goal = {10.86, 0.31, 1.3};

    og::SimpleSetup setup(si);
    setup.setStartAndGoalStates(start, goal);
    setup.setPlanner(std::make_shared<gls::GLS>(si)); // or any other OMPL planner
    if (setup.solve(30.0) != ob::PlannerStatus::EXACT_SOLUTION || !setup.getSolutionPath().check())
        return 1;
    std::cout << "Solved, with a proven path of length " << setup.getSolutionPath().length()
              << ":\n";
    setup.getSolutionPath().printAsMatrix(std::cout);
    return 0;
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 2;
}

// Compiles the C++ samples of the manual. CMakeLists.txt gathers them.

#include "support.hpp"

#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/prm/LazyPRM.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include <iostream>

/// The arguments are the names that a sample may use without declaring them.
void manualSamples([[maybe_unused]] const ob::StateSpacePtr &space,
                   [[maybe_unused]] const ob::SpaceInformationPtr &si,
                   [[maybe_unused]] const ob::ProblemDefinitionPtr &pdef,
                   [[maybe_unused]] og::SimpleSetup &setup,
                   [[maybe_unused]] const std::shared_ptr<gls::GLS> &planner)
{
#include "manual_samples.inc"
}

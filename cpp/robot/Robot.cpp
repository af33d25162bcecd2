#include <gls/Robot.hpp>

#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/base/spaces/SE3StateSpace.h>
#include <ompl/util/Console.h>

#include <stdexcept>
#include <utility>

#include "gls/src/bridge/robot/ffi.rs.h"
#include "robot/ProvingValidator.hpp"

namespace ob = ompl::base;

namespace gls
{
namespace
{
using Core = std::shared_ptr<const robot::Robot>;

template <class Call>
auto orThrow(const Call &call)
try
{
    return call();
}
catch (const rust::Error &error)
{
    throw std::invalid_argument(error.what());
}

Core share(rust::Box<robot::Robot> core)
{
    auto owner = std::make_shared<rust::Box<robot::Robot>>(std::move(core));
    return {owner, &**owner};
}

std::array<double, 7> flat(const Pose &pose)
{
    const auto &[at, turn] = pose;
    return {at[0], at[1], at[2], turn[0], turn[1], turn[2], turn[3]};
}

std::vector<std::string> toStrings(const rust::Vec<rust::String> &texts)
{
    return {texts.begin(), texts.end()};
}

void logWarnings(const robot::Robot &core)
{
    for (const std::string &warning : toStrings(core.warnings()))
        OMPL_WARN("gls: %s", warning.c_str());
}

class ExactChecker : public ob::StateValidityChecker
{
public:
    ExactChecker(const ob::SpaceInformationPtr &si, Core core)
        : StateValidityChecker(si), core_(std::move(core))
    {
        specs_.clearanceComputationType = ob::StateValidityCheckerSpecs::EXACT;
    }

    using StateValidityChecker::clearance;
    using StateValidityChecker::isValid;

    bool isValid(const ob::State *state) const override
    {
        return si_->satisfiesBounds(state) && core_->is_free(realsOf(*si_, state));
    }

    double clearance(const ob::State *state) const override
    {
        return core_->clearance(realsOf(*si_, state));
    }

private:
    Core core_;
};

/// It also tells the planner what has changed in the scene.
class SceneValidator : public ProvingValidator<robot::Robot>
{
public:
    SceneValidator(ob::SpaceInformation *si, const Core &core)
        : ProvingValidator(si, core), core_(core), checker_(si->getStateValidityChecker())
    {
    }

    std::uint64_t revision() const override
    {
        // Nothing tells when a checker of the user's own changes its mind.
        return si_->getStateValidityChecker() == checker_.lock() ? core_->revision() : 0;
    }

    bool stillHolds(const ob::State *from, const ob::State *to, bool free,
                    std::uint64_t revision) const override
    {
        return core_->still_holds(realsOf(*si_, from), realsOf(*si_, to, 1), free, revision);
    }

private:
    Core core_;
    std::weak_ptr<ob::StateValidityChecker> checker_;
};

template <class Space>
ob::StateSpacePtr bounded(std::shared_ptr<Space> space, const robot::Subspace &subspace)
{
    ob::RealVectorBounds bounds(0);
    bounds.low.assign(subspace.low.begin(), subspace.low.end());
    bounds.high.assign(subspace.high.begin(), subspace.high.end());
    // OMPL takes no space without extent, as that of locked joints is.
    if (bounds.low == bounds.high)
        bounds.high[0] += 1e-9;
    space->setBounds(bounds);
    return space;
}

ob::StateSpacePtr makeSubspace(const robot::Subspace &subspace)
{
    switch (subspace.kind)
    {
    case robot::Kind::Angle:
        return std::make_shared<ob::SO2StateSpace>();
    case robot::Kind::Rotation:
        return std::make_shared<ob::SO3StateSpace>();
    case robot::Kind::Se2:
        return bounded(std::make_shared<ob::SE2StateSpace>(), subspace);
    case robot::Kind::Se3:
        return bounded(std::make_shared<ob::SE3StateSpace>(), subspace);
    default:
        return bounded(std::make_shared<ob::RealVectorStateSpace>(subspace.low.size()), subspace);
    }
}

ob::StateSpacePtr makeSpace(const robot::Robot &core)
{
    auto compound = std::make_shared<ob::CompoundStateSpace>();
    for (const robot::Subspace &subspace : core.subspaces())
    {
        const ob::StateSpacePtr space = makeSubspace(subspace);
        space->setLongestValidSegmentFraction(subspace.resolution);
        compound->addSubspace(space, subspace.weight);
    }
    if (compound->getSubspaceCount() == 1)
        return compound->getSubspace(0);
    compound->registerDefaultProjection(
        std::make_shared<ob::SubspaceProjectionEvaluator>(compound.get(), 0));
    return compound;
}
} // namespace

Robot::Robot(Core core)
    : core_(std::move(core)), si_(std::make_shared<ob::SpaceInformation>(makeSpace(*core_)))
{
    logWarnings(*core_);
    si_->setStateValidityChecker(std::make_shared<ExactChecker>(si_, core_));
    si_->setMotionValidator(std::make_shared<SceneValidator>(si_.get(), core_));
    si_->setup();
}

Robot Robot::arm(const ArmFiles &files)
{
    const auto load = [&]
    {
        return robot::load_arm(files.urdf, files.srdf, files.scene, files.group, files.packagePaths,
                               files.pointRadius);
    };
    return Robot(share(orThrow(load)));
}

Robot Robot::planarBody(const std::string &bodyMesh, const std::string &worldMesh)
{
    return Robot(share(orThrow([&] { return robot::load_body(bodyMesh, worldMesh, true); })));
}

Robot Robot::spatialBody(const std::string &bodyMesh, const std::string &worldMesh)
{
    return Robot(share(orThrow([&] { return robot::load_body(bodyMesh, worldMesh, false); })));
}

std::vector<std::string> Robot::names() const
{
    return toStrings(core_->names());
}

std::vector<std::string> Robot::contacts(const ob::State *state) const
{
    return toStrings(orThrow([&] { return core_->contacts(realsOf(*si_, state)); }));
}

void Robot::setMargin(double margin)
{
    orThrow([&] { core_->set_margin(margin); });
}

void Robot::setProving(bool proving)
{
    core_->set_proving(proving);
}

void Robot::addBox(const std::string &name, const std::array<double, 3> &size, const Pose &pose)
{
    orThrow([&] { core_->add_primitive(name, robot::Primitive::Box, size, flat(pose)); });
}

void Robot::addSphere(const std::string &name, double radius, const Pose &pose)
{
    orThrow([&] { core_->add_primitive(name, robot::Primitive::Sphere, {radius}, flat(pose)); });
}

void Robot::addCylinder(const std::string &name, double radius, double length, const Pose &pose)
{
    const std::array<double, 3> sizes{radius, length};
    orThrow([&] { core_->add_primitive(name, robot::Primitive::Cylinder, sizes, flat(pose)); });
}

void Robot::addPoints(const std::string &name, const std::vector<std::array<double, 3>> &points,
                      double radius)
{
    std::vector<double> coordinates;
    coordinates.reserve(3 * points.size());
    for (const auto &point : points)
        coordinates.insert(coordinates.end(), point.begin(), point.end());
    orThrow([&] { core_->add_points(name, {coordinates.data(), coordinates.size()}, radius); });
}

void Robot::addFile(const std::string &name, const std::string &file, const Pose &pose)
{
    orThrow([&] { core_->add_file(name, file, flat(pose)); });
    logWarnings(*core_);
}

void Robot::move(const std::string &name, const Pose &pose)
{
    orThrow([&] { core_->move_to(name, flat(pose)); });
}

void Robot::remove(const std::string &name)
{
    orThrow([&] { core_->remove(name); });
}

void Robot::attach(const std::string &name, const std::string &link, const Pose &poseOnLink,
                   const std::vector<std::string> &touchLinks)
{
    orThrow([&] { core_->attach(name, link, flat(poseOnLink), touchLinks); });
}

void Robot::detach(const std::string &name, const Pose &poseInWorld)
{
    orThrow([&] { core_->detach(name, flat(poseInWorld)); });
}

void Robot::allow(const std::string &one, const std::string &other, bool allowed)
{
    orThrow([&] { core_->allow(one, other, allowed); });
}
} // namespace gls

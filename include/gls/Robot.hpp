#ifndef GLS_ROBOT_HPP
#define GLS_ROBOT_HPP

#include <gls/export.hpp>

#include <ompl/base/SpaceInformation.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace gls
{
namespace robot
{
struct Robot;
}

/// A position, and a quaternion as x, y, z, w.
struct Pose
{
    std::array<double, 3> position{};
    std::array<double, 4> orientation{0.0, 0.0, 0.0, 1.0};
};

/// Where an arm comes from. All but the URDF may be left empty.
struct ArmFiles
{
    /// A URDF or xacro file.
    std::string urdf;
    std::string srdf;
    /// Anything that `gls plan --scene` takes. It also places the joints outside the group.
    std::string scene;
    /// One of the SRDF's; by default, all joints that move.
    std::string group;
    /// Where to look for `package://` files first.
    std::vector<std::string> packagePaths;
    /// The radius of the points of a cloud that is read from a file.
    double pointRadius = 0.0;
};

/// A robot among obstacles, as an `ompl::base::SpaceInformation` for any OMPL planner. Link
/// `gls::robot`.
///
/// Its validity checker is exact and gives the clearance from obstacles. Its motion validator
/// passes only motions that are proven free all along. Both may be called from several threads.
/// A copy is the same robot, and the space information keeps it alive.
///
/// Bad input throws `std::invalid_argument` and changes nothing. Warnings go to OMPL's log.
/// `gls::GLS` notices a change of the scene or the margin, and keeps the verdicts that it cannot
/// have touched. Call any other planner's `clear`.
class GLS_EXPORT Robot
{
public:
    /// An arm or a mobile robot. Its space is R^n, or with continuous, planar or floating joints a
    /// compound. `names()` tells the order of a state's reals.
    static Robot arm(const ArmFiles &files);

    /// A body in SE(2), or in SE(3), among the triangles of a world. Both meshes are surfaces, and
    /// are taken as written. A state places the body's origin, within the world's box until you set
    /// other bounds.
    static Robot planarBody(const std::string &bodyMesh, const std::string &worldMesh);
    static Robot spatialBody(const std::string &bodyMesh, const std::string &worldMesh);

    const ompl::base::SpaceInformationPtr &spaceInformation() const { return si_; }

    /// The name of each of a state's reals, in the order of `copyToReals`.
    std::vector<std::string> names() const;

    /// What collides in a state, a line for each pair.
    std::vector<std::string> contacts(const ompl::base::State *state) const;

    /// Makes whatever comes this near to an obstacle collide.
    void setMargin(double margin);

    /// With `false`, motions are only sampled at the space's resolution.
    void setProving(bool proving);

    /// Each of these adds an obstacle, in place of any of that name. A cylinder's axis is z.
    void addBox(const std::string &name, const std::array<double, 3> &size, const Pose &pose);
    void addSphere(const std::string &name, double radius, const Pose &pose);
    void addCylinder(const std::string &name, double radius, double length, const Pose &pose);
    void addPoints(const std::string &name, const std::vector<std::array<double, 3>> &points,
                   double radius);
    /// A mesh, a point cloud or an octomap.
    void addFile(const std::string &name, const std::string &file, const Pose &pose = {});

    /// Moves an object in the world, or on its link if it is attached.
    void move(const std::string &name, const Pose &pose);
    void remove(const std::string &name);

    /// Makes an object move with a link. It may touch the `touchLinks`.
    void attach(const std::string &name, const std::string &link, const Pose &poseOnLink,
                const std::vector<std::string> &touchLinks = {});
    void detach(const std::string &name, const Pose &poseInWorld);

    /// Lets two links or objects touch, or forbids it.
    void allow(const std::string &one, const std::string &other, bool allowed = true);

private:
    explicit Robot(std::shared_ptr<const robot::Robot> core);

    std::shared_ptr<const robot::Robot> core_;
    ompl::base::SpaceInformationPtr si_;
};
} // namespace gls

#endif

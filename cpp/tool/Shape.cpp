#include <fcl/geometry/bvh/BVH_model.h>
#include <fcl/math/bv/OBBRSS.h>
#include <fcl/narrowphase/collision.h>
#include <fcl/narrowphase/distance.h>

#include <stdexcept>
#include <utility>
#include <vector>

#include "gls/src/ompl/ffi.rs.h"

namespace gls::tool
{
namespace
{
fcl::Transform3d toTransform(const Pose &pose)
{
    fcl::Transform3d transform = fcl::Transform3d::Identity();
    transform.linear() = fcl::Quaterniond(pose.rotation.data()).toRotationMatrix();
    transform.translation() = fcl::Vector3d(pose.position.data());
    return transform;
}

std::unique_ptr<Shape> toShape(std::shared_ptr<fcl::CollisionGeometryd> geometry)
{
    geometry->computeLocalAABB();
    return std::make_unique<Shape>(std::move(geometry));
}
} // namespace

Shape::Shape(std::shared_ptr<const fcl::CollisionGeometryd> geometry)
    : geometry_(std::move(geometry))
{
}

bool Shape::collides(const Pose &pose, const Shape &other, const Pose &otherPose) const
{
    fcl::CollisionResultd result;
    return fcl::collide(geometry_.get(), toTransform(pose), other.geometry_.get(),
                        toTransform(otherPose), fcl::CollisionRequestd(), result) > 0;
}

double Shape::distance(const Pose &pose, const Shape &other, const Pose &otherPose) const
{
    fcl::DistanceResultd result;
    return fcl::distance(geometry_.get(), toTransform(pose), other.geometry_.get(),
                         toTransform(otherPose), fcl::DistanceRequestd(), result);
}

std::unique_ptr<Shape> makeMesh(Reals vertices, rust::Slice<const std::uint32_t> corners)
{
    std::vector<fcl::Vector3d> points;
    for (std::size_t first = 0; first + 2 < vertices.size(); first += 3)
        points.emplace_back(&vertices[first]);
    std::vector<fcl::Triangle> triangles;
    for (std::size_t first = 0; first + 2 < corners.size(); first += 3)
        triangles.emplace_back(corners[first], corners[first + 1], corners[first + 2]);

    auto model = std::make_shared<fcl::BVHModel<fcl::OBBRSSd>>();
    if (model->beginModel() != fcl::BVH_OK ||
        model->addSubModel(points, triangles) != fcl::BVH_OK || model->endModel() != fcl::BVH_OK)
        throw std::runtime_error("FCL cannot build a tree over the mesh");
    return toShape(std::move(model));
}

std::unique_ptr<Shape> makeBox(double x, double y, double z)
{
    return toShape(std::make_shared<fcl::Boxd>(x, y, z));
}

std::unique_ptr<Shape> makeSphere(double radius)
{
    return toShape(std::make_shared<fcl::Sphered>(radius));
}

std::unique_ptr<Shape> makeCylinder(double radius, double length)
{
    return toShape(std::make_shared<fcl::Cylinderd>(radius, length));
}

std::unique_ptr<Shape> makeCapsule(double radius, double length)
{
    return toShape(std::make_shared<fcl::Capsuled>(radius, length));
}

std::unique_ptr<Shape> makeCone(double radius, double length)
{
    return toShape(std::make_shared<fcl::Coned>(radius, length));
}
} // namespace gls::tool

#pragma once

// What the gls program calls of OMPL, Assimp and FCL. Their headers stay out of this one.

#include <cstdint>
#include <memory>

#include "rust/cxx.h"

namespace ompl::base
{
class Planner;
class StateSampler;
} // namespace ompl::base

namespace ompl::geometric
{
class SimpleSetup;
}

namespace fcl
{
template <typename S>
class CollisionGeometry;
}

namespace gls::tool
{
// Defined in src/ompl/ffi.rs.
enum class ObjectiveKind : std::uint8_t;
enum class SamplerKind : std::uint8_t;
enum class SpaceKind : std::uint8_t;
struct BenchmarkRequest;
struct CheckedEdge;
struct Deadline;
struct Effort;
struct Interval;
struct Observer;
struct Pose;
struct Setting;
struct Solution;
struct Soup;
struct World;

/// The values of a state, in the order of StateSpace::copyToReals.
using Reals = rust::Slice<const double>;

/// A handle to a SimpleSetup whose validity checker asks a World.
class Problem
{
public:
    Problem(SpaceKind kind, rust::Slice<const Interval> axes, double turningRadius,
            rust::Box<World> world);

    [[nodiscard]] const World &world() const;
    [[nodiscard]] ompl::geometric::SimpleSetup &setup() const;

    [[nodiscard]] bool setParameter(rust::Str key, rust::Str value) const;
    void setSampler(SamplerKind kind, rust::Slice<const Setting> settings) const;
    /// Has the World check motions in batches, and prove them.
    void useProvingValidator() const;
    void useOpaqueValidator(bool batched) const;
    void setObjective(ObjectiveKind kind, double threshold) const;
    void setQuery(Reals start, Reals goal, double tolerance) const;

    [[nodiscard]] bool isValid(Reals state) const;
    [[nodiscard]] bool checkMotion(Reals from, Reals to) const;
    [[nodiscard]] bool checkPath(Reals reals) const;
    [[nodiscard]] double distance(Reals from, Reals to) const;
    [[nodiscard]] rust::Vec<double> interpolate(Reals from, Reals to, double fraction) const;
    [[nodiscard]] rust::Vec<double> sample() const;
    [[nodiscard]] std::uint32_t segments(Reals from, Reals to) const;
    /// One call of OMPL's PathSimplifier, whose result need not pass check().
    [[nodiscard]] rust::Vec<double> simplify(Reals reals, const Deadline &deadline) const;
    [[nodiscard]] Solution solution() const;

private:
    std::shared_ptr<ompl::geometric::SimpleSetup> setup_;
    std::shared_ptr<ompl::base::StateSampler> sampler_;
    const World *world_; // owned by the validity checker of setup_
};

std::unique_ptr<Problem> makeProblem(SpaceKind kind, rust::Slice<const Interval> axes,
                                     double turningRadius, rust::Box<World> world);

/// A handle to any of OMPL's geometric planners, or to GLS, on one problem.
class Planner
{
public:
    Planner(Problem problem, std::shared_ptr<ompl::base::Planner> planner);

    [[nodiscard]] rust::String name() const;
    void rename(rust::Str name) const;
    [[nodiscard]] rust::Vec<rust::String> parameters() const;
    [[nodiscard]] bool setParameter(rust::Str key, rust::Str value) const;

    void setProblemDefinition() const;
    void clearQuery() const;
    /// With `first`, the solution and the deadline's clock are taken when a path is first seen.
    [[nodiscard]] Solution solve(const Deadline &deadline, bool first) const;

    [[nodiscard]] Effort effort() const;
    [[nodiscard]] rust::Vec<CheckedEdge> checkedEdges() const;
    void saveRoadmap(rust::Slice<const std::uint8_t> path) const;

    /// Runs tools::Benchmark on this planner alone, and returns its log.
    [[nodiscard]] rust::String benchmark(const BenchmarkRequest &request, Observer &observer) const;

private:
    Problem problem_;
    std::shared_ptr<ompl::base::Planner> planner_;
};

rust::Vec<rust::String> plannerKeywords();
std::unique_ptr<Planner> makePlanner(const Problem &problem, rust::Str keyword);

/// Sends OMPL's warnings and errors to Rust, and drops the rest of its log.
void captureMessages();
void setSeed(std::uint32_t seed);
std::uint32_t firstSeed();
/// The processor time that the calling thread has used.
double threadSeconds();
std::size_t heapBytes();
/// Makes the next SIGINT or SIGTERM raise the flag that interrupted() reads.
void catchInterrupts();
bool interrupted();

Soup readMesh(rust::Slice<const std::uint8_t> bytes, rust::Str extension, bool convertUpAxis);

/// A solid or a mesh that FCL tests against others.
class Shape
{
public:
    explicit Shape(std::shared_ptr<const fcl::CollisionGeometry<double>> geometry);

    [[nodiscard]] bool collides(const Pose &pose, const Shape &other, const Pose &otherPose) const;
    [[nodiscard]] double distance(const Pose &pose, const Shape &other,
                                  const Pose &otherPose) const;

private:
    std::shared_ptr<const fcl::CollisionGeometry<double>> geometry_;
};

std::unique_ptr<Shape> makeMesh(Reals vertices, rust::Slice<const std::uint32_t> corners);
std::unique_ptr<Shape> makeBox(double x, double y, double z);
std::unique_ptr<Shape> makeSphere(double radius);
std::unique_ptr<Shape> makeCylinder(double radius, double length);
std::unique_ptr<Shape> makeCapsule(double radius, double length);
std::unique_ptr<Shape> makeCone(double radius, double length);
} // namespace gls::tool

//! What the `gls` program needs of OMPL, Assimp and FCL.

#![expect(unsafe_code, reason = "calls to and from C++")]

pub use bindings::*;

use super::deadline::Deadline;
use super::messages::record_message;
use super::planner::Observer;
use super::world::World;

#[cxx::bridge(namespace = "gls::tool")]
mod bindings {
    /// The kinds of state space that the program plans in.
    #[derive(Debug)]
    enum SpaceKind {
        Vector,
        Se2,
        Se3,
        Dubins,
        DubinsSymmetric,
        ReedsShepp,
    }

    /// One coordinate of a position or of a vector.
    struct Interval {
        min: f64,
        max: f64,
        /// An angle, whose ends meet.
        wraps: bool,
    }

    #[derive(Debug)]
    enum ObjectiveKind {
        Length,
        Clearance,
        Work,
    }

    #[derive(Debug)]
    enum SamplerKind {
        Uniform,
        Gaussian,
        ObstacleBased,
        MaxClearance,
        BridgeTest,
    }

    struct Setting {
        key: String,
        value: String,
    }

    /// The best path in a problem, its states end to end. Empty if there is none.
    struct Solution {
        reals: Vec<f64>,
        exact: bool,
        cost: f64,
    }

    /// The counters of a GLS planner; zero for any other.
    struct Effort {
        evaluations: u64,
        rewires: u64,
    }

    /// An edge that GLS has checked.
    struct CheckedEdge {
        from: Vec<f64>,
        to: Vec<f64>,
        free: bool,
    }

    struct BenchmarkRequest {
        name: String,
        seconds: f64,
        mebibytes: f64,
        runs: u32,
        sample_interval: f64,
        simplify: bool,
    }

    /// Every vertex of a scene in the scene's frame, and its triangles, both end to end.
    struct Soup {
        coordinates: Vec<f64>,
        corners: Vec<u32>,
    }

    /// A translation, and a unit quaternion with the scalar last.
    struct Pose {
        position: [f64; 3],
        rotation: [f64; 4],
    }

    extern "Rust" {
        type World;
        fn is_valid(self: &World, state: &[f64]) -> bool;
        fn clearance(self: &World, state: &[f64]) -> f64;
        fn checks(self: &World) -> u64;
        fn batch(self: &World) -> u32;
        fn proves(self: &World) -> bool;
        fn are_free_between(self: &World, from: &[f64], to: &[f64], fractions: &[f64]) -> bool;
        fn are_samples_free(self: &World, from: &[f64], to: &[f64], segments: u32) -> bool;
        fn prove(self: &World, from: &[f64], to: &[f64]) -> bool;

        type Deadline;
        fn passed(self: &Deadline) -> bool;
        fn stop(self: &Deadline, checks: u64);

        type Observer<'a>;
        fn run_finished(self: &mut Observer<'_>, solution: &Solution);

        fn record_message(text: &[u8]);
    }

    unsafe extern "C++" {
        include!("tool/Tool.hpp");

        type Problem;
        fn makeProblem(
            kind: SpaceKind,
            axes: &[Interval],
            turning_radius: f64,
            world: Box<World>,
        ) -> Result<UniquePtr<Problem>>;
        fn world(self: &Problem) -> &World;
        fn setParameter(self: &Problem, key: &str, value: &str) -> Result<bool>;
        fn setSampler(self: &Problem, kind: SamplerKind, settings: &[Setting]) -> Result<()>;
        fn useProvingValidator(self: &Problem);
        fn useOpaqueValidator(self: &Problem, batched: bool);
        fn setObjective(self: &Problem, kind: ObjectiveKind, threshold: f64);
        fn setQuery(self: &Problem, start: &[f64], goal: &[f64], tolerance: f64);
        fn isValid(self: &Problem, state: &[f64]) -> bool;
        fn checkMotion(self: &Problem, from: &[f64], to: &[f64]) -> bool;
        fn checkPath(self: &Problem, reals: &[f64]) -> bool;
        fn distance(self: &Problem, from: &[f64], to: &[f64]) -> f64;
        fn interpolate(self: &Problem, from: &[f64], to: &[f64], fraction: f64) -> Vec<f64>;
        fn sample(self: &Problem) -> Vec<f64>;
        fn segments(self: &Problem, from: &[f64], to: &[f64]) -> u32;
        fn simplify(self: &Problem, reals: &[f64], deadline: &Deadline) -> Result<Vec<f64>>;

        type Planner;
        fn plannerKeywords() -> Vec<String>;
        fn makePlanner(problem: &Problem, keyword: &str) -> Result<UniquePtr<Planner>>;
        fn name(self: &Planner) -> String;
        fn rename(self: &Planner, name: &str);
        fn parameters(self: &Planner) -> Vec<String>;
        fn setParameter(self: &Planner, key: &str, value: &str) -> Result<bool>;
        fn setProblemDefinition(self: &Planner) -> Result<()>;
        fn clearQuery(self: &Planner) -> Result<()>;
        fn solve(self: &Planner, deadline: &Deadline, first: bool) -> Result<Solution>;
        fn effort(self: &Planner) -> Effort;
        fn checkedEdges(self: &Planner) -> Result<Vec<CheckedEdge>>;
        fn saveRoadmap(self: &Planner, path: &[u8]) -> Result<()>;
        fn benchmark(
            self: &Planner,
            request: &BenchmarkRequest,
            observer: &mut Observer<'_>,
        ) -> Result<String>;

        fn captureMessages();
        fn setSeed(seed: u32);
        fn firstSeed() -> u32;
        fn threadSeconds() -> f64;
        fn heapBytes() -> usize;
        fn catchInterrupts();
        fn interrupted() -> bool;

        fn readMesh(bytes: &[u8], extension: &str, convert_up_axis: bool) -> Result<Soup>;

        type Shape;
        fn makeMesh(vertices: &[f64], corners: &[u32]) -> Result<UniquePtr<Shape>>;
        fn makeBox(x: f64, y: f64, z: f64) -> UniquePtr<Shape>;
        fn makeSphere(radius: f64) -> UniquePtr<Shape>;
        fn makeCylinder(radius: f64, length: f64) -> UniquePtr<Shape>;
        fn makeCapsule(radius: f64, length: f64) -> UniquePtr<Shape>;
        fn makeCone(radius: f64, length: f64) -> UniquePtr<Shape>;
        fn collides(self: &Shape, pose: &Pose, other: &Shape, other_pose: &Pose) -> bool;
        fn distance(self: &Shape, pose: &Pose, other: &Shape, other_pose: &Pose) -> f64;
    }
}

// SAFETY: a shape never changes once it is made, and FCL's queries keep their state on the stack.
unsafe impl Send for Shape {}
// SAFETY: as for `Send`.
unsafe impl Sync for Shape {}

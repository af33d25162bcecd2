//! The planner's bridge. `cpp/host.hpp` declares its C++ side.

#![expect(clippy::elidable_lifetime_names, reason = "cxx needs them written out")]

pub use bridge::*;

use super::planner::{Counters, Planner, new_planner, parameter_names};
use super::roadmap::{Roadmap, generate_roadmap, load_roadmap, new_roadmap};
use super::strategy::{event_fires, selector_selects};

#[cxx::bridge(namespace = "gls::bridge")]
mod bridge {
    // Shared data. Each mirrors the type of that name in `planner`, `search` or `graph`.

    enum Metric {
        Other,
        Euclidean,
        Se2,
        Se3,
    }
    enum MoreGoals {
        None,
        Pending,
        Region,
        Retry,
        Implicit,
    }
    enum Objective {
        FirstPath,
        Length,
        Additive,
        Combined,
    }
    enum Status {
        Solved,
        Stopped,
        NoPath,
        InvalidStart,
        InvalidGoal,
        Approximate,
        Panicked,
    }
    enum Check {
        State,
        Between,
        Motion,
        Proof,
    }
    enum Verdict {
        Free,
        Blocked,
        Thrown,
    }
    enum Forget {
        Query,
        Costs,
        Problem,
        Validity,
        Everything,
    }
    enum Hook {
        Event,
        Selector,
        Heuristic,
        NoHeuristic,
        Priors,
        NoPriors,
    }

    struct Axis {
        low: f64,
        high: f64,
        rotation: bool,
    }

    struct Properties {
        dimension: usize,
        extent: f64,
        measure: f64,
        axes: Vec<Axis>,
        metric: Metric,
        triangle_inequality: bool,
        symmetric: bool,
        symmetric_verdicts: bool,
        discrete_motions: bool,
        continuous: bool,
        plain: bool,
        straight: bool,
        unbounded: bool,
        batch: usize,
        proves: bool,
        /// 0 stands for none.
        revision: u64,
        conditions: Vec<f64>,
    }

    struct Leaf {
        vertex: u32,
        cost: f64,
        estimate: f64,
        least_evaluated_estimate: f64,
        unevaluated: usize,
        probability: f64,
    }

    struct Step {
        from: u32,
        to: u32,
        length: f64,
        prior: f64,
        evaluated: bool,
    }

    struct Edge {
        from: usize,
        to: usize,
        length: f64,
        has_prior: bool,
        prior: f64,
        directed: bool,
    }

    struct Progress {
        has_path: bool,
        best_cost: f64,
        vertices: u64,
        edges: u64,
        iterations: u64,
        evaluations: u64,
        rewires: u64,
        search_time: f64,
        evaluation_time: f64,
    }

    /// A vertex of the planner's graph, with the address of its state.
    struct Vertex {
        state: usize,
        valid: bool,
        start: bool,
        goal: bool,
    }

    /// An edge in one direction, between the addresses of two states.
    struct Motion {
        from: usize,
        to: usize,
        length: f64,
        free: bool,
    }

    struct Snapshot {
        vertices: Vec<Vertex>,
        motions: Vec<Motion>,
    }

    // Rust's exports.

    extern "Rust" {
        type Planner<'a>;
        /// `space` must outlive the planner.
        unsafe fn new_planner<'a>(space: &'a Space) -> Box<Planner<'a>>;
        fn solve(self: &Planner, query: Pin<&mut Query>) -> Result<Status>;
        fn forget(self: &Planner, what: Forget) -> Result<()>;
        fn set(self: &Planner, name: &str, value: &CxxString) -> Result<()>;
        fn get(self: &Planner, name: &str) -> Result<String>;
        fn install(self: &Planner, hook: Hook, hooks: SharedPtr<Hooks>) -> Result<()>;
        /// `states` must be empty, or the addresses of live states of the planner's space.
        unsafe fn set_roadmap(self: &Planner, roadmap: &Roadmap, states: &[usize]) -> Result<()>;
        fn load_roadmap(self: &Planner, file: &CxxString) -> Result<()>;
        fn roadmap(self: &Planner) -> Result<Box<Roadmap>>;
        fn share_experience(self: &Planner) -> Result<()>;
        fn snapshot(self: &Planner) -> Result<Snapshot>;
        /// The address of each vertex's state.
        fn states(self: &Planner) -> Result<Vec<usize>>;
        fn evaluated(self: &Planner) -> Result<Vec<Motion>>;
        fn counters(self: &Planner) -> Box<Counters>;
        fn parameter_names() -> Vec<String>;

        type Counters;
        fn read(self: &Counters) -> Progress;

        fn event_fires(name: &str, depth: usize, delta: f64, leaf: &Leaf) -> Result<bool>;
        fn selector_selects(name: &str, steps: &[Step], iteration: u64) -> Result<usize>;
    }

    extern "Rust" {
        type Roadmap;
        fn new_roadmap(reals: usize) -> Box<Roadmap>;
        fn load_roadmap(space: &Space, file: &CxxString) -> Result<Box<Roadmap>>;
        fn generate_roadmap(
            space: &Space,
            states: usize,
            halton: bool,
            radius: f64,
            nearest: usize,
        ) -> Result<Box<Roadmap>>;
        fn share(self: &Roadmap) -> Box<Roadmap>;
        fn state_count(self: &Roadmap) -> usize;
        fn edge_count(self: &Roadmap) -> usize;
        fn state(self: &Roadmap, index: usize) -> Result<&[f64]>;
        fn edge(self: &Roadmap, index: usize) -> Result<Edge>;
        fn add_state(self: &mut Roadmap, reals: &[f64]) -> Result<usize>;
        fn add_edge(self: &mut Roadmap, edge: &Edge) -> Result<usize>;
        fn train(self: &mut Roadmap, worlds: &Worlds, count: usize) -> Result<()>;
        fn merge(self: &mut Roadmap, other: &Roadmap) -> Result<()>;
        fn save(self: &Roadmap, file: &CxxString) -> Result<()>;
    }

    // C++'s exports.

    // SAFETY: the signatures are checked against the header when the C++ is compiled. No method
    // keeps a reference that it is given, and each that can throw returns a `Result`.
    unsafe extern "C++" {
        include!("host.hpp");

        #[namespace = "ompl::base"]
        type State;

        type Space;
        fn properties(self: &Space) -> Result<Properties>;
        fn distance(self: &Space, from: &State, to: &State) -> Result<f64>;
        fn segments(self: &Space, from: &State, to: &State) -> Result<u32>;
        fn interpolate(self: &Space, from: &State, to: &State, fraction: f64)
        -> Result<*mut State>;
        fn duplicate(self: &Space, state: &State) -> Result<*mut State>;
        fn sample(self: &Space) -> Result<*mut State>;
        /// `state` must have come from this space or its query, and must not be used again.
        unsafe fn release(self: &Space, state: *mut State);
        fn realCount(self: &Space) -> Result<usize>;
        /// The slice lasts only until the next call of the space or its query.
        unsafe fn toReals<'a>(self: &'a Space, state: &State) -> Result<&'a [f64]>;
        fn fromReals(self: &Space, reals: &[f64]) -> Result<*mut State>;
        fn probeBatch(self: &Space) -> Result<usize>;
        fn extraSegments(self: &Space) -> u32;
        fn isValid(self: &Space, state: &State) -> Result<bool>;
        fn isValidBetween(self: &Space, from: &State, to: &State, fraction: f64) -> Result<bool>;
        fn isStillValid(self: &Space, state: &State) -> Result<bool>;
        fn areValidBetween(
            self: &Space,
            from: &State,
            to: &State,
            fractions: &[f64],
        ) -> Result<bool>;
        fn checkMotion(self: &Space, from: &State, to: &State) -> Result<bool>;
        fn prove(self: &Space, from: &State, to: &State) -> Result<bool>;
        fn stillHolds(
            self: &Space,
            from: &State,
            to: &State,
            free: bool,
            revision: u64,
        ) -> Result<bool>;
        fn delegate(
            self: &Space,
            from: &State,
            to: &State,
            check: Check,
            fractions: &[f64],
        ) -> Result<UniquePtr<Job>>;

        type Job;
        fn run(self: &Job) -> Verdict;

        type Query;
        fn nextStart(self: Pin<&mut Query>) -> Result<*mut State>;
        fn nextGoal(self: Pin<&mut Query>) -> Result<*mut State>;
        fn sampleGoal(self: Pin<&mut Query>) -> Result<*mut State>;
        fn moreGoals(self: &Query) -> Result<MoreGoals>;
        fn isGoal(self: &Query, state: &State, distance: &mut f64) -> Result<bool>;
        fn allowsPair(self: &Query, start: &State, goal: &State) -> Result<bool>;
        fn objective(self: &Query) -> Objective;
        fn maximises(self: &Query) -> bool;
        fn combineCosts(self: &Query, first: f64, second: f64) -> Result<f64>;
        fn motionCost(self: &Query, from: &State, to: &State) -> Result<f64>;
        fn costBound(self: &Query, from: &State, to: &State) -> Result<f64>;
        fn initialCost(self: &Query, start: &State) -> Result<f64>;
        fn terminalCost(self: &Query, goal: &State) -> Result<f64>;
        fn shouldStop(self: &Query) -> Result<bool>;
        /// `states` must be the addresses of live states.
        unsafe fn publish(self: Pin<&mut Query>, states: &[usize], is_new: bool) -> Result<bool>;
        /// As for `publish`.
        unsafe fn publishApproximate(
            self: Pin<&mut Query>,
            states: &[usize],
            distance: f64,
        ) -> Result<()>;
        fn log(self: &Query, warning: bool, message: &str) -> Result<()>;

        type Hooks;
        fn fires(self: &Hooks, leaf: &Leaf) -> Result<bool>;
        fn select(self: &Hooks, steps: &[Step], iteration: u64) -> Result<usize>;
        fn estimate(self: &Hooks, state: &State) -> Result<f64>;
        fn findPrior(
            self: &Hooks,
            from_vertex: usize,
            to_vertex: usize,
            from: &State,
            to: &State,
            prior: &mut f64,
        ) -> Result<bool>;

        type Worlds;
        fn load(self: &Worlds, world: usize) -> Result<UniquePtr<Space>>;
        fn keepException(self: &Worlds);
    }
}

// SAFETY: only a planner holds hooks, and it runs on one thread at a time. (`SharedPtr` is `Send`
// only if both hold.)
unsafe impl Send for Hooks {}
// SAFETY: as above.
unsafe impl Sync for Hooks {}
// SAFETY: a job owns all that it uses but the space information, and whoever sets `threads` above 1
// promises that its checks may run on any thread, and at once.
unsafe impl Send for Job {}
// SAFETY: as above; and running a job changes nothing of it but an atomic.
unsafe impl Sync for Job {}
// SAFETY: `Worlds` is documented to take calls from several threads, and locks what it changes.
unsafe impl Sync for Worlds {}

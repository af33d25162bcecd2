//! The search against Dijkstra's algorithm, and the paper's theorems.

mod auto;

use std::collections::BTreeSet;
use std::sync::Arc;

use gls::graph::{ArcId, Edge, Graph, VertexId};
use gls::search::event::HeuristicProgress;
use gls::search::selector::Forward;
use gls::search::{
    Evaluator, Heuristic, LazyGraph, Outcome, Search, Selector, Status, Step, Strategy, Subpath,
    Verdict, event, selector,
};
use gls::{Error, Result};
use proptest::prelude::{ProptestConfig, any, proptest};
use proptest::test_runner::RngSeed;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

pub const EVENTS: [&str; 5] = [
    "auto",
    "shortest_path",
    "constant_depth",
    "heuristic_progress",
    "subpath_existence",
];
pub const SELECTORS: [&str; 6] = [
    "auto",
    "forward",
    "backward",
    "alternate",
    "bisection",
    "fail_fast",
];

/// For each vertex, the cost to the nearest goal over the arcs that `usable` allows. It shares no
/// code with the search.
pub fn dijkstra(graph: &Graph, goals: &[VertexId], usable: impl Fn(ArcId) -> bool) -> Vec<f64> {
    let mut costs = vec![f64::INFINITY; graph.vertex_count()];
    let mut open: BTreeSet<(u64, VertexId)> = goals.iter().map(|&goal| (0, goal)).collect();
    while let Some((bits, vertex)) = open.pop_first() {
        if costs[vertex.index()].is_infinite() {
            costs[vertex.index()] = f64::from_bits(bits);
            for (other, outward) in graph.neighbours(vertex) {
                let (arc, edge) = (outward.reversed(), graph.edge(outward.edge()).unwrap());
                if (arc.is_forward() || !edge.directed) && usable(arc) {
                    open.insert(((costs[vertex.index()] + edge.weight).to_bits(), other));
                }
            }
        }
    }
    costs
}

struct Case {
    graph: Arc<Graph>,
    /// By arc.
    free: Vec<bool>,
    priors: Vec<f64>,
    one_way: bool,
    starts: Vec<VertexId>,
    goals: Vec<VertexId>,
}

impl Case {
    /// With `ties`, weights are 0, 1 or 2, and there are several starts and goals.
    fn random(seed: u64, ties: bool) -> Self {
        let mut random = SmallRng::seed_from_u64(seed);
        let count = random.random_range(1..40u32);
        let (directed, free) = (
            [0.0, 0.3, 1.0][random.random_range(0..3)],
            random.random_range(0.3..1.0),
        );
        let mut case = Self {
            graph: Arc::default(),
            free: vec![],
            priors: vec![],
            one_way: random.random(),
            starts: vec![],
            goals: vec![],
        };
        let mut graph = Graph::with_vertices(count as usize).unwrap();
        for _ in 0..random.random_range(0..5 * count) {
            let [from, to] = [(); 2].map(|()| VertexId(random.random_range(0..count)));
            let weight = if ties {
                f64::from(random.random_range(0..3u8))
            } else {
                random.random_range(0.1..1.0)
            };
            graph
                .insert(Edge {
                    from,
                    to,
                    weight,
                    directed: random.random_bool(directed),
                })
                .unwrap();
            let forward = random.random_bool(free);
            case.free.extend([
                forward,
                if case.one_way {
                    random.random_bool(free)
                } else {
                    forward
                },
            ]);
            case.priors
                .push(f64::from(random.random_range(0..=4u8)) / 4.0);
        }
        for ends in [&mut case.starts, &mut case.goals] {
            let number = if ties { random.random_range(1..4) } else { 1 };
            ends.extend((0..number).map(|_| VertexId(random.random_range(0..count))));
        }
        Self {
            graph: graph.into(),
            ..case
        }
    }

    /// A lattice whose lengths tie, but for the rounding of their sums.
    fn grid(seed: u64) -> Self {
        let mut random = SmallRng::seed_from_u64(seed);
        let mut case = Self::lattice(9, |_, _| random.random_bool(0.8));
        case.goals = vec![VertexId(79), VertexId(71)];
        case
    }

    /// `side` x `side` vertices, crossed from corner to corner, with no useful priors.
    fn lattice(side: u32, mut is_free: impl FnMut([u32; 2], [u32; 2]) -> bool) -> Self {
        let mut graph = Graph::with_vertices((side * side) as usize).unwrap();
        let mut free = vec![];
        for from in (0..side * side).map(|id| [id % side, id / side]) {
            for (right, up, weight) in [(1, 0, 0.1), (0, 1, 0.1), (1, 1, 0.1 * 2f64.sqrt())] {
                let to = [from[0] + right, from[1] + up];
                if to[0] < side && to[1] < side {
                    let [a, b] = [from, to].map(|[x, y]| VertexId(x + y * side));
                    graph.add_edge(a, b, weight).unwrap();
                    free.extend([is_free(from, to); 2]);
                }
            }
        }
        Self {
            priors: vec![0.95; graph.edge_count()],
            graph: graph.into(),
            free,
            one_way: false,
            starts: vec![VertexId(0)],
            goals: vec![VertexId(side * side - 1)],
        }
    }

    fn search(&self, strategy: Strategy, heuristic: &Heuristic) -> Search {
        let mut search = Search::new(Arc::clone(&self.graph), strategy);
        if self.one_way {
            search = search.with_one_way_verdicts();
        }
        search
            .set_query(&self.starts, &self.goals, heuristic)
            .unwrap();
        search
    }

    fn least_cost(&self, usable: impl Fn(ArcId) -> bool) -> f64 {
        let costs = dijkstra(&self.graph, &self.goals, usable);
        self.starts
            .iter()
            .map(|start| costs[start.index()])
            .fold(f64::INFINITY, f64::min)
    }

    fn check(&self, search: &Search, world: &World) {
        let close = |a: f64, b: f64| (a.is_infinite() && b.is_infinite()) || (a - b).abs() < 1e-9;
        let cost = search.path().map_or(f64::INFINITY, |path| path.cost);
        assert!(close(cost, self.least_cost(|arc| self.free[arc.index()])));

        let graph = search.lazy_graph();
        assert_eq!(graph.evaluated(), world.asked);
        assert_eq!(search.statistics().evaluations, world.asked.len() as u64);
        let distinct: BTreeSet<_> = world
            .asked
            .iter()
            .map(|&arc| {
                if self.one_way {
                    arc
                } else {
                    arc.edge().forward()
                }
            })
            .collect();
        assert_eq!(
            distinct.len(),
            world.asked.len(),
            "an edge was evaluated twice"
        );

        // The certificate: every shorter path has an edge that was found blocked, and the path's
        // own edges were all found free.
        assert!(close(
            cost,
            self.least_cost(|arc| graph.verdict(arc) != Verdict::Blocked)
        ));
        if let Some(path) = search.path() {
            assert!(
                self.starts.contains(&path.vertices[0])
                    && self.goals.contains(path.vertices.last().unwrap())
            );
            assert_eq!(path.arcs.len() + 1, path.vertices.len());
            for (&arc, ends) in path.arcs.iter().zip(path.vertices.windows(2)) {
                assert!(
                    self.graph
                        .neighbours(ends[0])
                        .any(|link| link == (ends[1], arc))
                );
                assert!(self.free[arc.index()] && graph.verdict(arc) == Verdict::Free);
            }
        }
    }
}

struct World<'a> {
    case: &'a Case,
    asked: Vec<ArcId>,
    /// Stops or fails at every other chance.
    is_restless: bool,
    calls: [u32; 2],
}

impl<'a> World<'a> {
    fn new(case: &'a Case, is_restless: bool) -> Self {
        Self {
            case,
            asked: vec![],
            is_restless,
            calls: [0; 2],
        }
    }

    fn interrupts(&mut self, kind: usize) -> bool {
        self.calls[kind] += 1;
        self.is_restless && self.calls[kind] % 2 == 1
    }
}

impl Evaluator for World<'_> {
    fn evaluate(&mut self, step: &Step) -> Result<Outcome> {
        if self.interrupts(0) {
            return Err(Error::Callback("not now".into()));
        }
        self.asked.push(step.arc);
        Ok(if self.case.free[step.arc.index()] {
            Outcome::Free
        } else {
            Outcome::Blocked
        })
    }

    fn prior(&mut self, step: &Step, _: &LazyGraph) -> Result<f64> {
        Ok(self.case.priors[step.arc.edge().index()])
    }

    fn should_stop(&mut self) -> Result<bool> {
        Ok(self.interrupts(1))
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(2019), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_algorithm_finds_dijkstras_cost_and_leaves_the_certificate(seed in any::<u64>(), ties in any::<bool>(), depth in 1..5usize, delta in 0.0..1.0, scale in -1..4) {
        let check_cost = 10f64.powi(scale);
        let case = Case::random(seed, ties);
        let distances = dijkstra(&case.graph, &case.goals, |_| true);
        // Admissible, but it jumps between nothing and the whole distance.
        let inconsistent = |vertex: VertexId| distances[vertex.index()].min(50.0) * f64::from(vertex.0 % 3) / 2.0;
        let consistent = |vertex: VertexId| distances[vertex.index()].min(1.0) / 100.0;
        for heuristic in [Heuristic::Zero, Heuristic::GraphDistance, Heuristic::Custom(&inconsistent), Heuristic::Custom(&consistent)] {
            for (event, selector) in EVENTS.iter().flat_map(|event| SELECTORS.map(|selector| (event, selector))) {
                let strategy = || Strategy::new(event::named(event, depth, delta).unwrap(), selector::named(selector).unwrap()).with_check_cost(check_cost).unwrap();
                let (mut search, mut world) = (case.search(strategy(), &heuristic), World::new(&case, false));
                let status = search.run(&mut world).unwrap();
                assert_eq!(status == Status::Found, search.path().is_some());
                case.check(&search, &world);

                let (mut resumed, mut restless) = (case.search(strategy(), &heuristic), World::new(&case, true));
                while resumed.run(&mut restless) != Ok(status) {}
                // Under `auto` a prior that is asked for again has been calibrated anew.
                assert!(restless.asked == world.asked || selector == "auto");
                case.check(&resumed, &restless);
                assert!(resumed.path() == search.path() || (selector == "auto" && *event != "auto"));
            }
        }
    }

    #[test]
    fn the_automatic_path_depends_neither_on_the_cost_of_a_check_nor_on_the_heuristic(seed in any::<u64>(), on_grid in any::<bool>()) {
        let case = if on_grid { Case::grid(seed) } else { Case::random(seed, true) };
        let path = |strategy, heuristic: &Heuristic| {
            let (mut search, mut world) = (case.search(strategy, heuristic), World::new(&case, false));
            search.run(&mut world).unwrap();
            case.check(&search, &world);
            search.path().cloned()
        };
        let timed = path(Strategy::auto(), &Heuristic::Zero);
        for cost in [0.1, 15.0, 100.0, 1e5] {
            for heuristic in [Heuristic::Zero, Heuristic::GraphDistance] {
                assert_eq!(path(Strategy::auto().with_check_cost(cost).unwrap(), &heuristic), timed);
            }
        }
    }

    #[test]
    fn heuristic_progress_evaluates_lazysps_edges_with_no_more_rewires(seed in any::<u64>()) {
        let case = Case::random(seed, false);
        let [lazy, gls] = [Strategy::lazy_sp(), Strategy::new(HeuristicProgress, Forward)].map(|strategy| {
            let (mut search, mut world) = (case.search(strategy, &Heuristic::GraphDistance), World::new(&case, false));
            search.run(&mut world).unwrap();
            (world.asked, search.statistics().rewires)
        });
        assert_eq!(gls.0, lazy.0);
        assert!(gls.1 <= lazy.1, "{} rewires against LazySP's {}", gls.1, lazy.1);
    }

    #[test]
    fn a_second_query_uses_the_verdicts_until_they_are_forgotten(seed in any::<u64>()) {
        let mut case = Case::random(seed, true);
        let mut search = case.search(Strategy::lazy_prm(), &Heuristic::Zero);
        search.run(&mut World::new(&case, false)).unwrap();
        let known = search.lazy_graph().evaluated().to_vec();
        std::mem::swap(&mut case.starts, &mut case.goals);
        search.set_query(&case.starts, &case.goals, &Heuristic::Zero).unwrap();
        let mut world = World::new(&case, false);
        search.run(&mut world).unwrap();
        assert!(world.asked.iter().all(|arc| !known.contains(arc)));

        case.free.iter_mut().for_each(|free| *free = !*free);
        search.forget_verdicts();
        search.set_query(&case.starts, &case.goals, &Heuristic::Zero).unwrap();
        let mut world = World::new(&case, false);
        search.run(&mut world).unwrap();
        case.check(&search, &world);
    }
}

/// The paper's counter-example: `fan` edges leave the start, all blocked but the last, and lead in
/// turn to one of two hubs, each joined to every vertex of a chain that ends at the goal.
fn counter_example_rewires(chain: u32, fan: u32, strategy: Strategy) -> u64 {
    let (start, hubs, first_link) = (VertexId(0), [VertexId(1), VertexId(2)], 3 + fan);
    let mut graph = Graph::with_vertices((first_link + chain) as usize).unwrap();
    let mut add = |from, to, weight| {
        graph
            .insert(Edge {
                from,
                to,
                weight,
                directed: true,
            })
            .unwrap()
    };
    for rib in 0..fan {
        add(start, VertexId(3 + rib), 1.0 + f64::from(rib));
        add(VertexId(3 + rib), hubs[rib as usize % 2], 1.0);
    }
    for link in 0..chain {
        for hub in hubs {
            add(
                hub,
                VertexId(first_link + link),
                1.0 + 2.0 * f64::from(link),
            );
        }
        if link > 0 {
            add(
                VertexId(first_link + link - 1),
                VertexId(first_link + link),
                1.0,
            );
        }
    }
    let mut search = Search::new(graph.into(), strategy);
    search
        .set_query(
            &[start],
            &[VertexId(first_link + chain - 1)],
            &Heuristic::GraphDistance,
        )
        .unwrap();
    let status = search.run(&mut |step: &Step| step.from != start || step.to.0 == 2 + fan);
    assert_eq!(status, Ok(Status::Found));
    search.statistics().rewires
}

#[test]
fn on_the_counter_example_lazysps_rewires_grow_with_the_chain_and_glss_do_not() {
    let gls =
        |chain, fan| counter_example_rewires(chain, fan, Strategy::new(HeuristicProgress, Forward));
    for (chain, fan) in [(50, 10), (500, 10), (500, 40)] {
        assert!(
            counter_example_rewires(chain, fan, Strategy::lazy_sp())
                >= u64::from(chain * (fan - 1))
        );
    }
    // The search steps over the whole chain at most once, whatever the number of blocked edges.
    for fan in [10, 40, 160] {
        assert!(
            gls(500, fan) <= 500 + 4 * u64::from(fan),
            "{} rewires with {fan} edges",
            gls(500, fan)
        );
    }
}

/// The order in which a strategy evaluates a free chain of seven edges.
fn order_on_a_chain(strategy: Strategy) -> Vec<u32> {
    let mut graph = Graph::with_vertices(8).unwrap();
    for from in 0..7 {
        graph
            .add_edge(VertexId(from), VertexId(from + 1), 1.0)
            .unwrap();
    }
    let priors = vec![0.9, 0.5, 0.8, 0.1, 0.7, 0.6, 0.95];
    let case = Case {
        graph: graph.into(),
        free: vec![true; 14],
        priors,
        one_way: false,
        starts: vec![VertexId(0)],
        goals: vec![VertexId(7)],
    };
    let mut world = World::new(&case, false);
    case.search(strategy, &Heuristic::Zero)
        .run(&mut world)
        .unwrap();
    world.asked.iter().map(|arc| arc.edge().0).collect()
}

#[test]
fn each_selector_and_event_has_the_papers_order() {
    for (event, selector, order) in [
        ("shortest_path", "forward", [0, 1, 2, 3, 4, 5, 6]),
        ("shortest_path", "backward", [6, 5, 4, 3, 2, 1, 0]),
        ("shortest_path", "alternate", [0, 6, 1, 5, 2, 4, 3]),
        ("shortest_path", "bisection", [3, 1, 5, 0, 2, 4, 6]),
        ("shortest_path", "fail_fast", [3, 1, 5, 4, 2, 0, 6]),
        ("constant_depth", "backward", [2, 3, 4, 5, 6, 1, 0]),
        ("subpath_existence", "backward", [2, 3, 4, 5, 6, 1, 0]),
        ("subpath_existence", "fail_fast", [1, 3, 5, 4, 2, 0, 6]),
    ] {
        let strategy = Strategy::new(
            event::named(event, 3, 0.4).unwrap(),
            selector::named(selector).unwrap(),
        );
        assert_eq!(order_on_a_chain(strategy), order, "{event} with {selector}");
    }
    for strategy in [
        Strategy::lazy_sp(),
        Strategy::lwa_star(),
        Strategy::lra_star(3),
    ] {
        assert_eq!(order_on_a_chain(strategy), [0, 1, 2, 3, 4, 5, 6]);
    }
}

#[test]
fn bad_arguments_and_a_bad_selector_get_errors() {
    struct OutOfRange;
    impl Selector for OutOfRange {
        fn select(&mut self, subpath: &Subpath) -> Result<usize> {
            Ok(subpath.steps.len())
        }
    }
    let [a, b, absent] = [0, 1, 2].map(VertexId);
    let mut graph = Graph::with_vertices(2).unwrap();
    for (to, weight, cause) in [
        (absent, 1.0, "no vertex 2"),
        (b, -1.0, "length -1"),
        (b, f64::NAN, "length NaN"),
    ] {
        assert!(
            graph
                .add_edge(a, to, weight)
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
    graph.add_edge(a, b, 1.0).unwrap();
    let mut search = Search::new(graph.into(), Strategy::new(HeuristicProgress, OutOfRange));
    assert!(search.set_query(&[a], &[absent], &Heuristic::Zero).is_err());
    assert!(
        search
            .set_query(&[a], &[b], &Heuristic::Custom(&|_| f64::NAN))
            .is_err()
    );
    search.set_query(&[a], &[b], &Heuristic::Zero).unwrap();
    assert!(
        search
            .run(&mut |_: &Step| true)
            .unwrap_err()
            .to_string()
            .contains("selector chose")
    );
}

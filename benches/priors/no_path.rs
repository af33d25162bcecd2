//! Queries with no path, against checking every edge once and running Dijkstra's algorithm once.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use gls::graph::{Roadmap, VertexId};
use gls::planner::{self, Connection, Euclidean};
use gls::search::{Heuristic, Search, Status, Step, Strategy, graph_distance};

use crate::meter::waited;

/// A name, and whether a state is free, given the start and the goal.
type World = (&'static str, fn(&[f64], [&[f64]; 2]) -> bool);

const WORLDS: [World; 4] = [
    ("walled-in start", |state, [start, _]| {
        !is_in_shell(state, start)
    }),
    ("walled-in goal", |state, [_, goal]| {
        !is_in_shell(state, goal)
    }),
    ("wall midway", |state, _| (state[0] - 0.5).abs() > 0.12),
    ("wall near the goal", |state, _| {
        (state[0] - 0.75).abs() > 0.12
    }),
];

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b) * (a - b))
        .sum::<f64>()
        .sqrt()
}

fn is_in_shell(state: &[f64], centre: &[f64]) -> bool {
    (0.01..0.7).contains(&distance(state, centre))
}

pub fn run() -> Result<()> {
    for (dimension, vertices) in [(2, 20_000), (7, 10_000)] {
        let mut cube = Euclidean::new(&vec![(0.0, 1.0); dimension], 1.0, |_: &[f64]| true)?;
        let (sampling, connection) = (planner::Sampling::Halton, Connection::OptimalNearest);
        let roadmap = planner::generate(&mut cube, vertices, sampling, connection)?;
        println!(
            "{vertices} vertices, {} edges in {dimension}-D",
            roadmap.graph().edge_count()
        );
        for world in WORLDS {
            for steps in [4, 32] {
                compare(&roadmap, world, steps)?;
            }
        }
    }
    Ok(())
}

/// An edge is checked at `steps` + 1 states.
fn compare(roadmap: &Roadmap, (name, is_free): World, steps: u32) -> Result<()> {
    let graph = roadmap.graph();
    let [start, goal] = [0.05, 0.95].map(|corner| {
        let target = vec![corner; roadmap.dimension()];
        let away = |id: &u32| distance(roadmap.state(VertexId(*id)), &target);
        let ids = (0..).take(graph.vertex_count());
        VertexId(ids.min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(0))
    });
    let ends = [start, goal].map(|end| roadmap.state(end));
    let mut state = ends[0].to_vec();
    let mut check = |from, to| {
        (0..=steps).all(|step| {
            let share = f64::from(step) / f64::from(steps);
            for ((x, a), b) in state
                .iter_mut()
                .zip(roadmap.state(from))
                .zip(roadmap.state(to))
            {
                *x = a + share * (b - a);
            }
            is_free(&state, ends)
        })
    };
    let estimate = |vertex| distance(roadmap.state(vertex), ends[1]);
    let (mut plain, mut auto, mut evaluations) = (f64::INFINITY, f64::INFINITY, 0);
    let origin = Instant::now();
    let busy = || waited().map(|waited| origin.elapsed().as_secs_f64() - waited);
    for _ in 0..3 {
        let began = busy()?;
        black_box(
            graph
                .edges()
                .filter(|(_, edge)| check(edge.from, edge.to))
                .count(),
        );
        black_box(graph_distance(graph, &[goal])?);
        plain = plain.min(busy()? - began);

        let began = busy()?;
        let mut search = Search::new(graph.clone(), Strategy::auto());
        search.set_query(&[start], &[goal], &Heuristic::Custom(&estimate))?;
        let found = search.run(&mut |step: &Step| check(step.from, step.to))?;
        auto = auto.min(busy()? - began);
        ensure!(found == Status::NoPath, "{name}: there is a path");
        evaluations = search.statistics().evaluations;
    }
    println!(
        "  {name}, {steps} steps an edge: {evaluations} checks in {:.1} ms, {:.2} times the {:.1} ms",
        1e3 * auto,
        auto / plain,
        1e3 * plain
    );
    Ok(())
}

//! The memory that the core holds for a graph of a million vertices, in mid-search:
//! `cargo bench --no-default-features --bench memory`
//!
//! Two square grids with different numbers of edges separate the cost of an edge from that of a
//! vertex. Bytes are those asked of the allocator, whether or not they have been touched.

use std::alloc::System;
use std::sync::Arc;

use gls::graph::{Roadmap, VertexId};
use gls::search::event::SubpathExistence;
use gls::search::selector::FailFast;
use gls::search::{Heuristic, Search, Status, Step, Strategy};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const SIDE: u32 = 1000;

/// The edges of a grid with these steps, and the bytes of its roadmap, priors and search.
fn measure(steps: &[(u32, u32)]) -> gls::Result<(f64, f64)> {
    let region = Region::new(ALLOCATOR);
    let mut roadmap = Roadmap::new(2);
    let cells = || (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y)));
    let id = |x, y| VertexId(y * SIDE + x);
    for (x, y) in cells() {
        roadmap.add_state(&[x.into(), y.into()])?;
    }
    for (x, y) in cells() {
        for &(dx, dy) in steps
            .iter()
            .filter(|(dx, dy)| x + dx < SIDE && y + dy < SIDE)
        {
            let edge =
                roadmap.add_edge(id(x, y), id(x + dx, y + dy), f64::from(dx).hypot(dy.into()))?;
            roadmap.set_prior(edge, 0.99)?;
        }
    }
    roadmap.shrink_to_fit();

    let mut search = Search::new(
        Arc::clone(roadmap.graph()),
        Strategy::new(SubpathExistence(0.0), FailFast),
    );
    search.set_query(&[id(0, 0)], &[id(SIDE - 1, SIDE - 1)], &Heuristic::Zero)?;
    assert_eq!(
        search.run(&mut |step: &Step| step.to.0 % 997 != 1)?,
        Status::Found
    );
    let change = region.change();
    Ok((
        roadmap.graph().edge_count() as f64,
        (change.bytes_allocated - change.bytes_deallocated) as f64,
    ))
}

fn main() -> gls::Result<()> {
    let sparse = measure(&[(1, 0), (0, 1)])?;
    let dense = measure(&[
        (1, 0),
        (0, 1),
        (1, 1),
        (2, 1),
        (1, 2),
        (3, 1),
        (1, 3),
        (3, 2),
    ])?;
    let edge = (dense.1 - sparse.1) / (dense.0 - sparse.0);
    let vertex = (sparse.1 - edge * sparse.0) / f64::from(SIDE * SIDE);
    for (edges, bytes) in [sparse, dense] {
        println!(
            "{} vertices, {edges} edges: {:.0} MB",
            SIDE * SIDE,
            bytes / 1e6
        );
    }
    println!("{edge:.1} bytes an undirected edge, with its prior");
    println!("{vertex:.1} bytes a vertex, with its two reals");
    Ok(())
}

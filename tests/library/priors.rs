//! Training and tuning.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use gls::Error;
use gls::graph::{EdgeId, Roadmap, VertexId};
use gls::prior::{Choice, Count, Counts, Shard, Training, closed_form_delta, tune};
use gls::search::{Heuristic, Search, Statistics, Step, Strategy};

const SIDE: u32 = 8;

fn grid() -> Roadmap {
    let mut roadmap = Roadmap::new(0);
    for index in 0..SIDE * SIDE {
        let vertex = roadmap.add_state(&[]).unwrap();
        for (step, possible) in [(1, index % SIDE > 0), (SIDE, index >= SIDE)] {
            if possible {
                let length = 1.0 + f64::from(index * step % 17) / 100.0;
                roadmap
                    .add_edge(VertexId(index - step), vertex, length)
                    .unwrap();
            }
        }
    }
    roadmap
}

fn is_free(world: usize, edge: EdgeId) -> bool {
    !(world * 7 + edge.index() * 3).is_multiple_of(5)
}

fn count(training: Training<'_>) -> Counts {
    let load = |world| Ok(move |edge, _| Ok::<_, Error>(is_free(world, edge)));
    training.run(grid().graph(), 0..50, load).unwrap()
}

#[test]
fn shards_and_threads_add_up_to_one_run() {
    let mut training = Training::default();
    training.threads = 1;
    let whole = count(training);
    assert_eq!(
        whole.get(EdgeId(3)),
        Count {
            free: 40,
            blocked: 10
        }
    );
    let mut merged = Counts::default();
    for number in 1..=3 {
        (training.shard, training.threads) = (format!("{number}/3").parse().unwrap(), number + 1);
        merged.merge(&count(training));
    }
    assert_eq!(merged, whole);
    for bad in ["0/3", "4/3", "1/0", "3", "a/b", "1/2/3"] {
        assert!(bad.parse::<Shard>().is_err(), "{bad}");
    }
}

#[test]
fn training_holds_one_world_a_thread_and_reports_progress() {
    struct Held<'a>(&'a AtomicUsize);
    impl Drop for Held<'_> {
        fn drop(&mut self) {
            self.0.fetch_sub(1, SeqCst);
        }
    }
    let [held, most, done] = [0; 3].map(AtomicUsize::new);
    let progress = |now, total| {
        assert_eq!(total, 200);
        done.fetch_max(now, SeqCst);
    };
    let mut training = Training::default();
    training.threads = 3;
    training.progress = Some(&progress);
    let load = |_| {
        most.fetch_max(held.fetch_add(1, SeqCst) + 1, SeqCst);
        let world = Held(&held);
        Ok(move |_, _| {
            let world = &world;
            Ok::<_, Error>(world.0.load(SeqCst) > 0)
        })
    };
    training.run(grid().graph(), 0..200, load).unwrap();
    assert!(most.into_inner() <= 3);
    assert_eq!(done.into_inner(), 200);
}

#[test]
fn the_earliest_bad_world_is_the_one_reported() {
    let record = |_: &mut Counts, world| if world < 7 { Ok(()) } else { Err(world) };
    assert_eq!(Training::default().count(0..100, record), Err(7));
}

fn solve(roadmap: &Roadmap, world: usize, strategy: Strategy) -> gls::Result<Statistics> {
    let mut search = Search::new(roadmap.graph().clone(), strategy);
    search.set_query(
        &[VertexId(0)],
        &[VertexId(SIDE * SIDE - 1)],
        &Heuristic::Zero,
    )?;
    search.run(&mut |step: &Step| is_free(world, step.arc.edge()))?;
    Ok(search.statistics())
}

#[test]
fn tuning_follows_the_cost_ratio() {
    let roadmap = &grid();
    let load = |world| Ok(move |strategy| solve(roadmap, world, strategy));
    let [cheap, dear] = [0.01, 1000.0].map(|ratio| tune(0..12, ratio, load).unwrap());
    let work = |choice: Choice| {
        let runs = (0..5).map(|world| solve(roadmap, world, choice.strategy()).unwrap());
        runs.fold((0, 0), |sum, run| {
            (sum.0 + run.evaluations, sum.1 + run.rewires)
        })
    };
    let (when_cheap, when_dear) = (work(cheap.best), work(dear.best));
    assert!(when_dear.0 < when_cheap.0 && when_dear.1 > when_cheap.1);
    assert!(dear.pareto_delta(1000.0) < dear.pareto_delta(0.01));
    assert!(tune(0..0, 1.0, load).is_err() && tune(0..1, f64::NAN, load).is_err());
}

#[test]
fn the_closed_form_minimises_the_bound() {
    let mut roadmap = grid();
    assert_eq!(closed_form_delta(&roadmap, 29.04), None);
    roadmap.set_prior(EdgeId(0), 0.5).unwrap();
    let delta = closed_form_delta(&roadmap, 29.04).unwrap();
    let bound = |delta: f64| 29.04 / (1.0 - delta) + 4.0 * delta.ln() / 0.5_f64.ln();
    assert!(bound(delta) < bound(delta * 1.01) && bound(delta) < bound(delta * 0.99));
}

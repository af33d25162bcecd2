//! Checks on several threads give the same answers as on one.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, ThreadId};
use std::time::Duration;

use gls::planner::{Euclidean, Planner, Space, Status};
use parking_lot::Mutex;

use crate::planner::{Counted, State, checked_length, halton};

/// Who has called the checker, and how often. It panics at call number `fatal`, unless that is 0.
#[derive(Default)]
struct Calls {
    threads: Mutex<HashSet<ThreadId>>,
    count: AtomicUsize,
    fatal: AtomicUsize,
}

/// Two walls with their gaps at opposite ends, behind a checker that is worth a thread.
fn slalom(
    seed: u64,
    settings: &[(&str, &str)],
) -> (Planner<impl Space<State = State> + use<>>, Arc<Calls>) {
    let calls = Arc::new(Calls::default());
    let record = Arc::clone(&calls);
    let is_free = move |x: &[f64]| {
        record.threads.lock().insert(thread::current().id());
        let count = record.count.fetch_add(1, Relaxed) + 1;
        assert_ne!(count, record.fatal.load(Relaxed), "the fatal call");
        thread::sleep(Duration::from_micros(10));
        ((x[0] - 0.35).abs() > 0.05 || x[1] > 0.85) && ((x[0] - 0.65).abs() > 0.05 || x[1] < 0.15)
    };
    let space = Euclidean::new(&[(0.0, 1.0); 2], 0.02, is_free).unwrap();
    let mut planner = Planner::new(space.with_seed(seed).with_threads());
    for (name, value) in settings {
        planner.set(name, value).unwrap();
    }
    (planner, calls)
}

fn across(polls: u64) -> Counted {
    Counted::across(2, polls, None)
}

#[test]
fn a_seed_gives_the_same_first_path_on_any_number_of_threads() {
    for (seed, selector) in [(0, "auto"), (1, "auto"), (2, "auto"), (3, "fail_fast")] {
        let [one, two, five] = ["1", "2", "5"].map(|threads| {
            let settings = [("threads", threads), ("selector", selector)];
            let (mut planner, calls) = slalom(seed, &settings);
            assert_eq!(planner.solve(&mut across(1 << 20)), Ok(Status::Solved));
            let used = calls.threads.lock().len();
            assert!(used <= threads.parse().unwrap() && (used > 1) == (threads != "1"));
            checked_length(&mut planner);
            let work = planner.progress().statistics();
            (planner.path().unwrap().to_vec(), work.evaluations)
        });
        assert!(one == two && one == five, "seed {seed}");
    }
}

#[test]
fn a_given_roadmap_keeps_its_shortest_path() {
    let roadmap = halton(300);
    for (event, selector) in [
        ("auto", "auto"),
        ("shortest_path", "forward"),
        ("constant_depth", "alternate"),
        ("subpath_existence", "backward"),
    ] {
        let [one, four] = ["1", "4"].map(|threads| {
            let settings = [
                ("threads", threads),
                ("event", event),
                ("selector", selector),
            ];
            let (mut planner, calls) = slalom(0, &settings);
            planner.set_roadmap(Arc::clone(&roadmap)).unwrap();
            assert_eq!(planner.solve(&mut across(1 << 20)), Ok(Status::Solved));
            assert_eq!(calls.threads.lock().len() > 1, threads != "1");
            planner.path().unwrap().to_vec()
        });
        assert_eq!(one, four, "{event}");
    }
}

#[test]
fn short_calls_resume_and_leave_no_check_running() {
    let (mut planner, calls) = slalom(1, &[("threads", "4")]);
    let mut stops = 0;
    while planner.solve(&mut across(60)) == Ok(Status::Stopped) {
        let count = calls.count.load(Relaxed);
        thread::sleep(Duration::from_millis(1));
        assert_eq!(calls.count.load(Relaxed), count);
        stops += 1;
    }
    assert!(stops > 2 && calls.threads.lock().len() > 1);
    checked_length(&mut planner);
}

#[test]
fn a_checkers_panic_comes_out_of_solve_whichever_thread_it_was_on() {
    for fatal in 100..112 {
        let (mut planner, calls) = slalom(0, &[("threads", "4")]);
        calls.fatal.store(fatal, Relaxed);
        let solve = AssertUnwindSafe(|| planner.solve(&mut across(1 << 20)));
        let message = catch_unwind(solve).unwrap_err().downcast::<String>();
        assert!(message.unwrap().contains("the fatal call"));
    }
}

#[test]
fn a_space_that_cannot_share_its_checks_keeps_to_one_thread() {
    let home = thread::current().id();
    let mut planner = Planner::new(crate::planner::cube(2, 0, |x| {
        assert_eq!(thread::current().id(), home);
        thread::sleep(Duration::from_micros(10));
        crate::planner::wall(x)
    }));
    planner.set("threads", "auto").unwrap();
    assert!(planner.set("threads", "0").is_err());
    assert_eq!(planner.solve(&mut across(1 << 20)), Ok(Status::Solved));
}

//! Sharing a run of worlds among threads.

use std::num::NonZero;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

/// Calls `step` once for each of `worlds`, on `threads` threads, or on all cores if that is 0.
/// Each thread folds into a value of its own; those are returned.
///
/// A failure stops the run. The error is that of the earliest failing world, whatever the timing.
pub(crate) fn fold<T: Default + Send, E: Send>(
    worlds: &[usize],
    threads: usize,
    step: impl Fn(&mut T, usize) -> Result<(), E> + Sync,
) -> Result<Vec<T>, E> {
    let cores = || thread::available_parallelism().map_or(1, NonZero::get);
    let threads = NonZero::new(threads).map_or_else(cores, NonZero::get);
    let next = AtomicUsize::new(0);
    let work = || {
        let mut own = T::default();
        while let Some(&world) = worlds.get(next.fetch_add(1, Relaxed)) {
            step(&mut own, world).map_err(|error| {
                next.store(worlds.len(), Relaxed);
                (world, error)
            })?;
        }
        Ok(own)
    };
    let mut results: Vec<Result<T, (usize, E)>> = thread::scope(|scope| {
        // The caller works too, so the job gets done even if no thread can be had.
        let others: Vec<_> = (1..threads.min(worlds.len()))
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok())
            .collect();
        let own = work();
        let others = others.into_iter().map(thread::ScopedJoinHandle::join);
        let others = others.map(|joined| joined.unwrap_or_else(|panic| resume_unwind(panic)));
        others.chain([own]).collect()
    });
    results.sort_by_key(|result| result.as_ref().err().map(|(world, _)| *world));
    let results = results.into_iter();
    results
        .map(|result| result.map_err(|(_, error)| error))
        .collect()
}

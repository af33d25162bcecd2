//! This process's time and memory.

use std::fs;
use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result};

/// What a piece of work took.
#[derive(Clone, Copy)]
pub struct Seconds {
    pub wall: f64,
    /// Of all threads together. Other load hardly changes it.
    pub cpu: f64,
}

pub fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, Seconds)> {
    let (began, used) = (Instant::now(), cpu_seconds()?);
    let result = black_box(work()?);
    let (wall, cpu) = (began.elapsed().as_secs_f64(), cpu_seconds()? - used);
    Ok((result, Seconds { wall, cpu }))
}

/// User and system time, which Linux gives in hundredths of a second.
fn cpu_seconds() -> Result<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let (_, fields) = stat.rsplit_once(')').context("no CPU time")?;
    let ticks = fields.split_whitespace().skip(11).take(2);
    Ok(ticks.map(str::parse::<f64>).sum::<Result<f64, _>>()? / 100.0)
}

/// The seconds that this thread has spent waiting for a core.
pub fn waited() -> Result<f64> {
    let stat = fs::read_to_string("/proc/thread-self/schedstat")?;
    let nanos = stat.split_whitespace().nth(1).context("no waiting time")?;
    Ok(nanos.parse::<f64>()? / 1e9)
}

/// A figure of this process's memory in MB: `VmRSS` for now, `VmHWM` for the peak.
pub fn memory(name: &str) -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let mut words = status
        .split_whitespace()
        .skip_while(|word| !word.starts_with(name));
    Ok(words.nth(1).context("no memory figure")?.parse::<f64>()? * 1024.0 / 1e6)
}

//! The time and memory that training takes.

use std::path::Path;

use anyhow::{Context, Result};
use gls::prior::Training;
use gls::problem::Map;
use gls::stats::median;
use gls::study::images::{self, Occupancy};
use gls::study::sampling::Sampling;

use crate::meter::{memory, timed};

pub fn run(folder: &Path) -> Result<()> {
    let set = images::load(folder, &Sampling::default(), Map::ENDS)?;
    let files = images::files(folder)?;
    let files = files.get(..900).context("900 images are needed")?;
    let edges = set.roadmap.graph().edges();
    let ends: Vec<_> = edges
        .map(|(_, edge)| [edge.from, edge.to].map(|end| set.roadmap.state(end)))
        .collect();
    let floor = || {
        files.iter().try_fold(0, |free, file| {
            let image = Occupancy::read(file)?;
            Ok(free
                + ends
                    .iter()
                    .filter(|[from, to]| image.is_free_segment(from, to))
                    .count())
        })
    };
    let train = |threads| {
        let mut training = Training::default();
        training.threads = threads;
        Ok::<_, anyhow::Error>(timed(|| set.train(0..files.len(), training))?.1)
    };
    let before = memory("VmRSS")?;
    let mut rounds = Vec::new();
    for _ in 0..5 {
        rounds.push([timed(floor)?.1, train(1)?, train(2)?]);
    }
    let floor = median(rounds.iter().map(|[floor, ..]| floor.cpu));
    let overhead = median(rounds.iter().map(|[floor, one, _]| one.cpu / floor.cpu));
    let speedup = median(rounds.iter().map(|[_, one, two]| one.wall / two.wall));
    println!("medians of {} rounds", rounds.len());
    println!("decoding and checking: {floor:.2} s of CPU time");
    println!("training, one thread:  {overhead:.2} times that");
    println!("training, two threads: {speedup:.2} times as fast as one, by the clock");
    let (width, height) = Occupancy::read(&files[0])?.size();
    let (grown, image) = (memory("VmHWM")? - before, (width * height) as f64 / 1e6);
    println!("peak memory grew by {grown:.1} MB; an image takes {image:.1} MB");
    Ok(())
}

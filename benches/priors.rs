//! Measurements of training, of the paper's third hypothesis, and of a large roadmap:
//! `cargo bench --bench priors -- --help`

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use gls::cli::map::Ends;
use gls::cli::stats::median;
use gls::cli::study::RATIO;
use gls::cli::study::experiment::Row;
use gls::cli::study::images::{self, Occupancy};
use gls::cli::study::sampling::Sampling;
use gls::format::graphml;
use gls::graph::VertexId;
use gls::planner::{self, Connection, Euclidean};
use gls::prior::{Choice, Training};
use gls::search::{Heuristic, Search, Status, Step, Strategy};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

#[derive(Parser)]
struct Args {
    #[command(subcommand)]
    part: Option<Part>,
    /// Cargo passes this
    #[arg(long, global = true, hide = true)]
    bench: bool,
}

#[derive(clap::Subcommand)]
enum Part {
    /// Training on 900 images, against decoding them and checking every edge once
    Training { images: PathBuf },
    /// The gain of SE+FF over SP+FF as the graph grows
    Size { images: PathBuf },
    /// The same as random squares grow denser
    Density,
    /// Saving, loading and searching a roadmap of 300,000 vertices (the default)
    Large,
    /// The second half of `large`, in a process of its own so that its memory is its own
    #[command(hide = true)]
    Load { roadmap: PathBuf },
}

fn main() -> Result<()> {
    match Args::parse().part.unwrap_or(Part::Large) {
        Part::Training { images } => training(&images),
        Part::Size { images } => [500, 1000, 2000, 4000, 8000]
            .into_iter()
            .try_for_each(|vertices| gain(&format!("{vertices} vertices"), &images, vertices)),
        Part::Density => [5, 10, 20, 30, 40].into_iter().try_for_each(density),
        Part::Large => large(),
        Part::Load { roadmap } => load(&roadmap),
    }
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let began = Instant::now();
    Ok((black_box(work()?), began.elapsed().as_secs_f64()))
}

/// A figure of this process's memory in MB: `VmRSS` for now, `VmHWM` for the peak.
fn memory(name: &str) -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let mut words = status
        .split_whitespace()
        .skip_while(|word| !word.starts_with(name));
    Ok(words.nth(1).context("no memory figure")?.parse::<f64>()? * 1024.0 / 1e6)
}

fn training(folder: &Path) -> Result<()> {
    let set = images::load(folder, &Sampling::default(), &Ends::default())?;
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
    let [floor, one, two] =
        [0, 1, 2].map(|column| median(rounds.iter().map(|round| round[column])));
    println!(
        "decoding and checking: {floor:.2} s (medians of {} rounds)",
        rounds.len()
    );
    println!(
        "training, one thread:  {one:.2} s, {:.2} times that",
        one / floor
    );
    println!(
        "training, two threads: {two:.2} s, {:.2} times as fast as one",
        one / two
    );
    let (width, height) = Occupancy::read(&files[0])?.size();
    let (grown, image) = (memory("VmHWM")? - before, (width * height) as f64 / 1e6);
    println!("peak memory grew by {grown:.1} MB; an image takes {image:.1} MB");
    Ok(())
}

/// Prints the median model costs at the paper's delta, from 200 training and 40 test worlds.
fn gain(label: &str, folder: &Path, vertices: u32) -> Result<()> {
    let sampling = Sampling {
        vertices: Some(vertices),
        ..Sampling::default()
    };
    let set = images::load(folder, &sampling, &Ends::default())?;
    let count = set.worlds.count();
    ensure!(count >= 240, "240 images are needed");
    set.roadmap
        .add_counts(&set.train(0..200, Training::default())?)?;
    let row = |event| anyhow::Ok(Row::new(event, Choice::new(event, "fail_fast", 1, 0.01)?));
    let mut rows = [row("shortest_path")?, row("subpath_existence")?];
    set.test(count - 40..count, &mut rows)?;
    let solved = rows[0].runs.iter().filter_map(|run| run.length).count();
    let [lazy, gls] = rows.map(|row| row.cost(RATIO));
    println!(
        "{label}: SP+FF {lazy:.0}, SE+FF {gls:.0}, gain {:.2}; {solved} of 40 with a path",
        lazy / gls
    );
    Ok(())
}

/// Forests of `squares` squares, each a tenth of the side, that leave the start and goal clear.
fn density(squares: usize) -> Result<()> {
    const SIDE: usize = 200;
    const SQUARE: usize = SIDE / 10;
    let (folder, mut random) = (tempfile::tempdir()?, SmallRng::seed_from_u64(1));
    for world in 0..240 {
        let mut pixels = vec![u8::MAX; SIDE * SIDE];
        let corners =
            std::iter::repeat_with(|| [(); 2].map(|()| random.random_range(0..=SIDE - SQUARE)));
        let is_clear = |[x, y]: &[usize; 2]| x.abs_diff(*y) < SIDE - 3 * SQUARE;
        for [x, y] in corners.filter(is_clear).take(squares) {
            for row in y..y + SQUARE {
                pixels[row * SIDE + x..][..SQUARE].fill(0);
            }
        }
        let header = format!("P5 {SIDE} {SIDE} 255\n").into_bytes();
        fs::write(
            folder.path().join(format!("{world}.pgm")),
            [header, pixels].concat(),
        )?;
    }
    gain(&format!("{squares} squares"), folder.path(), 2000)
}

fn large() -> Result<()> {
    const VERTICES: usize = 300_000;
    let mut square = Euclidean::new(&[(0.0, 1.0); 2], 1.0, |_: &[f64]| true)?;
    let roadmap = planner::generate(
        &mut square,
        VERTICES,
        planner::Sampling::Halton,
        Connection::OptimalRadius,
    )?;
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("large.graphml");
    let ((), seconds) = timed(|| Ok(graphml::write(&file, &roadmap)?))?;
    let (edges, size) = (
        roadmap.graph().edge_count(),
        file.metadata()?.len() as f64 / 1e6,
    );
    println!("{VERTICES} vertices, {edges} edges: {size:.0} MB saved in {seconds:.2} s");
    let loaded = Command::new(env::current_exe()?)
        .arg("load")
        .arg(&file)
        .status()?;
    ensure!(loaded.success(), "loading failed");
    Ok(())
}

fn load(file: &Path) -> Result<()> {
    let (roadmap, seconds) = timed(|| Ok(graphml::read(file, None)?))?;
    let (peak, kept) = (memory("VmHWM")?, memory("VmRSS")?);
    println!("loaded in {seconds:.2} s; {peak:.0} MB at the peak, {kept:.0} MB kept");
    let ((), floor) = timed(|| {
        let (mut reader, mut buffer) = (quick_xml::Reader::from_file(file)?, Vec::new());
        while reader.read_event_into(&mut buffer)? != quick_xml::events::Event::Eof {
            buffer.clear();
        }
        Ok(())
    })?;
    println!("only splitting the XML into tags takes {floor:.2} s");

    // The second and third Halton points lie on either side of a disc.
    let is_clear =
        |vertex| matches!(roadmap.state(vertex), [x, y] if (x - 0.5).hypot(y - 0.4) > 0.1);
    let (work, seconds) = timed(|| {
        let mut search = Search::new(roadmap.graph().clone(), Strategy::lra_star(4));
        search.set_query(&[VertexId(1)], &[VertexId(2)], &Heuristic::GraphDistance)?;
        let status = search.run(&mut |step: &Step| is_clear(step.from) && is_clear(step.to))?;
        ensure!(status == Status::Found, "there is no path");
        Ok(search.statistics())
    })?;
    let (evaluations, peak) = (work.evaluations, memory("VmHWM")?);
    println!(
        "searched round a disc in {seconds:.2} s, with {evaluations} evaluations; peak {peak:.0} MB"
    );
    Ok(())
}

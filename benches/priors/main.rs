//! Measurements of `auto`, of training, of the paper's third hypothesis, and of a large roadmap:
//! `cargo bench --bench priors -- --help`

mod auto;
mod gain;
mod large;
mod meter;
mod no_path;
mod training;

use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;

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
    /// The automatic strategy against the tuned one and the paper's three, on each set given
    Auto(auto::Args),
    /// Queries with no path, against checking every edge and running Dijkstra's algorithm
    NoPath,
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
        Part::Auto(args) => auto::run(&args),
        Part::NoPath => no_path::run(),
        Part::Training { images } => training::run(&images),
        Part::Size { images } => gain::by_size(&images),
        Part::Density => gain::by_density(),
        Part::Large => large::run(),
        Part::Load { roadmap } => large::load(&roadmap),
    }
}

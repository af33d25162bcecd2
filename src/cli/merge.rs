//! `gls merge`: adds up the counts of several copies of a roadmap.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};

use super::{say, warn};
use crate::format::{atomic, graphml};
use crate::graph::Roadmap;

/// Add up the counts of several copies of one roadmap
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  parallel gls study forest --shard {}/4 --save part{}.graphml ::: 1 2 3 4
  gls merge part*.graphml --output forest.graphml")]
pub struct Args {
    /// Roadmaps with the same states and edges
    #[arg(value_name = "ROADMAP.graphml", required = true)]
    files: Vec<PathBuf>,
    /// Where to write the roadmap with all the counts
    #[arg(short, long, visible_alias = "save", value_name = "OUT.graphml")]
    output: PathBuf,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    atomic::check(&args.output)?;
    let mut total: Option<Roadmap> = None;
    let (mut places, mut contents) = (HashSet::new(), HashMap::new());
    for file in &args.files {
        let (part, name) = (graphml::read(file, None)?, file.display());
        if !places.insert(file.canonicalize().unwrap_or_else(|_| file.clone())) {
            bail!("{name} is named twice, and would be counted twice");
        }
        if part.counts().is_empty() {
            warn(format_args!("{name} has no counts"));
        } else if let Some(twin) = contents.insert(fingerprint(&part), file) {
            let twin = twin.display();
            warn(format_args!(
                "{name} has the same counts as {twin}: is it the same shard?"
            ));
        }
        match &total {
            None => total = Some(part),
            Some(total) => total.merge(&part).with_context(|| {
                format!("{name} cannot be merged with {}", args.files[0].display())
            })?,
        }
    }
    graphml::write(&args.output, &total.unwrap_or_default())?;
    let (output, count) = (args.output.display(), args.files.len());
    say(format_args!("{output}: the counts of {count} roadmaps"))?;
    Ok(ExitCode::SUCCESS)
}

fn fingerprint(roadmap: &Roadmap) -> u64 {
    let (counts, mut hasher) = (roadmap.counts(), DefaultHasher::new());
    for (edge, _) in roadmap.graph().edges() {
        let count = counts.get(edge);
        (count.free, count.blocked).hash(&mut hasher);
    }
    hasher.finish()
}

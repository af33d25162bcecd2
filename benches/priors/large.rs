//! The CPU time and memory that a roadmap of ten times the usual size takes.

use std::env;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use gls::format::graphml;
use gls::graph::VertexId;
use gls::planner::{self, Connection, Euclidean};
use gls::search::{Heuristic, Search, Status, Step, Strategy};

use crate::meter::{Seconds, memory, timed};

pub fn run() -> Result<()> {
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
    let ((), Seconds { cpu, .. }) = timed(|| Ok(graphml::write(&file, &roadmap)?))?;
    let (edges, size) = (
        roadmap.graph().edge_count(),
        file.metadata()?.len() as f64 / 1e6,
    );
    println!("{VERTICES} vertices, {edges} edges: {size:.0} MB saved in {cpu:.2} s");
    let loaded = Command::new(env::current_exe()?)
        .arg("load")
        .arg(&file)
        .status()?;
    ensure!(loaded.success(), "loading failed");
    Ok(())
}

pub fn load(file: &Path) -> Result<()> {
    let (roadmap, Seconds { cpu, .. }) = timed(|| Ok(graphml::read(file, None)?))?;
    let (peak, kept) = (memory("VmHWM")?, memory("VmRSS")?);
    println!("loaded in {cpu:.2} s; {peak:.0} MB at the peak, {kept:.0} MB kept");
    let ((), Seconds { cpu, .. }) = timed(|| {
        let (mut reader, mut buffer) = (quick_xml::Reader::from_file(file)?, Vec::new());
        while reader.read_event_into(&mut buffer)? != quick_xml::events::Event::Eof {
            buffer.clear();
        }
        Ok(())
    })?;
    println!("only splitting the XML into tags takes {cpu:.2} s");

    // The second and third Halton points lie on either side of a disc.
    let is_clear =
        |vertex| matches!(roadmap.state(vertex), [x, y] if (x - 0.5).hypot(y - 0.4) > 0.1);
    let (work, Seconds { cpu, .. }) = timed(|| {
        let mut search = Search::new(roadmap.graph().clone(), Strategy::lra_star(4));
        search.set_query(&[VertexId(1)], &[VertexId(2)], &Heuristic::GraphDistance)?;
        let status = search.run(&mut |step: &Step| is_clear(step.from) && is_clear(step.to))?;
        ensure!(status == Status::Found, "there is no path");
        Ok(search.statistics())
    })?;
    let (evaluations, peak) = (work.evaluations, memory("VmHWM")?);
    println!(
        "searched round a disc in {cpu:.2} s, with {evaluations} evaluations; peak {peak:.0} MB"
    );
    Ok(())
}

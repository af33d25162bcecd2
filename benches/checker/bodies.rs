//! First paths of rigid bodies, by this program and by another build of it, in turn.

use std::env;
use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use gls::stats::{figure, median};

const PROBLEMS: [(&str, &[&str]); 4] = [
    ("3D/Apartment.cfg", &["--planar"]),
    ("2D/Maze_planar.cfg", &[]),
    ("3D/cubicles.cfg", &[]),
    ("3D/Home.cfg", &[]),
];

pub fn race(seeds: usize) -> Result<()> {
    let [Some(resources), Some(baseline)] = ["GLS_OMPLAPP", "GLS_BASELINE"].map(env::var_os) else {
        println!("skipped: GLS_OMPLAPP or GLS_BASELINE is not set");
        return Ok(());
    };
    let ours = OsStr::new(env!("CARGO_BIN_EXE_gls"));
    let entrants: [(_, &[_]); 3] = [
        (&*baseline, &[]),
        (ours, &["--threads=1", "--sampled"]),
        (ours, &["--threads=1"]),
    ];
    println!(
        "\n| Problem | Baseline, ms | Sampled, ms | Proven, ms | Proven over baseline |\n{}|",
        "|---".repeat(5)
    );
    for (file, options) in PROBLEMS {
        let mut times = [const { Vec::new() }; 3];
        for seed in 1..=seeds {
            for ((program, flags), times) in entrants.iter().zip(&mut times) {
                let output = (Command::new(program)
                    .arg("plan")
                    .arg(Path::new(&resources).join(file)))
                .args([
                    "--first",
                    "--json",
                    "--time",
                    "10",
                    "--seed",
                    &seed.to_string(),
                ])
                .args(options.iter().chain(*flags))
                .output()?;
                let result: serde_json::Value = serde_json::from_slice(&output.stdout)
                    .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())?;
                let seconds = result["seconds"]
                    .as_f64()
                    .filter(|_| result["solved"] == true);
                times.push(1e3 * seconds.unwrap_or(f64::INFINITY));
            }
        }
        let [baseline, sampled, proven] = times.map(median);
        let cells = [baseline, sampled, proven, proven / baseline].map(|it| figure(it, 2));
        println!("| {file} {} | {} |", options.join(" "), cells.join(" | "));
    }
    Ok(())
}

//! The paper's third hypothesis: `SubpathExistence` gains more on larger and harder problems.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use gls::prior::{Choice, Training};
use gls::problem::Map;
use gls::study::experiment::Row;
use gls::study::sampling::Sampling;
use gls::study::{RATIO, images};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

pub fn by_size(images: &Path) -> Result<()> {
    [500, 1000, 2000, 4000, 8000]
        .into_iter()
        .try_for_each(|vertices| gain(&format!("{vertices} vertices"), images, vertices))
}

pub fn by_density() -> Result<()> {
    [5, 10, 20, 30, 40].into_iter().try_for_each(forest)
}

/// Prints the median model costs at the paper's delta, from 200 training and 40 test worlds.
fn gain(label: &str, folder: &Path, vertices: u32) -> Result<()> {
    let sampling = Sampling {
        vertices: Some(vertices),
        ..Sampling::default()
    };
    let set = images::load(folder, &sampling, Map::ENDS)?;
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
fn forest(squares: usize) -> Result<()> {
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

//! A folder of occupancy images as a set of worlds.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::sampling::Sampling;
use super::set::{Coverage, Guide, Query, Set, World, Worlds};
use crate::draw::Canvas;
pub use crate::format::image::Occupancy;
use crate::format::image::is_image;
use crate::graph::EdgeId;
use crate::planner::{Euclidean, Metric};

const VERTICES: u32 = 2000;
/// The radius for that many vertices. For another number it is scaled as the optimal radius is.
const RADIUS: f64 = 0.05;

pub fn load(folder: &Path, sampling: &Sampling, ends: [[f64; 2]; 2]) -> Result<Set> {
    let images = Images {
        files: files(folder)?,
        ends,
    };
    let spacing = |count: u32| (f64::from(count).ln() / f64::from(count)).sqrt();
    let vertices = sampling.vertices.unwrap_or(VERTICES);
    let radius = RADIUS * (spacing(vertices) / spacing(VERTICES));
    let mut square = Euclidean::new(&[(0.0, 1.0); 2], 1.0, |_: &[f64]| true)?;
    let (roadmap, radius) = sampling.roadmap(&mut square, vertices, Some(radius))?;
    Ok(Set {
        name: super::folder_name(folder),
        roadmap,
        worlds: Box::new(images),
        coverage: Coverage::Every,
        guide: Guide::Distance,
        radius,
        planar: true,
        limit: None,
    })
}

/// The folder's images in numeric order: `world_9.png` before `world_10.png`.
pub fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let name = folder.display();
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries
        .with_context(|| format!("{name}: cannot be read"))?
        .into_iter();
    // macOS leaves a hidden `._world_1.png` beside each file that it copies.
    let shown = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut files: Vec<_> = shown
        .map(|entry| entry.path())
        .filter(|file| is_image(file))
        .collect();
    ensure!(
        !files.is_empty(),
        "{name}: holds neither PNG or PGM images nor a graph.txt; arm problems need --urdf and --srdf"
    );
    files.sort_by_cached_key(|file| (numeric_key(&crate::format::stem(file)), file.clone()));
    Ok(files)
}

/// The name in lower case, with its numbers padded to one length.
fn numeric_key(name: &str) -> Vec<u8> {
    const DIGITS: usize = 24;
    let (name, mut key) = (name.to_lowercase(), Vec::new());
    for part in name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
    {
        if part[0].is_ascii_digit() {
            key.resize(key.len() + DIGITS.saturating_sub(part.len()), b'0');
        }
        key.extend(part);
    }
    key
}

struct Images {
    files: Vec<PathBuf>,
    ends: [[f64; 2]; 2],
}

impl Worlds for Images {
    fn count(&self) -> usize {
        self.files.len()
    }

    fn load(&self, index: usize) -> Result<Box<dyn World + '_>> {
        let image = Occupancy::read(&self.files[index])?;
        Ok(Box::new(Crossing {
            image,
            ends: self.ends,
        }))
    }
}

struct Crossing {
    image: Occupancy,
    ends: [[f64; 2]; 2],
}

impl World for Crossing {
    fn query(&self) -> Query {
        Query::States(self.ends.map(Vec::from))
    }

    fn is_free(&self, _: EdgeId, from: &[f64], to: &[f64]) -> bool {
        self.image.is_free_segment(from, to)
    }

    fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        Metric::Euclidean.distance(from, to)
    }

    fn obstacles(&self, canvas: &Canvas) -> String {
        canvas.dark_pixels(&self.image)
    }
}

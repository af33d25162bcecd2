//! `OctoMap`'s trees, from a ROS message or a `.bt` or `.ot` file.

use std::path::Path;

use crate::format::Error;
use crate::format::header::Headed;
use crate::format::mesh::MAX_COUNT;
use crate::format::scalar::Scalar;
use crate::format::text::{self, quote};
use crate::robot::Voxel;

/// The levels below the root.
const DEPTH: u8 = 16;

/// How a tree is written.
pub struct Layout<'a> {
    /// Its class.
    pub id: &'a str,
    /// Whether a cell is two bits, and not its odds of being occupied.
    pub is_binary: bool,
    /// The side of the smallest cell.
    pub resolution: f64,
}

/// The occupied cells of a file.
pub fn parse(file: &Path, bytes: &[u8]) -> Result<Vec<Voxel>, Error> {
    let headed = Headed::split(file, bytes, "data")?;
    let word = |keyword| match headed.get(keyword) {
        Some((_, [word])) => Ok(word),
        _ => Err(Error::new(
            file,
            format_args!("is not an octomap: it has no `{keyword}`"),
        )),
    };
    let layout = Layout {
        id: word("id")?,
        is_binary: bytes.starts_with(b"# Octomap OcTree binary"),
        resolution: text::number(word("res")?).map_err(|cause| Error::new(file, cause))?,
    };
    occupied(&layout, &headed.body).map_err(|cause| Error::new(file, cause))
}

/// The occupied cells of a tree. Free and unknown cells are no obstacle.
pub fn occupied(layout: &Layout<'_>, data: &[u8]) -> Result<Vec<Voxel>, String> {
    let colour = match layout.id.to_ascii_lowercase().as_str() {
        "octree" => 0,
        "coloroctree" => 3,
        _ => {
            return Err(format!(
                "an octomap of the class {} is not supported",
                quote(layout.id)
            ));
        }
    };
    if !(1e-6..=1e3).contains(&layout.resolution) {
        return Err(format!(
            "an octomap's resolution cannot be {}",
            layout.resolution
        ));
    }
    let mut tree = Tree {
        data,
        colour,
        occupied: Vec::new(),
    };
    let root = Voxel {
        centre: [0.0; 3],
        size: layout.resolution * f64::from(1 << DEPTH),
    };
    match (data, layout.is_binary) {
        ([], _) => {}
        (_, true) => tree.binary(root, 0)?,
        (_, false) => tree.full(root, 0)?,
    }
    if !tree.data.trim_ascii().is_empty() {
        return Err("the octomap's data goes on after its tree; is `binary` right?".into());
    }
    Ok(tree.occupied)
}

struct Tree<'a> {
    data: &'a [u8],
    /// The bytes of colour in a full node.
    colour: usize,
    occupied: Vec<Voxel>,
}

impl<'a> Tree<'a> {
    /// Two bits a child: unknown, free, occupied, or divided further.
    fn binary(&mut self, cell: Voxel, depth: u8) -> Result<(), String> {
        let bits = self.take(2)?;
        for at in 0..8 {
            match bits[at / 4] >> (2 * (at % 4)) & 3 {
                2 => self.keep(child(cell, depth, at)?)?,
                3 => self.binary(child(cell, depth, at)?, depth + 1)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// The logarithm of the odds, any colour, and a bit for each child that follows.
    fn full(&mut self, cell: Voxel, depth: u8) -> Result<(), String> {
        let odds = Scalar::F32.read(self.take(4 + self.colour)?);
        let children = self.take(1)?[0];
        if children == 0 && odds.is_some_and(|odds| odds >= 0.0) {
            self.keep(cell)?;
        }
        (0..8)
            .filter(|at| children >> at & 1 == 1)
            .try_for_each(|at| self.full(child(cell, depth, at)?, depth + 1))
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], String> {
        (self.data.split_off(..count)).ok_or_else(|| "the octomap's data is cut short".into())
    }

    fn keep(&mut self, cell: Voxel) -> Result<(), String> {
        if self.occupied.len() == MAX_COUNT {
            return Err(format!(
                "the octomap is past the limit of {MAX_COUNT} cells"
            ));
        }
        self.occupied.push(cell);
        Ok(())
    }
}

/// The bits of `at` choose the upper half along x, y and z.
fn child(cell: Voxel, depth: u8, at: usize) -> Result<Voxel, String> {
    if depth == DEPTH {
        return Err(format!("the octomap is deeper than {DEPTH} levels"));
    }
    let shift = |axis: usize| [-0.25, 0.25][at >> axis & 1] * cell.size;
    Ok(Voxel {
        centre: [0, 1, 2].map(|axis| cell.centre[axis] + shift(axis)),
        size: cell.size / 2.0,
    })
}

//! Putting a mesh together from a file's faces, within limits.

use std::collections::HashMap;

use nalgebra::{Matrix4, Point3, Vector3};

use crate::format::text::MIB;
use crate::robot::Mesh;

/// The size of the largest mesh or point cloud file.
pub const MAX_BYTES: u64 = 128 * MIB;
/// The most vertices in a mesh, and the most triangles.
pub const MAX_COUNT: usize = 10_000_000;
/// The most nodes that a file's scene may unfold to, and how deep they may nest.
const MAX_NODES: usize = 200_000;
const MAX_DEPTH: usize = 200;
/// The time to cut up a face grows as the square of its corners.
const MAX_CORNERS: usize = 10_000;

/// A mesh in the frame of its file's root node, and that node's own transform.
pub struct Rooted {
    pub mesh: Mesh,
    pub root: Matrix4<f64>,
}

impl From<Mesh> for Rooted {
    fn from(mesh: Mesh) -> Self {
        let root = Matrix4::identity();
        Self { mesh, root }
    }
}

pub fn within_limit(count: usize) -> Result<(), String> {
    if count > MAX_COUNT {
        return Err(format!(
            "past the limit of {MAX_COUNT} vertices or triangles"
        ));
    }
    Ok(())
}

/// Counts one more node of a scene, whose nodes can instance one another without end.
pub fn count_node(count: &mut usize, depth: usize) -> Result<(), String> {
    *count += 1;
    if depth > MAX_DEPTH {
        Err(format!(
            "a node instances itself, or nodes nest over {MAX_DEPTH} deep"
        ))
    } else if *count > MAX_NODES {
        Err(format!(
            "the scene unfolds past the limit of {MAX_NODES} nodes"
        ))
    } else {
        Ok(())
    }
}

/// Adds a face, which may be concave. A point or a line adds nothing.
pub fn add_polygon(mesh: &mut Mesh, corners: &[u32]) -> Result<(), String> {
    let count = mesh.vertices.len();
    if corners.iter().any(|&corner| corner as usize >= count) {
        return Err(format!(
            "a face names a vertex beyond the {count} there are"
        ));
    } else if corners.len() > MAX_CORNERS {
        return Err(format!("a face is past the limit of {MAX_CORNERS} corners"));
    }
    match (corners.len() > 3).then(|| cut_concave(mesh, corners)) {
        Some(Some(triangles)) => mesh.triangles.extend(triangles),
        _ => mesh.triangles.extend(fan(corners)),
    }
    within_limit(mesh.triangles.len())
}

/// The triangles that share the first corner.
pub fn fan(corners: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    let sides = corners.windows(2).skip(1);
    sides.map(|side| [corners[0], side[0], side[1]])
}

/// The triangles of each three corners in a row, all wound alike.
pub fn strip(corners: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    let rows = corners.windows(3).enumerate();
    rows.map(|(at, row)| [row[at % 2], row[1 - at % 2], row[2]])
}

/// The triangles of a face that a [`fan`] would overrun.
fn cut_concave(mesh: &Mesh, corners: &[u32]) -> Option<Vec<[u32; 3]>> {
    let point = |corner: u32| Vector3::from(mesh.vertices[corner as usize]);
    let area = |[a, b, c]: [u32; 3]| (point(b) - point(a)).cross(&(point(c) - point(a)));
    let normal: Vector3<f64> = fan(corners).map(area).sum();
    let is_reversed = |triangle| area(triangle).dot(&normal) < -1e-9 * normal.norm_squared();
    if !fan(corners).any(is_reversed) {
        return None;
    }
    let across = normal.iamax();
    let flat = |&corner: &u32| [1, 2].map(|axis| point(corner)[(across + axis) % 3]);
    let mut cut = Vec::<usize>::new();
    earcut::Earcut::new().earcut(corners.iter().map(flat), &[], &mut cut);
    let wound = |ear: &[usize; 3]| match ear.map(|at| corners[at]) {
        [a, b, c] if is_reversed([a, b, c]) => [a, c, b],
        triangle => triangle,
    };
    (!cut.is_empty()).then(|| cut.as_chunks().0.iter().map(wound).collect())
}

pub fn transform(vertices: &mut [[f64; 3]], by: &Matrix4<f64>) {
    for vertex in vertices {
        *vertex = (by * Point3::from(*vertex).to_homogeneous()).xyz().into();
    }
}

/// Adds a copy of `part`, placed by a transform.
#[expect(clippy::cast_possible_truncation, reason = "the count is limited")]
pub fn append(mesh: &mut Mesh, part: &Mesh, by: &Matrix4<f64>) -> Result<(), String> {
    let first = mesh.vertices.len();
    within_limit(first + part.vertices.len())?;
    within_limit(mesh.triangles.len() + part.triangles.len())?;
    mesh.vertices.extend(&part.vertices);
    transform(&mut mesh.vertices[first..], by);
    let shifted = |corners: &[u32; 3]| corners.map(|corner| corner + first as u32);
    mesh.triangles.extend(part.triangles.iter().map(shifted));
    Ok(())
}

/// The same triangles, with equal vertices made one and unused vertices dropped.
#[expect(clippy::cast_possible_truncation, reason = "the count is limited")]
pub fn welded(mut mesh: Mesh) -> Mesh {
    let (mut vertices, mut known) = (Vec::new(), HashMap::new());
    for corner in mesh.triangles.as_flattened_mut() {
        // Adding zero turns -0 into 0.
        let vertex = mesh.vertices[*corner as usize].map(|value| value + 0.0);
        *corner = *known.entry(vertex.map(f64::to_bits)).or_insert_with(|| {
            vertices.push(vertex);
            vertices.len() as u32 - 1
        });
    }
    Mesh { vertices, ..mesh }
}

/// The three coordinates that some words begin with.
pub fn coordinates(words: &str) -> Result<[f64; 3], String> {
    let numbers = crate::format::text::numbers(words)?;
    let first = numbers.first_chunk().copied();
    first.ok_or_else(|| format!("3 coordinates are needed, not {}", numbers.len()))
}

//! Which parts of a mesh are closed, and what lies inside them.

use std::collections::{HashMap, HashSet};

use super::bvh::Node;
use crate::collision::{Vector, compact};
use crate::robot::Mesh;

/// A triangle of a mesh.
#[derive(Clone, Copy)]
pub struct Face {
    pub corners: [Vector; 3],
    pub shell: Option<Shell>,
}

/// A set of triangles, joined along their edges, that has no border.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shell {
    id: u32,
    /// Whether its triangles agree on which side is out.
    oriented: bool,
}

/// The faces of a mesh, and a point of each of its connected parts.
pub fn survey(mesh: &Mesh) -> (Vec<Face>, Vec<Vector>) {
    let vertex = |index: u32| Vector::from(mesh.vertices[index as usize]);
    let triangles = weld(mesh);

    let mut parts = Sets::new(mesh.vertices.len());
    for &[a, b, c] in &triangles {
        parts.join(a, b);
        parts.join(a, c);
    }
    let mut seen = vec![false; mesh.vertices.len()];
    let firsts = triangles.iter().map(|corners| parts.find(corners[0]));
    let firsts = firsts.filter(|&part| !std::mem::replace(&mut seen[part as usize], true));
    let witnesses = firsts.map(vertex).collect();

    let face = |(corners, shell): (&[u32; 3], _)| Face {
        corners: corners.map(vertex),
        shell,
    };
    let faces = triangles.iter().zip(shells(&triangles)).map(face);
    (faces.collect(), witnesses)
}

/// The triangles, with one index for vertices at one place. Of a mesh that has every triangle
/// again in reverse, as drawing programs write them, one of each is kept.
fn weld(mesh: &Mesh) -> Vec<[u32; 3]> {
    let mut places = HashMap::with_capacity(mesh.vertices.len());
    let first = |(index, vertex): (usize, &[f64; 3])| {
        // Adding zero makes the two zeros one.
        let place = places.entry(vertex.map(|real| (real + 0.0).to_bits()));
        *place.or_insert(compact(index))
    };
    let firsts: Vec<_> = mesh.vertices.iter().enumerate().map(first).collect();
    let least_first = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|corner| firsts[corner as usize]);
        [a, b, c].min([b, c, a]).min([c, a, b])
    };
    let mut triangles: Vec<_> = mesh.triangles.iter().map(least_first).collect();
    triangles.sort_unstable();
    triangles.dedup();
    let is_flat = |[a, b, c]: [u32; 3]| a == b || b == c || c == a;
    let has_reverse =
        |&[a, b, c]: &[u32; 3]| is_flat([a, b, c]) || triangles.binary_search(&[a, c, b]).is_ok();
    if triangles.iter().all(has_reverse) {
        triangles.retain(|&[a, b, c]| is_flat([a, b, c]) || b < c);
    }
    triangles
}

/// The shell of each triangle that is in one.
fn shells(triangles: &[[u32; 3]]) -> Vec<Option<Shell>> {
    let mut edges = Vec::with_capacity(3 * triangles.len());
    for (index, &[a, b, c]) in triangles.iter().enumerate() {
        if a != b && b != c && c != a {
            let edge = |(a, b): (u32, u32)| (a.min(b), a.max(b), compact(index), a < b);
            edges.extend([(a, b), (b, c), (c, a)].map(edge));
        }
    }
    edges.sort_unstable();
    let shared = || edges.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));

    // A sheet is joined across the edges that have two triangles and no more. Sheets that are
    // closed by themselves are shells, even where a fin or another shell meets them.
    let mut sets = Sets::new(triangles.len());
    let mut shells = vec![None; triangles.len()];
    for most in [2, usize::MAX] {
        for sides in shared() {
            let mut open = sides.iter().filter(|it| shells[it.2 as usize].is_none());
            if let Some(first) = open.next().filter(|_| sides.len() <= most) {
                open.for_each(|side| sets.join(first.2, side.2));
            }
        }
        let (mut bordered, mut disordered) = (HashSet::new(), HashSet::new());
        let mut sheets = Vec::new();
        for sides in shared() {
            sheets.clear();
            sheets.extend(sides.iter().map(|side| (sets.find(side.2), side.3)));
            sheets.sort_unstable();
            for own in sheets.chunk_by(|a, b| a.0 == b.0) {
                if own.len() % 2 == 1 {
                    bordered.insert(own[0].0);
                } else if 2 * own.iter().filter(|side| side.1).count() != own.len() {
                    disordered.insert(own[0].0);
                }
            }
        }
        for &(_, _, triangle, _) in &edges {
            let id = sets.find(triangle);
            shells[triangle as usize] = (!bordered.contains(&id)).then(|| Shell {
                id,
                oriented: !disordered.contains(&id),
            });
        }
        if bordered.is_empty() {
            break;
        }
    }
    shells
}

/// Disjoint sets of indices.
struct Sets(Vec<u32>);

impl Sets {
    fn new(count: usize) -> Self {
        Self((0..compact(count)).collect())
    }

    fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            self.0[member as usize] = self.0[self.0[member as usize] as usize];
            member = self.0[member as usize];
        }
        member
    }

    fn join(&mut self, one: u32, other: u32) {
        let (one, other) = (self.find(one), self.find(other));
        self.0[one.max(other) as usize] = one.min(other);
    }
}

/// Whether a point is inside a shell, by the crossings of a ray. If every ray grazes an edge or
/// starts on a face, the point is on the surface, and counts as inside.
pub fn encloses(nodes: &[Node], faces: &[Face], point: &Vector) -> bool {
    const RAYS: [[f64; 3]; 4] = [
        [0.811, 0.457, 0.365],
        [-0.383, 0.797, 0.467],
        [0.443, -0.359, 0.821],
        [-0.571, -0.613, -0.546],
    ];
    if nodes[0].distance_squared(point) > 0.0 {
        return false;
    }
    let inside = |ray: &[f64; 3]| {
        let mut windings = Vec::new();
        cast(nodes, 0, faces, (point, &Vector::from(*ray)), &mut windings)?;
        let winds =
            |&(shell, turns): &(Shell, i32)| turns % 2 != 0 || (shell.oriented && turns != 0);
        Some(windings.iter().any(winds))
    };
    RAYS.iter().find_map(inside).unwrap_or(true)
}

/// Adds up a ray's signed crossings of each shell; nothing if one of them is in doubt.
fn cast(
    nodes: &[Node],
    node: usize,
    faces: &[Face],
    ray @ (origin, along): (&Vector, &Vector),
    windings: &mut Vec<(Shell, i32)>,
) -> Option<()> {
    let node = &nodes[node];
    let middle = (node.centre() - origin).component_div(along);
    let half = node.half().component_div(&along.abs());
    if (middle - half).max().max(0.0) > (middle + half).min() + 1e-9 * middle.amax() {
        return Some(());
    }
    if let Some(children) = node.children() {
        return (children.into_iter()).try_for_each(|at| cast(nodes, at, faces, ray, windings));
    }
    for face in &faces[node.pieces()] {
        let Some(shell) = face.shell else { continue };
        let [a, b, c] = face.corners.map(|corner| corner - origin);
        let sides = Vector::from([(a, b), (b, c), (c, a)].map(|(a, b)| a.cross(&b).dot(along)));
        let size = a.amax().max(b.amax()).max(c.amax());
        let doubt = 1e-13 * size * size;
        if sides.min() < -doubt && sides.max() > doubt {
            continue;
        }
        let volume = a.cross(&b).dot(&c);
        if sides.amin() <= doubt || volume.abs() <= doubt * size {
            return None;
        }
        if (volume > 0.0) == (sides.x > 0.0) {
            let turn = if volume > 0.0 { 1 } else { -1 };
            match windings.iter_mut().find(|(other, _)| *other == shell) {
                Some((_, turns)) => *turns += turn,
                None => windings.push((shell, turn)),
            }
        }
    }
    Some(())
}

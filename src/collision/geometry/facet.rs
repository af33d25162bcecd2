//! Triangles in the form that is quickest to screen.

use crate::collision::{Vector, single};

/// A triangle as four planes: its own, and one across it at each edge.
pub struct Facet(pub [[f32; 4]; 4]);

impl Facet {
    pub fn new(corners @ [a, b, c]: &[Vector; 3]) -> Self {
        let edges = [b - a, c - b, a - c];
        let longest = edges[Vector::from(edges.map(|edge| edge.norm())).imax()];
        let along = longest.try_normalize(0.0).unwrap_or_else(Vector::x);
        // A sliver has no normal to speak of, and any direction across its length will do.
        let normal = edges[0]
            .cross(&edges[1])
            .try_normalize(1e-9 * longest.norm_squared());
        let plane = |normal: Vector| {
            let offset = Vector::from(corners.map(|corner| corner.dot(&normal))).max();
            normal.push(-offset).map(single).into()
        };
        Self(if let Some(normal) = normal {
            let [p, q, r] = edges.map(|edge| edge.cross(&normal).normalize());
            [normal, p, q, r].map(plane)
        } else {
            let normal = along.cross(&Vector::ith(along.iamin(), 1.0)).normalize();
            let across = normal.cross(&along);
            [normal, across, -across, along].map(plane)
        })
    }
}

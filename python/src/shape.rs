//! Shapes as plain Python data, which can be pickled.

use std::sync::Arc;

use gls::robot::{Mesh, Placed, Shape, Voxel};
use pyo3::prelude::*;

use crate::arrays::{Matrix, MatrixIn, fixed_rows, matrix};
use crate::error::invalid;
use crate::pose::{Rows, from_rows, to_rows};

/// A kind, its sizes, its points, its triangles, and its pose.
type Data<Points, Triangles> = (String, Vec<f64>, Option<Points>, Option<Triangles>, Rows);
pub type ShapeIn<'py> = Data<MatrixIn<'py>, MatrixIn<'py, u32>>;
pub type ShapeOut<'py> = Data<Matrix<'py>, Matrix<'py, u32>>;

pub fn read_all(shapes: &[ShapeIn<'_>]) -> gls::Result<Vec<Placed>> {
    shapes.iter().map(read).collect()
}

fn read((kind, sizes, points, triangles, pose): &ShapeIn<'_>) -> gls::Result<Placed> {
    let shape = match (&**kind, &sizes[..], points, triangles) {
        ("sphere", &[radius], ..) => Shape::Sphere { radius },
        ("box", &[x, y, z], ..) => Shape::Box {
            size: [x, y, z].into(),
        },
        ("cylinder", &[radius, length], ..) => Shape::Cylinder { radius, length },
        ("capsule", &[radius, length], ..) => Shape::Capsule { radius, length },
        ("cone", &[radius, length], ..) => Shape::Cone { radius, length },
        ("plane", &[x, y, z, offset], ..) => Shape::Plane {
            normal: [x, y, z].into(),
            offset,
        },
        ("mesh" | "surface", [], Some(vertices), Some(triangles)) => {
            let mesh = Arc::new(Mesh {
                vertices: fixed_rows(vertices)?,
                triangles: fixed_rows(triangles)?,
            });
            if kind == "mesh" {
                Shape::Mesh(mesh)
            } else {
                Shape::Surface(mesh)
            }
        }
        ("points", &[radius], Some(points), _) => Shape::Points {
            points: fixed_rows(points)?.into(),
            radius,
        },
        ("voxels", [], Some(voxels), _) => {
            let voxel = |[x, y, z, size]: [f64; 4]| Voxel {
                centre: [x, y, z],
                size,
            };
            Shape::Voxels(fixed_rows(voxels)?.into_iter().map(voxel).collect())
        }
        _ => return Err(invalid(format!("this is no shape of the kind `{kind}`"))),
    };
    Ok(shape.at(from_rows(pose)))
}

pub fn write_all<'py>(py: Python<'py>, shapes: &[Placed]) -> gls::Result<Vec<ShapeOut<'py>>> {
    shapes.iter().map(|placed| write(py, placed)).collect()
}

fn write<'py>(py: Python<'py>, placed: &Placed) -> gls::Result<ShapeOut<'py>> {
    let solid = |kind, sizes: &[f64]| (kind, sizes.to_vec(), None, None);
    let triangles = |kind, mesh: &Mesh| {
        let corners = matrix(py, 3, mesh.triangles.iter());
        let vertices = matrix(py, 3, mesh.vertices.iter());
        (kind, Vec::new(), Some(vertices), Some(corners))
    };
    let (kind, sizes, points, triangles) = match &placed.shape {
        Shape::Sphere { radius } => solid("sphere", &[*radius]),
        Shape::Box { size } => solid("box", size.as_slice()),
        Shape::Cylinder { radius, length } => solid("cylinder", &[*radius, *length]),
        Shape::Capsule { radius, length } => solid("capsule", &[*radius, *length]),
        Shape::Cone { radius, length } => solid("cone", &[*radius, *length]),
        Shape::Plane { normal, offset } => solid("plane", normal.push(*offset).as_slice()),
        Shape::Mesh(mesh) => triangles("mesh", mesh),
        Shape::Surface(mesh) => triangles("surface", mesh),
        Shape::Points { points, radius } => {
            let points = matrix(py, 3, points.iter());
            ("points", vec![*radius], Some(points), None)
        }
        Shape::Voxels(voxels) => {
            let row = |it: &Voxel| [it.centre[0], it.centre[1], it.centre[2], it.size];
            let rows = matrix(py, 4, voxels.iter().map(row));
            ("voxels", Vec::new(), Some(rows), None)
        }
        _ => return Err(invalid("this kind of shape has no form in Python")),
    };
    let pose = to_rows(&placed.pose);
    Ok((kind.to_owned(), sizes, points, triangles, pose))
}

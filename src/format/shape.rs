//! A file that holds one shape: a mesh, a point cloud or an octomap.

use std::path::Path;

use super::cloud::{octomap, pcd};
use super::mesh::{self, MAX_BYTES, Rooted, collada, gltf, obj, ply, stl};
use super::{Error, kind, text};
use crate::robot::Voxel;

const EXTENSIONS: [&str; 9] = ["stl", "obj", "dae", "ply", "gltf", "glb", "pcd", "bt", "ot"];

pub enum Content {
    Mesh(Rooted),
    Points(Vec<[f64; 3]>),
    Voxels(Vec<Voxel>),
}

/// Whether a file is named as one that holds a shape.
pub fn is_shape(file: &Path) -> bool {
    EXTENSIONS.contains(&super::extension(file).as_str())
}

pub fn read(file: &Path) -> Result<Content, Error> {
    parse(file, &text::read_bytes(file, MAX_BYTES)?)
}

/// As [`read`], for the content of `file`.
pub fn parse(file: &Path, bytes: &[u8]) -> Result<Content, Error> {
    let extension = super::extension(file);
    let (content, expected) = match extension.as_str() {
        "stl" => (
            stl::parse(file, bytes).map(|it| Content::Mesh(it.into())),
            kind::STL,
        ),
        "obj" => (
            obj::parse(file, bytes).map(|it| Content::Mesh(it.into())),
            kind::OBJ,
        ),
        "dae" => (
            collada::parse(file, bytes).map(Content::Mesh),
            kind::COLLADA,
        ),
        "gltf" | "glb" => (gltf::parse(file, bytes).map(Content::Mesh), kind::GLTF),
        "pcd" => (pcd::parse(file, bytes).map(Content::Points), kind::PCD),
        "bt" | "ot" => (
            octomap::parse(file, bytes).map(Content::Voxels),
            kind::OCTOMAP,
        ),
        "ply" => {
            let content = ply::parse(file, bytes).map(|mesh| match mesh.triangles[..] {
                [] => Content::Points(mesh.vertices),
                _ => Content::Mesh(mesh.into()),
            });
            (content, kind::PLY)
        }
        _ => {
            let known = EXTENSIONS.join(", .");
            let cause = format_args!("is none of .{known}; `assimp export` converts other meshes");
            return Err(Error::new(file, cause));
        }
    };
    match content.map_err(|error| kind::mistaken(file, bytes, expected).unwrap_or(error))? {
        Content::Mesh(Rooted { mesh, .. }) if mesh.triangles.is_empty() => {
            Err(Error::new(file, "has no triangles"))
        }
        Content::Mesh(Rooted { mesh, root }) => {
            let mesh = mesh::welded(mesh);
            if !mesh.vertices.iter().all(is_finite) {
                return Err(Error::new(file, "has a vertex that is not finite"));
            }
            Ok(Content::Mesh(Rooted { mesh, root }))
        }
        // A depth camera writes such a point where it saw nothing.
        Content::Points(mut points) => {
            points.retain(is_finite);
            Ok(Content::Points(points))
        }
        voxels @ Content::Voxels(_) => Ok(voxels),
    }
}

fn is_finite(point: &[f64; 3]) -> bool {
    point.iter().all(|value| value.is_finite())
}

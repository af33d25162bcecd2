//! Mesh files, read by Assimp.

use std::io::Read;
use std::path::Path;

use super::ffi;
use crate::format::Error;
use crate::format::mesh::{MAX_BYTES, prepare};
use crate::format::text;
use crate::robot::Mesh;

/// What Assimp calls a file that it reads from memory.
const NAME_IN_MEMORY: &str = "$$$___magic___$$$";

/// What to do with the `up_axis` of a COLLADA file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UpAxis {
    /// Turn it to y, as OMPL.app does.
    Converted,
    /// Leave the coordinates alone, as ROS does.
    AsWritten,
}

/// Reads a DAE, STL or OBJ file, and no other file that it may name.
pub fn load(file: &Path, up_axis: UpAxis) -> Result<Mesh, Error> {
    let mut bytes = Vec::new();
    let read = text::open(file, MAX_BYTES)?
        .take(MAX_BYTES + 1)
        .read_to_end(&mut bytes);
    read.map_err(|cause| Error::new(file, cause))?;
    parse(file, &bytes, up_axis)
}

/// As [`load`], for the content of `file`.
pub fn parse(file: &Path, bytes: &[u8], up_axis: UpAxis) -> Result<Mesh, Error> {
    let kind = file
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let bytes = prepare(file, &kind, bytes)?;
    let soup = ffi::readMesh(&bytes, &kind, up_axis == UpAxis::Converted).map_err(|cause| {
        let cause = cause.what().replace(NAME_IN_MEMORY, "");
        Error::new(
            file,
            format_args!("is not a mesh that gls can use: {cause}"),
        )
    })?;
    if soup.corners.is_empty() {
        return Err(Error::new(file, "has no triangles"));
    }
    if !soup.coordinates.iter().all(|value| value.is_finite()) {
        return Err(Error::new(file, "has a vertex that is not finite"));
    }
    Ok(Mesh {
        vertices: soup.coordinates.as_chunks().0.to_vec(),
        triangles: soup.corners.as_chunks().0.to_vec(),
    })
}

//! The meshes of OMPL.app's problems, read by Assimp, whose merging of vertices sets their centres.

use std::path::Path;

use super::ffi;
use crate::format::Error;
use crate::format::mesh::{MAX_BYTES, prepare::prepare};
use crate::format::text;
use crate::robot::Mesh;

/// What Assimp calls a file that it reads from memory.
const NAME_IN_MEMORY: &str = "$$$___magic___$$$";

/// What to do with the `up_axis` of a COLLADA file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UpAxis {
    /// Turn it to y, as OMPL.app does.
    Converted,
    /// Leave the coordinates alone, as ROS does. Tests judge the readers of `format::mesh` by this.
    #[cfg(test)]
    AsWritten,
}

/// Reads a DAE, STL or OBJ file, and no other file that it may name.
pub fn load(file: &Path, up_axis: UpAxis) -> Result<Mesh, Error> {
    parse(file, &text::read_bytes(file, MAX_BYTES)?, up_axis)
}

/// As [`load`], for the content of `file`.
pub fn parse(file: &Path, bytes: &[u8], up_axis: UpAxis) -> Result<Mesh, Error> {
    let kind = crate::format::extension(file);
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

#[cfg(test)]
mod tests {
    use std::io::{self, Write};
    use std::path::PathBuf;
    use std::{env, fs};

    use nalgebra::{Matrix3, Vector3};

    use super::*;
    use crate::load::Loader;
    use crate::robot::Shape;

    fn meshes(path: PathBuf) -> Vec<PathBuf> {
        let is_mesh = ["dae", "obj", "stl"].contains(&crate::format::extension(&path).as_str());
        match fs::read_dir(&path) {
            Ok(entries) => entries.flat_map(|it| meshes(it.unwrap().path())).collect(),
            Err(_) => is_mesh.then_some(path).into_iter().collect(),
        }
    }

    /// The surface's area, centre and spread, none of which depends on how it is cut up.
    fn moments(mesh: &Mesh) -> (f64, Vector3<f64>, Matrix3<f64>) {
        let (mut area, mut first, mut second) = (0.0, Vector3::zeros(), Matrix3::zeros());
        for [a, b, c] in mesh.faces().map(|face| face.map(Vector3::from)) {
            let part = (b - a).cross(&(c - a)).norm() / 2.0;
            area += part;
            for middle in [a + b, b + c, c + a].map(|sum| sum / 2.0) {
                first += middle * part / 3.0;
                second += middle * middle.transpose() * part / 3.0;
            }
        }
        (area, first / area, second / area)
    }

    /// `GLS_MESHES` names another folder to try.
    #[test]
    fn the_readers_of_robots_meshes_agree_with_assimp() {
        let Some(folder) = env::var_os("GLS_MESHES").or(env::var_os("GLS_DATA")) else {
            // The test harness would hide what `eprintln!` prints.
            return writeln!(io::stderr(), "skipping a test: GLS_DATA is not set").unwrap();
        };
        let (mut agreed, mut faults) = (0, Vec::new());
        for file in meshes(folder.into()) {
            let Ok(theirs) = load(&file, UpAxis::AsWritten) else {
                continue;
            };
            let ours = match Loader::default().shape(&file) {
                Ok(Shape::Mesh(mesh)) => moments(&mesh),
                other => {
                    faults.push(format!("{other:?}"));
                    continue;
                }
            };
            let (area, centre, spread) = moments(&theirs);
            let error = ((ours.0 - area).abs() / area)
                .max((ours.1 - centre).norm() / spread.trace().sqrt())
                .max((ours.2 - spread).norm() / spread.trace());
            if error < 1e-3 {
                agreed += 1;
            } else {
                faults.push(format!("{} is off by {error}", file.display()));
            }
        }
        println!("{agreed} meshes agree");
        assert!(agreed > 0 && faults.is_empty(), "{faults:#?}");
    }
}

//! The shapes that a robot or a scene keeps in other files, and the limits on all its shapes.

use std::path::Path;
use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};

use super::Result;
use super::geometry::sizes;
use super::source::{Place, Source};
use crate::format::mesh::{Rooted, transform};
use crate::format::shape::{self, Content};
use crate::robot::Shape;

/// The most shapes in a robot, and in a scene.
pub const MAX_SHAPES: usize = 10_000;
/// The most triangles, points and cells in them.
const MAX_PARTS: usize = 5_000_000;

/// What becomes of a COLLADA file's `unit`, or the transform of a glTF scene's only top node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Root {
    /// As the formats say.
    Applied,
    /// As in MoveIt.
    Dropped,
}

/// The shape in the file that `place` names.
pub fn named(place: Place<'_>, name: &str, scale: [f64; 3], root: Root) -> Result<Shape> {
    let file = place
        .source
        .packages
        .file(name)
        .map_err(|cause| place.error(cause))?;
    read(place, &file, scale.into(), root)
}

/// The shape that is all of a file. The source's text plays no part.
pub fn whole_file(source: &Source) -> Result<Shape> {
    let place = source.place();
    counted(
        place,
        read(place, &source.file, Vector3::repeat(1.0), Root::Applied)?,
    )
}

fn read(place: Place<'_>, file: &Path, scale: Vector3<f64>, rule: Root) -> Result<Shape> {
    let (name, scaling) = (file.display(), Matrix4::new_nonuniform_scaling(&scale));
    Ok(match shape::read(file)? {
        Content::Mesh(Rooted { mut mesh, root }) => {
            if (root - Matrix4::identity()).amax() > 1e-6 {
                let what = match crate::format::extension(file).as_str() {
                    "dae" => format!("a COLLADA `unit` of {} m", root.m11),
                    _ => "a transform on its glTF root node".to_owned(),
                };
                place.warn(match rule {
                    Root::Applied => format!("a mesh has {what}, which gls applies, as the format says; MoveIt would ignore it"),
                    Root::Dropped => format!("a mesh has {what}, which is ignored, as in MoveIt; only `dimensions` scales it"),
                });
            }
            let by = if rule == Root::Applied {
                scaling * root
            } else {
                scaling
            };
            transform(&mut mesh.vertices, &by);
            Shape::Mesh(Arc::new(mesh))
        }
        Content::Points(mut points) => {
            let Some(radius) = place.source.options.point_radius else {
                let what = if file == place.source.file {
                    "this".to_owned()
                } else {
                    name.to_string()
                };
                return place.fail(format_args!(
                    "{what} is a point cloud; give its points a radius with --point-radius"
                ));
            };
            let [radius] = sizes(place, [radius])?;
            transform(&mut points, &scaling);
            if points.is_empty() {
                place.warn(format_args!("the point cloud {name} is empty"));
            }
            Shape::Points {
                points: points.into(),
                radius,
            }
        }
        Content::Voxels(voxels) if scaling == Matrix4::identity() => Shape::Voxels(voxels.into()),
        Content::Voxels(_) => return place.fail("an octomap cannot be scaled"),
    })
}

/// Passes a shape, unless its file now has too many.
pub fn counted(place: Place<'_>, shape: Shape) -> Result<Shape> {
    let [shapes, parts] = place.source.held.get();
    let parts = parts
        + match &shape {
            Shape::Mesh(mesh) => mesh.triangles.len(),
            Shape::Points { points, .. } => points.len(),
            Shape::Voxels(voxels) => voxels.len(),
            _ => 0,
        };
    place.source.held.set([shapes + 1, parts]);
    if shapes == MAX_SHAPES {
        place.fail(format_args!("there are more than {MAX_SHAPES} shapes"))
    } else if parts > MAX_PARTS {
        place.fail(format_args!(
            "there are more than {MAX_PARTS} triangles, points and cells in all"
        ))
    } else {
        Ok(shape)
    }
}

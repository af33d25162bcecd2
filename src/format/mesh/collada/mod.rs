//! COLLADA: the triangles of its scene. As everywhere in ROS, `up_axis` turns nothing.

mod geometry;
mod tree;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use nalgebra::{Matrix4, Unit, Vector3};

use super::faces::{Rooted, append, count_node};
use crate::format::{Error, text};
use crate::robot::Mesh;
use tree::{Document, Element, Ids};

/// The root's transform is the file's `unit`.
pub fn parse(file: &Path, bytes: &[u8]) -> Result<Rooted, Error> {
    let document = Document::new(file);
    let root = Element::root(&document, bytes)?;
    let ids = Ids::new(&root);
    let scene = match root
        .all("scene")
        .find_map(|it| it.all("instance_visual_scene").next())
    {
        Some(instance) => ids.follow(instance, "url", "visual_scene")?,
        None => root.child("library_visual_scenes")?.child("visual_scene")?,
    };
    let mut scale = 1.0;
    if let Some(unit) = root.all("asset").find_map(|asset| asset.all("unit").next()) {
        scale =
            text::number(unit.get("meter").unwrap_or("1")).map_err(|cause| unit.error(cause))?;
        if scale <= 0.0 {
            return Err(unit.error("the unit is not a length"));
        }
    }
    Ok(Rooted {
        mesh: unfold(scene, &ids)?,
        root: Matrix4::new_scaling(scale),
    })
}

fn unfold<'a>(scene: &'a Element<'a>, ids: &Ids<'a>) -> Result<Mesh, Error> {
    let (mut mesh, mut parts, mut count) = (Mesh::default(), HashMap::new(), 0);
    let mut pending = vec![(scene, Ok(Matrix4::identity()), 0)];
    while let Some((node, above, depth)) = pending.pop() {
        // A transform that cannot be read matters only if there is geometry below it.
        let placed = above.and_then(|above| node.children.iter().try_fold(above, then));
        for child in &node.children {
            count_node(&mut count, depth).map_err(|cause| child.error(cause))?;
            let geometry = match child.name.as_str() {
                "instance_geometry" => ids.follow(child, "url", "geometry")?,
                "instance_controller" => {
                    let skin = ids.follow(child, "url", "controller")?.child("skin")?;
                    ids.follow(skin, "source", "geometry")?
                }
                "instance_node" => {
                    pending.push((ids.follow(child, "url", "node")?, placed.clone(), depth + 1));
                    continue;
                }
                "node" => {
                    pending.push((child, placed.clone(), depth + 1));
                    continue;
                }
                _ => continue,
            };
            let part = match parts.entry(std::ptr::from_ref(geometry)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(geometry::read(geometry, ids)?),
            };
            append(&mut mesh, part, &placed.clone()?).map_err(|cause| child.error(cause))?;
        }
    }
    Ok(mesh)
}

/// A node's transform so far, followed by one more of its elements.
fn then(before: Matrix4<f64>, element: &Element<'_>) -> Result<Matrix4<f64>, Error> {
    let name = element.name.as_str();
    if ["lookat", "skew"].contains(&name) {
        return Err(element.error(format_args!("<{name}> is not supported")));
    } else if !["matrix", "translate", "rotate", "scale"].contains(&name) {
        return Ok(before);
    }
    let next = match (name, &element.list(text::number)?[..]) {
        ("matrix", rows) if rows.len() == 16 => Matrix4::from_row_slice(rows),
        ("translate", &[x, y, z]) => Matrix4::new_translation(&Vector3::new(x, y, z)),
        ("scale", &[x, y, z]) => Matrix4::new_nonuniform_scaling(&Vector3::new(x, y, z)),
        ("rotate", &[x, y, z, degrees]) => match Unit::try_new(Vector3::new(x, y, z), 1e-9) {
            Some(axis) => Matrix4::from_axis_angle(&axis, degrees.to_radians()),
            None => Matrix4::identity(),
        },
        (_, numbers) => {
            let count = numbers.len();
            return Err(element.error(format_args!("<{name}> cannot have {count} numbers")));
        }
    };
    Ok(before * next)
}

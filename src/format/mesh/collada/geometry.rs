//! The triangles of one `<geometry>`.

use super::tree::{Element, Ids};
use crate::format::Error;
use crate::format::header::reading;
use crate::format::mesh::faces::{add_polygon, fan, strip, within_limit};
use crate::format::text;
use crate::robot::Mesh;

pub fn read<'a>(geometry: &'a Element<'a>, ids: &Ids<'a>) -> Result<Mesh, Error> {
    let tag = geometry.child("mesh")?;
    let kinds = ["triangles", "polylist", "polygons", "trifans", "tristrips"];
    let mut sets = (tag.children.iter())
        .filter(|set| kinds.contains(&set.name.as_str()))
        .peekable();
    let mut mesh = Mesh::default();
    if sets.peek().is_some() {
        mesh.vertices = positions(tag, ids)?;
    }
    for set in sets {
        add_faces(set, &mut mesh)?;
    }
    Ok(mesh)
}

fn input<'a>(owner: &'a Element<'a>, semantic: &str) -> Result<&'a Element<'a>, Error> {
    let is_it = |input: &&Element| input.get("semantic") == Some(semantic);
    let missing = || owner.error(format_args!("<{}> has no {semantic} input", owner.name));
    owner.all("input").find(is_it).ok_or_else(missing)
}

fn positions<'a>(mesh: &'a Element<'a>, ids: &Ids<'a>) -> Result<Vec<[f64; 3]>, Error> {
    // Some programs give the same ids in every mesh, so what is at hand comes first.
    let near = |owner: &'a Element<'a>, from: &'a Element<'a>, tag| {
        let id = from.get("source").map(|url| url.trim_start_matches('#'));
        let found = owner.all(tag).find(|it| it.get("id") == id);
        found.map_or_else(|| ids.follow(from, "source", tag), Ok)
    };
    let source = near(mesh, input(mesh.child("vertices")?, "POSITION")?, "source")?;
    let accessor = source.child("technique_common")?.child("accessor")?;
    let reals = near(source, accessor, "float_array")?.list(reading)?;
    let (offset, stride) = (
        accessor.count("offset")?.unwrap_or(0),
        accessor.count("stride")?.unwrap_or(1),
    );
    let columns = [("X", 0), ("Y", 1), ("Z", 2)].map(|(name, usual)| {
        let mut names = accessor.all("param").map(|param| param.get("name"));
        names.position(|it| it == Some(name)).unwrap_or(usual)
    });
    let vertex = |at: usize| {
        let row = reals.get(offset..)?.get(at.checked_mul(stride)?..)?;
        let [x, y, z] = columns.map(|column| row.get(column).filter(|_| column < stride));
        Some([*x?, *y?, *z?])
    };
    let count = accessor.count("count")?.unwrap_or(0);
    within_limit(count).map_err(|cause| accessor.error(cause))?;
    let vertices: Option<_> = (0..count).map(vertex).collect();
    vertices.ok_or_else(|| {
        accessor.error(format_args!(
            "an array of {} numbers does not hold {count} points at a stride of {stride}",
            reals.len()
        ))
    })
}

fn add_faces(set: &Element<'_>, mesh: &mut Mesh) -> Result<(), Error> {
    let declared = set.count("count")?;
    if let Some(holed) = set.all("ph").next() {
        return Err(holed.error("a polygon with holes is not supported"));
    } else if declared == Some(0) && set.all("p").all(|list| list.text.trim().is_empty()) {
        return Ok(());
    }
    let (offset, mut stride) = (input(set, "VERTEX")?.count("offset")?.unwrap_or(0), 1);
    for input in set.all("input") {
        stride = stride.max(input.count("offset")?.unwrap_or(0) + 1);
    }
    let mut found = 0;
    for list in set.all("p") {
        // The index of a missing normal may be -1, so only those of the vertices are read.
        let words = list
            .text
            .split_ascii_whitespace()
            .skip(offset)
            .step_by(stride);
        let corners: Result<Vec<_>, _> = words.map(text::whole).collect();
        let corners = corners.map_err(|cause| list.error(cause))?;
        let sizes = match set.name.as_str() {
            "polylist" => set
                .child("vcount")?
                .list(text::whole)?
                .iter()
                .map(|&it| it as usize)
                .collect(),
            "triangles" => vec![3; corners.len() / 3],
            _ => vec![corners.len()],
        };
        if sizes.iter().sum::<usize>() != corners.len() {
            return Err(list.error("the indices do not fit the faces"));
        }
        found += sizes.len();
        let mut rest = &corners[..];
        let added = match set.name.as_str() {
            "trifans" => fan(rest).try_for_each(|face| add_polygon(mesh, &face)),
            "tristrips" => strip(rest).try_for_each(|face| add_polygon(mesh, &face)),
            _ => sizes.iter().try_for_each(|&size| {
                add_polygon(mesh, rest.split_off(..size).unwrap_or_default())
            }),
        };
        added.map_err(|cause| list.error(cause))?;
    }
    match declared {
        Some(count) if count > found => Err(set.error(format_args!(
            "there are {found} faces but a count of {count}"
        ))),
        _ => Ok(()),
    }
}

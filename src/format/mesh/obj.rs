//! Wavefront OBJ: its vertices and faces.

use std::path::Path;

use super::faces::{MAX_BYTES, add_polygon, coordinates, within_limit};
use crate::format::Error;
use crate::format::text::{self, quote};
use crate::robot::Mesh;

/// The statements that say nothing of where a surface is.
const PASSED_OVER: &str = "vn vt vp vc l p g o s mg usemtl mtllib usemap maplib bevel c_interp \
                           d_interp lod shadow_obj trace_obj ctech stech cstype deg bmat step curv \
                           curv2 parm end";

pub fn parse(file: &Path, bytes: &[u8]) -> Result<Mesh, Error> {
    let (mut mesh, mut faces) = (Mesh::default(), Vec::new());
    let text = joined_lines(file, bytes)?;
    for (number, line) in text::uncommented(&text) {
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let is_passed_over = |word: &str| word.eq_ignore_ascii_case(keyword);
        let read = match keyword {
            "v" | "V" => coordinates(rest).and_then(|vertex| {
                mesh.vertices.push(vertex);
                within_limit(mesh.vertices.len())
            }),
            "f" | "F" => {
                faces.push((number, rest, mesh.vertices.len()));
                within_limit(faces.len())
            }
            _ if PASSED_OVER.split(' ').any(is_passed_over) => Ok(()),
            _ => Err(format!("the statement {} is not supported", quote(keyword))),
        };
        read.map_err(|cause| Error::at(file, number, cause))?;
    }
    // A face may come before its vertices.
    for (number, words, before) in faces {
        let corners = words.split_whitespace().map(|word| corner(word, before));
        (corners.collect::<Result<Vec<_>, _>>())
            .and_then(|corners| add_polygon(&mut mesh, &corners))
            .map_err(|cause| Error::at(file, number, cause))?;
    }
    Ok(mesh)
}

/// The file's text, with each line that ends in a backslash joined to the next.
pub(super) fn joined_lines(file: &Path, bytes: &[u8]) -> Result<String, Error> {
    Ok(text::decode(file, bytes, MAX_BYTES)?.replace("\\\n", " "))
}

/// A vertex is counted from 1, or back from the last of those `before` the face.
fn corner(word: &str, before: usize) -> Result<u32, String> {
    let vertex = word.split('/').next().unwrap_or(word);
    let index = match vertex.strip_prefix('-') {
        Some(back) => before.checked_sub(text::whole(back)? as usize),
        None => (text::whole(vertex)? as usize).checked_sub(1),
    };
    (index.and_then(|index| index.try_into().ok()))
        .ok_or_else(|| format!("there is no vertex {}", quote(vertex)))
}

//! STL, binary or as text.

use std::path::Path;

use super::faces::{MAX_BYTES, add_polygon, coordinates};
use crate::format::Error;
use crate::format::scalar::Scalar;
use crate::format::text::{self, quote};
use crate::robot::Mesh;

const HEADER: usize = 84;
const TRIANGLE: usize = 50;

pub fn parse(file: &Path, bytes: &[u8]) -> Result<Mesh, Error> {
    let Some(binary) = binary(file, bytes)? else {
        return from_text(file, bytes);
    };
    let mut mesh = Mesh::default();
    for (first, record) in (0..).step_by(3).zip(binary[HEADER..].chunks(TRIANGLE)) {
        let real = |at: usize| Scalar::F32.read(&record[4 * at..]).unwrap_or(f64::NAN);
        let corners = [3, 6, 9].map(|at| [real(at), real(at + 1), real(at + 2)]);
        mesh.vertices.extend(corners);
        mesh.triangles.push([first, first + 1, first + 2]);
    }
    Ok(mesh)
}

/// The header and the triangles, if `bytes` hold as many as a binary file announces.
pub(super) fn binary<'a>(file: &Path, bytes: &'a [u8]) -> Result<Option<&'a [u8]>, Error> {
    let Some(&[.., a, b, c, d]) = bytes.first_chunk::<HEADER>() else {
        return Ok(None);
    };
    let count = u32::from_le_bytes([a, b, c, d]) as usize;
    let length = count.saturating_mul(TRIANGLE).saturating_add(HEADER);
    let Some((announced, rest)) = bytes.split_at_checked(length) else {
        return Ok(None);
    };
    // Some programs pad a file. A triangle is more than one byte repeated.
    if rest.len() >= TRIANGLE && rest.iter().any(|&byte| byte != rest[0]) {
        let held = count + rest.len() / TRIANGLE;
        let cause = format_args!("announces {count} triangles, but is long enough for {held}");
        return Err(Error::new(file, cause));
    }
    Ok(Some(announced))
}

/// The text of a file that is not [`binary`], in lower case, if it is whole.
pub(super) fn whole_text(file: &Path, bytes: &[u8]) -> Result<String, Error> {
    let mut text = text::decode(file, bytes, MAX_BYTES).unwrap_or_default();
    text.make_ascii_lowercase();
    let lines = || text::uncommented(&text).map(|(_, line)| line);
    let begins = |line: Option<&str>, word| line.is_some_and(|line| line.starts_with(word));
    if begins(lines().next(), "solid") && begins(lines().last(), "endsolid") {
        Ok(text)
    } else {
        Err(Error::new(file, "is cut short, or is not an STL file"))
    }
}

fn from_text(file: &Path, bytes: &[u8]) -> Result<Mesh, Error> {
    let (mut mesh, mut corners, mut count) = (Mesh::default(), Vec::new(), 0);
    for (number, line) in text::uncommented(&whole_text(file, bytes)?) {
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let read = match keyword {
            "vertex" => coordinates(rest).map(|vertex| {
                mesh.vertices.push(vertex);
                corners.push(count);
                count += 1;
            }),
            "endloop" if corners.len() < 3 => Err("a facet has fewer than 3 vertices".to_owned()),
            "endloop" => add_polygon(&mut mesh, &corners).map(|()| corners.clear()),
            _ if !corners.is_empty() => Err("a facet lacks its `endloop`".to_owned()),
            "facet" | "outer" if rest.contains("vertex") => {
                Err("each `vertex` needs a line of its own".to_owned())
            }
            "facet" | "outer" | "endfacet" | "color" => Ok(()),
            _ if keyword.starts_with("solid") || keyword.starts_with("endsolid") => Ok(()),
            _ => Err(format!("{} is not a word of STL", quote(keyword))),
        };
        read.map_err(|cause| Error::at(file, number, cause))?;
    }
    Ok(mesh)
}

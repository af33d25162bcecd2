//! What stands between a mesh file and Assimp, which expects clean text and trusts what it reads.

mod collada;

use std::borrow::Cow;
use std::fmt::Write;
use std::io;
use std::path::Path;

use super::Error;
use super::text::{self, MIB, Stream};

/// The size of the largest mesh file.
pub const MAX_BYTES: u64 = 128 * MIB;
/// The most vertices in a mesh, and the most triangles.
const MAX_COUNT: usize = 10_000_000;
/// The longest line of an OBJ or STL file. The time to cut up a face grows as its square.
const MAX_LINE: usize = 1 << 16;

/// Checks the content of a DAE, OBJ or STL `file`, and returns it as plain UTF-8 if it is text.
/// `kind` is the extension in lower case.
pub fn prepare<'a>(file: &Path, kind: &str, bytes: &'a [u8]) -> Result<Cow<'a, [u8]>, Error> {
    let decoded = || {
        io::read_to_string(Stream::new(bytes, MAX_BYTES)).map_err(|cause| Error::new(file, cause))
    };
    let text = match kind {
        "dae" => decoded().and_then(|text| collada::check(file, &text).map(|()| text))?,
        "obj" => obj(file, &decoded()?.replace("\\\n", " "))?,
        "stl" => match binary_stl(bytes) {
            Some(binary) => return Ok(binary.into()),
            None => text_stl(file, &decoded().unwrap_or_default())?,
        },
        _ => {
            return Err(Error::new(
                file,
                "is not a .dae, .obj or .stl file; `assimp export` converts other meshes",
            ));
        }
    };
    if text.is_empty() {
        return Err(Error::new(file, "is empty"));
    }
    Ok(text.into_bytes().into())
}

fn within_limit(count: usize) -> Result<(), String> {
    if count > MAX_COUNT {
        return Err(format!(
            "past the limit of {MAX_COUNT} vertices or triangles"
        ));
    }
    Ok(())
}

/// Writes each line again, by `rewrite` of its keyword in lower case and the rest.
fn tidy(
    file: &Path,
    text: &str,
    rewrite: fn(&str, &str) -> Result<String, String>,
) -> Result<String, Error> {
    let mut tidied = String::new();
    for (number, line) in text::uncommented(text) {
        if line.len() > MAX_LINE {
            return Err(Error::at(
                file,
                number,
                format!("the line is past the limit of {MAX_LINE} bytes"),
            ));
        }
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let keyword = keyword.to_lowercase();
        let rest = rewrite(&keyword, rest).map_err(|cause| Error::at(file, number, cause))?;
        let _ = writeln!(tidied, "{keyword} {rest}");
    }
    Ok(tidied)
}

fn obj(file: &Path, text: &str) -> Result<String, Error> {
    // Counting is much quicker than tidying, so it comes first.
    let (mut vertices, mut triangles) = (0, 0);
    for (number, line) in text::uncommented(text) {
        let mut words = line.split_ascii_whitespace();
        match words.next() {
            Some("v" | "V") => vertices += 1,
            Some("f" | "F") => triangles += words.skip(2).count(),
            _ => {}
        }
        within_limit(triangles.max(vertices)).map_err(|cause| Error::at(file, number, cause))?;
    }
    tidy(file, text, |keyword, rest| match keyword {
        "v" | "vn" => coordinates(rest, 3),
        "vt" => coordinates(rest, 1),
        _ => Ok(rest.to_owned()),
    })
}

fn coordinates(words: &str, least: usize) -> Result<String, String> {
    let numbers: Vec<_> = text::numbers(words)?
        .iter()
        .map(|number| format!("{number:e}"))
        .collect();
    if numbers.len() < least {
        return Err(format!(
            "{least} coordinates are needed, not {}",
            numbers.len()
        ));
    }
    Ok(numbers.join(" "))
}

/// The header and the triangles of a binary STL file, if `bytes` hold as many as it announces.
fn binary_stl(bytes: &[u8]) -> Option<&[u8]> {
    const HEADER: usize = 80;
    const TRIANGLE: usize = 50;
    let count = u32::from_le_bytes(*bytes.get(HEADER..)?.first_chunk()?);
    let body = bytes
        .get(HEADER + 4..)?
        .get(..(count as usize).checked_mul(TRIANGLE)?)?;
    Some(&bytes[..HEADER + 4 + body.len()])
}

fn text_stl(file: &Path, text: &str) -> Result<String, Error> {
    let tidied = tidy(file, text, |keyword, rest| match keyword {
        "vertex" => coordinates(rest, 3),
        // Assimp takes a name with an accent for a sign of a binary file.
        "solid" | "endsolid" => Ok("part".to_owned()),
        _ => Ok(rest.to_lowercase()),
    })?;
    if tidied.starts_with("solid") && tidied.ends_with("endsolid part\n") {
        Ok(tidied)
    } else {
        Err(Error::new(file, "is cut short, or is not an STL file"))
    }
}

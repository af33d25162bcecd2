//! What stands between a mesh file and Assimp, which expects clean text and trusts what it reads.

mod collada;

use std::borrow::Cow;
use std::fmt::Write;
use std::path::Path;

use super::faces::{MAX_BYTES, coordinates, within_limit};
use super::{obj, stl};
use crate::format::{Error, text};

/// The longest line of an OBJ or STL file. The time to cut up a face grows as its square.
const MAX_LINE: usize = 1 << 16;

/// Checks the content of a DAE, OBJ or STL `file`, and returns it as plain UTF-8 if it is text.
/// `kind` is the extension in lower case.
pub fn prepare<'a>(file: &Path, kind: &str, bytes: &'a [u8]) -> Result<Cow<'a, [u8]>, Error> {
    let text = match kind {
        "dae" => text::decode(file, bytes, MAX_BYTES)
            .and_then(|text| collada::check(file, &text).map(|()| text))?,
        "obj" => tidy_obj(file, &obj::joined_lines(file, bytes)?)?,
        "stl" => match stl::binary(file, bytes)? {
            Some(binary) => return Ok(binary.into()),
            None => tidy_stl(file, &stl::whole_text(file, bytes)?)?,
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

/// Writes each line again, by `rewrite` of its keyword in lower case and the rest.
fn tidy(
    file: &Path,
    text: &str,
    rewrite: fn(&str, &str) -> Result<String, String>,
) -> Result<String, Error> {
    let mut tidied = String::new();
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        // To Assimp a `#` in a name is part of it, and names decide which vertices merge.
        let is_name = |word: &str| {
            ["g", "o", "usemtl"]
                .iter()
                .any(|it| word.eq_ignore_ascii_case(it))
        };
        let line = match line.split_once('#') {
            Some((before, _)) if !line.split_whitespace().next().is_some_and(is_name) => {
                before.trim()
            }
            _ => line,
        };
        if line.is_empty() {
            continue;
        }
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

fn tidy_obj(file: &Path, text: &str) -> Result<String, Error> {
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
        "v" => vertex(rest),
        "vn" => attribute(rest, 3),
        "vt" => attribute(rest, 1),
        _ => Ok(rest.to_owned()),
    })
}

fn spelt(numbers: &[f64]) -> String {
    let words: Vec<_> = numbers.iter().map(|number| format!("{number:e}")).collect();
    words.join(" ")
}

/// A position, with any weight or colour that follows it.
fn vertex(words: &str) -> Result<String, String> {
    coordinates(words)?;
    Ok(spelt(&text::numbers(words)?))
}

/// A normal or a texture coordinate. Programs write `nan` for those of a face with no area.
fn attribute(words: &str, least: usize) -> Result<String, String> {
    let number = |word: &str| match word.to_ascii_lowercase() {
        word if word.contains("nan") => Ok(f64::NAN),
        word => word.parse().or_else(|_| text::number(&word)),
    };
    let numbers: Vec<_> = words
        .split_whitespace()
        .map(number)
        .collect::<Result<_, _>>()?;
    if numbers.len() < least {
        let found = numbers.len();
        return Err(format!("{least} coordinates are needed, not {found}"));
    }
    Ok(spelt(&numbers))
}

fn tidy_stl(file: &Path, text: &str) -> Result<String, Error> {
    tidy(file, text, |keyword, rest| match keyword {
        "vertex" => vertex(rest),
        // Assimp takes a name with an accent for a sign of a binary file.
        "solid" | "endsolid" => Ok("part".to_owned()),
        _ => Ok(rest.to_owned()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_begins_a_comment_except_in_a_name() {
        let tidied = prepare(Path::new("a.obj"), "obj", b"G part#1\nf 1 2 3 # top\n# end");
        assert_eq!(&*tidied.unwrap(), b"g part#1\nf 1 2 3\n");
    }
}

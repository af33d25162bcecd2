//! PLY, binary or as text: a mesh, or points without faces.

use std::path::Path;
use std::str::SplitWhitespace;

use super::faces::{MAX_BYTES, add_polygon, within_limit};
use crate::format::Error;
use crate::format::header::{Headed, reading};
use crate::format::scalar::{Scalar, index};
use crate::format::text::{self, quote};
use crate::robot::Mesh;

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

struct Property {
    /// The type of a list's length.
    length: Option<Scalar>,
    scalar: Scalar,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Coordinate(usize),
    Corners,
    Other,
}

/// What is left to read of the body.
enum Body<'a> {
    Binary(&'a [u8], fn(Scalar, &[u8]) -> Option<f64>),
    /// The number of the line at hand, its words, and the text after it.
    Text(usize, SplitWhitespace<'a>, &'a str),
}

/// A point cloud comes as a mesh with no triangles.
pub fn parse(file: &Path, bytes: &[u8]) -> Result<Mesh, Error> {
    let headed = Headed::split(file, bytes, "end_header")?;
    let mut elements = Vec::new();
    for (line, words) in &headed.lines {
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        declare(&words, &mut elements).map_err(|cause| Error::at(file, *line, cause))?;
    }
    let text;
    let mut body = match headed.get("format").and_then(|(_, words)| words.first()) {
        Some(word) if word == "binary_little_endian" => Body::Binary(&headed.body, Scalar::read),
        Some(word) if word == "binary_big_endian" => {
            Body::Binary(&headed.body, Scalar::read_big_endian)
        }
        Some(word) if word == "ascii" => {
            text = text::decode(file, &headed.body, MAX_BYTES)?;
            Body::Text(headed.length(), "".split_whitespace(), &text)
        }
        _ => return Err(Error::new(file, "has no `format` that PLY knows")),
    };
    read(&elements, &mut body).map_err(|cause| match body {
        Body::Text(line, ..) => Error::at(file, line, cause),
        Body::Binary(..) => Error::new(file, cause),
    })
}

fn declare(words: &[&str], elements: &mut Vec<Element>) -> Result<(), String> {
    let (length, kind, name) = match *words {
        ["ply" | "format" | "comment" | "obj_info" | "end_header", ..] => return Ok(()),
        ["element", name, count] => {
            let count = text::whole(count)? as usize;
            elements.push(Element {
                name: name.to_owned(),
                count,
                properties: Vec::new(),
            });
            return within_limit(count);
        }
        ["property", "list", length, kind, name] => (Some(scalar(length)?), kind, name),
        ["property", kind, name] => (None, kind, name),
        _ => return Err(format!("{} is not PLY", quote(&words.join(" ")))),
    };
    let element = elements.last_mut().ok_or("a property has no element")?;
    let role = match (element.name.as_str(), name, length) {
        ("vertex", "x", None) => Role::Coordinate(0),
        ("vertex", "y", None) => Role::Coordinate(1),
        ("vertex", "z", None) => Role::Coordinate(2),
        ("face", "vertex_indices" | "vertex_index", Some(_)) => Role::Corners,
        ("tristrips", ..) => return Err("triangle strips are not supported".into()),
        _ => Role::Other,
    };
    element.properties.push(Property {
        length,
        scalar: scalar(kind)?,
        role,
    });
    Ok(())
}

fn scalar(word: &str) -> Result<Scalar, String> {
    Ok(match word {
        "char" | "int8" => Scalar::I8,
        "uchar" | "uint8" => Scalar::U8,
        "short" | "int16" => Scalar::I16,
        "ushort" | "uint16" => Scalar::U16,
        "int" | "int32" => Scalar::I32,
        "uint" | "uint32" => Scalar::U32,
        "float" | "float32" => Scalar::F32,
        "double" | "float64" => Scalar::F64,
        _ => return Err(format!("{} is not a type of PLY", quote(word))),
    })
}

fn read(elements: &[Element], body: &mut Body<'_>) -> Result<Mesh, String> {
    let (mut mesh, mut corners) = (Mesh::default(), Vec::new());
    for element in elements.iter().filter(|element| element.count > 0) {
        let has = |role| element.properties.iter().any(|it| it.role == role);
        let is_vertex = element.name == "vertex";
        if is_vertex && !(0..3).map(Role::Coordinate).all(has) {
            return Err("the vertices lack `x`, `y` or `z`".into());
        } else if element.name == "face" && !has(Role::Corners) {
            return Err("the faces lack the list `vertex_indices`".into());
        } else if element.properties.is_empty() {
            continue;
        }
        for _ in 0..element.count {
            let mut vertex = [0.0; 3];
            body.next_record()?;
            for property in &element.properties {
                let length = property.length.map_or(Ok(1.0), |it| body.number(it))?;
                for _ in 0..index(length)? {
                    match (property.role, body.number(property.scalar)?) {
                        (Role::Coordinate(axis), value) => vertex[axis] = value,
                        (Role::Corners, value) => corners.push(index(value)?),
                        (Role::Other, _) => {}
                    }
                }
            }
            mesh.vertices.extend(is_vertex.then_some(vertex));
            within_limit(mesh.vertices.len())?;
            add_polygon(&mut mesh, &corners)?;
            corners.clear();
        }
    }
    body.next_record()?;
    let is_read = match body {
        Body::Binary(rest, _) => rest.trim_ascii().is_empty(),
        Body::Text(_, words, _) => words.next().is_none(),
    };
    (is_read.then_some(mesh)).ok_or_else(|| "there is more than the header announces".into())
}

impl Body<'_> {
    /// Moves to the next line that is not blank.
    fn next_record(&mut self) -> Result<(), String> {
        let Self::Text(number, words, rest) = self else {
            return Ok(());
        };
        if words.next().is_some() {
            return Err("the line has more numbers than the header announces".into());
        }
        while !rest.is_empty() && words.clone().next().is_none() {
            let (line, after) = rest.split_once('\n').unwrap_or((rest, ""));
            (*number, *words, *rest) = (*number + 1, line.split_whitespace(), after);
        }
        Ok(())
    }

    fn number(&mut self, scalar: Scalar) -> Result<f64, String> {
        const SHORT: &str = "there are fewer numbers than the header announces";
        match self {
            Self::Text(_, words, _) => reading(words.next().ok_or(SHORT)?),
            Self::Binary(rest, read) => {
                let value = read(scalar, rest).ok_or(SHORT)?;
                *rest = &rest[scalar.size()..];
                Ok(value)
            }
        }
    }
}

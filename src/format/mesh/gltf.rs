//! glTF 2, as JSON or as GLB: the triangles of its scene, with no skin and no morphing.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use nalgebra::{Matrix4, Quaternion, UnitQuaternion, Vector3};
use percent_encoding::percent_decode_str;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::faces::{self, MAX_BYTES, Rooted, add_polygon, append, count_node, within_limit};
use crate::format::Error;
use crate::format::scalar::{Scalar, index};
use crate::format::text::{self, quote};
use crate::robot::Mesh;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Document {
    extensions_required: Vec<String>,
    scene: usize,
    scenes: Vec<Scene>,
    nodes: Vec<Node>,
    meshes: Vec<Primitives>,
    accessors: Vec<Accessor>,
    buffer_views: Vec<View>,
    buffers: Vec<Buffer>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Scene {
    nodes: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Node {
    children: Vec<usize>,
    mesh: Option<usize>,
    matrix: Option<[f64; 16]>,
    translation: [f64; 3],
    rotation: [f64; 4],
    scale: Option<[f64; 3]>,
}

#[derive(Deserialize)]
struct Primitives {
    primitives: Vec<Primitive>,
}

#[derive(Deserialize)]
struct Primitive {
    attributes: HashMap<String, usize>,
    indices: Option<usize>,
    mode: Option<u8>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Accessor {
    buffer_view: Option<usize>,
    #[serde(default)]
    byte_offset: usize,
    component_type: u32,
    count: usize,
    r#type: String,
    #[serde(default)]
    normalized: bool,
    sparse: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct View {
    buffer: usize,
    #[serde(default)]
    byte_offset: usize,
    byte_length: usize,
    byte_stride: Option<usize>,
}

#[derive(Deserialize)]
struct Buffer {
    uri: Option<String>,
}

pub fn parse(file: &Path, bytes: &[u8]) -> Result<Rooted, Error> {
    let fail = |cause| Error::new(file, cause);
    let [json, binary] =
        chunks(bytes).ok_or_else(|| fail("is cut short, or is not GLB 2".into()))?;
    let document: Document = serde_json::from_str(&text::decode(file, json, MAX_BYTES)?)
        .map_err(|cause| fail(format!("is not glTF 2: {cause}")))?;
    let is_for_looks = |name: &&String| {
        let parts = ["material", "texture", "light", "KHR_mesh_quantization"];
        parts.iter().any(|part| name.contains(part))
    };
    if let Some(name) = (document.extensions_required.iter()).find(|name| !is_for_looks(name)) {
        let name = quote(name);
        return Err(fail(format!("the extension {name} is not supported")));
    }
    let (mut buffers, mut room) = (Vec::new(), MAX_BYTES);
    for Buffer { uri } in &document.buffers {
        let bytes = (uri.as_ref()).map_or_else(|| Ok(binary.to_vec()), |uri| buffer(file, uri))?;
        room = (room.checked_sub(bytes.len() as u64))
            .ok_or_else(|| fail("the buffers are past the limit of a mesh's size".into()))?;
        buffers.push(bytes);
    }
    document.unfold(&buffers).map_err(fail)
}

/// The JSON and the binary chunk of a GLB file. Any other file is all JSON.
fn chunks(bytes: &[u8]) -> Option<[&[u8]; 2]> {
    fn chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        let length = u32::from_le_bytes(*bytes.first_chunk()?);
        bytes.get(8..)?.split_at_checked(length as usize)
    }
    let Some(rest) = bytes.strip_prefix(b"glTF") else {
        return Some([bytes, &[]]);
    };
    match chunk(rest.strip_prefix(&[2, 0, 0, 0])?.get(4..)?)? {
        (json, []) => Some([json, &[]]),
        (json, rest) => Some([json, chunk(rest)?.0]),
    }
}

fn buffer(file: &Path, uri: &str) -> Result<Vec<u8>, Error> {
    let fail = |cause: &str| Error::new(file, format_args!("the buffer {} {cause}", quote(uri)));
    if let Some((_, data)) = uri.strip_prefix("data:").and_then(|it| it.split_once(',')) {
        (STANDARD_PAD_INDIFFERENT.decode(data)).map_err(|_| fail("is not base64"))
    } else if uri.contains("://") {
        Err(fail("is not a local file, and nothing is downloaded"))
    } else {
        let folder = file.parent().unwrap_or(file);
        Some(folder.join(&*percent_decode_str(uri).decode_utf8_lossy()))
            .filter(|beside| beside.is_file())
            .ok_or_else(|| fail("is not found"))
            .and_then(|beside| text::read_bytes(&beside, MAX_BYTES))
    }
}

fn item<'a, T>(list: &'a [T], at: usize, kind: &str) -> Result<&'a T, String> {
    list.get(at)
        .ok_or_else(|| format!("there is no {kind} {at}"))
}

impl Node {
    fn transform(&self) -> Matrix4<f64> {
        if let Some(columns) = self.matrix {
            return Matrix4::from_column_slice(&columns);
        }
        let turn = UnitQuaternion::try_new(Quaternion::from(self.rotation), 1e-9);
        Matrix4::new_translation(&self.translation.into())
            * turn.unwrap_or_default().to_homogeneous()
            * Matrix4::new_nonuniform_scaling(&Vector3::from(self.scale.unwrap_or([1.0; 3])))
    }
}

impl Document {
    fn unfold(&self, buffers: &[Vec<u8>]) -> Result<Rooted, String> {
        let tops = &item(&self.scenes, self.scene, "scene")?.nodes;
        let mut whole = Rooted::from(Mesh::default());
        let (mut parts, mut count) = (HashMap::new(), 0);
        let mut pending: Vec<_> = tops.iter().map(|&at| (at, whole.root, 0)).collect();
        while let Some((at, above, depth)) = pending.pop() {
            let node = item(&self.nodes, at, "node")?;
            let mut placed = above * node.transform();
            // To Assimp, a scene's only node is its root.
            if depth == 0 && tops.len() == 1 {
                std::mem::swap(&mut placed, &mut whole.root);
            }
            if let Some(at) = node.mesh {
                let part = match parts.entry(at) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(self.mesh(at, buffers)?),
                };
                append(&mut whole.mesh, part, &placed)?;
            }
            for &child in &node.children {
                count_node(&mut count, depth)?;
                pending.push((child, placed, depth + 1));
            }
        }
        Ok(whole)
    }

    fn mesh(&self, at: usize, buffers: &[Vec<u8>]) -> Result<Mesh, String> {
        let mut mesh = Mesh::default();
        for primitive in &item(&self.meshes, at, "mesh")?.primitives {
            // The modes before 4 are points and lines.
            let (Some(&positions), mode @ 4..) = (
                primitive.attributes.get("POSITION"),
                primitive.mode.unwrap_or(4),
            ) else {
                continue;
            };
            let reals = self.numbers(positions, ("VEC3", 3), buffers)?;
            let mut part = Mesh::default();
            part.vertices.extend(reals.as_chunks::<3>().0);
            let corners: Vec<_> = match primitive.indices {
                Some(at) => (self.numbers(at, ("SCALAR", 1), buffers)?.into_iter())
                    .map(index)
                    .collect::<Result<_, _>>()?,
                None => (0..).take(part.vertices.len()).collect(),
            };
            let triangles: Vec<_> = match (mode, corners.as_chunks()) {
                (4, (triangles, [])) if !triangles.is_empty() => triangles.into(),
                (5, _) if corners.len() > 2 => faces::strip(&corners).collect(),
                (6, _) if corners.len() > 2 => faces::fan(&corners).collect(),
                _ => return Err(format!("the corners of mesh {at} do not form triangles")),
            };
            (triangles.iter()).try_for_each(|triangle| add_polygon(&mut part, triangle))?;
            append(&mut mesh, &part, &Matrix4::identity())?;
        }
        Ok(mesh)
    }

    /// What an accessor reads, which must be of a type with so many numbers.
    fn numbers(
        &self,
        at: usize,
        (kind, width): (&str, usize),
        buffers: &[Vec<u8>],
    ) -> Result<Vec<f64>, String> {
        let accessor = item(&self.accessors, at, "accessor")?;
        let fault = |cause: &str| format!("accessor {at} {cause}");
        let (scalar, greatest) = match accessor.component_type {
            5120 => (Scalar::I8, 127.0),
            5121 => (Scalar::U8, 255.0),
            5122 => (Scalar::I16, 32767.0),
            5123 => (Scalar::U16, 65535.0),
            5125 => (Scalar::U32, 1.0),
            5126 => (Scalar::F32, 1.0),
            _ => return Err(fault("has an unknown `componentType`")),
        };
        let Some(view) = accessor.buffer_view.filter(|_| accessor.sparse.is_none()) else {
            return Err(fault("is sparse or compressed, which is not supported"));
        };
        if accessor.r#type != kind {
            return Err(fault(&format!("should be of type {kind}")));
        }
        within_limit(accessor.count.saturating_mul(width) / 3)?;
        let view = item(&self.buffer_views, view, "buffer view")?;
        let buffer = item(buffers, view.buffer, "buffer")?;
        let stride = view.byte_stride.filter(|&stride| stride > 0);
        let stride = stride.unwrap_or(width * scalar.size());
        let number = |at: usize| {
            let bytes = buffer.get(view.byte_offset..)?.get(..view.byte_length)?;
            let element =
                (bytes.get(accessor.byte_offset..)?).get(stride.checked_mul(at / width)?..)?;
            let value = scalar.read(element.get(at % width * scalar.size()..)?)?;
            Some(if accessor.normalized {
                (value / greatest).max(-1.0)
            } else {
                value
            })
        };
        let numbers: Option<_> = (0..accessor.count * width).map(number).collect();
        numbers.ok_or_else(|| fault("reads past the end of its buffer"))
    }
}

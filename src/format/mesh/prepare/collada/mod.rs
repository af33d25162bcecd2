//! What Assimp would misread or crash on in a COLLADA file, and the limits on one.

mod nodes;
mod numbers;

use std::path::Path;

use crate::format::Error;
use crate::format::mesh::faces::MAX_BYTES;
use crate::format::text::Stream;
use crate::format::xml::{Node, Reader};
use nodes::Scene;
use numbers::Numbers;

const MAX_TAGS: usize = 1_000_000;

pub(super) fn check(file: &Path, text: &str) -> Result<(), Error> {
    // The numbers of a large mesh are one long run of text.
    let mut reader =
        Reader::with_longest_piece(file, Stream::new(text.as_bytes(), u64::MAX), 2 * MAX_BYTES);
    let (mut scene, mut numbers) = (Scene::default(), Numbers::default());
    let (mut buffer, mut tags) = (Vec::new(), 0);
    while let Some(node) = reader.next(&mut buffer)? {
        let checked = match node {
            Node::Open(_) if tags == MAX_TAGS => Err(format!("past the limit of {MAX_TAGS} tags")),
            Node::Open(element) => {
                tags += 1;
                scene.open(&element).and_then(|()| numbers.open(&element))
            }
            Node::Text(words) => numbers.text(&words),
            Node::Close => {
                scene.close();
                numbers.close()
            }
            Node::Other => Ok(()),
        };
        checked.map_err(|cause| reader.error(cause))?;
    }
    let whole = scene.finish().and_then(|()| numbers.finish());
    whole.map_err(|cause| Error::new(file, cause))
}

//! The limits on a COLLADA file. Its nodes can instance one another, so a few lines can stand for
//! an endless scene.

use std::collections::HashMap;
use std::path::Path;

use crate::format::Error;
use crate::format::text::{self, Stream};
use crate::format::xml::{Node, Reader};

const MAX_NODES: usize = 200_000;
const MAX_DEPTH: usize = 200;
const NUMERIC: [&str; 5] = ["float_array", "matrix", "translate", "rotate", "scale"];

/// A `node` or a `visual_scene`.
#[derive(Default)]
struct Branch {
    children: Vec<usize>,
    /// The ids or names of the branches that it instances.
    instances: Vec<String>,
}

#[derive(Default)]
struct Scene {
    branches: Vec<Branch>,
    roots: Vec<usize>,
    by_id: HashMap<String, Vec<usize>>,
    by_name: HashMap<String, Vec<usize>>,
}

pub(super) fn check(file: &Path, text: &str) -> Result<(), Error> {
    let scene = read(file, text)?;
    let mut pending: Vec<_> = scene.roots.iter().map(|&root| (root, 0)).collect();
    let mut count = 0;
    while let Some((index, depth)) = pending.pop() {
        if depth > MAX_DEPTH {
            let cause = format!("a node instances itself, or nodes nest over {MAX_DEPTH} deep");
            return Err(Error::new(file, cause));
        }
        let Branch {
            children,
            instances,
        } = &scene.branches[index];
        let named = |key| scene.by_id.get(key).or_else(|| scene.by_name.get(key));
        for &next in children
            .iter()
            .chain(instances.iter().filter_map(named).flatten())
        {
            count += 1;
            if count > MAX_NODES {
                let cause = format!("the scene unfolds past the limit of {MAX_NODES} nodes");
                return Err(Error::new(file, cause));
            }
            pending.push((next, depth + 1));
        }
    }
    Ok(())
}

fn read(file: &Path, text: &str) -> Result<Scene, Error> {
    let mut reader = Reader::new(file, Stream::new(text.as_bytes(), u64::MAX));
    let (mut scene, mut buffer) = (Scene::default(), Vec::new());
    // For each open element, the branch that it is or lies in.
    let mut open: Vec<Option<usize>> = Vec::new();
    let mut in_numbers = false;
    while let Some(node) = reader.next(&mut buffer)? {
        match node {
            Node::Open(element) => {
                let values = element.get(["id", "name", "url"]);
                let [id, name, url] = values
                    .map_err(|cause| reader.error(cause))?
                    .map(Option::unwrap_or_default);
                let mut branch = open.last().copied().flatten();
                if element.is("node") || element.is("visual_scene") {
                    branch = Some(scene.add(branch, &id, &name));
                } else if let Some(index) = branch.filter(|_| element.is("instance_node")) {
                    let key = url.trim_start_matches('#').to_owned();
                    scene.branches[index].instances.push(key);
                }
                in_numbers = NUMERIC.iter().any(|name| element.is(name));
                open.push(branch);
            }
            Node::Text(words) if in_numbers => {
                if let Some(word) = words.split_whitespace().find(|word| word.contains(',')) {
                    text::number(word).map_err(|cause| reader.error(cause))?;
                }
            }
            Node::Close => {
                in_numbers = false;
                open.pop();
            }
            _ => {}
        }
    }
    Ok(scene)
}

impl Scene {
    fn add(&mut self, parent: Option<usize>, id: &str, name: &str) -> usize {
        let index = self.branches.len();
        self.branches.push(Branch::default());
        match parent {
            Some(parent) => self.branches[parent].children.push(index),
            None => self.roots.push(index),
        }
        self.by_id.entry(id.to_owned()).or_default().push(index);
        self.by_name.entry(name.to_owned()).or_default().push(index);
        index
    }
}

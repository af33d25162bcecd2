//! What Assimp would misread in a COLLADA file, and the limits on one. Its nodes can instance one
//! another, so a few lines can stand for an endless scene.

use std::collections::HashMap;
use std::path::Path;

use crate::format::Error;
use crate::format::text::{self, Stream};
use crate::format::xml::{Element, Node, Reader};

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
    let mut check_text: Check = anything;
    while let Some(node) = reader.next(&mut buffer)? {
        let checked = match node {
            Node::Open(element) => {
                check_text = text_check(&element);
                let branch = scene.enter(&element, open.last().copied().flatten());
                branch.map(|branch| open.push(branch))
            }
            Node::Text(words) => check_text(&words),
            Node::Close => {
                check_text = anything;
                open.pop();
                Ok(())
            }
            Node::Other => Ok(()),
        };
        checked.map_err(|cause| reader.error(cause))?;
    }
    Ok(scene)
}

type Check = fn(&str) -> Result<(), String>;

fn text_check(element: &Element) -> Check {
    if NUMERIC.iter().any(|name| element.is(name)) {
        no_commas
    } else if element.is("up_axis") {
        axis
    } else {
        anything
    }
}

#[expect(clippy::unnecessary_wraps, reason = "it is a `Check`")]
fn anything(_: &str) -> Result<(), String> {
    Ok(())
}

fn no_commas(words: &str) -> Result<(), String> {
    let odd = words.split_whitespace().find(|word| word.contains(','));
    odd.map_or(Ok(()), |word| text::number(word).map(drop))
}

/// Assimp takes any other spelling for `Y_UP`.
fn axis(word: &str) -> Result<(), String> {
    if ["X_UP", "Y_UP", "Z_UP"].contains(&word) {
        return Ok(());
    }
    let word = text::quote(word);
    Err(format!(
        "up_axis must be exactly X_UP, Y_UP or Z_UP, not {word}"
    ))
}

impl Scene {
    /// Takes in an element that lies in `branch`, and returns the branch that its content lies in.
    fn enter(&mut self, element: &Element, branch: Option<usize>) -> Result<Option<usize>, String> {
        let [id, name, url, meter] = element.get(["id", "name", "url", "meter"])?;
        let [id, name, url] = [id, name, url].map(Option::unwrap_or_default);
        if element.is("node") || element.is("visual_scene") {
            return Ok(Some(self.add(branch, &id, &name)));
        }
        if let Some(index) = branch.filter(|_| element.is("instance_node")) {
            let key = url.trim_start_matches('#').to_owned();
            self.branches[index].instances.push(key);
        } else if let Some(meter) = meter.filter(|_| element.is("unit")) {
            text::number(&meter)?;
        }
        Ok(branch)
    }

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

//! The size of a scene. Its nodes can instance one another, so a few lines can stand for an
//! endless one.

use std::collections::HashMap;

use crate::format::mesh::faces::count_node;
use crate::format::xml::Element;

/// A `node` or a `visual_scene`.
#[derive(Default)]
struct Branch {
    children: Vec<usize>,
    /// The ids or names of the branches that it instances.
    instances: Vec<String>,
}

#[derive(Default)]
pub(super) struct Scene {
    branches: Vec<Branch>,
    roots: Vec<usize>,
    by_id: HashMap<String, Vec<usize>>,
    by_name: HashMap<String, Vec<usize>>,
    /// For each open element, the branch that it is or lies in.
    open: Vec<Option<usize>>,
}

impl Scene {
    pub fn open(&mut self, element: &Element) -> Result<(), String> {
        let attributes = element.get(["id", "name", "url"])?;
        let [id, name, url] = attributes.map(Option::unwrap_or_default);
        let mut branch = self.open.last().copied().flatten();
        if element.is("node") || element.is("visual_scene") {
            branch = Some(self.add(branch, &id, &name));
        } else if let Some(index) = branch.filter(|_| element.is("instance_node")) {
            let key = url.trim_start_matches('#').to_owned();
            self.branches[index].instances.push(key);
        }
        self.open.push(branch);
        Ok(())
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    /// Unfolds the instances, as far as the limits allow.
    pub fn finish(&self) -> Result<(), String> {
        let named = |key| self.by_id.get(key).or_else(|| self.by_name.get(key));
        let mut pending: Vec<_> = self.roots.iter().map(|&root| (root, 0)).collect();
        let mut count = 0;
        while let Some((index, depth)) = pending.pop() {
            let branch = &self.branches[index];
            let instanced = branch.instances.iter().filter_map(named).flatten();
            for &next in branch.children.iter().chain(instanced) {
                count_node(&mut count, depth)?;
                pending.push((next, depth + 1));
            }
        }
        Ok(())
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

//! Imports point one way: between the top-level modules, and between the modules inside each.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module, by its path from the crate's root.
type Module = Vec<String>;
/// For each module, the siblings that it imports, each with a file that does so.
type Imports = BTreeMap<Module, BTreeMap<Module, Module>>;

/// In these modules only the folders are held to the rule, and not the files beside them.
const FOLDERS_ONLY: [&str; 2] = ["bridge", "planner"];

/// The text of each module under `folder`. Tests may import anything, and a cxx bridge has to name
/// both its sides, so those files are left out.
fn read(folder: &Path, module: &[String], sources: &mut BTreeMap<Module, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let child = [module, &[name.to_owned()]].concat();
        if path.is_dir() && name != "tests" {
            read(&path, &child, sources);
        } else if path.extension() == Some("rs".as_ref()) && !["tests", "ffi"].contains(&name) {
            let is_own = ["mod", "lib"].contains(&name);
            let module = if is_own { module.to_vec() } else { child };
            sources.insert(module, fs::read_to_string(&path).unwrap());
        }
    }
}

/// Words, `::` and single signs, without comments and the closing module of tests.
fn tokens(text: &str) -> Vec<&str> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with("//") {
            let is_sign = |c: char| !c.is_alphanumeric() && c != '_';
            let length = match rest.find(is_sign).unwrap_or(rest.len()) {
                0 if rest.starts_with("::") => 2,
                0 => rest.chars().next().unwrap().len_utf8(),
                length => length,
            };
            tokens.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// Takes a path off the front of `tokens`, and adds each path that its braces stand for.
fn expand(tokens: &mut &[&str], mut path: Module, paths: &mut Vec<Module>) {
    while let Some((&token, rest)) = tokens.split_first() {
        *tokens = rest;
        if token == "{" {
            while let Some(&next) = tokens.first().filter(|&&next| next != "}") {
                match next {
                    "," => *tokens = &tokens[1..],
                    "as" => *tokens = &tokens[2..],
                    _ => expand(tokens, path.clone(), paths),
                }
            }
            *tokens = tokens.get(1..).unwrap_or_default();
            return;
        }
        match token {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            name => path.push(name.to_owned()),
        }
        match tokens.strip_prefix(&["::"]) {
            Some(rest) => *tokens = rest,
            None => break,
        }
    }
    paths.push(path);
}

/// The paths in a module that begin with `crate` or `super`, or that follow `use`.
fn paths(module: &Module, text: &str) -> Vec<Module> {
    let (tokens, mut paths) = (tokens(text), Vec::new());
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        if let ["use", _, "::", ..] = rest {
            rest = &rest[1..];
        } else if !matches!(rest, ["crate" | "super", "::", ..]) {
            rest = &rest[1..];
            continue;
        }
        expand(&mut rest, module.clone(), &mut paths);
    }
    paths
}

fn imports(sources: &BTreeMap<Module, String>) -> Imports {
    let named: BTreeMap<_, _> = sources
        .iter()
        .map(|(module, text)| (module, paths(module, text)))
        .collect();
    let is_folder = |module: &[String]| {
        let is_inside = |other: &Module| other.len() > module.len() && other.starts_with(module);
        sources.keys().any(is_inside)
    };
    let mut imports = Imports::new();
    for (&module, paths) in &named {
        for path in paths {
            let shared = module.iter().zip(path).take_while(|(a, b)| a == b).count();
            let (Some(from), Some(mut to)) = (module.get(..=shared), path.get(..=shared)) else {
                continue;
            };
            if !sources.contains_key(to) {
                // An item of the parent counts for the sibling that the parent takes it from.
                let parent = &to[..shared];
                let is_origin = |it: &&Module| it.starts_with(parent) && it.last() == to.last();
                let known = named.get(&parent.to_vec()).into_iter().flatten();
                match known.into_iter().find(is_origin) {
                    Some(origin) => to = &origin[..=shared],
                    None => continue,
                }
            }
            let is_exempt = shared > 0
                && FOLDERS_ONLY.contains(&&*from[0])
                && !(is_folder(from) && is_folder(to));
            if from != to && !is_exempt {
                let targets = imports.entry(from.to_vec()).or_default();
                targets.insert(to.to_vec(), module.clone());
            }
        }
    }
    imports
}

/// Each import that is part of a cycle.
fn cycles(imports: &Imports) -> Vec<String> {
    let reaches = |from: &Module, goal: &Module| {
        let (mut open, mut seen) = (vec![from], BTreeSet::new());
        while let Some(module) = open.pop() {
            let next = imports.get(module).into_iter().flat_map(BTreeMap::keys);
            open.extend(next.filter(|&next| seen.insert(next)));
        }
        seen.contains(goal)
    };
    let mut lines = Vec::new();
    for (from, targets) in imports {
        for (to, file) in targets.iter().filter(|(to, _)| reaches(to, from)) {
            lines.push(format!("{} imports {}", file.join("::"), to.join("::")));
        }
    }
    lines
}

#[test]
fn imports_point_one_way() {
    let (root, mut sources) = (Path::new(env!("CARGO_MANIFEST_DIR")), BTreeMap::new());
    read(&root.join("src"), &[], &mut sources);
    let imports = imports(&sources);
    let module = |name: &str| vec![name.to_owned()];
    assert!(imports[&module("planner")].contains_key(&module("search")));
    assert_eq!(cycles(&imports), [""; 0]);
    for (from, to) in [
        ("planner", "robot"),
        ("planner", "collision"),
        ("collision", "format"),
        ("format", "collision"),
        ("format", "planner"),
    ] {
        assert!(
            !imports[&module(from)].contains_key(&module(to)),
            "{from} imports {to}"
        );
    }
}

#[test]
fn a_cycle_is_found_through_braces_reexports_and_inline_paths() {
    let sources = [
        ("a", "mod x; mod y; mod z; pub use x::X;"),
        ("a/x", "use crate::a::{y::{self, Y}, Other as _};"),
        ("a/y", "fn f() { super::z::g() } // crate::b::B"),
        ("a/z", "use super::X;"),
        ("b", "use crate::a::X;"),
    ];
    let module = |name: &str| name.split('/').map(String::from).collect();
    let sources = sources.map(|(name, text)| (module(name), text.to_owned()));
    assert_eq!(
        cycles(&imports(&sources.into())),
        [
            "a::x imports a::y",
            "a::y imports a::z",
            "a::z imports a::x"
        ]
    );
}

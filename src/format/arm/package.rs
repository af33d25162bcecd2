//! Finding ROS packages, and the files in them, with or without ROS.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::format::text::{self, MIB};

/// How far below a workspace packages are sought, and in how many folders at most.
const MAX_DEPTH: usize = 5;
const MAX_FOLDERS: usize = 20_000;
const HINT: &str = "name a folder that holds it with --package-path or in ROS_PACKAGE_PATH";

/// The packages that one file can name.
pub struct Packages {
    /// The file's folder, as it was named and with its links resolved.
    folders: [PathBuf; 2],
    given: Vec<PathBuf>,
    /// Those in the file's workspace and in `ROS_PACKAGE_PATH`, by the names in their manifests.
    around: OnceCell<HashMap<String, PathBuf>>,
    /// The same for the given folders.
    within_given: OnceCell<HashMap<String, PathBuf>>,
}

impl Packages {
    pub fn new(file: &Path, given: &[PathBuf]) -> Self {
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let mut folder = absolute(file);
        folder.pop();
        let real = folder.canonicalize().unwrap_or_else(|_| folder.clone());
        Self {
            folders: [folder, real],
            given: given.iter().map(|path| absolute(path)).collect(),
            around: OnceCell::new(),
            within_given: OnceCell::new(),
        }
    }

    /// The file at a path, or at a `file://`, `package://` or `$(find)` address.
    pub fn file(&self, name: &str) -> Result<PathBuf, String> {
        let address = name.replace('\\', "/");
        let (scheme, path) = address.split_once("://").unwrap_or(("file", &address));
        let found = path
            .strip_prefix("$(find ")
            .and_then(|it| it.split_once(')'));
        let (package, rest) = match (scheme.to_ascii_lowercase().as_str(), found) {
            ("file", Some((package, rest))) => (package.trim(), rest),
            ("file", None) => ("", path),
            ("package" | "model", _) => path
                .trim_start_matches('/')
                .split_once('/')
                .unwrap_or(("", path)),
            _ => {
                let name = text::quote(name);
                return Err(format!(
                    "the mesh {name} is not a local file, and nothing is downloaded"
                ));
            }
        };
        // Joining a path that begins with a slash would drop the package's folder.
        let rest = if package.is_empty() {
            rest
        } else {
            rest.trim_start_matches('/')
        };
        // A package that was downloaded often sits in a folder of another name, with no manifest.
        let near = self.folders[1].ancestors().take(3);
        let named = (!package.is_empty()).then(|| self.candidates(package));
        let folders = named.into_iter().flatten().chain([self.folders[0].clone()]);
        let mut files = folders
            .chain(near.map(Path::to_owned))
            .map(|it| it.join(rest));
        files.find(|file| file.is_file()).ok_or_else(|| {
            let name = name.escape_debug();
            if package.is_empty() || self.folder(package).is_ok() {
                format!("the mesh `{name}` is not found")
            } else {
                format!("the mesh `{name}` is not found, nor is its package; {HINT}")
            }
        })
    }

    /// The folder of a package.
    pub fn folder(&self, package: &str) -> Result<PathBuf, String> {
        // A repository may have the name of one of the packages in it.
        let with_manifest = (self.candidates(package)).find(|it| it.join("package.xml").is_file());
        (with_manifest.or_else(|| self.candidates(package).find(|it| it.is_dir())))
            .ok_or_else(|| format!("the package {} is not found; {HINT}", text::quote(package)))
    }

    /// Where a package may be, most likely first.
    fn candidates<'a>(&'a self, package: &'a str) -> impl Iterator<Item = PathBuf> + 'a {
        // An entry is a package, or a folder of packages.
        let by_name = move |root: PathBuf| {
            let itself = root.ends_with(package).then(|| root.clone());
            itself.into_iter().chain([root.join(package)])
        };
        let search = move |known: &'a OnceCell<_>, roots: fn(&Self) -> Vec<PathBuf>| {
            let found = move || {
                known
                    .get_or_init(|| index(roots(self)))
                    .get(package)
                    .cloned()
            };
            std::iter::once_with(found).flatten()
        };
        let above = self.folders[1].ancestors();
        let is_it = move |folder: &&Path| manifest_name(folder).is_some_and(|it| it == package);
        let installed = listed("AMENT_PREFIX_PATH").into_iter();
        (self.given.iter().cloned().flat_map(by_name))
            .chain(search(&self.within_given, |own| own.given.clone()))
            .chain(above.filter(is_it).map(Path::to_owned))
            .chain(above.map(move |folder| folder.join(package)))
            .chain(listed("ROS_PACKAGE_PATH").into_iter().flat_map(by_name))
            .chain(installed.map(move |prefix| prefix.join("share").join(package)))
            .chain(search(&self.around, |own| {
                [own.workspace(), listed("ROS_PACKAGE_PATH")].concat()
            }))
    }

    /// The file's folder, what holds its package or repository, and any `src` above it.
    fn workspace(&self) -> Vec<PathBuf> {
        let above = || self.folders[1].ancestors();
        let holder = |mark| above().find(|it| it.join(mark).exists())?.parent();
        let marked = [
            above().next(),
            holder("package.xml"),
            holder(".git"),
            above().find(|folder| folder.ends_with("src")),
        ];
        marked.into_iter().flatten().map(Path::to_owned).collect()
    }
}

fn listed(variable: &str) -> Vec<PathBuf> {
    let paths = env::var_os(variable).unwrap_or_default();
    let paths = env::split_paths(&paths).filter_map(|path| std::path::absolute(path).ok());
    paths.collect()
}

/// The `<name>` in a folder's `package.xml`.
fn manifest_name(folder: &Path) -> Option<String> {
    let manifest = Some(folder.join("package.xml")).filter(|file| file.is_file())?;
    let text = text::read(&manifest, MIB).ok()?;
    let (name, _) = text.split_once("<name>")?.1.split_once('<')?;
    Some(name.trim().to_owned())
}

/// The packages below some folders. Of two with one name, the first and nearest counts.
fn index(roots: Vec<PathBuf>) -> HashMap<String, PathBuf> {
    let mut packages = HashMap::new();
    for root in roots {
        let mut pending = VecDeque::from([(root, 0)]);
        for _ in 0..MAX_FOLDERS {
            let Some((folder, depth)) = pending.pop_front() else {
                break;
            };
            if let Some(name) = manifest_name(&folder) {
                packages.entry(name).or_insert(folder);
            } else if depth < MAX_DEPTH {
                let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
                let shown =
                    entries.filter(|it| !it.file_name().as_encoded_bytes().starts_with(b"."));
                let mut below: Vec<_> =
                    shown.map(|it| it.path()).filter(|it| it.is_dir()).collect();
                below.sort();
                pending.extend(below.into_iter().map(|folder| (folder, depth + 1)));
            }
        }
    }
    packages
}

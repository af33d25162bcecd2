//! Finding the files that a `.cfg` file names.

use std::fs;
use std::path::{Path, PathBuf};

/// Looks for a file that `config` names where OMPL.app does: in the working folder, beside
/// `config`, and in the `resources` folder next to that of `config`.
pub fn locate(config: &Path, name: &str) -> Option<PathBuf> {
    let beside = config.parent().unwrap_or(Path::new(""));
    let folders = [PathBuf::new(), beside.into(), beside.join("../resources")];
    let exact = folders.iter().map(|folder| folder.join(name));
    // As a file from Windows may have it: with backslashes, in any letter case.
    let loose = folders.iter().filter_map(|folder| {
        let mut parts = name.split(['/', '\\']);
        parts.try_fold(Path::new(".").join(folder), |folder, part| {
            child(&folder, part)
        })
    });
    exact.chain(loose).find(|file| file.is_file())
}

/// The one entry of `folder` that is called `name`, whatever its letter case.
fn child(folder: &Path, name: &str) -> Option<PathBuf> {
    if folder.join(name).exists() {
        return Some(folder.join(name));
    }
    let entries = fs::read_dir(folder).ok()?.flatten();
    let mut alike = entries.filter(|entry| entry.file_name().eq_ignore_ascii_case(name));
    let first = alike.next()?;
    alike.next().is_none().then(|| first.path())
}

//! A folder of problems: `sceneN.yaml` beside `requestN.yaml`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::{Arm, Case};

/// How far below the folder problems are looked for, if it has none of its own.
const MAX_DEPTH: usize = 2;

/// Loads a folder's problems in numeric order, or else those of its subfolders. Some may be
/// [in collision](Case::validate).
///
/// # Errors
/// If there is none, if a scene or a request stands alone, or as [`Arm::case`].
pub fn load_folder(urdf: &Path, srdf: &Path, folder: &Path) -> Result<Vec<Case>> {
    let robot = Arm::load(urdf, srdf)?;
    let pairs = pairs(folder, MAX_DEPTH)?;
    ensure!(
        !pairs.is_empty(),
        "{}: there is no sceneN.yaml with a requestN.yaml here",
        folder.display()
    );
    let load = |[scene, request]: &[PathBuf; 2]| {
        let name = request
            .strip_prefix(folder)?
            .with_extension("")
            .display()
            .to_string();
        Ok(Case {
            name,
            ..robot.case(scene, request)?
        })
    };
    pairs.iter().map(load).collect()
}

/// As [`load_folder`], less those in collision, each of which draws a warning.
///
/// # Errors
/// As [`load_folder`], and if none is left.
pub fn free_cases(urdf: &Path, srdf: &Path, folder: &Path) -> Result<Vec<Case>> {
    let mut cases = load_folder(urdf, srdf, folder)?;
    let leave_out = |error| log::warn!("{error}; it is left out");
    cases.retain(|case| case.validate().map_err(leave_out).is_ok());
    ensure!(
        !cases.is_empty(),
        "{}: no problem has a free start and goal",
        folder.display()
    );
    Ok(cases)
}

fn pairs(folder: &Path, depth: usize) -> Result<Vec<[PathBuf; 2]>> {
    let mut paths = fs::read_dir(folder)
        .and_then(|entries| {
            entries
                .map(|entry| Ok(entry?.path()))
                .collect::<Result<Vec<_>, _>>()
        })
        .with_context(|| {
            format!(
                "{}: cannot be read as a folder of problems",
                folder.display()
            )
        })?;
    paths.sort();
    let mut found: BTreeMap<_, [Option<&PathBuf>; 2]> = BTreeMap::new();
    for path in &paths {
        if let Some((kind, number)) = classify(path)
            && let Some(twin) = found.entry(number).or_default()[kind].replace(path)
        {
            bail!(
                "{} and {} have the same number",
                twin.display(),
                path.display()
            );
        }
    }
    let mut all = Vec::new();
    for pair in found.into_values() {
        match pair {
            [Some(scene), Some(request)] => all.push([scene.clone(), request.clone()]),
            [Some(scene), None] => bail!("{}: no request has this scene's number", scene.display()),
            [None, Some(request)] => {
                bail!("{}: no scene has this request's number", request.display())
            }
            [None, None] => {}
        }
    }
    if all.is_empty() && depth > 0 {
        for subfolder in paths.iter().filter(|path| path.is_dir()) {
            all.extend(pairs(subfolder, depth - 1)?);
        }
    }
    Ok(all)
}

/// 0 for a scene and 1 for a request, with the number in its name, if it has one.
fn classify(path: &Path) -> Option<(usize, Option<u64>)> {
    let name = path.file_name()?.to_str()?.to_ascii_lowercase();
    let stem = name
        .strip_suffix(".yaml")
        .or_else(|| name.strip_suffix(".yml"))?;
    ["scene", "request"]
        .iter()
        .enumerate()
        .find_map(|(kind, word)| {
            match stem.strip_prefix(word)?.trim_start_matches(['_', '-', ' ']) {
                "" => Some((kind, None)),
                digits => Some((kind, Some(digits.parse().ok()?))),
            }
        })
}

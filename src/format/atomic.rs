//! Saving a file so that a full disk or a kill leaves the old one whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::Error;

/// Replaces `file` by what `content` writes, in one step or not at all.
///
/// The file keeps its permissions, and a link keeps pointing at it. A device or a pipe, such as
/// `/dev/null`, cannot be replaced and is written to. So is `/dev/stdout`, wherever it leads.
///
/// # Errors
/// If `content` or the file system fails. The old file is then as it was.
pub fn write(
    file: &Path,
    content: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<(), Error> {
    replace(file, content).map_err(|cause| unwritable(file, &cause))
}

/// Finds out, before any long work and without touching `file`, whether [`write`] could save it.
///
/// # Errors
/// If `file` is a folder, or its folder is missing or read-only.
#[cfg(any(feature = "cli", test))]
pub fn check(file: &Path) -> Result<(), Error> {
    let tried = match fs::metadata(file) {
        Ok(old) if old.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(old) if !old.is_file() => Ok(()),
        _ => draft(&fs::canonicalize(file).unwrap_or_else(|_| file.to_owned())).map(drop),
    };
    tried.map_err(|cause| unwritable(file, &cause))
}

fn unwritable(file: &Path, cause: &io::Error) -> Error {
    Error::new(file, format_args!("cannot be written: {cause}"))
}

fn replace(
    file: &Path,
    content: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> io::Result<()> {
    let pour = |out: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        content(&mut out)?;
        out.flush()
    };
    #[cfg(unix)]
    if file == Path::new("/dev/stdout") {
        use std::os::fd::AsFd;
        return pour(&io::stdout().as_fd().try_clone_to_owned()?.into());
    }
    let old = fs::metadata(file).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return pour(&OpenOptions::new().write(true).open(file)?);
    }
    let target = fs::canonicalize(file).unwrap_or_else(|_| file.to_owned());
    let draft = draft(&target)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    pour(draft.as_file())?;
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}

/// A new file beside `target`, since a rename is atomic only within one file system.
fn draft(target: &Path) -> io::Result<tempfile::NamedTempFile> {
    let folder = target.parent().unwrap_or(Path::new("."));
    // `File::create_new` gives the usual permissions, where `tempfile` would make it private.
    tempfile::Builder::new()
        .prefix(".gls-")
        .suffix(".part")
        .make_in(folder, |path| File::create_new(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_save_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("roadmap");
        write(&file, |out| out.write_all(b"old")).unwrap();
        let error = write(&file, |out| {
            out.write_all(&vec![b'x'; 200_000])?;
            // This is what a kill at this moment would leave.
            assert_eq!(fs::read(&file)?, b"old");
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(error.unwrap_err().file(), file);
        assert_eq!(fs::read(&file).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    #[cfg(unix)]
    fn links_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        write(&link, |out| out.write_all(b"new")).unwrap();
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn the_check_finds_a_bad_place_and_writes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        assert!(check(folder.path()).is_err());
        assert!(check(&folder.path().join("missing/file")).is_err());
        check(&folder.path().join("file")).unwrap();
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}

//! xacro, expanded by ROS's own program. Its expressions are Python, so only it is exact.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::Result;
use super::source::{MAX_BYTES, Source};
use crate::format::text::{self, Stream, quote};
use crate::format::xml::{Node, Reader};

const TIME_LIMIT: Duration = Duration::from_secs(60);
const MISSING: &str = "is a xacro file, and the program `xacro` is missing; get it with `pipx install xacro` or `pip install xacro`";
/// For a `xacro` that Python has, but that is not on the path.
const AS_MODULE: &str = "import importlib.util, sys\n\
                         sys.path.remove('') if '' in sys.path else None\n\
                         sys.exit(__import__('xacro').main() if importlib.util.find_spec('xacro') else 127)";

/// Whether a file is named as xacro, or has its tags.
pub fn is_xacro(source: &Source) -> bool {
    let text = Stream::new(source.text.as_bytes(), u64::MAX);
    let (mut reader, mut buffer) = (Reader::new(&source.file, text), Vec::new());
    if source.text.contains("<xacro:") {
        while let Ok(Some(node)) = reader.next(&mut buffer) {
            if matches!(node, Node::Open(tag) if tag.name().starts_with(b"xacro:")) {
                return true;
            }
        }
    }
    crate::format::extension(&source.file) == "xacro"
}

/// Replaces the text by what it expands to.
pub fn expand(source: &mut Source) -> Result<()> {
    let place = source.place();
    let failed = |cause| place.error(format_args!("xacro could not be run: {cause}"));
    let scratch = tempfile::tempdir().map_err(failed)?;
    let mut child = match start(source, scratch.path()) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return place.fail(MISSING),
        started => started.map_err(failed)?,
    };
    let answered = answer(source, &mut child);
    if answered.is_err() {
        // It may have ended by itself.
        let _ = child.kill();
    }
    let status = child.wait().map_err(failed)?;
    answered.map_err(|cause| place.error(cause))?;
    let said = text::read(&scratch.path().join("messages"), MAX_BYTES).unwrap_or_default();
    let said = said.lines().map(str::trim).filter(|line| !line.is_empty());
    let said = said.take(8).collect::<Vec<_>>().join("; ");
    match status.code() {
        Some(0) if said.is_empty() => {}
        Some(0) => place.warn(format_args!("xacro says: {said:.1000}")),
        Some(127) => return place.fail(MISSING),
        _ if said.contains("Undefined substitution argument") => {
            return place.fail(format_args!(
                "xacro fails: {said:.1000}; give it with --xacro-arg NAME:=VALUE"
            ));
        }
        _ => return place.fail(format_args!("xacro fails: {said:.1000}")),
    }
    let output = text::read(&scratch.path().join("output"), MAX_BYTES);
    source.text = output.map_err(|it| place.error(format_args!("xacro's output {}", it.cause)))?;
    source.is_expanded = true;
    Ok(())
}

fn start(source: &Source, scratch: &Path) -> io::Result<Child> {
    let index = scratch.join("ament_index_python");
    fs::create_dir(&index)?;
    fs::write(index.join("__init__.py"), "")?;
    fs::write(index.join("packages.py"), include_str!("xacro_packages.py"))?;
    let inherited = env::var_os("PYTHONPATH").unwrap_or_default();
    let inherited = env::split_paths(&inherited).filter(|path| path != &PathBuf::new());
    let modules = env::join_paths([scratch.to_owned()].into_iter().chain(inherited));
    let modules = modules.map_err(io::Error::other)?;
    let spawn = |program, first: &[&str]| {
        let arguments = source.options.xacro_arguments.iter();
        (Command::new(program).args(first))
            .arg("-o")
            .arg(scratch.join("output"))
            .arg(std::path::absolute(&source.file)?)
            .args(arguments.map(|(name, value)| format!("{name}:={value}")))
            .env("PYTHONPATH", &modules)
            .env("PYTHONUTF8", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(File::create(scratch.join("messages"))?)
            .spawn()
    };
    spawn("xacro", &[]).or_else(|_| spawn("python3", &["-c", AS_MODULE]))
}

/// Tells xacro where each package is that it asks for, until it ends.
fn answer(source: &Source, child: &mut Child) -> std::result::Result<(), String> {
    let (mut input, output) =
        (child.stdin.take().zip(child.stdout.take())).ok_or("xacro has no pipes")?;
    let (sender, lines) = mpsc::sync_channel(1);
    let mut said = BufReader::new(output)
        .split(b'\n')
        .map_while(io::Result::ok);
    let listener =
        thread::Builder::new().spawn(move || said.try_for_each(|line| sender.send(line)));
    listener.map_err(|cause| cause.to_string())?;
    let deadline = Instant::now() + TIME_LIMIT;
    loop {
        let left = deadline.checked_duration_since(Instant::now());
        let line = match left.map(|left| lines.recv_timeout(left)) {
            Some(Ok(line)) => line,
            Some(Err(RecvTimeoutError::Disconnected)) => return Ok(()),
            _ => return Err(format!("xacro has not finished in {TIME_LIMIT:?}")),
        };
        if let Some(package) = String::from_utf8_lossy(&line).strip_prefix("gls-find ") {
            let folder = source.packages.folder(package.trim())?;
            writeln!(input, "{}", folder.display()).map_err(|cause| {
                format!("xacro ended at the package {}: {cause}", quote(package))
            })?;
        }
    }
}

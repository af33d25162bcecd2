//! A temporary folder to run the program in.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

pub struct Desk(tempfile::TempDir);

/// What a run of the program printed, and how it ended.
#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let file = self.path(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in the folder that end in `ending`, in order.
    pub fn list(&self, ending: &str) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap().flatten();
        let mut names: Vec<_> = entries
            .flat_map(|entry| entry.file_name().into_string())
            .collect();
        names.retain(|name| name.ends_with(ending));
        names.sort();
        names
    }

    /// `gls` with these `words` as its arguments.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gls"));
        command.current_dir(&self.0).args(words.split_whitespace());
        command
    }

    pub fn gls(&self, words: &str) -> Ran {
        self.command(words).output().unwrap().into()
    }

    /// As [`gls`](Self::gls), with further arguments that may hold spaces.
    pub fn gls_with(&self, words: &str, more: &[impl AsRef<OsStr>]) -> Ran {
        self.command(words).args(more).output().unwrap().into()
    }

    /// Loads a benchmark's `log` with OMPL's own script, and returns the rows that `sql` gives.
    pub fn query(&self, log: &str, sql: &str) -> String {
        let run = |command: &mut Command| {
            Ran::from(command.current_dir(&self.0).output().unwrap()).exits(0)
        };
        if !self.path("log.db").exists() {
            run(Command::new("ompl_benchmark_statistics").args([log, "--database", "log.db"]));
        }
        run(Command::new("sqlite3").args(["log.db", sql])).out
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self {
            status: output.status.code(),
            out,
            err,
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, piece: &str) -> Self {
        assert!(self.out.contains(piece), "no {piece:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub fn complains(self, piece: &str) -> Self {
        assert!(self.err.contains(piece), "no {piece:?} in {self:#?}");
        self
    }

    /// Bad input: status 2, no result, and one line that holds `piece`.
    #[track_caller]
    pub fn refuses(self, piece: &str) {
        let ran = self.exits(2).complains(piece);
        assert_eq!(
            (ran.out.as_str(), ran.err.lines().count()),
            ("", 1),
            "{ran:#?}"
        );
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// A file or folder under `examples`.
pub fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("examples")
        .join(name)
}

/// The folder of outside data that `variable` names. If there is none, says that a test is skipped.
pub fn outside(variable: &str) -> Option<PathBuf> {
    use std::io::Write;
    let folder = env::var_os(variable);
    if folder.is_none() {
        // The test harness would hide what `eprintln!` prints.
        drop(writeln!(
            std::io::stderr(),
            "skipping a test: {variable} is not set"
        ));
    }
    folder.map(PathBuf::from)
}

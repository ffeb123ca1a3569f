//! The command line and its files, as their users meet them.

mod analysis;
mod checkpoints;
mod columns;
mod commands;
mod dumps_in;
mod dumps_out;
mod framing;
mod going_on;
mod grid;
mod interrupts;
mod key_units;
mod lattice;
mod lost_files;
mod manual;
mod meshes;
mod moments;
mod phantom_file;
mod physics_carried;
mod refusals;
mod reopening;
mod series;
mod sweeps;
mod tables;
mod units;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

type Columns = BTreeMap<String, Vec<f64>>;

/// An empty folder to run in.
struct Folder(tempfile::TempDir);

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(std::process::Stdio::null());
        command
    }

    fn psiwave(&self, words: &str) -> Output {
        self.command(env!("CARGO_BIN_EXE_psiwave")).args(words.split_whitespace()).output().unwrap()
    }

    /// Runs a shell's line, in which `psiwave` is the program under test.
    fn shell(&self, line: &str) -> Output {
        self.shell_command(line).output().unwrap()
    }

    fn shell_command(&self, line: &str) -> Command {
        let own = Path::new(env!("CARGO_BIN_EXE_psiwave")).parent().unwrap().to_owned();
        let others = std::env::var_os("PATH").unwrap();
        let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&others))).unwrap();
        let mut command = self.command("sh");
        command.args(["-c", line]).env("PATH", path);
        command
    }

    /// Every file in the folder, by name.
    fn files(&self) -> BTreeMap<String, Vec<u8>> {
        let paths = self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
        paths.map(|path| (path.file_name().unwrap().to_string_lossy().into(), std::fs::read(path).unwrap())).collect()
    }

    /// Runs a case on the CPU engine, and returns its status with its notes under `notes`.
    fn run(&self, words: &str) -> Value {
        let output = self.psiwave(&format!("run {words} engine=cpu --json"));
        assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
        let mut status: Value = serde_json::from_slice(&output.stdout).unwrap();
        status["notes"] = String::from_utf8_lossy(&output.stderr).into();
        status
    }

    /// The command must be refused as bad input, with these words in its message.
    fn refuse(&self, words: &str, cause: &str) {
        let output = self.psiwave(words);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && message.contains(cause),
            "{words} gave {:?}: {message}",
            output.status.code()
        );
    }

    fn columns(&self, name: &str) -> Columns {
        columns_of(&self.text(name))
    }

    /// Converts a file, and returns its particles and the notes on it.
    fn convert(&self, name: &str) -> (Columns, String) {
        let status = self.run(&format!("{name} t_end=0 --dump converted.txt"));
        (self.columns("converted.txt"), status["notes"].as_str().unwrap().to_owned())
    }

    /// Runs a script with the Python that has Sarracen, which `cargo xtask test` installs.
    fn python(&self, script: &str) -> String {
        let python = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../python/bin/python");
        let output = self
            .command(python)
            .args(["-c", script])
            .output()
            .expect("run `cargo xtask test` once, to install Sarracen");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

fn said(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

fn columns_of(text: &str) -> Columns {
    let mut rows = text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(',').collect::<Vec<_>>());
    let (names, rows) = (rows.next().unwrap(), rows.collect::<Vec<_>>());
    names
        .iter()
        .enumerate()
        .map(|(place, name)| {
            ((*name).to_owned(), rows.iter().map(|row| row[place].parse().unwrap_or(f64::NAN)).collect())
        })
        .collect()
}

/// The columns may differ by this fraction of the expected one's largest value.
fn assert_close(what: &str, ours: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(ours.len(), expected.len(), "{what}");
    assert!(
        !expected.is_empty() && expected.iter().all(|value| value.is_finite()),
        "{what}: nothing finite to compare with"
    );
    let size = expected.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    for (ours, expected) in ours.iter().zip(expected) {
        assert!((ours - expected).abs() <= tolerance * size, "{what}: {ours} should be {expected}");
    }
}

//! A run that is told to stop saves itself, and says how to go on.
#![cfg(unix)]

use std::process::{Child, Stdio};

use super::*;

/// It writes its first frame at once, and would take hours to reach its second.
const ENDLESS: &str = "engine=cpu threads=1 t_end=1e6 --every 5e5";

struct Started(Child);

impl Folder {
    /// Starts a shell's line, which must `exec` the run, and waits for it to write `first`.
    fn start(&self, line: &str, first: &str) -> Started {
        let mut child = self.shell_command(line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        while !self.path(first).exists() {
            assert!(child.try_wait().unwrap().is_none(), "{line}: {}", said(&child.wait_with_output().unwrap()));
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        Started(child)
    }

    fn assert_goes_on(&self, checkpoint: &str, case: &str) {
        let later = self.run(&format!("{checkpoint} t_end=0"))["time"].as_f64().unwrap() + 0.01;
        let [resumed, unbroken] = [checkpoint, case].map(|case| self.run(&format!("{case} t_end={later} threads=1")));
        assert_eq!(resumed["fingerprint"], unbroken["fingerprint"], "{case}");
    }
}

impl Started {
    fn send(&self, signal: &str) {
        assert!(
            Command::new("sh").args(["-c", &format!("kill -{signal} {}", self.0.id())]).status().unwrap().success()
        );
    }

    /// Returns the command that the run gives for going on.
    fn stop(self, signal: &str) -> String {
        self.send(signal);
        let output = self.0.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(130), "{}", said(&output));
        said(&output).lines().last().unwrap().split_once("go on with: ").unwrap().1.into()
    }
}

#[test]
fn each_request_to_stop_leaves_a_checkpoint() {
    for (signal, case) in [
        ("INT", "orszag-tang n=16"),
        ("TERM", "orszag-tang n=16 solver=grid"),
        ("TERM", "blast n=24 timesteps=individual"),
    ] {
        let folder = Folder::new();
        folder.start(&format!("exec psiwave run {case} {ENDLESS} --dump s.csv"), "s_00000.csv").stop(signal);
        folder.assert_goes_on("psiwave-interrupted-1.npz", case);
        assert_eq!(folder.files().len(), 2, "a temporary file was left behind");
    }
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let folder = Folder::new();
    let line = "trap '' HUP; exec psiwave run orszag-tang n=8 engine=cpu threads=1 t_end=20 --every 10 --dump s.csv";
    let mut run = folder.start(line, "s_00000.csv");
    run.send("HUP");
    assert!(run.0.wait().unwrap().success() && folder.path("s_00002.csv").exists());
}

#[test]
fn an_interrupted_series_replaces_no_file_that_it_did_not_name() {
    let folder = Folder::new();
    folder.run("orszag-tang n=12 t_end=0.1 --dump c.npz --dump psiwave-interrupted-1.npz");
    let before = folder.files();
    let hint = folder.start(&format!("exec psiwave run c.npz {ENDLESS} --dump c.npz"), "c_00000.npz").stop("INT");
    assert!(hint.starts_with("psiwave run psiwave-interrupted-2.npz "), "{hint}");
    assert!(before.iter().all(|(name, bytes)| folder.bytes(name) == *bytes));
}

#[test]
fn a_run_whose_folder_takes_no_file_is_saved_beside_its_outputs() {
    let folder = Folder::new();
    let out = folder.path("out");
    let enter = "mkdir out gone; cd gone; rmdir ../gone";
    let run =
        format!("exec psiwave run orszag-tang n=12 {ENDLESS} --dump {0}/s.csv --history {0}/h.csv", out.display());
    folder.start(&format!("{enter}; {run}"), "out/s_00000.csv").stop("INT");
    assert!(out.join("h.csv").exists());
    folder.assert_goes_on("out/psiwave-interrupted-1.npz", "orszag-tang n=12");
}

#[test]
fn the_command_to_go_on_runs_whatever_the_names_and_finishes_the_series() {
    for stem in ["plain", "two words", "it's $HOME", "-dash", "new\nline", "tab\there"] {
        let folder = Folder::new();
        let outputs = r#"--every 0.25 --dump="$stem.npz" --grid="$stem.npy" --history="$stem.csv" --analysis="$stem""#;
        let line = format!("exec psiwave run orszag-tang n=8 engine=cpu threads=1 t_end=1e4 {outputs} --json");
        let quoted = stem.replace('\'', r"'\''");
        let hint = folder.start(&format!("stem='{quoted}'; {line}"), &format!("{stem}_00001.npz")).stop("INT");

        let frames = folder.files().keys().filter(|name| name.ends_with(".npy")).count();
        let output = folder.shell(&format!("{hint} t_end={}", 0.25 * (frames + 1) as f64));
        assert!(output.status.success(), "{hint}: {}", said(&output));
        assert!(serde_json::from_slice::<Value>(&output.stdout).is_ok(), "{hint}");
        let times: Vec<_> = (0..frames + 2).map(|number| 0.25 * number as f64).collect();
        assert_eq!(folder.columns(&format!("{stem}-numbers.csv"))["t"], times);
        assert_eq!(folder.columns(&format!("{stem}.csv"))["t"].last(), times.last());
        for (number, is_there) in [(frames + 1, true), (frames + 2, false)] {
            assert_eq!(folder.path(&format!("{stem}_{number:05}.npy")).exists(), is_there, "{hint}");
        }
    }
}

//! No command destroys its input or another of its results, and one failed write costs no other.
#![cfg(unix)]

use std::os::unix::fs::{PermissionsExt, symlink};

use super::lattice::assert_says;
use super::*;

const SMALL: &str = "orszag-tang n=8 t_end=0.1 engine=cpu threads=1";

#[test]
fn no_output_replaces_the_input_or_another_output_by_any_name() {
    let folder = Folder::new();
    folder.run(&format!("{SMALL} --dump in.csv --dump a-pdfs.csv"));
    folder.run("orszag-tang n=8 t_end=0 --dump s_00001.csv");
    folder.write("rotor.toml", "extends = 'rotor'");
    std::fs::create_dir(folder.path("below")).unwrap();
    std::fs::hard_link(folder.path("in.csv"), folder.path("hard.csv")).unwrap();
    for (target, link) in [("in.csv", "soft.csv"), (".", "here"), ("new.csv", "dangling.csv")] {
        symlink(target, folder.path(link)).unwrap();
    }
    let before = folder.files();
    for words in [
        "run in.csv --history in.csv",
        "run in.csv --dump ./in.csv",
        "run in.csv --dump below/../in.csv",
        "run in.csv --dump here/in.csv",
        "run in.csv --history soft.csv",
        "run soft.csv --history in.csv",
        "run in.csv --history hard.csv",
        "run a-pdfs.csv --analysis a",
        "run s_00001.csv t_end=0.2 --every 0.1 --dump s.csv",
        "sweep rotor.toml n=8,10 --output rotor.toml",
        "sweep in.csv sigma=0,1 --output soft.csv",
        "run rotor n=8 --dump s.vtk --grid s.vtk",
        "run rotor n=8 --dump s.vtk --grid here/s.vtk --every 0.1",
        "run rotor n=8 --dump ./q.csv --history q.csv",
        "run rotor n=8 --dump new.csv --history dangling.csv",
        "run rotor n=8 --dump q.csv --history q_00001.csv --every 0.1",
        "run rotor n=8 --analysis b --history b-numbers.csv",
    ] {
        folder.refuse(words, "would replace");
        assert!(folder.files() == before, "{words}");
    }
}

#[test]
fn a_checkpoint_may_be_brought_up_to_date_and_a_device_shared() {
    let folder = Folder::new();
    folder.run(&format!("{SMALL} --dump a.npz"));
    let later = folder.run("a.npz t_end=0.2 --dump a.npz --dump /dev/null --dump /dev/null");
    assert_eq!((&folder.run("a.npz")["fingerprint"], &later["time"]), (&later["fingerprint"], &0.2.into()));
}

#[test]
fn a_file_that_is_replaced_keeps_its_mode_and_the_link_to_it() {
    let folder = Folder::new();
    let modes = [("private.csv", 0o600), ("shared.csv", 0o666), ("table.csv", 0o640)];
    for (name, mode) in modes {
        folder.write(name, "old");
        std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    symlink("private.csv", folder.path("link.csv")).unwrap();
    let run = format!("psiwave run {SMALL} --dump link.csv --history shared.csv --dump new.csv");
    assert!(folder.shell(&format!("umask 022; {run} && psiwave sweep {SMALL} --output table.csv")).status.success());
    for (name, mode) in modes.into_iter().chain([("new.csv", 0o644)]) {
        assert_eq!(folder.path(name).metadata().unwrap().permissions().mode() & 0o777, mode, "{name}");
        assert_ne!(folder.text(name), "old");
    }
    assert!(folder.path("link.csv").is_symlink());
}

#[cfg(target_os = "linux")]
#[test]
fn one_output_on_a_full_disk_costs_no_other_and_the_run_is_saved() {
    let outputs = "--dump a.csv --dump a.vtk --grid a.npy --grid g.vtk --history h.csv --analysis a";
    let whole = Folder::new();
    let status = whole.run(&format!("{SMALL} {outputs}"));
    for (full, _) in whole.files() {
        let folder = Folder::new();
        symlink("/dev/full", folder.path(&full)).unwrap();
        let output = folder.psiwave(&format!("run {SMALL} {outputs}"));
        assert_eq!(output.status.code(), Some(1), "{full}");
        assert_says(&said(&output), &format!("{full} could not be written"));
        let written = folder.files();
        assert!(whole.files().iter().all(|(name, bytes)| *name == full || written[name] == *bytes), "{full}");
        assert_eq!(folder.run("psiwave-interrupted-1.npz")["fingerprint"], status["fingerprint"]);
    }
}

#[test]
fn a_series_goes_on_past_a_failed_write_which_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("s_00001.txt", "old");
    let outputs = "--every 0.05 --dump s.txt --grid g.npy --history h.csv";
    let output = folder.shell(&format!("ulimit -f 16; psiwave run {SMALL} grid=4 {outputs}"));
    assert_eq!((output.status.code(), said(&output).matches("s_0000").count()), (Some(1), 1), "{}", said(&output));
    assert!(folder.files().keys().eq(["g_00000.npy", "g_00001.npy", "g_00002.npy", "h.csv", "s_00001.txt"]));
    assert_eq!(folder.text("s_00001.txt"), "old");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_error_or_output_costs_no_file() {
    for (stream, code) in [(2, 0), (1, 1)] {
        let folder = Folder::new();
        folder.write("noted.toml", "extends = 'orszag-tang'\n[fields]\np = 1\nu = 5");
        let output = folder.shell(&format!("psiwave run noted.toml n=8 t_end=0.1 --dump a.npz {stream}>/dev/full"));
        assert_eq!(output.status.code(), Some(code));
        assert_eq!(folder.run("a.npz")["time"], 0.1);
    }
}

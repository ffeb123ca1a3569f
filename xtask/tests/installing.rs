//! System packages are installed only on request. The only programs on the path here are stand-ins that note their calls.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

/// What a command that needs browsers says, and what it runs with privileges or through apt, for a user who has none.
fn without_browsers(user: &str, permission: &str) -> (String, String) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("installing-{user}-{permission}"));
    fs::create_dir_all(&folder).unwrap();
    let calls = folder.join("calls");
    fs::write(&calls, "").unwrap();
    let note = |name| format!("echo {name} \"$@\" >> \"$CALLS\"");
    let programs = ["sudo", "env", "apt-get"].map(|name| (name, note(name)));
    for (name, line) in programs.into_iter().chain([("id", format!("echo {user}"))]) {
        fs::write(folder.join(name), format!("#!/bin/sh\n{line}\n")).unwrap();
        fs::set_permissions(folder.join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut xtask = Command::new(env!("CARGO_BIN_EXE_xtask"));
    xtask.arg("marks").env_clear().env("PATH", &folder).env("CALLS", &calls).env("PSIWAVE_INSTALL", permission);
    let said = String::from_utf8(xtask.output().unwrap().stderr).unwrap();
    (said, fs::read_to_string(calls).unwrap())
}

#[test]
fn a_missing_package_is_installed_only_on_request() {
    const INSTALL: &str = "apt-get install -y --no-install-recommends";
    for (user, sudo) in [("0", ""), ("1000", "sudo ")] {
        for permission in ["", "0"] {
            let (said, calls) = without_browsers(user, permission);
            assert_eq!(calls, "");
            assert!(said.contains(&format!("&& {sudo}{INSTALL} chromium")), "{said}");
        }
        let (_, calls) = without_browsers(user, "1");
        assert!(
            calls.contains(&format!("\n{sudo}env DEBIAN_FRONTEND=noninteractive {INSTALL} -qq chromium")),
            "{calls}"
        );
    }
}

//! Fetches the project's own tools, and says which system packages are missing.

use std::fs;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail, ensure};

use crate::shell::{command, is_on_path, node_tool, output, root, run, target_folder};

/// Set to 1, this allows changes to the system. `.ci/run` sets it.
const PERMISSION: &str = "PSIWAVE_INSTALL";

/// Installs Debian packages if that has been asked for, and else fails with the command that would.
pub fn apt(packages: &[&str]) -> Result<()> {
    // Two threads may each find something missing, and apt takes one at a time.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let (install, names) = (["apt-get", "install", "-y", "--no-install-recommends"], packages.join(" "));
    ensure!(is_on_path("apt-get"), "install your system's equivalent of these Debian packages: {names}");
    let is_root = output(command("id").arg("-u")).as_deref() == Some("0");
    let (sudo, privilege): (_, &[&str]) = if is_root { ("", &["env"]) } else { ("sudo ", &["sudo", "env"]) };
    ensure!(
        std::env::var_os(PERMISSION).is_some_and(|value| value == "1"),
        "some system packages are missing. Run this, or set {PERMISSION}=1, and try again:\n\n    \
         {sudo}apt-get update && {sudo}{} {names}",
        install.join(" ")
    );
    let as_root = |words: &[&str]| {
        run(command(privilege[0]).args(&privilege[1..]).arg("DEBIAN_FRONTEND=noninteractive").args(words))
    };
    as_root(&["apt-get", "update", "-qq"])?;
    as_root(&[&install[..], &["-qq"], packages].concat())
}

pub fn npm_packages() -> Result<()> {
    let version = output(command("node").arg("--version")).unwrap_or_default();
    let mut numbers = version.trim_start_matches('v').split('.').map(|part| part.parse::<u32>().unwrap_or(0));
    let (major, minor) = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
    // Vite sets this.
    let is_recent = matches!((major, minor), (20, 19..) | (22, 12..) | (23.., _));
    if !is_recent || output(node_tool("npm").arg("--version")).is_none() {
        bail!("the page needs npm and Node.js 20.19, or 22.12 or later: see https://nodejs.org");
    }
    let (lock, stamp) = (fs::read(root().join("package-lock.json"))?, root().join("node_modules/.installed-lock"));
    if fs::read(&stamp).ok().as_ref() != Some(&lock) {
        run(node_tool("npm").arg("ci"))?;
        fs::write(stamp, lock)?;
    }
    Ok(())
}

fn missing_chromium() -> &'static [&'static str] {
    let is_there = std::env::var_os("CHROMIUM").is_some()
        || ["chromium", "chromium-browser", "google-chrome"].into_iter().any(is_on_path);
    if is_there { &[] } else { &["chromium", "chromium-headless-shell", "fonts-dejavu-core"] }
}

fn missing_vulkan() -> &'static [&'static str] {
    let drivers = fs::read_dir("/usr/share/vulkan/icd.d").into_iter().flatten().flatten();
    let has_software_driver = drivers.into_iter().any(|driver| driver.file_name().to_string_lossy().starts_with("lvp"));
    if has_software_driver || !cfg!(target_os = "linux") { &[] } else { &["mesa-vulkan-drivers", "libvulkan1"] }
}

fn apt_if_any(packages: &[&str]) -> Result<()> {
    if packages.is_empty() { Ok(()) } else { apt(packages) }
}

/// Three browsers, and a software GPU for them.
fn missing_browsers() -> Vec<&'static str> {
    let mut packages = [missing_chromium(), missing_vulkan()].concat();
    packages.extend((!is_on_path("firefox-esr") && !is_on_path("firefox")).then_some("firefox-esr"));
    for (program, package) in [("WebKitWebDriver", "webkit2gtk-driver"), ("xvfb-run", "xvfb"), ("xauth", "xauth")] {
        packages.extend((!is_on_path(program)).then_some(package));
    }
    packages
}

pub fn browsers() -> Result<()> {
    apt_if_any(&missing_browsers())
}

/// What joins frames into a moving picture.
pub fn film_maker() -> Result<()> {
    apt_if_any(if is_on_path("img2webp") { &[] } else { &["webp"] })
}

pub fn software_vulkan() -> Result<()> {
    apt_if_any(missing_vulkan())
}

/// The browsers, and the programs that must be able to open our files.
pub fn test_tools() -> Result<()> {
    let mut packages = missing_browsers();
    packages.extend((!is_on_path("splash")).then_some("splash"));
    packages.extend(output(command("python3").args(["-c", "import ensurepip"])).is_none().then_some("python3-venv"));
    apt_if_any(&packages)?;

    let environment = target_folder().join("python");
    let python = environment.join("bin/python");
    if output(command(&python).args(["-c", "import importlib.util as u; assert u.find_spec('sarracen')"])).is_none() {
        run(command("python3").args(["-m", "venv"]).arg(&environment))?;
        // Sarracen imports scikit-learn without declaring it.
        run(command(&python).args([
            "-m",
            "pip",
            "install",
            "--quiet",
            "--no-compile",
            "sarracen==1.4.1",
            "scikit-learn",
        ]))
        .context("Sarracen could not be installed")?;
    }
    Ok(())
}

//! Builds the wasm module and its JavaScript bindings into `www/wasm/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::install;
use crate::shell::{command, output, root, run, target_folder};

const TARGET: &str = "wasm32-unknown-unknown";
const DEBIAN_PACKAGES: [&str; 4] = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy"];

/// Where rustup cannot download the wasm target, Debian's compiler builds it from source.
enum Toolchain {
    Rustup,
    Debian { bin: PathBuf, linker: PathBuf },
}

fn sysroot() -> Result<PathBuf> {
    output(command("rustc").args(["--print", "sysroot"])).map(PathBuf::from).context("rustc is not on the PATH")
}

fn debian_bin() -> Option<PathBuf> {
    let files = output(command("dpkg").arg("-L").args(DEBIAN_PACKAGES))?;
    Some(Path::new(files.lines().find(|file| file.ends_with("bin/cargo"))?).parent()?.to_owned())
}

impl Toolchain {
    fn find() -> Result<Self> {
        let libraries = sysroot()?.join("lib/rustlib");
        if libraries.join(TARGET).exists()
            || (debian_bin().is_none() && run(command("rustup").args(["target", "add", TARGET])).is_ok())
        {
            return Ok(Self::Rustup);
        }
        if debian_bin().is_none() {
            install::apt(&DEBIAN_PACKAGES)
                .context("`rustup target add wasm32-unknown-unknown` failed, so Debian's compiler is needed")?;
        }
        let linker = fs::read_dir(libraries)?
            .flatten()
            .map(|entry| entry.path().join("bin/rust-lld"))
            .find(|linker| linker.exists());
        Ok(Self::Debian {
            bin: debian_bin().context("cargo-web has no cargo")?,
            linker: linker.context("rust-lld was not found")?,
        })
    }

    /// The two compilers differ in version, so wasm has a target folder of its own.
    fn cargo(&self, subcommand: &str) -> Result<Command> {
        let mut cargo = match self {
            Self::Rustup => crate::shell::cargo(subcommand),
            Self::Debian { bin, linker } => {
                let mut cargo = command(bin.join(if subcommand == "clippy" { "cargo-clippy" } else { "cargo" }));
                for (name, _) in std::env::vars().filter(|(name, _)| {
                    ["CARGO", "RUSTC", "LD_LIBRARY_PATH"].contains(&name.as_str()) || name.starts_with("RUSTUP_")
                }) {
                    cargo.env_remove(name);
                }
                let path = std::env::var_os("PATH").unwrap_or_default();
                cargo.env("PATH", std::env::join_paths([bin.clone()].into_iter().chain(std::env::split_paths(&path)))?);
                cargo.env("RUSTC_BOOTSTRAP", "1").env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
                cargo.args([subcommand, "-Zbuild-std=std,panic_abort"]);
                cargo
            }
        };
        // Panic messages would otherwise carry this machine's paths into the published site.
        let home = std::env::var_os("CARGO_HOME")
            .map(PathBuf::from)
            .or_else(|| Some(std::env::home_dir()?.join(".cargo")))
            .unwrap_or_default();
        let mut flags = vec!["-Ctarget-feature=+simd128".to_owned()];
        flags.extend(
            fs::read_dir(home.join("registry/src"))
                .into_iter()
                .flatten()
                .flatten()
                .map(|registry| format!("--remap-path-prefix={}=crates", registry.path().display())),
        );
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
        cargo.args(["--lib", "--target", TARGET, "--target-dir"]).arg(target_folder().join("web"));
        Ok(cargo)
    }
}

pub fn clippy() -> Result<()> {
    run(Toolchain::find()?.cargo("clippy")?.args(["--", "--deny", "warnings"]))
}

pub fn build() -> Result<()> {
    run(Toolchain::find()?.cargo("rustc")?.args(["--profile", "wasm", "--crate-type", "cdylib"]))?;
    let module = target_folder().join("web").join(TARGET).join("wasm/psiwave.wasm");
    Bindgen::new()
        .input_path(module)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(true)
        .generate(root().join("www/wasm"))
}

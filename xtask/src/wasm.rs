//! Builds the two wasm modules and their JavaScript bindings into `www/wasm/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::install;
use crate::shell::{command, lint_while_building, output, root, run, target_folder};

const TARGET: &str = "wasm32-unknown-unknown";
const DEBIAN_PACKAGES: [&str; 4] = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy"];

/// Shared memory needs a standard library built for it, and these of the linker.
const THREAD_LINKING: &str = "--shared-memory --import-memory --max-memory=4294967296 --export=__wasm_init_tls \
    --export=__tls_size --export=__tls_align --export=__tls_base --export=__heap_base";

#[derive(Clone, Copy, PartialEq)]
enum Module {
    /// Runs in any page.
    Plain,
    /// For a cross-origin isolated page.
    Threaded,
}

/// How hard the compiler works at making a module small.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Quick,
    Published,
}

impl Effort {
    fn profile(self) -> &'static str {
        if self == Self::Published { "wasm" } else { "wasm-quick" }
    }
}

const MODULES: [(Module, &str); 2] = [(Module::Plain, "www/wasm"), (Module::Threaded, "www/wasm/threaded")];

/// Where rustup cannot download the standard library's source, Debian's compiler has it.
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
        if libraries.join("src/rust/library").exists()
            || (debian_bin().is_none() && run(command("rustup").args(["component", "add", "rust-src"])).is_ok())
        {
            return Ok(Self::Rustup);
        }
        if debian_bin().is_none() {
            install::apt(&DEBIAN_PACKAGES)
                .context("`rustup component add rust-src` failed, so Debian's compiler is needed")?;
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

    fn has_built_library(&self) -> Result<bool> {
        Ok(matches!(self, Self::Rustup)
            && (sysroot()?.join("lib/rustlib").join(TARGET).exists()
                || output(command("rustup").args(["target", "add", TARGET])).is_some()))
    }

    /// `cargo rustc` for one module. The two compilers differ in version, so wasm has a target folder of its own.
    fn cargo(&self, module: Module, effort: Effort) -> Result<Command> {
        let mut cargo = match self {
            Self::Rustup => command("cargo"),
            Self::Debian { bin, linker } => {
                let mut cargo = command(bin.join("cargo"));
                for (name, _) in std::env::vars().filter(|(name, _)| {
                    ["CARGO", "RUSTC", "LD_LIBRARY_PATH"].contains(&name.as_str()) || name.starts_with("RUSTUP_")
                }) {
                    cargo.env_remove(name);
                }
                let path = std::env::var_os("PATH").unwrap_or_default();
                cargo.env("PATH", std::env::join_paths([bin.clone()].into_iter().chain(std::env::split_paths(&path)))?);
                cargo.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
                cargo
            }
        };
        // Panic messages would otherwise carry this machine's paths into the published site.
        let mut flags = vec!["-Ctarget-feature=+simd128".to_owned(), "-Zlocation-detail=none".to_owned()];
        if module == Module::Threaded {
            flags.push("-Ctarget-feature=+atomics,+bulk-memory".into());
            flags.extend(THREAD_LINKING.split_whitespace().map(|word| format!("-Clink-arg={word}")));
        }
        cargo.env("RUSTC_BOOTSTRAP", "1").env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
        cargo.arg("rustc");
        // Shared memory needs the standard library built anew, and a published module is smaller for it.
        if module == Module::Threaded || effort == Effort::Published || !self.has_built_library()? {
            // Its default features are for backtraces, which wasm has none of.
            cargo.args(["-Zbuild-std=std,panic_abort", "-Zbuild-std-features="]);
        }
        cargo.args(["--lib", "--profile", effort.profile(), "--target", TARGET]);
        cargo.arg("--target-dir").arg(target_folder().join("web"));
        Ok(cargo)
    }
}

pub fn build(effort: Effort) -> Result<()> {
    let toolchain = Toolchain::find()?;
    MODULES.into_iter().try_for_each(|(module, folder)| {
        run(toolchain.cargo(module, effort)?.args(["--crate-type", "cdylib"]))?;
        Bindgen::new()
            .input_path(target_folder().join("web").join(TARGET).join(effort.profile()).join("psiwave.wasm"))
            .web(true)?
            .typescript(true)
            .omit_default_module_path(true)
            .remove_name_section(true)
            .generate(root().join(folder))
    })
}

/// Runs clippy on both modules, with the dependencies that `build` has made. It cannot lint that build itself, as it
/// turns off some optimisations, and the modules would then not be the published ones.
pub fn lint(effort: Effort) -> Result<()> {
    let toolchain = Toolchain::find()?;
    MODULES.into_iter().try_for_each(|(module, _)| {
        let mut cargo = toolchain.cargo(module, effort)?;
        lint_while_building(&mut cargo);
        run(cargo.args(["--", "-Zno-codegen"]))
    })
}

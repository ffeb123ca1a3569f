//! Lists `problems/` for `src/case/catalogue.rs`, and says how much of the CPU engine to compile.

use std::path::Path;
use std::{env, fs};

/// Each takes long to compile, so a build for testing leaves out AVX-512 on a machine that lacks it.
fn may_use_avx512() -> bool {
    #[cfg(target_arch = "x86_64")]
    if env::var("PROFILE").as_deref() == Ok("debug") {
        return is_x86_feature_detected!("avx512vbmi2");
    }
    true
}

/// In this workspace, such a build also leaves out the engine for processors without AVX2 on a machine that has it.
fn may_use_baseline() -> bool {
    #[cfg(target_arch = "x86_64")]
    if env::var("PROFILE").as_deref() == Ok("debug")
        && env::var_os("PSIWAVE_STAYS_ON_THIS_MACHINE").is_some()
        && env::var("HOST") == env::var("TARGET")
    {
        return !is_x86_feature_detected!("avx2");
    }
    true
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rustc-check-cfg=cfg(avx512_engine, baseline_engine, quick_build)");
    if matches!(env::var("OPT_LEVEL").as_deref(), Ok("0" | "1")) {
        println!("cargo::rustc-cfg=quick_build");
    }
    if may_use_avx512() {
        println!("cargo::rustc-cfg=avx512_engine");
    }
    if may_use_baseline() {
        println!("cargo::rustc-cfg=baseline_engine");
    }
    println!("cargo::rerun-if-changed=problems");
    let mut paths = fs::read_dir(Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("problems"))?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>, std::io::Error>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    paths.sort();
    let mut list = String::new();
    for path in paths {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        // Git on Windows may have changed the line ends, and a problem's text goes into links.
        list += &format!("({name:?}, {:?}),", fs::read_to_string(&path)?.replace("\r\n", "\n"));
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("problems.rs"), format!("&[{list}]"))?)
}

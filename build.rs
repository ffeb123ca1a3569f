//! Lists `problems/` for `src/case/catalogue.rs`, and says how much of the CPU engine to compile.

use std::path::Path;
use std::{env, fs};

/// The instruction sets that the CPU engine is compiled for. Each takes long, so a build for testing leaves out
/// AVX-512 on a machine that lacks it. In this workspace it has only the one that this machine would choose.
fn engines() -> &'static [&'static str] {
    const ALL: [&str; 3] = ["avx512_engine", "avx2_engine", "baseline_engine"];
    #[cfg(target_arch = "x86_64")]
    if env::var("PROFILE").as_deref() == Ok("debug") {
        let stays = env::var_os("PSIWAVE_STAYS_ON_THIS_MACHINE").is_some() && env::var("HOST") == env::var("TARGET");
        let level = fearless_simd::Level::new();
        return match (level.as_avx512().is_some(), stays && level.as_avx2().is_some()) {
            (true, true) => &ALL[..1],
            (true, false) => &ALL,
            (false, true) => &ALL[1..2],
            (false, false) => &ALL[1..],
        };
    }
    &ALL
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rustc-check-cfg=cfg(avx512_engine, avx2_engine, baseline_engine, quick_build)");
    if matches!(env::var("OPT_LEVEL").as_deref(), Ok("0" | "1")) {
        println!("cargo::rustc-cfg=quick_build");
    }
    engines().iter().for_each(|engine| println!("cargo::rustc-cfg={engine}"));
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

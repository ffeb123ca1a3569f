//! Lists `problems/` for `src/case/catalogue.rs`.

use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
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

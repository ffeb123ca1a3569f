//! The manual's commands run, and its links open.

use super::*;

/// The lines of every block in the README and the manual that is fenced as `language`.
fn fenced(language: &str) -> Vec<String> {
    let entries = ["docs", "docs/validation"].into_iter().flat_map(|folder| repository(folder).read_dir().unwrap());
    let pages = entries.map(|entry| entry.unwrap().path()).chain([repository("README.md")]);
    let texts = pages
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .map(|path| std::fs::read_to_string(path).unwrap());
    let blocks = |text: String| {
        text.split("```")
            .filter_map(|block| block.strip_prefix(&format!("{language}\n")).map(String::from))
            .collect::<Vec<_>>()
    };
    texts.flat_map(blocks).collect()
}

#[test]
fn every_link_opens() {
    let blocks = fenced("links");
    assert!(blocks.len() > 10);
    blocks
        .iter()
        .flat_map(|block| block.lines())
        .filter(|link| !link.ends_with("z=…"))
        .for_each(|link| assert!(psiwave::Case::from_link(link).is_ok(), "{link}"));
}

#[test]
fn every_example_command_runs() {
    let blocks = fenced("console");
    assert!(blocks.len() > 2);
    for block in blocks {
        let folder = Folder::new();
        folder.write("rotor.toml", include_str!("../../examples/rotor.toml"));
        let output = folder
            .command("sh")
            .args(["-ec", &block.replace("$ psiwave", env!("CARGO_BIN_EXE_psiwave"))])
            .output()
            .unwrap();
        assert!(output.status.success(), "{block}\n{}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn the_worked_example_is_the_rotor_file() {
    let lines = |text: &str| text.lines().filter(|line| !line.is_empty()).map(String::from).collect::<Vec<_>>();
    assert_eq!(lines(&fenced("toml").concat()), lines(include_str!("../../examples/rotor.toml")));
}

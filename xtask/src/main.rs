//! `cargo xtask`: builds, serves, tests and validates.

mod install;
mod shell;
mod wasm;

use std::panic::resume_unwind;
use std::thread::ScopedJoinHandle;

use anyhow::{Result, bail};

use crate::shell::{cargo, lint_while_building, npx, run};
use crate::wasm::Effort;

const USAGE: &str = "usage: cargo xtask COMMAND

  serve               build the page and serve it on localhost
  dist                write the static site to dist/
  check               run the lints and the quick unit tests
  test                run every check
  validate [CASE…]    run the physics validation, and write docs/validation.md
  marks               measure the page's size, start-up, responsiveness and memory
  pictures [NAME…]    redraw the gallery's thumbnails and the README's moving picture
  wasm                build only the wasm modules

If a system package is missing, the command that installs it is printed. PSIWAVE_INSTALL=1 runs it.";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (command, rest) = arguments.split_first().map_or(("", &[][..]), |(command, rest)| (command.as_str(), rest));
    match command {
        "serve" => {
            dist(Effort::Quick)?;
            run(npx("vite").arg("preview").args(rest))
        }
        "dist" => dist(Effort::Published),
        "check" => check(),
        "test" => test(),
        "validate" => {
            install::software_vulkan()?;
            run(cargo("run").args(["--package", "validation", "--"]).args(rest))
        }
        "marks" | "pictures" => {
            install::browsers()?;
            if command == "pictures" {
                install::film_maker()?;
            }
            dist(Effort::Published)?;
            run(shell::command("node").arg(format!("scripts/{command}.mjs")).args(rest))
        }
        "wasm" => wasm::build(Effort::Quick),
        _ => bail!(USAGE),
    }
}

fn finish(thread: ScopedJoinHandle<Result<()>>) -> Result<()> {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}

fn dist(effort: Effort) -> Result<()> {
    std::thread::scope(|scope| {
        let packages = scope.spawn(install::npm_packages);
        wasm::build(effort).and(finish(packages))
    })?;
    run(npx("vite").arg("build"))
}

fn check_page(effort: Effort) -> Result<()> {
    dist(effort)?;
    wasm::lint(effort)?;
    run(npx("biome").args(["ci", "--error-on-warnings"]))?;
    run(&mut npx("tsc"))
}

/// Unit tests that run many whole cases, and take from several seconds to minutes.
const SLOW_TESTS: [&str; 5] =
    ["tests::agreement", "tests::extremes", "tests::lessons", "tests::runs", "tests::sharp_runs"];

fn check() -> Result<()> {
    run(cargo("fmt").args(["--all", "--check"]))?;
    install::software_vulkan()?;
    run(cargo("clippy").args(["--workspace", "--all-targets", "--", "--deny", "warnings"]))?;
    run(cargo("test").args(["--lib", "--"]).args(SLOW_TESTS.iter().flat_map(|name| ["--skip", name])))?;
    check_page(Effort::Quick)
}

/// xtask goes apart, or its dependencies would be built again with other features.
const XTASK: &[&str] = &["--package", "xtask"];
const THE_REST: &[&str] = &["--workspace", "--exclude", "xtask"];

fn linted_test(packages: &[&str], flag: &str) -> Result<()> {
    let mut command = cargo("test");
    lint_while_building(&mut command);
    run(command.args(packages).arg(flag))
}

fn test() -> Result<()> {
    run(cargo("fmt").args(["--all", "--check"]))?;
    // Installing mostly waits, and each of the two builds has long stretches on one core, so all share the machine.
    std::thread::scope(|scope| {
        let tools = scope.spawn(install::test_tools);
        let page = scope.spawn(|| check_page(Effort::Published));
        let native = linted_test(XTASK, "--no-fail-fast")
            .and_then(|()| linted_test(THE_REST, "--no-run"))
            .and(finish(tools))
            .and_then(|()| linted_test(THE_REST, "--no-fail-fast"));
        finish(page).and(native)
    })?;
    // A missed size does not keep the tests from running.
    let sizes = run(shell::command("node").args(["scripts/marks.mjs", "sizes"]));
    run(npx("playwright").arg("test")).and(sizes)
}

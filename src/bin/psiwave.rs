//! The `psiwave` command.

fn main() -> std::process::ExitCode {
    psiwave::cli::main()
}

//! The `psiwave` command.

#[global_allocator]
static ALLOCATOR: psiwave::cli::Allocator = psiwave::cli::Allocator;

fn main() -> std::process::ExitCode {
    psiwave::cli::main()
}

//! The `sct` command.

fn main() -> std::process::ExitCode {
    sct::cli::main()
}

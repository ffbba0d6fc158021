//! The `sct` command.

fn main() -> std::process::ExitCode {
    sct::main()
}

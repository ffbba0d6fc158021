//! The `sct` command.

#[global_allocator]
static ALLOCATOR: sct::Allocator = sct::Allocator;

fn main() -> std::process::ExitCode {
    sct::main()
}

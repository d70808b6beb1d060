//! The library manager.

fn main() -> std::process::ExitCode {
    l80::librarian::main().into()
}

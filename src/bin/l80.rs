//! The linker.

fn main() -> std::process::ExitCode {
    l80::session::main().into()
}

//! The library manager.

#[global_allocator]
static ALLOCATOR: host::Allocator = host::Allocator;

fn main() -> std::process::ExitCode {
    l80::librarian::main().into()
}

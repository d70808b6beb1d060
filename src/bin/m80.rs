//! The `m80` command.

#[global_allocator]
static ALLOCATOR: host::Allocator = host::Allocator;

fn main() -> std::process::ExitCode {
    m80::m80()
}

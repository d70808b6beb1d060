//! The compiler.

#[global_allocator]
static ALLOCATOR: host::Allocator = host::Allocator;

fn main() -> std::process::ExitCode {
    bascom::cli::main()
}

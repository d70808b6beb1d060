//! The `m80` command.

fn main() -> std::process::ExitCode {
    m80::m80()
}

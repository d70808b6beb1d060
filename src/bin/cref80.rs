//! The `cref80` command.

fn main() -> std::process::ExitCode {
    m80::cref80()
}

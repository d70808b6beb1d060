fn main() -> std::process::ExitCode {
    compiler::command::prompt::main()
}

fn main() -> std::process::ExitCode {
    compiler::command::main()
}

fn main() -> std::process::ExitCode {
    millrace::driver::main()
}

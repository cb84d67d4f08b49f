fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::movies::top_profit::JOB)
}

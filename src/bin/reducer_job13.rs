fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::movies::top_profit::JOB)
}

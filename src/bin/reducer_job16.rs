fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::movies::summary_length::JOB)
}

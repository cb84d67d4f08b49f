fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::movies::summary_length::JOB)
}

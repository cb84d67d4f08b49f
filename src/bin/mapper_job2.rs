fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::reviews::helpful_users::JOB)
}

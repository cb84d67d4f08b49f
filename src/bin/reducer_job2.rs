fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::reviews::helpful_users::JOB)
}

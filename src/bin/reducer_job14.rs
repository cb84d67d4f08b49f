fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::movies::generous_users::JOB)
}

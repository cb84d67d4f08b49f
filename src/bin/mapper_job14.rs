fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::movies::generous_users::JOB)
}

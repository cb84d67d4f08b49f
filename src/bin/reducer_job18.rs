fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::movies::rating_genres::JOB)
}

fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::movies::rating_genres::JOB)
}

fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::movies::genre_critics::JOB)
}

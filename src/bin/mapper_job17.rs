fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::movies::genre_critics::JOB)
}

fn main() -> std::process::ExitCode {
    millrace::reducer_main(&millrace::jobs::movies::rating_genres::JOB)
}

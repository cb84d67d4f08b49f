fn main() -> std::process::ExitCode {
    millrace::reducer_main(&millrace::jobs::movies::genre_ratings::JOB)
}

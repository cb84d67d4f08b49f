fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::movies::rating_genres::JOB)
}

fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::movies::genre_critics::JOB)
}

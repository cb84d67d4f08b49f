fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::movies::summary_length::JOB)
}

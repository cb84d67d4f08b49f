fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::movies::generous_users::JOB)
}

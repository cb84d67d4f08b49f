fn main() -> std::process::ExitCode {
    millrace::reducer_main(&millrace::jobs::reviews::helpful_users::JOB)
}

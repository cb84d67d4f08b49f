fn main() -> std::process::ExitCode {
    millrace::reducer_main(&millrace::jobs::movies::generous_users::JOB)
}

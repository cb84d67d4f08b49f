fn main() -> std::process::ExitCode {
    millrace::reducer_main(&millrace::jobs::movies::summary_length::JOB)
}

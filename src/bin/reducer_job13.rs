fn main() -> std::process::ExitCode {
    millrace::reducer_main(&millrace::jobs::movies::top_profit::JOB)
}

fn main() -> std::process::ExitCode {
    millrace::reducer_main(&millrace::jobs::stocks::top_stocks::JOB)
}

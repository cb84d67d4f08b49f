fn main() -> std::process::ExitCode {
    millrace::reducer_main(&millrace::jobs::stocks::trend_twins::JOB)
}

fn main() -> std::process::ExitCode {
    millrace::reducer_main(&millrace::jobs::stocks::sector_trends::JOB)
}

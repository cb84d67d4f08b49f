fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::stocks::sector_trends::JOB)
}

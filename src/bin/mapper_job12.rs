fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::stocks::trend_twins::JOB)
}

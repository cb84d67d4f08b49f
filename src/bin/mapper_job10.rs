fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::stocks::top_stocks::JOB)
}

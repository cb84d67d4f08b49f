fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::movies::top_profit::JOB)
}

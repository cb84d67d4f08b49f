fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::reviews::year_words::JOB)
}

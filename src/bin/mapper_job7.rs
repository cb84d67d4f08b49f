fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::reviews::summary_words::JOB)
}

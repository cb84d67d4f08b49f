fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::reviews::top_products::JOB)
}

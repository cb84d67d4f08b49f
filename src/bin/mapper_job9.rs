fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::reviews::product_pairs::JOB)
}

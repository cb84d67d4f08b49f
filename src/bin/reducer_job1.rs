fn main() -> std::process::ExitCode {
    millrace::reducer_main(&millrace::jobs::reviews::top_products::JOB)
}

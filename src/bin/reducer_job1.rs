fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::reviews::top_products::JOB)
}

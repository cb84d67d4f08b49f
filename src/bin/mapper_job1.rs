fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::reviews::top_products::JOB)
}

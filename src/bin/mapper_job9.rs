fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::reviews::product_pairs::JOB)
}

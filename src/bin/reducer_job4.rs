fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::reviews::year_words::JOB)
}

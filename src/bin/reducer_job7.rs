fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::reviews::summary_words::JOB)
}

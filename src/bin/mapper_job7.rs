fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::reviews::summary_words::JOB)
}

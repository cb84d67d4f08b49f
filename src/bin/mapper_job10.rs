fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::stocks::top_stocks::JOB)
}

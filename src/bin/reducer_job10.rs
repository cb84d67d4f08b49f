fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::stocks::top_stocks::JOB)
}

fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::stocks::trend_twins::JOB)
}

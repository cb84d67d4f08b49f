fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::stocks::trend_twins::JOB)
}

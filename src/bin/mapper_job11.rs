fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::stocks::sector_trends::JOB)
}

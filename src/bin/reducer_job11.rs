fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::stocks::sector_trends::JOB)
}

fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::reviews::taste_pairs::JOB)
}

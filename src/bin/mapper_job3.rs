fn main() -> std::process::ExitCode {
    millrace::mapper_main(&millrace::jobs::reviews::taste_groups::JOB)
}

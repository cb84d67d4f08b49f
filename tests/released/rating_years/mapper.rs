mod job;

fn main() -> std::process::ExitCode {
    millrace::mapper_main(&job::JOB)
}

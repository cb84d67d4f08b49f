mod job;

fn main() -> std::process::ExitCode {
    millrace::reducer_main(&job::JOB)
}

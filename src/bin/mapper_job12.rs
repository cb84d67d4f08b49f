#[global_allocator]
static ALLOCATOR: millrace::main::HugePages = millrace::main::HugePages;

fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::stocks::trend_twins::JOB)
}

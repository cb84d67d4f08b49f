#[global_allocator]
static ALLOCATOR: millrace::main::HugePages = millrace::main::HugePages;

fn main() -> std::process::ExitCode {
    millrace::main::reducer(&millrace::builtin::reviews::product_scores::JOB)
}

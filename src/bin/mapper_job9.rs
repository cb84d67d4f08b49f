#[global_allocator]
static ALLOCATOR: millrace::main::HugePages = millrace::main::HugePages;

fn main() -> std::process::ExitCode {
    millrace::main::mapper(&millrace::builtin::reviews::product_pairs::JOB)
}

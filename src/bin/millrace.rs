use millrace::builtin::{ABOUT, JOBS, tables};
use millrace::main::Driver;

#[global_allocator]
static ALLOCATOR: millrace::main::HugePages = millrace::main::HugePages;

fn main() -> std::process::ExitCode {
    Driver::new(JOBS)
        .about(ABOUT)
        .checking(tables::CHECKS)
        .main()
}

use millrace::builtin::{ABOUT, JOBS, tables};
use millrace::main::Driver;

fn main() -> std::process::ExitCode {
    Driver::new(JOBS).about(ABOUT).checking(tables::CHECKS).main()
}

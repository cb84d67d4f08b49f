//! The library as release 0.1 had it: hidden re-exports, and adapters to today's types.
//!
//! Nothing else in the crate uses this folder.

mod command;
pub mod input;
pub mod jobs;
pub mod runners;
pub mod streaming;

pub use runners::task::{mapper_main, reducer_main};

pub mod driver {
    pub type Cli = super::command::ForBuiltInJobs<crate::layers::driver::Cli>;

    pub fn main() -> std::process::ExitCode {
        super::command::built_in_driver().main()
    }
}

pub mod exact {
    pub use crate::layers::exact::{Decimal, Fraction, Growth, Mean, Merge, Overflow, Rounding};
}

pub mod stdio {
    pub use crate::layers::stdio::{
        OutputFailed, Usage, exit, is_closed_pipe, note, stdin, stdout, write_output,
    };
}

pub mod threads {
    pub use crate::layers::threads::{Turn, Turns, for_each, lock};
}

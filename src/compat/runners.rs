//! `millrace::runners`.

use super::jobs::Job;
use crate::layers::api::Options;
use anyhow::Result;

pub use crate::layers::runners::{Report, Settings};

impl Settings {
    #[doc(hidden)]
    pub fn for_job(job: &Job, options: Options) -> Result<Self> {
        Ok(Self::with_job(job.current(), options)?.1)
    }
}

pub mod cluster {
    use crate::compat::command::ForBuiltInJobs;
    use crate::layers::driver::{cluster, describe};

    pub type Submit = ForBuiltInJobs<cluster::Submit>;
    pub type Hive = ForBuiltInJobs<cluster::Hive>;
    pub type Spark = ForBuiltInJobs<cluster::Spark>;
    pub type Prepare = ForBuiltInJobs<cluster::Prepare>;
    pub type HivePlan = ForBuiltInJobs<describe::HivePlan>;
}

pub mod option_args {
    pub use crate::compat::command::OptionArgs;

    pub type JobArgs = OptionArgs<true>;
    pub type InputArgs = OptionArgs<false>;
}

pub mod local {
    use super::{Job, Report, Result, Settings};
    use crate::layers::api::erased::HeldRows;
    use crate::layers::input::{Source, Summary};
    use crate::layers::runners::local;
    use crate::layers::streaming::{Counters, Drain, SortedRuns};
    use std::io::Write;

    pub use local::{Answer, Join};

    type Sources<'a> = &'a [Box<dyn Source>];
    type Output<'a> = &'a mut (dyn Write + Send);

    pub fn run(
        job: &Job,
        sources: Sources,
        join: Join,
        settings: &Settings,
        output: Output,
    ) -> Result<Report> {
        local::run(job.current(), sources, join, settings, output)
    }

    pub fn run_with_side(
        job: &Job,
        sources: Sources,
        side: Option<&HeldRows>,
        settings: &Settings,
        output: Output,
    ) -> Result<Report> {
        local::run_with_side(job.current(), sources, side, settings, output)
    }

    pub fn map_rows(
        job: &Job,
        sources: Sources,
        side: Option<&HeldRows>,
        settings: &Settings,
        drain: &dyn Drain,
    ) -> Result<Report> {
        local::map_rows(job.current(), sources, side, settings, drain)
    }

    pub fn reduce_steps(
        job: &Job,
        records: SortedRuns,
        settings: &Settings,
        output: Output,
    ) -> Result<Counters> {
        local::reduce_steps(job.current(), records, settings, output)
    }

    pub fn read_side_files(
        job: &Job,
        sources: Sources,
        settings: &Settings,
    ) -> Result<(HeldRows, Summary)> {
        local::read_side_files(job.current(), sources, settings)
    }
}

pub mod open {
    pub use crate::layers::runners::open::{Metered, Rereadable, signature, sources, unpack};
}

pub mod settings {
    use crate::layers::api::options::JobOption;
    use crate::layers::runners::settings;

    pub use settings::{INPUT_OPTIONS, RESOURCE_OPTIONS, Settings, size};

    pub fn find_option(job: &super::Job, name: &str) -> Option<&'static dyn JobOption> {
        settings::find_option(job.current(), name)
    }
}

pub mod task {
    use super::Job;
    use crate::layers::runners::task;
    use std::process::ExitCode;

    pub use task::Role;

    impl Role {
        #[doc(hidden)]
        pub fn program(self, job: &Job) -> String {
            self.binary(job.current())
        }
    }

    pub fn mapper_main(job: &'static Job) -> ExitCode {
        task::mapper_main(job.current())
    }

    pub fn reducer_main(job: &'static Job) -> ExitCode {
        task::reducer_main(job.current())
    }

    pub mod help {
        use super::{Job, Role};
        use crate::layers::runners::task::help;

        pub use help::option_list;

        pub fn overview(job: &Job) -> String {
            help::overview(job.current())
        }

        pub fn text(job: &Job, role: Role) -> String {
            help::text(job.current(), role)
        }
    }
}

pub mod whole_file {
    pub use crate::layers::runners::whole_file::write_to;
}

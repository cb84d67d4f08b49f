//! The tiny job that `check-cluster` runs. The driver itself is shipped as its mapper and its reducer.

use crate::layers::api::*;
use crate::layers::runners::cluster::Trial;

pub const TRIAL: Trial = Trial {
    job: &JOB,
    rows: "mill\nrace\nmill\n",
    answer: "mill\t2\nrace\t1\n",
};

type Counts = Grouped<Text, u64>;

pub static JOB: Job = Job::new("check-cluster", "How often each line occurs.")
    .map(&Map::new(map))
    .step(&Step::new("count each line", &["line"], count))
    .prints(
        &[Printed::key("line"), Printed::integer("count")],
        Order::By("line"),
    );

fn map(task: MapTask<Line, Counts>) -> Result<Mapper> {
    task.each_row(|line, out| out.emit(line, 1).map(|()| RowStatus::Used))
}

fn count(task: ReduceTask<Counts, Answer>) -> Result<Reducer> {
    task.each_group(|line, counts, out| out.print((line, counts.merged()?)))
}

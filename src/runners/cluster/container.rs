//! Settings under which a task starts, and stays, within a container. The user's `-D` overrides them.

/// Every setting becomes a variable of a task's environment, and Linux takes none over 128 KiB.
pub const STREAMING: [&str; 1] = ["stream.jobconf.truncate.limit=20000"];
pub const HIVE: [&str; 2] =
    ["hive.script.operator.truncate.env=true", "tez.container.max.java.heap.fraction=0.6"];

/// By default the JVM's heap may take four fifths of a container, which leaves too little for a binary.
/// Where a site fixes the heap, the smaller shuffle buffer keeps it from filling.
pub const MAPREDUCE: [&str; 2] =
    ["mapreduce.job.heap.memory-mb.ratio=0.6", "mapreduce.reduce.shuffle.input.buffer.percent=0.4"];

//! Settings under which a task starts, and stays, within a container. The user's `-D` overrides them.

/// By default the JVM's heap may take four fifths of a container, which leaves too little for a binary.
/// Where a site fixes the heap, the smaller shuffle buffer keeps it from filling.
const MAPREDUCE_MEMORY: [&str; 2] = [
    "mapreduce.job.heap.memory-mb.ratio=0.6",
    "mapreduce.reduce.shuffle.input.buffer.percent=0.4",
];
const TEZ_MEMORY: &str = "tez.container.max.java.heap.fraction=0.6";

// Every setting becomes a variable of a task's environment, and Linux takes none over 128 KiB.
const STREAMING_ENVIRONMENT: &str = "stream.jobconf.truncate.limit=20000";
const HIVE_ENVIRONMENT: &str = "hive.script.operator.truncate.env=true";

pub fn streaming_settings() -> impl Iterator<Item = &'static str> {
    MAPREDUCE_MEMORY.into_iter().chain([STREAMING_ENVIRONMENT])
}

pub fn hive_settings() -> impl Iterator<Item = &'static str> {
    MAPREDUCE_MEMORY
        .into_iter()
        .chain([TEZ_MEMORY, HIVE_ENVIRONMENT])
}

//! Runs a job on Hadoop, Hive or Spark.

//! The arguments that name each engine's client.

use crate::layers::runners::cluster::{Clients, JdbcUrl};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct HadoopArgs {
    /// The hadoop command [default: from PATH, HADOOP_HOME or a vendor's folder]
    #[arg(long, value_name = "FILE")]
    hadoop: Option<PathBuf>,
}

impl HadoopArgs {
    pub fn add_to(&self, clients: Clients) -> Clients {
        Clients {
            hadoop: self.hadoop.clone(),
            ..clients
        }
    }
}

#[derive(Debug, clap::Args)]
pub struct StreamingArgs {
    /// The streaming jar [default: from HADOOP_STREAMING_JAR, or Hadoop's folders]
    #[arg(long, value_name = "FILE")]
    streaming_jar: Option<PathBuf>,
}

impl StreamingArgs {
    pub fn add_to(&self, clients: Clients) -> Clients {
        Clients {
            streaming_jar: self.streaming_jar.clone(),
            ..clients
        }
    }
}

#[derive(Debug, clap::Args)]
pub struct HiveArgs {
    /// The server, as in 'jdbc:hive2://host:10000/;user=me;password=${VARIABLE}' [default: as the hive command is set up]
    #[arg(long, value_name = "URL", value_parser = |url: &str| Ok::<_, String>(JdbcUrl::from(url)))]
    jdbc_url: Option<JdbcUrl>,
    /// The hive or beeline command [default: from PATH or HIVE_HOME]
    #[arg(long, value_name = "FILE")]
    client: Option<PathBuf>,
}

impl HiveArgs {
    pub fn add_to(&self, clients: Clients) -> Clients {
        Clients {
            jdbc_url: self.jdbc_url.clone(),
            hive: self.client.clone(),
            ..clients
        }
    }
}

#[derive(Debug, clap::Args)]
pub struct SparkArgs {
    /// Pipe an RDD, or use SQL's TRANSFORM
    #[arg(long, default_value = "core", value_parser = ["core", "sql"])]
    api: String,
    /// Such as local, yarn or spark://host:7077 [default: as Spark is configured]
    #[arg(long, value_name = "URL")]
    master: Option<String>,
    /// The spark-submit command [default: from PATH or SPARK_HOME]
    #[arg(long, value_name = "FILE")]
    spark_submit: Option<PathBuf>,
}

impl SparkArgs {
    pub fn add_to(&self, clients: Clients) -> Clients {
        Clients {
            uses_spark_sql: self.api == "sql",
            spark_master: self.master.clone(),
            spark_submit: self.spark_submit.clone(),
            ..clients
        }
    }
}

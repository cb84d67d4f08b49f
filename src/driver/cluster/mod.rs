//! The subcommands that use a cluster.

mod clients;
mod shared;
pub(super) mod trial;

pub(super) use shared::{HiveTableArgs, RequestArgs};

use super::Driver;
use crate::layers::runners::cluster::{self, Check, Clients, EngineName};
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clients::{HadoopArgs, HiveArgs, SparkArgs, StreamingArgs};
use shared::{RunArgs, ShapeArgs, SiteArgs};
use std::path::PathBuf;

/// Run a job on Hadoop Streaming
#[derive(Debug, clap::Args)]
pub struct Submit {
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    cluster: RunArgs,
    #[command(flatten)]
    hadoop: HadoopArgs,
    #[command(flatten)]
    streaming: StreamingArgs,
    #[command(flatten)]
    request: RequestArgs,
}

impl Submit {
    pub fn run(&self, driver: Driver) -> Result<()> {
        let clients = self
            .hadoop
            .add_to(self.streaming.add_to(Clients::default()));
        cluster::on_hadoop(
            self.request.resolve(driver)?,
            &self.cluster.options(),
            &self.shape.options(),
            &clients,
        )
    }
}

/// Run a job on Hive, as SELECT TRANSFORM
#[derive(Debug, clap::Args)]
pub struct Hive {
    #[command(flatten)]
    tables: HiveTableArgs,
    #[command(flatten)]
    client: HiveArgs,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    cluster: RunArgs,
    #[command(flatten)]
    hadoop: HadoopArgs,
    #[command(flatten)]
    request: RequestArgs,
}

impl Hive {
    pub fn run(&self, driver: Driver) -> Result<()> {
        let clients = self.hadoop.add_to(self.client.add_to(Clients::default()));
        let request = self.request.resolve(driver)?;
        cluster::on_hive(
            request,
            &self.tables.given,
            &self.cluster.options(),
            &self.shape.options(),
            &clients,
        )
    }
}

/// Run a job on Spark, through spark-submit
#[derive(Debug, clap::Args)]
pub struct Spark {
    #[command(flatten)]
    spark: SparkArgs,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    cluster: RunArgs,
    #[command(flatten)]
    request: RequestArgs,
}

impl Spark {
    pub fn run(&self, driver: Driver) -> Result<()> {
        let clients = self.spark.add_to(Clients::default());
        cluster::on_spark(
            self.request.resolve(driver)?,
            &self.cluster.options(),
            &self.shape.options(),
            &clients,
        )
    }
}

/// Gather a job's binaries, the input format's jar, and a copy of local input that is safe to split
#[derive(Debug, clap::Args)]
#[command(mut_arg("input", |input| input.help("Local files or folders")))]
pub struct Prepare {
    /// The folder to create
    #[arg(long, value_name = "DIR")]
    into: String,
    #[command(flatten)]
    request: RequestArgs,
}

impl Prepare {
    pub fn run(&self, driver: Driver) -> Result<()> {
        cluster::prepare(&self.request.resolve(driver)?, &self.into)
    }
}

/// Try a tiny job on each engine, and say what was found and what to do about each failure
#[derive(Debug, clap::Args)]
pub struct CheckCluster {
    /// The engine to try [default: each one whose client is installed]
    #[arg(value_parser = engine_names())]
    engine: Option<EngineName>,
    #[command(flatten)]
    site: SiteArgs,
    /// The folder with the binaries for the nodes [default: this program's own]
    #[arg(long, value_name = "DIR")]
    binaries: Option<PathBuf>,
    #[command(flatten)]
    hadoop: HadoopArgs,
    #[command(flatten)]
    streaming: StreamingArgs,
    #[command(flatten)]
    hive: HiveArgs,
    #[command(flatten)]
    spark: SparkArgs,
}

fn engine_names() -> impl TypedValueParser<Value = EngineName> {
    PossibleValuesParser::new(EngineName::ALL.map(EngineName::name)).try_map(|name| {
        EngineName::ALL
            .into_iter()
            .find(|engine| engine.name() == name)
            .ok_or("no such engine")
    })
}

impl CheckCluster {
    pub fn run(&self, driver: Driver) -> Result<()> {
        let clients = self
            .hadoop
            .add_to(self.streaming.add_to(Clients::default()));
        Check {
            engine: self.engine,
            site: self.site.options(),
            binaries: self.binaries.clone(),
            clients: self.hive.add_to(self.spark.add_to(clients)),
            jobs: driver.jobs,
            trial: trial::TRIAL,
        }
        .run()
    }
}

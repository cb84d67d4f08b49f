//! Finds the engines' commands and the streaming jar.

use anyhow::{Context, Result};
use std::env;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// Where Cloudera, Hortonworks, Bigtop (EMR, Dataproc), Homebrew and the manual put Hadoop.
const VENDOR_HOMES: [&str; 9] = [
    "/opt/cloudera/parcels/CDH/lib/hadoop-mapreduce",
    "/usr/hdp/current/hadoop-mapreduce-client",
    "/usr/lib/hadoop-mapreduce",
    "/usr/lib/hadoop",
    "/opt/homebrew/opt/hadoop/libexec",
    "/usr/local/opt/hadoop/libexec",
    "/usr/local/hadoop",
    "/opt/hadoop",
    "/home/hadoop",
];
const JAR_FOLDERS: [&str; 4] = [
    "share/hadoop/tools/lib",
    "libexec/share/hadoop/tools/lib",
    "contrib/streaming",
    "",
];

fn is_executable(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

/// The user's choice, else what `find` finds. A dry run makes do with the `usual` name.
pub fn required(
    chosen: Option<&Path>,
    find: impl FnOnce() -> Option<PathBuf>,
    usual: &str,
    dry_run: bool,
) -> Option<PathBuf> {
    match chosen {
        Some(path) if path.is_file() => std::path::absolute(path).ok(),
        Some(path) => Some(path.into()),
        None => find().or_else(|| dry_run.then(|| usual.into())),
    }
}

/// `name` on `PATH`, or else in the `bin` folder under the variable `home`.
pub fn command(name: &str, home: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = env::split_paths(&path).chain(variable(home).map(|home| home.join("bin")));
    let found = folders
        .map(|folder| folder.join(name))
        .find(|path| is_executable(path))?;
    std::path::absolute(found).ok()
}

pub fn required_hadoop(chosen: Option<&Path>, dry_run: bool) -> Result<PathBuf> {
    required(chosen, hadoop, "hadoop", dry_run).context(
        "no hadoop on PATH or under HADOOP_HOME; name it with --hadoop, or let `make hadoop` fetch one",
    )
}

fn hadoop() -> Option<PathBuf> {
    command("hadoop", "HADOOP_HOME").or_else(|| {
        let mut installed = VENDOR_HOMES
            .iter()
            .map(|home| Path::new(home).join("bin/hadoop"));
        installed.find(|path| is_executable(path))
    })
}

/// The `yarn` that belongs to `hadoop`. The one on `PATH` may be JavaScript's.
pub fn yarn(hadoop: &Path) -> PathBuf {
    let beside = hadoop.with_file_name("yarn");
    if is_executable(&beside) {
        beside
    } else {
        "yarn".into()
    }
}

pub fn streaming_jar(hadoop: &Path) -> Option<PathBuf> {
    if let Some(jar) = variable("HADOOP_STREAMING_JAR") {
        return std::path::absolute(jar).ok();
    }
    let own_home = fs::canonicalize(hadoop)
        .ok()
        .and_then(|it| Some(it.parent()?.parent()?.into()));
    let homes = [
        own_home,
        variable("HADOOP_MAPRED_HOME"),
        variable("HADOOP_HOME"),
    ];
    let homes = homes
        .into_iter()
        .flatten()
        .chain(VENDOR_HOMES.map(PathBuf::from));
    homes
        .flat_map(|home| JAR_FOLDERS.map(|folder| home.join(folder)))
        .find_map(|folder| {
            let files = fs::read_dir(folder)
                .ok()?
                .flatten()
                .map(|entry| entry.path());
            files.filter(|path| is_streaming_jar(path)).max()
        })
}

fn is_streaming_jar(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("hadoop-streaming")
        && name.ends_with(".jar")
        && !name.contains("sources")
        && !name.contains("tests")
}

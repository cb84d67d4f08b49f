//! Stops a YARN application, and finds its tasks' messages.

use super::engine_log::EngineLog;
use super::locate;
use super::shell::Shell;
use anyhow::Result;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

/// Nodes hand in their logs some seconds after an application ends.
const LOG_WAIT: Duration = Duration::from_secs(30);

pub struct Yarn<'a> {
    pub shell: &'a Shell,
    pub hadoop: &'a Path,
}

impl Yarn<'_> {
    /// Runs an engine's client, showing its progress. If it is interrupted, its job is killed.
    pub fn follow(&self, client: &mut Command) -> Result<(EngineLog, super::shell::Ending)> {
        let mut log = EngineLog::default();
        let ending = self.shell.watch(client, |line| {
            if let Some(news) = log.read(line) {
                self.shell.say(format_args!("  {news}"));
            }
        });
        if ending.is_err()
            && let Some(application) = log.job_application()
        {
            self.shell.say(format_args!("killing {application}"));
            let mut kill = Command::new(locate::yarn(self.hadoop));
            kill.args(["application", "-kill", &application]);
            self.shell
                .clean_up(|| self.shell.run(&mut kill, &format!("kill {application}")));
        }
        Ok((log, ending?))
    }

    /// Adds the messages in a failed application's logs, where the cluster collects those.
    pub fn fetch_messages(&self, log: &mut EngineLog) {
        let Some(application) = log.application.clone() else {
            return;
        };
        self.shell
            .say(format_args!("reading the logs of {application}"));
        // Without a ResourceManager, as in local mode, the command would try for a quarter of an hour.
        let deadline = Instant::now() + LOG_WAIT;
        while log.messages.is_empty() && Instant::now() < deadline {
            let mut logs = Command::new(locate::yarn(self.hadoop));
            logs.args([
                "logs",
                "-applicationId",
                &application,
                "-log_files",
                "stderr",
            ]);
            let mut is_complete = false;
            let ending = self.shell.watch_until(Some(deadline), &mut logs, |line| {
                is_complete |= line == "LogAggregationType: AGGREGATED";
                log.read(line);
            });
            if ending.is_err() || is_complete {
                return;
            }
            std::thread::sleep(Duration::from_secs(1));
        }
    }
}

/// The error for a failed run: the tasks' own words if there are any, else the engine's.
pub fn failure(what: &str, log: &EngineLog, tail: &str) -> anyhow::Error {
    if !log.messages.is_empty() {
        return anyhow::anyhow!("{what} failed:\n  {}", log.messages.join("\n  "));
    }
    let logs = match &log.application {
        Some(application) => format!("`yarn logs -applicationId {application}`"),
        None => "the engine's own logs".into(),
    };
    anyhow::anyhow!(
        "{what} failed:\n{tail}\nRun again with --verbose for the whole log; what the tasks printed is in {logs}."
    )
}

//! The command that runs a Hive script: the old shell, or Beeline under either name.

use super::bundle::Bundle;
use super::jdbc::JdbcUrl;
use super::locate;
use super::options::Clients;
use super::shell::Shell;
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::process::Command;

/// Beeline takes `-u millrace` to mean the URL in this variable, which `ps` does not show.
const URL_VARIABLE: &str = "BEELINE_URL_MILLRACE";

pub struct HiveClient {
    pub program: PathBuf,
    pub url: Option<JdbcUrl>,
}

impl Clients {
    pub(super) fn locate_hive(&self, dry_run: bool) -> Result<HiveClient> {
        let names = if self.jdbc_url.is_some() {
            &["beeline", "hive"][..]
        } else {
            &["hive"]
        };
        let find = || {
            names
                .iter()
                .find_map(|name| locate::command(name, "HIVE_HOME"))
        };
        let name = names[0];
        let program = locate::required(self.hive.as_deref(), find, name, dry_run).with_context(|| {
            format!(
                "no {name} on PATH or under HIVE_HOME; name it with --client, or let `make hive` fetch Hive"
            )
        })?;
        if let Some(url) = self.jdbc_url.as_ref().filter(|_| !dry_run) {
            url.revealed()?;
        }
        Ok(HiveClient {
            program,
            url: self.jdbc_url.clone(),
        })
    }
}

impl HiveClient {
    /// Also writes the script, as `name`.
    pub fn command(
        &self,
        name: &str,
        script: &str,
        bundle: &Bundle,
        shell: &Shell,
    ) -> Result<Command> {
        let mut command = Command::new(&self.program);
        command.current_dir(bundle.path());
        match &self.url {
            Some(url) if url.variables().next().is_some() => {
                let value = if shell.is_dry() {
                    url.to_string()
                } else {
                    url.revealed()?
                };
                command.env(URL_VARIABLE, value).args(["-u", "millrace"]);
            }
            Some(url) => {
                command.args(["-u", &url.to_string()]);
            }
            None => {}
        }
        command
            .arg("-f")
            .arg(bundle.write(&format!("{name}.hql"), script, shell)?);
        Ok(command)
    }
}

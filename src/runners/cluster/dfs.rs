//! The cluster's file system, through `hadoop fs`: the work folder and the output.

use super::args::ClusterArgs;
use super::shell::{Shell, describe};
use anyhow::{Context, Result, bail};
use std::path::Path;
use std::process::Command;

pub struct Dfs<'a> {
    pub shell: &'a Shell,
    pub hadoop: &'a Path,
    pub args: &'a ClusterArgs,
}

impl Dfs<'_> {
    pub fn command<'a>(&self, words: impl IntoIterator<Item = &'a str>) -> Command {
        let mut command = Command::new(self.hadoop);
        command.arg("fs");
        command.args(self.args.settings.iter().flat_map(|setting| ["-D", setting]));
        command.args(words);
        command
    }

    fn exists(&self, path: &str) -> Result<bool> {
        let mut complaint = None;
        let ending = self.shell.watch(&mut self.command(["-test", "-e", path]), |line| {
            if line.starts_with("test: ") || line.starts_with("-test: ") {
                complaint.get_or_insert(line.to_owned());
            }
        })?;
        match complaint {
            Some(line) if !line.contains("No such file") => bail!("cannot look for {path}: {line}"),
            _ => Ok(ending.success),
        }
    }

    pub fn require_inputs(&self, patterns: &[String]) -> Result<()> {
        for pattern in patterns {
            if !self.exists(pattern)? {
                bail!("{pattern} is neither a local file nor on the cluster");
            }
        }
        Ok(())
    }

    /// Refuses an output that may not be replaced. Says whether there is one to replace.
    pub fn check_output(&self) -> Result<bool> {
        let Some(output) = &self.args.output else { return Ok(false) };
        let marker = format!("{output}/_SUCCESS");
        let test = |path| describe(&self.command(["-test", "-e", path]));
        if self.shell.pretend(|| match self.args.overwrite {
            true => format!("{{ ! {} || {}; }}", test(output), test(&marker)),
            false => format!("! {}", test(output)),
        }) {
            return Ok(self.args.overwrite);
        }
        if !self.exists(output)? {
            return Ok(false);
        }
        if !self.args.overwrite {
            bail!("{output} exists; choose another folder, or add --overwrite");
        }
        if !self.exists(&marker)? {
            bail!("{output} has no _SUCCESS, so it is no job's output; remove it yourself");
        }
        Ok(true)
    }

    /// Uploads the folder `upload` as `work`, calls `body`, and removes `work` whatever happens.
    /// A private folder is closed to other users, which a Hive server may be.
    pub fn with_work_folder(
        &self,
        upload: &str,
        work: &str,
        private: bool,
        body: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let parent = format!("{}/", self.args.work_dir);
        let purpose = format!("write to {parent} (--work-dir names another place)");
        self.shell.run(&mut self.command(["-mkdir", "-p", &parent]), &purpose)?;
        let mask = ["-D", "fs.permissions.umask-mode=077"].into_iter().filter(|_| private);
        let uploaded = self.shell.run(&mut self.command(mask.chain(["-put", upload, work])), &purpose);
        let outcome = uploaded.and_then(|()| body());
        if self.args.keep {
            self.shell.say(format_args!("kept {work}"));
        } else {
            self.shell.clean_up(|| self.remove(work));
        }
        outcome
    }

    pub fn remove(&self, path: &str) -> Result<()> {
        let mut command = self.command(["-rm", "-r", "-f", "-skipTrash", path]);
        self.shell.run(&mut command, &format!("remove {path}"))
    }

    /// Prints the complete answer in the folder `answer`, or moves it to the output.
    pub fn deliver(&self, answer: &str) -> Result<()> {
        let Some(output) = &self.args.output else {
            return self.shell.print(&mut self.command(["-cat", &format!("{answer}/*")]), "read the answer");
        };
        let purpose = format!("write {output}");
        if self.check_output()? {
            self.shell.run(&mut self.command(["-rm", "-r", "-f", output]), &purpose)?;
        }
        let parent = output.rsplit_once('/').map_or(".".into(), |(parent, _)| format!("{parent}/"));
        self.shell.run(&mut self.command(["-mkdir", "-p", &parent]), &purpose)?;
        // A move cannot cross file systems or encryption zones.
        let [mut rename, mut copy] = ["-mv", "-cp"].map(|verb| self.command([verb, answer, output]));
        let is_done = self.shell.pretend(|| format!("{{ {} || {}; }}", describe(&rename), describe(&copy)));
        if !is_done && !self.shell.watch(&mut rename, |_| {})?.success {
            self.shell.run(&mut copy, &purpose)?;
        }
        self.shell.say(format_args!("the answer is in {output}"));
        Ok(())
    }

    /// `path` with its file system's scheme and host, for a server that would take it as local.
    pub fn qualified(&self, path: &str) -> Result<String> {
        if path.contains(":/") || self.shell.is_dry() {
            return Ok(if path.contains(":/") { path.into() } else { format!("hdfs://{path}") });
        }
        let mut system = None;
        let ending = self.shell.watch(&mut self.command(["-df", "/"]), |line| {
            let first = line.split_whitespace().next().filter(|word| word.contains(":/"));
            system = first.map(str::to_owned).or(system.take());
        })?;
        ending.require("reach the cluster's file system")?;
        let system = system.context("`hadoop fs -df` names no file system; give --work-dir as a URI")?;
        Ok(format!("{}{path}", system.strip_suffix('/').unwrap_or(&system)))
    }
}

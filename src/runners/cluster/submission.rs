//! Where `submit`, `hive` and `spark` meet: a run's start and end, on any engine.

use super::attempt::Outcome;
use super::bundle::Bundle;
use super::committer::FileSystem;
use super::engine::{AttemptFolders, Engine};
use super::inputs::{self, Uploads};
use super::options::{RunOptions, ShapeOptions};
use super::request::Request;
use super::run::Run;
use super::session::Session;
use super::shell::Shell;
use super::storage::Storage;
use super::work_folder::{WorkFolder, secret_name};
use super::{delivery, dry_run};
use anyhow::Result;
use std::sync::Arc;

/// What the user asked for.
#[derive(Clone, Copy)]
pub struct Submission<'a> {
    pub engine: &'a dyn Engine,
    pub request: &'a Request,
    pub args: &'a RunOptions,
    pub shape: &'a ShapeOptions,
}

/// Runs the job on `engine`, or with `--dry-run` prints the commands that would.
pub fn submit(
    engine: &dyn Engine,
    request: &Request,
    args: &RunOptions,
    shape: &ShapeOptions,
) -> Result<()> {
    // A mistake in the job's options is the user's to hear of now, and not a task's.
    request.check_options()?;
    let submission = Submission {
        engine,
        request,
        args,
        shape,
    };
    Shell::session(args.dry_run, args.site.verbose, |shell| {
        if shell.is_dry() {
            dry_run::print(submission, shell)
        } else {
            submission.run(shell)
        }
    })
}

impl Submission<'_> {
    pub fn connect(self, bundle: &Bundle, shell: &Shell) -> Result<Storage> {
        let mut server = self.engine.server(&bundle.write_jar()?);
        let session = Session::start(&mut server, shell)?;
        Ok(Storage(Arc::new(session)))
    }

    pub fn run(self, shell: &Shell) -> Result<()> {
        let bundle = match &self.args.resume {
            Some(resume) if resume.launched == 0 => Bundle::at(&resume.bundle)?,
            Some(resume) => Bundle::existing(&resume.bundle),
            None => Bundle::temporary()?,
        };
        let storage = self.connect(&bundle, shell)?;
        delivery::check_output(self.args, &storage, shell)?;
        let secret = self
            .args
            .resume
            .as_ref()
            .map_or_else(secret_name, |resume| resume.secret.clone());
        let work = WorkFolder::new(self.engine, self.args, &bundle, &secret, Some(&storage))?;
        let folder = storage.qualified(&AttemptFolders::new(&work.path, 1).uploads())?;
        let uploads = Uploads {
            folder,
            share_a_file: !self.args.by_lines,
            bundle: &bundle,
        };
        let files = inputs::list(self.request, &uploads, Some(&storage))?;
        let run = Run {
            submission: self,
            shell,
            bundle: &bundle,
            storage: &storage,
            work: &work,
            files: &files,
        };
        let outcome = run.attempts();
        match outcome {
            Ok(Outcome::Paused) => {}
            _ if self.args.keep => shell.say(format_args!("kept {}", work.path)),
            // Otherwise the session removes it as it ends.
            _ if self.args.resume.is_some() => shell.clean_up(|| storage.remove(&work.root)),
            _ => {}
        }
        outcome.map(drop)
    }
}

//! A run's attempts, each planned from the input and from what the ones before it showed.

use super::attempt::{Attempt, Outcome};
use super::binaries;
use super::broadcast;
use super::bundle::Bundle;
use super::corrections::Corrections;
use super::engine::AttemptFolders;
use super::inputs::{self, InputFile};
use super::options::Join;
use super::plan::{self, SplitRule};
use super::preview::{self, Preview};
use super::rounds::{Round, Rounds};
use super::shape::Shape;
use super::shell::Shell;
use super::storage::Storage;
use super::submission::Submission;
use super::work_folder::WorkFolder;
use anyhow::{Result, bail};

pub struct Run<'a> {
    pub submission: Submission<'a>,
    pub shell: &'a Shell,
    pub bundle: &'a Bundle,
    pub storage: &'a Storage,
    pub work: &'a WorkFolder,
    pub files: &'a [InputFile],
}

impl Run<'_> {
    pub fn attempts(&self) -> Result<Outcome> {
        let Submission { request, args, .. } = self.submission;
        let keeps_files_whole = args.whole_files || args.by_lines;
        let rule = SplitRule::new(
            args.split_size,
            keeps_files_whole,
            &request.settings.input,
            self.storage,
        )?;
        let mut corrections = Corrections::default();
        // Two attempts settle the cuts, and each later one the header of at least one more file.
        for attempt in 1..=self.files.len() + 3 {
            let previews = preview::of_all(self.files, request, &corrections, Some(self.storage))?;
            if attempt == 1 && self.launched() == 0 {
                self.set_up(&previews)?;
            }
            let pieces = plan::pieces(self.files, &previews, rule, &corrections);
            let rounds = self.rounds(&previews, attempt, &mut corrections)?;
            let places = AttemptFolders::new(&self.work.path, attempt);
            let this_attempt = Attempt {
                run: self,
                pieces: &pieces,
                places: &places,
            };
            match this_attempt.make(&rounds, &mut corrections)? {
                Outcome::Again(cause) if args.resume.is_some() => {
                    bail!(
                        "no answer, because {cause}. Without --dry-run, millrace mends that in a second attempt"
                    )
                }
                Outcome::Again(cause) => self
                    .shell
                    .say(format_args!("{cause}; making another attempt")),
                outcome => return Ok(outcome),
            }
        }
        bail!("no answer, because the input keeps changing while it is read")
    }

    /// How many rounds a pasted dry run has launched so far.
    pub fn launched(&self) -> usize {
        self.submission
            .args
            .resume
            .as_ref()
            .map_or(0, |resume| resume.launched)
    }

    fn set_up(&self, previews: &[Preview]) -> Result<()> {
        let Submission {
            engine,
            request,
            args,
            ..
        } = self.submission;
        let binaries = request.task_binaries(previews.iter().any(Preview::needs_driver))?;
        binaries::check(&binaries, engine.nodes(self.storage)?)?;
        self.bundle.add_task_files(request, &binaries)?;
        self.work.make(args, self.storage)?;
        // By lines, the engine is given this folder even if no file goes into it.
        if args.by_lines {
            self.storage
                .make_folder(&AttemptFolders::new(&self.work.path, 1).uploads())?;
        }
        inputs::upload(self.files, self.storage)
    }

    /// Also writes the table that the first round broadcasts, if it does.
    fn rounds(
        &self,
        previews: &[Preview],
        attempt: usize,
        corrections: &mut Corrections,
    ) -> Result<Vec<Round>> {
        let Submission {
            request,
            args,
            shape: asked,
            ..
        } = self.submission;
        let shape = match &args.resume {
            Some(resume) => resume.shape,
            None if request.reads_tables() => Shape::unseen(request, asked),
            None => Shape::of(request, asked, self.files, previews, corrections),
        };
        let rounds = Rounds {
            request,
            shape,
            parts: asked.parts,
            attempt,
        }
        .all();
        let Some(name) = &rounds[0].side_file else {
            return Ok(rounds);
        };
        let mut files_with_side = broadcast::files_with_side(request.job, previews);
        if files_with_side.is_empty() || corrections.side_is_elsewhere {
            files_with_side = (0..self.files.len()).collect();
        }
        match broadcast::side_file(
            request,
            self.files,
            previews,
            &files_with_side,
            Some(self.storage),
        ) {
            Ok(rows) => self.bundle.add(name, &rows).map(|()| rounds),
            Err(error) if asked.join == Join::Broadcast || args.resume.is_some() => Err(error),
            // The tasks will then find whichever fault comes first.
            Err(_) => {
                corrections.side_is_elsewhere = true;
                self.rounds(previews, attempt, corrections)
            }
        }
    }
}

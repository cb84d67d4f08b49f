//! A run on any engine, from the input's listing to the answer.

use super::args::{ClusterArgs, Join, ShapeArgs};
use super::bundle::{Bundle, JAR};
use super::delivery::{self, Written};
use super::engine::{Engine, Launch, LineNaming, Places};
use super::inputs::{self, InputFile, Uploads};
use super::lessons::Lessons;
use super::plan::{self, Planned, SplitRule};
use super::preview::{self, Preview};
use super::quoting::glob_literal;
use super::request::Request;
use super::rounds::{Purpose, Round, Rounds};
use super::session::Session;
use super::shape::Shape;
use super::shell::Shell;
use super::storage::Storage;
use super::verdict::{LOST, Notes, Reading};
use super::{broadcast, dry_run};
use crate::runners::Report;
use crate::runners::packs::{self, Input, NOTES_ROUTE};
use crate::runners::pieces::lines::LinedFile;
use crate::usage;
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashSet;
use std::fs::File;
use std::sync::Arc;

/// What the user asked for.
#[derive(Clone, Copy)]
pub struct Order<'a> {
    pub engine: &'a dyn Engine,
    pub request: &'a Request,
    pub args: &'a ClusterArgs,
    pub shape: &'a ShapeArgs,
}

impl Order<'_> {
    pub fn carry_out(self) -> Result<()> {
        // A mistake in the job's options is the user's to hear of now, and not a task's.
        self.request.check_options()?;
        Shell::session(self.args.dry_run, self.args.verbose, |shell| match shell.is_dry() {
            true => dry_run::print(self, shell),
            false => self.run(shell),
        })
    }

    pub fn connect(self, bundle: &Bundle, shell: &Shell) -> Result<Storage> {
        Ok(Storage(Arc::new(Session::start(&mut self.engine.server(&bundle.write_jar()?), shell)?)))
    }

    fn run(self, shell: &Shell) -> Result<()> {
        let bundle = match &self.args.resume {
            Some(resume) if resume.launched == 0 => Bundle::at(&resume.bundle)?,
            Some(resume) => Bundle::existing(&resume.bundle),
            None => Bundle::temporary()?,
        };
        let storage = self.connect(&bundle, shell)?;
        delivery::check_output(self.args, &storage)?;
        let work = self.args.work_folder(&bundle);
        let folder = storage.qualified(&Places::new(&work, 1).uploads())?;
        let uploads = Uploads { folder, share_a_file: !self.args.by_lines, bundle: &bundle };
        let files = inputs::list(self.request, &uploads, Some(&storage))?;
        let run = Run { order: self, shell, bundle: &bundle, storage: &storage, work: &work, files: &files };
        let outcome = run.attempts();
        match outcome {
            Ok(Outcome::Paused) => {}
            _ if self.args.keep => shell.say(format_args!("kept {work}")),
            // Otherwise the session removes it as it ends.
            _ if self.args.resume.is_some() => shell.clean_up(|| storage.remove(&work)),
            _ => {}
        }
        outcome.map(drop)
    }
}

enum Outcome {
    Delivered,
    /// A pasted dry run launches the next round itself.
    Paused,
    /// Why another attempt is needed.
    Again(String),
}

struct Run<'a> {
    order: Order<'a>,
    shell: &'a Shell,
    bundle: &'a Bundle,
    storage: &'a Storage,
    work: &'a str,
    files: &'a [InputFile],
}

impl Run<'_> {
    fn attempts(&self) -> Result<Outcome> {
        let Order { request, args, .. } = self.order;
        let rule = SplitRule::new(args.split_size, args.whole_files || args.by_lines, self.storage)?;
        let mut lessons = Lessons::default();
        let mut attempt = 1;
        loop {
            let previews = preview::of_all(self.files, request, &lessons, Some(self.storage))?;
            if attempt == 1 && self.launched() == 0 {
                self.set_up(&previews)?;
            }
            let pieces = plan::pieces(self.files, &previews, rule, &lessons);
            let rounds = self.rounds(&previews, attempt, &mut lessons)?;
            match self.attempt(&rounds, &pieces, &Places::new(self.work, attempt), &mut lessons)? {
                Outcome::Again(cause) if args.resume.is_some() => {
                    bail!(
                        "no answer, because {cause}. Without --dry-run, millrace mends that in a second attempt"
                    )
                }
                Outcome::Again(cause) => self.shell.say(format_args!("{cause}; making another attempt")),
                outcome => return Ok(outcome),
            }
            attempt += 1;
        }
    }

    /// How many rounds a pasted dry run has launched so far.
    fn launched(&self) -> usize {
        self.order.args.resume.as_ref().map_or(0, |resume| resume.launched)
    }

    fn set_up(&self, previews: &[Preview]) -> Result<()> {
        let Order { engine, request, args, .. } = self.order;
        self.bundle.add_task_files(request, previews.iter().any(Preview::needs_driver))?;
        let purpose = || format!("cannot write to {}/ (--work-dir names another place)", args.work_dir);
        self.storage.make_folder(self.work).with_context(purpose)?;
        if !args.keep && args.resume.is_none() {
            self.storage.remove_at_exit(self.work)?;
        }
        if !engine.has_server() {
            self.storage.set_mode(self.work, "700")?;
        }
        inputs::upload(self.files, self.storage)
    }

    /// Also writes the table that the first round broadcasts, if it does.
    fn rounds(&self, previews: &[Preview], attempt: usize, lessons: &mut Lessons) -> Result<Vec<Round>> {
        let Order { request, args, shape: asked, .. } = self.order;
        let shape = match &args.resume {
            Some(resume) => resume.shape,
            None if request.reads_tables() => Shape::unseen(request, asked),
            None => Shape::of(request, asked, self.files, previews, lessons),
        };
        let rounds = Rounds { request, shape, parts: asked.parts, attempt }.all();
        let Some(name) = &rounds[0].side_file else { return Ok(rounds) };
        let mut holders = broadcast::holders(request.job, previews);
        if holders.is_empty() || lessons.side_is_elsewhere {
            holders = (0..self.files.len()).collect();
        }
        match broadcast::side_file(request, self.files, previews, &holders, Some(self.storage)) {
            Ok(rows) => self.bundle.add(name, &rows).map(|()| rounds),
            Err(error) if asked.join == Join::Broadcast || args.resume.is_some() => Err(error),
            // The tasks will then find whichever fault comes first.
            Err(_) => {
                lessons.side_is_elsewhere = true;
                self.rounds(previews, attempt, lessons)
            }
        }
    }

    fn attempt(
        &self,
        rounds: &[Round],
        pieces: &[Planned],
        places: &Places,
        lessons: &mut Lessons,
    ) -> Result<Outcome> {
        let Order { request, args, shape, .. } = self.order;
        let mut report = Report::default();
        let mut earlier = Notes::default();
        for (number, round) in rounds.iter().enumerate() {
            if number >= self.launched() {
                let launch = self.prepare(round, pieces, places, &earlier)?;
                if args.resume.is_some() {
                    return Ok(Outcome::Paused);
                }
                self.launch(&launch, pieces, &earlier)?;
            }
            let mut notes = self.notes(&places.output(round.purpose))?;
            if round.purpose == Purpose::Parts {
                let stored: u64 = earlier.last_tasks(&rounds[number - 1]).map(|task| task.sent).sum();
                let read: u64 = notes.of_step(None).map(|task| task.received).sum();
                ensure!(
                    stored == read,
                    "no answer, because {read} of its {stored} bytes were found again. {LOST}"
                );
            } else {
                match self.review(&mut notes, pieces, lessons)? {
                    Ok(reviewed) => report = reviewed,
                    Err(cause) => return Ok(Outcome::Again(cause)),
                }
            }
            notes.require_success()?;
            notes.check_shuffles(round)?.iter().for_each(|line| self.shell.say(line));

            let is_last = number + 1 == rounds.len();
            let size = notes.last_tasks(round).map(|task| task.written).sum();
            let written = Written::find(
                &places.output(round.purpose),
                shape.parts.filter(|_| is_last),
                size,
                self.storage,
            )?;
            if is_last {
                self.order.engine.sum_up(&report, self.shell);
                report.conclude(request.job, request.settings.show_counters)?;
                delivery::deliver(&written, args, self.storage)?;
            } else if let Some(name) = &rounds[number + 1].side_file {
                written.download(&mut File::create(self.bundle.file(name))?, self.storage)?;
            }
            earlier = notes;
        }
        Ok(Outcome::Delivered)
    }

    /// Writes what the round's tasks and its input format will read.
    fn prepare<'l>(
        &'l self,
        round: &'l Round,
        pieces: &[Planned],
        places: &'l Places,
        earlier: &Notes,
    ) -> Result<Launch<'l>> {
        let Order { engine, request, args, shape } = self.order;
        let input = if round.purpose == Purpose::Parts {
            let samples = earlier.tasks.iter().flat_map(|task| task.samples.clone());
            Input::Placed { boundaries: packs::boundaries(samples.collect(), shape.parts.unwrap_or(1)) }
        } else if request.reads_tables() {
            Input::Table
        } else if args.by_lines {
            self.lined_input(pieces, places)?
        } else {
            let list = plan::list(pieces, self.files)?;
            self.storage.upload(list.as_bytes(), &format!("{}/list", places.pieces()))?;
            Input::Blocks
        };
        self.bundle
            .add(&round.routing_file, &serde_json::to_vec(&round.routing(input, engine.partitioner()))?)?;
        let Self { bundle, shell, storage, .. } = *self;
        let launch =
            Launch { request, round, places, by_lines: args.by_lines, bundle, shell, storage: Some(storage) };
        if engine.has_server() {
            for name in launch.files()?.iter().map(String::as_str).chain([JAR]) {
                let path = format!("{}/{name}", self.work);
                // A node that has fetched a file refuses one that has changed since.
                if !storage.exists(&path)? {
                    storage.upload(File::open(bundle.file(name))?, &path)?;
                    storage.set_mode(&path, "755")?;
                }
            }
        }
        Ok(launch)
    }

    fn lined_input(&self, pieces: &[Planned], places: &Places) -> Result<Input> {
        let naming = self.order.engine.line_naming();
        let mut files = Vec::new();
        let mut seen = HashSet::new();
        for Planned { piece, file, .. } in pieces {
            let mut address = self.files[*file].stored.path.clone();
            if naming == LineNaming::Link {
                let link = format!("{}/{}", places.links(), piece.number);
                self.storage.upload(format!("{}\n", glob_literal(&address)).as_bytes(), &link)?;
                address = piece.number.to_string();
            }
            if !seen.insert(address.clone()) {
                return Err(usage!("{address} is in the input twice, which --by-lines cannot follow"));
            }
            files.push(LinedFile { address, piece: piece.clone() });
        }
        Ok(if naming == LineNaming::Environment { Input::Lines(files) } else { Input::NamedLines(files) })
    }

    /// Leaves the engine alone where there is nothing to read.
    fn launch(&self, launch: &Launch, pieces: &[Planned], earlier: &Notes) -> Result<()> {
        if launch.round.purpose == Purpose::Parts {
            if earlier.tasks.iter().all(|task| task.samples.is_empty()) {
                return Ok(());
            }
        } else if !self.order.request.reads_tables() {
            let Some(last) = pieces.last() else { return Ok(()) };
            let mappers = if launch.by_lines { pieces.len() } else { last.split + 1 };
            self.shell.say(format_args!(
                "files: {}, pieces: {}, mappers: {mappers}",
                self.files.len(),
                pieces.len()
            ));
        }
        if launch.round.side_file.is_some() {
            let rest = if launch.round.shuffles.is_empty() { ", map-only" } else { "" };
            self.shell.say(format_args!("every mapper holds a small table (broadcast{rest})"));
        }
        self.order.engine.launch(launch)
    }

    fn notes(&self, output: &str) -> Result<Notes> {
        let mut lines = Vec::new();
        self.storage.download(&self.storage.files_in(&format!("{output}/{NOTES_ROUTE}"))?, &mut lines)?;
        Notes::parse(&lines)
    }

    /// The report of a round that read the input, or why it has to be read again.
    fn review(
        &self,
        notes: &mut Notes,
        pieces: &[Planned],
        lessons: &mut Lessons,
    ) -> Result<Result<Report, String>> {
        if !self.order.request.reads_tables() {
            notes.line_up(pieces)?;
        }
        Ok(match notes.reading(pieces)? {
            Reading::WrongGuess(number) => {
                lessons.learn(pieces, &notes.accounts);
                let piece = &pieces[number].piece;
                Err(format!(
                    "the guess at how {} goes on from byte {} was wrong",
                    piece.name,
                    piece.range().start
                ))
            }
            Reading::Right(_) if notes.tasks.iter().any(|task| task.has_incomplete_side) => {
                ensure!(!lessons.side_is_elsewhere, "the input changed while it was read");
                lessons.side_is_elsewhere = true;
                Err("the small table has rows beyond the files that begin with it".into())
            }
            Reading::Right(summary) => Ok(notes.report(self.order.request.job, summary)),
        })
    }
}

//! A job as rounds: chains of tasks that an engine runs without the client.

use super::broadcast;
use super::labels::Partitioner;
use super::request::{Request, option_words};
use super::shape::Shape;
use crate::layers::api::erased::Stage;
use crate::layers::api::options::LANES;
use crate::layers::api::{Job, Order};
use crate::layers::runners::packs::{ANSWER_ROUTE, AnswerMode, Input, NOTES_ROUTE, Routing};
use crate::layers::runners::task::Role;
use std::fmt;

/// More lanes would copy the other side of a busy key more often, for little gain.
const MOST_LANES: u32 = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// A first pass, whose answer the next round's mappers hold.
    FirstPass,
    Main,
    /// Cuts the main round's lines into parts.
    Parts,
}

pub struct Round {
    pub purpose: Purpose,
    /// The name of the file that its tasks get as `--packs`.
    pub routing_file: String,
    /// The name of the file that its mappers get as `--side`.
    pub side_file: Option<String>,
    pub mapper: Vec<String>,
    /// None, when the mappers print the answer.
    pub shuffles: Vec<Shuffle>,
    pub ending: AnswerMode,
}

pub struct Shuffle {
    /// Such as `step 2` or `first pass step 1`.
    pub label: String,
    pub about: &'static str,
    pub step: usize,
    pub runs_every_step: bool,
    pub reducer: Vec<String>,
    pub reducers: u32,
}

impl fmt::Display for Shuffle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.reducers == 1 { "" } else { "s" };
        write!(
            f,
            "{}: {} ({} reducer{plural})",
            self.label, self.about, self.reducers
        )
    }
}

impl Round {
    pub fn name(&self) -> &'static str {
        self.purpose.name()
    }

    /// The folders, under its output, that its last tasks write to.
    pub fn routes(&self) -> Vec<String> {
        let is_in_parts = self.purpose == Purpose::Parts || self.ending == AnswerMode::Deal;
        let mut routes = match self.shuffles.last().filter(|_| is_in_parts) {
            Some(parts) => (0..parts.reducers).map(|part| part.to_string()).collect(),
            None => vec![ANSWER_ROUTE.to_owned()],
        };
        routes.push(NOTES_ROUTE.into());
        routes
    }

    pub fn routing(&self, input: Input, partitioner: Partitioner) -> Routing {
        let labels = self
            .shuffles
            .iter()
            .map(|shuffle| (shuffle.step, partitioner.labels(shuffle.reducers)));
        Routing {
            input,
            labels: labels.collect(),
            ending: self.ending,
        }
    }
}

impl Purpose {
    pub fn name(self) -> &'static str {
        match self {
            Self::FirstPass => "first-pass",
            Self::Main => "main",
            Self::Parts => "parts",
        }
    }
}

/// What the rounds of one attempt depend on.
pub struct Rounds<'a> {
    pub request: &'a Request,
    pub shape: Shape,
    pub parts: Option<u32>,
    /// It is in the names of shipped files, as Spark cannot replace one.
    pub attempt: usize,
}

impl Rounds<'_> {
    pub fn all(&self) -> Vec<Round> {
        let job = self.request.job;
        let file = |name: &str| format!("{name}-{}.tsv", self.attempt);
        let has_table = self.shape.broadcasts && !broadcast::tables(job).is_empty();
        let mut side_file = has_table.then(|| file("side"));
        let mut rounds = Vec::new();
        if let Some(first_pass) = job.first_pass().filter(|_| self.shape.broadcasts) {
            rounds.push(self.pass(
                Purpose::FirstPass,
                first_pass,
                side_file.replace(file("first-pass")),
                None,
            ));
        }
        rounds.push(self.pass(Purpose::Main, job, side_file, self.parts));
        if let Some(parts) = self.parts.filter(|_| job.order != Order::Any) {
            let step = job.steps.len() + 1;
            rounds.push(Round {
                purpose: Purpose::Parts,
                routing_file: self.routing_file(Purpose::Parts),
                side_file: None,
                mapper: self.task(Role::Mapper, Purpose::Parts, Some(step)),
                shuffles: vec![self.parts_shuffle(Purpose::Parts, step, parts)],
                ending: AnswerMode::Place,
            });
        }
        rounds
    }

    fn pass(
        &self,
        purpose: Purpose,
        pass: &Job,
        side_file: Option<String>,
        parts: Option<u32>,
    ) -> Round {
        let is_map_only = pass.is_map_only(side_file.is_some());
        let mut shuffles = if is_map_only {
            Vec::new()
        } else {
            self.steps(purpose, pass, parts.is_some())
        };
        let ending = match (parts, pass.order) {
            (Some(parts), Order::Any) => {
                shuffles.push(self.parts_shuffle(purpose, pass.steps.len() + 1, parts));
                AnswerMode::Deal
            }
            (Some(_), _) => AnswerMode::Place,
            (None, _) if shuffles.len() > pass.steps.len() => AnswerMode::Order,
            (None, _) => AnswerMode::Print,
        };
        let mut mapper = self.task(Role::Mapper, purpose, Some(1));
        mapper.extend(option_words(
            self.request.job,
            &self.request.input_options(),
        ));
        mapper.extend(side_file.iter().map(|file| format!("--side={file}")));
        Round {
            purpose,
            routing_file: self.routing_file(purpose),
            side_file,
            mapper,
            shuffles,
            ending,
        }
    }

    fn steps(&self, purpose: Purpose, pass: &Job, is_in_parts: bool) -> Vec<Shuffle> {
        let prefix = if purpose == Purpose::FirstPass {
            "first pass "
        } else {
            ""
        };
        if self.shape.reducers == 1 && !is_in_parts {
            return vec![Shuffle {
                label: format!("{prefix}step 1"),
                about: "this step and all later ones",
                step: 1,
                runs_every_step: true,
                reducer: self.task(Role::Reducer, purpose, None),
                reducers: 1,
            }];
        }
        let mut stages = pass.stages();
        if is_in_parts {
            // The last step then has one reducer only if it has one group.
            stages.truncate(pass.steps.len());
            if let Some(last) = stages.last_mut() {
                last.single_reducer = last.partition == 0;
            }
        }
        let shuffle = |stage: Stage| Shuffle {
            label: format!("{prefix}step {}", stage.number),
            about: stage.about,
            step: stage.number,
            runs_every_step: false,
            reducer: self.task(Role::Reducer, purpose, Some(stage.number)),
            reducers: if stage.single_reducer {
                1
            } else {
                self.shape.reducers
            },
        };
        stages.into_iter().map(shuffle).collect()
    }

    fn parts_shuffle(&self, purpose: Purpose, step: usize, parts: u32) -> Shuffle {
        Shuffle {
            label: "parts".into(),
            about: "cut the answer into parts",
            step,
            runs_every_step: false,
            reducer: self.task(Role::Reducer, purpose, Some(step)),
            reducers: parts,
        }
    }

    fn task(&self, role: Role, purpose: Purpose, step: Option<usize>) -> Vec<String> {
        let job = self.request.job;
        let mut words = vec![role.binary(job)];
        words.extend((purpose == Purpose::FirstPass).then(|| "--first-pass".into()));
        words.extend(
            step.into_iter()
                .flat_map(|step| ["--step".into(), step.to_string()]),
        );
        words.push(format!("--packs={}", self.routing_file(purpose)));
        let mut options = self.request.task_options(|file| file.shipped_as.clone());
        let chosen = options
            .0
            .extract_if(.., |(name, _)| name == LANES.flag.name)
            .last();
        words.extend(option_words(job, &options));
        // A broadcast leaves no busy key to spread.
        if job.has_lanes() && self.shape.reducers > 1 && !self.shape.broadcasts {
            let lanes = chosen.map_or(
                self.shape.reducers.min(MOST_LANES).to_string(),
                |(_, lanes)| lanes,
            );
            words.push(format!("--lanes={lanes}"));
        }
        words
    }

    fn routing_file(&self, purpose: Purpose) -> String {
        format!("{}-{}.json", purpose.name(), self.attempt)
    }
}

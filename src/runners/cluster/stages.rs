//! A job's stages as the command lines of its tasks.

use crate::jobs::Job;
use crate::jobs::options::Options;
use crate::runners::settings::find_option;
use crate::runners::task::Role;
use std::fmt;

pub struct Stage {
    /// Such as `step 2` or `survey step 1`.
    pub label: String,
    pub about: &'static str,
    pub mapper: Vec<String>,
    pub combiner: Option<Vec<String>>,
    /// `None` when the mapper prints the answer.
    pub reducer: Option<Vec<String>>,
    pub key_fields: usize,
    pub partition_fields: usize,
    pub reducers: u32,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} ", self.label, self.about)?;
        match self.reducers {
            0 => write!(f, "(broadcast, map-only)"),
            1 => write!(f, "(1 reducer)"),
            reducers => write!(f, "({reducers} reducers)"),
        }
    }
}

/// What the tasks of one job have in common.
pub struct Tasks<'a> {
    pub job: &'static Job,
    pub options: &'a Options,
    /// How the input is written, which only the first mappers need to know.
    pub input_options: &'a Options,
    pub reducers: u32,
}

impl Tasks<'_> {
    /// The job's own stages. `side` names the files that its first mappers hold.
    pub fn main(&self, side: &[String]) -> Vec<Stage> {
        self.stages(self.job, false, side)
    }

    /// The stages of the job's first pass, if it has one.
    pub fn survey(&self, side: &[String]) -> Vec<Stage> {
        self.job.survey().map_or(Vec::new(), |survey| self.stages(survey, true, side))
    }

    fn stages(&self, pass: &Job, is_survey: bool, side: &[String]) -> Vec<Stage> {
        let is_map_only = pass.is_map_only(!side.is_empty());
        let declared = pass.stages();
        let stages = declared.iter().take(if is_map_only { 1 } else { usize::MAX }).map(|stage| {
            let task = |role: Role| {
                let mut words = vec![role.program(self.job)];
                words.extend(is_survey.then(|| "--survey".into()));
                words.extend(["--step".into(), stage.number.to_string()]);
                words.extend(option_words(self.job, self.options));
                words
            };
            let mut mapper = task(Role::Mapper);
            if stage.number == 1 {
                mapper.extend(option_words(self.job, self.input_options));
                mapper.extend(side.iter().map(|file| format!("--side={file}")));
            }
            // With a combiner, Hadoop appends a tab to an answer row that is no wider than the key.
            let gains_tab = stage.number == declared.len() && pass.prints.len() <= stage.key.len();
            let combines = stage.combine.is_some() && !gains_tab && !is_map_only;
            Stage {
                label: format!("{}step {}", if is_survey { "survey " } else { "" }, stage.number),
                about: stage.about,
                mapper,
                combiner: combines.then(|| [task(Role::Reducer), vec!["--combine".into()]].concat()),
                reducer: (!is_map_only).then(|| task(Role::Reducer)),
                key_fields: stage.key.len(),
                partition_fields: stage.partition,
                reducers: match stage.single_reducer {
                    _ if is_map_only => 0,
                    true => 1,
                    false => self.reducers,
                },
            }
        });
        stages.collect()
    }
}

/// `options` as arguments.
pub fn option_words<'a>(job: &'a Job, options: &'a Options) -> impl Iterator<Item = String> + 'a {
    options.0.iter().map(|(name, value)| match find_option(job, name) {
        Some(option) if option.flag().value.is_empty() => format!("--{name}"),
        _ => format!("--{name}={value}"),
    })
}

//! What the engines' clients say as they run: jobs, progress and the tasks' messages.

use super::binaries::did_not_start;

const SHOWN_MESSAGES: usize = 3;
const SIGNS_OF_A_FAILED_TASK: [&str; 4] = [
    "subprocess failed",
    "Task failed",
    "failed with state FAILED",
    "with errors",
];

#[derive(Debug, Default)]
pub struct EngineLog {
    /// The latest MapReduce job, on YARN, as `job_1700000000000_0001`.
    job: Option<String>,
    /// The latest YARN application.
    pub application: Option<String>,
    /// What our own binaries printed, without repeats.
    pub messages: Vec<String>,
    /// Whether a task was seen to fail, as opposed to the submission.
    pub task_failed: bool,
    pub reducer_failed: bool,
    progress: (u8, u8),
}

impl EngineLog {
    /// Whether a task failed, and nothing says why.
    pub fn lacks_messages(&self) -> bool {
        self.task_failed && self.messages.is_empty()
    }

    /// Reads a line, and returns the news in it.
    pub fn read(&mut self, line: &str) -> Option<String> {
        if let Some(message) =
            task_message(line).or_else(|| did_not_start(line).then(|| line.trim()))
        {
            if self.messages.len() < SHOWN_MESSAGES && !self.messages.iter().any(|it| it == message)
            {
                self.messages.push(message.into());
            }
            return None;
        }
        self.task_failed |= SIGNS_OF_A_FAILED_TASK
            .iter()
            .any(|sign| line.contains(sign));
        self.reducer_failed |= line.contains("failedReduces:") && !line.contains("failedReduces:0");
        if let Some(application) = identifier(line, "application_") {
            self.application = Some(application.into());
        }
        if let Some(job) = identifier(line, "job_")
            && self.job.as_deref() != Some(job)
        {
            self.job = Some(job.into());
            self.progress = (0, 0);
            return Some(job.into());
        }
        if line.contains("Status : FAILED") {
            return line
                .split([' ', ','])
                .find(|word| word.starts_with("attempt_"))
                .map(|it| format!("{it} failed"));
        }
        if line.contains("Launching Job") {
            self.progress = (0, 0);
        }
        // Local mode's figures also go down, each time that a task starts.
        self.progress = progress(line).filter(|progress| *progress > self.progress)?;
        let (map, reduce) = self.progress;
        Some(format!("map {map}%, reduce {reduce}%"))
    }

    /// The YARN application of the latest MapReduce job. A Tez session may be shared, so is not it.
    pub fn job_application(&self) -> Option<String> {
        Some(self.job.as_ref()?.replace("job_", "application_"))
    }
}

/// The part of `line` from a `mapper_job4: ` or `reducer_job4: ` on.
fn task_message(line: &str) -> Option<&str> {
    let starts = ["mapper_", "reducer_"]
        .into_iter()
        .flat_map(|name| line.match_indices(name));
    let is_label = |(start, name): &(usize, &str)| {
        line[start + name.len()..]
            .trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "_-".contains(it))
            .starts_with(": ")
    };
    starts
        .filter(is_label)
        .min()
        .map(|(start, _)| line[start..].trim_end())
}

/// The first word of the form `<prefix>123_0001`.
fn identifier<'a>(line: &'a str, prefix: &str) -> Option<&'a str> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    line.split(|it: char| !it.is_ascii_alphanumeric() && it != '_')
        .find(|word| {
            let numbers = word
                .strip_prefix(prefix)
                .and_then(|rest| rest.split_once('_'));
            numbers.is_some_and(|(first, second)| is_number(first) && is_number(second))
        })
}

/// Reads Hadoop's `map 50% reduce 0%` and Hive's `map = 50%,  reduce = 0%`.
fn progress(line: &str) -> Option<(u8, u8)> {
    let percent = |word: &str| word.strip_suffix('%')?.parse().ok();
    let words: Vec<_> = line
        .split([' ', '=', ','])
        .filter(|word| !word.is_empty())
        .collect();
    words.windows(4).find_map(|window| match window {
        ["map", map, "reduce", reduce] => percent(map).zip(percent(reduce)),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_a_hadoop_client() {
        let mut log = EngineLog::default();
        let text = "INFO mapreduce.JobSubmitter: Submitting tokens for job: job_17_0002\n\
            INFO mapreduce.Job: Running job: job_17_0002\n\
            INFO mapreduce.Job:  map 50% reduce 0%\n\
            INFO mapreduce.Job: Task Id : attempt_17_0002_m_000000_0, Status : FAILED\n\
            \tJob Counters \n\t\tLaunched map tasks=2\n\tMillrace\n\t\tused=7\n\tShuffle\n\t\tBAD_ID=0";
        let news: Vec<_> = text.lines().filter_map(|line| log.read(line)).collect();
        assert_eq!(
            news,
            [
                "job_17_0002",
                "map 50%, reduce 0%",
                "attempt_17_0002_m_000000_0 failed"
            ]
        );
        assert_eq!(
            log.job_application().as_deref(),
            Some("application_17_0002")
        );
    }

    #[test]
    fn finds_a_message_inside_an_exception_once() {
        let mut log = EngineLog::default();
        log.read("exec [./mapper_job4, --step, 1]");
        log.read(
            "SparkException: Subprocess exited with status 1. Error: mapper_job4: line 3: bad",
        );
        log.read("mapper_job4: line 3: bad");
        assert_eq!(log.messages, ["mapper_job4: line 3: bad"]);
    }
}

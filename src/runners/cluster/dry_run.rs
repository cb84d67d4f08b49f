//! `--dry-run`: the engine's commands, between calls of `millrace` that do the client's part.
//!
//! Each such call repeats the user's command with `--resume`, and stops where a round is to be launched.

use super::bundle::Bundle;
use super::corrections::Corrections;
use super::engine::{AttemptFolders, Launch};
use super::inputs::{self, Uploads};
use super::jdbc::JdbcUrl;
use super::options::Resume;
use super::preview;
use super::quoting::shell_line;
use super::rounds::Rounds;
use super::shape::Shape;
use super::shell::Shell;
use super::storage::Storage;
use super::submission::Submission;
use super::work_folder::{WorkFolder, secret_name};
use crate::layers::stdio;
use anyhow::{Result, ensure};

pub fn print(submission: Submission, shell: &Shell) -> Result<()> {
    let Submission {
        engine,
        request,
        args,
        ..
    } = submission;
    // It is gone by the time that the commands run, and the first of them makes it anew.
    let bundle = Bundle::temporary()?;
    let needs_cluster = request.cluster_inputs().next().is_some() || engine.has_server();
    let storage = needs_cluster
        .then(|| submission.connect(&bundle, shell).ok())
        .flatten();
    let shape = seen_shape(submission, &bundle, storage.as_ref()).unwrap_or_else(|error| {
        let cause = error.to_string();
        let cause = cause
            .lines()
            .next()
            .unwrap_or_default()
            .trim_end_matches(':');
        stdio::note(format_args!(
            "millrace: these commands are for input of unknown size ({cause})"
        ));
        Shape::unseen(request, submission.shape)
    });
    let rounds = Rounds {
        request,
        shape,
        parts: submission.shape.parts,
        attempt: 1,
    }
    .all();
    let secret = secret_name();
    let work = WorkFolder::new(engine, args, &bundle, &secret, storage.as_ref())
        .or_else(|_| WorkFolder::new(engine, args, &bundle, &secret, None))?;
    let places = AttemptFolders::new(&work.path, 1);
    let resume = |launched| {
        own_command(
            &Resume {
                launched,
                shape,
                secret: secret.clone(),
                bundle: bundle.path().into(),
            },
            shell,
        )
    };
    for (number, round) in rounds.iter().enumerate() {
        resume(number)?;
        let storage = storage.as_ref();
        engine.launch(&Launch {
            request,
            round,
            places: &places,
            by_lines: args.by_lines,
            bundle: &bundle,
            shell,
            storage,
        })?;
    }
    resume(rounds.len())?;
    shell.pretend(|| shell_line(["rm", "-r", bundle.path()]));
    Ok(())
}

/// Looks at the input, and changes nothing.
fn seen_shape(submission: Submission, bundle: &Bundle, storage: Option<&Storage>) -> Result<Shape> {
    let request = submission.request;
    ensure!(!request.reads_tables(), "it is in Hive tables");
    ensure!(
        !request
            .local_inputs()
            .any(|path| inputs::is_stream(path.as_ref())),
        "it is a stream"
    );
    let files = inputs::list(
        request,
        &Uploads {
            folder: String::new(),
            share_a_file: true,
            bundle,
        },
        storage,
    )?;
    let corrections = Corrections::default();
    let previews = preview::of_all(&files, request, &corrections, storage)?;
    Ok(Shape::of(
        request,
        submission.shape,
        &files,
        &previews,
        &corrections,
    ))
}

fn own_command(resume: &Resume, shell: &Shell) -> Result<()> {
    let mut words: Vec<String> = std::env::args_os()
        .map(|word| word.to_string_lossy().into())
        .collect();
    words[0] = std::env::current_exe()?.to_string_lossy().into();
    if let Some(flag) = words.iter_mut().find(|word| *word == "--dry-run") {
        *flag = format!("--resume={resume}");
    }
    for at in 1..words.len() {
        if words[at - 1] == "--jdbc-url" || words[at].starts_with("--jdbc-url=") {
            words[at] = JdbcUrl::from(&words[at][..]).to_string();
        }
    }
    shell.pretend(|| shell_line(words));
    Ok(())
}

//! Hands over the answer: on stdout, or as the output folder.

use super::committer::{FileSystem, OutputCommitter};
use super::options::RunOptions;
use super::output_files::OutputFiles;
use super::shell::Shell;
use super::storage::Storage;
use crate::layers::stdio;
use anyhow::{Context, Error, Result, anyhow, ensure};

/// Mends what an earlier run left half done, and refuses an output that may not be replaced.
pub fn check_output(args: &RunOptions, storage: &Storage, shell: &Shell) -> Result<()> {
    let Some(output) = &args.output else {
        return Ok(());
    };
    let committer = OutputCommitter::new(storage, output);
    if let Some(source) = committer
        .recover()
        .map_err(|error| cannot_write(&committer, error))?
    {
        shell.say(format_args!(
            "moved {source}, which an earlier run left, to {output}"
        ));
    }
    if storage.exists(output)? {
        ensure!(
            args.overwrite,
            "{output} exists; choose another folder, or add --overwrite"
        );
        let is_answer = committer.is_whole(output)?;
        ensure!(
            is_answer,
            "{output} has no _SUCCESS, so it is no job's output; remove it yourself"
        );
    }
    Ok(())
}

pub fn deliver(
    written: &OutputFiles,
    args: &RunOptions,
    storage: &Storage,
    shell: &Shell,
) -> Result<()> {
    let Some(output) = &args.output else {
        return written.download(&mut stdio::stdout()?, storage);
    };
    check_output(args, storage, shell)?;
    let committer = OutputCommitter::new(storage, output);
    let gathered = committer
        .tidy()
        .and_then(|()| written.move_to(&committer.new, storage));
    if let Err(error) = gathered {
        shell.clean_up(|| storage.remove(&committer.new));
        return Err(error).with_context(|| format!("cannot write {output}, which stays as it was"));
    }
    committer
        .swap()
        .map_err(|error| cannot_write(&committer, error))?;
    shell.clean_up(|| committer.tidy());
    shell.say(format_args!("the answer is in {output}"));
    Ok(())
}

/// Says where a whole answer is.
fn cannot_write(committer: &OutputCommitter, error: Error) -> Error {
    let output = committer.output;
    let recovery = format!("the next run with -o {output} puts it in place");
    let whereabouts = match (committer.is_whole(output), committer.whole_sibling()) {
        (Ok(true), _) => format!("{output} still holds a whole answer"),
        (_, Ok(Some(sibling))) => format!("A whole answer is in {sibling}, and {recovery}"),
        (Ok(false), Ok(None)) => "No earlier answer was there to lose".into(),
        _ => format!(
            "A whole answer is in whichever of {output}, {output}.millrace-new and {output}.millrace-old \
             has a _SUCCESS, and {recovery}"
        ),
    };
    anyhow!("cannot write {output}: {error:#}\n{whereabouts}.")
}

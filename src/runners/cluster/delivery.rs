//! Hands over the answer: on stdout, or as the output folder.

use super::handover::{Folders, Handover};
use super::options::RunOptions;
use super::shell::Shell;
use super::storage::Storage;
use super::written::Written;
use crate::layers::stdio;
use anyhow::{Context, Error, Result, anyhow, ensure};

/// Mends what an earlier run left half done, and refuses an output that may not be replaced.
pub fn check_output(args: &RunOptions, storage: &Storage, shell: &Shell) -> Result<()> {
    let Some(output) = &args.output else {
        return Ok(());
    };
    let handover = Handover::new(storage, output);
    if let Some(source) = handover
        .recover()
        .map_err(|error| cannot_write(&handover, error))?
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
        let is_answer = handover.is_whole(output)?;
        ensure!(
            is_answer,
            "{output} has no _SUCCESS, so it is no job's output; remove it yourself"
        );
    }
    Ok(())
}

pub fn deliver(
    written: &Written,
    args: &RunOptions,
    storage: &Storage,
    shell: &Shell,
) -> Result<()> {
    let Some(output) = &args.output else {
        return written.download(&mut stdio::stdout()?, storage);
    };
    check_output(args, storage, shell)?;
    let handover = Handover::new(storage, output);
    let gathered = handover
        .tidy()
        .and_then(|()| written.move_to(&handover.new, storage));
    if let Err(error) = gathered {
        shell.clean_up(|| storage.remove(&handover.new));
        return Err(error).with_context(|| format!("cannot write {output}, which stays as it was"));
    }
    handover
        .swap()
        .map_err(|error| cannot_write(&handover, error))?;
    shell.clean_up(|| handover.tidy());
    shell.say(format_args!("the answer is in {output}"));
    Ok(())
}

/// Says where a whole answer is.
fn cannot_write(handover: &Handover, error: Error) -> Error {
    let output = handover.output;
    let recovery = format!("the next run with -o {output} puts it in place");
    let whereabouts = match (handover.is_whole(output), handover.whole_sibling()) {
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

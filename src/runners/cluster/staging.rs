//! Writes what a round's tasks and its input format will read.

use super::attempt::Attempt;
use super::bundle::JAR;
use super::committer::FileSystem;
use super::engine::{Launch, LineNaming};
use super::plan::{self, PlannedPiece};
use super::quoting::glob_literal;
use super::rounds::{Purpose, Round};
use super::run::Run;
use super::storage::Storage;
use super::submission::Submission;
use super::verdict::Notes;
use crate::layers::runners::packs::{self, Input};
use crate::layers::runners::pieces::lines::LinedFile;
use crate::usage;
use anyhow::Result;
use std::collections::HashSet;
use std::fs::File;

/// `earlier` holds the notes of the round before.
pub fn stage<'a>(attempt: &Attempt<'a>, round: &'a Round, earlier: &Notes) -> Result<Launch<'a>> {
    let Attempt {
        run,
        pieces,
        places,
    } = *attempt;
    let Run {
        submission,
        shell,
        bundle,
        storage,
        files,
        ..
    } = *run;
    let Submission {
        engine,
        request,
        args,
        shape,
    } = submission;
    let input = if round.purpose == Purpose::Parts {
        let samples = earlier.tasks.iter().flat_map(|task| task.samples.clone());
        Input::Placed {
            boundaries: packs::boundaries(samples.collect(), shape.parts.unwrap_or(1)),
        }
    } else if request.reads_tables() {
        Input::Table
    } else if args.by_lines {
        lined_input(attempt, engine.line_naming())?
    } else {
        storage.upload(
            plan::list(pieces, files)?.as_bytes(),
            &format!("{}/list", places.pieces()),
        )?;
        Input::Blocks
    };
    let routing = round.routing(input, engine.partitioner());
    bundle.add(&round.routing_file, &serde_json::to_vec(&routing)?)?;
    let launch = Launch {
        request,
        round,
        places,
        by_lines: args.by_lines,
        bundle,
        shell,
        storage: Some(storage),
    };
    if engine.has_server() {
        share(&launch, storage)?;
    }
    Ok(launch)
}

/// A server cannot see this machine's files, and may be another user.
fn share(launch: &Launch, storage: &Storage) -> Result<()> {
    let work = &launch.places.work;
    for name in launch.files()?.iter().map(String::as_str).chain([JAR]) {
        let path = format!("{work}/{name}");
        // A node that has fetched a file refuses one that has changed since.
        if !storage.exists(&path)? {
            storage.upload(File::open(launch.bundle.file(name))?, &path)?;
        }
    }
    // From a folder that the server had made, the client could not move or remove the files.
    for route in launch.round.routes() {
        storage.make_folder(&format!("{}/{route}", launch.output()))?;
    }
    storage.share(work)
}

fn lined_input(
    Attempt {
        run,
        pieces,
        places,
    }: &Attempt,
    naming: LineNaming,
) -> Result<Input> {
    let mut files = Vec::new();
    let mut seen = HashSet::new();
    for PlannedPiece { piece, file, .. } in *pieces {
        let mut address = run.files[*file].stored.path.clone();
        if naming == LineNaming::Link {
            let link = format!("{}/{}", places.links(), piece.number);
            run.storage
                .upload(format!("{}\n", glob_literal(&address)).as_bytes(), &link)?;
            address = piece.number.to_string();
        }
        if !seen.insert(address.clone()) {
            return Err(usage!(
                "{address} is in the input twice, which --by-lines cannot follow"
            ));
        }
        files.push(LinedFile {
            address,
            piece: piece.clone(),
        });
    }
    Ok(if naming == LineNaming::Environment {
        Input::Lines(files)
    } else {
        Input::NamedLines(files)
    })
}

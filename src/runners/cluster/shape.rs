//! How many reducers a run has, and whether it broadcasts.

use super::broadcast;
use super::corrections::Corrections;
use super::inputs::InputFile;
use super::options::{Join, ShapeOptions};
use super::preview::Preview;
use super::request::Request;

/// The input whose records one reducer sorts in about the time that it takes to launch another job.
const INPUT_FOR_A_REDUCER: u64 = 512 << 20;
/// How much less is shuffled where mappers combine, or a first pass has narrowed their work.
const SAVING: u64 = 8;
const MOST_REDUCERS: u64 = 1000;
/// For input whose size is not known.
const USUAL_REDUCERS: u32 = 4;
/// A mapper gives an eighth of `--memory` to a side table, whose rows take up to five times their text.
const MEMORY_PER_SIDE_BYTE: u64 = 40;

#[derive(Debug, Clone, Copy)]
pub struct Shape {
    pub reducers: u32,
    pub broadcasts: bool,
}

impl Shape {
    pub fn of(
        request: &Request,
        args: &ShapeOptions,
        files: &[InputFile],
        previews: &[Preview],
        corrections: &Corrections,
    ) -> Self {
        let job = request.job;
        let weight = |at: usize| previews[at].weight(&files[at]);
        let size: u64 = (0..files.len()).map(weight).sum();
        let files_with_side = broadcast::files_with_side(job, previews);
        let is_side_small = broadcast::tables(job).is_empty()
            || !files_with_side.is_empty()
                && !corrections.side_is_elsewhere
                && files_with_side.into_iter().map(weight).sum::<u64>()
                    <= request.settings.memory as u64 / MEMORY_PER_SIDE_BYTE;
        // A first pass costs a launch, which a run of one launch cannot win back.
        let is_chain = size > INPUT_FOR_A_REDUCER
            || args.reducers.or(args.parts).is_some_and(|tasks| tasks > 1);
        let broadcasts = broadcasts(
            request,
            args,
            is_side_small && (is_chain || job.first_pass().is_none()),
        );
        let shuffles_less = broadcasts || job.steps[0].combines;
        let by_size = size.div_ceil(INPUT_FOR_A_REDUCER * if shuffles_less { SAVING } else { 1 });
        let by_size = by_size.clamp(1, MOST_REDUCERS) as u32;
        Self {
            reducers: args
                .reducers
                .unwrap_or(by_size.max(args.parts.unwrap_or(1))),
            broadcasts,
        }
    }

    /// For Hive tables, and for a dry run that cannot look at the input.
    pub fn unseen(request: &Request, args: &ShapeOptions) -> Self {
        let is_side_small =
            broadcast::tables(request.job).is_empty() || request.local_inputs().next().is_some();
        Self {
            reducers: args
                .reducers
                .unwrap_or(USUAL_REDUCERS.max(args.parts.unwrap_or(1))),
            broadcasts: broadcasts(request, args, is_side_small && args.reducers != Some(1)),
        }
    }
}

fn broadcasts(request: &Request, args: &ShapeOptions, pays: bool) -> bool {
    request.job.side.is_some() && (args.join == Join::Broadcast || args.join == Join::Auto && pays)
}

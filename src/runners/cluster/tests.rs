//! Awkward files, cut at every offset and run through the real plan, tasks and verdict.
//!
//! Only the engine is played here: it hands over pieces as `PlannedInputFormat` does, and shuffles packs.

use super::corrections::Corrections;
use super::inputs::InputFile;
use super::labels::Partitioner;
use super::plan::{self, PlannedPiece, SplitRule};
use super::preview;
use super::request::Request;
use super::rounds::Rounds;
use super::shape::Shape;
use super::verdict::{Notes, Seams};
use crate::layers::api::Options;
use crate::layers::runners::packs::{ANSWER_ROUTE, Input, NOTES_ROUTE, unpack};
use crate::layers::runners::task::arguments::{self, Task};
use crate::layers::runners::task::{Role, packed};
use crate::layers::runners::{Report, Settings, local, open};
use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use bstr::ByteSlice;
use fastrand::Rng;
use std::fs;
use std::io::{Cursor, Write};
use tempfile::TempDir;

const HEADER: &str = "ProductId,UserId,Score,Time,Text\n";
const SWAPPED_HEADER: &str = "UserId,ProductId,Score,Time,Text\r\n";
const DECOY: &str = "DECOY,U9,1,1300000000,decoy\n";
const WHOLE_LEAD_IN: u64 = 1 << 20;

/// The answer and the report, or the message.
type Verdict = Result<(String, String), String>;

struct Case {
    folder: TempDir,
    request: Request,
    contents: Vec<Vec<u8>>,
    local: Verdict,
}

fn verdict(outcome: Result<(Vec<u8>, Report)>) -> Verdict {
    let (answer, report) = outcome.map_err(|error| format!("{error:#}"))?;
    let told = format!(
        "{:?} {:?} {:?}",
        report.rows(),
        report.input.skipped,
        report.absent_tables
    );
    Ok((String::from_utf8(answer).unwrap(), told))
}

impl Case {
    /// Job 8, which prints each product's mean score.
    fn new(contents: Vec<Vec<u8>>, skips_bad: bool) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let paths =
            Vec::from_iter((0..contents.len()).map(|at| folder.path().join(format!("part-{at}"))));
        for (path, content) in paths.iter().zip(&contents) {
            fs::write(path, content).unwrap();
        }
        let job = &crate::builtin::reviews::product_scores::JOB;
        let options = [("threads", "1")]
            .into_iter()
            .chain(skips_bad.then_some(("skip-bad", "")));
        let options = Options(
            options
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
        );
        let (job, settings) = Settings::with_job(job, options).unwrap();
        let mut answer = Vec::new();
        let report = local::run(
            job,
            &open::sources(&paths).unwrap(),
            Default::default(),
            &settings,
            &mut answer,
        );
        let inputs = paths
            .iter()
            .map(|path| path.display().to_string())
            .collect();
        let local = verdict(report.map(|report| (answer, report)));
        Self {
            folder,
            request: Request {
                job,
                settings,
                inputs,
                binaries: Default::default(),
            },
            contents,
            local,
        }
    }

    /// Asserts the local verdict, and returns the number of attempts that it took.
    #[track_caller]
    fn check(&self, split_size: u64, lead_in: u64) -> usize {
        let rule = SplitRule {
            smallest: split_size,
            largest: split_size,
            maps: 1,
            lead_in,
            keeps_files_whole: false,
        };
        let mut corrections = Corrections::default();
        for attempts in 1..=2 + self.contents.len() {
            if let Some(outcome) = self.attempt(rule, &mut corrections).transpose() {
                let shown = Vec::from_iter(
                    self.contents
                        .iter()
                        .map(|it| it[..it.len().min(2000)].as_bstr()),
                );
                assert_eq!(verdict(outcome), self.local, "{rule:?} on {shown:#?}");
                return attempts;
            }
        }
        panic!(
            "no attempt succeeded with {rule:?} on {:#?}",
            Vec::from_iter(self.contents.iter().map(|it| it.as_bstr()))
        );
    }

    /// `None` after a wrong guess.
    fn attempt(
        &self,
        rule: SplitRule,
        corrections: &mut Corrections,
    ) -> Result<Option<(Vec<u8>, Report)>> {
        let request = &self.request;
        let file = |path: &String| InputFile::at(path.as_ref(), path.clone(), path.clone(), 0);
        let files = request
            .inputs
            .iter()
            .map(file)
            .collect::<Result<Vec<_>>>()?;
        let pieces = plan::pieces(
            &files,
            &preview::of_all(&files, request, corrections, None)?,
            rule,
            corrections,
        );
        let shape = Shape {
            reducers: 1,
            broadcasts: false,
        };
        let round = Rounds {
            request,
            shape,
            parts: None,
            attempt: 1,
        }
        .all()
        .remove(0);
        let routing = serde_json::to_vec(&round.routing(Input::Blocks, Partitioner::SparkCore))?;
        fs::write(self.folder.path().join(&round.routing_file), routing)?;

        let mut packs = Vec::new();
        let mapper = self.task(Role::Mapper, &round.mapper);
        // The later pieces go first, and to another mapper.
        for share in pieces.chunks(pieces.len().div_ceil(2).max(1)).rev() {
            let blocks = share
                .iter()
                .flat_map(|planned| self.blocks(planned))
                .collect::<Vec<u8>>();
            packed::map(&mapper, Box::new(Cursor::new(blocks)), &mut packs)?;
        }
        let mut routed = Vec::new();
        packed::reduce(
            &self.task(Role::Reducer, &round.shuffles[0].reducer),
            &mut &packs[..],
            &mut routed,
        )?;

        let mut notes = Notes::parse(&lines_of(NOTES_ROUTE, &routed))?;
        notes.line_up(&pieces)?;
        let Seams::Fit(summary) = notes.seams(&pieces)? else {
            corrections.learn(&pieces, &notes.piece_notes);
            return Ok(None);
        };
        notes.require_success()?;
        notes.check_shuffles(&round)?;
        Ok(Some((
            lines_of(ANSWER_ROUTE, &routed),
            notes.report(request.job, summary),
        )))
    }

    fn task(&self, role: Role, words: &[String]) -> Box<Task> {
        let packs = format!("--packs={}/", self.folder.path().display());
        let words = words[1..]
            .iter()
            .map(|word| word.replace("--packs=", &packs).into());
        match arguments::parse(self.request.job, role, open::pieces::EVERY_FORMAT, words).unwrap() {
            arguments::Request::Run(mut task) => {
                task.settings.input.chunk_size = 512;
                task
            }
            _ => panic!("no task"),
        }
    }

    fn blocks(&self, planned: &PlannedPiece) -> Vec<u8> {
        const BLOCK: usize = 101;
        let mut lines = format!("{}\n", plan::heading(&planned.piece).unwrap()).into_bytes();
        for range in &planned.ranges {
            let bytes = &self.contents[planned.file][range.start as usize..range.end as usize];
            for (offset, block) in range.clone().step_by(BLOCK).zip(bytes.chunks(BLOCK)) {
                let (kind, block) = match offset % 2 {
                    0 => ("bytes", block.to_vec()),
                    _ => ("base64", BASE64_STANDARD.encode(block).into()),
                };
                writeln!(lines, "#millrace-{kind}\t{offset}\t{}", block.len()).unwrap();
                lines.extend(block.into_iter().chain([b'\n']));
            }
        }
        [&lines[..], b"#millrace-done\n"].concat()
    }
}

fn lines_of(route: &str, routed: &[u8]) -> Vec<u8> {
    let mut lines = Vec::new();
    let mut items = Vec::new();
    for pack in routed
        .lines()
        .filter_map(|line| line.strip_prefix(format!("{route}\t").as_bytes()))
    {
        unpack(pack, &mut items);
        lines.extend(items.iter().chain(b"\n"));
    }
    lines
}

/// A few records, of the kinds that trip up a reader which starts in their midst.
fn awkward_text(random: &mut Rng) -> Vec<u8> {
    let mut text = Vec::new();
    for _ in 0..random.usize(2..6) {
        let row = format!(
            "P{},U{},{},1300000000,",
            random.u8(..3),
            random.u8(..3),
            random.u8(1..=5)
        );
        text.extend(match random.u8(..16) {
            0 | 1 => format!("{row}\"real\n{DECOY}{DECOY}end\"\n").into_bytes(),
            2 => format!("{row}\"real\n{}\"\n", DECOY.trim_end()).into(),
            3 => format!("{row}\"says \"\"\n{SWAPPED_HEADER}{DECOY}\"\r\n").into(),
            4 => format!("{row}a pan of 12\"\n").into(),
            5 => format!("{row}\"never closed\n").into(),
            6 => SWAPPED_HEADER.into(),
            7 => format!("\u{feff}{HEADER}").into(),
            8 => b"TH\xc9,U1,4,1300000000,caf\xe9\r".into(),
            9 => "P1;U1;3,5;1300000000;semicolons\n".into(),
            10 => "P1,U1,five,1300000000,malformed\n\n".into(),
            11 => "P1,U1,,1300000000,no score\r\n".into(),
            _ => format!("{row}plain\n").into(),
        });
    }
    text
}

#[test]
fn a_cut_at_any_offset_gives_the_local_verdict() {
    let mut repeated = 0;
    for seed in 0..6 {
        let mut random = Rng::with_seed(seed);
        let top = *random
            .choice(&["", "Reviews of 2011\n", "sep=,\n"])
            .unwrap();
        let first = [
            top.as_bytes(),
            HEADER.as_bytes(),
            &awkward_text(&mut random),
        ]
        .concat();
        let case = Case::new(vec![first, awkward_text(&mut random)], true);
        assert!(case.local.is_ok(), "{:?}", case.local);
        for size in 1..=case.contents.iter().map(Vec::len).max().unwrap() as u64 {
            assert_eq!(
                case.check(size, WHOLE_LEAD_IN),
                1,
                "a lead-in from the file's start is no guess"
            );
            repeated += usize::from(case.check(size, random.u64(..90)) > 1);
        }
    }
    assert!(
        repeated > 50,
        "short lead-ins should often mislead, but did so {repeated} times"
    );
}

/// More plain rows than a preview reads.
fn padding() -> Vec<u8> {
    format!("P1,U1,5,1300000000,{}\n", "plain ".repeat(30))
        .repeat(50)
        .into()
}

#[test]
fn faults_and_headers_beyond_the_preview_give_the_local_verdict() {
    let mut failures = 0;
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let first = [
            HEADER.into(),
            padding(),
            awkward_text(&mut random),
            padding(),
        ]
        .concat();
        let second = [
            awkward_text(&mut random),
            padding(),
            awkward_text(&mut random),
        ]
        .concat();
        let case = Case::new(vec![first, Vec::new(), second], seed % 2 == 0);
        failures += usize::from(case.local.is_err());
        case.check(random.u64(500..4000), random.u64(..600));
        case.check(
            HEADER.len() as u64 + padding().len() as u64 + random.u64(..100),
            random.u64(..600),
        );
    }
    assert!((10..50).contains(&failures), "{failures}");
}

#[test]
fn a_lead_in_longer_than_any_record_guesses_right() {
    let quoted =
        format!("P1,U1,5,1300000000,\"real\n{DECOY}{DECOY}end\"\nP2,U1,4,1300000000,pan of 12\"\n");
    let snap = "product/productId: P1\nreview/userId: U1\nreview/profileName: One\nreview/helpfulness: 0/0\n\
        review/score: 5.0\nreview/time: 1300000000\nreview/summary: Good\nreview/text: Tea, hot\n\n";
    for text in [
        SWAPPED_HEADER.to_owned() + &quoted.repeat(12),
        snap.repeat(8),
    ] {
        let case = Case::new(vec![text.into()], false);
        assert!(
            case.local
                .as_ref()
                .is_ok_and(|(answer, _)| !answer.is_empty() && !answer.contains("DECOY"))
        );
        assert_eq!(case.check(3, 1000), 1);
    }
}

#[test]
fn an_open_quote_that_outruns_the_lead_in_costs_one_more_attempt() {
    let text = [
        HEADER.into(),
        padding(),
        b"P1,U1,5,1300000000,\"open\n".into(),
        padding(),
    ]
    .concat();
    let case = Case::new(vec![text], true);
    assert_eq!(case.check(1000, 500), 2);
    assert_eq!(case.check(1000, WHOLE_LEAD_IN), 1);
}

#[test]
fn bzip2_is_cut_between_its_blocks_and_damage_is_named() {
    let compressed = |text: &[u8]| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    };
    let text = [
        SWAPPED_HEADER.into(),
        padding(),
        awkward_text(&mut Rng::with_seed(1)),
        padding(),
    ]
    .concat();
    let streams: Vec<u8> = text.chunks(3001).flat_map(compressed).collect();
    let whole = Case::new(vec![streams.clone()], true);
    let cut_short = Case::new(vec![streams[..streams.len() - 20].to_vec()], true);
    assert!(whole.local.is_ok() && cut_short.local.is_err());
    for size in [37, 100, 333] {
        assert_eq!(whole.check(size, WHOLE_LEAD_IN), 1);
        cut_short.check(size, WHOLE_LEAD_IN);
    }
}

//! Files cut at every byte, and damaged ones.

use super::scanner::LONGEST_BLOCK;
use super::*;
use bzip2::Compression;
use bzip2::write::BzEncoder;
use fastrand::Rng;
use std::io::Write;

/// More than any block of a [`Sample`] takes.
const LEAD_IN: usize = 400;

/// One stream with a block for each text.
fn stream(blocks: &[Vec<u8>]) -> Vec<u8> {
    let mut encoder = BzEncoder::new(Vec::new(), Compression::fast());
    for text in blocks {
        encoder.write_all(text).unwrap();
        encoder.flush().unwrap();
    }
    encoder.finish().unwrap()
}

struct Sample {
    file: Vec<u8>,
    text: Vec<u8>,
}

impl Sample {
    /// A stream for each number, with that many blocks.
    fn new(streams: &[usize]) -> Self {
        let mut rng = Rng::with_seed(1);
        let mut block = |_| {
            (0..rng.usize(1..150))
                .map(|_| rng.u8(b'a'..=b'p'))
                .collect::<Vec<u8>>()
        };
        let streams: Vec<Vec<_>> = streams
            .iter()
            .map(|&count| (0..count).map(&mut block).collect())
            .collect();
        Self {
            file: streams.iter().flat_map(|blocks| stream(blocks)).collect(),
            text: streams.concat().concat(),
        }
    }

    fn assert_reads(&self, cuts: &[usize]) {
        assert_eq!(
            read_ranges(&self.file, cuts).unwrap(),
            self.text,
            "cut at {cuts:?}"
        );
    }
}

/// The lead-in's text and the range's own.
fn read_range(file: &[u8], from: usize, cut: usize, end: usize) -> io::Result<(Vec<u8>, Vec<u8>)> {
    let lead_in_length = (cut - from) as u64;
    let (lead_in, mut blocks) = Bzip2Blocks::open(
        &file[from..end],
        lead_in_length,
        from == 0,
        end == file.len(),
    )?;
    let mut text = Vec::new();
    blocks.read_to_end(&mut text)?;
    Ok((lead_in, text))
}

/// Joins the ranges' texts, and checks each lead-in against what came before.
fn read_ranges(file: &[u8], cuts: &[usize]) -> io::Result<Vec<u8>> {
    let mut joined = Vec::new();
    for range in [&[0], cuts, &[file.len()]].concat().windows(2) {
        let from = range[0].saturating_sub(LEAD_IN);
        let (lead_in, text) = read_range(file, from, range[0], range[1])?;
        assert!(joined.ends_with(&lead_in), "{range:?}");
        assert!(
            if from == 0 {
                lead_in == joined
            } else {
                !lead_in.is_empty()
            },
            "{range:?}"
        );
        joined.extend(text);
    }
    Ok(joined)
}

#[track_caller]
fn assert_doubt<T>(outcome: io::Result<T>, reason: &str) {
    let error = outcome.err().expect("an error");
    assert_eq!(error.raw_os_error(), None);
    assert!(error.to_string().contains(reason), "{error}");
}

#[test]
fn a_cut_at_any_byte_loses_and_repeats_nothing() {
    for streams in [&[9][..], &[0, 2, 0, 0, 1, 3, 0], &[0]] {
        let sample = Sample::new(streams);
        (0..=sample.file.len()).for_each(|cut| sample.assert_reads(&[cut]));
    }
}

#[test]
fn many_ranges_join_up() {
    let sample = Sample::new(&[20, 0, 1, 7]);
    let mut rng = Rng::with_seed(2);
    for count in 0..30 {
        let mut cuts: Vec<_> = (0..count).map(|_| rng.usize(..sample.file.len())).collect();
        cuts.sort_unstable();
        sample.assert_reads(&cuts);
    }
}

#[test]
fn full_blocks_are_read() {
    // Blocks of this level hold 100 KB, and random bytes do not shrink.
    let mut text = vec![0; 250_000];
    Rng::with_seed(4).fill(&mut text);
    let file = stream(std::slice::from_ref(&text));
    let (_, first) = read_range(&file, 0, 0, 220_000).unwrap();
    let (lead_in, second) = read_range(&file, 50_000, 220_000, file.len()).unwrap();
    assert!(lead_in.len() > 99_000 && first.ends_with(&lead_in));
    assert!([first, second].concat() == text);
}

#[test]
fn a_block_goes_to_the_range_that_completes_the_next_mark() {
    let file = stream(&[b"tea".to_vec()]);
    // The end mark's last bit is followed by four bytes of checksum and less than one of padding.
    let after_mark = file.len() - 4;
    assert_eq!(
        read_range(&file, 0, after_mark - 1, file.len()).unwrap(),
        (vec![], b"tea".to_vec())
    );
    assert_eq!(
        read_range(&file, 0, after_mark, file.len()).unwrap(),
        (b"tea".to_vec(), vec![])
    );
}

#[test]
fn only_the_end_of_a_long_lead_in_is_decoded() {
    let blocks = [
        b"never decoded".to_vec(),
        [vec![b'a'; LEAD_IN_TEXT], vec![b'b'; 9]].concat(),
        b"end".to_vec(),
    ];
    let mut file = [stream(&blocks[..1]), stream(&blocks[1..])].concat();
    file[20] ^= 0x10;
    assert_doubt(read_ranges(&file, &[]), "does not decode");
    let (lead_in, _) = read_range(&file, 0, file.len(), file.len()).unwrap();
    let text = blocks.concat();
    assert!(lead_in == text[text.len() - LEAD_IN_TEXT..]);
}

#[test]
fn a_file_that_is_cut_short_is_an_error() {
    let file = Sample::new(&[3]).file;
    for length in 0..file.len() {
        assert_doubt(read_ranges(&file[..length], &[length / 2]), "end");
    }
}

#[test]
fn damage_is_an_error_or_harmless() {
    let sample = Sample::new(&[2, 0, 1]);
    let mut rng = Rng::with_seed(3);
    let mut errors = 0;
    for index in 0..sample.file.len() {
        let mut file = sample.file.clone();
        file[index] ^= 1 << rng.u8(..8);
        match read_ranges(&file, &[rng.usize(..file.len())]) {
            // Padding and unused code tables have no part in the text.
            Ok(text) => assert_eq!(text, sample.text, "byte {index}"),
            Err(error) => errors += usize::from(error.raw_os_error().is_none()),
        }
    }
    assert!(
        errors > sample.file.len() * 4 / 5,
        "{errors} of {}",
        sample.file.len()
    );
}

#[test]
fn foreign_bytes_are_an_error() {
    let file = &Sample::new(&[1]).file[..];
    assert_doubt(read_ranges(&[b"x", file].concat(), &[]), "header");
    assert_doubt(read_ranges(&[file, b"x", file].concat(), &[]), "header");
    assert_doubt(read_ranges(&[file, b"x"].concat(), &[]), "does not end");
    assert_doubt(
        read_range(&vec![0; LONGEST_BLOCK + 9], 1, 2, LONGEST_BLOCK + 5),
        "no mark",
    );
}

#[test]
fn a_lead_in_that_is_too_short_is_an_error() {
    let file = Sample::new(&[2]).file;
    assert_doubt(read_range(&file, 5, 12, file.len()), "before the lead-in");
    assert_doubt(
        Bzip2Blocks::open(&file[..9], 10, true, false),
        "before the range",
    );
}

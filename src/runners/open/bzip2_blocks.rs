//! Reads one byte range of a bzip2 file by itself.
//!
//! A file is one or more streams. A stream is a header, blocks, and an end with a checksum. Each
//! block and each end begins with a 48-bit mark, at any bit. A block belongs to the range in which
//! the mark after it is complete, so it has one owner, and no range needs bytes past its end.
//!
//! A mark can also occur inside a block by chance. That, like any other doubt, is an error without
//! an OS code, and says nothing certain about the file: reading it whole may still succeed.

use bzip2::bufread::BzDecoder;
use std::io::{self, BufReader, Bytes, Cursor, Read};

const BLOCK_MARK: u64 = 0x3141_5926_5359;
const END_MARK: u64 = 0x1772_4538_5090;
const MARK_BITS: usize = 48;
/// A checksum follows either mark.
const CHECKSUM_BITS: usize = 32;
/// The header that allows the largest blocks.
const HEADER: &[u8] = b"BZh9";
/// 900,000 symbols of 20 bits each, and room for the code tables.
const LONGEST_BLOCK: usize = 2_400_000;
const LEAD_IN_TEXT: usize = 4 << 20;

/// The text of the blocks that one range owns.
pub(crate) struct Bzip2Blocks<R: Read> {
    scanner: Scanner<R>,
    ends_file: bool,
    current: Option<Block>,
}

impl<R: Read> Bzip2Blocks<R> {
    /// `raw` runs from `lead_in_length` bytes before the range to the range's end. `begins_file`
    /// and `ends_file` say whether those are the ends of the file.
    ///
    /// Also returns the last 4 MB of the text of the whole blocks that end in the lead-in.
    pub fn open(
        raw: R,
        lead_in_length: u64,
        begins_file: bool,
        ends_file: bool,
    ) -> io::Result<(Vec<u8>, Self)> {
        let mut scanner = Scanner::new(raw, begins_file);
        let mut streams = Vec::new();
        while let Some(piece) = scanner.next_piece(lead_in_length)? {
            if let Piece::Block(stream) = piece {
                streams.push(stream);
            }
        }
        if scanner.position < lead_in_length {
            return Err(doubt("the data ends before the range begins"));
        }
        Ok((
            last_text(streams)?,
            Self {
                scanner,
                ends_file,
                current: None,
            },
        ))
    }

    fn next_block(&mut self) -> io::Result<Option<Block>> {
        while let Some(piece) = self.scanner.next_piece(u64::MAX)? {
            match piece {
                Piece::Block(stream) => return Ok(Some(Block::new(stream))),
                Piece::Framing => {}
                Piece::Unknown => return Err(doubt("a block may begin before the lead-in")),
            }
        }
        if self.ends_file {
            self.scanner.check_file_end()?;
        }
        Ok(None)
    }
}

impl<R: Read> Read for Bzip2Blocks<R> {
    fn read(&mut self, text: &mut [u8]) -> io::Result<usize> {
        if text.is_empty() {
            return Ok(0);
        }
        loop {
            if let Some(block) = &mut self.current {
                match block.read(text)? {
                    0 => self.current = None,
                    length => return Ok(length),
                }
            }
            let Some(block) = self.next_block()? else {
                return Ok(0);
            };
            self.current = Some(block);
        }
    }
}

fn doubt(reason: &str) -> io::Error {
    io::Error::new(
        io::ErrorKind::InvalidData,
        format!("cannot read a part of the bzip2 data: {reason}"),
    )
}

/// The end of the text of `streams`. They are decoded last first, until there is enough.
fn last_text(mut streams: Vec<Vec<u8>>) -> io::Result<Vec<u8>> {
    let mut parts = Vec::new();
    let mut wanted = LEAD_IN_TEXT;
    while wanted > 0
        && let Some(stream) = streams.pop()
    {
        let mut block = Block::new(stream);
        let mut text = Vec::new();
        // A block of long runs holds up to 46 MB, so the excess is dropped on the way.
        while block
            .by_ref()
            .take(LEAD_IN_TEXT as u64)
            .read_to_end(&mut text)?
            > 0
        {
            text.drain(..text.len().saturating_sub(wanted));
        }
        wanted -= text.len();
        parts.push(text);
    }
    parts.reverse();
    Ok(parts.concat())
}

/// The text of one block. Its checksum is checked at its end.
struct Block(BzDecoder<Cursor<Vec<u8>>>);

impl Block {
    fn new(stream: Vec<u8>) -> Self {
        Self(BzDecoder::new(Cursor::new(stream)))
    }
}

impl Read for Block {
    fn read(&mut self, text: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(text)
            .map_err(|_| doubt("a block does not decode"))
    }
}

/// What lies before a mark, back to the mark before it.
enum Piece {
    /// Wrapped as a stream of its own.
    Block(Vec<u8>),
    /// A stream's header, after the end of any stream before it.
    Framing,
    /// Its start was not seen.
    Unknown,
}

/// What a piece begins with.
#[derive(Clone, Copy, PartialEq)]
enum Opening {
    Unknown,
    File,
    Block,
    StreamEnd,
}

/// Cuts compressed bytes at their marks.
struct Scanner<R> {
    raw: Bytes<BufReader<R>>,
    /// How many bytes have been read.
    position: u64,
    /// The latest 64 bits.
    window: u64,
    /// The present piece so far. It begins at bit `first_bit` of the first byte.
    held: Vec<u8>,
    first_bit: usize,
    opening: Opening,
    /// What the present stream's checksum must be by now, if its header was seen.
    stream_checksum: Option<u32>,
}

impl<R: Read> Scanner<R> {
    fn new(raw: R, begins_file: bool) -> Self {
        Self {
            raw: BufReader::with_capacity(64 << 10, raw).bytes(),
            position: 0,
            // Both marks begin with a 0, so none is found in bits that were never read.
            window: u64::MAX,
            held: Vec::new(),
            first_bit: 0,
            opening: if begins_file {
                Opening::File
            } else {
                Opening::Unknown
            },
            stream_checksum: None,
        }
    }

    /// The piece before the next mark, if that mark is complete within the first `limit` bytes.
    fn next_piece(&mut self, limit: u64) -> io::Result<Option<Piece>> {
        while self.position < limit
            && let Some(byte) = self.raw.next().transpose()?
        {
            self.position += 1;
            self.window = self.window << 8 | u64::from(byte);
            self.held.push(byte);
            if let Some((opening, bits_after)) = latest_mark(self.window) {
                let mark = 8 * self.held.len() - bits_after - MARK_BITS;
                let piece = self.piece_before(mark)?;
                self.held.drain(..mark / 8);
                self.first_bit = mark % 8;
                self.opening = opening;
                return Ok(Some(piece));
            }
            if self.held.len() > LONGEST_BLOCK {
                return Err(doubt("there is no mark for longer than any block"));
            }
        }
        Ok(None)
    }

    /// `end` counts the bits of `held`.
    fn piece_before(&mut self, end: usize) -> io::Result<Piece> {
        let header_start = match self.opening {
            Opening::Unknown => return Ok(Piece::Unknown),
            Opening::Block => return self.block_before(end).map(Piece::Block),
            Opening::File => 0,
            Opening::StreamEnd => self.stream_end()?,
        };
        let header = self.held.get(header_start..end / 8);
        if !end.is_multiple_of(8) || !matches!(header, Some([b'B', b'Z', b'h', b'1'..=b'9'])) {
            return Err(doubt("a stream does not begin with a header"));
        }
        self.stream_checksum = Some(0);
        Ok(Piece::Framing)
    }

    /// The held block, moved to a byte boundary, between a header and a stream's end.
    fn block_before(&mut self, end: usize) -> io::Result<Vec<u8>> {
        let bits = end - self.first_bit;
        if bits < MARK_BITS + CHECKSUM_BITS {
            return Err(doubt("a block is cut short"));
        }
        let checksum = self.stored_checksum();
        self.stream_checksum = self
            .stream_checksum
            .map(|so_far| so_far.rotate_left(1) ^ checksum);
        let mut stream = HEADER.to_vec();
        stream.extend((0..bits / 8).map(|index| self.byte(index)));
        // The checksum of a stream of one block is that of the block.
        let spare_bits = bits % 8;
        let spare = u128::from(self.byte(bits / 8)) >> (8 - spare_bits);
        let tail =
            (spare << MARK_BITS | u128::from(END_MARK)) << CHECKSUM_BITS | u128::from(checksum);
        let tail_bits = spare_bits + MARK_BITS + CHECKSUM_BITS;
        stream.extend(&(tail << (128 - tail_bits)).to_be_bytes()[..tail_bits.div_ceil(8)]);
        Ok(stream)
    }

    /// Checks the held end of a stream, and returns its length in bytes, padding included.
    fn stream_end(&self) -> io::Result<usize> {
        let length = (self.first_bit + MARK_BITS + CHECKSUM_BITS).div_ceil(8);
        if self.held.len() < length {
            return Err(doubt("a stream's end is cut short"));
        }
        if self
            .stream_checksum
            .is_some_and(|expected| expected != self.stored_checksum())
        {
            return Err(doubt("a stream's checksum is not that of its blocks"));
        }
        Ok(length)
    }

    fn check_file_end(&self) -> io::Result<()> {
        if self.opening != Opening::StreamEnd || self.stream_end()? != self.held.len() {
            return Err(doubt("the file does not end with a stream's end"));
        }
        Ok(())
    }

    /// The checksum after the piece's mark.
    fn stored_checksum(&self) -> u32 {
        u32::from_be_bytes(std::array::from_fn(|index| {
            self.byte(MARK_BITS / 8 + index)
        }))
    }

    /// A byte of the piece, counted from its first bit.
    fn byte(&self, index: usize) -> u8 {
        let next = self.held.get(index + 1).copied().unwrap_or(0);
        (u16::from_be_bytes([self.held[index], next]) >> (8 - self.first_bit)) as u8
    }
}

/// The mark that ends in the last byte of `window`, and how many bits follow it.
#[inline]
fn latest_mark(window: u64) -> Option<(Opening, usize)> {
    (0..8).find_map(
        |bits_after| match window >> bits_after & ((1 << MARK_BITS) - 1) {
            BLOCK_MARK => Some((Opening::Block, bits_after)),
            END_MARK => Some((Opening::StreamEnd, bits_after)),
            _ => None,
        },
    )
}

#[cfg(test)]
mod tests {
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
    fn read_range(
        file: &[u8],
        from: usize,
        cut: usize,
        end: usize,
    ) -> io::Result<(Vec<u8>, Vec<u8>)> {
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
}

//! Made-up prose with the word frequencies, word lengths, punctuation and HTML of real reviews.

use std::collections::HashSet;

use fastrand::Rng;

use crate::random::{Weighted, chance, stream};

/// (rank, share of all words that the ranks up to it make, mean letters of those since the last).
const BANDS: [(usize, f64, f64); 5] = [
    (1, 0.042, 3.0),
    (10, 0.232, 2.2),
    (100, 0.536, 3.6),
    (1000, 0.847, 5.4),
    (5000, 0.957, 6.5),
];
const COMMON_WORDS: usize = BANDS[4].0;
const COMMON_SHARE: f64 = BANDS[4].1;
const REFERENCES: [&str; 6] = ["&eacute;", "&ntilde;", "&quot;", "&amp;", "&#8230;", "&lt;"];
const BEYOND_ASCII: [&str; 5] = ["é", "ñ", "®", "’s", "È"];

pub struct Language {
    seed: u64,
    common: Vec<String>,
    ranks: Weighted,
}

fn spell(rng: &mut Rng, mean_letters: f64, out: &mut String) {
    const ALPHABETS: [&[u8]; 2] = [b"aaeeeiioouy", b"bccddfghhjkllmmnnnpqrrrssstttvwxz"];
    let letters = (mean_letters * (0.55 + 0.9 * rng.f64())).round() as usize;
    let mut alphabet = rng.usize(..2);
    for _ in 0..letters {
        out.push(ALPHABETS[alphabet][rng.usize(..ALPHABETS[alphabet].len())].into());
        alphabet = usize::from(alphabet == 0 || chance(rng, 0.25));
    }
}

impl Language {
    pub fn new(seed: u64) -> Self {
        let rng = &mut stream(seed, "language", 0);
        let mut common = Vec::new();
        let mut weights = Vec::new();
        let mut taken = HashSet::new();
        let mut covered = 0.0;
        for (last_rank, share, mean_letters) in BANDS {
            let zipf = (common.len() + 1..=last_rank).map(|rank| 1.0 / rank as f64);
            let total: f64 = zipf.clone().sum();
            weights.extend(zipf.map(|weight| weight / total * (share - covered)));
            covered = share;
            while common.len() < last_rank {
                let mut word = String::new();
                spell(rng, mean_letters, &mut word);
                match common.len() {
                    rank @ 40.. if rank % 28 == 0 => word.replace_range(word.len() - 1.., "'s"),
                    rank @ 100.. if rank % 40 == 1 => word = rng.u32(..rank as u32 / 4).to_string(),
                    _ => {}
                }
                if taken.insert(word.clone()) {
                    common.push(word);
                }
            }
        }
        Self {
            seed,
            common,
            ranks: Weighted::new(weights),
        }
    }

    /// Rare words have no last rank, so the vocabulary grows with the square root of the text.
    fn word(&self, rng: &mut Rng, out: &mut String) {
        if chance(rng, COMMON_SHARE) {
            out.push_str(&self.common[self.ranks.draw(rng)]);
        } else {
            let rank = COMMON_WORDS as f64 / (1.0 - rng.f64());
            spell(&mut stream(self.seed, "word", rank as u64), 7.6, out);
        }
    }

    fn capitalised(&self, rng: &mut Rng, out: &mut String) {
        let start = out.len();
        self.word(rng, out);
        out[start..=start].make_ascii_uppercase();
    }

    /// Capitalised words, about `bytes` long.
    pub fn title(&self, rng: &mut Rng, bytes: usize) -> String {
        let mut out = String::with_capacity(bytes + 16);
        self.capitalised(rng, &mut out);
        while out.len() + 3 < bytes {
            out.push(' ');
            self.capitalised(rng, &mut out);
        }
        out
    }

    /// Sentences, about `bytes` long, with links and line-break tags if `html`.
    pub fn prose(&self, rng: &mut Rng, bytes: usize, html: bool) -> String {
        let mut out = String::with_capacity(bytes + 128);
        self.capitalised(rng, &mut out);
        while out.len() + 3 < bytes {
            if chance(rng, 0.062) {
                out.push_str(sentence_break(rng, html));
                self.capitalised(rng, &mut out);
            } else {
                self.continue_sentence(rng, html, &mut out);
            }
        }
        out
    }

    fn continue_sentence(&self, rng: &mut Rng, html: bool, out: &mut String) {
        let (before, after) = match rng.u32(..100_000) {
            0..4000 => (", ", ""),
            4000..4700 => ("-", ""),
            4700..5150 => (" (", ")"),
            5150..5380 => (" \"", "\""),
            5380..5600 => (" - ", ""),
            5600..5800 => (": ", ""),
            5800..5900 => (" & ", ""),
            5900..6150 => ("/", ""),
            6150..6156 => (" ", REFERENCES[rng.usize(..REFERENCES.len())]),
            6156..6159 => (" ", BEYOND_ASCII[rng.usize(..BEYOND_ASCII.len())]),
            6200..6280 if html => {
                out.push_str(&format!(
                    " <a href=\"http://shop.example/product/{}\">",
                    rng.u32(..)
                ));
                ("", "</a>")
            }
            _ => (" ", ""),
        };
        out.push_str(before);
        let start = out.len();
        self.word(rng, out);
        match rng.u32(..100) {
            0..7 => out[start..=start].make_ascii_uppercase(),
            7 => out[start..].make_ascii_uppercase(),
            _ => {}
        }
        out.push_str(after);
    }
}

fn sentence_break(rng: &mut Rng, html: bool) -> &'static str {
    match rng.u32(..100) {
        0..22 if html => ".<br /><br />",
        22..32 if html => ".<br />",
        32..41 => "! ",
        41..43 => "? ",
        43..46 => "...",
        46..80 => ".  ",
        _ => ". ",
    }
}

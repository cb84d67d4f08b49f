//! Words that `--stop-words` drops.

use super::Rule;
use crate::layers::api::options::{Opt, Options, UsedBy};
use crate::layers::input::cells::CellReader;
use crate::layers::input::{Delimiter, InputSettings};
use anyhow::{Context, Result};
use encoding_rs::Encoding;
use hashbrown::HashSet;

/// `--stop-words`.
pub const STOP_WORDS: Opt<String> = Opt::new(
    ["stop-words", "english|FILE", ""],
    UsedBy::Mapper,
    "drop common English words, or the words in FILE",
    |text| {
        if text.is_empty() {
            Err("english or a file")
        } else {
            Ok(text.into())
        }
    },
);

/// Articles, pronouns, auxiliaries, prepositions, conjunctions and their contractions.
const ENGLISH: &str = "a an the this that these those some any each every all both few more most other such no own same \
    i me my mine myself we us our ours ourselves you your yours yourself yourselves he him his himself she her hers herself \
    it its itself they them their theirs themselves what which who whom whose when where why how here there \
    am is are was were be been being have has had having do does did doing \
    can could will would shall should may might must \
    about above after again against at before below between by down during for from in into of off on once onto out over \
    through to under until up with without and but or nor so yet if because as while than then though although \
    not only too very just also now \
    i'm i've i'd i'll we're we've we'd we'll you're you've you'd you'll he's he'd he'll she's she'd she'll it's it'll \
    they're they've they'd they'll that's there's here's what's who's let's \
    isn't aren't wasn't weren't hasn't haven't hadn't don't doesn't didn't can't cannot couldn't won't wouldn't shouldn't";

pub fn load(options: &Options, rule: Rule) -> Result<HashSet<Vec<u8>>> {
    let list = match options.given(&STOP_WORDS)?.as_deref() {
        None => String::new(),
        Some("english") => ENGLISH.into(),
        Some(path) => {
            read(path).with_context(|| format!("cannot read the stop words in {path}"))?
        }
    };
    // Under `spaces` words keep their case, so the list keeps its own.
    let list = match rule {
        Rule::Spaces => list,
        Rule::Natural => list.to_lowercase().replace('’', "'"),
        Rule::Strip => list.to_lowercase().replace('\'', ""),
        Rule::Split => list.to_lowercase(),
    };
    Ok(list
        .split(|character: char| character.is_whitespace() || character == ',')
        .filter(|word| !word.is_empty())
        .map(Vec::from)
        .collect())
}

fn read(path: &str) -> Result<String> {
    let bytes = std::fs::read(path)?;
    if let Some((encoding, _)) = Encoding::for_bom(&bytes) {
        return Ok(encoding.decode(&bytes).0.into());
    }
    let reader = CellReader {
        settings: &InputSettings::default(),
        delimiter: Delimiter::COMMA,
    };
    Ok(reader.decode(&bytes).map_err(anyhow::Error::msg)?.into())
}

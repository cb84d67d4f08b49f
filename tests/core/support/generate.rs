//! Seeded tables with few distinct keys, so that ties, repeats and gaps are everywhere.

use fastrand::Rng;

use super::{Table, tables_of};

/// Ids where one is a prefix of another, or holds a byte that records or lists must escape.
const ODD_IDS: [&str; 9] = ["A", "A B", "A!", "A,B", "A\\", "#4.1", "a", "é", "\"Q\""];
const WORDS: [&str; 14] = [
    "tea",
    "Tea",
    "coffee",
    "sweet,",
    "isn’t",
    "CAFÉ",
    "café",
    "<br />",
    "&amp;",
    "\"good\"",
    "back\\slash",
    "two\nlines",
    "tab\there",
    "1,2,3\r\n4",
];

/// A job's tables, the largest with `rows` rows.
pub fn tables(job: u32, seed: u64, rows: usize) -> Vec<Table> {
    let rng = &mut Rng::with_seed(seed);
    let table = |name: &&str| {
        let (count, row): (usize, fn(&mut Rng) -> Vec<String>) = match *name {
            "reviews" => (rows, review),
            "prices" => (rows, price),
            "companies" => (24, company),
            "movies" => (90, movie),
            "genres" => (120, genre),
            "ratings" => (rows, rating),
            _ => panic!("add a generator of {name} rows to {}", file!()),
        };
        let mut table = Table::new(name, (0..count).map(|_| row(rng)).collect());
        if job == 12 {
            // Chance alone gives twins only the flat trend.
            table.rows.extend(Table::fixture(name).rows);
        }
        table
    };
    tables_of(job).iter().map(table).collect()
}

pub fn concatenated(tables: &[Table]) -> Vec<u8> {
    tables
        .iter()
        .map(Table::csv)
        .collect::<String>()
        .into_bytes()
}

fn pick(rng: &mut Rng, choices: &[&str]) -> String {
    choices[rng.usize(..choices.len())].to_string()
}

fn id(rng: &mut Rng, prefix: &str, distinct: usize) -> String {
    let number = rng.usize(..distinct);
    ODD_IDS
        .get(number)
        .map_or_else(|| format!("{prefix}{number}"), |odd| odd.to_string())
}

fn text(rng: &mut Rng, most_words: usize) -> String {
    let count = rng.usize(..=most_words);
    let word = |_| {
        if rng.bool() {
            pick(rng, &WORDS)
        } else {
            format!("word{}", rng.u32(..40))
        }
    };
    (0..count).map(word).collect::<Vec<_>>().join(" ")
}

fn sometimes_missing(rng: &mut Rng, value: String) -> String {
    if rng.u32(..40) == 0 {
        pick(rng, &["", "\\N", "null"])
    } else {
        value
    }
}

fn review(rng: &mut Rng) -> Vec<String> {
    let score = pick(rng, &["1", "3", "4", "4.5", "5", "5"]);
    vec![
        rng.u32(..).to_string(),
        id(rng, "P", 24),
        id(rng, "U", 50),
        text(rng, 2),
        rng.u32(..4).to_string(),
        rng.u32(..8).to_string(),
        sometimes_missing(rng, score),
        rng.u32(1_020_000_000..1_130_000_000).to_string(),
        text(rng, 3),
        text(rng, 8),
    ]
}

/// Short tickers trade on one day a year, so they tie in growth.
fn price(rng: &mut Rng) -> Vec<String> {
    let ticker = id(rng, "T", 20);
    let day = if ticker.len() < 3 {
        "06-15".into()
    } else {
        pick(rng, &["01-04", "06-15", "12-31"])
    };
    let close = if rng.bool() {
        format!("{}.{}", rng.u32(..20), rng.u64(..10_u64.pow(13)))
    } else {
        rng.u32(..4).to_string()
    };
    let date = format!("{}-{day}", rng.u32(2015..=2018));
    let volume = rng.u64(..5_000_000_000).to_string();
    let low = format!("0.{}", rng.u32(..));
    let high = format!("30.{}", rng.u32(..));
    vec![
        ticker,
        "1".into(),
        close,
        "1".into(),
        low,
        high,
        sometimes_missing(rng, volume),
        date,
    ]
}

fn company(rng: &mut Rng) -> Vec<String> {
    vec![
        id(rng, "T", 20),
        "NYSE".into(),
        id(rng, "N&amp;", 60),
        id(rng, "S", 5),
        "any".into(),
    ]
}

fn movie(rng: &mut Rng) -> Vec<String> {
    let date = format!("{}-07-01", rng.u32(1998..2012));
    vec![
        rng.u32(..110).to_string(),
        text(rng, 2),
        text(rng, 8),
        sometimes_missing(rng, date),
        "90".into(),
        (rng.u32(..4) * 300).to_string(),
        (rng.u32(..4) * 700).to_string(),
        pick(rng, &["", "0", "2.5", "10"]),
    ]
}

fn genre(rng: &mut Rng) -> Vec<String> {
    vec![
        rng.u32(..110).to_string(),
        pick(
            rng,
            &[
                "Drama",
                "Drama",
                "Drama Queen",
                "Comedy",
                "War, Cold",
                "Été",
            ],
        ),
    ]
}

fn rating(rng: &mut Rng) -> Vec<String> {
    let rating = format!("{}.{}", rng.u32(1..5), 5 * rng.u32(..2));
    vec![
        rng.u32(..120).to_string(),
        rng.u32(..120).to_string(),
        sometimes_missing(rng, rating),
        rng.u32(800_000_000..1_500_000_000).to_string(),
    ]
}

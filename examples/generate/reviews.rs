//! Reviews shaped like Amazon Fine Food Reviews.
//!
//! There, the sizes and flavours of one article are separate products that show the same reviews.
//! These families, and a club of prolific reviewers who meet on popular articles, are what makes
//! the like graph dense. A market is one public table's worth of families and users; a larger
//! table has more markets, so its graph grows in step with its rows.

use std::io::{self, Write};

use fastrand::Rng;

use crate::Recipe;
use crate::random::{Quantiles, Weighted, chance, even_share, stream};
use crate::row::Row;
use crate::text::Language;

pub const HEADER: &str = "Id,ProductId,UserId,ProfileName,HelpfulnessNumerator,HelpfulnessDenominator,Score,Time,Summary,Text\n";

const ROWS: u64 = 568_454;
const FAMILIES_PER_MARKET: usize = 67_000;
const REVIEWS_PER_FAMILY: Quantiles = Quantiles(&[
    (0.0, 1.0),
    (0.46, 2.0),
    (0.62, 3.0),
    (0.77, 5.0),
    (0.90, 10.5),
    (0.99, 60.0),
    (0.999, 275.0),
    (0.9999, 580.0),
    (1.0, 900.0),
]);
const POPULAR_FROM_REVIEWS: u64 = 60;
const PRODUCTS_PER_POPULAR_FAMILY: Quantiles = Quantiles(&[
    (0.0, 1.0),
    (0.58, 2.0),
    (0.72, 3.0),
    (0.92, 6.0),
    (1.0, 12.0),
]);
const PRODUCTS_PER_OTHER_FAMILY: Quantiles = Quantiles(&[
    (0.0, 1.0),
    (0.945, 2.0),
    (0.98, 3.0),
    (0.998, 8.0),
    (1.0, 24.0),
]);

/// Users who come back, by how often. The last `CLUB` of them are the club.
const REGULARS: usize = 90_000;
const REGULAR_ACTIVITY: Quantiles = Quantiles(&[
    (0.0, 1.0),
    (0.8, 2.0),
    (0.99, 14.0),
    (0.999, 40.0),
    (0.9999, 110.0),
    (1.0, 380.0),
]);
const REGULAR_SHARE: f64 = 0.51;
const CLUB: usize = 950;
const POPULAR_FAMILIES_PER_CLUB_FAMILY: u64 = 8;
const USERS_PER_MARKET: u64 = 1 << 32;

const SCORE_WEIGHTS: [f64; 5] = [9.3, 5.5, 7.6, 14.2, 63.4];
const VOTES: Quantiles = Quantiles(&[
    (0.0, 1.0),
    (0.47, 2.0),
    (0.67, 3.0),
    (0.85, 5.0),
    (0.97, 13.0),
    (0.999, 90.0),
    (1.0, 900.0),
]);
const LAST_DAY: u64 = 15_639; // 2012-10-26
const AGE_IN_DAYS: Quantiles = Quantiles(&[
    (0.0, 1.0),
    (0.01, 9.0),
    (0.1, 85.0),
    (0.34, 300.0),
    (0.62, 665.0),
    (0.79, 1030.0),
    (0.887, 1395.0),
    (0.944, 1760.0),
    (0.984, 2125.0),
    (0.9985, 2855.0),
    (1.0, 4767.0),
]);
const NAME_BYTES: Quantiles = Quantiles(&[(0.0, 3.0), (0.5, 9.0), (0.9, 15.0), (1.0, 26.0)]);
const SUMMARY_BYTES: Quantiles = Quantiles(&[
    (0.0, 4.0),
    (0.1, 9.0),
    (0.5, 20.0),
    (0.9, 42.0),
    (0.99, 68.0),
    (1.0, 125.0),
]);
const TEXT_BYTES: Quantiles = Quantiles(&[
    (0.0, 60.0),
    (0.1, 130.0),
    (0.25, 180.0),
    (0.5, 300.0),
    (0.75, 500.0),
    (0.9, 810.0),
    (0.97, 1350.0),
    (0.99, 2050.0),
    (0.999, 4600.0),
    (1.0, 16_000.0),
]);

/// One product: every product of a family shows that family's reviews.
#[derive(Clone, Copy)]
struct Listing {
    family: u64,
    reviews: u64,
    by_club: bool,
}

/// The products of one market, in random order, until they make `rows` rows.
fn listings(seed: u64, market: u64, mut rows: u64) -> Vec<Listing> {
    let rng = &mut stream(seed, "market", market);
    let sizes = REVIEWS_PER_FAMILY
        .spread(FAMILIES_PER_MARKET)
        .map(|reviews| reviews as u64);
    let mut families: Vec<(u64, u64, bool)> = sizes
        .zip(0..)
        .map(|(reviews, rank)| {
            let popular = reviews >= POPULAR_FROM_REVIEWS;
            let products = if popular {
                PRODUCTS_PER_POPULAR_FAMILY
            } else {
                PRODUCTS_PER_OTHER_FAMILY
            };
            (
                reviews,
                products.at(even_share(rank)) as u64,
                popular && rank % POPULAR_FAMILIES_PER_CLUB_FAMILY == 0,
            )
        })
        .collect();
    rng.shuffle(&mut families);
    let mut listings = Vec::new();
    for (&(reviews, products, by_club), family) in families.iter().cycle().zip(market << 32..) {
        for _ in 0..products {
            listings.push(Listing {
                family,
                reviews: reviews.min(rows),
                by_club,
            });
            rows = rows.saturating_sub(reviews);
        }
        if rows == 0 {
            break;
        }
    }
    rng.shuffle(&mut listings);
    listings
}

fn identifier(rng: &mut Rng, prefix: &str, letters: usize) -> String {
    let digits = (0..letters).map(|_| rng.digit(36).to_ascii_uppercase());
    prefix.chars().chain(digits).collect()
}

struct Reviewers {
    seed: u64,
    language: Language,
    regulars: Weighted,
    scores: Weighted,
}

impl Reviewers {
    fn pick(&self, rng: &mut Rng, market: u64, by_club: bool) -> u64 {
        let user = if by_club && chance(rng, 0.8) {
            rng.usize(REGULARS - CLUB..REGULARS) as u64
        } else if chance(rng, REGULAR_SHARE) {
            self.regulars.draw(rng) as u64
        } else {
            rng.u64(REGULARS as u64..USERS_PER_MARKET)
        };
        market * USERS_PER_MARKET + user
    }

    fn add_user(&self, user: u64, row: &mut Row) {
        let rng = &mut stream(self.seed, "user", user);
        let letters = if chance(rng, 0.74) { 13 } else { 12 };
        row.plain(&identifier(rng, "A", letters));
        let bytes = NAME_BYTES.draw(rng) as usize;
        let mut name = self.language.title(rng, bytes);
        if chance(rng, 0.26) {
            name = format!("{name} \"{}\"", self.language.title(rng, 11));
        }
        row.text(&name);
    }

    fn add_review(&self, rng: &mut Rng, row: &mut Row) {
        let votes = VOTES.draw(rng) as u64 - 1;
        let helpful = (0..votes).filter(|_| chance(rng, 0.78)).count();
        row.integer(helpful as u64)
            .integer(votes)
            .integer(self.scores.draw(rng) as u64 + 1);
        row.integer((LAST_DAY + 1 - AGE_IN_DAYS.draw(rng) as u64) * 86_400);
        let bytes = SUMMARY_BYTES.draw(rng) as usize;
        let ending = if chance(rng, 0.25) { "!" } else { "" };
        row.text(&(self.language.prose(rng, bytes, false) + ending));
        let bytes = TEXT_BYTES.draw(rng) as usize;
        let html = chance(rng, (bytes as f64 / 1250.0).min(0.85));
        row.text(&(self.language.prose(rng, bytes, html) + "."));
    }
}

pub fn write(recipe: Recipe, out: &mut dyn Write) -> io::Result<()> {
    let Recipe { seed, .. } = recipe;
    let reviewers = Reviewers {
        seed,
        language: Language::new(seed),
        regulars: Weighted::new(REGULAR_ACTIVITY.spread(REGULARS)),
        scores: Weighted::new(SCORE_WEIGHTS),
    };
    let rows = recipe.scaled(ROWS);
    let mut written = 0;
    let mut row = Row::default();
    let products = &mut stream(seed, "product", 0);
    for market in 0..rows.div_ceil(ROWS) {
        for Listing {
            family,
            reviews,
            by_club,
        } in listings(seed, market, ROWS.min(rows - written))
        {
            let product = identifier(products, "B00", 7);
            let rng = &mut stream(seed, "family", family);
            let mut user = 0;
            for nth in 0..reviews {
                // Some users review a product again.
                if nth == 0 || !chance(rng, 0.016) {
                    user = reviewers.pick(rng, market, by_club);
                }
                written += 1;
                row.integer(written).plain(&product);
                reviewers.add_user(user, &mut row);
                reviewers.add_review(&mut rng.fork(), &mut row);
                row.end(out)?;
            }
        }
    }
    Ok(())
}

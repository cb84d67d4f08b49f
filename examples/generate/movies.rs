//! Movies, genres and ratings shaped like The Movies Dataset and MovieLens.
//!
//! The two number their movies independently, so under half of the ratings find a movie.

use std::io::{self, Write};

use fastrand::Rng;

use crate::Recipe;
use crate::random::{Quantiles, Weighted, bell, chance, even_share, stream};
use crate::row::Row;
use crate::text::Language;

pub const RATINGS_HEADER: &str = "userId,movieId,rating,timestamp\n";

const MOVIES: u64 = 45_433;
const RATINGS: u64 = 26_024_289;
const RATED_MOVIES: usize = 45_115;
const AGE_IN_YEARS: Quantiles = Quantiles(&[
    (0.0, 1.0),
    (0.1, 4.0),
    (0.25, 8.0),
    (0.5, 17.0),
    (0.75, 40.0),
    (0.9, 64.0),
    (1.0, 120.0),
]);
const TITLE_BYTES: Quantiles = Quantiles(&[
    (0.0, 3.0),
    (0.1, 7.0),
    (0.5, 15.0),
    (0.9, 28.0),
    (0.99, 49.0),
    (1.0, 100.0),
]);
const SUMMARY_BYTES: Quantiles = Quantiles(&[
    (0.0, 30.0),
    (0.1, 110.0),
    (0.5, 280.0),
    (0.9, 590.0),
    (1.0, 1000.0),
]);
const COST: Quantiles = Quantiles(&[(0.0, 1e3), (0.1, 3e5), (0.5, 8e6), (0.9, 6e7), (1.0, 3e8)]);
const POPULARITY: Quantiles = Quantiles(&[
    (0.0, 0.001),
    (0.25, 0.4),
    (0.75, 3.7),
    (0.99, 17.0),
    (1.0, 500.0),
]);
const GENRES: [(&str, f64); 20] = [
    ("Drama", 27.0),
    ("Comedy", 15.0),
    ("Thriller", 7.6),
    ("Romance", 6.7),
    ("Action", 6.6),
    ("Horror", 4.7),
    ("Crime", 4.3),
    ("Documentary", 3.9),
    ("Adventure", 3.5),
    ("Science Fiction", 3.0),
    ("Family", 2.8),
    ("Mystery", 2.5),
    ("Fantasy", 2.3),
    ("Animation", 1.9),
    ("Foreign", 1.6),
    ("Music", 1.6),
    ("History", 1.4),
    ("War", 1.3),
    ("Western", 1.0),
    ("TV Movie", 0.8),
];
/// Movies with 0, 1, 2... genres.
const GENRE_COUNT_WEIGHTS: [f64; 7] = [5.4, 32.0, 31.9, 21.1, 7.4, 1.8, 0.4];
const RATINGS_PER_USER: Quantiles = Quantiles(&[
    (0.0, 1.0),
    (0.1, 5.0),
    (0.25, 15.0),
    (0.5, 31.0),
    (0.75, 92.0),
    (0.9, 230.0),
    (0.99, 880.0),
    (0.999, 2200.0),
    (0.9999, 4500.0),
    (1.0, 18_000.0),
]);
const RATINGS_PER_MOVIE: Quantiles = Quantiles(&[
    (0.0, 1.0),
    (0.25, 2.0),
    (0.5, 8.0),
    (0.75, 70.0),
    (0.9, 750.0),
    (0.99, 13_000.0),
    (0.999, 42_000.0),
    (1.0, 92_000.0),
]);
/// Ratings of 0.5, 1.0... 5.0.
const STARS: [(&str, f64); 10] = [
    ("0.5", 1.1),
    ("1.0", 3.3),
    ("1.5", 1.7),
    ("2.0", 7.3),
    ("2.5", 4.4),
    ("3.0", 20.1),
    ("3.5", 10.5),
    ("4.0", 28.8),
    ("4.5", 7.7),
    ("5.0", 15.1),
];

/// Ids that thin out as they rise, in random order.
fn movie_ids(recipe: Recipe) -> Vec<u64> {
    let rng = &mut stream(recipe.seed, "movie ids", 0);
    let mut id = 0;
    let mut ids: Vec<u64> = (0..recipe.scaled(MOVIES))
        .map(|_| {
            let widest_gap = match id {
                ..12_000 => 3,
                12_000..60_000 => 5,
                _ => 35,
            };
            id += rng.u64(1..=widest_gap);
            id
        })
        .collect();
    rng.shuffle(&mut ids);
    ids
}

pub fn write_movies(recipe: Recipe, out: &mut dyn Write) -> io::Result<()> {
    let language = Language::new(recipe.seed);
    let mut row = Row::default();
    for id in movie_ids(recipe) {
        let rng = &mut stream(recipe.seed, "movie", id);
        let bytes = TITLE_BYTES.draw(rng) as usize;
        let accent = if chance(rng, 0.018) { "é" } else { "" };
        row.integer(id).text(&(language.title(rng, bytes) + accent));
        let bytes = SUMMARY_BYTES.draw(rng) as usize;
        let mut summary = if chance(rng, 0.02) {
            String::new()
        } else {
            language.prose(rng, bytes, false)
        };
        summary.retain(|letter| !letter.is_ascii_punctuation());
        let year = 2018 - AGE_IN_YEARS.draw(rng) as u32;
        let month = rng.u8(1..=12);
        let day = rng.u8(1..=28);
        let date = format!("{year}-{month:02}-{day:02}T00:00:00.000+02:00");
        row.plain(&summary)
            .plain(if chance(rng, 0.002) { "" } else { &date });
        row.plain(&format!("{}.0", rng.u32(60..150)));
        let budget = COST.draw(rng);
        let known = rng.f64();
        row.integer(if known < 0.195 {
            budget as u64 / 1000 * 1000
        } else {
            0
        });
        row.integer(if (0.077..0.24).contains(&known) {
            (budget * (0.6 + bell(rng)).exp()) as u64
        } else {
            0
        });
        row.plain(&format!("{:.6}", POPULARITY.draw(rng)))
            .end(out)?;
    }
    Ok(())
}

/// Fills `picked` with `count` different draws.
fn draw_distinct(
    rng: &mut Rng,
    from: &Weighted,
    count: usize,
    seen: &mut [bool],
    picked: &mut Vec<usize>,
) {
    picked.drain(..).for_each(|earlier| seen[earlier] = false);
    while picked.len() < count {
        let drawn = from.draw(rng);
        if !std::mem::replace(&mut seen[drawn], true) {
            picked.push(drawn);
        }
    }
}

pub fn write_genres(recipe: Recipe, out: &mut dyn Write) -> io::Result<()> {
    let counts = Weighted::new(GENRE_COUNT_WEIGHTS);
    let genres = Weighted::new(GENRES.map(|(_, weight)| weight));
    let mut seen = [false; GENRES.len()];
    let mut picked = Vec::new();
    let mut row = Row::default();
    for id in movie_ids(recipe) {
        let rng = &mut stream(recipe.seed, "genres", id);
        let count = counts.draw(rng);
        draw_distinct(rng, &genres, count, &mut seen, &mut picked);
        for &genre in &picked {
            row.integer(id).plain(GENRES[genre].0).end(out)?;
        }
    }
    Ok(())
}

/// The rated movies' ids, ascending, and a draw among them in which old (low) ids are favoured.
fn rated_movies(seed: u64) -> (Vec<u64>, Weighted) {
    let rng = &mut stream(seed, "rated movies", 0);
    let mut id = 0;
    let mut by_age: Vec<(f64, f64)> = RATINGS_PER_MOVIE
        .spread(RATED_MOVIES)
        .map(|ratings| (rng.f64() / ratings.powf(0.3), ratings))
        .collect();
    by_age.sort_by(|(one, _), (other, _)| one.total_cmp(other));
    let ids = by_age.iter().map(|_| {
        id += if id < 9000 { 1 } else { rng.u64(1..=8) };
        id
    });
    let ratings = by_age.iter().map(|&(_, ratings)| ratings);
    (ids.collect(), Weighted::new(ratings))
}

/// A larger table has more users, who rate the same movies.
pub fn write_ratings(recipe: Recipe, out: &mut dyn Write) -> io::Result<()> {
    let (ids, movies) = rated_movies(recipe.seed);
    let stars = Weighted::new(STARS.map(|(_, weight)| weight));
    let mut seen = vec![false; ids.len()];
    let mut picked = Vec::new();
    let mut row = Row::default();
    let mut left = recipe.scaled(RATINGS);
    let mut user = 0;
    while left > 0 {
        user += 1;
        let rng = &mut stream(recipe.seed, "rater", user);
        let count = left.min(RATINGS_PER_USER.at(even_share(user)) as u64);
        left -= count;
        draw_distinct(rng, &movies, count as usize, &mut seen, &mut picked);
        picked.sort_unstable();
        let joined = rng.u64(825_000_000..1_500_000_000);
        let harsh = chance(rng, 0.08);
        for &movie in &picked {
            let rating = stars.draw(rng).saturating_sub(if harsh { 2 } else { 0 });
            row.integer(user).integer(ids[movie]).plain(STARS[rating].0);
            row.integer(joined + rng.u64(..2_000_000)).end(out)?;
        }
    }
    Ok(())
}

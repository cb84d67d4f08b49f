//! Job 17: each genre's keenest user, and the movies that they rated highest and lowest.

use super::cohorts::{CohortVotes, Vote};
use super::critics::{Critic, Critics, Extremes, RatedMovie};
use super::genre_critics_first_pass as first_pass;
use super::genre_critics_map::{
    AboutMovie, ByMovie, map, map_shortlisted, read_plain, write_plain,
};
use super::movie::Movie;
use crate::api::*;
use crate::builtin::tables::genres::Genres;
use crate::builtin::tables::movies::Movies;
use crate::builtin::tables::ratings::Ratings;
use std::collections::BTreeSet;

/// A cohort's votes on one movie. In version 1 of the records, the key is a user and the value their totals.
type ByCohortAndGenre = Grouped<(i64, Text), Either<(RatedMovie, Numbers<Vote>), Critic>>;
/// A genre's users, the one with the most ratings first.
type Ranking = Ordered<Text, Ranked<u64, Sorted<i64>>, Extremes>;

pub static JOB: Job = Job::new(
    "genre-critics",
    "Per genre, the user with the most ratings in it, and the movies that they rated highest and lowest.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(read_plain))
.side(
    &Side::new(
        "the answer of --first-pass, so that only its users' ratings are shuffled; genres and movies may come this way too",
        map_shortlisted,
    )
    .found_by(&first_pass::JOB),
)
.step(&Step::new("join ratings to their movies and genres", &["movie", "kind"], join))
.step(&Step::new("sum up each user in a genre", &["cohort", "genre"], sum_up).accepting_a_combiner())
.step(&Step::new("keep each genre's first user", &["genre", "ratings", "user"], print).on_one_reducer())
.prints(
    &[
        Printed::key("genre"),
        Printed::text("user").numeric(),
        Printed::integer("ratings"),
        Printed::text("best title"),
        Printed::float("best rating"),
        Printed::text("worst title"),
        Printed::float("worst rating"),
    ],
    Order::By("genre"),
)
.numbered(17)
.options(&[&options::LANES])
.joins(&[Join::inner::<Ratings, Genres>(), Join::left::<Ratings, Movies>()])
.drawn_as(Picture::bars(
    "Each genre's most active critic",
    &["genre", "user"],
    "Genre, user",
    Length::Value(&[("ratings", "Ratings in the genre")]),
));

/// What the movies and genres tables say of one movie.
struct JoinedMovie {
    id: i64,
    row: Option<Movie>,
    genres: BTreeSet<Vec<u8>>,
}

impl JoinedMovie {
    fn new(id: i64) -> Self {
        Self {
            id,
            row: None,
            genres: BTreeSet::new(),
        }
    }

    fn has_genre(&self) -> bool {
        !self.genres.is_empty()
    }

    /// Sends a cohort's votes on this movie to each of its genres.
    fn emit(&self, votes: IdList<Vote>, out: &mut Out<ByCohortAndGenre>) -> Result<()> {
        let cohort = votes.id;
        let row = self.row.as_ref();
        let popularity = row.map_or(Decimal::ZERO, |row| row.popularity);
        let title = row.and_then(|row| row.title.as_ref());
        let rated_movie = Members((popularity, self.id, title));
        let value = Either::<_, Critic>::Left((rated_movie, votes.items));
        for genre in &self.genres {
            out.emit((cohort, genre), &value)?;
        }
        Ok(())
    }
}

/// Sends a movie's ratings to each of its genres, a cohort of users at a time. Its rows and genres come first.
fn join(task: ReduceTask<Laned<ByMovie>, ByCohortAndGenre>) -> Result<Reducer> {
    let mut cohorts = CohortVotes::default();
    task.each_lane(move |id, _, group, out| {
        let mut movie = JoinedMovie::new(id);
        let mut ratings = 0u64;
        while let Some(about) = group.take()? {
            match about {
                AboutMovie::Movie(row) => movie.row = movie.row.max(Some(row.read()?)),
                AboutMovie::Genre(genre) => {
                    movie.genres.insert(genre.to_vec());
                }
                AboutMovie::OtherRatings(count) => ratings.merge(count)?,
                AboutMovie::Vote(vote) => {
                    ratings.merge(1)?;
                    cohorts.add(vote, |list| movie.emit(list, out))?;
                }
                AboutMovie::Votes(votes) => {
                    ratings.merge(votes.count())?;
                    if movie.has_genre() {
                        votes
                            .try_for_each(|vote| cohorts.add(vote, |list| movie.emit(list, out)))?;
                    }
                }
            }
            cohorts.drain_if_large(|list| movie.emit(list, out))?;
        }
        out.count_partners::<Genres>(Partners::of(ratings, movie.has_genre()));
        out.count_partners::<Movies>(Partners::of(ratings, movie.row.is_some()));
        cohorts.drain(|list| movie.emit(list, out))
    })
}

/// Finds a cohort's keenest user in a genre, and passes them on unless an earlier one had more ratings.
fn sum_up(task: ReduceTask<ByCohortAndGenre, Ranking>) -> Result<Reducer> {
    let mut critics = Critics::default();
    let mut most_ratings = Tally::<u64>::default();
    task.each_group(move |(cohort, genre), group, out| {
        while let Some(record) = group.take()? {
            match record {
                Left((movie, votes)) => critics.add_votes(movie, votes)?,
                Right(totals) => critics.add_totals(totals)?,
            }
        }
        let most = most_ratings.entry(genre, TEXT_ONLY);
        if let Some((user, critic)) = critics.take_keenest(cohort)
            && critic.ratings >= *most
        {
            *most = critic.ratings;
            let place = Ranked::new(critic.ratings, Sorted(user));
            out.emit(genre, (place, critic.extremes))?;
        }
        Ok(())
    })
}

/// Prints a genre's first user, with the movies that they rated highest and lowest.
fn print(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    task.each_group(|genre, users, out| {
        let Some((first, Extremes { best, worst })) = users.take()? else {
            return Ok(());
        };
        let Sorted(user) = first.item;
        let ratings = first.score;
        out.print((
            genre,
            user,
            ratings,
            best.movie.title,
            Float(best.rating),
            worst.movie.title,
            Float(worst.rating),
        ))
    })
}

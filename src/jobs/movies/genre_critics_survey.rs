//! Job 17's first pass: who has the most ratings in each genre, counted with the genres broadcast.

use super::GENRES;
use super::genre_index::GenreIndex;
use crate::jobs::Totals;
use crate::jobs::prelude::*;
use std::sync::Arc;

const GENRE: Column<u64> = Column::count(0, "genre_number", &[]);
const USER: Column<i64> = Column::integer(1, "critic", &[]);
const RATINGS: Column<u64> = Column::count(2, "ratings", &[]);
static TABLE: Table = Table { name: "shortlist", columns: &[GENRE.spec, USER.spec, RATINGS.spec] };
pub const SHORTLIST: Needs = Needs::of(&TABLE, &[GENRE.spec, USER.spec, RATINGS.spec]);

pub static JOB: Job = Job {
    number: 117,
    name: "genre-critics survey",
    about: "Per genre, the user with the most ratings in it.",
    reads: super::genre_critics::READS,
    prints: &["genre number", "user", "ratings"],
    order: Order::By("genre number, as text"),
    options: &[],
    map: |_| Err(crate::usage!("job 17's --survey needs the genres table as --side FILE")),
    steps: &[
        Step::new("count each user's ratings by genre", &["user"], count),
        Step::new("keep each genre's first user", &["genre number", "ratings", "user"], keep)
            .grouped_on(1)
            .on_one_reducer(),
    ],
    side: Some(Side { about: "the genres table", reads: &[GENRES], survey: None, map, map_only: false }),
};

/// For each user, a count for each genre.
#[derive(Default)]
struct Counts {
    users: ById<()>,
    by_genre: Vec<u32>,
    rows: u32,
}

impl Totals for Counts {
    fn memory(&self) -> usize {
        // Being flushed in time keeps the narrow counts from overflowing.
        if self.rows > u32::MAX / 2 {
            usize::MAX
        } else {
            self.users.memory() + size_of_val(&self.by_genre[..])
        }
    }
}

fn map(_: &Options, side: &SideRows) -> Result<Box<dyn Mapper>> {
    let index = Arc::new(GenreIndex::new(side));
    let width = index.names.len().max(1);
    totalling(
        move |row, counts: &mut Counts, _| {
            if !row.is(&ratings::TABLE) {
                return if row.is(&genres::TABLE) { index.confirm(row) } else { Ok(Fate::Used) };
            }
            let start = counts.users.place(row.get(ratings::USER)) * width;
            if start == counts.by_genre.len() {
                counts.by_genre.resize(start + width, 0);
            }
            for genre in &index.sets[index.set_of(row.get(ratings::MOVIE))] {
                counts.by_genre[start + genre] += 1;
            }
            counts.rows += 1;
            Ok(Fate::Used)
        },
        move |counts, out| {
            let mut users = counts.users.iter().zip(counts.by_genre.chunks(width));
            users.try_for_each(|((user, ()), by_genre)| {
                out.emit(user, Each(by_genre.iter().map(|&it| u64::from(it))))
            })
        },
    )
}

fn count(_: &Options) -> Result<Reducer> {
    let (mut leaders, mut totals) = (Leaders::new(1), Vec::<u64>::new());
    reducer(move |user, group, out| {
        totals.clear();
        while let Some(mut counts) = group.take::<Fields>()? {
            for genre in 0.. {
                let Some(count) = counts.read_next()? else { break };
                match totals.get_mut(genre) {
                    Some(total) => total.merge(count)?,
                    None => totals.push(count),
                }
            }
        }
        let mut leading =
            (0..).zip(&totals).filter(|&(genre, &total)| total > 0 && leaders.admits(genre, total));
        leading.try_for_each(|(genre, &total)| {
            out.emit((genre, Descending(total), Sorted(user.read::<i64>()?)), ())
        })
    })
}

fn keep(_: &Options) -> Result<Reducer> {
    reducer(|genre, users, out| match users.take()? {
        Some((Descending::<u64>(ratings), Sorted::<i64>(user))) => out.print((genre, user, ratings)),
        None => Ok(()),
    })
}

/// The users in the survey's answer.
#[derive(Clone)]
pub struct Shortlist(Option<ById<()>>);

impl Shortlist {
    pub fn new(side: &SideRows) -> Self {
        let mut users: Option<ById<()>> = None;
        side.of(&TABLE).for_each(|row| *users.get_or_insert_default().entry(row.get(USER)) = ());
        Self(users)
    }

    /// An empty shortlist excludes nobody.
    #[inline(always)]
    pub fn excludes(&self, user: i64) -> bool {
        self.0.as_ref().is_some_and(|users| users.get(user).is_none())
    }
}

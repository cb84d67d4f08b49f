//! Job 17's first pass: who has the most ratings in each genre, counted with the genres broadcast.

use super::GENRES;
use super::genre_index::GenreIndex;
use crate::layers::jobs::Totals;
use crate::layers::jobs::prelude::*;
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

/// A set of genres as a count of 0 or 1 for each, so that adding it is a few vector additions.
type Lanes = [u16; LANES];
const LANES: usize = 8;

/// For each user, their ratings in all and in each genre. The counts are emitted before they overflow.
#[derive(Default)]
struct Counts {
    users: ById<u16>,
    by_genre: Vec<Lanes>,
}

impl Totals for Counts {
    fn memory(&self) -> usize {
        self.users.memory() + size_of_val(&self.by_genre[..])
    }
}

fn map(_: &Options, side: &SideRows) -> Result<Box<dyn Mapper>> {
    let index = Arc::new(GenreIndex::new(side));
    let (genres, width) = (index.names.len(), index.names.len().div_ceil(LANES).max(1));
    let lanes =
        |set: &Vec<usize>, part| std::array::from_fn(|lane| set.contains(&(part * LANES + lane)).into());
    let sets: Arc<[Lanes]> =
        index.sets.iter().flat_map(|set| (0..width).map(move |part| lanes(set, part))).collect();
    let emit = move |user: i64, counts: &[Lanes], out: &mut Out| {
        out.emit(user, Each(counts.as_flattened()[..genres].iter().map(|&count| u64::from(count))))
    };
    totalling(
        move |row, counts: &mut Counts, out| {
            if !row.is(&ratings::TABLE) {
                return Ok(Fate::Used);
            }
            let (user, set) = (row.get(ratings::USER), index.set_of(row.get(ratings::MOVIE)));
            let place = counts.users.place(user);
            if place * width == counts.by_genre.len() {
                counts.by_genre.resize((place + 1) * width, Lanes::default());
            }
            let by_genre = &mut counts.by_genre[place * width..][..width];
            for (sums, more) in by_genre.iter_mut().zip(&sets[set * width..][..width]) {
                *sums = std::array::from_fn(|lane| sums[lane] + more[lane]);
            }
            let ratings = &mut counts.users[place];
            *ratings += 1;
            if *ratings == u16::MAX {
                emit(user, by_genre, out)?;
                by_genre.fill(Lanes::default());
                *ratings = 0;
            }
            Ok(Fate::Used)
        },
        move |counts, out| {
            let mut users = counts.users.iter().zip(counts.by_genre.chunks(width));
            users.try_for_each(|((user, _), by_genre)| emit(user, by_genre, out))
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
pub struct Shortlist {
    users: Option<ById<()>>,
    /// The latest user asked about, and the answer, as ratings are often grouped by user.
    latest: Option<(i64, bool)>,
}

impl Shortlist {
    pub fn new(side: &SideRows) -> Self {
        let mut users: Option<ById<()>> = None;
        for user in side.collect(&TABLE, |row| row.get(USER)) {
            users.get_or_insert_default().entry(user);
        }
        Self { users, latest: None }
    }

    /// An empty shortlist excludes nobody.
    #[inline(always)]
    pub fn excludes(&mut self, user: i64) -> bool {
        self.latest.take_if(|(latest, _)| *latest != user);
        let is_absent = |users: &ById<()>| users.get(user).is_none();
        self.latest.get_or_insert_with(|| (user, self.users.as_ref().is_some_and(is_absent))).1
    }
}

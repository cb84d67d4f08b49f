//! Job 17's first pass: who has the most ratings in each genre, counted with the genres broadcast.

use super::GenreRow;
use super::genre_critics::Input;
use super::genre_index::GenreIndex;
use crate::api::*;
use std::sync::Arc;

table! {
    Critics("shortlist") {
        GenreNumber: Count = "genre_number",
        Critic: Integer = "critic",
        Ratings: Count = "ratings",
    }
    .published_as(&[])
}

row! {
    pub(super) struct Listed { genre: GenreNumber, user: Critic, ratings: Ratings }
}

/// A user's ratings in each genre.
type ByUser = Grouped<i64, Many<u64>>;
type Ranking = Ordered<i64, (Descending<u64>, Sorted<i64>), ()>;

pub static JOB: Job = Job::new("genre-critics survey", "Per genre, the user with the most ratings in it.")
    .map(&Map::new(|_| Err(usage!("job 17's --survey needs the genres table as --side FILE"))))
    .side(&Side::new("the genres table", map))
    .step(&Step::new("count each user's ratings by genre", &["user"], count))
    .step(
        &Step::new("keep each genre's first user", &["genre number", "ratings", "user"], keep)
            .on_one_reducer(),
    )
    .prints(
        &[Printed::key("genre number"), Printed::text("user"), Printed::integer("ratings")],
        Order::By("genre number, as text"),
    )
    .numbered(117);

/// A set of genres as a count of 0 or 1 for each, so that adding it is a few vector additions.
type Block = [u16; BLOCK];
const BLOCK: usize = 8;

/// For each user, their ratings in all and in each genre. The counts are emitted before they overflow.
#[derive(Default)]
struct Counts {
    users: ById<u16>,
    by_genre: Vec<Block>,
}

impl Totals for Counts {
    fn memory(&self) -> usize {
        self.users.memory() + size_of_val(&self.by_genre[..])
    }

    fn empty(&self) -> Self {
        Self::default()
    }
}

fn map(task: MapTask<Input, ByUser>, side: SideRows<GenreRow>) -> Result<Mapper> {
    let index = Arc::new(GenreIndex::new(side));
    let genres = index.names.len();
    let width = genres.div_ceil(BLOCK).max(1);
    let block = |set: &Vec<usize>, part| std::array::from_fn(|at| set.contains(&(part * BLOCK + at)).into());
    let sets: Arc<[Block]> =
        index.sets.iter().flat_map(|set| (0..width).map(move |part| block(set, part))).collect();
    let emit = move |user: i64, counts: &[Block], out: &mut Out<ByUser>| {
        out.emit(user, Each(counts.as_flattened()[..genres].iter().map(|&count| u64::from(count))))
    };
    task.totalling(
        Counts::default(),
        move |row, counts, out| {
            let Left(row) = row else { return Ok(Fate::Used) };
            let set = index.set_of(row.movie);
            let place = counts.users.place(row.user);
            if place * width == counts.by_genre.len() {
                counts.by_genre.resize((place + 1) * width, Block::default());
            }
            let by_genre = &mut counts.by_genre[place * width..][..width];
            for (sums, more) in by_genre.iter_mut().zip(&sets[set * width..][..width]) {
                *sums = std::array::from_fn(|at| sums[at] + more[at]);
            }
            let ratings = &mut counts.users[place];
            *ratings += 1;
            if *ratings == u16::MAX {
                emit(row.user, by_genre, out)?;
                by_genre.fill(Block::default());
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

fn count(task: ReduceTask<ByUser, Ranking>) -> Result<Reducer> {
    let mut leaders = Leaders::new(1);
    let mut totals = Vec::<u64>::new();
    task.each_group(move |user, group, out| {
        totals.clear();
        while let Some(mut counts) = group.take()? {
            for genre in 0.. {
                let Some(count) = counts.take_next()? else { break };
                match totals.get_mut(genre) {
                    Some(total) => total.merge(count)?,
                    None => totals.push(count),
                }
            }
        }
        let mut leading =
            (0..).zip(&totals).filter(|&(genre, &total)| total > 0 && leaders.admits(genre, total));
        leading.try_for_each(|(genre, &total)| out.emit(genre, ((Descending(total), Sorted(user)), ())))
    })
}

fn keep(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    task.each_group(|genre, users, out| match users.take()? {
        Some(((Descending(ratings), Sorted(user)), ())) => out.print((genre, user, ratings)),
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
    pub fn of(listed: impl Iterator<Item = i64>) -> Self {
        let mut users: Option<ById<()>> = None;
        for user in listed {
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

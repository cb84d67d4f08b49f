//! Job 13: each year's most profitable movie.

use super::movie::{BorrowedMovie, CountingRow, Movie, MovieFacts};
use crate::api::options::Years;
use crate::api::*;
use crate::builtin::tables::movies;
use std::cmp::Reverse;

const YEARS: Opt<Years> = options::years("2000-", UsedBy::Reducer);

row! {
    struct MovieRow {
        id: movies::Id,
        title: Option<movies::Title>,
        summary: IfPresent<movies::Summary>,
        release_date: Option<movies::ReleaseDate>,
        cost: Option<movies::Cost>,
        revenue: Option<movies::Revenue>,
        popularity: IfPresent<movies::Popularity>,
    }
}

type ByMovie = Grouped<i64, Movie>;
type ByYear = Grouped<i64, Candidate>;

pub static JOB: Job = Job::new(
    "top-profit",
    "Per year, the movie with the highest profit as a percentage of its cost.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(map))
.step(&Step::new("pick the row that counts for each id", &["id"], pick).merging())
.step(
    &Step::new("keep each year's best", &["year"], print)
        .merging()
        .on_one_reducer(),
)
.prints(
    &[
        Printed::key("year").numeric(),
        Printed::text("id").numeric(),
        Printed::text("title"),
        Printed::float("profit"),
    ],
    Order::By("year"),
)
.numbered(13)
.options(&[&YEARS])
.keeps_years_of::<movies::ReleaseDate>(&YEARS)
.drawn_as(
    Picture::lines(
        "The most profitable movie of each year",
        ("year", "Year"),
        &[("profit", "Profit (% of cost)")],
    )
    .noting("title"),
);

record! {
    /// Of several, the most profitable wins, and then the smaller id.
    struct Candidate { id: i64, title: Option<String>, cost: Decimal, revenue: Decimal }
}

impl Candidate {
    /// `None` unless its cost and revenue are both above 0.
    fn of(id: i64, movie: MovieFacts) -> Option<Self> {
        Some(Self {
            id,
            cost: movie.cost.filter(|&cost| cost > Decimal::ZERO)?,
            revenue: movie.revenue.filter(|&revenue| revenue > Decimal::ZERO)?,
            title: movie.title.map(BStr::to_string),
        })
    }

    fn profit(&self) -> Option<Growth> {
        Growth::between(self.cost, self.revenue)
    }
}

impl Merge for Candidate {
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        if (other.profit(), Reverse(other.id)) > (self.profit(), Reverse(self.id)) {
            *self = other;
        }
        Ok(())
    }
}

/// Sends each row to its id.
fn map(task: MapTask<MovieRow, ByMovie>) -> Result<Mapper> {
    task.each_row(|row, out| {
        let movie = BorrowedMovie {
            popularity: row.popularity,
            title: row.title,
            summary: row.summary,
            released: row.release_date,
            cost: row.cost,
            revenue: row.revenue,
        };
        out.emit(row.id, movie.written())?;
        Ok(row_status(&row))
    })
}

/// An incomplete row is sent all the same, as it may be the one that counts for its id.
fn row_status(row: &Row<MovieRow>) -> RowStatus {
    let is_complete = row.release_date.is_some() && row.cost.is_some() && row.revenue.is_some();
    if is_complete {
        RowStatus::Used
    } else {
        RowStatus::Missing
    }
}

/// Sends the row that counts for an id to its year, if that is within `--years` and it has a profit.
fn pick(task: ReduceTask<ByMovie, ByYear>) -> Result<Reducer> {
    let years = task.options.get(&YEARS)?;
    let mut counting = CountingRow::default();
    task.each_group(move |id, rows, out| {
        counting.clear();
        while let Some(row) = rows.take_raw()? {
            counting.offer(row)?;
        }
        if let Some(movie) = counting.facts()?
            && let Some(year) = movie.year
            && years.contains(year)
            && let Some(candidate) = Candidate::of(id, movie)
        {
            out.emit(year, candidate)?;
        }
        Ok(())
    })
}

/// Prints a year's most profitable movie.
fn print(task: ReduceTask<ByYear, Answer>) -> Result<Reducer> {
    task.each_group(|year, candidates, out| {
        let best: Candidate = candidates.merged()?;
        let profit = best.profit().map(|profit| Float(profit.percent()));
        out.print((year, best.id, &best.title, profit))
    })
}

fn write_plain(task: MapTask<MovieRow, Answer>) -> Result<Mapper> {
    task.each_row(|row, out| {
        out.print((
            row.id,
            row.title,
            row.summary,
            row.release_date,
            row.cost,
            row.revenue,
            row.popularity,
        ))?;
        Ok(row_status(&row))
    })
}

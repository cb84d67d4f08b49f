//! Which picture suits each job. Columns are numbered from 0, as in `Job::prints`.

use crate::layers::jobs::Job;
use crate::usage;
use anyhow::Result;

pub struct Picture {
    pub title: String,
    pub shape: Shape,
}

pub enum Shape {
    Bars(Bars),
    Lines(Lines),
    Cdf,
    Graph,
}

pub struct Bars {
    /// The column whose values each get a panel.
    pub panel: Option<usize>,
    /// The columns that name a bar.
    pub names: &'static [usize],
    pub name_axis: &'static str,
    pub length: Length,
    pub length_axis: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Length {
    Column(usize),
    /// How many items the column's list has.
    Items(usize),
    /// How many rows have the bar's name.
    Rows,
    /// Job 14's one row, as a bar for the generous users and one for the rest.
    Shares,
}

pub struct Lines {
    /// The column whose values each get a line, and how many are drawn by default.
    pub series: Option<(usize, usize)>,
    /// It begins with a year.
    pub x: usize,
    pub x_axis: &'static str,
    pub y: usize,
    pub y_axis: &'static str,
    /// The column that is written beside each point.
    pub note: Option<usize>,
}

/// The columns that `--value` may choose, with their axis labels; the default is first.
fn values(job: &Job) -> &'static [(usize, &'static str)] {
    match job.number {
        1 => &[(2, "Reviews")],
        4 | 7 => &[(2, "Occurrences")],
        8 => &[(2, "Mean score")],
        9 => &[(2, "Users who reviewed both")],
        10 => &[(2, "Growth of close (%)"), (3, "Lowest low"), (4, "Highest high"), (5, "Mean daily volume")],
        11 => &[(3, "Growth within the year (%)"), (2, "Total volume"), (4, "Mean daily price")],
        13 => &[(3, "Profit (% of cost)")],
        15 => &[(1, "Mean rating"), (2, "Rated movies")],
        16 => &[(1, "Mean words in a summary"), (2, "Movies")],
        17 => &[(2, "Ratings in the genre")],
        _ => &[],
    }
}

pub fn of(job: &Job, value: Option<&str>) -> Result<Picture> {
    let choices = values(job);
    let chosen = choices.iter().find(|(column, _)| value.is_none_or(|name| name == job.prints[*column]));
    if let (Some(name), None) = (value, chosen) {
        let names: Vec<&str> = choices.iter().map(|(column, _)| job.prints[*column]).collect();
        let known = if names.is_empty() { "none".into() } else { names.join(", ") };
        return Err(usage!("job {} has no --value {name:?}; it has {known}", job.number));
    }
    let (y, y_axis) = chosen.copied().unwrap_or_default();
    let ranked = |panel, names, name_axis| {
        Shape::Bars(Bars { panel, names, name_axis, length: Length::Column(y), length_axis: y_axis })
    };
    let counted = |names, name_axis, length, length_axis| {
        Shape::Bars(Bars { panel: None, names, name_axis, length, length_axis })
    };
    let lines = |series, x, x_axis, note| Shape::Lines(Lines { series, x, x_axis, y, y_axis, note });
    let (title, shape) = match job.number {
        1 => ("The most reviewed products of each year", ranked(Some(0), &[1], "Product")),
        2 => ("How helpful users' reviews are", Shape::Cdf),
        3 => ("Groups of users who like the same products", Shape::Graph),
        4 => ("The commonest words in each year's reviews", ranked(Some(0), &[1], "Word")),
        5 => ("The scores of users' favourite products", counted(&[2], "Score", Length::Rows, "Favourites")),
        6 => (
            "The users with most likes in common",
            counted(&[0, 1], "Users", Length::Items(2), "Products both like"),
        ),
        7 => ("The commonest words in each year's summaries", ranked(Some(0), &[1], "Word")),
        8 => ("Products' mean scores by year", lines(Some((0, 8)), 1, "Year", None)),
        9 => ("The products with most reviewers in common", ranked(None, &[0, 1], "Products")),
        10 => ("The stocks that grew most", ranked(None, &[1], "Ticker")),
        11 => ("Sectors by year", lines(Some((0, 16)), 1, "Year", None)),
        12 => (
            "The trends that most companies share",
            counted(&[0], "Growth by year (%)", Length::Rows, "Pairs of companies"),
        ),
        13 => ("The most profitable movie of each year", lines(None, 0, "Year", Some(2))),
        14 => ("Users who rate generously", counted(&[], "Users", Length::Shares, "Number of users")),
        15 => ("Genres and their ratings", ranked(None, &[0], "Genre")),
        16 => ("Movie summaries by period", lines(None, 0, "Period", None)),
        17 => ("Each genre's most active critic", ranked(None, &[0, 1], "Genre, user")),
        18 => ("Ratings by genre", counted(&[1], "Genre", Length::Rows, "Ratings")),
        other => return Err(usage!("job {other} has no chart")),
    };
    Ok(Picture { title: title.into(), shape })
}

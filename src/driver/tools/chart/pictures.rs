//! A job's picture, with its columns numbered from 0 and its `--value` chosen.

use crate::layers::api::picture::Shape as Declared;
use crate::layers::api::{self, Job, Role};
use crate::usage;
use anyhow::{Context, Result};

pub struct Picture {
    pub title: String,
    pub shape: Shape,
}

pub enum Shape {
    Bars(Bars),
    Lines(Lines),
    Cdf(Cdf),
    Graph,
}

pub struct Bars {
    /// The column whose values each get a panel, and its name.
    pub panel: Option<(usize, &'static str)>,
    /// The columns that name a bar.
    pub names: Vec<usize>,
    pub name_axis: String,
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
    /// A bar for a part, under its name, and one for the rest of the whole.
    Share {
        part: usize,
        name: &'static str,
        whole: usize,
    },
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

pub struct Cdf {
    pub x: usize,
    pub x_axis: &'static str,
    pub y_axis: &'static str,
}

type ColumnAndLabel = (&'static str, &'static str);

/// Finds a job's columns by their names.
struct Columns<'a> {
    job: &'a Job,
    /// What `--value` names.
    value: Option<&'a str>,
}

impl Columns<'_> {
    fn place(&self, name: &str) -> Result<usize> {
        let place = self
            .job
            .prints
            .iter()
            .position(|column| column.name == name);
        place.with_context(|| {
            format!(
                "the picture of job {} has {name:?}, which the job does not print",
                self.job.label()
            )
        })
    }

    /// The one that `--value` names, or else the first.
    fn chosen(&self, choices: &[ColumnAndLabel]) -> Result<Option<(usize, &'static str)>> {
        let chosen = choices
            .iter()
            .find(|(column, _)| self.value.is_none_or(|name| name == *column));
        if let (Some(name), None) = (self.value, chosen) {
            let names: Vec<&str> = choices.iter().map(|(column, _)| *column).collect();
            let known = if names.is_empty() {
                "none".into()
            } else {
                names.join(", ")
            };
            return Err(usage!(
                "job {} has no --value {name:?}; it has {known}",
                self.job.label()
            ));
        }
        chosen
            .map(|&(column, axis)| Ok((self.place(column)?, axis)))
            .transpose()
    }

    fn length(&self, length: api::Length) -> Result<(Length, &'static str)> {
        let value = self.chosen(if let api::Length::Value(choices) = length {
            choices
        } else {
            &[]
        })?;
        Ok(match length {
            api::Length::Value(_) => value.map_or((Length::Rows, "Rows"), |(column, axis)| {
                (Length::Column(column), axis)
            }),
            api::Length::Items((column, axis)) => (Length::Items(self.place(column)?), axis),
            api::Length::Rows(axis) => (Length::Rows, axis),
            api::Length::Share {
                part: (part, name),
                whole: (whole, axis),
            } => (
                Length::Share {
                    part: self.place(part)?,
                    name,
                    whole: self.place(whole)?,
                },
                axis,
            ),
        })
    }

    fn shape(&self, declared: Declared) -> Result<Shape> {
        Ok(match declared {
            Declared::Bars {
                panel,
                names,
                name_axis,
                length,
            } => {
                let (length, length_axis) = self.length(length)?;
                let panel = panel
                    .map(|name| anyhow::Ok((self.place(name)?, name)))
                    .transpose()?;
                let names = names
                    .iter()
                    .map(|name| self.place(name))
                    .collect::<Result<_>>()?;
                Shape::Bars(Bars {
                    panel,
                    names,
                    name_axis: name_axis.into(),
                    length,
                    length_axis,
                })
            }
            Declared::Lines {
                series,
                x: (x, x_axis),
                values,
                note,
            } => {
                let (y, y_axis) = self
                    .chosen(values)?
                    .context("a picture of lines needs a column of values")?;
                let series = series
                    .map(|(name, most)| anyhow::Ok((self.place(name)?, most)))
                    .transpose()?;
                let note = note.map(|name| self.place(name)).transpose()?;
                Shape::Lines(Lines {
                    series,
                    x: self.place(x)?,
                    x_axis,
                    y,
                    y_axis,
                    note,
                })
            }
            Declared::Distribution {
                x: (x, x_axis),
                y_axis,
            } => {
                self.chosen(&[])?;
                Shape::Cdf(Cdf {
                    x: self.place(x)?,
                    x_axis,
                    y_axis,
                })
            }
            Declared::Graph => self.chosen(&[]).map(|_| Shape::Graph)?,
        })
    }

    /// A bar for each key, as long as one of its numbers.
    fn usual_shape(&self) -> Result<Shape> {
        let with_role = |roles: &[Role]| {
            Vec::from_iter(
                self.job
                    .prints
                    .iter()
                    .enumerate()
                    .filter(|(_, it)| roles.contains(&it.role)),
            )
        };
        let numbers = Vec::from_iter(
            with_role(&[Role::Integer, Role::Float])
                .iter()
                .map(|(_, it)| (it.name, it.name)),
        );
        let (length, length_axis) = self.length(api::Length::Value(numbers.leak()))?;
        let (names, headings): (Vec<_>, Vec<_>) = with_role(&[Role::Key])
            .iter()
            .map(|(place, it)| (*place, it.name))
            .unzip();
        Ok(Shape::Bars(Bars {
            panel: None,
            names,
            name_axis: headings.join(", "),
            length,
            length_axis,
        }))
    }
}

pub fn of(job: &Job, value: Option<&str>) -> Result<Picture> {
    let columns = Columns { job, value };
    Ok(match job.picture {
        Some(picture) => Picture {
            title: picture.title.into(),
            shape: columns.shape(picture.shape)?,
        },
        None => Picture {
            title: job.about.trim_end_matches('.').into(),
            shape: columns.usual_shape()?,
        },
    })
}

//! How two answers differ.

use super::number::Number;
use crate::layers::api::Job;
use crate::layers::api::Role;
use crate::layers::driver::tools::text_table::printable;
use crate::layers::streaming::Fields;
use std::cmp::Ordering;

#[derive(Clone, Copy)]
pub struct Tolerance {
    pub absolute: f64,
    pub relative: f64,
}

/// A row's fields, in the job's order.
type Row<'a> = Vec<&'a [u8]>;

#[derive(Default)]
struct Cases {
    count: u64,
    examples: Vec<String>,
}

#[derive(Default, Clone, Copy)]
struct Errors {
    /// Pairs of rows in which the column is a number on both sides.
    pairs: u64,
    squares: f64,
    largest: f64,
    beyond_tolerance: u64,
}

/// What became of the rows.
pub struct Counts {
    pub agreeing: u64,
    pub differing: u64,
    pub only: [u64; 2],
}

impl Counts {
    pub fn rows(&self, side: usize) -> u64 {
        self.agreeing + self.differing + self.only[side]
    }
}

pub struct Differences {
    job: &'static Job,
    /// What the report calls the two answers.
    labels: [String; 2],
    roles: &'static [Role],
    order: Vec<usize>,
    tolerance: Tolerance,
    most_examples: usize,
    agreeing: u64,
    differing: Cases,
    only: [Cases; 2],
    errors: Vec<Errors>,
}

/// The columns in the order of a sorted record: keys first.
pub fn sorted_order(roles: &[Role]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..roles.len()).collect();
    order.sort_by_key(|&column| roles[column] != Role::Key);
    order
}

fn is_numeric(role: Role) -> bool {
    matches!(role, Role::Integer | Role::Float)
}

fn shown(row: &Row) -> String {
    row.iter()
        .map(|field| printable(field, 200))
        .collect::<Vec<_>>()
        .join("\t")
}

impl Cases {
    fn add(&mut self, most: usize, example: impl FnOnce() -> String) {
        self.count += 1;
        if self.examples.len() < most {
            self.examples.push(example());
        }
    }
}

impl Differences {
    pub fn new(
        job: &'static Job,
        labels: [String; 2],
        roles: &'static [Role],
        tolerance: Tolerance,
        most_examples: usize,
    ) -> Self {
        let order = sorted_order(roles);
        let errors = vec![Errors::default(); roles.len()];
        let (differing, only) = Default::default();
        Self {
            job,
            labels,
            roles,
            order,
            tolerance,
            most_examples,
            agreeing: 0,
            differing,
            only,
            errors,
        }
    }

    pub fn agree(&self) -> bool {
        self.differing.count + self.only[0].count + self.only[1].count == 0
    }

    /// Takes the records that each side has for one key. A repeated row must be repeated on both.
    pub fn add(&mut self, records: [&[Vec<u8>]; 2]) {
        let [a, b] = records.map(|records| {
            let mut rows: Vec<Row> = records.iter().map(|record| self.row(record)).collect();
            rows.sort_by(|one, other| self.order_of(one, other));
            rows
        });
        let mut a = &a[..];
        let mut b = &b[..];
        while let (Some(one), Some(other)) = (a.first(), b.first()) {
            // While one side has rows to spare, a row with no like is its own, not a differing one.
            let spare = a.len().cmp(&b.len());
            let is_spare =
                spare.is_ne() && !self.rows_agree(one, other) && self.order_of(other, one) == spare;
            match spare {
                Ordering::Greater if is_spare => self.unmatched(0, a.split_off(..1)),
                Ordering::Less if is_spare => self.unmatched(1, b.split_off(..1)),
                _ => {
                    self.pair(one, other);
                    a = &a[1..];
                    b = &b[1..];
                }
            }
        }
        self.unmatched(0, Some(a));
        self.unmatched(1, Some(b));
    }

    fn row<'a>(&self, record: &'a [u8]) -> Row<'a> {
        let mut row = vec![&record[..0]; self.order.len()];
        for (&column, field) in self.order.iter().zip(Fields(record)) {
            row[column] = field;
        }
        row
    }

    fn order_of(&self, a: &Row, b: &Row) -> Ordering {
        let by_column = a.iter().zip(b).zip(self.roles).map(|((a, b), &role)| {
            match [a, b].map(|field| Number::read(field).filter(|_| is_numeric(role))) {
                [Some(a), Some(b)] => (a.value + 0.0).total_cmp(&(b.value + 0.0)),
                [x, y] => (x.is_some(), a).cmp(&(y.is_some(), b)),
            }
        });
        by_column.fold(Ordering::Equal, Ordering::then)
    }

    /// Whether two cells agree, and how far apart they are if both are numbers.
    fn judge(&self, role: Role, a: &[u8], b: &[u8]) -> (bool, Option<f64>) {
        if a == b || !is_numeric(role) {
            return (
                a == b,
                (is_numeric(role) && a.last().is_some_and(u8::is_ascii_digit)).then_some(0.0),
            );
        }
        let (Some(a), Some(b)) = (Number::read(a), Number::read(b)) else {
            return (false, None);
        };
        let relative = if role == Role::Float {
            self.tolerance.relative
        } else {
            0.0
        };
        let allowed = self
            .tolerance
            .absolute
            .max(relative * a.value.abs().max(b.value.abs()));
        let distance = a.distance(b);
        (distance <= allowed, Some(distance))
    }

    fn rows_agree(&self, a: &Row, b: &Row) -> bool {
        self.roles
            .iter()
            .zip(a)
            .zip(b)
            .all(|((&role, a), b)| self.judge(role, a, b).0)
    }

    fn pair(&mut self, a: &Row, b: &Row) {
        let mut all_agree = true;
        for (column, &role) in self.roles.iter().enumerate() {
            let (agrees, distance) = self.judge(role, a[column], b[column]);
            let errors = &mut self.errors[column];
            errors.beyond_tolerance += u64::from(!agrees);
            all_agree &= agrees;
            if let Some(distance) = distance {
                errors.pairs += 1;
                errors.squares += distance * distance;
                errors.largest = errors.largest.max(distance);
            }
        }
        if all_agree {
            self.agreeing += 1;
        } else {
            let [first, second] = &self.labels;
            let example = || format!("{first}  {}\n  {second}  {}", shown(a), shown(b));
            self.differing.add(self.most_examples, example);
        }
    }

    fn unmatched(&mut self, side: usize, rows: Option<&[Row]>) {
        for row in rows.into_iter().flatten() {
            self.only[side].add(self.most_examples, || shown(row));
        }
    }

    pub fn counts(&self) -> Counts {
        let only = self.only.each_ref().map(|cases| cases.count);
        Counts {
            agreeing: self.agreeing,
            differing: self.differing.count,
            only,
        }
    }

    pub fn matched_on(&self) -> String {
        let keys = self
            .job
            .prints
            .iter()
            .filter(|column| column.role == Role::Key);
        let names = Vec::from_iter(keys.map(|column| column.name));
        if names.is_empty() {
            "the only row".into()
        } else {
            names.join(", ")
        }
    }

    /// For each column but the keys: its name, its differing cells, and its mean squared and largest error.
    pub fn column_errors(&self) -> Vec<Vec<String>> {
        let mut table = Vec::new();
        for (column, errors) in self.job.prints.iter().zip(&self.errors) {
            if column.role != Role::Key {
                let figure = |value| {
                    if errors.pairs > 0 {
                        figure(value)
                    } else {
                        "-".into()
                    }
                };
                let [mean, largest] =
                    [errors.squares / errors.pairs as f64, errors.largest].map(figure);
                table.push(vec![
                    column.name.into(),
                    errors.beyond_tolerance.to_string(),
                    mean,
                    largest,
                ]);
            }
        }
        table
    }

    /// A paragraph for each kind of fault that has examples, with `prefix` before its title.
    pub fn examples(&self, prefix: &str) -> String {
        let [first, second] = &self.labels;
        let titles = [
            "Differing".into(),
            format!("Only in {first}"),
            format!("Only in {second}"),
        ];
        let mut text = String::new();
        for (title, cases) in titles
            .iter()
            .zip([&self.differing, &self.only[0], &self.only[1]])
        {
            if !cases.examples.is_empty() {
                let count = cases.examples.len();
                let examples = cases.examples.join("\n  ");
                text += &format!(
                    "\n{prefix}{title} ({count} of {}):\n  {examples}\n",
                    cases.count
                );
            }
        }
        text
    }
}

/// Six significant digits, with an exponent only for the very small or large.
fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

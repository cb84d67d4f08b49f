//! Writes a seeded table with the size and shape of its public original, for benchmarks.
//!
//!     cargo run --release --example generate -- reviews --scale 0.1 -o reviews.csv

mod movies;
mod random;
mod reviews;
mod row;
mod stocks;
mod text;

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;

const USAGE: &str = "usage: generate TABLE [--scale K] [--seed N] [--shuffle] [-o FILE]

TABLE      reviews, prices, companies, movies, genres or ratings
--scale K  size, as a multiple of the public table's (1)
--seed N   tables of one seed and scale join with each other (1)
--shuffle  the same rows in random order; holds the table in memory
-o FILE    write there instead of to stdout";

/// What decides a table's rows.
#[derive(Clone, Copy)]
struct Recipe {
    scale: f64,
    seed: u64,
}

impl Recipe {
    fn scaled(self, full_size: u64) -> u64 {
        ((full_size as f64 * self.scale).round() as u64).max(1)
    }
}

struct Table {
    name: &'static str,
    header: &'static str,
    write_rows: fn(Recipe, &mut dyn Write) -> io::Result<()>,
}

const TABLES: [Table; 6] = [
    Table {
        name: "reviews",
        header: reviews::HEADER,
        write_rows: reviews::write,
    },
    Table {
        name: "prices",
        header: stocks::PRICES_HEADER,
        write_rows: stocks::write_prices,
    },
    Table {
        name: "companies",
        header: stocks::COMPANIES_HEADER,
        write_rows: stocks::write_companies,
    },
    Table {
        name: "movies",
        header: "",
        write_rows: movies::write_movies,
    },
    Table {
        name: "genres",
        header: "",
        write_rows: movies::write_genres,
    },
    Table {
        name: "ratings",
        header: movies::RATINGS_HEADER,
        write_rows: movies::write_ratings,
    },
];

struct Request {
    table: &'static Table,
    recipe: Recipe,
    shuffle: bool,
    output: Option<String>,
}

fn parse(mut args: impl Iterator<Item = String>) -> Result<Request, String> {
    let name = args.next().ok_or("name a table")?;
    let table = TABLES
        .iter()
        .find(|table| table.name == name)
        .ok_or(format!("no table is called {name}"))?;
    let mut request = Request {
        table,
        recipe: Recipe {
            scale: 1.0,
            seed: 1,
        },
        shuffle: false,
        output: None,
    };
    while let Some(flag) = args.next() {
        let mut value = || args.next().ok_or(format!("{flag} needs a value"));
        match flag.as_str() {
            "--scale" => {
                let scale = value()?
                    .parse()
                    .ok()
                    .filter(|scale| *scale > 0.0 && *scale <= 1000.0);
                request.recipe.scale =
                    scale.ok_or("--scale takes a number above 0, at most 1000")?;
            }
            "--seed" => {
                request.recipe.seed = value()?
                    .parse()
                    .map_err(|_| "--seed takes a whole number")?
            }
            "--shuffle" => request.shuffle = true,
            "-o" => request.output = Some(value()?),
            _ => return Err(format!("unknown option {flag}")),
        }
    }
    Ok(request)
}

fn write_table(request: &Request, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(request.table.header.as_bytes())?;
    if !request.shuffle {
        return (request.table.write_rows)(request.recipe, out);
    }
    let mut table = Vec::new();
    (request.table.write_rows)(request.recipe, &mut table)?;
    // No generated cell holds a line break, so a line is a row.
    let mut rows: Vec<&[u8]> = table.split_inclusive(|&byte| byte == b'\n').collect();
    random::stream(request.recipe.seed, "shuffle", 0).shuffle(&mut rows);
    rows.into_iter().try_for_each(|row| out.write_all(row))
}

fn run(request: &Request) -> io::Result<()> {
    let sink: Box<dyn Write> = match &request.output {
        Some(path) => Box::new(File::create(path)?),
        None => Box::new(io::stdout().lock()),
    };
    let mut out = BufWriter::with_capacity(1 << 18, sink);
    write_table(request, &mut out)?;
    out.flush()
}

fn main() -> ExitCode {
    if std::env::args().any(|arg| arg == "--help") {
        println!("{USAGE}");
        return ExitCode::SUCCESS;
    }
    let request = match parse(std::env::args().skip(1)) {
        Ok(request) => request,
        Err(problem) => {
            eprintln!("generate: {problem}\n{USAGE}");
            return ExitCode::from(2);
        }
    };
    match run(&request) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!(
                "generate: cannot write {}: {error}",
                request.output.as_deref().unwrap_or("stdout")
            );
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

#[cfg(test)]
mod tests;

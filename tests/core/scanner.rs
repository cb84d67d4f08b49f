//! The reader against the csv crate on generated CSV, with a chunk boundary at every byte.

use std::io::Cursor;

use fastrand::Rng;
use millrace::input::text_source::refuse_container;
use millrace::input::{
    Column, Delimiter, InputSettings, Needs, Rows, Source, Table, Text, TextSource, read_all,
};

const COLUMNS: [Column<Text>; 3] = [
    Column::text(0, "left", &[]),
    Column::text(1, "middle", &[]),
    Column::text(2, "right", &[]),
];
/// Only a table with a number column is read by the vector scanner.
const SERIAL: Column<i64> = Column::integer(3, "serial", &[]);
static TABLE: Table = Table {
    name: "texts",
    columns: &[
        COLUMNS[0].spec,
        COLUMNS[1].spec,
        COLUMNS[2].spec,
        SERIAL.spec,
    ],
};

fn generated(rng: &mut Rng, delimiter: u8, rows: usize) -> Vec<u8> {
    let pieces = [
        "\"",
        "\"",
        ",",
        ";",
        "\n",
        "\r",
        "\r\n",
        " ",
        "é",
        "word",
        "a longer run of plain text",
        "\n1,2,3\n",
    ];
    let mut bytes = Vec::new();
    for row in 0..rows {
        let mut text = || {
            (0..rng.usize(..4))
                .map(|_| pieces[rng.usize(..pieces.len())])
                .collect::<String>()
        };
        let cells = [text(), text(), text(), row.to_string()];
        let ends = [
            csv::Terminator::CRLF,
            csv::Terminator::Any(b'\n'),
            csv::Terminator::Any(b'\r'),
        ];
        let styles = [
            csv::QuoteStyle::Necessary,
            csv::QuoteStyle::Necessary,
            csv::QuoteStyle::Always,
        ];
        let mut style = csv::WriterBuilder::new();
        style
            .delimiter(delimiter)
            .terminator(ends[rng.usize(..3)])
            .quote_style(styles[rng.usize(..3)]);
        style.from_writer(&mut bytes).write_record(&cells).unwrap();
    }
    if rng.bool() {
        bytes.pop();
    }
    bytes
}

fn by_csv_crate(bytes: &[u8], delimiter: u8) -> Vec<Vec<String>> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(delimiter)
        .from_reader(bytes);
    reader
        .into_records()
        .map(|row| {
            row.unwrap()
                .iter()
                .map(|cell| cell.replace(['\r', '\n'], " "))
                .collect()
        })
        .collect()
}

fn by_millrace(bytes: &[u8], delimiter: u8, chunk_size: usize, threads: usize) -> Vec<Vec<String>> {
    let stream = Box::new(Cursor::new(bytes.to_vec()));
    let source: Box<dyn Source> =
        Box::new(TextSource::of_stream("generated", stream, refuse_container));
    let settings = InputSettings {
        delimiter: Some(Delimiter::Byte(delimiter)),
        chunk_size,
        ..InputSettings::default()
    };
    let mut found = vec![Vec::new(); threads];
    let sinks = found.iter_mut().map(|found| {
        move |rows: Rows| {
            for row in rows.iter() {
                let texts =
                    COLUMNS.map(|column| String::from_utf8(row.get(column).to_vec()).unwrap());
                found.push([&texts[..], &[row.get(SERIAL).to_string()]].concat());
            }
            Ok(())
        }
    });
    read_all(
        &[source],
        &[Needs::of(&TABLE, TABLE.columns)],
        &settings,
        &mut sinks.collect::<Vec<_>>(),
    )
    .unwrap();
    found.concat()
}

#[test]
fn every_chunk_size_gives_the_csv_crates_rows() {
    for seed in 0..6 {
        let delimiter = b",;"[seed % 2];
        let bytes = generated(&mut Rng::with_seed(seed as u64), delimiter, 14);
        let rows = by_csv_crate(&bytes, delimiter);
        assert_eq!(rows.len(), 14);
        for chunk_size in 1..=bytes.len() + 1 {
            assert_eq!(
                by_millrace(&bytes, delimiter, chunk_size, 1),
                rows,
                "seed {seed}, chunks of {chunk_size}"
            );
        }
    }
}

#[test]
fn several_threads_give_the_same_rows() {
    let bytes = generated(&mut Rng::with_seed(99), b',', 1500);
    let mut rows = by_csv_crate(&bytes, b',');
    rows.sort();
    for chunk_size in [63, 64, 65, 500, 4096, 40_000] {
        let mut found = by_millrace(&bytes, b',', chunk_size, 3);
        found.sort();
        assert_eq!(found, rows, "chunks of {chunk_size}");
    }
}

#[test]
fn a_quote_fault_shows_the_same_text_at_every_chunk_size() {
    for (bytes, shown) in [
        (
            &b"a,\"tea\rb,\"tea\rtea\"\n"[..],
            "'\"tea' has an open quote",
        ),
        (
            b"\"a\nb\",\"tea\"pot,and more\n",
            "'\"tea\"pot,and more' has text after",
        ),
    ] {
        for chunk_size in 1..=bytes.len() + 1 {
            let source =
                TextSource::of_stream("faulty", Box::new(Cursor::new(bytes)), refuse_container);
            let settings = InputSettings {
                chunk_size,
                ..InputSettings::default()
            };
            let needs = [Needs::of(&TABLE, TABLE.columns)];
            let error = read_all(
                &[Box::new(source)],
                &needs,
                &settings,
                &mut [|_: Rows| Ok(())],
            )
            .unwrap_err();
            assert!(
                error.to_string().contains(shown),
                "chunks of {chunk_size}: {error}"
            );
        }
    }
}

#[test]
fn a_header_with_digits_at_both_ends_of_a_name_is_one_at_every_chunk_size() {
    let bytes = b"left,middle,right,n\na,b,c,1\na,b,c,2\nright,middle,left,2018W1\na,b,c,3\n";
    static TYPED: Table = Table {
        name: "typed",
        columns: &[
            COLUMNS[0].spec,
            COLUMNS[1].spec,
            COLUMNS[2].spec,
            Column::integer(3, "n", &[]).spec,
        ],
    };
    for chunk_size in 1..=bytes.len() + 1 {
        let source = TextSource::of_stream("weeks", Box::new(Cursor::new(bytes)), refuse_container);
        let settings = InputSettings {
            chunk_size,
            ..InputSettings::default()
        };
        let needs = [Needs::of(&TYPED, &TYPED.columns[..3])];
        let summary = read_all(
            &[Box::new(source)],
            &needs,
            &settings,
            &mut [|_: Rows| Ok(())],
        )
        .unwrap();
        assert_eq!(
            (summary.counts.headers, summary.counts.delivered),
            (2, 3),
            "chunks of {chunk_size}"
        );
    }
}

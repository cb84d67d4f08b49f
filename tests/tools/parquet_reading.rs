//! Row groups that are passed over or shared among threads, and pages that are read as a stream.

use crate::parquet_input::{RowGroup, column};
use crate::support::*;
use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int32Type, Int64Type};
use parquet::file::metadata::ParquetMetaData;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder, WriterVersion};
use parquet::file::writer::SerializedFileWriter;
use std::fs::{self, File};
use std::sync::Arc;

fn write<G>(
    folder: &Folder,
    fields: &str,
    properties: WriterPropertiesBuilder,
    groups: &[G],
    fill: impl Fn(&mut RowGroup, &G),
) -> ParquetMetaData {
    let schema =
        parquet::schema::parser::parse_message_type(&format!("message t {{ {fields} }}")).unwrap();
    let file = File::create(folder.path("in.parquet")).unwrap();
    let mut file =
        SerializedFileWriter::new(file, Arc::new(schema), Arc::new(properties.build())).unwrap();
    for rows in groups {
        let mut group = file.next_row_group().unwrap();
        fill(&mut group, rows);
        group.close().unwrap();
    }
    file.close().unwrap()
}

/// The same answer, counts and notes from `in.parquet` as from `in.csv`.
#[track_caller]
fn assert_as_csv(folder: &Folder, job: &str) {
    let expected = folder.run(&format!("run {job} in.csv --counters"));
    let found = folder.run(&format!("run {job} in.parquet --counters"));
    let without_header = |stderr: &str| {
        let (read, rest) = stderr.split_once(" rows read").expect(stderr);
        let (before, read) = read.rsplit_once(' ').unwrap();
        format!(
            "{before} {} rows read{}",
            read.parse::<u64>().unwrap() - 1,
            rest.replace("1 header", "0 header")
        )
    };
    assert_eq!(found.stderr, without_header(&expected.stderr), "{job}");
    assert_eq!(found.success(), expected.success(), "{job}");
}

#[derive(Clone, Copy)]
struct Scored {
    product: &'static str,
    score: Option<f64>,
    time: i64,
}

const IN_1999: Scored = Scored {
    product: "OLD",
    score: Some(2.5),
    time: 930_000_000,
};
const IN_2011: Scored = Scored {
    product: "NEW",
    score: Some(4.0),
    time: 1_303_862_400,
};

/// Writes both files, and returns where the first group's scores are in the Parquet one.
fn write_scores(folder: &Folder, groups: &[Vec<Scored>]) -> usize {
    let fields = "optional binary ProductId (STRING); optional double Score; optional int64 Time;";
    let written = write(
        folder,
        fields,
        WriterProperties::builder(),
        groups,
        |group, rows| {
            column::<ByteArrayType>(
                group,
                rows.iter().map(|row| Some(ByteArray::from(row.product))),
            );
            column::<DoubleType>(group, rows.iter().map(|row| row.score));
            column::<Int64Type>(group, rows.iter().map(|row| Some(row.time)));
        },
    );
    let line = |row: &Scored| {
        format!(
            "{},{},{}\n",
            row.product,
            row.score
                .map_or(String::new(), |score| format!("{score:?}")),
            row.time
        )
    };
    folder.write(
        "in.csv",
        "ProductId,Score,Time\n".to_owned()
            + &groups.iter().flatten().map(line).collect::<String>(),
    );
    written.row_group(0).column(1).data_page_offset() as usize
}

#[test]
fn a_row_group_outside_the_years_is_counted_without_being_read() {
    let folder = Folder::new();
    let scores = write_scores(&folder, &[vec![IN_1999; 50], vec![IN_2011; 3]]);
    let mut bytes = fs::read(folder.path("in.parquet")).unwrap();
    bytes[scores..scores + 8].fill(0xff);
    folder.write("in.parquet", bytes);
    for job in ["8", "8 --years 2000-", "8 --years -1998"] {
        assert_as_csv(&folder, job);
    }
    folder
        .run("run 8 in.parquet --years -1999")
        .fails(1, "truncated or damaged");
}

#[test]
fn a_row_group_outside_the_years_still_has_its_gaps_and_oddities_told() {
    let folder = Folder::new();
    let odd_rows = [
        IN_1999,
        IN_2011,
        Scored {
            time: 1_500_000_000,
            ..IN_1999
        },
        Scored {
            score: None,
            ..IN_1999
        },
        Scored {
            score: Some(f64::NAN),
            ..IN_1999
        },
        Scored {
            score: Some(0.0),
            ..IN_1999
        },
        Scored {
            product: " ",
            ..IN_1999
        },
        Scored {
            product: "null",
            ..IN_1999
        },
    ];
    for odd in odd_rows {
        write_scores(&folder, &[vec![IN_1999, odd, IN_1999]]);
        assert_as_csv(&folder, "8");
        assert_as_csv(&folder, "8 --null OLD");
    }
    for odd in [
        Scored {
            score: Some(1e300),
            ..IN_1999
        },
        Scored {
            score: Some(1e-30),
            ..IN_1999
        },
        Scored {
            product: "a\u{2}b",
            ..IN_1999
        },
    ] {
        write_scores(&folder, &[vec![IN_1999, odd]]);
        folder
            .run("run 8 in.parquet")
            .fails(1, "in.parquet, row 2, column");
    }
}

#[test]
fn stretches_outside_the_years_are_counted_like_any_other_rows() {
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(31);
    let mut rows = Vec::new();
    for product in ["A", "B", "C", "D", "E", "F", "G", "H"] {
        for time in [IN_1999.time, IN_2011.time, 1_500_000_000] {
            let length = random.usize(..2000);
            rows.extend((0..length).map(|_| Scored {
                product,
                score: Some(random.u8(1..6).into()),
                time,
            }));
        }
    }
    write_scores(&folder, &[rows]);
    for options in [
        "--threads 1",
        "--threads 3",
        "--years 2017",
        "--years -2000",
        "--years 2005",
    ] {
        assert_as_csv(&folder, &format!("8 {options}"));
    }
}

#[test]
fn threads_share_a_large_row_group_whatever_its_pages() {
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(29);
    let mut cell = |limit| Some(random.i32(1..limit)).filter(|_| random.u8(..30) > 0);
    let rows: Vec<[Option<i32>; 2]> = (0..26_000).map(|_| [cell(3000), cell(6)]).collect();
    let malformed = [9000, 25_999];
    let rating = |row: usize| match rows[row][1] {
        _ if malformed.contains(&row) => Some("good".to_owned()),
        stars => stars.map(|stars| stars.to_string()),
    };
    let user = |row: usize| rows[row][0].map_or(String::new(), |user| user.to_string());
    let lines = (0..rows.len())
        .map(|row| format!("{},{}\n", user(row), rating(row).unwrap_or("null".into())));
    folder.write("in.csv", lines.collect::<String>());
    let expected = folder.run("run 14 in.csv --columns user_id,rating --skip-bad");
    for (version, page_rows, has_dictionary) in [
        (WriterVersion::PARQUET_1_0, 1000, true),
        (WriterVersion::PARQUET_1_0, usize::MAX, false),
        (WriterVersion::PARQUET_2_0, 7000, true),
        (WriterVersion::PARQUET_2_0, 7000, false),
    ] {
        let properties = WriterProperties::builder()
            .set_writer_version(version)
            .set_data_page_row_count_limit(page_rows)
            .set_dictionary_enabled(has_dictionary)
            .set_compression(Compression::SNAPPY);
        write(
            &folder,
            "optional int32 userId; optional binary rating (STRING);",
            properties,
            &[()],
            |group, ()| {
                column::<Int32Type>(group, rows.iter().map(|row| row[0]));
                column::<ByteArrayType>(
                    group,
                    (0..rows.len()).map(|row| rating(row).map(|it| it.into_bytes().into())),
                );
            },
        );
        for threads in [1, 2, 3] {
            let found = folder.run(&format!("run 14 in.parquet --skip-bad --threads {threads}"));
            let told: Vec<&str> = found.stderr.lines().collect();
            assert!(
                told[0].contains("row 9001,") && told[1].contains("row 26000,"),
                "{told:?}"
            );
            assert_eq!(told.last().copied(), expected.stderr.lines().last());
            assert_eq!(found.stdout, expected.stdout);
        }
    }
}

#[test]
fn a_page_of_several_megabytes_gives_the_csv_s_words() {
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(30);
    let mut text = |row: usize| {
        let length = if row == 7 {
            300_000
        } else {
            random.usize(..3000)
        };
        let mut text = String::from_iter((0..length).map(|_| random.alphanumeric()));
        text.push_str([" tea", " thé time", ""][row % 3]);
        text
    };
    let texts = Vec::from_iter((0..2000).map(&mut text));
    let lines = texts
        .iter()
        .map(|text| format!("{},{text}\n", IN_2011.time));
    folder.write(
        "in.csv",
        "Time,Text\n".to_owned() + &lines.collect::<String>(),
    );
    let properties = WriterProperties::builder()
        .set_data_page_size_limit(usize::MAX)
        .set_dictionary_enabled(false)
        .set_compression(Compression::SNAPPY);
    write(
        &folder,
        "optional int64 Time; optional binary Text (STRING);",
        properties,
        &[()],
        |group, ()| {
            column::<Int64Type>(group, texts.iter().map(|_| Some(IN_2011.time)));
            column::<ByteArrayType>(group, texts.iter().map(|text| Some(text.as_str().into())));
        },
    );
    assert_as_csv(&folder, "4 --top 3000");
}

use crate::support::*;
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, Int32Type, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use std::fs::{self, File};
use std::sync::Arc;

pub type RowGroup<'a> = SerializedRowGroupWriter<'a, File>;

/// Writes `groups` alike row groups, in pages so small that dictionaries overflow into plain ones.
fn write(folder: &Folder, fields: &str, groups: usize, fill: impl Fn(&mut RowGroup)) {
    let schema =
        parquet::schema::parser::parse_message_type(&format!("message table {{ {fields} }}"))
            .unwrap();
    let properties = WriterProperties::builder()
        .set_write_batch_size(7)
        .set_data_page_row_count_limit(700);
    let properties = Arc::new(properties.set_dictionary_page_size_limit(2000).build());
    let file = File::create(folder.path("in.parquet")).unwrap();
    let mut file = SerializedFileWriter::new(file, Arc::new(schema), properties).unwrap();
    for _ in 0..groups {
        let mut group = file.next_row_group().unwrap();
        fill(&mut group);
        group.close().unwrap();
    }
    file.close().unwrap();
}

pub fn column<T: DataType>(group: &mut RowGroup, cells: impl IntoIterator<Item = Option<T::T>>) {
    let cells: Vec<_> = cells.into_iter().collect();
    let levels: Vec<i16> = cells.iter().map(|cell| cell.is_some().into()).collect();
    let mut column = group.next_column().unwrap().unwrap();
    column
        .typed::<T>()
        .write_batch(
            &Vec::from_iter(cells.into_iter().flatten()),
            Some(&levels),
            None,
        )
        .unwrap();
    column.close().unwrap();
}

#[test]
fn what_other_tools_write_reads_as_the_csv_does() {
    let folder = Folder::new();
    let foreign = in_project("tests/tools/foreign");
    let mut checked = 0;
    for entry in fs::read_dir(&foreign).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        let Some((table, _)) = name.split_once('-') else {
            continue;
        };
        let rows = |name: &str| {
            folder.ok(&format!(
                "convert {table} '{}'",
                foreign.join(name).display()
            ))
        };
        assert_eq!(
            sorted_lines(&rows(&name)),
            sorted_lines(&rows(&format!("{table}.csv"))),
            "{name}"
        );
        checked += 1;
    }
    assert_eq!(checked, 11);
}

#[test]
fn nulls_and_pages_and_row_groups_give_the_csv_s_answer_and_counts() {
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(3);
    let mut cell = |limit| Some(random.i32(1..limit)).filter(|_| random.u8(..20) > 0);
    let rows: Vec<[Option<i32>; 2]> = (0..5000).map(|_| [cell(900), cell(6000)]).collect();
    let rating = |row: &[Option<i32>; 2]| row[1].map(|thousandths| f64::from(thousandths) / 1000.0);
    write(
        &folder,
        "optional int32 userId; optional double rating;",
        3,
        |group| {
            column::<Int32Type>(group, rows.iter().map(|row| row[0]));
            column::<DoubleType>(group, rows.iter().map(rating));
        },
    );
    let text = |cell: Option<f64>| cell.map_or("null".into(), |value| value.to_string());
    let lines = rows
        .iter()
        .map(|row| format!("{},{}\n", text(row[0].map(f64::from)), text(rating(row))));
    folder.write("in.csv", lines.collect::<String>().repeat(3));
    let expected = folder.run("run 14 in.csv --columns user_id,rating");
    assert!(
        expected.stderr.contains("15000 rows read"),
        "{}",
        expected.stderr
    );
    for threads in [1, 4] {
        let found = folder.run(&format!("run 14 in.parquet --threads {threads}"));
        assert_eq!(
            [&found.stdout, &found.stderr],
            [&expected.stdout, &expected.stderr]
        );
    }
    assert_eq!(
        folder.ok("convert ratings in.parquet"),
        folder.ok("convert ratings in.csv --columns user_id,rating")
    );
}

#[test]
fn a_malformed_cell_names_its_row_and_costs_only_that_row() {
    let folder = Folder::new();
    write(
        &folder,
        "optional int64 user; optional binary rating (STRING); optional binary movie (STRING);",
        2,
        |group| {
            column::<Int64Type>(group, [1, 1, 2, 3].map(Some));
            column::<ByteArrayType>(
                group,
                [None, Some(" 4.5"), Some("good"), Some("1")].map(|it| it.map(ByteArray::from)),
            );
            column::<ByteArrayType>(group, [(); 4].map(|()| Some("not needed".into())));
        },
    );
    folder.run("run 14 in.parquet").fails(
        1,
        "in.parquet, row 3, column rating: 'good' is not a number",
    );
    let skipping = folder.run("run 14 in.parquet --skip-bad");
    for part in [
        "row 7, column rating",
        "8 rows read: 4 used, 0 filtered, 2 missing a value, 0 header, 2 skipped",
    ] {
        assert!(skipping.stderr.contains(part), "{}", skipping.stderr);
    }
    assert_eq!(skipping.success(), "50.0\t1\t2\n");
}

#[test]
fn values_that_a_column_cannot_hold_are_refused() {
    let folder = Folder::new();
    for (fields, value, cause) in [
        (
            "int64 user (UINT_64); optional int64 rating",
            -1,
            "'18446744073709551615' is too large",
        ),
        (
            "int64 user; optional int64 rating",
            i64::MIN,
            "is too large",
        ),
        (
            "int64 user (DECIMAL(9, 1)); optional int64 rating",
            15,
            "'1.5' is not a whole number",
        ),
        (
            "int64 user (TIME_MICROS); optional int64 rating",
            1,
            "column user: its type is not",
        ),
        (
            "int64 user (TIMESTAMP_MILLIS); optional int64 rating",
            1,
            "'1970-01-01' is not a number",
        ),
    ] {
        write(&folder, &format!("optional {fields};"), 1, |group| {
            column::<Int64Type>(group, [Some(value)]);
            column::<Int64Type>(group, [Some(4)]);
        });
        folder.run("run 14 in.parquet").fails(1, cause);
    }
}

#[test]
fn a_timestamp_that_may_have_lost_its_offset_is_warned_of() {
    let folder = Folder::new();
    for (milliseconds, day, warns) in [(0, "1970-01-01", false), (-7_200_000, "1969-12-31", true)] {
        write(
            &folder,
            "optional int64 date (TIMESTAMP_MILLIS);",
            1,
            |group| {
                column::<Int64Type>(group, [Some(milliseconds)]);
            },
        );
        let outcome = folder.run("convert prices in.parquet --select date --no-header");
        assert_eq!(
            outcome.stderr.contains("read as their day in UTC"),
            warns,
            "{}",
            outcome.stderr
        );
        assert_eq!(outcome.success().trim(), day);
    }
}

#[test]
fn a_part_without_columns_has_no_rows() {
    let folder = Folder::new();
    write(&folder, "", 0, |_| {});
    assert_eq!(
        folder.ok("run 14 in.parquet fixtures/ratings.csv"),
        folder.read("fixtures/expected/job14.tsv")
    );
}

#[test]
fn a_folder_of_parts_joins_with_text_and_empty_files() {
    let folder = Folder::new();
    folder
        .write("parts/_SUCCESS", "")
        .write("none.csv", "user_id,movie_id,rating,timestamp\n");
    folder.ok("convert ratings none.csv -o parts/0.parquet");
    folder.ok("convert ratings fixtures/ratings.csv -o parts/1.parquet");
    assert_eq!(
        folder.ok("run 15 parts fixtures/genres.csv"),
        folder.read("fixtures/expected/job15.tsv")
    );
    folder
        .run("run 10 parts")
        .fails(1, "looks like the ratings table");
    folder
        .run("run 14 < parts/1.parquet")
        .fails(1, "it is Parquet");
}

#[test]
fn a_damaged_file_never_crashes() {
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(5);
    folder.ok("convert prices fixtures/prices.csv -o whole.parquet --compression none");
    let whole = fs::read(folder.path("whole.parquet")).unwrap();
    folder
        .write("cut", &whole[..whole.len() - 9])
        .run("run 10 cut")
        .fails(1, "truncated or damaged");
    // This byte makes a string's length negative, on which the parquet crate panics.
    let mut negative =
        fs::read(in_project("tests/tools/foreign/prices-duckdb-v2.parquet")).unwrap();
    negative[43] = 255;
    folder
        .write("negative", negative)
        .run("run 10 negative")
        .fails(1, "truncated or damaged");
    for _ in 0..60 {
        let mut bytes = whole.clone();
        let place = random.usize(..whole.len());
        bytes[place] = random.u8(..);
        let outcome = folder.write("damaged", bytes).run("run 10 damaged");
        assert!(
            matches!(outcome.code, Some(0 | 1)),
            "byte {place}: {}",
            outcome.stderr
        );
    }
}

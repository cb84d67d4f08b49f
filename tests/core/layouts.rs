//! Line ends, separators, lines above the header, and quoting.

use crate::support::Kind::{Decimal, Integer};
use crate::support::*;

#[test]
fn any_line_end() {
    for end in ["\r\n", "\r", "\r\r\n"] {
        same_either_way(|table| table.csv().replace('\n', end));
    }
}

#[test]
fn mixed_line_ends() {
    same_either_way(|table| {
        let text = table.csv();
        text.lines()
            .zip(["\n", "\r\n", "\r"].iter().cycle())
            .map(|(line, end)| line.to_string() + end)
            .collect::<String>()
    });
}

#[test]
fn no_final_newline() {
    same_either_way(|table| table.csv().trim_end().to_string());
}

#[test]
fn empty_rows_and_rows_of_separators() {
    same_either_way(|table| {
        let separators = ",".repeat(table.schema.columns.len() - 1);
        format!(
            "\n{separators}\n{}",
            table
                .csv()
                .replace('\n', &format!("\n\n{separators}\n,,\n  \n"))
        )
    });
}

#[test]
fn a_title_above_the_header() {
    for title in [
        "Export 2019\n",
        "Export, final (v2)\n\n",
        "Export,,,,\n",
        "# saved by a script\n# on 2019-01-01\n",
    ] {
        same_with_header(|table| title.to_string() + &table.csv());
    }
    same_with_header(|table| "Export, final\r\n\r\n".to_string() + &table.delimited(b';'));
}

#[test]
fn a_title_padded_to_the_tables_width() {
    same_with_header(|table| {
        format!(
            "Export{}\n{}",
            ",".repeat(table.schema.columns.len() - 1),
            table.csv()
        )
    });
}

#[test]
fn excels_sep_line() {
    same_either_way(|table| "sep=;\r\n".to_string() + &table.delimited(b';'));
    same_with_header(|table| "\u{feff}sep=,\n".to_string() + &table.csv());
}

#[test]
fn each_separator_is_detected() {
    for delimiter in *b";\t|" {
        same_either_way(|table| table.delimited(delimiter));
    }
    same_either_way(|table| table.joined("::"));
}

#[test]
fn semicolons_with_decimal_commas() {
    same_either_way(|table| {
        table
            .map_cells(&[Decimal], |cell| cell.replace('.', ","))
            .delimited(b';')
    });
}

#[test]
fn a_named_delimiter() {
    for job in table_jobs() {
        let input: String = tables_of(job)
            .iter()
            .map(|name| Table::fixture(name).delimited(b'~'))
            .collect();
        assert_eq!(
            pipe(job, "--delimiter ~", input.as_bytes()).answer(job, "~"),
            expected(job)
        );
    }
}

#[test]
fn tables_with_different_separators_joined_by_cat() {
    for job in [12, 15, 16, 17] {
        let save = |(name, delimiter): (&&str, &u8)| Table::fixture(name).delimited(*delimiter);
        let input: String = tables_of(job).iter().zip(b";,\t").map(save).collect();
        assert_eq!(
            pipe(job, "", input.as_bytes()).answer(job, &input),
            expected(job)
        );
    }
}

fn hive(table: &Table) -> String {
    let nulls = |row: &mut Vec<String>| {
        row.iter_mut()
            .filter(|cell| cell.is_empty())
            .for_each(|cell| *cell = "\\N".into())
    };
    // An empty review text is not a NULL one.
    let table = if table.schema.name == "reviews" {
        table.clone()
    } else {
        table.map_lines(nulls)
    };
    table.headerless().joined("\t")
}

#[test]
fn hives_tabs_and_nulls() {
    for job in table_jobs() {
        let input: String = tables_of(job)
            .iter()
            .map(|name| hive(&Table::fixture(name)))
            .collect();
        for run in [pipe, driver] {
            assert_eq!(
                run(job, "--format hive", input.as_bytes()).answer(job, "hive"),
                expected(job)
            );
            assert_eq!(
                run(job, "", input.as_bytes()).answer(job, "hive without the flag"),
                expected(job)
            );
        }
    }
}

#[test]
fn hive_has_no_quoting() {
    check(
        4,
        "--format hive --columns Time,Text --words spaces",
        "1303862400\t\"open\n1303862400\tshut\"\n",
        &["2011|\"open|1", "2011|shut\"|1"],
    );
}

#[test]
fn every_cell_quoted() {
    same_either_way(|table| {
        table.written(csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Always))
    });
}

#[test]
fn a_separator_at_the_end_of_every_line() {
    same_with_header(|table| table.csv().replace('\n', ",\n"));
    for name in ["prices", "movies", "genres", "ratings"] {
        let table = Table::fixture(name);
        let rows = table.headerless().csv().replace('\n', ",\n");
        table.assert_saved_as(&rows, "");
        table.assert_saved_as(Table::new(name, Vec::new()).csv() + &rows, "");
    }
    // Here it could as well be a comma in the summary, before an empty text.
    refused(
        7,
        "",
        "1,P,U,n,1,1,5,1303862400,Good, not great,\n",
        &["11 fields"],
    );
}

#[test]
fn a_space_after_every_separator() {
    let spaced =
        |row: &mut Vec<String>| row.iter_mut().skip(1).for_each(|cell| cell.insert(0, ' '));
    same_either_way(|table| table.map_lines(spaced).csv());
}

#[test]
fn decimal_commas_do_not_turn_prices_into_companies() {
    let input = "B,NYSE,NAME B,S,7\nA,NYSE,NAME A,S,7\nA;1,5;2,5;2,5;1,5;3;10;2017-01-02\n";
    check(11, "", input, &["S|2017|10|0|2.5"]);
}

#[test]
fn spaces_around_numbers() {
    same_either_way(|table| {
        table
            .map_cells(&[Integer, Decimal, Kind::Time, Kind::Date], |cell| {
                format!("  {cell} ")
            })
            .csv()
    });
}

#[test]
fn a_quoted_row_is_text_whatever_its_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let input = format!(
            "ProductId,Score,Time,Text\nB1,5,1303862400,\"tea{end}B9,1,1303862400,coffee\"\nB1,4,1303862400,x\n"
        );
        check(8, "", input, &["B1|2011|4.5"]);
    }
}

#[test]
fn a_quote_inside_an_unquoted_cell_is_text() {
    let input = "Time,Text\n1303862400,a 12\" pan\n1303862400,pan\n1303862400,9\" \"\"pan\n";
    check(
        4,
        "--words spaces --top 3",
        input,
        &["2011|pan|2", "2011|\"\"pan|1", "2011|12\"|1"],
    );
}

#[test]
fn a_backslash_escapes_nothing() {
    let input = "Text,Time\n\"meh :\\\",1303862400\nmeh\\,1303862400\n";
    check(4, "", input, &["2011|meh|2"]);
}

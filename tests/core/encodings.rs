//! Byte-order marks, UTF-16 and legacy code pages.

use crate::support::*;

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    let (bytes, _, lossy) = encoding_rs::WINDOWS_1252.encode(text);
    assert!(!lossy);
    bytes.into_owned()
}

#[test]
fn utf8_with_a_mark() {
    same_either_way(|table| format!("\u{feff}{}", table.csv()));
}

#[test]
fn a_mark_before_a_quoted_cell() {
    same_either_way(|table| {
        format!(
            "\u{feff}{}",
            table.written(csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Always))
        )
    });
}

/// Two marked files joined by `cat`.
fn halves(table: &Table) -> String {
    let (first, second) = table.rows.split_at(3);
    [first, second]
        .map(|rows| {
            format!(
                "\u{feff}{}",
                Table {
                    rows: rows.to_vec(),
                    ..table.clone()
                }
                .csv()
            )
        })
        .concat()
}

#[test]
fn marks_in_mid_stream() {
    same_either_way(halves);
    same_either_way(|table| utf16(&halves(table), u16::to_le_bytes));
}

#[test]
fn utf16_in_both_byte_orders() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        same_either_way(|table| utf16(&format!("\u{feff}{}", table.csv()), unit));
    }
}

#[test]
fn utf16_without_a_mark() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        same_either_way(|table| utf16(&table.csv(), unit));
    }
}

#[test]
fn excels_unicode_text() {
    same_with_header(|table| {
        utf16(
            &format!("\u{feff}{}", table.delimited(b'\t').replace('\n', "\r\n")),
            u16::to_le_bytes,
        )
    });
}

#[test]
fn windows_1252_and_latin_1() {
    same_either_way(|table| windows_1252(&table.csv()));
    check(
        7,
        "",
        b"Time,Summary\n1303862400,\xc9t\xe9 isn\x92t \x8cuf\n",
        &["2011|isn't|1", "2011|été|1", "2011|œuf|1"],
    );
}

#[test]
fn one_id_in_two_encodings_is_one_id() {
    let input = [
        b"ProductId,Time,Score\n".to_vec(),
        "café,1303862400,1\n".into(),
        windows_1252("café,1303862400,2\n"),
    ];
    check(8, "", input.concat(), &["café|2011|1.5"]);
}

#[test]
fn other_encodings_are_read_when_named() {
    for (label, word) in [
        ("windows-1251", "чай"),
        ("shift_jis", "ポソ緑茶"),
        ("gbk", "绿茶"),
    ] {
        let text = format!("Time,Text\n1303862400,{word}\n");
        let (bytes, ..) = encoding_rs::Encoding::for_label(label.as_bytes())
            .unwrap()
            .encode(&text);
        check(
            4,
            &format!("--encoding {label}"),
            bytes,
            &[&format!("2011|{word}|1")],
        );
    }
}

#[test]
fn surrogate_pairs_survive_every_buffer_edge() {
    let text = format!(
        "\u{feff}Time,Text\n{}",
        "1303862400,𝐚𝐚𝐚𝐚𝐚𝐚𝐚𝐚𝐚𝐚 z\n".repeat(9000)
    );
    check(
        4,
        "",
        utf16(&text, u16::to_le_bytes),
        &["2011|z|9000", "2011|𝐚𝐚𝐚𝐚𝐚𝐚𝐚𝐚𝐚𝐚|9000"],
    );
}

#[test]
fn a_stray_windows_byte_does_not_garble_the_utf8_around_it() {
    check(
        4,
        "",
        b"Time,Text\n1303862400,caf\xc3\xa9 cr\xe8me\n",
        &["2011|café|1", "2011|crème|1"],
    );
    // The last two bytes happen to be valid UTF-8.
    check(
        4,
        "",
        [b"Time,Text\n1303862400,".to_vec(), windows_1252("“CAFÉ”")].concat(),
        &["2011|café|1"],
    );
}

#[test]
fn another_scripts_code_page_is_not_taken_for_windows_1252() {
    let mut transcript = Transcript::new("encodings");
    for (label, word) in [
        ("windows-1251", "зелёный"),
        ("gbk", "绿茶很好"),
        ("euc-kr", "녹차라떼"),
    ] {
        let text = format!("Time,Text\n1303862400,{word}\n");
        let (bytes, ..) = encoding_rs::Encoding::for_label(label.as_bytes())
            .unwrap()
            .encode(&text);
        transcript.add(label, refused(4, "", bytes, &["line 2", "--encoding"]));
    }
    transcript.add(
        "not as named",
        refused(
            4,
            "--encoding utf-8",
            b"Time,Text\n1303862400,caf\xe9\n",
            &["line 2"],
        ),
    );
    transcript.assert_golden();
    let western = windows_1252("Time,Text\n1303862400,«\u{a0}Été…\u{a0}» ………… ação\n");
    check(4, "", western, &["2011|ação|1", "2011|été|1"]);
}

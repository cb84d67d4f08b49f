//! Compressed files, archives, folders of parts and the SNAP block format.

use std::io::{Cursor, Write};

use crate::encodings::utf16;
use crate::support::*;

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Two members that meet in the middle of a row, as parallel compressors write them.
fn in_two_members(table: &Table, compress: fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let text = table.csv().into_bytes();
    [compress(&text[..50]), compress(&text[50..])].concat()
}

#[track_caller]
fn assert_driver_reads(pack: impl Fn(&Table) -> Vec<u8>) {
    for table in Table::fixtures() {
        for &job in table.schema.jobs {
            let sandbox = Sandbox::new();
            let others = table.write_companions(job, sandbox.write("packed", pack(&table)));
            assert_eq!(
                sandbox
                    .driver(job, &format!("packed {others}"))
                    .finish()
                    .answer(job, "packed"),
                expected(job)
            );
        }
    }
}

#[test]
fn gzip_is_known_by_its_content() {
    same_either_way(|table| gzip(table.csv()));
    same_with_header(|table| in_two_members(table, |bytes| gzip(bytes)));
    same_with_header(|table| gzip(utf16(&format!("\u{feff}{}", table.csv()), u16::to_le_bytes)));
    check(4, "", gzip(""), &[]);
}

#[test]
fn plain_text_under_a_gzip_name_is_text() {
    assert_eq!(
        Sandbox::new()
            .write("in.gz", fixture("reviews"))
            .driver(4, "in.gz")
            .finish()
            .success("plain"),
        expected(4)
    );
}

#[test]
fn the_driver_reads_bzip2_and_zstd() {
    for compress in [bzip2, zstd] {
        assert_driver_reads(|table| in_two_members(table, compress));
        assert_eq!(
            Sandbox::new()
                .driver(4, "")
                .feed(&compress(fixture("reviews").as_bytes()))
                .success("stdin"),
            expected(4)
        );
    }
}

#[test]
fn the_driver_reads_a_zip_as_kaggle_packs_it() {
    assert_driver_reads(|table| zip(&[("table.csv", table.csv().as_bytes())]));
    assert_driver_reads(|table| {
        zip(&[
            ("database.sqlite", b"SQLite format 3\0"),
            ("data/Table.csv", table.csv().as_bytes()),
            ("__MACOSX/data/._Table.csv", b"\0\x05\x16\x07"),
            ("hashes.txt", b"Current git commit:\n0123abcd\n"),
        ])
    });
}

#[test]
fn a_zip_of_several_tables_gives_each_job_its_own() {
    let texts: Vec<_> = Table::fixtures()
        .map(|table| (format!("{}.csv", table.schema.name), table.csv()))
        .collect();
    let archive = zip(&texts
        .iter()
        .map(|(name, text)| (name.as_str(), text.as_bytes()))
        .collect::<Vec<_>>());
    for job in [4, 10, 12, 13, 14, 17] {
        assert_eq!(
            driver(job, "", &archive).answer(job, "one archive"),
            expected(job)
        );
    }
}

/// Hadoop's framing: each block's length, and then its chunks, each after its own length.
fn hadoop_snappy(bytes: &[u8]) -> Vec<u8> {
    let length = |bytes: &[u8]| (bytes.len() as u32).to_be_bytes().to_vec();
    let block = |text: &[u8]| {
        let chunk = snap::raw::Encoder::new().compress_vec(text).unwrap();
        [length(text), length(&chunk), chunk].concat()
    };
    bytes.chunks(300).flat_map(block).collect()
}

fn deflate(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_driver_reads_hadoop_s_codecs_and_a_long_zstd_window() {
    assert_driver_reads(|table| in_two_members(table, deflate));
    assert_driver_reads(|table| hadoop_snappy(table.csv().as_bytes()));
    let ratings = Table::fixture("ratings").csv().into_bytes();
    let mut long = zstd::Encoder::new(Vec::new(), 1).unwrap();
    long.window_log(28)
        .and_then(|()| long.write_all(&ratings))
        .and_then(|()| long.flush())
        .unwrap();
    assert_eq!(
        driver(14, "", &long.finish().unwrap()).success("zstd --long"),
        expected(14)
    );
    for packed in [deflate(&ratings), hadoop_snappy(&ratings)] {
        driver(14, "", &packed[..packed.len() - 9]).failure(&["truncated or damaged"]);
    }
}

#[test]
fn the_driver_reads_a_deflate64_zip() {
    // Deflate64 differs from Deflate only in long matches, of which these rows have none.
    let mut archive = zip(&[("ratings.csv", b"1,7,5.0,964982703\n2,7,2.0,964983815\n")]);
    let directory = archive
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    (archive[8], archive[directory + 10]) = (9, 9);
    assert_eq!(
        driver(14, "", &archive).success("Deflate64"),
        "50.0\t1\t2\n"
    );
}

#[test]
fn formats_that_only_hive_reads_are_refused_by_name() {
    let heads: [(&[u8], &str); 5] = [
        (b"ORC\x11\0\0\x0a\x06", "ORC"),
        (b"Obj\x01\x04\x16avro.schema\xc4\x02{", "Avro"),
        (b"SEQ\x06\x19org.apache.hadoop.io.Text\0\0", "SequenceFile"),
        (b"PARE\x2e\0\0\0\x9f\x03", "encrypted Parquet"),
        (b"\0\0\0\x0c\0\0\0\x0d\xc01,7,5.0,964\n", "lz4"),
    ];
    for (head, format) in heads {
        let message = refused(14, "--skip-bad", head, &[format, "millrace hive --table"]);
        assert!(
            message
                .trim_end()
                .bytes()
                .all(|byte| (b' '..=b'~').contains(&byte)),
            "{message}"
        );
    }
}

#[test]
fn the_zips_of_movielens_are_read_as_downloaded() {
    let file = |name| std::fs::read(fixture_path(&format!("layouts/{name}"))).unwrap();
    let tabbed = b"1\t7\t5\t964982703\n1\t9\t4\t964982931\n2\t7\t2\t964983815\n";
    let latest = zip(&[
        (
            "ml/README.txt",
            b"Summary\n=======\n\nRatings, tags and movies.\n",
        ),
        ("ml/links.csv", b"movieId,imdbId,tmdbId\n7,0114709,862\n"),
        ("ml/movies.csv", &file("movies.csv")),
        ("ml/ratings.csv", &file("ratings.csv")),
        (
            "ml/tags.csv",
            b"userId,movieId,tag,timestamp\n2,7,boats,1445714994\n",
        ),
    ]);
    let million = zip(&[
        ("ml/movies.dat", &file("movies.dat")),
        (
            "ml/ratings.dat",
            b"1::7::5::964982703\n1::9::4::964982931\n2::7::2::964983815\n",
        ),
        ("ml/tags.dat", b"2::7::boats::1445714994\n"),
        ("ml/users.dat", b"1::F::1::10::48067\n2::M::56::16::70072\n"),
    ]);
    let oldest = zip(&[
        ("ml/u.data", tabbed),
        ("ml/u.genre", b"unknown|0\nAction|1\n"),
        ("ml/u.info", b"2 users\n2 items\n3 ratings\n"),
        ("ml/u.item", &file("u.item")),
        ("ml/u.user", b"1|24|M|technician|85711\n"),
        ("ml/u1.base", &tabbed[..16]),
        ("ml/u1.test", &tabbed[16..]),
    ]);
    for archive in [latest, million, oldest] {
        assert_eq!(
            driver(15, "", &archive).success("15"),
            "Comedy\t3.5\t1\nWar\t3.75\t2\n"
        );
        assert_eq!(driver(14, "", &archive).success("14"), "50.0\t1\t2\n");
        assert_eq!(
            driver(17, "", &archive)
                .success("17")
                .matches("Ferry, The (1998)")
                .count(),
            3
        );
        let profile = Sandbox::new()
            .write("in", archive)
            .command("millrace", "profile in")
            .finish();
        let profile = profile.success("profile");
        let tables = profile
            .lines()
            .filter_map(|line| Some(line.strip_prefix("table ")?.trim()));
        assert_eq!(Vec::from_iter(tables), ["movies", "genres", "ratings"]);
    }
}

#[test]
fn a_folder_of_parts() {
    for table in Table::fixtures() {
        let job = table.schema.jobs[0];
        let sandbox = Sandbox::new();
        let part = |rows: &[Vec<String>]| {
            Table {
                rows: rows.to_vec(),
                ..table.clone()
            }
            .csv()
        };
        sandbox
            .write("parts/part-00000", part(&table.rows[..3]))
            .write("parts/part-00001.gz", gzip(part(&table.rows[3..])));
        sandbox
            .write("parts/part-00002", "")
            .write("parts/_SUCCESS", "done")
            .write("parts/.part-00000.crc", b"crc\0\0");
        let files = format!("parts {}", table.write_companions(job, &sandbox));
        assert_eq!(
            sandbox.driver(job, &files).finish().answer(job, "driver"),
            expected(job)
        );
        assert_eq!(
            sandbox.pipe(job, "", &files, b"").answer(job, "pipe"),
            expected(job)
        );
    }
}

fn snap_blocks() -> String {
    let block = |row: &Vec<String>| {
        let [
            _,
            product,
            user,
            name,
            helpful,
            votes,
            score,
            time,
            summary,
            text,
        ] = &row[..]
        else {
            unreachable!()
        };
        format!(
            "product/productId: {product}\nreview/userId: {user}\nreview/profileName: {name}\n\
             review/helpfulness: {helpful}/{votes}\nreview/score: {score}.0\nreview/time: {time}\n\
             review/summary: {summary}\nreview/text: {text}\n\n"
        )
    };
    Table::fixture("reviews").rows.iter().map(block).collect()
}

#[test]
fn the_snap_block_format() {
    let reviews = Table::fixture("reviews");
    let blocks = snap_blocks();
    reviews.assert_saved_as(&blocks, "");
    reviews.assert_saved_as(blocks.trim_end_matches('\n').replace('\n', "\r\n"), "");
    reviews.assert_saved_as(gzip(encoding_rs::WINDOWS_1252.encode(&blocks).0), "");
    reviews.assert_saved_as(blocks.replace("Cho, M.", "Cho,\nM."), "");
}

#[test]
fn broken_and_unreadable_containers_are_refused() {
    let mut transcript = Transcript::new("containers");
    let text = fixture("reviews").into_bytes();
    let packed = [
        ("gzip", gzip(&text)),
        ("bzip2", bzip2(&text)),
        ("zstd", zstd(&text)),
        ("zip", zip(&[("a.csv", &text)])),
    ];
    for (format, bytes) in &packed {
        for cut in [bytes.len() - 3, bytes.len() / 2] {
            driver(4, "--skip-bad", &bytes[..cut]).failure(&["input.csv", format]);
        }
        transcript.add(
            &format!("half a {format}"),
            driver(4, "", &bytes[..bytes.len() / 2]).failure(&[]),
        );
    }
    refused(4, "--skip-bad", &packed[0].1[..100], &["gzip", "truncated"]);
    for (format, bytes) in &packed[1..] {
        transcript.add(&format!("{format} in a mapper"), pipe(4, "", bytes).stderr);
    }
    for first in ["[Content_Types].xml", "xl/worksheets/sheet1.xml"] {
        let workbook = zip(&[(first, b"<x/>"), ("xl/workbook.xml", b"<x/>")]);
        transcript.add("a workbook", refused(4, "", workbook, &["xlsx", "CSV"]));
    }
    transcript.add(
        "a zip without a table",
        driver(4, "", &zip(&[("photo.jpg", b"\xff\xd8\xff\0")])).failure(&["input.csv"]),
    );
    let utf16 = utf16(&format!("\u{feff}{}", fixture("reviews")), u16::to_le_bytes);
    transcript.add(
        "half a UTF-16 unit",
        refused(4, "", &utf16[..utf16.len() - 1], &["UTF-16"]),
    );
    let blocks = snap_blocks();
    transcript.add(
        "half a SNAP block",
        refused(
            4,
            "",
            &blocks[..blocks.rfind("review/time").unwrap()],
            &["line 145"],
        ),
    );
    transcript.assert_golden();
}

#[test]
fn a_zip_names_the_files_passed_over_and_refuses_rival_tables() {
    let ratings = fixture("ratings").into_bytes();
    let genres = fixture("genres").into_bytes();
    let mut files = vec![
        ("ratings.csv", &ratings[..]),
        ("genres.csv", &genres),
        ("keywords.csv", b"id,keywords\n9,ice\n10,salt\n"),
    ];
    let outcome = driver(15, "", &zip(&files));
    assert_eq!(outcome.success("keywords are not genres"), expected(15));
    outcome.assert_mentions(&["keywords.csv"]);
    files.push(("ratings_small.csv", &ratings));
    driver(15, "", &zip(&files)).failure(&["ratings.csv", "ratings_small.csv"]);
    let parts = zip(&[("part-0.csv", b"1,7,4,1\n"), ("part-1.csv", b"2,7,1,1\n")]);
    assert_eq!(driver(14, "", &parts).success("parts"), "50.0\t1\t2\n");
}

use crate::support::*;

const HEADER: &str = "Id,ProductId,UserId,ProfileName,HelpfulnessNumerator,HelpfulnessDenominator,Score,Time,Summary,Text\n";

fn profile(table: &str, rows: impl AsRef<[u8]>) -> String {
    Folder::new()
        .write("in", rows)
        .ok(&format!("profile {table} in"))
}

#[test]
fn each_figure_is_counted() {
    let rows = "1,P,U,\"Ann, B.\",3,2,5,1303862400,Café,\"a \"\"b\"\"\nc\"\n\
                2,P,V,Bo,0,0,4.5,1303862401,ok,x<br>\n\
                2,P,V,Bo,0,0,4.50,1303862401,ok,x<br>\n\
                3,,W,Cy,0,0,,1303862400,ok,\n\
                4,P,X,Di,0,0,five,1303862400,ok,y\n";
    assert_has_lines(
        &profile("reviews", [HEADER, rows].concat()),
        &[
            "rows 4",
            "duplicate rows 1",
            "malformed rows 1",
            "ProductId 1 1 0 0 0 1 to 1 characters, mean 1.0",
            "ProfileName 0 3 1 0 0 2 to 7 characters, mean 3.2",
            "Score 1 2 - - - 4.5 to 5",
            "Time 0 2 - - - 2011-04-27 00:00:00 to 2011-04-27 00:00:01 UTC",
            "Summary 0 2 0 0 0 2 to 4 characters, mean 2.5",
            "Text 0 3 0 1 1 0 to 7 characters, mean 4.2",
            "helpfulness ratio above 1 1 Id 1",
            "Score other than 1, 2, 3, 4 or 5 2 Id 2",
            "HTML tag in Text 2 Id 2",
            "same UserId + ProductId as an earlier row 1",
            "in, line 7, column 7 (Score): 'five' is not a number",
        ],
    );
}

#[test]
fn the_separator_counted_is_the_file_s_own() {
    let text = profile("genres", "movie_id;genre\n1;\"A;B\"\n2;C,D\n3;E,F\n");
    assert_has_lines(
        &text,
        &["separator ;", "genre 0 3 1 0 0 3 to 3 characters, mean 3.0"],
    );
}

#[test]
fn spilling_and_threads_change_nothing() {
    let folder = Folder::new();
    let row = |row: u32| format!("{},{},{}.5,1500000000\n", row % 9000, row % 3, row % 6);
    folder.write("in", (0..20_000).map(row).collect::<String>());
    let text = folder.ok("profile ratings in --threads 1");
    assert_has_lines(
        &text,
        &[
            "rows 20000",
            "duplicate rows 11000",
            "user_id 0 9000 - - - 0 to 8999",
        ],
    );
    assert_eq!(
        folder.ok("profile ratings --threads 3 --memory 256K < in"),
        text
    );
}

#[test]
fn it_says_whether_hadoop_can_split_the_file() {
    let utf16: Vec<u8> = "\u{feff}1,Drama\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let late_break = format!(
        "movie_id,genre,note\n{}2,Drama,\"a\nb\"\n3,Drama,x\n",
        "1,Drama,x\n".repeat(99)
    );
    for (rows, verdict) in [
        (
            &b"movie_id,genre\r\n1,\"Drama, old\"\r\n\r\n\r\n2,Comedy"[..],
            "Hadoop: yes",
        ),
        (b"genre,movie_id\nDrama,1\n", "mappers need --columns"),
        (
            b"movie_id,genre,note\n1,Drama,\"a\nb\"\n",
            "span several lines",
        ),
        (late_break.as_bytes(), "span several lines"),
        (&utf16, "UTF-16"),
    ] {
        let text = profile("genres", rows);
        assert!(text.contains(verdict), "{text}");
        assert_eq!(
            text.contains("Hadoop: no"),
            verdict != "Hadoop: yes",
            "{text}"
        );
    }
}

#[test]
fn absent_columns_are_named_and_another_table_is_refused() {
    assert_has_lines(
        &profile("ratings", "userId,rating\n1,4\n"),
        &["Not in the file: movie_id, timestamp"],
    );
    Folder::new()
        .run("profile prices fixtures/reviews.csv")
        .fails(1, "looks like the reviews table");
    Folder::new()
        .run("profile prices fixtures/genres.csv")
        .fails(1, "no row was usable");
}

#[test]
fn without_a_table_it_says_what_the_file_is() {
    let folder = Folder::new();
    assert_has_lines(
        &folder.ok("profile fixtures/layouts/amazon2023.jsonl"),
        &[
            "table reviews",
            "format JSON Lines",
            "layout Amazon 2023",
            "Score rating",
            "Not read: images, parent_asin, verified_purchase",
            "2 helpful-users no: it needs HelpfulnessDenominator",
            "8 product-scores yes",
        ],
    );
    assert_has_lines(
        &folder.ok("profile fixtures/layouts/yahoo"),
        &[
            "layout Yahoo",
            "ticker the file's name",
            "10 top-stocks yes",
            "12 trend-twins with companies as well",
        ],
    );
}

#[test]
fn each_table_is_recognised_with_or_without_its_header() {
    let folder = Folder::new();
    for table in fixed_tables() {
        folder.ok(&format!(
            "convert {table} fixtures/{table}.csv --no-header -o bare.csv"
        ));
        folder.ok(&format!(
            "convert {table} fixtures/{table}.csv -o in.parquet"
        ));
        for file in [&format!("fixtures/{table}.csv"), "< bare.csv", "in.parquet"] {
            assert_eq!(
                folder.ok(&format!("profile {file}")),
                folder.ok(&format!("profile {table} {file}"))
            );
        }
    }
}

#[test]
fn a_file_of_no_table_is_refused_with_an_option_that_would_work() {
    let folder = Folder::new();
    folder
        .run("profile fixtures/layouts/other_words.csv")
        .fails(1, "--columns ticker=Issue");
    assert_has_lines(
        &folder.ok("profile fixtures/layouts/other_words.csv --columns ticker=Issue"),
        &["ticker Issue"],
    );
    folder
        .write("in", "city,rain\nOslo,3\n")
        .run("profile in")
        .fails(1, "it has city, rain");
    folder
        .run("profile review in")
        .fails(2, "neither a file nor one of the tables");
}

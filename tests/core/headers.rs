//! Headers in any spelling and order, and `--columns`.

use crate::support::*;

#[test]
fn any_case_and_spacing() {
    same_with_header(|table| table.map_names(str::to_uppercase).csv());
    same_with_header(|table| {
        table
            .map_names(|name| name.to_lowercase().replace('_', ""))
            .csv()
    });
    same_with_header(|table| {
        table
            .map_names(|name| format!(" {} ", name.replace("Id", " ID").replace('_', " ")))
            .csv()
    });
    same_with_header(|table| {
        table
            .map_names(|name| name.replace("Id", "-id").replace('_', "."))
            .csv()
    });
}

#[test]
fn hives_table_prefix_on_names() {
    same_with_header(|table| {
        table
            .map_names(|name| format!("{}.{name}", table.schema.name))
            .csv()
    });
}

#[test]
fn any_order() {
    same_with_header(|table| table.map_lines(|line| line.reverse()).csv());
    same_with_header(|table| table.map_lines(|line| line.rotate_left(1)).csv());
}

#[test]
fn extra_columns() {
    for extras in [1, 2, 70] {
        same_with_header(|table| {
            table
                .map_lines(|line| {
                    line.splice(1..1, vec!["note".to_string(); extras])
                        .for_each(drop)
                })
                .csv()
        });
    }
}

#[test]
fn a_pandas_index_column() {
    for name in ["", "Unnamed: 0", "index"] {
        same_with_header(|table| {
            let mut cells =
                std::iter::once(name.to_string()).chain((0..).map(|index: u32| index.to_string()));
            table
                .map_lines(|line| line.insert(0, cells.next().unwrap()))
                .csv()
        });
    }
}

#[test]
fn the_names_that_public_files_use() {
    let public = |name: &str| {
        match name {
            "user_id" => "userId",
            "movie_id" => "movieId",
            "cost" => "budget",
            "summary" => "overview",
            "adj_close" => "Adj Close",
            "ticker" => "Symbol",
            other => other,
        }
        .to_string()
    };
    same_with_header(|table| table.map_names(public).csv());
}

#[test]
fn kaggles_movies_metadata_header() {
    let input = "adult,belongs_to_collection,budget,genres,homepage,id,imdb_id,original_language,original_title,overview,\
        popularity,poster_path,production_companies,production_countries,release_date,revenue,runtime,spoken_languages,\
        status,tagline,title,video,vote_average,vote_count\n\
        False,,200,\"[{'id': 18, 'name': 'Drama'}]\",,77,tt01,fr,Le Dégel,Ice melts.,1.5,/a.jpg,[],[],2001-02-10,500.0,90.0,[],\
        Released,,The Thaw,False,6.5,10\n";
    check(13, "", input, &["2001|77|The Thaw|150.0"]);
}

#[test]
fn a_header_repeated_before_every_row() {
    same_with_header(|table| {
        table
            .rows
            .iter()
            .map(|row| {
                Table {
                    rows: vec![row.clone()],
                    ..table.clone()
                }
                .csv()
            })
            .collect::<String>()
    });
}

#[test]
fn a_later_header_changes_the_order() {
    same_either_way(|table| {
        let (first, second) = table.rows.split_at(3);
        let reversed =
            Table::new(table.schema.name, second.to_vec()).map_lines(|line| line.reverse());
        Table {
            rows: first.to_vec(),
            ..table.clone()
        }
        .csv()
            + &reversed.csv()
    });
}

#[test]
fn a_later_header_changes_the_order_far_into_a_large_input() {
    let padding = "x".repeat(2000);
    let first = format!(
        "ProductId,Score,Time,UserId,Text\n{}",
        format!("A,1,1303862400,B,{padding}\n").repeat(1500)
    );
    let second = format!(
        "UserId,Score,Time,ProductId,Text\n{}",
        format!("B,5,1303862400,A,{padding}\n").repeat(1500)
    );
    check(
        8,
        "--threads 4",
        [&first[..], &second, &first, &second].concat(),
        &["A|2011|3.0"],
    );
}

#[test]
fn a_header_holds_for_the_next_file_as_it_would_after_cat() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.csv", "rating,userId,movieId,timestamp\n5,1,7,1\n")
        .write("b.csv", "4,1,8,1\n");
    assert_eq!(
        sandbox.driver(14, "a.csv b.csv").finish().success("driver"),
        "100.0\t1\t1\n"
    );
    assert_eq!(
        sandbox.pipe(14, "", "a.csv b.csv", b"").success("pipe"),
        "100.0\t1\t1\n"
    );
}

#[test]
fn values_that_look_like_column_names_are_values() {
    check(
        4,
        "",
        "Time,Summary,Text\n1303862400,Summary,Text\n1303862400,Score,Time\n",
        &["2011|text|1", "2011|time|1"],
    );
    check(15, "", "1,7,4,1\n7,genre\n", &["genre|4.0|1"]);
    check(
        9,
        "",
        "UserId,ProductId\nuser,cake\nuser,tea\n",
        &["cake|tea|1"],
    );
}

#[test]
fn columns_names_the_cells_of_a_headerless_file() {
    for (name, job) in [
        ("reviews", 1),
        ("prices", 10),
        ("movies", 13),
        ("ratings", 14),
    ] {
        let table = Table::fixture(name).map_lines(|line| {
            line.reverse();
            line.insert(1, "ignored".into());
        });
        let options = format!("--columns {}", table.header.as_ref().unwrap().join(","));
        for run in [pipe, driver] {
            assert_eq!(
                run(job, &options, table.headerless().csv().as_bytes()).answer(job, name),
                expected(job)
            );
            assert_eq!(
                run(job, &options, table.csv().as_bytes()).answer(job, name),
                expected(job)
            );
        }
    }
}

#[test]
fn columns_gives_meaning_to_a_header_in_other_words() {
    check(
        14,
        "--columns user_id,film,rating",
        "utente,film,voto\n1,7,4\n2,7,1\n",
        &["50.0|1|2"],
    );
}

//! Options and edge cases of jobs 13 to 18.

use crate::support::*;

#[test]
fn top_profit_follows_years() {
    check(
        13,
        "--years 1999-2001",
        fixture("movies"),
        &["1999|14|Old Harbour|49900.0", "2001|9|The Long Thaw|300.0"],
    );
}

#[test]
fn a_loss_can_be_the_best_and_titles_print_on_one_line() {
    let input = "1,\"a\tb\nc\",s,2001-01-01,90,200,50,1\n2,,s,2002-01-01,90,1,1,1\n3,none,s,2003-01-01,90,5,0,1\n";
    check(13, "", input, &["2001|1|a b c|-75.0", "2002|2|\\N|0.0"]);
}

#[test]
fn a_repeated_movie_is_resolved_before_any_filter() {
    let input = "1,Dated,s,2001-01-01,90,1,9,1\n1,Undated,s,,90,1,9,2\n\
                 2,Apple,s,2002-01-01,90,1,9,\n2,Berry,s,2002-01-01,90,1,2,0\n\
                 3,Same,a,2003-01-01,90,1,9,5\n3,Same,b,2003-01-01,90,1,3,5\n\
                 4,New,s,2004-01-01,90,1,9,9\n4,Old,s,1950-01-01,90,1,9,10\n";
    check(13, "", input, &["2002|2|Berry|100.0", "2003|3|Same|200.0"]);
    check(
        16,
        "",
        format!("{input}1,Drama\n2,Drama\n4,Drama\n"),
        &["2000-2004|1.0|1"],
    );
}

#[test]
fn generous_users_are_strictly_above_the_bar() {
    check(
        14,
        "--above 2.5",
        fixture("ratings"),
        &["57.142857142857146|4|7"],
    );
    check(14, "--above 5", fixture("ratings"), &["0.0|0|7"]);
    check(
        14,
        "--above 0.2",
        "1,1,0.1,1\n1,2,0.2,1\n1,3,0.3,1\n",
        &["0.0|0|1"],
    );
}

#[test]
fn ids_are_numbers_however_they_are_spelled() {
    check(
        14,
        "",
        "7,1,5,1\n007,1,1,1\n7.0,1,1,1\n9000000000000,1,4,1\n",
        &["50.0|1|2"],
    );
}

#[test]
fn a_genres_mean_weighs_movies_not_ratings() {
    check(
        15,
        "",
        "1,1,5,1\n2,1,5,1\n3,1,5,1\n1,2,1,1\n1,G\n1,G\n2,G\n3,G\n3,Unrated\n",
        &["G|3.0|2"],
    );
}

#[test]
fn summary_length_follows_genre_period_and_years() {
    let input = fixtures_of(16);
    check(
        16,
        "--genre Comedy",
        &input,
        &["2000-2004|6.0|1", "2005-2009|7.0|1", "2010-2014|2.0|1"],
    );
    check(16, "--period 10", &input, &["2000-2009|6.2|5"]);
    check(
        16,
        "--years 1998-2003 --period 3",
        &input,
        &["1998-2000|4.0|1", "2001-2003|6.5|2"],
    );
}

#[test]
fn summary_words_are_cut_at_any_white_space() {
    let input = "1,t,\" a\tb\n c  d,e \",2001-01-01,90,1,1,1\n2,t,\" \",2001-01-01,90,1,1,1\n1,Drama\n2,Drama\n";
    check(16, "", input, &["2000-2004|4.0|1"]);
}

#[test]
fn critics_ties_go_to_popularity_then_numeric_id() {
    let movies = "9,Nine,s,,,,,1\n10,Ten,s,,,,,1\n11,Eleven,s,,,,,\n12,Twelve,s,,,,,0.5\n";
    let genres = "9,G\n10,G\n11,G\n12,G\n";
    let ratings = "5,10,4,1\n5,9,4,1\n5,11,1,1\n5,12,1,1\n";
    check(
        17,
        "",
        [movies, genres, ratings].concat(),
        &["G|5|4|Nine|4.0|Twelve|1.0"],
    );
}

#[test]
fn the_join_keeps_repeated_ratings_and_drops_repeated_genres() {
    let input = "1,7,4,100000000\n1,7,4,100000000\n1,8,3,100000000\n7,G\n7,G\n9,H\n";
    check(
        18,
        "",
        input,
        &["7|G|1|4.0|100000000", "7|G|1|4.0|100000000"],
    );
}

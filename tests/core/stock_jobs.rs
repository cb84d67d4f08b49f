//! Options and edge cases of jobs 10 to 12.

use crate::support::*;

/// Headerless prices from `ticker date close` triples, with low 1, high 2 and volume 10.
fn prices(rows: &[&str]) -> String {
    let line = |row: &&str| {
        let cells: Vec<_> = row.split(' ').collect();
        format!("{},1,{},1,1,2,10,{}\n", cells[0], cells[2], cells[1])
    };
    rows.iter().map(line).collect()
}

#[test]
fn top_stocks_follow_top_and_years() {
    check(
        10,
        "--top 1",
        fixture("prices"),
        &["1|ACRN|100|8.5|20.75|1916.6667"],
    );
    check(
        10,
        "--years 1997-2003",
        fixture("prices"),
        &["1|DYNA|700|0.5|8.75|4050.0"],
    );
}

#[test]
fn growth_rounds_halves_away_from_zero_or_down() {
    let input = prices(&[
        "A 2017-01-02 200",
        "A 2017-12-29 205",
        "B 2017-01-02 200",
        "B 2017-12-29 195",
        "C 2017-01-02 1000",
        "C 2017-12-29 999",
    ]);
    check(
        10,
        "",
        &input,
        &[
            "1|A|3|1.0|2.0|10.0",
            "2|C|0|1.0|2.0|10.0",
            "3|B|-3|1.0|2.0|10.0",
        ],
    );
    check(
        10,
        "--rounding floor",
        &input,
        &[
            "1|A|2|1.0|2.0|10.0",
            "2|C|-1|1.0|2.0|10.0",
            "3|B|-3|1.0|2.0|10.0",
        ],
    );
}

#[test]
fn ranking_uses_exact_growth() {
    let input = prices(&[
        "A 2017-01-02 3",
        "A 2018-01-02 4",
        "B 2017-01-02 3",
        "B 2018-01-02 4.000000000000000001",
    ]);
    check(
        10,
        "",
        input,
        &["1|B|33|1.0|2.0|10.0", "2|A|33|1.0|2.0|10.0"],
    );
}

#[test]
fn the_highest_close_of_a_date_counts_at_both_ends() {
    let input = prices(&[
        "A 2017-01-02 1",
        "A 2017-01-02 2",
        "A 2018-01-02 6",
        "A 2018-01-02 5",
    ]);
    check(10, "", input, &["1|A|200|1.0|2.0|10.0"]);
}

#[test]
fn a_first_price_of_zero_has_no_growth() {
    let input = prices(&["A 2017-01-02 0", "A 2017-12-29 5"]) + "A,NYSE,NAME A,S,I\n";
    check(11, "", input, &["S|2017|20|\\N|2.5"]);
    check(
        10,
        "",
        prices(&["A 2017-01-02 0", "A 2017-12-29 5", "B 2017-01-02 1"]),
        &["1|B|0|1.0|2.0|10.0"],
    );
}

#[test]
fn four_decimals_round_halves_away_from_zero() {
    check(
        10,
        "",
        "A,1,1,1,-0.00005,1.00005,7,2017-01-02\n",
        &["1|A|0|-0.0001|1.0001|7.0"],
    );
    check(
        10,
        "",
        "A,1,1,1,-0.00004,1.000049999,7,2017-01-02\n",
        &["1|A|0|0.0|1.0|7.0"],
    );
}

#[test]
fn a_sectors_days_are_the_union_of_its_tickers_days() {
    let input = prices(&[
        "A 2016-01-04 10",
        "A 2016-02-29 20",
        "B 2016-02-29 5",
        "B 2016-12-31 7",
    ]) + "A,NYSE,,S,I\nB,NYSE,NAME B,S,I\n";
    check(11, "", input, &["S|2016|40|-30|14.0"]);
}

#[test]
fn sector_trends_follow_years_and_rounding() {
    check(
        11,
        "--years 1997-2003",
        fixtures_of(11),
        &["ENERGY|1997|4000|0|1.0", "ENERGY|2003|4100|0|8.0"],
    );
    let rows = [
        "CONSUMER|2018|16200|25|22.5",
        "ENERGY|2018|9300|16|6.5",
        "TECHNOLOGY|2018|8100|25|36.0",
    ];
    check(11, "--years 2018- --rounding floor", fixtures_of(11), &rows);
}

#[test]
fn unlisted_tickers_join_the_listed_sector_n_a() {
    let input = prices(&["A 2016-01-04 1", "B 2016-01-04 2"]) + "A,NYSE,NAME A,N/A,N/A\n";
    check(11, "", input, &["N/A|2016|20|0|3.0"]);
}

#[test]
fn twins_need_other_names_other_sectors_and_every_year() {
    let rise = |ticker| {
        prices(&[
            &format!("{ticker} 2017-01-02 200"),
            &format!("{ticker} 2017-12-29 205"),
        ])
    };
    let input = ["A", "B", "C", "UNLISTED"].map(rise).concat()
        + "A,X,ONE,S1,I\nB,X,ONE,S2,I\nC,X,TWO,S2,I\n";
    check(12, "--years 2017-2017", &input, &["2017:3|ONE|S1|TWO|S2"]);
    check(
        12,
        "--years 2017-2017 --rounding floor",
        &input,
        &["2017:2|ONE|S1|TWO|S2"],
    );
    check(12, "--years 2017-2018", &input, &[]);
}

#[test]
fn a_companys_tickers_are_summed() {
    let input = prices(&[
        "A1 2017-01-02 1",
        "A1 2017-12-29 5",
        "A2 2017-01-02 3",
        "A2 2017-12-29 1",
        "B 2017-01-02 2",
        "B 2017-12-29 3",
    ]) + "A1,X,A&#39;S,S1,I\nA2,X,A'S,S1,I\nB,X,BEE,S2,I\n";
    check(12, "--years 2017-2017", input, &["2017:50|A'S|S1|BEE|S2"]);
}

#[test]
fn a_stray_half_header_among_companies_is_just_a_row() {
    let companies =
        fixture("companies").replacen("CRMB", "Symbol,NYSE,NAME,SECTOR,INDUSTRY\nCRMB", 1);
    Table::fixture("companies").assert_saved_as(companies, "");
}

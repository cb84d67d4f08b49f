use std::collections::{HashMap, HashSet};

use super::*;

fn generate(args: &str) -> String {
    let request = parse(args.split(' ').map(String::from)).unwrap();
    let mut table = Vec::new();
    write_table(&request, &mut table).unwrap();
    String::from_utf8(table).unwrap()
}

fn column(table: &str, index: usize) -> HashSet<&str> {
    table
        .lines()
        .map(|line| line.split(',').nth(index).unwrap())
        .collect()
}

#[test]
fn the_seed_alone_decides_the_rows_and_shuffling_only_moves_them() {
    for Table { name, header, .. } in TABLES {
        let table = generate(&format!("{name} --scale 0.001"));
        assert_eq!(table, generate(&format!("{name} --scale 0.001 --seed 1")));
        assert_ne!(table, generate(&format!("{name} --scale 0.001 --seed 2")));
        let shuffled = generate(&format!("{name} --scale 0.001 --shuffle"));
        assert!(shuffled != table && shuffled.starts_with(header), "{name}");
        let [mut rows, mut moved] =
            [&table, &shuffled].map(|text| text.lines().collect::<Vec<_>>());
        rows.sort_unstable();
        moved.sort_unstable();
        assert_eq!(rows, moved, "{name}");
    }
}

#[test]
fn every_row_has_its_tables_fields() {
    for (name, fields) in [
        ("reviews", 10),
        ("prices", 8),
        ("companies", 5),
        ("movies", 8),
        ("genres", 2),
        ("ratings", 4),
    ] {
        for line in generate(&format!("{name} --scale 0.003")).lines() {
            let outside_quotes: String = line.split('"').step_by(2).collect();
            assert_eq!(outside_quotes.split(',').count(), fields, "{line}");
        }
    }
}

#[test]
fn reviews_have_the_public_tables_row_size() {
    let table = generate("reviews --scale 0.02");
    assert_eq!(table.lines().count(), 1 + 11_369);
    assert!(
        (490..570).contains(&(table.len() / 11_369)),
        "{} bytes",
        table.len()
    );
}

#[test]
fn tables_of_one_scale_join() {
    let [prices, companies, movies, genres] = ["prices", "companies", "movies", "genres"]
        .map(|name| generate(&format!("{name} --scale 0.003")));
    assert!(column(&prices, 0).is_subset(&column(&companies, 0)));
    assert!(column(&genres, 0).is_subset(&column(&movies, 0)));
}

#[test]
fn prices_print_fifteen_significant_digits() {
    let mut row = row::Row::default();
    let mut line = Vec::new();
    row.price(8.3)
        .price(12.9375)
        .price(270.0)
        .price(0.05)
        .text("a \"b\"")
        .end(&mut line)
        .unwrap();
    assert_eq!(
        line,
        b"8.30000019073486,12.9375,270,0.0500000007450581,\"a \"\"b\"\"\"\n"
    );
}

#[test]
fn weighted_draws_follow_their_weights() {
    let weighted = random::Weighted::new([1.0, 0.0, 6.0, 3.0]);
    let rng = &mut random::stream(1, "test", 0);
    let mut drawn = HashMap::new();
    for _ in 0..100_000 {
        *drawn.entry(weighted.draw(rng)).or_insert(0) += 1;
    }
    let percent = [0, 1, 2, 3].map(|index| (drawn.get(&index).unwrap_or(&0) + 500) / 1000);
    assert_eq!(percent, [10, 0, 60, 30]);
}

#[test]
fn bad_arguments_are_refused() {
    for args in [
        "films",
        "reviews --scale 0",
        "reviews --scale NaN",
        "reviews --seed",
        "reviews --fast",
    ] {
        assert!(parse(args.split(' ').map(String::from)).is_err(), "{args}");
    }
}

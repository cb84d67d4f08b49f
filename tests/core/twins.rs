//! Jobs 3, 6 and 9 against brute force, and job 3's limit.

use std::collections::BTreeSet;

use crate::support::*;

const USERS: usize = 11;
const PRODUCTS: usize = 9;

/// Random reviews, and for each user the products reviewed and liked as bit sets.
struct Graph {
    csv: String,
    reviewed: [u32; USERS],
    liked: [u32; USERS],
}

fn graph(seed: u64) -> Graph {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut graph = Graph {
        csv: "UserId,ProductId,Score\n".into(),
        reviewed: [0; USERS],
        liked: [0; USERS],
    };
    for _ in 0..rng.usize(40..200) {
        let user = rng.usize(..USERS);
        let product = rng.usize(..PRODUCTS);
        let score = rng.u32(3..=5);
        graph.csv += &format!("U{user:02},P{product:02},{score}\n");
        graph.reviewed[user] |= 1 << product;
        graph.liked[user] |= u32::from(score >= 4) << product;
    }
    graph
}

fn members(set: u32) -> impl Iterator<Item = usize> {
    (0..32).filter(move |bit| set >> bit & 1 == 1)
}

fn list(prefix: char, set: u32) -> String {
    members(set)
        .map(|member| format!("{prefix}{member:02}"))
        .collect::<Vec<_>>()
        .join(",")
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |first| (first + 1..count).map(move |second| (first, second)))
}

/// Compares the job with `twin` on many graphs; `twin` gets the seed, to vary the options.
fn assert_twin(job: u32, twin: impl Fn(&Graph, u32) -> (String, BTreeSet<String>)) {
    let mut rows_seen = 0;
    for seed in 0..24 {
        let graph = graph(seed.into());
        let (options, rows) = twin(&graph, seed);
        rows_seen += rows.len();
        check(
            job,
            &options,
            &graph.csv,
            &rows.iter().map(String::as_str).collect::<Vec<_>>(),
        );
    }
    assert!(
        rows_seen > 200,
        "the graphs are too sparse to show anything"
    );
}

#[test]
fn taste_groups_are_the_closed_sets_among_all_subsets_of_users() {
    assert_twin(3, |graph, seed| {
        let min_users = 1 + seed % 3;
        let min_common = 1 + seed % 4;
        let closed = |users: u32| {
            let shared = members(users).fold(u32::MAX, |shared, user| shared & graph.liked[user]);
            let fans = graph
                .liked
                .iter()
                .filter(|&&liked| liked & shared == shared)
                .count() as u32;
            let keep = fans == users.count_ones()
                && fans >= min_users
                && shared.count_ones() >= min_common;
            // A tab sorts before a comma, as in the job's own lines.
            keep.then(|| format!("{}\t{}", list('U', users), list('P', shared)))
        };
        (
            format!("--min-users {min_users} --min-common {min_common}"),
            (1..1 << USERS).filter_map(closed).collect(),
        )
    });
}

#[test]
fn taste_pairs_match_all_pairs_of_users() {
    assert_twin(6, |graph, seed| {
        let min_common = 1 + seed % 4;
        let row = |(first, second): (usize, usize)| {
            let shared = graph.liked[first] & graph.liked[second];
            (shared.count_ones() >= min_common)
                .then(|| format!("U{first:02}|U{second:02}|{}", list('P', shared)))
        };
        (
            format!("--min-common {min_common}"),
            pairs(USERS).filter_map(row).collect(),
        )
    });
}

#[test]
fn product_pairs_match_all_pairs_of_products() {
    assert_twin(9, |graph, seed| {
        let min_common = 1 + seed as usize % 4;
        let row = |(first, second): (usize, usize)| {
            let both = 1 << first | 1 << second;
            let users = graph
                .reviewed
                .iter()
                .filter(|&&reviewed| reviewed & both == both)
                .count();
            (users >= min_common).then(|| format!("P{first:02}|P{second:02}|{users}"))
        };
        (
            format!("--min-common {min_common}"),
            pairs(PRODUCTS).filter_map(row).collect(),
        )
    });
}

/// Each user likes every product but their own, so every subset of users is a closed group.
fn all_but_one(size: usize) -> String {
    let likes = pairs(size).map(|(a, b)| format!("U{a},P{b},5\nU{b},P{a},5\n"));
    "UserId,ProductId,Score\n".to_string() + &likes.collect::<String>()
}

#[test]
fn the_group_limit_is_exact() {
    // Subsets of 2 to 5 users out of 8: 28 + 56 + 70 + 56.
    let input = all_but_one(8);
    for run in [pipe, driver] {
        assert_eq!(
            run(3, "--max-groups 210", input.as_bytes())
                .success("at the limit")
                .lines()
                .count(),
            210
        );
        run(3, "--max-groups 209", input.as_bytes()).failure(&["--max-groups"]);
    }
}

#[test]
fn an_exponential_graph_stops_at_the_limit_and_names_the_way_out() {
    let input = all_but_one(30);
    let way_out = ["--min-users", "--min-common", "--max-groups"];
    let mut transcript = Transcript::new("group_limit");
    transcript.add(
        "pipe",
        pipe(3, "--max-groups 1000", input.as_bytes()).failure(&way_out),
    );
    transcript.add(
        "driver",
        driver(3, "--max-groups 1000", input.as_bytes()).failure(&way_out),
    );
    transcript.assert_golden();
    let answer = driver(3, "--min-common 28", input.as_bytes()).success("the way out");
    assert_eq!(answer.lines().count(), 30 * 29 / 2);
}

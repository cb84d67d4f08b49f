//! Options and edge cases of jobs 1 to 9.

use crate::support::*;

#[test]
fn top_products_cuts_products_and_words() {
    let rows = [
        "2002|RICE|1|\\N|0",
        "2010|BEANS|2|coffee|3",
        "2011|HONEY|3|honey|3",
        "2012|OATS|3|good|2",
        "2013|SALT|2|fine|1",
    ];
    check(1, "--top 1 --top-words 1", fixture("reviews"), &rows);
}

#[test]
fn a_review_with_an_empty_text_still_counts() {
    check(
        1,
        "",
        "ProductId,Time,Text\nP,1303862400,\nP,1303862400,\n",
        &["2011|P|2|\\N|0"],
    );
}

#[test]
fn reviews_that_lack_their_text_make_no_product_a_top_one() {
    let input = "ProductId,Time,Text\n".to_owned()
        + &"GAPS,1303862400,\\N\n".repeat(3)
        + "GAPS,1303862400,little\n"
        + &"FULL,1303862400,plenty\n".repeat(2);
    let sandbox = Sandbox::new();
    let outcome = sandbox
        .write("in.csv", input)
        .driver(1, "in.csv --top 1")
        .finish();
    outcome.assert_mentions(&["3 missing a value"]);
    assert_eq!(outcome.success("a file"), "2011\tFULL\t2\tplenty\t2\n");
}

#[test]
fn helpfulness_is_rounded_to_ten_decimals_before_ranking() {
    let input = "UserId,HelpfulnessNumerator,HelpfulnessDenominator\n\
                 b,1,3\na,3333333333,10000000000\nc,2,3\nd,5,0\nd,3,1\ne,1,2000000000\nf,10,1\n";
    check(
        2,
        "",
        input,
        &[
            "f|10.0",
            "d|1.5",
            "c|0.6666666667",
            "a|0.3333333333",
            "b|0.3333333333",
            "e|0.0000000005",
        ],
    );
}

#[test]
fn taste_groups_follow_their_thresholds() {
    let reviews = fixture("reviews");
    check(
        3,
        "--min-users 3",
        &reviews,
        &["UANN,UBOB,UCHO|BEANS,CHAI,HONEY"],
    );
    check(
        3,
        "--min-common 4",
        &reviews,
        &["UANN,UBOB|BEANS,CHAI,HONEY,OATS"],
    );
    check(
        3,
        "--min-score 5 --min-common 2",
        &reviews,
        &["UANN,UCHO|BEANS,HONEY"],
    );
    check(
        3,
        "--min-users 1 --min-common 5",
        &reviews,
        &["UANN|BEANS,CHAI,HONEY,OATS,RICE,SALT"],
    );
}

#[test]
fn taste_pairs_follow_their_thresholds() {
    let reviews = fixture("reviews");
    check(
        6,
        "--min-common 4",
        &reviews,
        &["UANN|UBOB|BEANS,CHAI,HONEY,OATS"],
    );
    check(
        6,
        "--min-score 4.5 --min-common 1",
        &reviews,
        &["UANN|UCHO|BEANS,HONEY"],
    );
}

#[test]
fn list_items_are_sorted_then_escaped() {
    let input = "UserId,ProductId,Score\n\"u,1\",\"a,b\",5\n\"u,1\",a\\,5\n\"u,1\",a-,5\nv,\"a,b\",5\nv,a\\,5\nv,a-,5\n";
    check(3, "", input, &["u\\,1,v|a\\,b,a-,a\\\\"]);
    check(6, "", input, &["u,1|v|a\\,b,a-,a\\\\"]);
}

#[test]
fn top_cuts_each_years_words() {
    let reviews = fixture("reviews");
    check(
        4,
        "--top 1",
        &reviews,
        &[
            "2002|is|1",
            "2010|coffee|3",
            "2011|honey|3",
            "2012|good|3",
            "2013|100|1",
        ],
    );
    check(
        7,
        "--top 1",
        &reviews,
        &[
            "2002|ok|1",
            "2010|good|3",
            "2011|sweet|3",
            "2012|good|2",
            "2013|damp|1",
        ],
    );
}

#[test]
fn favourites_keep_each_products_best_score() {
    let input = "UserId,ProductId,Score\nu,a,1\nu,a,4.5\nu,b,10\nu,c,4.50\nu,d,2\nZ,a,-1\nZ,b,0\n";
    check(
        5,
        "--top 3",
        input,
        &["Z|b|0", "Z|a|-1", "u|b|10", "u|a|4.5", "u|c|4.5"],
    );
}

#[test]
fn product_scores_follow_years() {
    let reviews = fixture("reviews");
    check(8, "--years 2002-2002", &reviews, &["RICE|2002|4.0"]);
    check(8, "--years 2013-", &reviews, &["SALT|2013|3.0"]);
}

#[test]
fn sums_are_exact() {
    let input = format!("ProductId,Time,Score\n{}", "P,1303862400,0.1\n".repeat(10));
    check(8, "", input, &["P|2011|0.1"]);
    let input = "ProductId,Time,Score\nP,1303862400,1e17\nP,1303862400,3\nP,1303862400,-1e17\n";
    check(8, "", input, &["P|2011|1.0"]);
}

#[test]
fn floats_never_take_an_exponent() {
    let input = "ProductId,Time,Score\nbig,1303862400,1e19\nsmall,1303862400,1e-9\n";
    check(
        8,
        "",
        input,
        &["big|2011|10000000000000000000.0", "small|2011|0.000000001"],
    );
}

#[test]
fn ids_are_trimmed_and_breaks_in_them_become_spaces() {
    let input = "ProductId,Time,Score\n a b ,1303862400,1\n\"a\tb\",1303862400,2\n\"a\nb\",1303862400,3\n\"a\r\nb\",1303862400,4\n";
    check(8, "", input, &["a  b|2011|4.0", "a b|2011|2.0"]);
}

#[test]
fn product_pairs_count_distinct_users() {
    check(
        9,
        "--min-common 3",
        fixture("reviews"),
        &["BEANS|CHAI|3", "BEANS|HONEY|3", "CHAI|HONEY|3"],
    );
    check(
        9,
        "",
        "UserId,ProductId\nu,9\nu,9\nu,10\nu,10\nv,9\n",
        &["10|9|1"],
    );
}

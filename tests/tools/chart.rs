use crate::support::*;
use roxmltree::{Document, Node};

fn elements<'a>(document: &'a Document, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    document
        .descendants()
        .filter(move |node| node.has_tag_name(name))
}

/// The texts of an XML document that must be well formed.
fn texts(xml: &str, element: &str) -> Vec<String> {
    let document = Document::parse(xml).unwrap();
    elements(&document, element)
        .map(|node| node.text().unwrap_or_default().trim().into())
        .collect()
}

#[track_caller]
fn assert_shows(svg: &str, wanted: &[&str]) {
    let texts = texts(svg, "text");
    wanted.iter().for_each(|text| {
        assert!(
            texts.iter().any(|own| own == text),
            "{text:?} is not in {texts:?}"
        )
    });
}

#[test]
fn every_job_has_a_chart_that_does_not_depend_on_row_order() {
    let shown = [
        "BEANS",
        "Users at or below it (%)",
        "HONEY",
        "Occurrences",
        "Score",
        "UANN, UBOB",
        "good",
        "Mean score",
        "BEANS, CHAI",
        "ACRN",
        "CONSUMER",
        "2016:10,2017:-25,2018:25",
        "Café Zéro",
        "generous",
        "3.833",
        "2000-2004",
        "Drama, 2",
        "Adventure",
    ];
    let folder = Folder::new();
    for (job, text) in (1..).zip(shown) {
        let answer = folder.read(&format!("fixtures/expected/job{job}.tsv"));
        let svg = folder.write("in", &answer).ok(&format!("chart {job} in"));
        assert_shows(&svg, &[text]);
        let reversed: String = answer
            .lines()
            .rev()
            .map(|line| format!("{line}\n"))
            .collect();
        assert_eq!(
            folder.write("in", reversed).ok(&format!("chart {job} in")),
            svg,
            "job {job}"
        );
    }
}

#[test]
fn bars_are_ranked_and_in_proportion() {
    let folder = Folder::new();
    let svg = folder
        .write("in", "Short\t1.0\t9\nLong\t4.0\t1\nLeast\t0.5\t1\n")
        .ok("chart 15 in --top 2");
    let document = Document::parse(&svg).unwrap();
    let bars = elements(&document, "rect").filter(|bar| bar.attribute("fill") == Some("#0072B2"));
    let widths: Vec<f64> = bars
        .map(|bar| bar.attribute("width").unwrap().parse().unwrap())
        .collect();
    assert!(
        widths.len() == 2 && (widths[0] / widths[1] - 4.0).abs() < 0.05,
        "{widths:?}"
    );
    assert_shows(&svg, &["Long", "Short", "The 2 longest bars."]);
    assert_shows(
        &folder.ok("chart 15 in --value 'rated movies'"),
        &["Rated movies", "9"],
    );
}

#[test]
fn results_are_overlaid_and_named() {
    let folder = Folder::new();
    folder
        .write("one/out", "U\t0.5\nV\t1.0\n")
        .write("two/out", "U\t0.25\nV\t3.0\nW\t0.0\n");
    let wanted = [
        "one/out (n = 2)",
        "two/out (n = 3)",
        "Means above 1, which lie beyond the axis: 1.",
    ];
    assert_shows(&folder.ok("chart 2 one/out two/out"), &wanted);
}

#[test]
fn users_text_stays_text() {
    let folder = Folder::new();
    let name = "</text><script>&\"";
    folder
        .write("bars", format!("{name}\u{1}\t1.0\t1\n"))
        .write("groups", format!("{name},U\\,V\tP\n"));
    assert_shows(
        &folder.ok("chart 15 bars --title 'a<b&c'"),
        &[&format!("{name}\u{fffd}"), "a<b&c"],
    );
    assert_shows(&folder.ok("chart 3 groups --graphml out.xml"), &[name]);
    let data = texts(&folder.read("out.xml"), "data");
    assert_eq!(
        data,
        [name, "user", "1", "U,V", "user", "1", "P", "product", "1"]
    );
}

#[test]
fn the_core_peels_nodes_until_all_have_enough_neighbours() {
    let folder = Folder::new();
    // D has two products, but loses S to the peeling, and then goes too.
    folder.write("in", "A,B\tP,Q\nD\tQ,S\nE,F\tT\n");
    let statistics = folder.ok("chart 3 in --core 2 --graphml core.xml -o out.svg");
    let lines = [
        "groups 3",
        "users in a group least 1, median 2, mean 1.67, most 2",
        "graph users 5, products 4, likes 8, components 2",
        "2-core users 2, products 2, likes 4, components 1",
    ];
    assert_has_lines(&statistics, &lines);
    assert_eq!(
        ["node", "edge"].map(|element| texts(&folder.read("core.xml"), element).len()),
        [4, 4]
    );
    folder
        .run("chart 3 in --core 3")
        .fails(1, "the deepest is --core 2");
    folder
        .run("chart 3 in --memory 1K")
        .fails(1, "raise --memory");
}

#[test]
fn one_point_and_equal_or_absent_values_are_drawn() {
    let folder = Folder::new();
    assert_shows(
        &folder
            .write("in", "S\t2010\t5\t0\t1.0\nS\t2011\t5\t\\N\t1.0\n")
            .ok("chart 11 in"),
        &["2010", "S"],
    );
    assert_shows(
        &folder
            .write("in", "1\tT\t0\t1.0\t1.0\t1.0\n")
            .ok("chart 10 in"),
        &["T"],
    );
    assert_shows(
        &folder
            .write("in", "1\tT\t-40\t1.0\t1.0\t1.0\n")
            .ok("chart 10 in"),
        &["-40"],
    );
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let folder = Folder::new();
    folder
        .write("empty", "")
        .run("chart 4 empty -o out.svg")
        .fails(1, "nothing to draw");
    folder
        .run("chart 4 fixtures/expected/job2.tsv -o out.svg")
        .fails(1, "job 4 prints 3");
    folder
        .write("bad", "2010\ttea\tmany\n")
        .run("chart 4 bad -o out.svg")
        .fails(1, "line 1: 'many' is not a number");
    folder
        .run("chart 4 fixtures/expected/job4.tsv --only 1999")
        .fails(1, "--only 1999");
    folder
        .run("chart 4 bad --core 2")
        .fails(2, "has no use for --core");
    folder.run("chart 4 bad -o out.png").fails(2, ".svg");
    assert!(!folder.path("out.svg").exists());
}

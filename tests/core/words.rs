//! The four word rules and the word options.

use crate::support::*;

/// Asserts that jobs 4 and 7 find exactly `words`, given in any order with spaces between them.
#[track_caller]
fn assert_words(options: &str, text: &str, words: &str) {
    let mut counts = std::collections::BTreeMap::new();
    for word in words.split(' ').filter(|word| !word.is_empty()) {
        *counts.entry(word).or_insert(0) += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| -count);
    let rows: Vec<_> = counts
        .iter()
        .map(|(word, count)| format!("2011|{word}|{count}"))
        .collect();
    let rows: Vec<_> = rows.iter().map(String::as_str).collect();
    for (job, column) in [(4, "Text"), (7, "Summary")] {
        let input = format!(
            "Time,{column}\n1303862400,\"{}\"\n",
            text.replace('"', "\"\"")
        );
        check(job, &format!("--top 999 {options}"), input, &rows);
    }
}

#[test]
fn the_manuals_example_under_each_rule() {
    let text = "Isn't it<br />top-notch, A&amp;B?";
    assert_words("", text, "isn't it top notch a b");
    assert_words("--words natural", text, "isn't it top notch a b");
    assert_words("--words spaces", text, "Isn't it<br />top-notch A&amp;B?");
    assert_words("--words strip", text, "isnt it topnotch aampb");
    assert_words("--words split", text, "isn t it br top notch a&amp b");
}

#[test]
fn natural_drops_only_real_tags() {
    assert_words("", "a<br>b</p>c<a href=\"x y\">d", "a b c d");
    assert_words("", "i <3 it > you", "i 3 it you");
    assert_words("", "a < b > c", "a b c");
    assert_words("", "x<y z<i>w", "x y z w");
    assert_words("", "open <tag never", "open tag never");
    assert_words("", "a<b\nc>d", "a d");
}

#[test]
fn natural_decodes_references_once_and_after_tags() {
    assert_words("", "caf&eacute; caf&#233; CAF&#xC9;", "café café café");
    assert_words("", "isn&#39;t isn&rsquo;t isn&apos;t", "isn't isn't isn't");
    assert_words("", "&lt;b&gt;bold &amp;amp;", "b bold amp");
    assert_words(
        "",
        "salt&amp pepper &bogus; a&nbsp;z",
        "salt amp pepper bogus a z",
    );
}

#[test]
fn natural_keeps_single_inner_apostrophes() {
    assert_words(
        "",
        "'tis dogs' rock'n'roll a''b isn’t ’q’ '",
        "tis dogs rock'n'roll a b isn't q",
    );
}

#[test]
fn natural_knows_unicode_letters_numbers_and_marks() {
    assert_words(
        "",
        "ÉCLAIR e\u{301}te ЧАЙ 緑茶 ½ 3rd a_b x—y ☕ p€q",
        "éclair e\u{301}te чай 緑茶 ½ 3rd a b x y p q",
    );
}

#[test]
fn words_of_any_length_survive_at_any_offset() {
    let words: Vec<_> = (1..=140)
        .map(|length| {
            "Ab'".repeat(47)[..length]
                .trim_end_matches('\'')
                .to_string()
        })
        .collect();
    let text = words.join(" ");
    assert_words("", &text, &text.to_lowercase());
}

#[test]
fn the_other_rules_cut_as_documented() {
    assert_words(
        "--words spaces",
        "Tea,tea\ttea\nTEA. \"a\\b\"",
        "Tea tea tea TEA. \"a\\b\"",
    );
    assert_words(
        "--words strip",
        "a.b c-d <3 x> É! \"q\" it’s",
        "a b cd é q it’s",
    );
    assert_words(
        "--words split",
        "a_b|c$d#e<f>g^h=i[j]k*l/m\\n,o;p.q-r:s(t)u?v!w\"x'Y 1+1 É",
        "a b c d e f g h i j k l m n o p q r s t u v w x y 1+1 é",
    );
}

#[test]
fn min_length_counts_characters() {
    assert_words("--min-length 4", "été café tea 緑茶 it's", "café it's");
    assert_words("--min-length 4 --words spaces", "été Café", "Café");
}

#[test]
fn stop_words_come_from_the_english_list_or_a_file() {
    assert_words("", "The tea and I", "the tea and i");
    assert_words("--stop-words english", "The tea and I", "tea");
    let sandbox = Sandbox::new();
    sandbox.write("stop.txt", "\u{feff}Tea\r\ncafé\r\n\r\nisn’t\r\n");
    let input = "Time,Text\n1303862400,the tea isn't CAFÉ\n";
    assert_eq!(
        sandbox
            .pipe(4, "--stop-words stop.txt", "", input.as_bytes())
            .success("file"),
        "2011\tthe\t1\n"
    );
    let absent = sandbox
        .driver(4, "--stop-words absent.txt")
        .feed(input.as_bytes());
    assert_ne!(absent.code, Some(0));
    absent.assert_mentions(&["absent.txt"]);
}

#[test]
fn job_1_takes_the_word_options_too() {
    let input = "ProductId,Time,Text\nP,1303862400,\"Tea, tea. with With\"\n";
    check(1, "", input, &["2011|P|1|with|2"]);
    check(
        1,
        "--min-length 3 --stop-words english",
        input,
        &["2011|P|1|tea|2"],
    );
    check(
        1,
        "--words spaces",
        input,
        &["2011|P|1|With|1", "2011|P|1|tea.|1", "2011|P|1|with|1"],
    );
}

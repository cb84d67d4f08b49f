//! Splits as `BlockInputFormat` hands them to the real binaries, in a streaming job typed by hand.

use crate::support::*;

const HEADER: &str = "UserId,ProductId,Score,Time,Text\n";
const ROWS: &str = "U1,P1,5,1300000000,\"real\nU9,DECOY,1,1300000000,decoy\nU9,DECOY,1,1300000000,end\"\n\
    U2,P1,4,1300000000,pan of 12\"\r\nU2,P2,2,1300000000,last";
const ANSWER: &str = "P1\t2011\t4.5\nP2\t2011\t2.0\n";

/// The split of `file` from `start` to `end`, after the file's header and `lead_in` bytes.
fn split(name: &str, file: &str, (start, end): (usize, usize), lead_in: usize) -> Vec<u8> {
    let from = if start > HEADER.len() + lead_in {
        start - lead_in
    } else {
        0
    };
    let head = HEADER.len().min(from);
    let mut text = format!(
        "#millrace-split\t{head}\t{from}\t{start}\t{end}\t{}\t{name}\n",
        file.len()
    );
    for range in [0..head, from..end]
        .into_iter()
        .filter(|range| !range.is_empty())
    {
        text += &format!(
            "#millrace-bytes\t{}\t{}\n{}\n",
            range.start,
            range.len(),
            &file[range.clone()]
        );
    }
    (text + "#millrace-done\n").into()
}

/// Job 8, with a mapper for each split. A mapper that fails fails the job.
fn run(splits: &[Vec<u8>]) -> Outcome {
    let sandbox = Sandbox::new();
    let mut records = Vec::new();
    for split in splits {
        let mapped = sandbox.mapper(8, "").feed(split);
        if mapped.code != Some(0) {
            return Outcome {
                stdout: Vec::new(),
                ..mapped
            };
        }
        records.extend(mapped.stdout);
    }
    sandbox.reducer(8, "").feed(&sort(&records))
}

#[test]
fn any_cut_gives_the_answer_or_is_refused() {
    let file = [HEADER, ROWS].concat();
    let halves = |cut, lead_in| {
        [(0, cut), (cut, file.len())].map(|range| split("a.csv", &file, range, lead_in))
    };
    let mut wrong_guesses = 0;
    for cut in 1..file.len() {
        assert_eq!(
            run(&halves(cut, 1000)).success(&format!("cut at {cut}")),
            ANSWER
        );
        let outcome = run(&halves(cut, 40));
        if outcome.code == Some(0) {
            assert_eq!(outcome.success(""), ANSWER, "cut at {cut}");
        } else {
            wrong_guesses += usize::from(
                outcome
                    .failure(&["a.csv", "millrace submit"])
                    .contains("guessed"),
            );
        }
    }
    assert!(
        wrong_guesses > 0,
        "a lead-in within the quoted text should mislead"
    );
}

#[test]
fn splits_have_to_tile_their_file() {
    let file = [HEADER, ROWS].concat();
    let [first, last] = [(0, 40), (40, file.len())].map(|range| split("a.csv", &file, range, 1000));
    run(std::slice::from_ref(&first)).failure(&["a.csv was not read after byte 40"]);
    run(&[first, last.clone(), last]).failure(&["a.csv was not read exactly once"]);
}

#[test]
fn a_malformed_row_is_placed_in_its_file() {
    let file = format!("{HEADER}U1,P1,5,1300000000,fine\nU1,P1,five,1300000000,bad\n");
    let place = format!("a.csv (from byte {}), line 2, column 3", HEADER.len());
    run(&[split("a.csv", &file, (HEADER.len() + 3, file.len()), 1000)]).failure(&[&place, "five"]);
}

#[test]
fn a_part_without_the_header_of_the_part_before_is_refused() {
    let whole = |name, file: &str| split(name, file, (0, file.len()), 0);
    let swapped = "Id,UserId,ProductId,ProfileName,HelpfulnessNumerator,HelpfulnessDenominator,Score,Time,Summary,Text\n";
    let row = "1,U1,P1,One,0,0,5,1300000000,s,t\n";
    let first = whole("xaa", &[swapped, row].concat());
    run(&[first.clone(), whole("xab", row)]).failure(&["xab has no header", "--columns"]);
    assert_eq!(
        run(&[first, whole("xab", &[swapped, row].concat())]).success(""),
        "P1\t2011\t5.0\n"
    );
}

#[test]
fn blocks_that_are_cut_short_fail_the_mapper() {
    let file = [HEADER, ROWS].concat();
    let whole = split("a.csv", &file, (0, file.len()), 0);
    run(&[whole[..whole.len() - 30].to_vec()]).failure(&["cut short"]);
}

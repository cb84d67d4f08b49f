//! The report on two answers.

use super::differences::Differences;
use crate::layers::driver::tools::text_table::aligned;
use std::path::Path;

pub fn report(a: &Path, b: &Path, differences: &Differences) -> String {
    let counts = differences.counts();
    let overview = aligned(&[
        vec!["A".into(), a.display().to_string()],
        vec!["B".into(), b.display().to_string()],
        vec!["matched on".into(), differences.matched_on()],
        vec!["rows in A".into(), counts.rows(0).to_string()],
        vec!["rows in B".into(), counts.rows(1).to_string()],
        vec!["agreeing".into(), counts.agreeing.to_string()],
        vec!["differing".into(), counts.differing.to_string()],
        vec!["only in A".into(), counts.only[0].to_string()],
        vec!["only in B".into(), counts.only[1].to_string()],
    ]);
    let mut errors = vec![
        ["column", "differing", "mean squared error", "largest error"]
            .map(String::from)
            .to_vec(),
    ];
    errors.extend(differences.column_errors());
    let verdict = if differences.agree() {
        "\nThe answers agree.\n"
    } else {
        ""
    };
    format!(
        "{overview}\n{}{}{verdict}",
        aligned(&errors),
        differences.examples("")
    )
}

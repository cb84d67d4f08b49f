//! `MILLRACE_SCANNER`.

use crate::support::*;

#[test]
fn every_scanner_gives_the_same_answers() {
    let folder = Folder::new();
    for scanner in ["", "avx2", "portable"] {
        for (job, table) in [(4, "reviews"), (10, "prices"), (14, "ratings")] {
            let script =
                format!("MILLRACE_SCANNER={scanner} millrace run {job} fixtures/{table}.csv");
            assert_eq!(
                folder.script(binaries(), &script).success(),
                expected(job),
                "{script}"
            );
        }
    }
}

#[test]
fn an_unknown_scanner_is_refused() {
    let folder = Folder::new();
    for command in ["millrace run 14", "millrace profile", "mapper_job14"] {
        let script = format!("MILLRACE_SCANNER=avx {command} fixtures/ratings.csv");
        folder
            .script(binaries(), &script)
            .fails(2, "MILLRACE_SCANNER must be avx2 or portable");
    }
}

//! Whether mappers can be pointed at the files as they are, with Hadoop cutting them at line ends.

use crate::layers::driver::tools::table_input::TableInput;
use crate::layers::input::Hazards;
use crate::layers::input::signature::Signature;
use crate::layers::runners::open;
use anyhow::Result;

pub fn verdict(input: &TableInput, hazards: Hazards) -> Result<String> {
    let signatures = input
        .opened
        .files
        .iter()
        .map(|path| open::signature(path))
        .collect::<Result<Vec<_>>>()?;
    let has = |signature| signatures.contains(&Some(signature));
    let is_never_cut = signatures
        .iter()
        .all(|it| matches!(it, Some(Signature::Gzip | Signature::Zstd)));
    let spans_lines = hazards.spanning_record || hazards.cut_record;
    let dangers = [
        (
            has(Signature::Parquet),
            "It is Parquet, and mappers read text.",
        ),
        (
            has(Signature::Zip),
            "It is a zip archive, which Hadoop does not unpack.",
        ),
        (
            hazards.utf16,
            "It is UTF-16, which Hadoop cuts in mid-character.",
        ),
        (
            spans_lines && !is_never_cut,
            "Some records span several lines, and a split can begin inside one.",
        ),
        (
            hazards.own_layout && !is_never_cut,
            "Its header is not the default columns, and only the first split sees it; mappers need --columns.",
        ),
        (
            hazards.printed_break,
            "Text that jobs print has line breaks, which Hadoop changes.",
        ),
    ];
    let dangers: String = dangers
        .iter()
        .filter(|(holds, _)| *holds)
        .map(|(_, why)| format!("  {why}\n"))
        .collect();
    let answer = match dangers.as_str() {
        "" if is_never_cut => {
            "yes\n  This compression is never split, so one mapper reads each whole file.\n".into()
        }
        "" => "yes\n".into(),
        _ => format!(
            "no\n{dangers}  That holds for hadoop jar by hand. Use millrace submit, or write a clean copy with millrace convert.\n"
        ),
    };
    Ok(format!("Safe to split on Hadoop: {answer}"))
}

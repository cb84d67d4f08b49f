//! Text for people to read: aligned columns, and users' text made harmless.

use bstr::ByteSlice;

/// Each row on a line, with the columns aligned on the left.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|it| it.chars().count())
            .max()
    };
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .enumerate()
            .map(|(column, cell)| format!("{cell:0$}  ", width(column).unwrap_or(0)));
        format!("{}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

/// At most `most` characters, without any that would steer a terminal or be illegal in XML.
pub fn printable(text: &[u8], most: usize) -> String {
    let is_illegal = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let is_cut = text.chars().nth(most).is_some();
    let kept = text.chars().take(most - usize::from(is_cut));
    kept.map(|c| if is_illegal(c) { '\u{fffd}' } else { c })
        .chain(is_cut.then_some('…'))
        .collect()
}

//! Keeps users' text as text in each language that the runners write.

use crate::usage;
use anyhow::Result;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use std::fmt::Write;

/// Whether `text` means itself in a shell, a task command, a URI and a Hadoop path.
pub fn is_plain(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(is_plain_byte)
}

fn is_plain_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_-./=:@+".contains(&byte)
}

fn is_simple(byte: u8) -> bool {
    is_plain_byte(byte) || byte == b','
}

/// One word of a shell command.
pub fn shell_word(word: &str) -> String {
    if !word.is_empty() && word.bytes().all(is_simple) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

pub fn shell_line<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> String {
    let words: Vec<_> = words
        .into_iter()
        .map(|word| shell_word(word.as_ref()))
        .collect();
    words.join(" ")
}

/// A command for Hadoop Streaming or Hive, whose program is in the task's folder.
///
/// Both split at spaces, group with quotes and know no escape, and Hive takes the text of its
/// string literal as it stands. Anything beyond spaces therefore travels as octal through `sh`.
pub fn task_command(words: &[String]) -> Result<String> {
    if let Some(word) = words
        .iter()
        .find(|word| word.is_empty() || word.contains('\n'))
    {
        return Err(usage!(
            "the option value {word:?} is empty or holds a line break, so no engine can pass it on"
        ));
    }
    if words
        .iter()
        .flat_map(|word| word.bytes())
        .all(|byte| is_simple(byte) || byte == b' ')
    {
        let group = |word: &String| match word.contains(' ') {
            true => format!("\"{word}\""),
            false => word.clone(),
        };
        return Ok(words.iter().map(group).collect::<Vec<_>>().join(" "));
    }
    Ok(format!(
        "/bin/sh -c \"IFS= && set -f && exec {}\"",
        without_quotes(words)
    ))
}

/// A task that prints what `words` writes to stderr, reads all its input and succeeds.
pub fn task_command_for_messages(words: &[String]) -> String {
    let task = without_quotes(words);
    format!("/bin/sh -c \"IFS= && set -f && {task} 2>&1 >/dev/null; cat >/dev/null\"")
}

/// A command for a shell that neither splits nor globs.
fn without_quotes(words: &[String]) -> String {
    let spell = |word: &String| {
        let mut spelled = String::new();
        for run in word
            .as_bytes()
            .chunk_by(|a, b| is_simple(*a) == is_simple(*b))
        {
            if is_simple(run[0]) {
                spelled.extend(run.iter().copied().map(char::from));
            } else {
                let octal: String = run.iter().map(|byte| format!(r"\\{byte:03o}")).collect();
                let _ = write!(spelled, "$(printf {octal})");
            }
        }
        spelled
    };
    let words: Vec<_> = words.iter().map(spell).collect();
    format!("./{}", words.join(" "))
}

/// A bash command in ASCII alone, which the locale of a Spark executor cannot alter.
pub fn bash_command(words: &[String]) -> String {
    let spell = |word: &String| {
        if is_plain(word) {
            return word.clone();
        }
        let escape = |byte: u8| match is_plain_byte(byte) {
            true => char::from(byte).to_string(),
            false => format!("\\{byte:03o}"),
        };
        format!("$'{}'", word.bytes().map(escape).collect::<String>())
    };
    format!(
        "./{}",
        words.iter().map(spell).collect::<Vec<_>>().join(" ")
    )
}

/// A HiveQL string. `$` would start a variable, and older clients end a statement at any `;`.
pub fn hive_string(text: &str) -> String {
    let mut literal = String::from("'");
    for character in text.chars() {
        if character.is_ascii_control() || "'\"\\$;".contains(character) {
            let _ = write!(literal, "\\{:03o}", character as u32);
        } else {
            literal.push(character);
        }
    }
    literal + "'"
}

/// A path for `LOAD DATA`, which takes its string's text as it stands and reads it as a glob.
pub fn hive_local_path(path: &str) -> String {
    let mut literal = String::from("'");
    for character in path.chars() {
        literal.extend("'\"\\*?[]{}".contains(character).then_some('\\'));
        literal.push(character);
    }
    literal + "'"
}

/// A table or column name. Hive itself allows little more than letters, digits and `_` in one.
pub fn hive_name(name: &str) -> Result<String> {
    let is_allowed = |character: char| character.is_alphanumeric() || "_ -".contains(character);
    if name
        .split('.')
        .any(|part| part.is_empty() || !part.chars().all(is_allowed))
    {
        return Err(usage!("{name:?} is not the name of a Hive table or column"));
    }
    Ok(format!("`{}`", name.replace('.', "`.`")))
}

/// A path for Hadoop's `-input`, which splits at commas outside braces. Globs stay globs.
pub fn input_pattern(path: &str) -> String {
    let mut pattern = String::new();
    let mut depth = 0_usize;
    for character in path.chars() {
        match character {
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        match character {
            ',' if depth == 0 => pattern.push_str(r"{\,}"),
            // Hadoop's configuration would expand `${name}`.
            '{' if pattern.ends_with('$') => pattern.replace_range(pattern.len() - 1.., "[$]{"),
            _ => pattern.push(character),
        }
    }
    pattern
}

/// A pattern that matches just `path`.
pub fn glob_literal(path: &str) -> String {
    let mut pattern = String::new();
    for character in path.chars() {
        pattern.extend("\\*?[]{}".contains(character).then_some('\\'));
        pattern.push(character);
    }
    pattern
}

/// The path part of a URI.
pub fn uri_path(path: &str) -> String {
    const NOT_PLAIN: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'_')
        .remove(b'-')
        .remove(b'.')
        .remove(b'/')
        .remove(b'=')
        .remove(b':')
        .remove(b'@')
        .remove(b'+');
    utf8_percent_encode(path, NOT_PLAIN).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    const AWKWARD: &str = "it's \"$HOME\" `id`; *\\ é%s";

    #[test]
    fn a_shell_gives_the_word_back() {
        let line = shell_line(["printf", "%s", AWKWARD]);
        let output = std::process::Command::new("sh")
            .args(["-c", &line])
            .output()
            .unwrap();
        assert_eq!(output.stdout, AWKWARD.as_bytes());
    }

    #[test]
    fn a_task_command_gives_the_word_back() {
        let words = ["printf".to_owned(), "%s|".to_owned(), AWKWARD.to_owned()];
        let command = task_command(&words).unwrap();
        assert!(
            !command.contains(['\'', ';']) && !command.contains("${"),
            "{command}"
        );
        let script = command.split('"').nth(1).unwrap();
        let mut shell = std::process::Command::new("sh");
        let output = shell
            .args(["-c", script])
            .current_dir("/usr/bin")
            .output()
            .unwrap();
        assert_eq!(
            String::from_utf8(output.stdout).unwrap(),
            format!("{AWKWARD}|")
        );
    }

    #[test]
    fn a_bash_command_gives_the_word_back() {
        let command = bash_command(&["printf".to_owned(), "%s".to_owned(), AWKWARD.to_owned()]);
        assert!(command.is_ascii());
        let mut bash = std::process::Command::new("bash");
        let output = bash
            .args(["-c", &command])
            .current_dir("/usr/bin")
            .output()
            .unwrap();
        assert_eq!(output.stdout, AWKWARD.as_bytes());
    }

    #[test]
    fn spaces_need_no_shell() {
        let words = [
            "mapper_job16".to_owned(),
            "--genre=Science Fiction".to_owned(),
        ];
        assert_eq!(
            task_command(&words).unwrap(),
            "mapper_job16 \"--genre=Science Fiction\""
        );
    }

    #[test]
    fn hive_text_cannot_end_its_literal() {
        assert_eq!(hive_string("a'; ${x}"), r"'a\047\073 \044{x}'");
        assert_eq!(hive_local_path("/a'; ${x}*"), r"'/a\'; $\{x\}\*'");
        assert_eq!(hive_name("shop.reviews").unwrap(), "`shop`.`reviews`");
        assert!(hive_name("a`; DROP TABLE b").is_err());
    }

    #[test]
    fn a_uri_path_escapes_all_that_is_not_plain() {
        assert_eq!(uri_path("/a b/é%;"), "/a%20b/%C3%A9%25%3B");
        for byte in 0..=127 {
            let text = char::from(byte).to_string();
            assert_eq!(uri_path(&text) == text, is_plain(&text), "{text:?}");
        }
    }

    #[test]
    fn commas_do_not_split_an_input_path() {
        assert_eq!(input_pattern("/a,b/{x,y}/${z}"), r"/a{\,}b/{x,y}/[$]{z}");
    }
}

//! A JDBC URL, whose passwords stay out of every log, message and command line of ours.

use super::quoting::shell_word;
use anyhow::{Context, Result, ensure};
use std::fmt;
use std::ops::Range;

/// How the names of settings that hold a secret end.
const SECRET_NAMES: [&str; 5] = ["password", "pwd", "secret", "token", "jwt"];

/// Shown with `${VARIABLE}` in each password's place, which is also a way to give one.
#[derive(Clone)]
pub struct JdbcUrl(Vec<Part>);

#[derive(Clone)]
enum Part {
    Text(String),
    /// Its value, if the URL itself held it.
    Secret {
        variable: String,
        value: Option<String>,
    },
}

impl From<&str> for JdbcUrl {
    fn from(url: &str) -> Self {
        let mut parts = Vec::new();
        let mut done = 0;
        for (name, place) in secrets(url, &[]) {
            parts.push(Part::Text(url[done..place.start].into()));
            done = place.end;
            let value = &url[place];
            parts.push(match variable_in(value) {
                Some(variable) => Part::Secret {
                    variable: variable.into(),
                    value: None,
                },
                None => Part::Secret {
                    variable: format!("MILLRACE_JDBC_{}", name.to_uppercase()),
                    value: Some(value.into()),
                },
            });
        }
        parts.push(Part::Text(url[done..].into()));
        Self(parts)
    }
}

impl JdbcUrl {
    /// The variables that stand for its passwords.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|part| match part {
            Part::Text(_) => None,
            Part::Secret { variable, .. } => Some(&variable[..]),
        })
    }

    /// With its passwords.
    pub fn revealed(&self) -> Result<String> {
        let text = |part: &Part| match part {
            Part::Text(text)
            | Part::Secret {
                value: Some(text), ..
            } => Ok(text.clone()),
            Part::Secret {
                variable,
                value: None,
            } => {
                let value = std::env::var(variable).ok();
                let value =
                    value.with_context(|| format!("--jdbc-url needs {variable}; export it"))?;
                ensure!(
                    !value.contains(';'),
                    "{variable} holds a semicolon, which a JDBC URL cannot carry"
                );
                Ok(value)
            }
        };
        self.0.iter().map(text).collect()
    }

    /// One word, into which a shell puts the passwords from their variables.
    pub fn shell_word(&self) -> String {
        let word = |part: &Part| match part {
            Part::Text(text) if text.is_empty() => String::new(),
            Part::Text(text) => shell_word(text),
            Part::Secret { variable, .. } => format!("\"${{{variable}:?}}\""),
        };
        self.0.iter().map(word).collect()
    }
}

impl fmt::Display for JdbcUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|part| match part {
            Part::Text(text) => f.write_str(text),
            Part::Secret { variable, .. } => write!(f, "${{{variable}}}"),
        })
    }
}

impl fmt::Debug for JdbcUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A line of an engine's log, without the passwords of any URL in it.
pub fn masked(line: &str) -> String {
    let mut masked = line.to_owned();
    for (_, place) in secrets(line, &[": "]).into_iter().rev() {
        masked.replace_range(place, "***");
    }
    masked
}

fn variable_in(value: &str) -> Option<&str> {
    let name = value.strip_prefix("${")?.strip_suffix('}')?;
    let is_name = name.starts_with(|it: char| !it.is_ascii_digit()) && name.chars().all(is_in_name);
    is_name.then_some(name)
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The name and the place of each secret. One ends with its setting, or at any of `ends`.
fn secrets<'a>(text: &'a str, ends: &[&str]) -> Vec<(&'a str, Range<usize>)> {
    let mut found = Vec::from_iter(before_host(text).map(|place| ("password", place)));
    for (equals, _) in text.match_indices('=') {
        let name = text[..equals]
            .rsplit(|it| !is_in_name(it))
            .next()
            .unwrap_or_default();
        let is_secret = SECRET_NAMES
            .iter()
            .any(|ending| name.to_lowercase().ends_with(ending));
        let start = equals + 1;
        let is_end =
            |rest: &str| begins_setting(rest) || ends.iter().any(|end| rest.starts_with(end));
        if is_secret && found.last().is_none_or(|(_, place)| place.end <= equals) {
            let mut places = text[start..].char_indices().map(|(at, _)| start + at);
            let end = places.find(|&at| is_end(&text[at..])).unwrap_or(text.len());
            found.extend((end > start).then_some((name, start..end)));
        }
    }
    found
}

/// A `?` or `#` that no setting follows may well be part of a password.
fn begins_setting(text: &str) -> bool {
    let names_setting = |rest: &str| {
        rest.trim_start_matches(|it| is_in_name(it) || it == '.')
            .starts_with('=')
    };
    text.starts_with(';') || text.strip_prefix(['?', '#']).is_some_and(names_setting)
}

/// The password of `jdbc:hive2://user:password@host`.
fn before_host(text: &str) -> Option<Range<usize>> {
    const SCHEME: &str = "jdbc:hive2://";
    let start = text.find(SCHEME)? + SCHEME.len();
    let (user_and_password, _) = text[start..]
        .split(['/', ';', ' '])
        .next()?
        .rsplit_once('@')?;
    Some(start + user_and_password.find(':')? + 1..start + user_and_password.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_secret_is_shown_as_a_variable_and_passed_on_as_it_is() {
        for (url, shown) in [
            ("jdbc:hive2://h:1/db;user=a", "jdbc:hive2://h:1/db;user=a"),
            ("h/;password=;user=a", "h/;password=;user=a"),
            (
                "h/;password=é#1?&token=2",
                "h/;password=${MILLRACE_JDBC_PASSWORD}",
            ),
            (
                "h/;PassWord=x?tez.queue=q",
                "h/;PassWord=${MILLRACE_JDBC_PASSWORD}?tez.queue=q",
            ),
            (
                "h/;trustStorePassword=x;auth=jwt;jwt=y",
                "h/;trustStorePassword=${MILLRACE_JDBC_TRUSTSTOREPASSWORD};auth=jwt;jwt=${MILLRACE_JDBC_JWT}",
            ),
            (
                "jdbc:hive2://a:x@y@h:1/;user=a@b",
                "jdbc:hive2://a:${MILLRACE_JDBC_PASSWORD}@h:1/;user=a@b",
            ),
        ] {
            assert_eq!(JdbcUrl::from(url).to_string(), shown);
            assert_eq!(JdbcUrl::from(url).revealed().unwrap(), url);
        }
    }

    #[test]
    fn a_log_keeps_the_cause_and_loses_the_password() {
        assert_eq!(
            masked("with JDBC Uri: jdbc:hive2://h/;user=a;password=two words: Connection refused"),
            "with JDBC Uri: jdbc:hive2://h/;user=a;password=***: Connection refused"
        );
    }
}

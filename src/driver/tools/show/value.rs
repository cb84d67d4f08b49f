//! An answer's cells, read as the types that the job declares.

use crate::layers::api::{Content, Job, Role};
use crate::layers::driver::tools::answer::list_items;
use crate::layers::input::excerpt;
use anyhow::{Context, Result};
use bstr::ByteSlice;
use std::borrow::Cow;
use std::fmt;

/// What an answer has where a value does not exist.
const MISSING: &str = "\\N";

/// What other engines print for a number that does not exist.
const MISSING_NUMBERS: [&str; 4] = ["", "null", "NA", "NaN"];

pub struct Column {
    /// No other column has it.
    pub name: String,
    pub content: Content,
    pub is_key: bool,
    pub is_heading: bool,
}

pub enum Value<'a> {
    Missing,
    Number(Number<'a>),
    Text(Cow<'a, str>),
    /// As printed, with its commas and escapes.
    List(Cow<'a, str>),
}

impl Column {
    pub fn all_of(job: &Job) -> Vec<Self> {
        let mut columns: Vec<Self> = Vec::new();
        for printed in job.prints {
            // A JSON reader would keep only one of two columns with the same name.
            let mut name = printed.name.to_owned();
            let mut repeat = 1;
            while columns.iter().any(|earlier| earlier.name == name) {
                repeat += 1;
                name = format!("{}_{repeat}", printed.name);
            }
            columns.push(Self {
                name,
                content: printed.content,
                is_key: printed.role == Role::Key,
                is_heading: printed.is_heading,
            });
        }
        if !columns.iter().any(|column| column.is_heading)
            && let Some(first_key) = columns.iter_mut().find(|column| column.is_key)
        {
            first_key.is_heading = true;
        }
        columns
    }

    pub fn is_numeric(&self) -> bool {
        self.content == Content::Number
    }

    pub fn read<'a>(&self, field: &'a [u8]) -> Result<Value<'a>> {
        match self.content {
            _ if field == MISSING.as_bytes() => Ok(Value::Missing),
            Content::Text => Ok(Value::Text(field.to_str_lossy())),
            Content::List => Ok(Value::List(field.to_str_lossy())),
            Content::Number if is_missing_number(field) => Ok(Value::Missing),
            // Numbers are written without escapes, so nothing else may pass for one.
            Content::Number => Number::read(field).map(Value::Number).with_context(|| {
                format!(
                    "{} in the column {} is not a number",
                    excerpt(field),
                    excerpt(self.name.as_bytes())
                )
            }),
        }
    }
}

fn is_missing_number(field: &[u8]) -> bool {
    MISSING_NUMBERS
        .iter()
        .any(|word| field.eq_ignore_ascii_case(word.as_bytes()))
}

impl Value<'_> {
    /// The cell as an answer has it.
    pub fn printed(&self) -> &str {
        match self {
            Self::Missing => MISSING,
            Self::Number(number) => number.printed,
            Self::Text(text) | Self::List(text) => text,
        }
    }
}

/// The items of a [`Value::List`].
pub fn items(list: &str) -> Vec<String> {
    if list.is_empty() {
        return Vec::new();
    }
    list_items(list.as_bytes())
        .into_iter()
        .map(bstr::ByteVec::into_string_lossy)
        .collect()
}

/// A decimal number in any engine's notation. It stays text, so that no digit is lost.
pub struct Number<'a> {
    printed: &'a str,
    whole: &'a str,
    fraction: &'a str,
    exponent: Option<&'a str>,
}

impl<'a> Number<'a> {
    fn read(field: &'a [u8]) -> Option<Self> {
        let printed = field.to_str().ok()?;
        let (digits, exponent) = match unsigned(printed).split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent)),
            None => (unsigned(printed), None),
        };
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let has_digits = !whole.is_empty() || !fraction.is_empty();
        let has_sound_exponent = exponent
            .map(unsigned)
            .is_none_or(|it| !it.is_empty() && is_digits(it));
        let is_number = has_digits && is_digits(whole) && is_digits(fraction) && has_sound_exponent;
        is_number.then_some(Self {
            printed,
            whole,
            fraction,
            exponent,
        })
    }
}

fn unsigned(number: &str) -> &str {
    number.strip_prefix(['-', '+']).unwrap_or(number)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// JSON's notation, which has no plus sign, leading zero or bare point.
impl fmt::Display for Number<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.printed.starts_with('-') {
            out.write_str("-")?;
        }
        match self.whole.trim_start_matches('0') {
            "" => out.write_str("0")?,
            whole => out.write_str(whole)?,
        }
        if !self.fraction.is_empty() {
            write!(out, ".{}", self.fraction)?;
        }
        self.exponent
            .map_or(Ok(()), |exponent| write!(out, "e{exponent}"))
    }
}

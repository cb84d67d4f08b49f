//! Numbers as engines print them, compared without losing a digit.

use crate::layers::exact::Decimal;
use crate::layers::input::numbers::{self, Notation};

#[derive(Debug, Clone, Copy)]
pub struct Number<'a> {
    text: &'a str,
    pub value: f64,
}

impl<'a> Number<'a> {
    /// `None` for `\N`, `NaN`, an infinity and any other text.
    pub fn read(field: &'a [u8]) -> Option<Self> {
        let text = str::from_utf8(field).ok()?;
        let number = Self {
            text,
            value: text.parse().ok()?,
        };
        (number.value.is_finite() && number.digits().is_some()).then_some(number)
    }

    /// The sign, the digits without zeros at either end, and the place of the point among them.
    fn digits(self) -> Option<(bool, String, i64)> {
        let (digits, exponent) = self.text.split_once(['e', 'E']).unwrap_or((self.text, "0"));
        let unsigned = digits.trim_start_matches(['-', '+']);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        let significant = all.trim_start_matches('0');
        let point = i64::from(exponent.parse::<i32>().ok()?) + significant.len() as i64
            - fraction.len() as i64;
        Some(match significant.trim_end_matches('0') {
            "" => Default::default(),
            significant => (digits.starts_with('-'), significant.into(), point),
        })
    }

    /// How far apart they are. It is 0 only for one number written in two ways.
    pub fn distance(self, other: Self) -> f64 {
        if self.digits() == other.digits() {
            return 0.0;
        }
        // In doubles 1.1 - 1 is above 0.1, and large integers have no difference.
        let exact = |number: Self| numbers::decimal(number.text.as_bytes(), Notation::PLAIN).ok();
        let difference = exact(self)
            .zip(exact(other))
            .map(|(a, b)| a.0.abs_diff(b.0))
            .filter(|it| *it > 0);
        let difference =
            difference.and_then(|scaled| format!("{scaled}e-{}", Decimal::PLACES).parse().ok());
        let least = (self.value.abs() * f64::EPSILON / 2.0).max(f64::MIN_POSITIVE);
        difference.unwrap_or((self.value - other.value).abs().max(least))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn distance(a: &str, b: &str) -> f64 {
        Number::read(a.as_bytes())
            .unwrap()
            .distance(Number::read(b.as_bytes()).unwrap())
    }

    #[test]
    fn only_one_number_in_two_forms_is_at_no_distance() {
        for (a, b) in [
            ("5", "5.0"),
            ("1.25E7", "12500000"),
            ("-0.0", "0"),
            ("0.001", "1e-3"),
            ("+.5", "0.50"),
        ] {
            assert_eq!(distance(a, b), 0.0, "{a} {b}");
        }
        let close = [
            ("1e-400", "0"),
            ("1e30", "1000000000000000000000000000001"),
            ("0.1", "0.10000000000000000001"),
        ];
        for (a, b) in close
            .into_iter()
            .chain([("5", "-5"), ("5", "50"), ("0.5", "0.05")])
        {
            assert!(distance(a, b) > 0.0, "{a} {b}");
        }
    }

    #[test]
    fn distances_are_those_of_the_decimals() {
        assert_eq!(distance("1.1", "1"), 0.1);
        assert_eq!(distance("9007199254740993", "9007199254740992"), 1.0);
    }
}

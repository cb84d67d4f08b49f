//! Spreads one large group over several reducers.
//!
//! A lane is a part of a group with a key of its own: the last partition field ends in the byte
//! 0x1F, which no id holds, and the lane's number. The record ends in the number of lanes, so a
//! reducer can tell when a writer divided the group in another way. One lane adds neither.

use super::fields::{Decode, Encode, Fields};
use super::group::Group;
use super::out::Out;
use anyhow::{Result, anyhow};
use bstr::ByteSlice;
use twox_hash::XxHash3_128;

const LANE_MARK: u8 = 0x1f;

/// Takes a key's partition fields, each with its tab. Returns the bytes before the lane's suffix
/// and the lane, or all of it and 0 if there is no suffix.
#[inline]
pub fn split_lane(partition_key: &[u8]) -> (&[u8], usize) {
    partition_key
        .strip_suffix(b"\t")
        .and_then(split_suffix)
        .unwrap_or((partition_key, 0))
}

#[inline]
fn split_suffix(field: &[u8]) -> Option<(&[u8], usize)> {
    let mark = field.iter().rposition(|byte| !byte.is_ascii_digit())?;
    if field[mark] != LANE_MARK {
        return None;
    }
    Some((&field[..mark], number(&field[mark + 1..])?))
}

fn number(digits: &[u8]) -> Option<usize> {
    digits.to_str().ok()?.parse().ok()
}

/// The lanes that every group of a step is divided into, so that no reducer gets all of a large one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lanes {
    count: usize,
}

impl Lanes {
    /// There is always at least one.
    pub(crate) fn new(count: usize) -> Self {
        Self {
            count: count.max(1),
        }
    }

    pub(crate) fn count(self) -> usize {
        self.count
    }

    /// Each of them.
    #[inline]
    pub fn all(self) -> impl Iterator<Item = Lane> {
        (0..self.count).map(move |number| Lane {
            number,
            count: self.count,
        })
    }

    /// The lane that owns `id`. It is the same on every machine, and when a task is run again.
    #[inline(always)]
    pub fn of(self, id: &[u8]) -> Lane {
        if self.count == 1 {
            return Lane::ONLY;
        }
        let hash = XxHash3_128::oneshot(id) as u64;
        Lane {
            number: (hash % self.count as u64) as usize,
            count: self.count,
        }
    }

    /// As [`Self::of`], for an id that is an integer.
    #[inline(always)]
    pub fn of_integer(self, id: i64) -> Lane {
        self.of(&id.to_le_bytes())
    }

    /// A group's key without the lane's suffix, and the lane. `scratch` is working space.
    #[inline]
    pub(crate) fn read_key<'a>(
        self,
        key: Fields<'a>,
        scratch: &'a mut Vec<u8>,
    ) -> Result<(Fields<'a>, Lane)> {
        match key.0.strip_suffix(b"\t").and_then(split_suffix) {
            None if self.count == 1 => Ok((key, Lane::ONLY)),
            Some((id, number)) if self.count > 1 && number < self.count => {
                scratch.clear();
                id.encode(scratch);
                Ok((
                    Fields(scratch),
                    Lane {
                        number,
                        count: self.count,
                    },
                ))
            }
            _ => Err(written_otherwise(self.count)),
        }
    }
}

#[cold]
fn written_otherwise(count: usize) -> anyhow::Error {
    anyhow!(
        "the records were not written with --lanes {count}. Give every task the same --lanes and a --step"
    )
}

/// One of a group's [`Lanes`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lane {
    number: usize,
    count: usize,
}

impl Lane {
    /// The whole of a group that is not divided.
    pub(crate) const ONLY: Self = Self {
        number: 0,
        count: 1,
    };

    /// From 0.
    #[inline(always)]
    pub(crate) fn number(self) -> usize {
        self.number
    }

    #[inline(always)]
    fn is_only(self) -> bool {
        self.count == 1
    }

    /// Every id has exactly one owner among the lanes.
    #[inline(always)]
    pub fn owns(self, id: &[u8]) -> bool {
        self.is_only() || Lanes { count: self.count }.of(id) == self
    }

    /// Sends a record to this lane of the group `id`.
    #[inline(always)]
    pub(crate) fn emit(
        self,
        out: &mut Out,
        id: impl Encode,
        rest_of_key: impl Encode,
        value: impl Encode,
    ) -> Result<()> {
        if self.is_only() {
            return out.emit((id, rest_of_key), value);
        }
        out.emit(
            (
                Suffixed {
                    id,
                    lane: self.number,
                },
                rest_of_key,
            ),
            (value, self.count),
        )
    }

    /// As [`Group::take`], for what [`Self::emit`] sent.
    #[inline(always)]
    pub(crate) fn take<'r, T: Decode<'r>>(self, group: &'r mut Group) -> Result<Option<T>> {
        if self.is_only() {
            return group.take();
        }
        group
            .take::<Fields>()?
            .map(|fields| self.without_count(fields)?.read())
            .transpose()
    }

    fn without_count(self, fields: Fields<'_>) -> Result<Fields<'_>> {
        let text = fields.0.strip_suffix(b"\t").unwrap_or_default();
        let start = text.rfind_byte(b'\t').map_or(0, |tab| tab + 1);
        if number(&text[start..]) != Some(self.count) {
            return Err(written_otherwise(self.count));
        }
        Ok(Fields(&text[..start]))
    }

    /// Adds a line to an ordered answer. Lanes print side by side, so `place` is what orders
    /// their lines; see [`Out::print_at`].
    #[inline(always)]
    pub(crate) fn print(self, out: &mut Out, place: impl Encode, line: impl Encode) -> Result<()> {
        if self.is_only() {
            out.print(line)
        } else {
            out.print_at(place, line)
        }
    }
}

struct Suffixed<T> {
    id: T,
    lane: usize,
}

impl<T: Encode> Encode for Suffixed<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        self.id.encode(out);
        // The mark takes the place of the id's tab.
        out.pop();
        out.push(LANE_MARK);
        self.lane.encode(out);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_suffix_of_the_last_field_names_a_lane() {
        assert_eq!(split_lane(b"TEA\x1f3\t"), (&b"TEA"[..], 3));
        assert_eq!(split_lane(b"2010\t77\x1f12\t"), (&b"2010\t77"[..], 12));
        let huge = "TEA\x1f99999999999999999999999\t";
        for plain in [
            "",
            "\t",
            "77\t",
            "TEA3\t",
            "TEA\x1f\t",
            "TEA\x1f3\t4\t",
            "TEA\x1f3x\t",
            huge,
        ] {
            assert_eq!(split_lane(plain.as_bytes()), (plain.as_bytes(), 0));
        }
    }

    #[test]
    fn the_lane_of_an_id_is_fixed() {
        // The low half of XXH3-128 of no bytes is 0x6001c324468d497f.
        assert_eq!(Lanes::new(256).of(b"").number, 0x7f);
        assert_eq!(Lanes::new(8).of(b"").number, 7);
    }
}

//! A hash table keyed by a text and a number, with short texts held inline.

use super::inline_text::InlineText;
use super::slots::Slots;
use super::text_order::Places;
use crate::layers::api::{Items, Text};
use crate::layers::input::scanner::prefetch;
use crate::layers::streaming::{Encode, Fields, buffer};
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::hash::BuildHasher;

/// The number to give with a key that is a text alone, in a [`Tally`] and the totals that are like it.
pub const TEXT_ONLY: i64 = 0;

#[derive(Debug, Clone)]
struct Item<V> {
    /// For a long text: its place in `long_texts`, with an impossible length.
    text: InlineText,
    number: i64,
    value: V,
}

impl<V> Item<V> {
    #[inline(always)]
    fn has_key(&self, text: InlineText, number: i64) -> bool {
        self.text == text && self.number == number
    }
}

/// Values by text and number. Each key also has a place: 0 for the first seen, and so on.
#[derive(Debug, Clone)]
pub struct Tally<V> {
    slots: Slots,
    items: Vec<Item<V>>,
    /// The place that [`Self::entry`] found last.
    previous: usize,
    /// The texts that are too long to be inline, end to end.
    long_texts: Vec<u8>,
    /// What stands for each of those.
    long_keys: HashTable<InlineText>,
    hasher: RandomState,
}

impl<V> Default for Tally<V> {
    fn default() -> Self {
        Self {
            slots: Slots::default(),
            items: Vec::new(),
            previous: 0,
            long_texts: Vec::new(),
            long_keys: HashTable::new(),
            hasher: RandomState::default(),
        }
    }
}

#[inline(always)]
fn hash(text: InlineText, number: i64) -> u32 {
    let (low, high) = text.halves();
    let mixed_number = (number as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let left = low ^ 0x9e37_79b9_7f4a_7c15;
    let right = high ^ mixed_number ^ 0xd6e8_feb8_6659_fd93;
    let product = u128::from(left) * u128::from(right);
    let folded = product as u64 ^ (product >> 64) as u64;
    folded.rotate_left(32) as u32
}

/// What stands for a long text: where it lies in `long_texts`, marked by a length that no inline text has.
fn stand_in(start: usize, length: usize) -> InlineText {
    const IMPOSSIBLE_LENGTH: u64 = 0xff << 56;
    InlineText::from_halves(start as u64, length as u64 | IMPOSSIBLE_LENGTH)
}

fn text_of<'a>(key: &'a InlineText, long_texts: &'a [u8]) -> &'a [u8] {
    if key.rank().is_some() {
        return key.as_bytes();
    }
    let (start, length) = key.halves();
    &long_texts[start as usize..][..length as u32 as usize]
}

impl<V: Default> Tally<V> {
    /// The value for a key. It tries the previous key first, as input is often grouped.
    #[inline(always)]
    pub fn entry(&mut self, text: &[u8], number: i64) -> &mut V {
        let place = self.entry_place(text, number);
        &mut self.items[place].value
    }

    #[inline(always)]
    pub(super) fn entry_place(&mut self, text: &[u8], number: i64) -> usize {
        let text = self.key(text);
        if !self
            .items
            .get(self.previous)
            .is_some_and(|item| item.has_key(text, number))
        {
            self.previous = self.find(text, number);
        }
        self.previous
    }

    #[doc(hidden)]
    /// Calls `take` with the place of each key. Looking many up together overlaps their cache misses.
    ///
    /// `foresee` gets each likely place a little earlier, to fetch what belongs to it.
    #[inline(always)]
    pub fn places<K>(
        &mut self,
        keys: &[K],
        split: impl Fn(&K) -> (InlineText, i64),
        foresee: impl Fn(usize),
        mut take: impl FnMut(&mut Self, &K, usize),
    ) {
        const TOGETHER: usize = 64;
        let mut found = [0; TOGETHER];
        for keys in keys.chunks(TOGETHER) {
            let slots = &self.slots;
            let items = &self.items[..];
            let found = &mut found[..keys.len()];
            // `found` holds each key's hash, and then a guess at its place.
            for (key, found) in keys.iter().zip(&mut *found) {
                let (text, number) = split(key);
                *found = hash(text, number) as usize;
                slots.foresee(*found as u32);
            }
            for found in &mut *found {
                *found = slots.search(*found as u32, |_| true).unwrap_or(usize::MAX);
                items.get(*found).inspect(|&item| prefetch(item));
                foresee(*found);
            }
            for (key, &guess) in keys.iter().zip(&*found) {
                let (text, number) = split(key);
                let is_right = self
                    .items
                    .get(guess)
                    .is_some_and(|item| item.has_key(text, number));
                let place = if is_right {
                    guess
                } else {
                    self.find_anew(text.halves(), number)
                };
                take(self, key, place);
            }
        }
    }

    /// It takes halves, which travel in registers. A whole `InlineText` would be stored, and stall its load.
    #[inline(never)]
    fn find_anew(&mut self, (low, high): (u64, u64), number: i64) -> usize {
        self.find(InlineText::from_halves(low, high), number)
    }

    /// Calls `take` with the value and the place of each text, for keys that are [`TEXT_ONLY`].
    #[inline(always)]
    pub fn each_place(&mut self, texts: Items<Text>, take: impl FnMut(&mut V, usize)) {
        self.field_places(texts.fields, take);
    }

    #[doc(hidden)]
    /// Calls `take` with the place of each field, for keys that are [`TEXT_ONLY`].
    #[inline(always)]
    pub fn field_places(&mut self, mut fields: Fields, mut take: impl FnMut(&mut V, usize)) {
        loop {
            let head = fields.0.first_chunk();
            let Some(field) = fields.next() else { return };
            let text = match head {
                Some(head) if field.len() <= InlineText::LONGEST => {
                    InlineText::leading(head, field.len())
                }
                _ => self.key(field),
            };
            let place = self.find(text, TEXT_ONLY);
            take(&mut self.items[place].value, place);
        }
    }

    /// The place of `text`, for keys that are [`TEXT_ONLY`].
    #[inline(always)]
    pub fn place(&mut self, text: &[u8]) -> usize {
        let text = self.key(text);
        self.find(text, TEXT_ONLY)
    }

    /// Adds `text` as a key that is [`TEXT_ONLY`], and says whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, text: &[u8]) -> bool {
        let next_place = self.len();
        self.place(text) == next_place
    }

    #[inline(always)]
    pub(super) fn key(&mut self, text: &[u8]) -> InlineText {
        let (low, high) = self.key_halves(text);
        InlineText::from_halves(low, high)
    }

    #[inline(always)]
    pub(super) fn key_halves(&mut self, text: &[u8]) -> (u64, u64) {
        match InlineText::new(text) {
            Some(inline) => inline.halves(),
            None => self.long_key(text).halves(),
        }
    }

    fn long_key(&mut self, text: &[u8]) -> InlineText {
        let Self {
            long_texts,
            long_keys,
            hasher,
            ..
        } = self;
        let is_same = |key: &InlineText| text_of(key, long_texts) == text;
        let entry = long_keys.entry(hasher.hash_one(text), is_same, |key| {
            hasher.hash_one(text_of(key, long_texts))
        });
        let add = || {
            let key = stand_in(long_texts.len(), text.len());
            long_texts.extend_from_slice(text);
            key
        };
        *entry.or_insert_with(add).get()
    }

    /// Whether it has the key.
    #[inline(always)]
    pub fn contains(&self, text: &[u8], number: i64) -> bool {
        let long = || {
            self.long_keys.find(self.hasher.hash_one(text), |key| {
                text_of(key, &self.long_texts) == text
            })
        };
        InlineText::new(text)
            .or_else(|| long().copied())
            .is_some_and(|text| self.search(text, number).is_ok())
    }

    #[inline(always)]
    pub(super) fn find(&mut self, text: InlineText, number: i64) -> usize {
        self.search(text, number)
            .unwrap_or_else(|slot| self.add(slot, text.halves(), number))
    }

    /// The key's place, or else the free slot that it would take.
    #[inline(always)]
    fn search(&self, text: InlineText, number: i64) -> Result<usize, usize> {
        self.slots.search(hash(text, number), |place| {
            self.items[place].has_key(text, number)
        })
    }

    #[inline(never)]
    fn add(&mut self, slot: usize, (low, high): (u64, u64), number: i64) -> usize {
        self.items.push(Item {
            text: InlineText::default(),
            number,
            value: V::default(),
        });
        if let Some(item) = self.items.last_mut() {
            item.text = InlineText::from_halves(low, high);
        }
        self.slots.take(
            slot,
            hash(InlineText::from_halves(low, high), number),
            self.items.len() - 1,
        );
        if self.slots.are_crowded_by(self.items.len()) {
            self.slots.grow(self.items.len(), |place| {
                hash(self.items[place].text, self.items[place].number)
            });
        }
        self.items.len() - 1
    }
}

impl<V> Tally<V> {
    /// How many keys it has.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether it has no key.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// The text of the key at `place`.
    #[inline]
    pub fn text(&self, place: usize) -> &[u8] {
        text_of(&self.items[place].text, &self.long_texts)
    }

    /// The key at `place`. A long text's form holds only in this table.
    #[inline(always)]
    pub(super) fn key_at(&self, place: usize) -> (InlineText, i64) {
        (self.items[place].text, self.items[place].number)
    }

    /// In order of place.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], i64, &V)> + Clone {
        self.items.iter().map(|item| {
            (
                text_of(&item.text, &self.long_texts),
                item.number,
                &item.value,
            )
        })
    }

    /// The text at `place`, quick to write out.
    #[doc(hidden)]
    #[inline(always)]
    pub fn field(&self, place: usize) -> impl Encode {
        TallyField {
            key: &self.items[place].text,
            long_texts: &self.long_texts,
        }
    }

    /// The places whose values pass `keep`, in the order of their texts. `ranks` is working space.
    pub fn in_order<'r>(&self, ranks: &'r mut Vec<u64>, keep: impl Fn(&V) -> bool) -> Places<'r> {
        let kept = (0..self.len()).filter(|&place| keep(&self[place]));
        let head = |place: usize| {
            let long_head = || buffer::head(self.text(place), 16);
            // Without the last byte, which is an inline text's length.
            self.items[place].text.rank().unwrap_or_else(long_head) >> 8
        };
        Places::sorted(kept, self.len(), head, |place| self.text(place), ranks)
    }

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        let long = self.long_texts.len() + self.long_keys.len() * 3 * size_of::<InlineText>();
        self.items.len() * size_of::<Item<V>>() + self.slots.memory() + long
    }

    /// Takes time in step with what it held, so one table can serve many small groups.
    pub fn clear(&mut self) {
        self.slots.clear(self.items.len());
        self.items.clear();
        self.long_texts.clear();
        self.long_keys = HashTable::new();
    }
}

impl<V> std::ops::Index<usize> for Tally<V> {
    type Output = V;

    #[inline(always)]
    fn index(&self, place: usize) -> &V {
        &self.items[place].value
    }
}

impl<V> std::ops::IndexMut<usize> for Tally<V> {
    #[inline(always)]
    fn index_mut(&mut self, place: usize) -> &mut V {
        &mut self.items[place].value
    }
}

struct TallyField<'a> {
    key: &'a InlineText,
    long_texts: &'a [u8],
}

impl Encode for TallyField<'_> {
    #[inline(always)]
    fn encode(&self, out: &mut Vec<u8>) {
        if self.key.rank().is_some() {
            self.key.encode(out)
        } else {
            text_of(self.key, self.long_texts).encode(out)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_of_any_length_is_new_only_once() {
        let long = "a text that is too long to be inline";
        let mut seen = Tally::<()>::default();
        let are_new = ["a", long, "a", "", long, ""].map(|text| seen.insert(text.as_bytes()));
        assert_eq!(are_new, [true, true, false, true, false, false]);
    }

    #[test]
    fn places_come_in_the_order_of_their_texts_however_much_those_share() {
        let mut random = fastrand::Rng::with_seed(28);
        for _ in 0..2000 {
            let shared = vec![b'B'; random.usize(..20)];
            let mut tally = Tally::<bool>::default();
            for _ in 0..random.usize(..40) {
                let own = Vec::from_iter(
                    (0..random.usize(..12)).map(|_| b"\0\x01a\xff"[random.usize(..4)]),
                );
                *tally.entry(&[&shared[..], &own].concat(), 0) = random.u8(..5) > 0;
            }
            let mut expected = Vec::from_iter((0..tally.len()).filter(|&place| tally[place]));
            expected.sort_by_key(|&place| tally.text(place));
            assert_eq!(
                Vec::from_iter(tally.in_order(&mut Vec::new(), |&is_kept| is_kept)),
                expected
            );
        }
    }
}

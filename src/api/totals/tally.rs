//! A hash table keyed by a text and a number, with short texts held inline.

use super::short::Short;
use crate::layers::api::{Items, Text};
use crate::layers::input::scanner::prefetch;
use crate::layers::streaming::{Encode, Fields};
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::hash::BuildHasher;

#[derive(Debug, Clone)]
struct Item<V> {
    /// For a long text: its place in `long_texts`, with an impossible length.
    text: Short,
    number: i64,
    value: V,
}

/// Values by text and number. Each key also has a place: 0 for the first seen, and so on.
#[derive(Debug, Clone)]
pub struct Tally<V> {
    /// A place plus one, or zero where free. At most half are taken.
    slots: Vec<u32>,
    items: Vec<Item<V>>,
    previous: usize,
    long_texts: Vec<u8>,
    long_keys: HashTable<Short>,
    hasher: RandomState,
}

const FEWEST_SLOTS: usize = 64;

impl<V> Default for Tally<V> {
    fn default() -> Self {
        Self {
            slots: vec![0; FEWEST_SLOTS],
            items: Vec::new(),
            previous: 0,
            long_texts: Vec::new(),
            long_keys: HashTable::new(),
            hasher: RandomState::default(),
        }
    }
}

#[inline(always)]
fn hash(text: Short, number: i64) -> usize {
    let (low, high) = text.halves();
    let product = u128::from(low ^ 0x9e37_79b9_7f4a_7c15)
        * u128::from(high ^ (number as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9) ^ 0xd6e8_feb8_6659_fd93);
    (product as u64 ^ (product >> 64) as u64).rotate_left(32) as usize
}

fn text_of<'a>(key: &'a Short, long_texts: &'a [u8]) -> &'a [u8] {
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
        if !self.items.get(self.previous).is_some_and(|item| item.text == text && item.number == number) {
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
        split: impl Fn(&K) -> (Short, i64),
        foresee: impl Fn(usize),
        mut take: impl FnMut(&mut Self, &K, usize),
    ) {
        const TOGETHER: usize = 64;
        let mut found = [0; TOGETHER];
        for keys in keys.chunks(TOGETHER) {
            let (slots, items, found) = (&self.slots[..], &self.items[..], &mut found[..keys.len()]);
            for (key, slot) in keys.iter().zip(&mut *found) {
                let (text, number) = split(key);
                *slot = hash(text, number) & (slots.len() - 1);
                prefetch(&slots[*slot]);
            }
            for slot in &mut *found {
                *slot = (slots[*slot] as usize).wrapping_sub(1);
                items.get(*slot).inspect(|&item| prefetch(item));
                foresee(*slot);
            }
            for (key, &guess) in keys.iter().zip(&*found) {
                let (text, number) = split(key);
                let is_right =
                    self.items.get(guess).is_some_and(|item| item.text == text && item.number == number);
                let place = if is_right { guess } else { self.find_anew(text, number) };
                take(self, key, place);
            }
        }
    }

    #[inline(never)]
    fn find_anew(&mut self, text: Short, number: i64) -> usize {
        self.find(text, number)
    }

    /// Calls `take` with the value and the place of each text, for tables in which every number is 0.
    #[inline(always)]
    pub fn each_place(&mut self, texts: Items<Text>, take: impl FnMut(&mut V, usize)) {
        self.field_places(texts.fields, take);
    }

    #[doc(hidden)]
    /// Calls `take` with the place of each field, for tables in which every number is 0.
    #[inline(always)]
    pub fn field_places(&mut self, mut fields: Fields, mut take: impl FnMut(&mut V, usize)) {
        loop {
            let head = fields.0.first_chunk();
            let Some(field) = fields.next() else { return };
            let text = match head {
                Some(head) if field.len() <= Short::LONGEST => Short::leading(head, field.len()),
                _ => self.key(field),
            };
            let place = self.find(text, 0);
            take(&mut self.items[place].value, place);
        }
    }

    /// The place of `text`, for tables in which every number is 0.
    #[inline(always)]
    pub fn place(&mut self, text: &[u8]) -> usize {
        let text = self.key(text);
        self.find(text, 0)
    }

    #[inline(always)]
    pub(super) fn key(&mut self, text: &[u8]) -> Short {
        Short::new(text).unwrap_or_else(|| self.long_key(text))
    }

    fn long_key(&mut self, text: &[u8]) -> Short {
        let Self { long_texts, long_keys, hasher, .. } = self;
        let is_same = |key: &Short| text_of(key, long_texts) == text;
        let entry =
            long_keys.entry(hasher.hash_one(text), is_same, |key| hasher.hash_one(text_of(key, long_texts)));
        let add = || {
            let key = Short::from_halves(long_texts.len() as u64, text.len() as u64 | 0xff << 56);
            long_texts.extend_from_slice(text);
            key
        };
        *entry.or_insert_with(add).get()
    }

    /// Whether it has the key.
    #[inline(always)]
    pub fn contains(&self, text: &[u8], number: i64) -> bool {
        let long =
            || self.long_keys.find(self.hasher.hash_one(text), |key| text_of(key, &self.long_texts) == text);
        Short::new(text).or_else(|| long().copied()).is_some_and(|text| self.search(text, number).is_ok())
    }

    #[inline(always)]
    pub(super) fn find(&mut self, text: Short, number: i64) -> usize {
        self.search(text, number).unwrap_or_else(|slot| self.add(slot, text, number))
    }

    /// The key's place, or else the free slot that it would take.
    #[inline(always)]
    fn search(&self, text: Short, number: i64) -> Result<usize, usize> {
        let mut slot = hash(text, number);
        loop {
            slot &= self.slots.len() - 1;
            let place = (self.slots[slot] as usize).wrapping_sub(1);
            match self.items.get(place) {
                Some(item) if item.text == text && item.number == number => return Ok(place),
                Some(_) => slot += 1,
                None => return Err(slot),
            }
        }
    }

    #[inline(never)]
    fn add(&mut self, slot: usize, text: Short, number: i64) -> usize {
        self.items.push(Item { text, number, value: V::default() });
        self.slots[slot] = self.items.len() as u32;
        if self.items.len() * 2 > self.slots.len() {
            // Zeros that are written cost one fault a page. Untouched pages would cost two, and interrupt every thread.
            let mask = self.slots.len() * 4 - 1;
            self.slots.clear();
            self.slots.resize(mask + 1, 0);
            for (place, item) in (1..).zip(&self.items) {
                const AHEAD: usize = 16;
                if let Some(later) = self.items.get(place as usize + AHEAD) {
                    prefetch(&self.slots[hash(later.text, later.number) & mask]);
                }
                let mut slot = hash(item.text, item.number) & mask;
                while self.slots[slot] != 0 {
                    slot = (slot + 1) & mask;
                }
                self.slots[slot] = place;
            }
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
    pub(super) fn key_at(&self, place: usize) -> (Short, i64) {
        (self.items[place].text, self.items[place].number)
    }

    /// In order of place.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], i64, &V)> + Clone {
        self.items.iter().map(|item| (text_of(&item.text, &self.long_texts), item.number, &item.value))
    }

    /// The text at `place`, quick to write out.
    #[doc(hidden)]
    #[inline(always)]
    pub fn field(&self, place: usize) -> impl Encode {
        TallyField { key: &self.items[place].text, long_texts: &self.long_texts }
    }

    /// The places whose values pass `keep`, in the order of their texts. `ranks` is working space.
    pub fn ordered<'r>(&self, ranks: &'r mut Vec<u128>, keep: impl Fn(&V) -> bool) -> Places<'r> {
        let rank = |place: usize| {
            let head = self.items[place]
                .text
                .rank()
                .unwrap_or_else(|| crate::layers::streaming::buffer::head(self.text(place), 16));
            head >> 32 << 32 | place as u128
        };
        ranks.clear();
        ranks.extend((0..self.items.len()).filter(|&place| keep(&self.items[place].value)).map(rank));
        ranks.sort_unstable();
        for ties in ranks.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|ties| ties.len() > 1) {
            ties.sort_unstable_by_key(|&rank| self.text(rank as u32 as usize));
        }
        Places(ranks.iter())
    }

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        let long = self.long_texts.len() + self.long_keys.len() * 3 * size_of::<Short>();
        self.items.len() * size_of::<Item<V>>() + self.slots.len() * size_of::<u32>() + long
    }

    /// Takes time in step with what it held, so one table can serve many small groups.
    pub fn clear(&mut self) {
        let slots = (self.items.len() * 4).next_power_of_two().clamp(FEWEST_SLOTS, self.slots.len());
        self.slots.clear();
        self.slots.resize(slots, 0);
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

/// What [`Tally::ordered`] gives.
pub struct Places<'a>(std::slice::Iter<'a, u128>);

impl Iterator for Places<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.next().map(|&rank| rank as u32 as usize)
    }
}

struct TallyField<'a> {
    key: &'a Short,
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

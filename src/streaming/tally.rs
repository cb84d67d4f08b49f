//! A hash table keyed by a text and a number, with short texts held inline.

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::hash::BuildHasher;

/// A text of up to 15 bytes, padded with zeros, with its length in the last byte.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Short([u8; 16]);

impl Short {
    pub const LONGEST: usize = 15;
    const LONG: u8 = u8::MAX;

    #[inline(always)]
    pub fn new(text: &[u8]) -> Option<Self> {
        let length = text.len();
        let (low, high) = match (text.first_chunk(), text.last_chunk()) {
            _ if length > Self::LONGEST => return None,
            (Some(first), Some(last)) => {
                (u64::from_le_bytes(*first), u64::from_le_bytes(*last) >> 8 >> (8 * (Self::LONGEST - length)))
            }
            _ => (text.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0),
        };
        Some(Self::from_halves(low, high | (length as u64) << 56))
    }

    /// The first `length` bytes, at most 15, without a branch on how many they are.
    #[inline(always)]
    pub fn leading(bytes: &[u8; 16], length: usize) -> Self {
        static KEEP: [[u8; 32]; 16] = {
            let (mut table, mut length) = ([[0; 32]; 16], 0);
            while length < 16 {
                let mut at = 0;
                while at < length {
                    table[length][at] = u8::MAX;
                    at += 1;
                }
                table[length][31] = length as u8;
                length += 1;
            }
            table
        };
        let row = &KEEP[length % 16];
        Self(std::array::from_fn(|at| bytes[at] & row[at] | row[16 + at]))
    }

    #[inline(always)]
    fn from_halves(low: u64, high: u64) -> Self {
        Self((u128::from(high) << 64 | u128::from(low)).to_le_bytes())
    }

    #[inline(always)]
    fn halves(self) -> (u64, u64) {
        let both = u128::from_le_bytes(self.0);
        (both as u64, (both >> 64) as u64)
    }

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.0[..usize::from(self.0[15]).min(Self::LONGEST)]
    }
}

#[derive(Debug, Clone)]
struct Item<V> {
    /// For a long text: its place in `long_texts`, with [`Short::LONG`] as the last byte.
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
    if key.0[15] != Short::LONG {
        return key.as_bytes();
    }
    let (start, length) = key.halves();
    &long_texts[start as usize..][..length as u32 as usize]
}

impl<V: Default> Tally<V> {
    /// The value for a key. It tries the previous key first, as input is often grouped.
    #[inline(always)]
    pub fn entry(&mut self, text: &[u8], number: i64) -> &mut V {
        let text = self.key(text);
        if !self.items.get(self.previous).is_some_and(|item| item.text == text && item.number == number) {
            self.previous = self.find(text, number);
        }
        &mut self.items[self.previous].value
    }

    #[inline(always)]
    pub fn short_entry(&mut self, text: Short, number: i64) -> &mut V {
        let place = self.find(text, number);
        &mut self.items[place].value
    }

    /// The place of `text`, for tables in which every number is 0.
    #[inline(always)]
    pub fn place(&mut self, text: &[u8]) -> usize {
        let text = self.key(text);
        self.find(text, 0)
    }

    #[inline(always)]
    fn key(&mut self, text: &[u8]) -> Short {
        Short::new(text).unwrap_or_else(|| self.long_key(text))
    }

    fn long_key(&mut self, text: &[u8]) -> Short {
        let Self { long_texts, long_keys, hasher, .. } = self;
        let is_same = |key: &Short| text_of(key, long_texts) == text;
        let entry =
            long_keys.entry(hasher.hash_one(text), is_same, |key| hasher.hash_one(text_of(key, long_texts)));
        let add = || {
            let key =
                Short::from_halves(long_texts.len() as u64, text.len() as u64 | u64::from(Short::LONG) << 56);
            long_texts.extend_from_slice(text);
            key
        };
        *entry.or_insert_with(add).get()
    }

    #[inline(always)]
    fn find(&mut self, text: Short, number: i64) -> usize {
        let mut slot = hash(text, number);
        loop {
            slot &= self.slots.len() - 1;
            let place = (self.slots[slot] as usize).wrapping_sub(1);
            match self.items.get(place) {
                Some(item) if item.text == text && item.number == number => return place,
                Some(_) => slot += 1,
                None => return self.add(slot, text, number),
            }
        }
    }

    #[inline(never)]
    fn add(&mut self, slot: usize, text: Short, number: i64) -> usize {
        self.items.push(Item { text, number, value: V::default() });
        self.slots[slot] = self.items.len() as u32;
        if self.items.len() * 2 > self.slots.len() {
            self.slots = vec![0; self.slots.len() * 4];
            let mask = self.slots.len() - 1;
            for (place, item) in (1..).zip(&self.items) {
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
    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    #[inline]
    pub fn text(&self, place: usize) -> &[u8] {
        text_of(&self.items[place].text, &self.long_texts)
    }

    /// In order of place.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], i64, &V)> + Clone {
        self.items.iter().map(|item| (text_of(&item.text, &self.long_texts), item.number, &item.value))
    }

    /// Sorts places by their texts.
    pub fn sort_places(&self, places: &mut [u32]) {
        let head = |place: u32| {
            let key = self.items[place as usize].text;
            (key.0[15] != Short::LONG).then(|| u128::from_be_bytes(key.0))
        };
        places.sort_unstable_by(|&a, &b| match (head(a), head(b)) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ => self.text(a as usize).cmp(self.text(b as usize)),
        });
    }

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

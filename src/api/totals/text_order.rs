//! Puts the places of a [`Tally`](super::Tally) in the order of their texts, mostly by sorting single words.

/// What [`Tally::in_order`](super::Tally::in_order) gives.
pub struct Places<'a> {
    /// A rank is one word: the first bits in which the texts differ, above the place.
    ranks: std::slice::Iter<'a, u64>,
    /// The bits of a rank that are its place.
    place_bits: u64,
}

impl<'a> Places<'a> {
    /// Sorts `places`, which are below `limit`. `head_at` gives the first bytes of `text_at` as a number.
    #[inline(always)]
    pub(super) fn sorted<'t>(
        places: impl Iterator<Item = usize>,
        limit: usize,
        head_at: impl Fn(usize) -> u128,
        text_at: impl Fn(usize) -> &'t [u8],
        ranks: &'a mut Vec<u64>,
    ) -> Self {
        ranks.clear();
        ranks.extend(places.map(|place| place as u64));
        let head = |place: u64| head_at(place as usize);

        let first_head = ranks.first().map_or(0, |&place| head(place));
        let differing_bits = ranks
            .iter()
            .fold(0, |bits, &place| bits | (head(place) ^ first_head));
        let shared_bits = differing_bits.leading_zeros();
        let place_bits = limit.next_power_of_two() as u64 - 1;
        for rank in ranks.iter_mut() {
            let telling_bits = (head(*rank).unbounded_shl(shared_bits) >> 64) as u64;
            *rank |= telling_bits & !place_bits;
        }
        ranks.sort_unstable();

        // Only the whole texts tell apart those whose ranks differ in nothing but the place.
        for ties in ranks.chunk_by_mut(|a, b| a ^ b <= place_bits) {
            if ties.len() > 1 {
                ties.sort_unstable_by_key(|&rank| text_at((rank & place_bits) as usize));
            }
        }
        Self {
            ranks: ranks.iter(),
            place_bits,
        }
    }
}

impl Iterator for Places<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let rank = self.ranks.next()?;
        Some((rank & self.place_bits) as usize)
    }
}

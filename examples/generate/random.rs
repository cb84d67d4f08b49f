//! Seeded draws from measured distributions.

use fastrand::Rng;

/// An independent generator for item `index` of a `kind`, so any item can be made again alone.
pub fn stream(seed: u64, kind: &str, index: u64) -> Rng {
    let mix = |state: u64, part: u64| Rng::with_seed(state ^ part).u64(..);
    let kind = kind.bytes().fold(0, |hash: u64, byte| {
        hash.wrapping_mul(131).wrapping_add(byte.into())
    });
    Rng::with_seed(mix(mix(mix(0, seed), kind), index))
}

pub fn chance(rng: &mut Rng, probability: f64) -> bool {
    rng.f64() < probability
}

/// Roughly normal, with mean 0 and deviation 1.
pub fn bell(rng: &mut Rng) -> f64 {
    (rng.f64() + rng.f64() + rng.f64() - 1.5) * 2.0
}

/// Shares in 0..1 that cover the range evenly from the first few on. With a heavy tail, random
/// shares would let a handful of draws decide a table's size.
pub fn even_share(index: u64) -> f64 {
    ((index + 1) as f64 * 0.618_033_988_749_895).fract()
}

/// A distribution of positive values: (share of the draws, value they stay under), from 0 to 1.
pub struct Quantiles(pub &'static [(f64, f64)]);

impl Quantiles {
    /// Interpolates geometrically, which suits long tails.
    pub fn at(&self, share: f64) -> f64 {
        let Self(knots) = self;
        let passed = knots.partition_point(|&(knot_share, _)| knot_share <= share);
        let upper = passed.min(knots.len() - 1);
        let (from, low) = knots[upper - 1];
        let (to, high) = knots[upper];
        low * (high / low).powf((share - from) / (to - from))
    }

    pub fn draw(&self, rng: &mut Rng) -> f64 {
        self.at(rng.f64())
    }

    /// `count` evenly spaced values, ascending.
    pub fn spread(&self, count: usize) -> impl Iterator<Item = f64> {
        (0..count).map(move |rank| self.at((rank as f64 + 0.5) / count as f64))
    }
}

/// Draws an index in proportion to its weight, in constant time (Walker's alias method).
pub struct Weighted(Vec<Slot>);

/// A draw that lands here gives the slot's own index `own_share` of the time, and otherwise `alias`.
#[derive(Clone, Copy)]
struct Slot {
    own_share: f32,
    alias: u32,
}

impl Weighted {
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let mut load: Vec<f64> = weights.into_iter().collect();
        let mean = load.iter().sum::<f64>() / load.len() as f64;
        let full = Slot {
            own_share: 1.0,
            alias: 0,
        };
        let mut slots = vec![full; load.len()];
        let mut light = Vec::new();
        let mut heavy = Vec::new();
        for (index, &weight) in load.iter().enumerate() {
            if weight < mean {
                light.push(index);
            } else {
                heavy.push(index);
            }
        }
        while let Some(slot) = light.pop()
            && let Some(&donor) = heavy.last()
        {
            slots[slot] = Slot {
                own_share: (load[slot] / mean) as f32,
                alias: donor as u32,
            };
            load[donor] -= mean - load[slot];
            if load[donor] < mean {
                light.extend(heavy.pop());
            }
        }
        Self(slots)
    }

    pub fn draw(&self, rng: &mut Rng) -> usize {
        let slot = rng.usize(..self.0.len());
        let Slot { own_share, alias } = self.0[slot];
        if rng.f32() < own_share {
            slot
        } else {
            alias as usize
        }
    }
}

//! Finds the keys that cut an answer into parts of about equal size, from a sample of each task's lines.

use serde::{Deserialize, Serialize};

/// A key, and the bytes of the answer that it stands for.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Sample {
    key: String,
    bytes: u64,
}

/// Keeps one key for each stride of bytes. The stride doubles whenever the samples get too many.
#[derive(Default)]
pub struct Sampler {
    samples: Vec<Sample>,
    stride: u64,
}

impl Sampler {
    const MOST: usize = 1024;

    pub fn add(&mut self, key: &[u8], bytes: u64) {
        if let Some(last) = self
            .samples
            .last_mut()
            .filter(|last| last.bytes < self.stride)
        {
            last.bytes += bytes;
            return;
        }
        if self.samples.len() == Self::MOST {
            let total = |samples: &[Sample]| samples.iter().map(|sample| sample.bytes).sum::<u64>();
            let join = |pair: &[Sample]| Sample {
                key: pair[0].key.clone(),
                bytes: total(pair),
            };
            self.samples = self.samples.chunks(2).map(join).collect();
            self.stride = total(&self.samples) / self.samples.len() as u64;
        }
        self.samples.push(Sample {
            key: String::from_utf8_lossy(key).into(),
            bytes,
        });
    }

    pub fn finish(self) -> Vec<Sample> {
        self.samples
    }
}

/// The keys at which the parts after the first begin. A short answer gives fewer.
pub fn boundaries(mut samples: Vec<Sample>, parts: u32) -> Vec<String> {
    samples.sort_unstable_by(|one, other| one.key.cmp(&other.key));
    let total: u128 = samples.iter().map(|sample| u128::from(sample.bytes)).sum();
    let mut boundaries = Vec::new();
    let mut before = 0;
    for Sample { key, bytes } in samples {
        let next_part = boundaries.len() as u128 + 1;
        let middle = before + u128::from(bytes / 2);
        if before > 0
            && next_part < u128::from(parts)
            && middle * u128::from(parts) >= total * next_part
        {
            boundaries.push(key);
        }
        before += u128::from(bytes);
    }
    boundaries
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_of_uneven_lines_from_several_tasks_are_even() {
        let mut random = fastrand::Rng::with_seed(3);
        let lines = Vec::from_iter((0..60_000).map(|line| (format!("{line:05}"), 10 + line / 100)));
        let mut samplers: [Sampler; 3] = Default::default();
        for (key, bytes) in lines.iter() {
            samplers[random.usize(..3)].add(key.as_bytes(), *bytes);
        }
        let boundaries = boundaries(samplers.into_iter().flat_map(Sampler::finish).collect(), 7);
        let mut sizes = [0; 7];
        lines.iter().for_each(|(key, bytes)| {
            sizes[boundaries.partition_point(|first| first <= key)] += bytes
        });
        let mean = sizes.iter().sum::<u64>() / 7;
        assert!(
            sizes.iter().all(|size| size.abs_diff(mean) < mean / 20),
            "{sizes:?}"
        );
    }
}

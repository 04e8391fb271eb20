//! The chosen voxels of a mask, on the mask's own grid.

use super::census::Census;
use super::choose::Rule;
use crate::error::Result;
use crate::sample::grow;
use crate::volume::Volume;

pub struct Region {
    shape: [usize; 3],
    /// One bit a voxel, up to the last one chosen.
    words: Vec<u64>,
    pub count: usize,
}

impl Region {
    /// Streams one layer of a mask, taking the voxels that `rule` accepts and noting all values.
    /// With `round`, each value is first taken to the nearest whole number.
    pub(super) fn scan(
        volume: &mut Volume,
        layer: usize,
        rule: Rule,
        round: bool,
    ) -> Result<(Self, Census)> {
        let mut region = Self {
            shape: volume.grid.shape,
            words: Vec::new(),
            count: 0,
        };
        let mut census = Census::default();
        let (sample, slope, intercept) = (volume.sample, volume.slope, volume.intercept);
        let size = sample.bytes();
        let mut position = 0;
        volume.stream(layer, &mut |mut bytes| {
            while !bytes.is_empty() {
                let length = run_length(bytes, size);
                let value = slope * sample.value(bytes) + intercept;
                let value = if round { value.round() } else { value };
                census.add(value, length);
                if rule.accepts(value) {
                    region.insert(position, length)?;
                }
                position += length;
                bytes = &bytes[length * size..];
            }
            Ok(())
        })?;
        Ok((region, census))
    }

    /// The union with another region of the same mask.
    pub(super) fn join(mut self, mut other: Self) -> Self {
        if self.words.len() < other.words.len() {
            std::mem::swap(&mut self, &mut other);
        }
        for (word, more) in self.words.iter_mut().zip(other.words) {
            self.count += (more & !*word).count_ones() as usize;
            *word |= more;
        }
        self
    }

    /// Adds a run of voxels that lies after all earlier ones.
    fn insert(&mut self, mut start: usize, length: usize) -> Result<()> {
        let end = start + length;
        let more = end.div_ceil(64) - self.words.len();
        let total = self.shape.iter().product::<usize>().div_ceil(64);
        grow(&mut self.words, more, total)?;
        self.words.resize(end.div_ceil(64), 0);
        while start < end {
            let bits = (64 - start % 64).min(end - start);
            self.words[start / 64] |= u64::MAX >> (64 - bits) << (start % 64);
            start += bits;
        }
        self.count += length;
        Ok(())
    }

    pub(super) fn contains(&self, position: usize) -> bool {
        let word = self.words.get(position / 64);
        word.is_some_and(|word| word >> (position % 64) & 1 == 1)
    }

    pub(super) fn for_each(&self, mut visit: impl FnMut([usize; 3])) {
        let [width, height, _] = self.shape;
        for (index, mut word) in self.words.iter().copied().enumerate() {
            while word != 0 {
                let position = 64 * index + word.trailing_zeros() as usize;
                let row = position / width;
                visit([position % width, row % height, row / height]);
                word &= word - 1;
            }
        }
    }
}

/// How many samples at the start of `bytes` equal the first.
fn run_length(bytes: &[u8], size: usize) -> usize {
    // The run lasts as long as the bytes equal themselves shifted by one sample.
    let shifted = &bytes[size..];
    let blocks = bytes
        .as_chunks::<32>()
        .0
        .iter()
        .zip(shifted.as_chunks::<32>().0);
    let coarse = 32 * blocks.take_while(|(a, b)| a == b).count();
    let rest = bytes[coarse..].iter().zip(&shifted[coarse..]);
    1 + (coarse + rest.take_while(|(a, b)| a == b).count()) / size
}

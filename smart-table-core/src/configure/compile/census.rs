//! Tells from a sample that a model has too many components to compile.
//!
//! Among 23 people, two probably share a birthday. If 2,000 people all have different ones, the year has
//! hundreds of thousands of days. In the same way, random dives from the root meet a component at each
//! depth, and where none is met twice there are very many. If some are likelier than others, that only
//! makes a repeat likelier. So the count is a lower bound, and a model that would fit is not given up.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::builder::ENTRY_BYTES;

/// Without a repeat among `n` samples, there are taken to be `n * n / CAUTION` components. With so few, a
/// repeat would be missed once in 400 times. Further, only half of the depths without a repeat are counted.
const CAUTION: u64 = 12;

/// The dives end if fewer depths than this are left without a repeat, which for most models is at once.
const MIN_DEPTHS: usize = 4;
/// They take at most one part in so many of the work that is left, and no more than these dives.
const WORK_SHARE: u64 = 10;
const MAX_DIVES: usize = 20_000;

/// The components that the dives have met.
pub(super) struct Census {
    /// For each depth the hashes of their keys, until one has been met twice.
    depths: Vec<Option<FxHashSet<u64>>>,
    dives: usize,
    /// How many have been met, and the bytes of their keys.
    met: u64,
    key_bytes: u64,
    memory_left: u64,
    work_left: u64,
}

impl Census {
    pub fn new(memory_left: usize, work_left: u64) -> Self {
        Self {
            depths: Vec::new(),
            dives: 0,
            met: 0,
            key_bytes: 0,
            memory_left: memory_left as u64,
            work_left,
        }
    }

    pub fn note(&mut self, depth: usize, key: &[u8]) {
        self.depths
            .resize(self.depths.len().max(depth + 1), Some(FxHashSet::default()));
        self.depths[depth].take_if(|seen| !seen.insert(FxBuildHasher.hash_one(key)));
        (self.met, self.key_bytes) = (self.met + 1, self.key_bytes + key.len() as u64);
    }

    /// Whether to dive again, after the dives have taken this much work.
    pub fn wants_more(&mut self, work: u64) -> bool {
        self.dives += 1;
        self.dives == 1
            || self.dives <= MAX_DIVES
                && work < self.work_left / WORK_SHARE
                && self.depths.iter().flatten().count() >= MIN_DEPTHS
                && !self.is_over_budget(work)
    }

    /// Each component takes the memory of its key, and at least the work of one step of a dive.
    pub fn is_over_budget(&self, work: u64) -> bool {
        let sizes = Vec::from_iter(
            self.depths
                .iter()
                .flatten()
                .map(|seen| (seen.len() as u64).pow(2) / CAUTION),
        );
        let (components, met) = (sizes.iter().sum::<u64>() / 2, self.met.max(1));
        sizes.len() >= MIN_DEPTHS
            && (components.saturating_mul(ENTRY_BYTES as u64 + self.key_bytes / met)
                > self.memory_left
                || components.saturating_mul(work / met) > self.work_left)
    }
}

//! Tells from a sample that a model has too many components to compile.
//!
//! A naturalist who has caught 2,000 beetles, nearly all of different species, knows that the wood has
//! many more species than that. In the same way, random dives from the root meet a component at each
//! depth. If `once` of those were met once and `twice` twice, then at least about `once² / (2 · twice)`
//! have not been met, however unevenly likely they are. That is known as Chao's lower bound. It is taken
//! with caution, since a model that would fit must not be given up.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::builder::ENTRY_BYTES;

/// So many more components count as met twice. Where that many are expected, chance gives none once in
/// 400 times. On top of that, only half of the bound is believed.
const CAUTION: u64 = 6;

/// More dives would hardly raise the bound of a depth that has had this many repeats.
const ENOUGH_REPEATS: u64 = 40;
/// The dives end once fewer depths than this could still gain, which for most models is soon.
const MIN_DEPTHS: usize = 4;
/// They take at most one part in so many of the work that is left, and no more than a few tenths of a second.
const WORK_SHARE: u64 = 10;
const MAX_WORK: u64 = 80_000_000;

/// The components that the dives have met at one depth.
#[derive(Default)]
struct Sample {
    /// How often, by the hash of the key.
    counts: FxHashMap<u64, u32>,
    once: u64,
    twice: u64,
    repeats: u64,
}

pub(super) struct Census {
    depths: Vec<Sample>,
    /// How many components have been met, and the bytes of their keys.
    met: u64,
    key_bytes: u64,
    memory_left: u64,
    work_left: u64,
}

impl Census {
    pub fn new(memory_left: usize, work_left: u64) -> Self {
        Self {
            depths: Vec::new(),
            met: 0,
            key_bytes: 0,
            memory_left: memory_left as u64,
            work_left,
        }
    }

    pub fn note(&mut self, depth: usize, key: &[u8]) {
        self.depths
            .resize_with(self.depths.len().max(depth + 1), Sample::default);
        let sample = &mut self.depths[depth];
        let count = sample
            .counts
            .entry(FxBuildHasher.hash_one(key))
            .or_default();
        *count += 1;
        match *count {
            1 => sample.once += 1,
            2 => (sample.once, sample.twice) = (sample.once - 1, sample.twice + 1),
            3 => sample.twice -= 1,
            _ => {}
        }
        sample.repeats += u64::from(*count > 1);
        (self.met, self.key_bytes) = (self.met + 1, self.key_bytes + key.len() as u64);
    }

    /// Whether to dive again, after the dives have taken this much work.
    pub fn wants_more(&self, work: u64) -> bool {
        let open = self
            .depths
            .iter()
            .filter(|sample| sample.repeats < ENOUGH_REPEATS);
        work < MAX_WORK.min(self.work_left / WORK_SHARE)
            && open.count() >= MIN_DEPTHS
            && !self.is_over_budget(work)
    }

    /// Each component takes the memory of its key, and at least the work of one step of a dive.
    pub fn is_over_budget(&self, work: u64) -> bool {
        let unmet = |sample: &Sample| sample.once.pow(2) / (2 * (sample.twice + CAUTION));
        let (components, met) = (
            self.depths.iter().map(unmet).sum::<u64>() / 2,
            self.met.max(1),
        );
        components.saturating_mul(ENTRY_BYTES as u64 + self.key_bytes / met) > self.memory_left
            || components.saturating_mul(work / met) > self.work_left
    }
}

//! Finds the rows that match a case, with no allocation.
//!
//! The edges of the ways' sets cut each axis into intervals. A *lane* has a bit for each way in each
//! interval of one axis, so the ways that match are the AND of one bit set from each lane. Lanes are
//! made for [`BLOCK_WAYS`] ways at a time, which keeps their size in proportion to the table's.
//!
//! A lane is kept as little-endian bytes, because the compiler takes a byte string in no time and an
//! array of 100,000 numbers in seconds.

use std::borrow::Cow;

use smart_table_rules::Collect;

use super::table::{Table, Way};

/// How many ways share their lanes.
pub const BLOCK_WAYS: usize = 64 * WORDS;
/// The bits of a block for one interval fill two cache lines, and a few vector registers.
const WORDS: usize = 16;

/// A table of up to this many words of ways is looked up in plain registers.
const FEW_WORDS: usize = 4;

/// A lane has a bucket for each point if that takes at most this many for each cut, and some spare
/// ones. That saves the comparisons with cuts, for a few times their memory.
const MAX_DIRECT_BUCKETS_PER_CUT: u128 = 8;
const SPARE_DIRECT_BUCKETS: u128 = 256;
/// Any other lane has up to this many buckets for each cut, so that most hold no cut or one.
const BUCKETS_PER_CUT: u128 = 3;
/// A lookup finds the intervals of this many lanes together, so that their reads from memory
/// overlap.
const LANES_AT_ONCE: usize = 8;

/// One axis for one block of ways.
#[derive(Clone, Debug)]
pub struct Lane {
    /// Where each interval ends: an `i128` each, ascending. The last is `i128::MAX`.
    pub cuts: Cow<'static, [u8]>,
    /// A point's *bucket* is its distance above `base`, shifted right, and at most the last.
    pub base: i128,
    /// How many bits that distance is shifted by.
    pub shift: u32,
    /// For each bucket how many cuts lie before it: a `u32` each.
    pub buckets: Cow<'static, [u8]>,
    /// Whether no bucket has two points. Its count then includes its own cut, and is the interval.
    pub is_direct: bool,
    /// For each interval, a `u64` for every 64 ways.
    pub bits: Cow<'static, [u8]>,
}

impl Lane {
    fn new(ways: &[Way], axis: usize, hull: std::ops::Range<i128>, step: i128) -> Self {
        let mut cuts = Vec::new();
        for way in ways {
            cuts.extend_from_slice(way.block[axis].edges());
        }
        cuts.retain(|&edge| hull.start < edge && edge < hull.end);
        cuts.sort_unstable();
        cuts.dedup();
        let words = ways.len().div_ceil(64);
        let mut bits = vec![0_u64; words * (cuts.len() + 1)];
        for (at, way) in ways.iter().enumerate() {
            for &edge in way.block[axis]
                .edges()
                .iter()
                .filter(|&&edge| edge < hull.end)
            {
                bits[words * cuts.partition_point(|&cut| cut <= edge) + at / 64] ^= 1 << (at % 64);
            }
        }
        (words..bits.len()).for_each(|at| bits[at] ^= bits[at - words]);
        let base = cuts.first().map_or(0, |first| first - step);
        let span = cuts.last().map_or(0, |last| last.abs_diff(base));
        let is_direct = span >> step.ilog2()
            <= MAX_DIRECT_BUCKETS_PER_CUT * cuts.len() as u128 + SPARE_DIRECT_BUCKETS;
        let shift = match is_direct {
            true => step.ilog2(),
            false => (span / (BUCKETS_PER_CUT * cuts.len() as u128)).ilog2() + 1,
        };
        let before = |bucket: u128| {
            cuts.partition_point(|cut| cut.abs_diff(base) >> shift < bucket + u128::from(is_direct))
                as u32
        };
        Self {
            buckets: bytes((0..=span >> shift).map(|bucket| before(bucket).to_le_bytes())),
            cuts: bytes(cuts.iter().chain(&[i128::MAX]).map(|cut| cut.to_le_bytes())),
            bits: bytes(bits.iter().map(|word| word.to_le_bytes())),
            base,
            shift,
            is_direct,
        }
    }

    #[inline]
    fn interval(&self, point: i128) -> usize {
        let (cuts, buckets) = (self.cuts.as_chunks().0, self.buckets.as_chunks().0);
        let distance = (point - self.base).max(0) as u128 >> self.shift;
        let first =
            u32::from_le_bytes(buckets[distance.min(buckets.len() as u128 - 1) as usize]) as usize;
        if self.is_direct {
            return first;
        }
        let is_passed = |cut: &[u8; 16]| i128::from_le_bytes(*cut) <= point;
        // Most buckets have no cut or one. Stepping over that without a branch leaves the processor
        // nothing to guess.
        let next = first + usize::from(is_passed(&cuts[first]));
        match is_passed(&cuts[next]) {
            false => next,
            true => next + count_passed(&cuts[next..], point),
        }
    }

    #[inline]
    fn words(&self, interval: usize, count: usize) -> &[[u8; 8]] {
        &self.bits.as_chunks().0[count * interval..][..count]
    }
}

fn bytes<const N: usize>(numbers: impl Iterator<Item = [u8; N]>) -> Cow<'static, [u8]> {
    let mut bytes = numbers.collect_vec().into_flattened();
    bytes.shrink_to_fit();
    bytes.into()
}

/// How many of the cuts a point has reached. It doubles its stride first, since the answer is mostly near the start.
#[cold]
fn count_passed(cuts: &[[u8; 16]], point: i128) -> usize {
    let is_passed = |cut: &[u8; 16]| i128::from_le_bytes(*cut) <= point;
    let mut end = 2;
    while cuts.get(end).is_some_and(is_passed) {
        end *= 2;
    }
    cuts[..end.min(cuts.len())].partition_point(is_passed)
}

/// All that a lookup reads.
#[derive(Clone, Copy, Debug)]
pub struct Index<'a> {
    /// The lanes of the first block, axis by axis, then those of the second, and so on.
    pub lanes: &'a [Lane],
    /// For each way, the position of its row.
    pub rows: &'a [u32],
}

/// The parts of an [`Index`].
#[derive(Debug)]
pub struct OwnedIndex {
    lanes: Vec<Lane>,
    rows: Vec<u32>,
}

impl OwnedIndex {
    /// Indexes a table.
    pub fn new(table: &Table) -> Self {
        let (space, mut lanes) = (&table.space, Vec::new());
        for ways in table.ways.chunks(BLOCK_WAYS) {
            for (axis, whole) in space.whole.iter().enumerate() {
                lanes.push(Lane::new(ways, axis, whole.hull(), space.steps[axis]));
            }
        }
        Self {
            lanes,
            rows: table.ways.iter().map(|way| way.row as u32).collect_vec(),
        }
    }

    /// The index, on which lookups are made.
    #[inline]
    pub fn borrow(&self) -> Index<'_> {
        Index {
            lanes: &self.lanes,
            rows: &self.rows,
        }
    }
}

impl<'a> Index<'a> {
    /// The positions of the rows that match, in the order of the ways. There must be a point of each
    /// axis, within its domain.
    #[inline]
    pub fn matches<P: AsRef<[i128]>>(self, points: P) -> Matches<'a, P> {
        Matches {
            index: self,
            points,
            words: [0; WORDS],
            pending: 0,
            blocks: 0,
            last_row: u32::MAX,
        }
    }

    /// The first of [`matches`](Self::matches).
    #[inline(always)]
    pub fn first(self, points: &[i128]) -> Option<usize> {
        for block in 0..self.rows.len().div_ceil(BLOCK_WAYS) {
            let words = self.block(block, points);
            let word = in_use(&words).trailing_zeros() as usize;
            if let Some(bits) = words.get(word) {
                let way = block * BLOCK_WAYS + 64 * word + bits.trailing_zeros() as usize;
                return Some(self.rows[way] as usize);
            }
        }
        None
    }

    /// The row that decides, in a table with one way in each row. That is the first that
    /// matches if they `are_ranked`, and else the only one.
    #[inline]
    pub(crate) fn sole(self, points: &[i128], are_ranked: bool) -> Option<usize> {
        let count = self.rows.len().div_ceil(64);
        if count > FEW_WORDS || count == 0 {
            return if are_ranked {
                self.first(points)
            } else {
                self.only(points)
            };
        }
        let mut words = [u64::MAX; FEW_WORDS];
        for (lane, &point) in self.lanes.iter().zip(points) {
            let own = lane.words(lane.interval(point), count);
            (words.iter_mut().enumerate()).for_each(|(at, word)| {
                *word &= own.get(at).map_or(0, |own| u64::from_le_bytes(*own))
            });
        }
        let [low, high] = [0, 2].map(|at| u128::from(words[at + 1]) << 64 | u128::from(words[at]));
        let way = if low == 0 {
            128 + high.trailing_zeros()
        } else {
            low.trailing_zeros()
        };
        let is_alone = || {
            low & low.wrapping_sub(1) == 0
                && high & high.wrapping_sub(1) == 0
                && (low == 0 || high == 0)
        };
        self.rows
            .get(way as usize)
            .filter(|_| are_ranked || is_alone())
            .map(|&row| row as usize)
    }

    #[inline(never)]
    fn only(self, points: &[i128]) -> Option<usize> {
        let mut matches = self.matches(points);
        matches.next().filter(|_| matches.next().is_none())
    }

    /// The ways of one block that match.
    #[inline(always)]
    fn block(self, block: usize, points: &[i128]) -> [u64; WORDS] {
        let (count, lanes) = (self.words_in(block), &self.lanes[block * points.len()..]);
        let mut bytes = [u8::MAX; 8 * WORDS];

        for (lanes, points) in lanes
            .chunks(LANES_AT_ONCE)
            .zip(points.chunks(LANES_AT_ONCE))
        {
            let mut intervals = [0; LANES_AT_ONCE];
            for ((interval, lane), &point) in intervals.iter_mut().zip(lanes).zip(points) {
                *interval = lane.interval(point);
            }
            for (lane, &interval) in lanes.iter().zip(&intervals[..points.len()]) {
                let own = lane.words(interval, count);
                // With the length known, the compiler uses vector instructions.
                match <&[u8; 8 * WORDS]>::try_from(own.as_flattened()) {
                    Ok(own) => (0..bytes.len()).for_each(|at| bytes[at] &= own[at]),
                    Err(_) => {
                        (bytes.as_chunks_mut().0.iter_mut().zip(own)).for_each(|(word, own)| {
                            *word = (u64::from_le_bytes(*word) & u64::from_le_bytes(*own))
                                .to_le_bytes();
                        })
                    }
                }
            }
        }
        let mut words = [0; WORDS];
        for (word, bytes) in words.iter_mut().zip(bytes.as_chunks().0) {
            *word = u64::from_le_bytes(*bytes);
        }
        if count < WORDS {
            words[count..].fill(0);
        }
        words
    }

    /// The ranges of points that a way has on one of so many axes. The first and the last interval
    /// are open, so they start or end at the ends of `i128`.
    pub fn ranges(
        self,
        way: usize,
        axis: usize,
        axes: usize,
    ) -> impl Iterator<Item = std::ops::Range<i128>> {
        let (block, bit) = (way / BLOCK_WAYS, way % BLOCK_WAYS);
        let (lane, words) = (&self.lanes[block * axes + axis], self.words_in(block));
        let cuts = lane.cuts.as_chunks().0;
        let has = move |at: usize| {
            at < cuts.len()
                && u64::from_le_bytes(lane.words(at, words)[bit / 64]) >> (bit % 64) & 1 == 1
        };
        let start = move |at: usize| {
            at.checked_sub(1)
                .map_or(i128::MIN, |cut| i128::from_le_bytes(cuts[cut]))
        };
        let mut edges = (0..=cuts.len())
            .filter(move |&at| has(at) != (at > 0 && has(at - 1)))
            .map(start);
        std::iter::from_fn(move || Some(edges.next()?..edges.next()?))
    }

    #[inline]
    fn words_in(self, block: usize) -> usize {
        (self.rows.len() - block * BLOCK_WAYS)
            .div_ceil(64)
            .min(WORDS)
    }
}

/// See [`Index::matches`].
#[derive(Clone, Debug)]
pub struct Matches<'a, P> {
    index: Index<'a>,
    points: P,
    /// The ways of the current block that match and have not been given yet.
    words: [u64; WORDS],
    /// A bit for each of those words that is not 0.
    pending: u32,
    /// How many blocks have been begun.
    blocks: usize,
    last_row: u32,
}

impl<P: AsRef<[i128]>> Iterator for Matches<'_, P> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        loop {
            if self.pending != 0 {
                let word = self.pending.trailing_zeros() as usize % WORDS;
                let bits = &mut self.words[word];
                let way =
                    (self.blocks - 1) * BLOCK_WAYS + 64 * word + bits.trailing_zeros() as usize;
                *bits &= *bits - 1;
                self.pending &= !(u32::from(*bits == 0) << word);
                if std::mem::replace(&mut self.last_row, self.index.rows[way]) != self.last_row {
                    return Some(self.last_row as usize);
                }
            } else if self.blocks * BLOCK_WAYS < self.index.rows.len() {
                self.words = self.index.block(self.blocks, self.points.as_ref());
                self.pending = in_use(&self.words);
                self.blocks += 1;
            } else {
                return None;
            }
        }
    }
}

/// A bit for each word that is not 0.
#[inline]
fn in_use(words: &[u64; WORDS]) -> u32 {
    // Two halves make two short chains of instructions, which the processor runs side by side.
    let mask = |half: &[u64]| {
        half.iter()
            .rev()
            .fold(0, |mask, &word| 2 * mask + u32::from(word != 0))
    };
    mask(&words[..WORDS / 2]) | mask(&words[WORDS / 2..]) << (WORDS / 2)
}

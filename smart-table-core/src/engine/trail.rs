//! Words that backtracking restores.

use super::unchecked::Unchecked;

/// The trail starts with two entries for each cell and this many more, so that most searches never
/// grow it. That is capped, since a huge model may be searched only briefly.
const MIN_FIRST_ENTRIES: usize = 256;
const MAX_FIRST_ENTRIES: usize = 1 << 16;

#[derive(Clone, Copy, Default)]
struct Saved {
    cell: usize,
    value: u64,
}

/// One array of words: first a word for each variable, then the state of the filters.
pub struct Cells {
    pub(crate) words: Unchecked<u64>,
    /// Longer than `len`, so that `set` can write an entry before it knows whether to keep it.
    trail: Vec<Saved>,
    len: usize,
}

impl Cells {
    pub(crate) fn new(words: Vec<u64>) -> Self {
        let trail =
            vec![Saved::default(); (2 * words.len() + MIN_FIRST_ENTRIES).min(MAX_FIRST_ENTRIES)];
        Self {
            words: words.into(),
            trail,
            len: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, cell: usize) -> u64 {
        self.words[cell]
    }

    /// Has no branch on whether the value differs, which a processor could not predict.
    #[inline(always)]
    pub(crate) fn set(&mut self, cell: usize, value: u64) {
        let old = std::mem::replace(&mut self.words[cell], value);
        let saved = Saved { cell, value: old };
        match self.trail.get_mut(self.len) {
            Some(free) => *free = saved,
            None => self.grow(saved),
        }
        self.len += usize::from(old != value);
    }

    /// Has backtracking restore what some cells hold now, whatever is written to them.
    #[inline(always)]
    pub(super) fn save(&mut self, cells: std::ops::Range<usize>) {
        for cell in cells {
            let value = self.words[cell];
            match self.trail.get_mut(self.len) {
                Some(free) => *free = Saved { cell, value },
                None => self.grow(Saved { cell, value }),
            }
            self.len += 1;
        }
    }

    #[cold]
    fn grow(&mut self, saved: Saved) {
        self.trail.resize(2 * self.len, saved);
    }

    #[inline]
    pub(crate) fn trail_len(&self) -> usize {
        self.len
    }

    /// The cells that a part of the trail holds.
    #[inline]
    pub(crate) fn written(&self, part: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
        self.trail[part].iter().map(|saved| saved.cell)
    }

    #[inline]
    pub(super) fn undo_to(&mut self, len: usize) {
        for saved in self.trail[len..self.len].iter().rev() {
            self.words[saved.cell] = saved.value;
        }
        self.len = len;
    }
}

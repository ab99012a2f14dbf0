//! The starts and the ends that a column's cells test, such as the `IV` of `IV*`.
//!
//! All the texts that no cell names, and that have the same longest start and the same longest end
//! among those tested, behave alike. One word stands for them: the start, a `*` and the end.

use smart_table_rules::datum::{Symbols, composed};
use smart_table_rules::{Collect, sort};

/// The starts, or the ends.
#[derive(Debug, Default)]
struct Affixes {
    texts: Symbols,
    /// The lengths in characters that they have, ascending.
    lengths: Vec<usize>,
}

impl Affixes {
    fn new(written: &[String]) -> Self {
        let mut texts = Symbols::new(true);
        written.iter().for_each(|own| _ = texts.add(own));
        let mut lengths = written.iter().map(|own| own.chars().count()).collect_vec();
        sort::ascending(&mut lengths);
        lengths.dedup();
        Self { texts, lengths }
    }

    /// The longest that a text has, counted from 1, or else 0. `cut` gives its part of a length.
    #[inline]
    fn longest<'t>(&self, cut: impl Fn(usize) -> Option<&'t str>) -> usize {
        let found = self
            .lengths
            .iter()
            .rev()
            .find_map(|&length| self.texts.find(cut(length)?));
        found.map_or(0, |at| at + 1)
    }
}

/// Finds the word that stands for a text which no cell names.
#[derive(Debug, Default)]
pub(crate) struct Patterns {
    affixes: [Affixes; 2],
    /// For each of [`words`], its position among the column's texts.
    positions: Vec<usize>,
}

/// The word for each pair of a start and an end, of which one may be lacking.
pub(super) fn words([starts, ends]: [&[String]; 2]) -> Vec<String> {
    let (mut words, none) = (Vec::new(), [String::new()]);
    for start in none.iter().chain(starts) {
        words.extend(none.iter().chain(ends).map(|end| format!("{start}*{end}")));
    }
    words.split_off(1)
}

impl Patterns {
    pub fn new([starts, ends]: &[Vec<String>; 2], texts: &Symbols) -> Self {
        let position = |word: &String| texts.find(word).unwrap_or(texts.names.len());
        Self {
            affixes: [Affixes::new(starts), Affixes::new(ends)],
            positions: words([starts, ends]).iter().map(position).collect_vec(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }

    /// The starts and the ends.
    pub fn affixes(&self) -> [&[String]; 2] {
        [0, 1].map(|side| &self.affixes[side].texts.names[..])
    }

    #[inline]
    pub fn position(&self, text: &str) -> Option<usize> {
        let [starts, ends] = &self.affixes;
        let (start, end) = match text.is_ascii() {
            _ if self.is_empty() => return None,
            true => (
                starts.longest(|length| text.get(..length)),
                ends.longest(|length| text.get(text.len().checked_sub(length)?..)),
            ),
            false => self.beyond_ascii(&composed(text)),
        };
        Some(self.positions[(start * (ends.texts.names.len() + 1) + end).checked_sub(1)?])
    }

    #[cold]
    fn beyond_ascii(&self, text: &str) -> (usize, usize) {
        let offsets = text
            .char_indices()
            .map(|(at, _)| at)
            .chain([text.len()])
            .collect_vec();
        let start = self.affixes[0].longest(|length| Some(&text[..*offsets.get(length)?]));
        (
            start,
            self.affixes[1]
                .longest(|length| Some(&text[offsets[offsets.len().checked_sub(length + 1)?]..])),
        )
    }
}

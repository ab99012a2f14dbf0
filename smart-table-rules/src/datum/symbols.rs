//! The texts that a column names, each known by its position.

use rustc_hash::FxHashSet;

/// Texts, and a hash table of them that generated code can hold as plain data.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    /// In the order in which they were first declared or used.
    pub names: Vec<String>,
    /// Each is 0, or a position plus 1. Their number is a power of two.
    pub slots: Vec<u32>,
    /// Whether letter case does not matter.
    pub ignores_case: bool,
}

fn lowered(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(char::to_lowercase)
}

#[inline(never)]
fn are_equal_in_any_case(first: &str, second: &str) -> bool {
    match first.is_ascii() && second.is_ascii() {
        true => first.eq_ignore_ascii_case(second),
        false => lowered(first).eq(lowered(second)),
    }
}

/// It is the same in any letter case. Setting the bit by which the cases of an ASCII letter differ
/// does that for ASCII, and merges only a few signs besides.
#[inline]
fn hash(text: &str) -> usize {
    let step = |hash: u32, code: u32| (hash ^ (code | 0x20)).wrapping_mul(0x9E37_79B1);
    let (hash, all_bits) = text.bytes().fold((0, 0), |(hash, all), byte| {
        (step(hash, byte.into()), all | byte)
    });
    let hash = match all_bits.is_ascii() {
        true => hash,
        false => lowered(text).map(u32::from).fold(0, step),
    };
    (hash ^ hash >> 16) as usize
}

/// The position of a text among the parts of some [`Symbols`]. It allocates nothing.
#[inline]
pub fn look_up(
    names: &[impl AsRef<str>],
    slots: &[u32],
    ignores_case: bool,
    text: &str,
) -> Option<usize> {
    let mut at = hash(text);
    loop {
        let position = (*slots.get(at & slots.len().wrapping_sub(1))? as usize).checked_sub(1)?;
        if Symbols::are_equal(names[position].as_ref(), text, ignores_case) {
            return Some(position);
        }
        at += 1;
    }
}

impl Symbols {
    /// Whether two texts are the same.
    #[inline]
    pub fn are_equal(first: &str, second: &str, ignores_case: bool) -> bool {
        first == second || ignores_case && are_equal_in_any_case(first, second)
    }

    /// Whether ignoring letter case would merge two of these.
    pub fn differ_only_in_case<'t>(texts: impl Iterator<Item = &'t str>) -> bool {
        let distinct = FxHashSet::from_iter(texts);
        FxHashSet::from_iter(distinct.iter().map(|text| String::from_iter(lowered(text)))).len()
            < distinct.len()
    }

    /// Without any text yet.
    pub fn new(ignores_case: bool) -> Self {
        Self {
            ignores_case,
            ..Self::default()
        }
    }

    /// The position of a text.
    #[inline]
    pub fn find(&self, text: &str) -> Option<usize> {
        look_up(&self.names, &self.slots, self.ignores_case, text)
    }

    /// The same, after adding the text if it is new.
    pub fn add(&mut self, text: &str) -> usize {
        if let Some(position) = self.find(text) {
            return position;
        }
        self.names.push(text.into());
        let mut unplaced = self.names.len() - 1..self.names.len();
        if 8 * self.names.len() > self.slots.len() {
            (self.slots, unplaced.start) = (vec![0; (8 * self.names.len()).next_power_of_two()], 0);
        }
        for position in unplaced {
            let (mask, mut at) = (self.slots.len() - 1, hash(&self.names[position]));
            while self.slots[at & mask] != 0 {
                at += 1;
            }
            self.slots[at & mask] = position as u32 + 1;
        }
        self.names.len() - 1
    }
}

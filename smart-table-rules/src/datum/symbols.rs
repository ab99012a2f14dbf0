//! The texts that a column names, each known by its position.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// Texts, and a hash table of them that generated code can hold as plain data.
///
/// It also serves as a set of texts, since every type of `HashSet` is compiled anew.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    /// In the order in which they were first declared or used.
    pub names: Vec<String>,
    /// Each is 0, or a position plus 1. Their number is a power of two.
    pub slots: Vec<u32>,
    /// Whether letter case does not matter.
    pub ignores_case: bool,
}

/// The hash table is kept this sparse, so that a lookup mostly ends at its first slot.
const SLOTS_PER_NAME: usize = 8;

/// With each accented letter as one character. A Mac may save `é` as an `e` and an accent.
#[inline(never)]
pub fn composed(text: &str) -> Cow<'_, str> {
    match text.is_ascii() || unicode_normalization::is_nfc(text) {
        true => text.into(),
        false => text.nfc().collect(),
    }
}

fn lowered(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(char::to_lowercase)
}

#[inline(never)]
fn are_spelt_alike(first: &str, second: &str, ignores_case: bool) -> bool {
    match (first.is_ascii() && second.is_ascii(), ignores_case) {
        (true, _) => ignores_case && first.eq_ignore_ascii_case(second),
        (false, true) => lowered(&composed(first)).eq(lowered(&composed(second))),
        (false, false) => composed(first) == composed(second),
    }
}

#[inline]
fn mix(hash: u32, code: u32) -> u32 {
    (hash ^ (code | 0x20)).wrapping_mul(0x9E37_79B1)
}

#[inline(never)]
fn hash_beyond_ascii(text: &str) -> u32 {
    lowered(&composed(text)).map(u32::from).fold(0, mix)
}

/// The hash is the same in any letter case. Setting the bit by which the cases of an ASCII letter differ
/// does that for ASCII, and merges only a few signs besides.
#[inline]
fn hash(text: &str) -> usize {
    let (hash, all_bits) = text.bytes().fold((0, 0), |(hash, all), byte| {
        (mix(hash, byte.into()), all | byte)
    });
    let hash = match all_bits.is_ascii() {
        true => hash,
        false => hash_beyond_ascii(text),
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
    /// Whether two texts are the same, however their accents are stored.
    #[inline]
    pub fn are_equal(first: &str, second: &str, ignores_case: bool) -> bool {
        first == second || are_spelt_alike(first, second, ignores_case)
    }

    /// Whether ignoring letter case would merge two of these.
    pub fn differ_only_in_case<'t>(mut texts: impl Iterator<Item = &'t str>) -> bool {
        let (mut exact, mut in_any_case) = (Self::new(false), Self::new(true));
        texts.any(|text| exact.insert(text) && !in_any_case.insert(text))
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

    /// Adds a text, and tells whether it is new.
    pub fn insert(&mut self, text: &str) -> bool {
        let known = self.names.len();
        self.add(text) == known
    }

    /// The position of a text, after adding it if it is new.
    pub fn add(&mut self, text: &str) -> usize {
        if let Some(position) = self.find(text) {
            return position;
        }
        self.names.push(text.into());
        let mut unplaced = self.names.len() - 1..self.names.len();
        if SLOTS_PER_NAME * self.names.len() > self.slots.len() {
            (self.slots, unplaced.start) = (
                vec![0; (SLOTS_PER_NAME * self.names.len()).next_power_of_two()],
                0,
            );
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

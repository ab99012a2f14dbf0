//! Natural numbers of any size, with the little arithmetic that counting needs.
//!
//! A crate of big integers would add several seconds to every user's first build. Counting only
//! adds, subtracts and multiplies, and mostly with one small factor, for which the methods taught
//! at school are the quickest.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::ops::{AddAssign, SubAssign};

/// The most decimal digits that always fit a word. Printing splits off this many at a time.
const DECIMALS_PER_WORD: usize = 19;

/// A *word* is a digit in base 2^64. The least significant comes first.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Natural {
    /// Below 2^128. Most nodes of a diagram have such a count, which needs no allocation.
    Small([u64; 2]),
    /// Three or more words, of which the last is not 0.
    Large(Vec<u64>),
}

impl Natural {
    pub const ZERO: Self = Self::Small([0; 2]);

    fn from_words(mut words: Vec<u64>) -> Self {
        trim(&mut words);
        let word = |at: usize| words.get(at).copied().unwrap_or(0);
        match words.len() {
            ..=2 => Self::Small([word(0), word(1)]),
            _ => Self::Large(words),
        }
    }

    /// Without leading zeros, except that 0 has one word.
    fn words(&self) -> &[u64] {
        match self {
            Self::Small(words) => &words[..1 + usize::from(words[1] != 0)],
            Self::Large(words) => words,
        }
    }

    fn take_words(&mut self) -> Vec<u64> {
        match self {
            Self::Small(words) => words.to_vec(),
            Self::Large(words) => std::mem::take(words),
        }
    }

    pub fn to_u128(&self) -> Option<u128> {
        match *self {
            Self::Small([low, high]) => Some(u128::from(high) << 64 | u128::from(low)),
            Self::Large(_) => None,
        }
    }

    pub fn product(&self, other: &Self) -> Self {
        match self
            .to_u128()
            .zip(other.to_u128())
            .and_then(|(a, b)| a.checked_mul(b))
        {
            Some(small) => small.into(),
            None => Self::from_words(multiply(self.words(), other.words())),
        }
    }
}

fn trim(words: &mut Vec<u64>) {
    while words.last() == Some(&0) {
        words.pop();
    }
}

fn multiply(first: &[u64], second: &[u64]) -> Vec<u64> {
    let (short, long) = match first.len() < second.len() {
        true => (first, second),
        false => (second, first),
    };
    let mut words = Vec::with_capacity(short.len() + long.len());
    words.extend_from_slice(long);
    // The first row has nothing to be added to, and is often the only one.
    let mut carry = 0;
    for word in &mut words {
        let sum = u128::from(short[0]) * u128::from(*word) + carry;
        (*word, carry) = (sum as u64, sum >> 64);
    }
    words.push(carry as u64);
    for (shift, &factor) in short.iter().enumerate().skip(1) {
        let mut carry = 0;
        for (word, &own) in words[shift..].iter_mut().zip(long) {
            let sum = u128::from(factor) * u128::from(own) + u128::from(*word) + carry;
            (*word, carry) = (sum as u64, sum >> 64);
        }
        words.push(carry as u64);
    }
    words
}

/// Divides in place, and gives the remainder.
fn divide(words: &mut Vec<u64>, divisor: u64) -> u64 {
    let mut remainder = 0;
    for word in words.iter_mut().rev() {
        let dividend = u128::from(remainder) << 64 | u128::from(*word);
        *word = (dividend / u128::from(divisor)) as u64;
        remainder = (dividend as u64).wrapping_sub(word.wrapping_mul(divisor));
    }
    trim(words);
    remainder
}

/// Adds or subtracts, as `step` does for one word, a number that has no more words. Tells whether a
/// carry is left over.
fn combine(words: &mut [u64], other: &[u64], step: impl Fn(u64, u64) -> (u64, bool)) -> bool {
    let (low, high) = words.split_at_mut(other.len());
    let mut carry = false;
    for (word, &own) in low.iter_mut().zip(other) {
        let (partial, first) = step(*word, own);
        let (result, second) = step(partial, carry.into());
        (*word, carry) = (result, first | second);
    }
    for word in high {
        if !carry {
            break;
        }
        (*word, carry) = step(*word, 1);
    }
    carry
}

impl From<u128> for Natural {
    fn from(number: u128) -> Self {
        Self::Small([number as u64, (number >> 64) as u64])
    }
}

impl AddAssign<&Self> for Natural {
    fn add_assign(&mut self, other: &Self) {
        if let Some(small) = self
            .to_u128()
            .zip(other.to_u128())
            .and_then(|(a, b)| a.checked_add(b))
        {
            *self = small.into();
            return;
        }
        let (mut words, other) = (self.take_words(), other.words());
        words.resize(words.len().max(other.len()), 0);
        if combine(&mut words, other, u64::overflowing_add) {
            words.push(1);
        }
        *self = Self::from_words(words);
    }
}

impl SubAssign<&Self> for Natural {
    fn sub_assign(&mut self, other: &Self) {
        if let Some(small) = self
            .to_u128()
            .zip(other.to_u128())
            .and_then(|(a, b)| a.checked_sub(b))
        {
            *self = small.into();
            return;
        }
        let mut words = self.take_words();
        let is_negative = combine(&mut words, other.words(), u64::overflowing_sub);
        assert!(!is_negative, "only a part of a count is taken from it");
        *self = Self::from_words(words);
    }
}

impl Ord for Natural {
    fn cmp(&self, other: &Self) -> Ordering {
        let (own, other) = (self.words(), other.words());
        let by_words = || own.iter().rev().cmp(other.iter().rev());
        own.len().cmp(&other.len()).then_with(by_words)
    }
}

impl PartialOrd for Natural {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut rest, mut groups) = (self.words().to_vec(), Vec::new());
        while !rest.is_empty() {
            groups.push(divide(&mut rest, 10_u64.pow(DECIMALS_PER_WORD as u32)));
        }
        let mut digits = groups.pop().unwrap_or(0).to_string();
        for group in groups.iter().rev() {
            write!(digits, "{group:0DECIMALS_PER_WORD$}")?;
        }
        f.write_str(&digits)
    }
}

#[cfg(test)]
mod tests {
    use smart_table_rules::Random;

    use super::Natural;

    /// Words that are all zeros or all ones make carries travel.
    fn random(random: &mut Random) -> Natural {
        let len = random.below(6);
        let word = |_| [0, 1, u64::MAX, random.bits()][random.below(4)];
        Natural::from_words((0..len).map(word).collect())
    }

    #[test]
    fn arithmetic_agrees_with_that_of_remainders() {
        const PRIME: u128 = (1 << 61) - 1;
        let remainder = |number: &Natural| {
            let digits = number.to_string().into_bytes();
            (digits.iter()).fold(0, |rest, digit| {
                (10 * rest + u128::from(digit - b'0')) % PRIME
            })
        };
        let source = &mut Random::new(1);
        for _ in 0..2000 {
            let (a, b) = (random(source), random(source));
            assert_eq!(
                remainder(&a.product(&b)),
                remainder(&a) * remainder(&b) % PRIME
            );
            let mut sum = a.clone();
            sum += &b;
            assert_eq!(remainder(&sum), (remainder(&a) + remainder(&b)) % PRIME);
            assert_eq!(sum > a, b != Natural::ZERO);
            sum -= &b;
            assert!(sum == a);
        }
    }

    #[test]
    fn it_converts_and_prints_as_u128_does() {
        for number in [0, 7, 10_u128.pow(19), 1 << 64, 10_u128.pow(38), u128::MAX] {
            let natural = Natural::from(number);
            assert_eq!(natural.to_u128(), Some(number));
            assert_eq!(natural.to_string(), number.to_string());
        }
        let square = Natural::from(1 << 64).product(&Natural::from(1 << 64));
        assert_eq!(square.to_u128(), None);
        assert_eq!(
            square.to_string(),
            "340282366920938463463374607431768211456"
        );
    }
}

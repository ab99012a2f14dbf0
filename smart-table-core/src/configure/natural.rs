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

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Natural {
    /// The digits in base 2^64, least significant first. The last is not 0.
    words: Vec<u64>,
}

impl Natural {
    pub fn to_u128(&self) -> Option<u128> {
        match self.words[..] {
            [] => Some(0),
            [low] => Some(low.into()),
            [low, high] => Some(u128::from(high) << 64 | u128::from(low)),
            _ => None,
        }
    }

    pub fn product(&self, other: &Self) -> Self {
        let (short, long) = match self.words.len() < other.words.len() {
            true => (&self.words, &other.words),
            false => (&other.words, &self.words),
        };
        match short[..] {
            [] => return Self::default(),
            [1] => {
                return Self {
                    words: long.clone(),
                };
            }
            _ => {}
        }
        let mut words = vec![0; short.len() + long.len()];
        for (shift, &factor) in short.iter().enumerate() {
            let mut carry = 0;
            for (word, &own) in words[shift..].iter_mut().zip(long) {
                let sum = u128::from(factor) * u128::from(own) + u128::from(*word) + carry;
                (*word, carry) = (sum as u64, sum >> 64);
            }
            words[shift + long.len()] = carry as u64;
        }
        let mut product = Self { words };
        product.trim();
        product
    }

    /// Divides the number, and gives the remainder.
    fn divide(&mut self, divisor: u64) -> u64 {
        let mut remainder = 0;
        for word in self.words.iter_mut().rev() {
            let dividend = u128::from(remainder) << 64 | u128::from(*word);
            *word = (dividend / u128::from(divisor)) as u64;
            remainder = (dividend as u64).wrapping_sub(word.wrapping_mul(divisor));
        }
        self.trim();
        remainder
    }

    fn trim(&mut self) {
        while self.words.last() == Some(&0) {
            self.words.pop();
        }
    }

    /// Adds or subtracts, word by word, a number that has no more words than this one. Tells whether
    /// a carry is left over.
    fn combine(&mut self, other: &Self, step: impl Fn(u64, u64) -> (u64, bool)) -> bool {
        let (low, high) = self.words.split_at_mut(other.words.len());
        let mut carry = false;
        for (word, &own) in low.iter_mut().zip(&other.words) {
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
}

impl From<u128> for Natural {
    fn from(number: u128) -> Self {
        let len = (u128::BITS - number.leading_zeros()).div_ceil(64) as usize;
        let words = [number as u64, (number >> 64) as u64][..len].to_vec();
        Self { words }
    }
}

impl AddAssign<&Self> for Natural {
    fn add_assign(&mut self, other: &Self) {
        self.words
            .resize(self.words.len().max(other.words.len()), 0);
        if self.combine(other, u64::overflowing_add) {
            self.words.push(1);
        }
    }
}

impl SubAssign<&Self> for Natural {
    fn sub_assign(&mut self, other: &Self) {
        let is_negative = self.combine(other, u64::overflowing_sub);
        assert!(!is_negative, "only a part of a count is taken from it");
        self.trim();
    }
}

impl Ord for Natural {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_words = || self.words.iter().rev().cmp(other.words.iter().rev());
        self.words.len().cmp(&other.words.len()).then_with(by_words)
    }
}

impl PartialOrd for Natural {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut rest, mut groups) = (self.clone(), Vec::new());
        while !rest.words.is_empty() {
            groups.push(rest.divide(10_u64.pow(DECIMALS_PER_WORD as u32)));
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
        let mut number = Natural {
            words: (0..len).map(word).collect(),
        };
        number.trim();
        number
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
            assert_eq!(sum > a, b != Natural::default());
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

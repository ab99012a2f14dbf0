//! Sums of two sets of weights, as bits.

use super::axis::Bounds;
use super::work::Work;
use crate::configure::budget::WithinBudget;

/// All sums of a weight of each list, ascending. The longer list is shifted 64 weights at a time.
pub(super) fn sum_of_bit_sets(
    few: &[i64],
    of_few: Bounds,
    many: &[i64],
    of_many: Bounds,
    work: &mut Work<'_>,
) -> WithinBudget<impl Iterator<Item = i64> + use<>> {
    let mut bits = vec![0_u64; of_many.size().div_ceil(64)];
    for weight in many {
        let place = (weight - of_many.low) as usize;
        bits[place / 64] |= 1 << (place % 64);
    }
    let words: Vec<(usize, u64)> = bits
        .into_iter()
        .enumerate()
        .filter(|&(_, word)| word != 0)
        .collect();
    let window = of_few.plus(of_many);
    let mut sums = vec![0_u64; window.size().div_ceil(64) + 1];
    for weight in few {
        work.spend(words.len() / 2 + 1)?;
        add_shifted(
            &mut sums,
            words.iter().copied(),
            (weight - of_few.low) as usize,
        );
    }
    Ok(ones(sums).map(move |place| window.low + place as i64))
}

/// The places of the bits that are set, ascending.
pub(super) fn ones(words: impl IntoIterator<Item = u64>) -> impl Iterator<Item = usize> {
    (0..).step_by(64).zip(words).flat_map(|(start, word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| start + rest.trailing_zeros() as usize)
    })
}

/// Sets in `sums` the bits of some words, each with its place, moved up by `shift`.
#[inline]
pub(super) fn add_shifted(
    sums: &mut [u64],
    words: impl Iterator<Item = (usize, u64)>,
    shift: usize,
) {
    let target = &mut sums[shift / 64..];
    for (at, word) in words {
        let shifted = u128::from(word) << (shift % 64);
        target[at] |= shifted as u64;
        target[at + 1] |= (shifted >> 64) as u64;
    }
}

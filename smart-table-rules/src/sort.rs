//! One sorting routine for items of any type.
//!
//! The standard library compiles its sorts anew for each closure, which costs a release build about
//! a quarter of a second each. This sorts plain numbers, and then moves the items to match.

use std::cmp::Ordering;

/// Up to this many items are sorted in place, without allocating.
const MAX_IN_PLACE: usize = 16;

/// Sorts by a key, keeping the order of items with equal keys.
pub fn by_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    if items.len() <= MAX_IN_PLACE {
        for next in 1..items.len() {
            let (mut at, own) = (next, key(&items[next]));
            while at > 0 && key(&items[at - 1]) > own {
                items.swap(at - 1, at);
                at -= 1;
            }
        }
        return;
    }
    permute(items, sorted_positions(items.len(), &|at| key(&items[at])));
}

/// Sorts by a comparison, keeping the order of equal items. It is slower than [`by_key`].
pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let sources = positions_by(items.len(), &|a, b| compare(&items[a], &items[b]));
    permute(items, sources);
}

/// Sorts numbers, such as positions.
pub fn ascending(numbers: &mut [usize]) {
    by_key(numbers, |&number| number as u64);
}

/// Moves the item at `sources[at]` to `at`.
fn permute<T>(items: &mut [T], mut sources: Vec<usize>) {
    for start in 0..sources.len() {
        // Each cycle of the permutation is followed once, and marked as done on the way.
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start || source == at {
                break;
            }
            items.swap(at, source);
            at = source;
        }
    }
}

/// A key that orders signed numbers.
pub fn signed(number: i64) -> u64 {
    number.cast_unsigned() ^ 1 << 63
}

/// A key that orders pairs by their first number, and then by their second.
pub fn pair(first: u32, second: u32) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}

/// For each place, the position of the item that belongs there.
fn sorted_positions(len: usize, key: &dyn Fn(usize) -> u64) -> Vec<usize> {
    let mut keyed: Vec<(u64, usize)> = (0..len).map(|at| (key(at), at)).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, at)| at).collect()
}

/// For each place, the position of the item that belongs there by a comparison of two positions.
fn positions_by(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<_> = (0..len).collect();
    positions.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    positions
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        let mut random = crate::Random::new(1);
        for len in 0..200 {
            let next = |at| (random.bits().cast_signed() >> 59, at);
            let mut items: Vec<_> = (0..len).map(next).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            let mut compared = items.clone();
            super::by(&mut compared, |a, b| a.0.cmp(&b.0));
            assert_eq!(compared, expected);
            super::by_key(&mut items, |item| super::signed(item.0));
            assert_eq!(items, expected);
        }
    }
}

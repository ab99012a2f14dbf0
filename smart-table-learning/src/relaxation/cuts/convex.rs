//! Cuts from the convex hulls of a square and of integers that differ.

use smart_table_rules::sort;

use crate::relaxation::program::Program;
use crate::relaxation::row::{Affine, Row, Sum};
use crate::relaxation::sorting::ascending;

/// The square of an integer is on or above the line through the squares of any two neighbours.
pub fn secant(base: Affine, square: Affine, program: &mut Program) -> Option<Row> {
    program.work += 10;
    let (low, high) = base.bounds(&program.root);
    let value = base.value(&program.point);
    let below = (value as i64).clamp(low, high);
    let line = (2 * below + 1) as f64 * value - below as f64 * (below + 1) as f64;
    if square.value(&program.point) >= line {
        return None;
    }
    let sum = Sum::default().plus(2 * below + 1, base).plus(-1, square);
    sum.at_most(i128::from(below) * i128::from(below + 1), &program.root)
}

/// Any k of the items add up to no less than the k integers from their least bound upwards, and
/// likewise from above.
pub fn separate_distinct(items: &[Affine], program: &mut Program, cuts: &mut Vec<Row>) {
    program.work += 30 * items.len() as u64;
    let negated = items.iter().map(|item| item.negated()).collect();
    for mut items in [items.to_vec(), negated] {
        let value = |item: &Affine| item.value(&program.point);
        sort::by_key(&mut items, |item| ascending(value(item)));
        let (mut sum, mut low) = (0.0, i64::MAX);
        let (mut best, mut best_depth) = (None, 0.0);
        for (count, item) in (1_i128..).zip(&items) {
            (sum, low) = (sum + value(item), low.min(item.bounds(&program.root).0));
            let least = count * i128::from(low) + count * (count - 1) / 2;
            let depth = (least as f64 - sum) / (count as f64).sqrt();
            if depth > best_depth {
                (best, best_depth) = (Some((count as usize, least)), depth);
            }
        }
        if let Some((count, least)) = best {
            cuts.extend(Sum::of(items[..count].iter().copied()).at_least(least, &program.root));
        }
    }
}

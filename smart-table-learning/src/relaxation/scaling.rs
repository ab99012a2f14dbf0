//! The units in which the simplex method measures columns and costs.

use smart_table_rules::Random;

use super::row::{Affine, Bounds, Row};

/// Each pass brings the scales nearer to their balance, and a few come within a power of two.
const PASSES: usize = 4;
/// The objective's cost is at most this, so that rounding errors stay below the tolerances.
const MAX_COST: f64 = 1024.0;
/// Each column's perturbation changes the cost by about this much over the column's range.
const PERTURBATION: f64 = 1e-5;
/// A smaller one would vanish within the simplex method's tolerance for reduced costs.
const MIN_PERTURBATION: f64 = 2e-8;

/// The greatest power of two that is no more than a positive number. Scaling by it is exact.
pub fn power_of_two(number: f64) -> f64 {
    f64::from_bits(number.to_bits() & 0x7ff << 52)
}

/// A unit for each column that brings the factors of each row close to one another. A column with
/// two values has the unit 1, and no unit is beyond its column's range.
pub fn column_scales(rows: &[Row], bounds: &[Bounds]) -> Vec<f64> {
    let mut scales = vec![1.0; bounds.len()];
    let widen = |(least, most): (f64, f64), size: f64| (least.min(size), most.max(size));
    for _ in 0..PASSES {
        let mut extremes = vec![(f64::MAX, 0.0); bounds.len()];
        for row in rows {
            let size =
                |&(column, factor): &(u32, i64)| factor.abs() as f64 * scales[column as usize];
            let (least, most) = row.terms.iter().map(size).fold((f64::MAX, 0.0), widen);
            let middle = (least * most).sqrt();
            for term in &row.terms {
                let extremes = &mut extremes[term.0 as usize];
                *extremes = widen(*extremes, size(term) / middle);
            }
        }
        for ((scale, (least, most)), (low, high)) in scales.iter_mut().zip(extremes).zip(bounds) {
            if most > 0.0 {
                *scale = (*scale / (least * most).sqrt()).clamp(1.0, (high - low).max(1) as f64);
            }
        }
    }
    scales.into_iter().map(power_of_two).collect()
}

/// The objective's cost, and a small random one for every other column. Without those, most steps
/// would be ties.
pub fn costs(objective: Option<Affine>, scales: &[f64], bounds: &[Bounds]) -> Vec<f64> {
    let mut random = Random::new(0);
    let perturbation = |(scale, (low, high)): (&f64, &Bounds)| {
        let range = ((high - low) as f64 / scale).max(1.0);
        (1.0 + random.fraction()) * (PERTURBATION / range).max(MIN_PERTURBATION)
    };
    let mut costs: Vec<_> = scales.iter().zip(bounds).map(perturbation).collect();
    if let Some(Affine { column, sign, .. }) = objective {
        costs[column as usize] = sign as f64 * scales[column as usize].min(MAX_COST);
    }
    costs
}

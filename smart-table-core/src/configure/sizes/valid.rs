//! Finds all valid values by halving regions of sizes, until no region could add one.
//!
//! Under a budget, the widest product is mostly the lowest and the plainest. So the edges from a
//! region's least corner are asked about first, and they often leave nothing for its inside to add.

use smart_table_rules::{Span, ValueSet};

use super::region::{Question, Region};
use crate::configure::answers::unite;
use crate::search::{Stopwatch, TimedOut};

pub(super) fn add(
    mut question: Question<'_>,
    valid: &mut Vec<ValueSet>,
    stopwatch: &mut Stopwatch,
) -> Result<(), TimedOut> {
    let (below, totals) = (&question.layer.below, question.layer.totals());
    let adds_nothing = |valid: &[ValueSet], possible: &[ValueSet]| {
        (0..).zip(possible).all(|(var, own)| {
            totals.contains(&var)
                || valid
                    .get(var as usize)
                    .map_or(own.is_empty(), |known| own.difference(known).is_empty())
        })
    };
    let (mut open, mut has_listed) = (question.regions(), false);
    while let Some(mut region) = open.pop() {
        stopwatch.check()?;
        let Some(rests) = question.rests(&region) else {
            continue;
        };
        if rests.is_settled() {
            below.add_valid_values(&question.within(&region, &rests.possible), valid, stopwatch)?;
            continue;
        }
        let decisions = question.within(&region, &rests.possible);
        for (known, &rest) in region.rests.iter_mut().zip(&question.rule.rests) {
            let least = below.extreme(&decisions, rest, 1, stopwatch)?;
            known.low = least.map_or(known.high + 1, |own| own[rest.id as usize]);
        }
        let Some(rests) = shave(&question, &mut region).and_then(|()| question.rests(&region))
        else {
            continue;
        };
        let possible = below.valid_values(&question.within(&region, &rests.possible), stopwatch)?;
        if rests.is_settled() {
            unite(valid, possible);
            continue;
        } else if adds_nothing(valid, &possible) {
            continue;
        }
        for (span, var) in region.sizes.iter_mut().zip(&question.rule.sizes) {
            let values = &possible[var.id as usize];
            *span = values
                .min()
                .zip(values.max())
                .map_or(*span, |(low, high)| Span::new(low, high));
        }
        for edge in edges(&region) {
            if let Some(sure) = question.rests(&edge).and_then(|own| own.sure) {
                below.add_valid_values(&question.within(&edge, &sure), valid, stopwatch)?;
            }
        }
        if !adds_nothing(valid, &possible) {
            if !std::mem::replace(&mut has_listed, true) {
                question.learn_rests(stopwatch);
            }
            open.extend(question.halved(&region));
        }
    }
    Ok(())
}

/// The least corner, and the edges that start there.
fn edges(region: &Region) -> Vec<Region> {
    let mut corner = region.clone();
    corner
        .sizes
        .iter_mut()
        .for_each(|span| span.high = span.low);
    let open = (0..region.sizes.len()).filter(|&at| region.sizes[at].size() > 1);
    let edges = open.map(|at| corner.with_size(at, region.sizes[at]));
    edges.chain([corner.clone()]).collect()
}

/// Cuts off the ends of each size that the bounds rule out. `None` if nothing is left.
fn shave(question: &Question<'_>, region: &mut Region) -> Option<()> {
    for at in 0..region.sizes.len() {
        for is_top in [true, false] {
            let mut cut = (region.sizes[at].size() / 2) as i64;
            while cut > 0 {
                let Span { low, high } = region.sizes[at];
                let (end, rest) = match is_top {
                    true => (Span::new(low.max(high - cut + 1), high), (low, high - cut)),
                    false => (Span::new(low, high.min(low + cut - 1)), (low + cut, high)),
                };
                match question.rests(&region.with_size(at, end)) {
                    None => region.sizes[at] = question.sizes_within(at, rest.0, rest.1)?,
                    Some(_) => cut /= 2,
                }
            }
        }
    }
    Some(())
}

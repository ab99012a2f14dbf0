//! Makes ranges of a ladder of thresholds.
//!
//! Where the first row decides, `<= 1`, `<= 2` and `<= 5` mean what `<= 1`, `2` and `3..=5` do. As
//! written, a change to one row meets all the others, and comparing them takes quadratic time.

use rustc_hash::FxHashMap;

use crate::decision::points::Points;
use crate::decision::space::Block;

/// Rows that take more ranges than this between them are no ladder, and are left as they are.
const MAX_RANGES: usize = 8;
/// Each axis takes a pass over all the others, so a wider table is left as it is.
const MAX_AXES: usize = 16;

/// Takes from each block what earlier ones hold that differ from it on just one axis.
pub(super) fn separate(ways: &mut Vec<(Block, usize)>) {
    let axes = ways.first().map_or(0, |(block, _)| block.len());
    for axis in (0..axes).filter(|_| axes <= MAX_AXES) {
        let mut taken = FxHashMap::<Block, Points>::default();
        ways.retain_mut(|(block, _)| {
            let own = std::mem::take(&mut block[axis]);
            let taken = taken.entry(block.clone()).or_default();
            block[axis] = own.without(taken);
            if taken.edges().len() <= 2 * MAX_RANGES {
                *taken = taken.or(&own);
            }
            !block[axis].is_empty()
        });
    }
}

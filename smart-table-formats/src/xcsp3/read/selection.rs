//! The indices after a name, and the cells of an array that they select.

use super::text::Scanner;
use crate::error::Result;
use crate::xcsp3::instance::Declaration;
use std::ops::Range;

/// The cells that `y`, `x[2][1]` or `x[][1..3]` names.
pub struct Selection {
    first: usize,
    axes: Vec<Axis>,
}

struct Axis {
    size: usize,
    indices: Range<usize>,
    /// Written as `[]` or `[1..3]`.
    is_range: bool,
}

impl Selection {
    /// The length of a row, if the cells are taken as a matrix.
    pub fn width(&self) -> std::result::Result<usize, &'static str> {
        let ranges = self.axes.iter().filter(|axis| axis.is_range);
        let lengths: Vec<_> = ranges.map(|axis| axis.indices.len()).collect();
        // `[]` on an axis of one cell may stand for `[0]`, so such axes need not count.
        let long: Vec<_> = lengths.iter().copied().filter(|&len| len > 1).collect();
        match (&self.axes[..], &lengths[..], &long[..]) {
            ([_, last], ..) => Ok(last.indices.len()),
            (_, [], _) | (.., [_, _, _, ..]) => Err("a matrix has two dimensions"),
            (.., &[_, width]) => Ok(width),
            (_, [1, .., 1], [_]) => {
                Err("this matrix may be one row or one column; write its rows as (a,b)(c,d)")
            }
            (_, &[.., width], _) => Ok(width),
        }
    }

    pub fn is_compact(&self) -> bool {
        self.axes.iter().any(|axis| axis.is_range)
    }

    /// Row by row, holes included.
    pub fn places(&self) -> impl ExactSizeIterator<Item = usize> {
        let count = self.axes.iter().map(|axis| axis.indices.len()).product();
        (0..count).map(|mut nth: usize| {
            let (mut place, mut stride) = (self.first, 1);
            for axis in self.axes.iter().rev() {
                place += stride * (axis.indices.start + nth % axis.indices.len());
                nth /= axis.indices.len();
                stride *= axis.size;
            }
            place
        })
    }
}

/// Reads the indices that follow the name of `declaration`.
pub fn select(declaration: &Declaration, scanner: &mut Scanner<'_>) -> Result<Selection> {
    let Declaration {
        id,
        sizes,
        start_index,
        first,
    } = declaration;
    let wrong_count = |at: &Scanner<'_>| match sizes.len() {
        0 => at.error(format!("`{id}` is not an array")),
        1 => at.error(format!("`{id}` takes 1 index")),
        count => at.error(format!("`{id}` takes {count} indices")),
    };
    let mut axes = Vec::with_capacity(sizes.len());
    for &size in sizes {
        if !scanner.eat_adjacent("[") {
            return Err(wrong_count(scanner));
        }
        if scanner.eat("]") {
            axes.push(Axis {
                size,
                indices: 0..size,
                is_range: true,
            });
            continue;
        }
        let at = *scanner;
        let low = scanner.integer()?;
        let range = scanner.range_from(low)?;
        scanner.expect("]")?;
        let offset = |index: i64| {
            let offset = usize::try_from(i128::from(index) - i128::from(*start_index)).ok();
            offset.filter(|&offset| offset < size).ok_or_else(|| {
                let last = i128::from(*start_index) + size as i128 - 1;
                at.error(format!(
                    "the index {index} of `{id}` is out of range {start_index}..{last}"
                ))
            })
        };
        let high = range.as_ref().map_or(low, |range| *range.end());
        axes.push(Axis {
            size,
            indices: offset(low)?..offset(high)? + 1,
            is_range: range.is_some(),
        });
    }
    if scanner.rest.starts_with('[') {
        return Err(wrong_count(scanner));
    }
    Ok(Selection {
        first: *first,
        axes,
    })
}

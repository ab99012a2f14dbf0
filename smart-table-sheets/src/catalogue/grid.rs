//! Turns the points of decision tables, which are units of 10⁻¹⁸, into a solver's integers.

use std::sync::Arc;

use smart_table_rules::datum::{Format, ONE};
use smart_table_rules::{Collect, ValueSet};

use super::way::{Axis, Way};
use crate::decision::build::joined::Term;
use crate::decision::{Points, Space};
use crate::notation::Kind;

/// No value is larger, counted in its last decimal place. So no total of a catalogue overflows.
pub(super) const MAX_VALUE: i64 = 10_i64.pow(15);

pub(super) struct Grid<'s> {
    space: &'s Space,
    places: &'s [usize],
    /// One for each column.
    pub formats: Vec<Format>,
}

impl<'s> Grid<'s> {
    /// `places` has the decimal places of each column's values.
    pub fn new(space: &'s Space, places: &'s [usize]) -> Self {
        // Linked columns need one scale, since a link is about the difference of their integers.
        let mut scales = places.to_vec();
        while let Some(&[a, b]) = space.links.iter().find(|&&[a, b]| scales[a] != scales[b]) {
            let finer = scales[a].max(scales[b]);
            (scales[a], scales[b]) = (finer, finer);
        }
        let formats = space
            .columns
            .iter()
            .zip(scales.into_iter().zip(places))
            .map(|(column, (scale, &places))| match column.kind() {
                Kind::Integer | Kind::Decimal => Format::Number {
                    scale: scale as u32,
                    places,
                },
                Kind::Date => Format::Date,
                Kind::Bool => Format::Bool,
                _ => Format::Text(Arc::clone(&column.symbols)),
            });
        let formats = formats.collect_vec();
        Self {
            space,
            places,
            formats,
        }
    }

    /// The distance between neighbouring values of a column. A decimal that declares no step moves
    /// in its last place.
    pub fn stride(&self, column: usize) -> i128 {
        let own = &self.space.columns[column];
        let step = own
            .domain()
            .1
            .max(ONE / 10_i128.pow(self.places[column] as u32));
        step / self.formats[column].unit()
    }

    /// `None` if it is too large.
    pub fn value(&self, column: usize, point: i128) -> Option<i64> {
        let value = i64::try_from(point / self.formats[column].unit()).ok();
        value.filter(|value| (-MAX_VALUE..=MAX_VALUE).contains(value))
    }

    pub fn set(&self, column: usize, points: &Points) -> ValueSet {
        let unit = self.formats[column].unit();
        let round_up = |point: i128| -(-point).div_euclid(unit);
        let ranges = points.ranges();
        let sets =
            ranges.map(|range| ValueSet::between(round_up(range.start), round_up(range.end) - 1));
        ValueSet::from_spans(sets.filter_map(|set| set.spans().next()))
    }

    pub fn way(&self, term: &Term) -> Way {
        let mut way = Way::default();
        for (axis, points) in term {
            let (axis, column) = match axis.checked_sub(self.space.columns.len()) {
                None => (Axis::Value(*axis), *axis),
                Some(link) => {
                    let [own, other] = self.space.links[link];
                    (Axis::Difference(own, other), own)
                }
            };
            way.require(axis, &self.set(column, points));
        }
        way
    }
}

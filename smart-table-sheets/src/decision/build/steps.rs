//! The step of a heading such as `size: 25..=95 step 10`.

use smart_table_rules::gcd;

use super::words::{Use, Value, Words};
use crate::decision::draft::Fault;
use crate::decision::points::{Points, round_up};
use crate::notation::Kind;

/// Values that are no multiples of their step are listed one by one in every row, so the values
/// times the rows may be this many.
const MAX_LISTED: i128 = 2_000_000;

/// The step that a heading of these columns declares, in units.
pub(super) fn step(
    words: &Words<'_>,
    columns: &[usize],
    kind: Kind,
) -> Result<Option<i128>, Fault> {
    let declared = columns
        .iter()
        .find_map(|&column| Some((column, words.draft.columns[column].heading.step.as_ref()?)));
    let Some((column, word)) = declared else {
        return Ok(None);
    };
    let at = Use {
        word,
        row: None,
        column,
        is_ordered: true,
    };
    let is_whole = words.draft.columns[column].heading.kind == Some(Kind::Integer);
    match words.value(at, Kind::Decimal)? {
        Some(Value::Number(step))
            if kind.matches(Kind::Integer)
                && step.value.units() > 0
                && (step.value.is_whole() || !is_whole) =>
        {
            Ok(Some(step.value.units()))
        }
        _ => Err(at.fault(format!(
            "is no step for {}; a step is a number above 0, such as 5 or 0.01",
            kind.plural()
        ))),
    }
}

/// The points that are a whole number of steps from an origin.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    size: i128,
    origin: i128,
}

impl Steps {
    /// They count from the first value in the heading that declares them, or from 0.
    pub fn new<'d>(words: &Words<'d>, uses: &[Use<'d>], size: i128) -> Self {
        let declares = |at: &&Use<'_>| {
            let heading = &words.draft.columns[at.column].heading;
            at.row.is_none() && heading.step.is_some() && heading.values.is_some()
        };
        let origin = match uses
            .iter()
            .find(declares)
            .map(|&at| words.value(at, Kind::Decimal))
        {
            Some(Ok(Some(Value::Number(first)))) => first.value.units().rem_euclid(size),
            _ => 0,
        };
        Self { size, origin }
    }

    pub fn count_from_zero(self) -> bool {
        self.origin == 0
    }

    /// What all of them are multiples of.
    pub fn common_divisor(self) -> i128 {
        gcd(self.size, self.origin)
    }

    pub fn reach(self, point: i128) -> bool {
        (point - self.origin) % self.size == 0
    }

    /// Those in a set, for a table of so many rows.
    pub fn within(self, set: &Points, rows: usize) -> Result<Points, String> {
        let (hull, most) = (set.hull(), MAX_LISTED / (rows as i128 + 1));
        let first = self.origin + round_up(hull.start - self.origin, self.size);
        let count = (hull.end - first) / self.size + 1;
        let each = (0..count).map(|at| first + at * self.size);
        match count <= most {
            true => Ok(set.and(&Points::of(
                each.map(|point| point..point + self.common_divisor()),
            ))),
            false => Err(format!(
                "steps that start at no multiple may give this table {most} values, which is the limit; declare a last value"
            )),
        }
    }
}

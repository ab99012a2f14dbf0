//! A search order that the author of a model has written out, as MiniZinc's annotations do.
//!
//! A *script* is a list of *phases*. The tree fixes all the variables of one phase before it goes on
//! to the next, and leaves those of no phase to its own order.

use smart_table_rules::Random;

use super::decision::Decision;
use super::selector::Selector;
use crate::engine::{Domain, Engine};
use crate::presolve::Alias;

/// Looking at this many variables takes about as long as a unit of the engine's work.
const VARIABLES_PER_WORK: usize = 2;

/// Which open variable of a phase to branch on. A tie goes to the one that is listed first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NextVariable {
    /// The first.
    First,
    /// The one with the fewest values.
    FewestValues,
    /// The one with the most values.
    MostValues,
    /// The one that has the least value of all.
    LeastValue,
    /// The one that has the greatest value of all.
    GreatestValue,
    /// The one that the most filters watch.
    MostFilters,
    /// The one with the fewest values, and among those the most filters.
    FewestValuesThenMostFilters,
    /// The one whose two least values are furthest apart.
    GreatestRegret,
    /// The one with the fewest values for the failures of its filters.
    FewestValuesPerFailure,
    /// Any, by the search's seed.
    Random,
}

/// What the first branch leaves to a variable. The second has the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NextValues {
    /// The least value.
    Least,
    /// The greatest value.
    Greatest,
    /// The value that is nearest to the mean of the bounds, or the lesser of two.
    Middle,
    /// The value in the middle of the list of values, or the lesser of two.
    Median,
    /// Any one value, by the search's seed.
    Random,
    /// The values up to the mean of the bounds.
    LowerHalf,
    /// The values above the mean of the bounds.
    UpperHalf,
    /// The values below the first hole, or the lower half if there is none.
    FirstRange,
    /// All but the least value.
    AllButLeast,
    /// All but the greatest value.
    AllButGreatest,
    /// All but the median.
    AllButMedian,
    /// All but any one value, by the search's seed.
    AllButRandom,
}

#[derive(Clone)]
pub(super) struct Phase {
    /// Presolve may have replaced a variable by another one, shifted or negated.
    pub items: Vec<Alias>,
    pub variable: NextVariable,
    pub values: NextValues,
}

/// A phase, and an item in it. All the items before that are fixed.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    phase: usize,
    item: usize,
}

/// One walker's way through the phases.
pub(super) struct Script {
    phases: Vec<Phase>,
    pub cursor: Cursor,
    /// For each variable, how many filters watch it.
    degrees: Vec<u32>,
    random: Random,
}

/// The values of an item, which are those of its variable as the author's model has them.
#[derive(Clone, Copy)]
struct Values<'d> {
    item: Alias,
    domain: Domain<'d>,
}

impl Script {
    pub fn new(phases: Vec<Phase>, engine: &Engine<'_>, seed: u64) -> Self {
        let mut degrees = vec![0; engine.store.domains.len()];
        for &(var, _) in engine.filters.iter().flat_map(|filter| &filter.watches) {
            degrees[var as usize] += 1;
        }
        Self {
            phases,
            cursor: Cursor::default(),
            degrees,
            random: Random::new(seed),
        }
    }

    /// The first branch at this fixpoint, or `None` if every phase is done.
    pub fn next(&mut self, engine: &mut Engine<'_>, selector: &Selector) -> Option<Decision> {
        let (domains, cursor) = (&engine.store.domains, &mut self.cursor);
        let phase = loop {
            let phase = self.phases.get(cursor.phase)?;
            match phase.items.get(cursor.item) {
                Some(item) if domains.is_fixed(item.var) => cursor.item += 1,
                Some(_) => break phase,
                None => (cursor.phase, cursor.item) = (cursor.phase + 1, 0),
            }
        };
        let candidates = match phase.variable {
            NextVariable::First => &phase.items[cursor.item..=cursor.item],
            _ => &phase.items[cursor.item..],
        };
        let open = candidates.iter().filter(|item| !domains.is_fixed(item.var));
        let open = open.map(|&item| Values {
            item,
            domain: domains.get(item.var),
        });
        let chosen = open.min_by_key(|values| {
            let (var, size) = (values.item.var, i128::from(values.domain.size()));
            let degree = i128::from(self.degrees[var as usize]);
            match phase.variable {
                NextVariable::First => 0,
                NextVariable::FewestValues => size,
                NextVariable::MostValues => -size,
                NextVariable::LeastValue => values.bounds().0,
                NextVariable::GreatestValue => -values.bounds().1,
                NextVariable::MostFilters => -degree,
                NextVariable::FewestValuesThenMostFilters => (size << u32::BITS) - degree,
                NextVariable::GreatestRegret => values.nth(0) - values.nth(1),
                // Positive floats are in the order of their bits.
                NextVariable::FewestValuesPerFailure => {
                    (size as f64 / selector.weight(var)).to_bits().into()
                }
                NextVariable::Random => self.random.bits().into(),
            }
        })?;
        let decision = chosen.first_branch(phase.values, &mut self.random);
        engine.work_left -= (candidates.len() / VARIABLES_PER_WORK) as i64;
        Some(decision)
    }
}

impl Values<'_> {
    fn bounds(self) -> (i128, i128) {
        let [from, to] = [self.domain.min(), self.domain.max()].map(|end| self.item.image(end));
        (from.min(to), from.max(to))
    }

    /// The first and the last value of each range, in no particular order of ranges.
    fn ranges(self) -> impl Iterator<Item = (i128, i128)> {
        self.domain.spans().map(move |span| {
            let [from, to] = [span.low, span.high].map(|end| self.item.image(end));
            (from.min(to), from.max(to))
        })
    }

    /// The value that has `rank` others below it.
    fn nth(self, rank: u64) -> i128 {
        let mut skipped = match self.item.sign {
            1 => rank,
            _ => self.domain.size() - 1 - rank,
        };
        for span in self.domain.spans() {
            match skipped.checked_sub(span.high.abs_diff(span.low)) {
                Some(beyond @ 1..) => skipped = beyond - 1,
                _ => return self.item.image(span.low.wrapping_add_unsigned(skipped)),
            }
        }
        unreachable!("the rank is less than the size")
    }

    fn first_branch(self, choice: NextValues, random: &mut Random) -> Decision {
        let ((least, greatest), size) = (self.bounds(), self.domain.size());
        let mean = (least + greatest).div_euclid(2);
        let median = || self.nth((size - 1) / 2);
        let mut any = || self.nth(random.bits() % size);
        match choice {
            NextValues::Least => self.is(least),
            NextValues::Greatest => self.is(greatest),
            NextValues::Middle => {
                let near = |(low, high)| [mean, mean + 1].map(|value| value.clamp(low, high));
                let distance = |&value: &i128| ((2 * value - least - greatest).abs(), value);
                let nearest = self.ranges().flat_map(near).min_by_key(distance);
                self.is(nearest.unwrap_or(least))
            }
            NextValues::Median => self.is(median()),
            NextValues::Random => self.is(any()),
            NextValues::LowerHalf => self.at_most(mean),
            NextValues::UpperHalf => self.at_most(mean).negated(),
            NextValues::FirstRange => {
                let end = self.ranges().map(|(_, high)| high).min();
                self.at_most(end.filter(|&end| end < greatest).unwrap_or(mean))
            }
            NextValues::AllButLeast => self.is(least).negated(),
            NextValues::AllButGreatest => self.is(greatest).negated(),
            NextValues::AllButMedian => self.is(median()).negated(),
            NextValues::AllButRandom => self.is(any()).negated(),
        }
    }

    /// What the variable is, where the item has a value that lies within its bounds.
    fn own(self, value: i128) -> i64 {
        (self.item.sign * (value - self.item.offset)) as i64
    }

    fn is(self, value: i128) -> Decision {
        Decision::Is(self.item.var, self.own(value))
    }

    /// The limit is less than the greatest value, so one more is still within the bounds.
    fn at_most(self, limit: i128) -> Decision {
        match self.item.sign {
            1 => Decision::Below(self.item.var, self.own(limit + 1)),
            _ => Decision::Above(self.item.var, self.own(limit + 1)),
        }
    }
}

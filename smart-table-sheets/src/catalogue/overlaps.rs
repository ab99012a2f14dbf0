//! Makes sure that a sheet's shares and outputs follow from its other columns.
//!
//! If two rows with different prices held for one product, that product would have two prices and
//! be counted twice. Under `hit: first` the later row yields. Otherwise the sheet is refused.

use smart_table_rules::datum::quoted;
use smart_table_rules::{Collect, Span, ValueSet, sort};

use super::data::{Amount, Sheet, Variable};
use super::way::{Axis, Way, touches};
use crate::sheet::{TableError, TableErrorKind, cell_name};

/// The most pairs of rows that are compared in one catalogue, which takes some seconds.
const MAX_PAIRS: usize = 50_000_000;
/// The most ways that yielding to the rows above may cut a row into.
const MAX_PIECES: usize = 2_000;

/// An example names this many values, which is enough to find the rows by.
const MAX_EXAMPLE_VALUES: usize = 3;

pub(super) struct Overlaps<'v> {
    variables: &'v [Variable],
    pairs: usize,
    /// Each total that tells rows apart, with what those rows give and the sheet that they are in.
    dependencies: Vec<(usize, usize, usize)>,
}

/// The position of a row, and one of its ways.
type Placed<'s> = (usize, &'s Way);

impl<'v> Overlaps<'v> {
    pub fn new(variables: &'v [Variable]) -> Self {
        Self {
            variables,
            pairs: 0,
            dependencies: Vec::new(),
        }
    }

    /// Whether the way can never hold, because no value of a variable passes its test, or no two
    /// values pass a link.
    #[inline(never)]
    fn is_impossible(&self, way: &Way) -> bool {
        let passing = |variable: usize| {
            let values = &self.variables[variable].values;
            way.test(Axis::Value(variable))
                .map_or_else(|| values.clone(), |set| set.intersection(values))
        };
        way.tests.iter().any(|(axis, set)| match *axis {
            Axis::Value(variable) => passing(variable).is_empty(),
            Axis::Difference(own, other) => !can_differ_by(&passing(own), &passing(other), set),
        })
    }

    /// The totals that a way tests.
    fn totals_in(&self, way: &Way) -> Vec<usize> {
        let mut totals = Vec::new();
        for (axis, _) in &way.tests {
            for own in axis.variables().filter(|&own| self.variables[own].is_total) {
                totals.push(own);
            }
        }
        totals
    }

    fn count_pair(&mut self, sheet: &Sheet) -> Result<(), TableError> {
        self.pairs += 1;
        match self.pairs > MAX_PAIRS {
            true => Err(sheet
                .source
                .too_large(MAX_PAIRS, "pairs of rows that may overlap")),
            false => Ok(()),
        }
    }

    /// Makes the rows from `first` on hold only where no row above them gives something else.
    pub fn yield_to_earlier(&mut self, sheet: &mut Sheet, first: usize) -> Result<(), TableError> {
        // From the last row up, so that each yields to whole rows and not to their pieces.
        for later in (first..sheet.rows.len()).rev() {
            let mut ways = std::mem::take(&mut sheet.rows[later].ways);
            for earlier in 0..later {
                if sheet.rows[earlier].given == sheet.rows[later].given {
                    continue;
                }
                for way in 0..sheet.rows[earlier].ways.len() {
                    (0..ways.len()).try_for_each(|_| self.count_pair(sheet))?;
                    let rival = &sheet.rows[earlier].ways[way];
                    if ways.iter().any(|way| way.meets(rival)) {
                        let mut pieces = Vec::new();
                        for way in ways {
                            pieces.append(&mut way.without(rival));
                        }
                        ways = pieces;
                        ways.retain(|way| !self.is_impossible(way));
                        sheet.rows[earlier].hides_later_row = true;
                    }
                    if ways.len() > MAX_PIECES {
                        let what = "pieces that the rows above leave of this one";
                        let error = sheet.source.too_large(MAX_PIECES, what);
                        return Err(error.at(format!("row {}", sheet.rows[later].number)));
                    }
                }
            }
            sheet.rows[later].ways = ways;
        }
        Ok(())
    }

    /// Refuses two rows that hold together and give different things.
    pub fn check(&mut self, sheet: &Sheet, position: usize) -> Result<(), TableError> {
        let mut ways = Vec::new();
        for (at, row) in sheet.rows.iter().enumerate() {
            row.ways.iter().for_each(|way| ways.push((at, way)));
        }
        let keys = sheet.scope.iter().copied();
        let keys = keys
            .filter(|&key| !self.variables[key].is_total)
            .collect_vec();
        self.check_among(&ways, &keys, (sheet, position))
    }

    /// Ways with different single values of a key cannot meet, so most pairs are never compared.
    fn check_among(
        &mut self,
        ways: &[Placed<'_>],
        keys: &[usize],
        at: (&Sheet, usize),
    ) -> Result<(), TableError> {
        let given = |way: &Placed<'_>| &at.0.rows[way.0].given;
        if ways.iter().all(|way| given(way) == given(&ways[0])) {
            return Ok(());
        }
        let Some((&key, others)) = keys.split_first() else {
            for (later, &second) in ways.iter().enumerate() {
                ways[..later]
                    .iter()
                    .try_for_each(|&first| self.check_pair(first, second, at))?;
            }
            return Ok(());
        };
        let value = |way: &Placed<'_>| way.1.only_value(key);
        let (mut single, mut wide) = (Vec::new(), Vec::new());
        for way in ways {
            match value(way) {
                Some(_) => single.push(*way),
                None => wide.push(*way),
            }
        }
        sort::by_key(&mut single, |way| value(way).map_or(0, sort::signed));
        let mut groups = single.chunk_by(|a, b| value(a) == value(b)).collect_vec();
        sort::by_key(&mut groups, |group| group[0].0 as u64);
        for group in groups {
            self.check_among(group, others, at)?;
            for &first in group {
                wide.iter()
                    .try_for_each(|&second| self.check_pair(first, second, at))?;
            }
        }
        self.check_among(&wide, others, at)
    }

    fn check_pair(
        &mut self,
        first: Placed<'_>,
        second: Placed<'_>,
        (sheet, position): (&Sheet, usize),
    ) -> Result<(), TableError> {
        self.count_pair(sheet)?;
        let [earlier, later] =
            [first.0.min(second.0), first.0.max(second.0)].map(|at| &sheet.rows[at]);
        let differing = (0..sheet.given.len()).filter(|&at| earlier.given[at] != later.given[at]);
        let Some(column) = differing.clone().next() else {
            return Ok(());
        };
        let has_totals =
            !self.totals_in(first.1).is_empty() || !self.totals_in(second.1).is_empty();
        if !has_totals && !first.1.meets(second.1) {
            return Ok(());
        }
        let mut both = first.1.clone();
        (second.1.tests.iter()).for_each(|(axis, set)| both.require(*axis, set));
        if self.is_impossible(&both) {
            let tested = self.totals_in(&both);
            both.tests
                .retain(|(axis, _)| axis.variables().all(|own| !tested.contains(&own)));
            if !self.is_impossible(&both) {
                for given in differing
                    .map(|at| sheet.given[at])
                    .filter(|given| given.is_share)
                {
                    for &total in &tested {
                        let dependency = (total, given.variable, position);
                        if !self.dependencies.contains(&dependency) {
                            self.dependencies.push(dependency);
                        }
                    }
                }
            }
            return Ok(());
        }
        let given = &self.variables[sheet.given[column].variable];
        let [here, there] = [later, earlier].map(|row| match &row.given[column] {
            Amount::Fixed(amount) => quoted(&given.format.spell(*amount)),
            Amount::Computed(share) => quoted(&share.text),
        });
        let cause = format!(
            "{} is {here} here and {there} in row {}, and both rows hold{}; tell them apart, or \
             write `hit: first` above the header",
            quoted(&given.name),
            earlier.number,
            self.example(&both),
        );
        let place = cell_name(later.number, sheet.given[column].position);
        Err(sheet
            .source
            .error(TableErrorKind::Malformed, cause)
            .at(place))
    }

    /// Some values for which a way holds, such as ` for cpu = Hawk 7`. It may be empty.
    fn example(&self, way: &Way) -> String {
        let values = way.tests.iter().filter_map(|(axis, set)| {
            let variable = match *axis {
                Axis::Value(at) if !self.variables[at].is_total => &self.variables[at],
                _ => return None,
            };
            let value = variable
                .format
                .spell(set.intersection(&variable.values).min()?);
            Some(quoted(&format!("{} = {value}", variable.name)))
        });
        match values.take(MAX_EXAMPLE_VALUES).join(", ") {
            none if none.is_empty() => none,
            some => format!(" for {some}"),
        }
    }

    /// Refuses a share that depends on the total that it is part of, as a discount above some price
    /// does. A product could then have two prices, or none.
    pub fn refuse_circles(&self, sheets: &[Sheet]) -> Result<(), TableError> {
        for &(tested, given, sheet) in &self.dependencies {
            let (mut reached, mut done) = (vec![given], 0);
            while let Some(&from) = reached.get(done) {
                for &(_, next, _) in self.dependencies.iter().filter(|own| own.0 == from) {
                    reached.extend((!reached.contains(&next)).then_some(next));
                }
                done += 1;
            }
            if reached.contains(&tested) {
                let [tested, given] = [tested, given].map(|at| quoted(&self.variables[at].name));
                let cause = format!(
                    "its share of {given} depends on the total {tested}, which that share changes; \
                     give the share a total of its own, such as `sum discount`"
                );
                return Err(sheets[sheet].source.error(TableErrorKind::Malformed, cause));
            }
        }
        Ok(())
    }
}

/// Whether some value of the first set less one of the second is among the differences.
fn can_differ_by(first: &ValueSet, second: &ValueSet, differences: &ValueSet) -> bool {
    first.spans().any(|own| {
        differences.spans().any(|by| {
            let others = Span::new(
                own.low.saturating_sub(by.high),
                own.high.saturating_sub(by.low),
            );
            touches(second, others)
        })
    })
}

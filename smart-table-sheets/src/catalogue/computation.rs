//! The totals that are computed from other totals, as a discount and a tax are.
//!
//! A sheet is *late* if one of its formulas names a total, or if it tests a computed total. Each
//! total that a late sheet has a share of is *computed*. The other sheets make a product and its
//! plain sums, and the late ones then follow in an order in which each finds its totals complete.

use smart_table_rules::datum::quoted;
use smart_table_rules::{Collect, Span, ValueSet};

use super::data::{Amount, Computed, Sheet, Sheets, Step, Variable};
use super::way::{Axis, Way, touches};
use super::{estimate, shares};
use crate::sheet::{TableError, TableErrorKind};

/// A sheet whose rows cut the products into more pieces than this is taken to have gaps.
const MAX_PIECES: usize = 500;

/// Marks the late sheets and the computed totals.
pub(super) fn mark(sheets: &mut [Sheet], variables: &mut [Variable]) {
    loop {
        let is_newly_late = |sheet: &&mut Sheet| {
            let mut named = sheet.formulas().flat_map(|own| own.formula.variables());
            !sheet.is_late
                && !sheet.rows.is_empty()
                && (named.any(|own| variables[own].is_total)
                    || sheet.scope.iter().any(|&own| variables[own].is_computed))
        };
        let Some(sheet) = sheets.iter_mut().find(is_newly_late) else {
            return;
        };
        sheet.is_late = true;
        for given in sheet.given.iter().filter(|own| own.is_share) {
            variables[given.variable].is_computed = true;
        }
    }
}

/// Puts the late sheets' shares in order, and gives each computed total the range that it can have.
pub(super) fn plan(data: &mut Sheets) -> Result<(), TableError> {
    let mut waiting = Vec::new();
    for (sheet, own) in data
        .sheets
        .iter()
        .enumerate()
        .filter(|(_, own)| own.is_late)
    {
        let has_gaps = has_gaps(own, &data.variables);
        let shares = (0..own.given.len()).filter(|&at| own.given[at].is_share);
        waiting.extend(shares.map(Some).chain([None]).map(|share| Step {
            sheet,
            share,
            has_gaps,
        }));
    }
    let mut shares_to_come = vec![0; data.variables.len()];
    waiting
        .iter()
        .filter_map(|own| data.total_of(own))
        .for_each(|total| shares_to_come[total] += 1);
    while let Some(first) = waiting.first() {
        let awaited = |step: &Step| {
            data.read_by(step)
                .into_iter()
                .find(|&own| shares_to_come[own] > 0)
        };
        let Some(next) = waiting.iter().position(|own| awaited(own).is_none()) else {
            // Going from each step to one that it waits for ends up in the circle itself.
            let giver = |step| {
                waiting
                    .iter()
                    .find(|own| data.total_of(own) == awaited(step))
            };
            let step = (0..waiting.len()).fold(first, |step, _| giver(step).unwrap_or(step));
            let total = quoted(&data.variables[awaited(step).unwrap_or_default()].name);
            let cause = format!(
                "its share depends on the total {total}, which that share changes; sum the parts into \
                 a total of their own, such as `parts`, and compute with that"
            );
            return Err(data.sheets[step.sheet]
                .source
                .error(TableErrorKind::Malformed, cause));
        };
        let step = waiting.remove(next);
        if let Some(total) = data.total_of(&step) {
            shares_to_come[total] -= 1;
        }
        data.steps.push(step);
    }
    if data.steps.is_empty() {
        return Ok(());
    }
    let mut ranges = plain_ranges(data);
    if let Err((sheet, share)) = data.follow_steps(&mut ranges) {
        let problem = "cannot be bounded: with a total, a formula must not be able to divide by zero, \
                       raise what may be below zero to a power, count days, or exceed 15 digits";
        return Err(shares::error(sheet, share, problem));
    }
    for (variable, range) in data
        .variables
        .iter_mut()
        .zip(ranges)
        .filter(|(own, _)| own.is_computed)
    {
        variable.values = ValueSet::from_spans([range]);
    }
    Ok(())
}

/// The ends of each option, and of each total without its late shares.
fn plain_ranges(data: &Sheets) -> Vec<Span> {
    let ends = |own: &Variable| match own.values.min().zip(own.values.max()) {
        Some((low, high)) if !own.is_total => Span::new(low, high),
        _ => Span::new(0, 0),
    };
    let mut ranges = data.variables.iter().map(ends).collect_vec();
    for sheet in data.sheets.iter().filter(|own| !own.is_late) {
        for (at, given) in sheet
            .given
            .iter()
            .enumerate()
            .filter(|(_, own)| own.is_share)
        {
            let (amounts, range) = (sheet.amounts(at), &mut ranges[given.variable]);
            *range = Span::new(
                range.low + amounts.min().unwrap_or(0),
                range.high + amounts.max().unwrap_or(0),
            );
        }
    }
    ranges
}

/// Whether some product may have no row in a sheet.
fn has_gaps(sheet: &Sheet, variables: &[Variable]) -> bool {
    let mut all = Way::default();
    for &own in sheet.scope.iter().filter(|&&own| !variables[own].is_total) {
        all.require(Axis::Value(own), &variables[own].values);
    }
    let mut rest = vec![all];
    for way in sheet.ways() {
        rest = rest
            .into_iter()
            .flat_map(|own| own.without(way))
            .filter(|own| !own.is_empty())
            .collect_vec();
        if rest.len() > MAX_PIECES {
            break;
        }
    }
    !rest.is_empty()
}

/// Whether a way holds throughout some ranges, or `None` if it holds nowhere in them.
pub(super) fn holds_throughout(way: &Way, ranges: &[Span]) -> Option<bool> {
    let mut is_sure = true;
    for (axis, set) in &way.tests {
        let range = match *axis {
            Axis::Value(own) => ranges[own],
            Axis::Difference(own, other) => Span::new(
                ranges[own].low - ranges[other].high,
                ranges[own].high - ranges[other].low,
            ),
        };
        touches(set, range).then_some(())?;
        is_sure &= set
            .spans()
            .any(|own| own.low <= range.low && range.high <= own.high);
    }
    Some(is_sure)
}

impl Sheets {
    fn total_of(&self, step: &Step) -> Option<usize> {
        Some(self.sheets[step.sheet].given[step.share?].variable)
    }

    fn read_by(&self, step: &Step) -> Vec<usize> {
        let sheet = &self.sheets[step.sheet];
        let formulas = sheet
            .rows
            .iter()
            .filter_map(|row| row.given[step.share?].computed());
        let named = formulas.flat_map(|own| own.formula.variables());
        named.chain(sheet.scope.iter().copied()).collect_vec()
    }

    /// The options and the plain totals that late sheets test or compute with, each once.
    pub fn late_inputs(&self) -> Vec<usize> {
        let mut inputs = Vec::new();
        for own in self.steps.iter().flat_map(|step| self.read_by(step)) {
            if !self.variables[own].is_computed && !inputs.contains(&own) {
                inputs.push(own);
            }
        }
        inputs
    }

    /// Adds the late shares to some ranges, of which there is one for each variable. It tells whether
    /// all products in them have a row in every late sheet, and gives `None` if none has. For a single
    /// product the answer is exact.
    pub fn compute(&self, ranges: &mut [Span]) -> Option<bool> {
        self.follow_steps(ranges).unwrap_or_else(|_| {
            // Reading has bounded each formula on wider ranges, so no product is lost here.
            for (own, range) in self
                .variables
                .iter()
                .zip(ranges)
                .filter(|(own, _)| own.is_computed)
            {
                *range = own.values.as_spans()[0];
            }
            Some(false)
        })
    }

    /// The same, or a formula that has no bounds.
    fn follow_steps(&self, ranges: &mut [Span]) -> Result<Option<bool>, (&Sheet, &Computed)> {
        let mut are_all_sure = true;
        for step in &self.steps {
            let sheet = &self.sheets[step.sheet];
            let (mut amounts, mut is_sure) = (None::<Span>, !step.has_gaps);
            for (row, way) in sheet
                .rows
                .iter()
                .flat_map(|row| row.ways.iter().map(move |way| (row, way)))
            {
                let Some(holds) = holds_throughout(way, ranges) else {
                    continue;
                };
                is_sure |= holds;
                let own = match step
                    .share
                    .map(|at| (&row.given[at], sheet.given[at].variable))
                {
                    None => Span::new(0, 0),
                    Some((&Amount::Fixed(amount), _)) => Span::new(amount, amount),
                    Some((Amount::Computed(share), total)) => {
                        estimate::between(share, total, &self.variables, &narrowed(ranges, way))
                            .ok_or((sheet, &**share))?
                    }
                };
                amounts = Some(amounts.map_or(own, |all| {
                    Span::new(all.low.min(own.low), all.high.max(own.high))
                }));
            }
            let Some(amounts) = amounts else {
                return Ok(None);
            };
            are_all_sure &= is_sure;
            if let Some(range) = self.total_of(step).map(|total| &mut ranges[total]) {
                *range = Span::new(range.low + amounts.low, range.high + amounts.high);
            }
        }
        Ok(Some(are_all_sure))
    }
}

/// The ranges as far as a way that holds somewhere in them accepts them.
fn narrowed(ranges: &[Span], way: &Way) -> Vec<Span> {
    let mut ranges = ranges.to_vec();
    for (axis, set) in &way.tests {
        if let Axis::Value(own) = *axis {
            let left = ValueSet::from_spans([ranges[own]]).intersection(set);
            ranges[own] = left
                .min()
                .zip(left.max())
                .map_or(ranges[own], |(low, high)| Span::new(low, high));
        }
    }
    ranges
}

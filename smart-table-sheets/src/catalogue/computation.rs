//! The totals that are computed from other totals, as a discount and a tax are.
//!
//! A sheet is *late* if one of its formulas names a total, or if it tests a total that is computed
//! or has a share of a sized sheet. Each total that a late sheet has a share of is *computed*. The
//! other sheets make a product and its plain sums, and the late ones then follow in an order in
//! which each finds its totals complete.

use smart_table_rules::datum::quoted;
use smart_table_rules::{Collect, Span, ValueSet};

use super::data::{Amount, Computed, Sheet, Sheets, Step, Variable};
use super::grain::Grain;
use super::way::{Axis, Way, touches};
use super::{estimate, shares};
use crate::sheet::{TableError, TableErrorKind};

/// A sheet whose rows cut the products into more pieces than this is taken to have gaps.
const MAX_PIECES: usize = 500;

/// What a sheet gives within some ranges of its variables.
struct Bounds {
    amounts: Span,
    grain: Grain,
    /// Whether one row holds throughout them.
    has_sure_row: bool,
}

/// Marks the sized sheets, the late sheets and the computed totals.
pub(super) fn mark(sheets: &mut [Sheet], variables: &mut [Variable]) {
    let mut is_by_size = vec![false; variables.len()];
    let options = option_ranges(variables);
    for sheet in sheets.iter_mut() {
        let is_bounded = |share| bound(variables, sheet, Some(share), &options).is_ok();
        sheet.is_sized = sheet.scope.iter().all(|&own| !variables[own].is_total)
            && shares::beyond_limit(sheet, variables, shares::FEW_CASES).is_some()
            && (0..sheet.given.len()).all(is_bounded);
        for given in sheet.given.iter().filter(|own| own.is_share) {
            is_by_size[given.variable] |= sheet.is_sized;
        }
    }
    loop {
        let is_newly_late = |sheet: &&mut Sheet| {
            let mut named = sheet.formulas().flat_map(|own| own.formula.variables());
            !sheet.is_late
                && !sheet.rows.is_empty()
                && (named.any(|own| variables[own].is_total)
                    || sheet
                        .scope
                        .iter()
                        .any(|&own| variables[own].is_computed || is_by_size[own]))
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

/// The ends of each option, and zero for each total.
fn option_ranges(variables: &[Variable]) -> Vec<Span> {
    let ends = |own: &Variable| match own.values.hull() {
        Some(hull) if !own.is_total => hull,
        _ => Span::new(0, 0),
    };
    variables.iter().map(ends).collect_vec()
}

/// The same with each total's shares, but for the late ones.
fn plain_ranges(data: &Sheets) -> Vec<Span> {
    let mut ranges = option_ranges(&data.variables);
    for (position, sheet) in data
        .sheets
        .iter()
        .enumerate()
        .filter(|(_, own)| !own.is_late)
    {
        for (at, given) in sheet
            .given
            .iter()
            .enumerate()
            .filter(|(_, own)| own.is_share)
        {
            let (amounts, range) = (data.amounts(position, at), &mut ranges[given.variable]);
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
            let bounds = bound(&self.variables, sheet, step.share, ranges);
            let Some(Bounds {
                amounts,
                has_sure_row,
                ..
            }) = bounds.map_err(|formula| (sheet, formula))?
            else {
                return Ok(None);
            };
            are_all_sure &= has_sure_row || !step.has_gaps;
            if let Some(range) = self.total_of(step).map(|total| &mut ranges[total]) {
                *range = Span::new(range.low + amounts.low, range.high + amounts.high);
            }
        }
        Ok(Some(are_all_sure))
    }

    /// What one share of a sheet can come to, unless it is late.
    pub fn amounts(&self, sheet: usize, share: usize) -> ValueSet {
        let (own, mut amounts) = (&self.sheets[sheet], Vec::new());
        if own.is_sized {
            let bounds = bound(
                &self.variables,
                own,
                Some(share),
                &option_ranges(&self.variables),
            );
            amounts.extend(bounds.ok().flatten().map(|own| own.amounts));
        } else {
            for row in &own.rows {
                let worked_out = row.worked_out.iter().map(|case| case.1[share]);
                let all = row.given[share].fixed().into_iter().chain(worked_out);
                amounts.extend(all.map(|amount| Span::new(amount, amount)));
            }
        }
        // Where no row can hold there is no product, but the total still needs a range.
        amounts.extend(amounts.is_empty().then(|| Span::new(0, 0)));
        ValueSet::from_spans(amounts)
    }

    /// The bounds and the grain of a share of a sheet that is not late, within some ranges, of which there is one for
    /// each variable. `None` if no row holds there.
    pub fn share_by_size(
        &self,
        sheet: usize,
        share: usize,
        ranges: &[Span],
    ) -> Option<(Span, Grain)> {
        match bound(&self.variables, &self.sheets[sheet], Some(share), ranges) {
            Ok(bounds) => bounds.map(|own| (own.amounts, own.grain)),
            // Reading has bounded the formula on wider ranges, so no product is lost here.
            Err(_) => {
                let all = self.amounts(sheet, share);
                Some((
                    Span::new(all.min()?, all.max()?),
                    Grain::only(0).or(Grain::only(1)),
                ))
            }
        }
    }
}

/// `None` if no row holds anywhere in the ranges. An error is a formula that has no bounds.
fn bound<'s>(
    variables: &[Variable],
    sheet: &'s Sheet,
    share: Option<usize>,
    ranges: &[Span],
) -> Result<Option<Bounds>, &'s Computed> {
    let mut all = None::<Bounds>;
    for (row, way) in sheet.ways_with_rows() {
        let Some(has_sure_row) = holds_throughout(way, ranges) else {
            continue;
        };
        let only = |amount| (Span::new(amount, amount), Grain::only(amount));
        let (amounts, grain) = match share.map(|at| (&row.given[at], sheet.given[at].variable)) {
            None => only(0),
            Some((&Amount::Fixed(amount), _)) => only(amount),
            Some((Amount::Computed(share), total)) => {
                let narrowed = (!has_sure_row).then(|| narrowed(ranges, way));
                let amounts = estimate::between(
                    share,
                    total,
                    variables,
                    narrowed.as_deref().unwrap_or(ranges),
                );
                let values = |own: usize| (&variables[own].values, &variables[own].format);
                let grain = || {
                    Grain::of(
                        &share.formula,
                        &values,
                        share.step,
                        variables[total].format.unit(),
                    )
                };
                (amounts.ok_or(&**share)?, *share.grain.get_or_init(grain))
            }
        };
        let all = all.get_or_insert(Bounds {
            amounts,
            grain,
            has_sure_row,
        });
        all.amounts = Span::new(
            all.amounts.low.min(amounts.low),
            all.amounts.high.max(amounts.high),
        );
        all.grain = all.grain.or(grain);
        all.has_sure_row |= has_sure_row;
    }
    Ok(all)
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

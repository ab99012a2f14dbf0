//! Posts what is no table in a catalogue: one rule for the shares of its sized sheets, and one for
//! its late sheets, which compute totals from other totals.

use std::sync::Arc;

use smart_table_rules::{Collect, Span};
use smart_table_sheets::catalogue::{Grain, Sheet, Sheets};

use super::error::listed;
use super::posting::{Frame, rule_name};
use crate::engine::{Conflict, Event};
use crate::error::Error;
use crate::filters::propagator::{Context, Propagator, Setup};
use crate::model::{BySize, Computed, Constraint};

/// The names of the sheets that each of the two rules is named after.
pub(super) fn sheets_of_rules(data: &Sheets) -> [Vec<String>; 2] {
    let kinds: [fn(&Sheet) -> bool; 2] = [|own| own.is_sized, |own| own.is_late];
    kinds.map(|is_of_kind| {
        let own = (0..data.sheets.len()).filter(|&at| is_of_kind(&data.sheets[at]));
        own.map(|at| rule_name(data, at)).collect_vec()
    })
}

pub(super) fn post(frame: &mut Frame, data: &Arc<Sheets>) -> Result<(), Error> {
    let [sized, late] = sheets_of_rules(data);
    if !sized.is_empty() {
        post_sized(frame, data, listed(&sized))?;
    }
    if !late.is_empty() {
        post_late(frame, data, listed(&late))?;
    }
    Ok(())
}

fn post_sized(frame: &mut Frame, data: &Arc<Sheets>, name: String) -> Result<(), Error> {
    let mut sizes = Vec::new();
    for &own in data
        .sheets
        .iter()
        .filter(|own| own.is_sized)
        .flat_map(|own| &own.scope)
    {
        sizes.extend((!sizes.contains(&own)).then_some(own));
    }
    let (sheets, sums, places) = (data.clone(), frame.by_size.clone(), sizes.clone());
    let shares = move |given: &[Span]| {
        let mut ranges = vec![Span::new(0, 0); sheets.variables.len()];
        places
            .iter()
            .zip(given)
            .for_each(|(&at, &range)| ranges[at] = range);
        let add = |(sum, grain): (Span, Grain), &(sheet, place): &(usize, usize)| {
            let own = sheets.share_by_size(sheet, place, &ranges)?;
            Some((plus(sum, own.0), grain.plus(own.1)))
        };
        let nothing = (Span::new(0, 0), Grain::only(0));
        sums.iter()
            .map(|own| own.shares.iter().try_fold(nothing, add))
            .collect()
    };
    let by_size = BySize {
        rule: frame.model.rules.len(),
        sizes: sizes.iter().map(|&at| frame.vars[at]).collect_vec(),
        totals: frame.by_size.iter().map(|own| own.total).collect_vec(),
        rests: frame.by_size.iter().map(|own| own.rest).collect_vec(),
        shares: Arc::new(shares),
    };
    let shares = by_size.shares.clone();
    let bounds = move |given: &[Span]| {
        let (sizes, rests) = given.split_at(sizes.len());
        let totals = shares(sizes)?.into_iter().zip(rests);
        Some((
            totals
                .map(|(share, &rest)| plus(share.0, rest))
                .collect_vec(),
            false,
        ))
    };
    let computed = Computed {
        rule: by_size.rule,
        inputs: [&by_size.sizes[..], &by_size.rests].concat(),
        outputs: by_size.totals.clone(),
        bounds: Arc::new(bounds),
    };
    frame.model.post(Computing(computed).named(name))?;
    frame.model.by_size = Some(by_size);
    Ok(())
}

fn plus(first: Span, second: Span) -> Span {
    Span::new(first.low + second.low, first.high + second.high)
}

fn post_late(frame: &mut Frame, data: &Arc<Sheets>, name: String) -> Result<(), Error> {
    let totals = (0..data.variables.len())
        .filter(|&at| data.variables[at].is_computed)
        .collect_vec();
    // Each of the model's variables that is read, with the catalogue's that it is or is added to.
    let read = data
        .late_inputs()
        .into_iter()
        .map(|at| (frame.vars[at], at));
    let (mut inputs, mut terms) = (Vec::new(), Vec::new());
    for (var, at) in read.chain(frame.plain_parts.iter().copied()) {
        inputs.extend((!inputs.contains(&var)).then_some(var));
        terms.extend(
            inputs
                .iter()
                .position(|&own| own == var)
                .map(|input| (input, at)),
        );
    }
    let (outputs, sheets) = (
        totals.iter().map(|&at| frame.vars[at]).collect_vec(),
        data.clone(),
    );
    let bounds = move |given: &[Span]| {
        let mut ranges = vec![Span::new(0, 0); sheets.variables.len()];
        for &(input, at) in &terms {
            ranges[at] = plus(ranges[at], given[input]);
        }
        let is_sure = sheets.compute(&mut ranges)?;
        Some((totals.iter().map(|&at| ranges[at]).collect_vec(), is_sure))
    };
    let computed = Computed {
        rule: frame.model.rules.len(),
        inputs,
        outputs,
        bounds: Arc::new(bounds),
    };
    (frame.model).post(Computing(computed.clone()).named(name))?;
    frame.model.computed = Some(computed);
    Ok(())
}

/// The rule as a search sees it. A configurator does without it.
#[derive(Clone)]
struct Computing(Computed);

impl Propagator for Computing {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        let mut vars = self.0.inputs.iter().chain(&self.0.outputs);
        vars.try_for_each(|&var| setup.watch(var, Event::Bounds))
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let domains = self.0.inputs.iter().map(|&var| context.domain(var));
        let ranges = domains
            .map(|own| Span::new(own.min(), own.max()))
            .collect_vec();
        let (results, _) = (self.0.bounds)(&ranges).ok_or(Conflict)?;
        for (&var, result) in self.0.outputs.iter().zip(results) {
            context.at_least(var, result.low)?;
            context.at_most(var, result.high)?;
        }
        Ok(())
    }
}

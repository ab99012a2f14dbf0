//! Posts the late sheets of a catalogue, which compute totals from other totals, as one rule.

use std::sync::Arc;

use smart_table_rules::{Collect, Span};
use smart_table_sheets::catalogue::Sheets;

use super::error::listed;
use super::posting::{Frame, rule_name};
use crate::engine::{Conflict, Event};
use crate::error::Error;
use crate::filters::propagator::{Context, Propagator, Setup};
use crate::model::{Computed, Constraint};

/// The names of the late sheets.
pub(super) fn late_sheets(data: &Sheets) -> Vec<String> {
    let late = (0..data.sheets.len()).filter(|&at| data.sheets[at].is_late);
    late.map(|at| rule_name(data, at)).collect_vec()
}

pub(super) fn post(frame: &mut Frame, data: &Arc<Sheets>) -> Result<(), Error> {
    let totals = (0..data.variables.len())
        .filter(|&at| data.variables[at].is_computed)
        .collect_vec();
    if totals.is_empty() {
        return Ok(());
    }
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
            ranges[at] = Span::new(
                ranges[at].low + given[input].low,
                ranges[at].high + given[input].high,
            );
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
    (frame.model).post(Computing(computed.clone()).named(listed(&late_sheets(data))))?;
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

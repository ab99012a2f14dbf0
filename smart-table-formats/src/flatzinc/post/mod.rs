//! From an [`Instance`] to a model, through the core's public API.
//!
//! The free variables come first, then each defined one after those that it is made of, and then
//! the other constraints.

mod builtins;
mod definitions;
mod globals;
mod posted;
mod poster;
mod variables;

pub use posted::Posted;

use smart_table_core::{Expr, Model, Relation, ValueSet};

use super::instance::{Call, Instance, Operand, Output, Phase, Reification};
use super::predicates::Predicate;
use crate::error::{Error, ErrorKind, printable};
use crate::objective::Objective;
use definitions::Definitions;
use poster::{Poster, Slot, truth};

/// A variable without bounds may go this far from 0, which is as far as in most solvers.
const LEAST_ASSUMED_BOUND: u64 = i32::MAX as u64;

/// In a file with greater numbers, it may go this many times as far as they do.
const ASSUMED_BOUND_FACTOR: u64 = 4;

impl Instance {
    /// Creates the variables and posts the constraints.
    ///
    /// A Boolean that only names a condition gets no variable, so that a clause on reified
    /// comparisons becomes one smart table. The model has exactly one solution for each of the file's.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TooLarge`] if a constraint passes a limit. The model then holds a part of the file.
    pub fn post(self, model: &mut Model) -> Result<Posted, Error> {
        let mut poster = Poster {
            model,
            slots: vec![Slot::default(); self.variables.len()],
            fixed: Default::default(),
            tables: Default::default(),
        };
        let Definitions {
            definers,
            order,
            uses,
        } = Definitions::of(&self);
        let bound = self
            .magnitude
            .saturating_mul(ASSUMED_BOUND_FACTOR)
            .clamp(LEAST_ASSUMED_BOUND, i64::MAX as u64) as i64;
        let mut unbounded = Vec::new();
        let mut create = |poster: &mut Poster<'_>, place: usize| {
            let variable = &self.variables[place];
            unbounded.extend(variable.values.is_none().then_some(&*variable.name));
            let assumed = || ValueSet::from_iter([-bound..=bound]);
            poster.create(
                place,
                variable,
                variable.values.clone().unwrap_or_else(assumed),
            );
        };
        let mut is_hidden = Vec::from_iter(definers.iter().map(Option::is_none));
        for place in (0..definers.len()).filter(|&place| definers[place].is_none()) {
            create(&mut poster, place);
        }
        let refused = |call: &Call, cause| {
            call.position
                .refused(&format!("`{}`", call.name), cause)
                .in_file(&self.file)
        };
        let mut is_posted = vec![false; self.calls.len()];
        for (place, at) in order
            .into_iter()
            .filter_map(|place| Some((place, definers[place]?)))
        {
            let call = &self.calls[at];
            let defined = poster.define(place, &self.variables[place], call, uses[place]);
            is_posted[at] = defined.map_err(|cause| refused(call, cause))?;
            if !is_posted[at] {
                create(&mut poster, place);
            }
        }
        for (call, _) in self
            .calls
            .iter()
            .zip(is_posted)
            .filter(|(_, is_posted)| !is_posted)
        {
            poster.require(call).map_err(|cause| refused(call, cause))?;
        }
        let shown = self.outputs.iter().flat_map(|output| &output.items);
        shown
            .filter_map(|item| item.variable())
            .for_each(|place| is_hidden[place] = false);
        let failed = |cause| Error::new(ErrorKind::TooLarge, cause).in_file(&self.file);
        let mut posted = poster
            .link(&self, is_hidden.contains(&true))
            .map_err(failed)?;
        posted.notes.extend(assumed_bounds(&unbounded, bound));
        Ok(posted)
    }
}

impl Poster<'_> {
    fn require(&mut self, call: &Call) -> poster::Result<()> {
        let last = call.arguments.len() - 1;
        let holds = match call.predicate {
            Predicate::Whole(global) => return self.global(global, call),
            Predicate::Computes(function) => {
                let result = self.number(call.operand(function.result(last + 1)));
                self.function(function, call)?.compare(Relation::Eq, result)
            }
            Predicate::Holds(condition) => self.condition(condition, call)?,
        };
        let flag = (call.reification != Reification::None).then(|| call.operand(last));
        self.model.post(match (flag, call.reification) {
            (None | Some(Operand::Constant(1)), _) => holds,
            (Some(flag), Reification::Half) => truth(self.number(flag)).implies(holds),
            (Some(Operand::Constant(_)), _) => !holds,
            (Some(flag), _) => Expr::iff(truth(self.number(flag)), holds),
        })
    }

    /// Gives a variable to all that the objective, the annotations and the output name.
    fn link(&mut self, instance: &Instance, has_hidden_choices: bool) -> poster::Result<Posted> {
        let mut vars = |items: &[Operand]| {
            items
                .iter()
                .map(|&item| self.var(item))
                .collect::<poster::Result<Vec<_>>>()
        };
        let mut posted = Posted {
            objective: None,
            phases: Vec::new(),
            warm_start: Vec::new(),
            outputs: Vec::new(),
            has_hidden_choices,
            notes: instance.notes.clone(),
        };
        if let Some((cost, is_least)) = instance.objective {
            let direction = if is_least {
                Objective::Minimize
            } else {
                Objective::Maximize
            };
            posted.objective = Some(direction(vars(&[cost])?[0]));
        }
        for &Phase {
            ref items,
            variable,
            values,
        } in &instance.phases
        {
            posted.phases.push(Phase {
                items: vars(items)?,
                variable,
                values,
            });
        }
        for &(item, value) in &instance.warm_start {
            posted.warm_start.push((vars(&[item])?[0], value));
        }
        for output in &instance.outputs {
            posted.outputs.push(Output {
                name: output.name.clone(),
                dimensions: output.dimensions.clone(),
                is_bool: output.is_bool,
                items: vars(&output.items)?,
            });
        }
        Ok(posted)
    }
}

fn assumed_bounds(names: &[&str], bound: i64) -> Option<String> {
    let variables = match names {
        [] => return None,
        [name] => format!("`{name}` has"),
        [name, more @ ..] => format!("`{name}` and {} more have", more.len()),
    };
    Some(printable(&format!(
        "{variables} no bounds, so the search and its proofs keep to -{bound}..{bound}"
    )))
}

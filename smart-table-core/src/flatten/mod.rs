//! Restates the presolved model's network for the searches of `smart-table-learning`.
//!
//! Each variable becomes an *integer* of the flat model. A free one gets an integer of its own, a
//! defined one that of its term, and a follower a view of its leader's.

mod foreign;
mod globals;
mod listing;
mod lookups;
mod mirror;
mod requirements;
mod statements;
mod tables;
mod terms;

use smart_table_learning::{FlatModel, Int, Sum};
use smart_table_rules::ValueSet;

pub(crate) use foreign::UserPropagators;
use tables::TableWriter;
use terms::Flattener;

use crate::lower::MustStop;
use crate::presolve::{Network, Presolved};
use crate::stack;
use crate::var::VarId;

/// What to flatten.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub presolved: Presolved<'a>,
    /// What propagation has left to the presolved model's variables, unless it is empty.
    pub domains: &'a [ValueSet],
    /// A variable, and whether it is to be least and not greatest.
    pub objective: Option<(VarId, bool)>,
    /// The variables that the user decides. If there are none, those that nothing defines are.
    pub decided: &'a [VarId],
}

/// A flat model, and its ties to the model that it came from.
pub(crate) struct Flat {
    pub model: FlatModel,
    /// The integer for each of the stated model's variables.
    pub ints: Vec<Int>,
}

/// `None` if the numbers or the size are beyond the limits of a flat model, or once `must_stop`.
pub(crate) fn flatten(source: Source<'_>, must_stop: &MustStop<'_>) -> Option<Flat> {
    stack::with_room(source.presolved.model.deepest, || {
        let mut network = Network::new(
            source.presolved,
            source.domains,
            globals::knows,
            &|_| false,
            must_stop,
        )?;
        let mut flattener =
            Flattener::new(std::mem::take(&mut network.formula), network.vars.len());
        let may_go_on = |flattener: &Flattener| {
            (!must_stop() && !flattener.builder.is_too_large()).then_some(())
        };
        for &leader in &network.order {
            may_go_on(&flattener)?;
            let definition = network.definitions.get(&leader);
            let sum = definition.map(|definition| (&definition.terms[..], definition.constant));
            flattener.add_leader(leader, &network.vars[leader as usize].values, sum);
        }
        let mut ints = Vec::with_capacity(network.vars.len());
        for alias in (0..network.vars.len() as VarId).map(|var| network.alias(var)) {
            let (terms, constant) = (
                vec![(alias.sign, flattener.leader(alias.var))],
                alias.offset,
            );
            ints.push(flattener.builder.total(&Sum { terms, constant }));
        }
        for &condition in &network.conditions {
            may_go_on(&flattener)?;
            flattener.require(condition);
        }
        let model = source.presolved.model;
        let (mut tables, mut propagators) = (TableWriter::new(&ints, model.table_algorithm), 0);
        for statement in &network.others {
            may_go_on(&flattener)?;
            statements::add(
                statement,
                &ints,
                &mut flattener.builder,
                &mut tables,
                &mut propagators,
            );
        }
        let declared = |var: VarId| {
            let stated = source.presolved.stated.vars.get(var as usize);
            stated.unwrap_or(&network.vars[var as usize]).clone()
        };
        tables.finish(&declared, &mut flattener.builder);
        ints.truncate(model.vars.len());
        let objective = (source.objective).map(|(var, is_least)| match is_least {
            true => ints[var as usize],
            false => -ints[var as usize],
        });
        let is_free = |&var: &VarId| {
            let is_objective =
                objective.is_some_and(|int| int.view.var() == ints[var as usize].view.var());
            !is_objective && !network.definitions.contains_key(&network.alias(var).var)
        };
        let decided: Vec<_> = match source.decided {
            [] => (0..ints.len() as VarId).filter(is_free).collect(),
            chosen => chosen.to_vec(),
        };
        let primary: Vec<_> = decided.iter().map(|&var| ints[var as usize]).collect();
        let model = flattener.builder.finish(objective, &primary)?;
        Some(Flat { model, ints })
    })
}

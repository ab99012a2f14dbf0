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

use smart_table_learning::{Builder, FlatModel, Int, Sum};
use smart_table_rules::ValueSet;

pub(crate) use foreign::UserPropagators;
use tables::TableWriter;
use terms::Flattener;

use crate::lower::MustStop;
use crate::model::Model;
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
    let (presolved, mut builder) = (source.presolved, Builder::new());
    let mut ints = vec![None; presolved.model.vars.len()];
    let mut free = restate(
        presolved,
        source.domains,
        &mut ints,
        &|_| true,
        &mut builder,
        must_stop,
    )?;
    let ints = Vec::from_iter(ints.into_iter().flatten());
    let objective = (source.objective).map(|(var, is_least)| match is_least {
        true => ints[var as usize],
        false => -ints[var as usize],
    });
    free.retain(|own| objective.is_none_or(|int| int.view.var() != own.view.var()));
    let primary = match source.decided {
        [] => free,
        chosen => globals::ints_of(chosen, &ints),
    };
    let model = builder.finish(objective, &primary)?;
    Some(Flat { model, ints })
}

/// Adds a further part of a model to a builder, without presolving it. `ints` has the integers of the
/// variables in earlier parts. It gains those of the variables that this part names or that are
/// `wanted`, and the free ones among them are the result. `None` is as for [`flatten`].
pub(crate) fn flatten_part(
    part: &Model,
    ints: &mut Vec<Option<Int>>,
    mut wanted: Vec<bool>,
    builder: &mut Builder,
    must_stop: &MustStop<'_>,
) -> Option<Vec<Int>> {
    ints.resize(part.vars.len(), None);
    wanted.resize(part.vars.len(), false);
    for var in part.statements().flat_map(|statement| statement.vars()) {
        wanted[var as usize] = true;
    }
    restate(
        part.unmerged(),
        &[],
        ints,
        &|var| wanted[var as usize],
        builder,
        must_stop,
    )
}

fn restate(
    presolved: Presolved<'_>,
    domains: &[ValueSet],
    known: &mut [Option<Int>],
    is_wanted: &(dyn Fn(VarId) -> bool + Sync),
    builder: &mut Builder,
    must_stop: &MustStop<'_>,
) -> Option<Vec<Int>> {
    let model = presolved.model;
    stack::with_room(model.deepest, || {
        let earlier = |var: VarId| known.get(var as usize).copied().flatten();
        // The helpers of decompositions come after the model's variables.
        let is_new =
            |var: VarId| earlier(var).is_none() && (var as usize >= known.len() || is_wanted(var));
        let is_decided = |var| earlier(var).is_some();
        let mut network = Network::new(presolved, domains, globals::knows, &is_decided, must_stop)?;
        let formula = std::mem::take(&mut network.formula);
        let mut flattener = Flattener::new(builder, formula, network.vars.len());
        let may_go_on = |flattener: &Flattener<'_>| {
            (!must_stop() && !flattener.builder.is_too_large()).then_some(())
        };
        for &leader in &network.order {
            let definition = network.definitions.get(&leader);
            let sum = definition.map(|definition| (&definition.terms[..], definition.constant));
            if let Some(int) = earlier(leader) {
                flattener.add_known_leader(leader, int, sum);
            } else if is_new(leader) {
                may_go_on(&flattener)?;
                flattener.add_leader(leader, &network.vars[leader as usize].values, sum);
            }
        }
        let mut ints = Vec::with_capacity(network.vars.len());
        for var in 0..network.vars.len() as VarId {
            let alias = network.alias(var);
            let leader = flattener.leader(alias.var);
            ints.push(match is_new(var) {
                true => flattener.builder.total(&Sum {
                    terms: vec![(alias.sign, leader)],
                    constant: alias.offset,
                }),
                false => leader,
            });
        }
        for &condition in &network.conditions {
            may_go_on(&flattener)?;
            flattener.require(condition);
        }
        let (mut tables, mut propagators) = (TableWriter::new(&ints, model.table_algorithm), 0);
        for statement in &network.others {
            may_go_on(&flattener)?;
            statements::add(
                statement,
                &ints,
                flattener.builder,
                &mut tables,
                &mut propagators,
            );
        }
        let declared = |var: VarId| {
            let stated = presolved.stated.vars.get(var as usize);
            stated.unwrap_or(&network.vars[var as usize]).clone()
        };
        tables.finish(&declared, flattener.builder);
        let (new, mut free) = (
            Vec::from_iter((0..known.len() as VarId).filter(|&var| is_new(var))),
            Vec::new(),
        );
        for var in new {
            known[var as usize] = Some(ints[var as usize]);
            if !network.definitions.contains_key(&network.alias(var).var) {
                free.push(ints[var as usize]);
            }
        }
        Some(free)
    })
}

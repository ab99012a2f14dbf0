//! Sequences that an automaton accepts, as a chain of tables.
//!
//! Between every two variables stands one for the state, and a table of three columns allows the
//! transitions. A chain has no cycle, so it prunes perfectly unless a variable is repeated.

use std::collections::BTreeMap;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use smart_table_rules::{Entry, Relation, ValueSet};

use super::automaton::{Automaton, Exits, Numbering};
use super::support::{Decomposition, domains};
use crate::error::Error;
use crate::model::{Constraint, Expr, Model, SmartTable, TableBuilder, ValueOf, code};
use crate::var::{Value, Var, erase};

/// The most transitions that an automaton may unroll into as tables, whose rows are mostly shared.
const MAX_IN_TABLES: usize = 100_000_000;
/// The most that it may unroll into as conditions.
const MAX_IN_CONDITIONS: usize = 2_000_000;

/// The values of `vars`, in order, lead from the state `start` to one of the states `finals`.
///
/// A transition is a state, a value, and the state that follows. States are of any type that can be
/// hashed. A state may have several transitions for one value, and then one way through is enough.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// #[derive(Choice, Clone, Copy, Debug, PartialEq)]
/// enum Shift { Off, Day, Night }
/// use Shift::*;
///
/// // A night is followed by a day off.
/// let mut model = Model::new();
/// let days = model.choices::<Shift>(3);
/// let rules = [("fit", Off, "fit"), ("fit", Day, "fit"), ("fit", Night, "tired"), ("tired", Off, "fit")];
/// model.post(regular(&days, rules, "fit", ["fit"]))?;
/// assert_eq!(model.solutions().count(), 12);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails if the variables times the transitions that they can take pass 100 million, or
/// 2 million for an automaton that has no small deterministic form.
pub fn regular<T, V, S, I, F>(
    vars: &[Var<T>],
    transitions: I,
    start: S,
    finals: F,
) -> impl Constraint + use<T, V, S, I, F>
where
    T: Value,
    V: ValueOf<T>,
    S: Eq + Hash,
    I: IntoIterator<Item = (S, V, S)>,
    F: IntoIterator<Item = S>,
{
    let mut states = Numbering::new();
    states.of(start);
    let finals: Vec<_> = finals.into_iter().map(|state| states.of(state)).collect();
    let mut automaton = numbered::<T, V, S>(states, transitions);
    for state in finals {
        automaton.is_final[state as usize] = true;
    }
    let vars = erase(vars);
    Decomposition(move |model: &mut Model| post(model, "regular", &vars, automaton))
}

/// The values of `vars`, in order, are a path through a decision diagram.
///
/// An arc is a node, a value, and the node that follows. A path starts at the root, which no arc
/// enters, and ends at the terminal, which no arc leaves.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let x = model.ints(2, 0..=9);
/// model.post(mdd(&x, [('r', 0, 'a'), ('r', 1, 'a'), ('r', 2, 'b'), ('a', 5, 't'), ('b', 7, 't')]))?;
/// assert_eq!(model.solutions().count(), 3);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails unless there is one root and one terminal, and as for [`regular`].
pub fn mdd<T, V, S, I>(vars: &[Var<T>], arcs: I) -> impl Constraint + use<T, V, S, I>
where
    T: Value,
    V: ValueOf<T>,
    S: Eq + Hash,
    I: IntoIterator<Item = (S, V, S)>,
{
    let (vars, diagram) = (erase(vars), numbered::<T, V, S>(Numbering::new(), arcs));
    Decomposition(move |model: &mut Model| post(model, "mdd", &vars, rooted(diagram)?))
}

fn numbered<T: Value, V: ValueOf<T>, S: Eq + Hash>(
    mut states: Numbering<S>,
    transitions: impl IntoIterator<Item = (S, V, S)>,
) -> Automaton {
    let number = |(from, value, to): (S, V, S)| (states.of(from), code::<T>(value), states.of(to));
    let transitions = transitions.into_iter().map(number).collect();
    Automaton::new(states.len(), transitions)
}

/// Makes the root the start, and the terminal final.
fn rooted(mut diagram: Automaton) -> Result<Automaton, Error> {
    let mut is_root = vec![true; diagram.exits.len()];
    for &(_, to) in diagram.exits.iter().flatten() {
        is_root[to as usize] = false;
    }
    diagram.is_final = diagram.exits.iter().map(Vec::is_empty).collect();
    for (verb, marks) in [("enters", &is_root), ("leaves", &diagram.is_final)] {
        let found = marks.iter().filter(|&&mark| mark).count();
        if found != 1 {
            let reason = format!("needs one node that no arc {verb}, but has {found}");
            return Err(Error::invalid_argument("mdd", reason));
        }
    }
    diagram.start = is_root.iter().take_while(|&&is_root| !is_root).count() as u32;
    Ok(diagram)
}

fn post(model: &mut Model, name: &str, vars: &[Var], automaton: Automaton) -> Result<(), Error> {
    let domains = domains(model, name, vars)?;
    let automaton = match automaton.is_deterministic() {
        true => automaton,
        false => automaton.determinised().unwrap_or(automaton),
    };
    let is_deterministic = automaton.is_deterministic();
    let limit = match is_deterministic {
        true => MAX_IN_TABLES,
        false => MAX_IN_CONDITIONS,
    };
    let layers = automaton.reachable(&domains, limit).ok_or_else(|| {
        Error::invalid_argument(
            name,
            format!("unrolls past the limit of {limit} transitions"),
        )
    })?;
    let is_final = |&state: &u32| automaton.is_final[state as usize];
    if !layers[vars.len()].iter().any(is_final) {
        model.post(Expr::from(false))
    } else if is_deterministic {
        chain(model, vars, &domains, &automaton, &layers)
    } else {
        track_every_state(model, vars, &domains, &automaton)
    }
}

fn chain(
    model: &mut Model,
    vars: &[Var],
    domains: &[ValueSet],
    automaton: &Automaton,
    layers: &[Vec<u32>],
) -> Result<(), Error> {
    let mut tables = FxHashMap::<Vec<Exits>, SmartTable>::default();
    let mut steps = Vec::with_capacity(vars.len());
    automaton.merge_layers(domains, layers, |layer| {
        let states = layer.len();
        let table = tables
            .entry(layer)
            .or_insert_with_key(|key| step(key, vars[0]));
        steps.push((states, table.clone()));
    });
    let sizes = steps.iter().rev().map(|&(states, _)| states).chain([1]);
    let states: Vec<_> = sizes.map(|size| model.int(0..size)).collect();
    for (at, (_, table)) in steps.iter().rev().enumerate() {
        model.post(table.with_scope([states[at], vars[at], states[at + 1]]))?;
    }
    Ok(())
}

/// The table of a state, a value and the next state. Until it is given a scope, `stand_in` is in
/// each column.
fn step(layer: &[Exits], stand_in: Var) -> SmartTable {
    let mut table = TableBuilder::new([stand_in; 3]);
    for (from, exits) in layer.iter().enumerate() {
        for (to, values) in by_target(exits.iter().copied()) {
            table.row([
                Entry::compare(0, Relation::Eq, from),
                Entry::one_of(1, values),
                Entry::compare(2, Relation::Eq, to),
            ]);
        }
    }
    table.build()
}

/// The values that lead to each state.
fn by_target(exits: impl Iterator<Item = (i64, u32)>) -> impl Iterator<Item = (u32, ValueSet)> {
    let mut values = BTreeMap::<u32, Vec<i64>>::new();
    exits.for_each(|(value, to)| values.entry(to).or_default().push(value));
    (values.into_iter()).map(|(to, values)| (to, values.into_iter().collect()))
}

/// A variable for the state of a nondeterministic automaton would count a sequence once for each
/// way through. So each state gets a flag, which says whether the values so far can lead to it.
fn track_every_state(
    model: &mut Model,
    vars: &[Var],
    domains: &[ValueSet],
    automaton: &Automaton,
) -> Result<(), Error> {
    let mut flags = vec![(automaton.start, Expr::from(true))];
    for (&var, domain) in vars.iter().zip(domains) {
        let mut ways = BTreeMap::<u32, Vec<Expr<bool>>>::new();
        for (from, flag) in flags.drain(..) {
            for (to, values) in by_target(automaton.exits_within(from, domain)) {
                let way = flag.clone().and(Expr::from(var).is_in(values));
                ways.entry(to).or_default().push(way);
            }
        }
        for (state, ways) in ways {
            flags.push((state, model.define::<bool>(Expr::any(ways))?.into()));
        }
    }
    flags.retain(|&(state, _)| automaton.is_final[state as usize]);
    model.post(Expr::any(flags.into_iter().map(|(_, flag)| flag)))
}

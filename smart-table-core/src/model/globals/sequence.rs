//! Sequences that an automaton accepts.
//!
//! The decomposition is a chain of tables. Between every two variables stands one for the state,
//! and a table of three columns allows the transitions. A chain has no cycle, so it prunes perfectly
//! unless a variable is repeated.

use std::collections::BTreeMap;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use smart_table_rules::{Entry, Relation, ValueSet};

use super::automaton::{Automaton, Exits, Numbering};
use super::support::Checked;
use crate::error::Error;
use crate::formula::{Spelling, counted};
use crate::model::arguments::{ValueOf, code};
use crate::model::constraint::Constraint;
use crate::model::data::{Global, Model};
use crate::model::expr::Expr;
use crate::model::table::{SmartTable, TableBuilder};
use crate::var::{Value, Var, VarId, erase};

/// The most transitions that an automaton may unroll into as tables, whose rows are mostly shared.
const MAX_IN_TABLES: usize = 100_000_000;
/// The most that it may unroll into as conditions.
const MAX_IN_CONDITIONS: usize = 2_000_000;

/// This many transitions take a search about as much room as one small rule.
const TRANSITIONS_PER_RULE: usize = 16;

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
    Checked(move |model: &mut Model| Sequence::new(model, "regular", &vars, automaton))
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
    Checked(move |model: &mut Model| Sequence::new(model, "mdd", &vars, rooted(diagram)?))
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

/// The automaton accepts the values of the variables, in order.
pub(crate) struct Sequence {
    pub vars: Vec<VarId>,
    /// It is deterministic, unless it has no small deterministic form.
    pub automaton: Automaton,
}

/// The states that an automaton can be in before each variable, and after the last.
type Layers = Vec<Vec<u32>>;

impl Sequence {
    fn new(model: &Model, name: &str, vars: &[Var], automaton: Automaton) -> Result<Self, Error> {
        let vars = model.ids_of(vars.iter().copied(), || name.into())?;
        let automaton = match automaton.is_deterministic() {
            true => automaton,
            false => automaton.determinised().unwrap_or(automaton),
        };
        let limit = match automaton.is_deterministic() {
            true => MAX_IN_TABLES,
            false => MAX_IN_CONDITIONS,
        };
        let sequence = Self { vars, automaton };
        let reason = || format!("unrolls past the limit of {limit} transitions");
        match sequence
            .automaton
            .reachable(&sequence.domains(model), limit)
        {
            Some(layers) => sequence.check_symbols(model, &layers).map(|()| sequence),
            None => Err(Error::invalid_argument(name, reason())),
        }
    }

    /// Variables may have different lists of symbols, unless one state reads a value in both.
    fn check_symbols(&self, model: &Model, layers: &Layers) -> Result<(), Error> {
        let mut readers = BTreeMap::<u32, Vec<VarId>>::new();
        let with_symbols =
            (self.vars.iter().zip(layers)).filter(|(var, _)| model.formats.contains_key(var));
        for (&var, layer) in with_symbols {
            layer
                .iter()
                .for_each(|&state| readers.entry(state).or_default().push(var));
        }
        // Many states are read by the same variables, which are then checked once.
        let mut values = BTreeMap::<Vec<VarId>, Vec<i64>>::new();
        for (state, vars) in readers {
            let exits = self.automaton.exits[state as usize].iter();
            values
                .entry(vars)
                .or_default()
                .extend(exits.map(|exit| exit.0));
        }
        (values.into_iter()).try_for_each(|(vars, values)| {
            model.check_symbols(&vars, &values.into_iter().collect())
        })
    }

    fn domains(&self, model: &Model) -> Vec<ValueSet> {
        (self.vars.iter().map(|&var| model.values_of(var).clone())).collect()
    }

    /// `None` if no values within the domains are accepted.
    fn layers(&self, domains: &[ValueSet]) -> Option<Layers> {
        let layers = self.automaton.reachable(domains, usize::MAX)?;
        let is_final = |&state: &u32| self.automaton.is_final[state as usize];
        layers[domains.len()].iter().any(is_final).then_some(layers)
    }

    /// Posts the chain of tables, and gives the last state, which is 0 where the values are accepted.
    /// If it `may_fail`, each layer after the first has one more state, for values that are not.
    fn chain(
        &self,
        model: &mut Model,
        domains: &[ValueSet],
        layers: &Layers,
        may_fail: bool,
    ) -> Result<Var, Error> {
        let vars: Vec<Var> = self.vars.iter().map(|&var| model.var(var)).collect();
        let mut tables = FxHashMap::<(Vec<Exits>, Option<usize>), SmartTable>::default();
        let (mut sizes, mut steps) = (vec![1], Vec::with_capacity(vars.len()));
        self.automaton.merge_layers(domains, layers, |layer| {
            let failed = sizes.last().copied().filter(|_| may_fail);
            sizes.push(layer.len());
            let table = tables.entry((layer, failed));
            steps.push(
                table
                    .or_insert_with_key(|(layer, _)| step(layer, failed, vars[0]))
                    .clone(),
            );
        });
        let mut states = Vec::with_capacity(sizes.len());
        for size in sizes.into_iter().rev() {
            states.push(model.int(0..size + usize::from(may_fail && !states.is_empty())));
        }
        for (at, table) in steps.iter().rev().enumerate() {
            model.post(table.with_scope([states[at], vars[at], states[at + 1]]))?;
        }
        Ok(states[vars.len()])
    }

    /// A variable for the state of a nondeterministic automaton would count a sequence once for each
    /// way through. So each state gets a flag, which says whether the values so far can lead to it.
    fn track_every_state(&self, model: &mut Model, domains: &[ValueSet]) -> Result<(), Error> {
        let mut flags = vec![(self.automaton.start, Expr::from(true))];
        for (&var, domain) in self.vars.iter().zip(domains) {
            let mut ways = BTreeMap::<u32, Vec<Expr<bool>>>::new();
            for (from, flag) in flags.drain(..) {
                for (to, values) in by_target(self.automaton.exits_within(from, domain)) {
                    let way = flag
                        .clone()
                        .and(Expr::from(model.var::<i64>(var)).is_in(values));
                    ways.entry(to).or_default().push(way);
                }
            }
            for (state, ways) in ways {
                flags.push((state, model.define::<bool>(Expr::any(ways))?.into()));
            }
        }
        flags.retain(|&(state, _)| self.automaton.is_final[state as usize]);
        model.post(Expr::any(flags.into_iter().map(|(_, flag)| flag)))
    }
}

impl Global for Sequence {
    fn vars(&self) -> Vec<VarId> {
        self.vars.clone()
    }

    /// The fewest values that must change for the automaton to accept them, or else all.
    fn violation(&self, values: &[i64]) -> u64 {
        let word: Vec<_> = self.vars.iter().map(|&var| values[var as usize]).collect();
        // Allowing no change follows only the transitions that are taken, which is much quicker.
        (self.automaton.fewest_changes(&word, 0))
            .or_else(|| self.automaton.fewest_changes(&word, u64::MAX))
            .unwrap_or(word.len().max(1) as u64)
    }

    fn title(&self, _: &dyn Spelling) -> String {
        format!(
            "an automaton of {}",
            counted(self.automaton.exits.len(), "state")
        )
    }

    fn size(&self) -> u64 {
        (self.vars.len() * (1 + self.automaton.transitions() / TRANSITIONS_PER_RULE)) as u64
    }

    fn decompose(&self, model: &mut Model) -> Result<(), Error> {
        let domains = self.domains(model);
        match self.layers(&domains) {
            None => model.post(Expr::from(false)),
            Some(_) if !self.automaton.is_deterministic() => {
                self.track_every_state(model, &domains)
            }
            Some(layers) => self.chain(model, &domains, &layers, false).map(drop),
        }
    }

    /// With a state for failure, every state stays a function of the values, broken or not.
    fn soften(&self, model: &mut Model) -> Result<Option<Var<bool>>, Error> {
        let domains = self.domains(model);
        let Some(layers) = self
            .layers(&domains)
            .filter(|_| self.automaton.is_deterministic())
        else {
            return Ok(None);
        };
        let last = self.chain(model, &domains, &layers, true)?;
        Ok(Some(model.var(last.id)))
    }
}

/// The table of a state, a value and the next state. If there is a `failed` next state, all other
/// values lead to it, and so does the state after the layer's last. Until the table is given a
/// scope, `stand_in` is in each column.
fn step(layer: &[Exits], failed: Option<usize>, stand_in: Var) -> SmartTable {
    let mut table = TableBuilder::new([stand_in; 3]);
    let is = |column: usize, state: usize| Entry::compare(column, Relation::Eq, state);
    for (from, exits) in layer.iter().enumerate() {
        for (to, values) in by_target(exits.iter().copied()) {
            table.row([is(0, from), Entry::one_of(1, values), is(2, to as usize)]);
        }
        if let Some(failed) = failed {
            let taken = exits.iter().map(|&(value, _)| value).collect();
            table.row([is(0, from), Entry::none_of(1, taken), is(2, failed)]);
        }
    }
    if let Some(failed) = failed {
        table.row([is(0, layer.len()), is(2, failed)]);
    }
    table.build()
}

/// The values that lead to each state.
fn by_target(exits: impl Iterator<Item = (i64, u32)>) -> impl Iterator<Item = (u32, ValueSet)> {
    let mut values = BTreeMap::<u32, Vec<i64>>::new();
    exits.for_each(|(value, to)| values.entry(to).or_default().push(value));
    (values.into_iter()).map(|(to, values)| (to, values.into_iter().collect()))
}

//! Finds the choices of tasks or boxes, such as a machine or a rotation, and lists their options.
//!
//! A machine may be one variable, or a Boolean for each machine of which one is true, or a length for
//! each of which one is not 0. All come to the same: a few variables, the rules on those alone, and the
//! values that keep these rules.

use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId};
use super::groups::Groups;
use crate::var::VarId;

pub(super) const MAX_CHOICE_VARS: usize = 128;
const MAX_OPTIONS: usize = 256;

#[derive(Default)]
pub(super) struct Choice {
    pub vars: Vec<VarId>,
    /// Each has a value for each variable.
    pub options: Vec<Vec<i64>>,
    /// The operations that depend on it.
    pub operations: Vec<usize>,
}

impl Choice {
    /// Gives `set` the values of an option.
    #[inline]
    pub fn describe(&self, option: usize, mut set: impl FnMut(VarId, i64)) {
        (self.vars.iter().zip(&self.options[option])).for_each(|(&var, &value)| set(var, value));
    }

    /// The option that agrees with the hints, if there are any.
    pub fn hinted(&self, hints: &dyn Fn(VarId) -> Option<i64>) -> Option<usize> {
        self.options.iter().position(|values| {
            let known = self
                .vars
                .iter()
                .zip(values)
                .filter_map(|(&var, &value)| Some(hints(var)? == value));
            known.reduce(|all, one| all && one) == Some(true)
        })
    }
}

pub(super) struct Choices {
    /// The first has no variable and one option.
    pub list: Vec<Choice>,
    pub of_var: FxHashMap<VarId, usize>,
}

impl Choices {
    /// Each of `sets` has the variables on which one operation depends. The rules that the options keep
    /// are taken out of `checks`. `is_timed` says which nodes depend on a start.
    pub fn find(
        graph: &Graph,
        sets: &[Vec<VarId>],
        is_timed: &[bool],
        checks: &mut Vec<NodeId>,
    ) -> Option<Self> {
        let (mut groups, mut is_chosen) = (
            Groups::new(graph.domains.len()),
            vec![false; graph.domains.len()],
        );
        for vars in sets {
            for &var in vars {
                groups.join(vars[0] as usize, var as usize);
                is_chosen[var as usize] = true;
            }
        }
        let is_affected = graph.dependents(sets.iter().flatten().copied());
        let scope = |check: NodeId| {
            let is_candidate = is_affected[check as usize] && !is_timed[check as usize];
            Some(
                is_candidate
                    .then(|| graph.cone([check], MAX_CHOICE_VARS))??
                    .vars,
            )
        };
        // A variable that a rule ties to one of a choice, as a machine to a length, belongs to it.
        let was_chosen = is_chosen.clone();
        for vars in checks.iter().filter_map(|&check| scope(check)) {
            if let [a, b] = vars[..]
                && let Some(other) = [a, b].into_iter().find(|&var| !was_chosen[var as usize])
                && graph.domain(other).size() <= MAX_OPTIONS as u64
                && !std::mem::replace(&mut is_chosen[other as usize], true)
            {
                groups.join(a as usize, b as usize);
            }
        }
        let mut found = Self {
            list: vec![Choice::default()],
            of_var: FxHashMap::default(),
        };
        for vars in groups.lists((0..is_chosen.len()).filter(|&var| is_chosen[var])) {
            let vars = Vec::from_iter(vars.into_iter().map(|var| var as VarId));
            found
                .of_var
                .extend(vars.iter().map(|&var| (var, found.list.len())));
            found.list.push(Choice {
                vars,
                ..Choice::default()
            });
        }
        let mut rules = vec![Vec::new(); found.list.len()];
        checks.retain(|&check| {
            let choice = scope(check).and_then(|vars| {
                let first = found.of_var.get(vars.first()?)?;
                vars.iter()
                    .all(|var| found.of_var.get(var) == Some(first))
                    .then_some(*first)
            });
            choice.map(|choice| rules[choice].push(check)).is_none()
        });
        let mut values = graph.completed(&graph.least_values());
        for (choice, rules) in found.list.iter_mut().zip(rules) {
            let cone = graph.cone(rules.iter().copied(), MAX_CHOICE_VARS)?;
            let keeps_the_rules = |option: &Vec<i64>| {
                (choice.vars.iter().zip(option))
                    .for_each(|(&var, &value)| values[var as usize] = value);
                graph.evaluate_all(&cone.nodes, &mut values);
                rules.iter().all(|&rule| values[rule as usize] == 0)
            };
            let options = candidates(graph, &choice.vars)?
                .into_iter()
                .filter(keeps_the_rules);
            choice.options = options.take(MAX_OPTIONS).collect();
            (!choice.options.is_empty()).then_some(())?;
        }
        Some(found)
    }
}

/// All the values of the variables if they are few, or else those in which two at most are above
/// their least. `None` if even those are too many.
fn candidates(graph: &Graph, vars: &[VarId]) -> Option<Vec<Vec<i64>>> {
    let domains = vars
        .iter()
        .map(|&var| Vec::from_iter(graph.domain(var).values().take(MAX_OPTIONS)));
    let domains = Vec::from_iter(domains);
    let count = domains
        .iter()
        .fold(1_usize, |count, values| count.saturating_mul(values.len()));
    let max_raised = if count <= MAX_OPTIONS { vars.len() } else { 2 };
    (domains.iter().map(|values| values.len() - 1).sum::<usize>() <= MAX_OPTIONS).then_some(())?;
    let mut options = vec![(0, Vec::from_iter(domains.iter().map(|values| values[0])))];
    for (position, values) in domains.iter().enumerate() {
        for known in 0..options.len() {
            for &value in &values[1..] {
                if options[known].0 < max_raised {
                    let (raised, mut option) = options[known].clone();
                    option[position] = value;
                    options.push((raised + 1, option));
                }
            }
        }
    }
    Some(options.into_iter().map(|(_, option)| option).collect())
}

//! `<regular>`, `<mdd>`, `<stretch>` and `<precedence>`.

use super::poster::{Poster, Result, refusal};
use crate::limits::MAX_TRANSITIONS;
use crate::xcsp3::instance::{Automaton, Expression};
use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_core::{Expr, ValueSet, precedence, regular};

fn refuse_many_transitions(counts: impl Iterator<Item = u64>) -> Result<()> {
    match counts.fold(0, u64::saturating_add) > MAX_TRANSITIONS {
        true => Err(refusal(format!(
            "has an automaton that passes the limit of {MAX_TRANSITIONS} transitions"
        ))),
        false => Ok(()),
    }
}

impl Poster<'_> {
    pub(super) fn regular(&mut self, list: &[Expression], automaton: &Automaton) -> Result<()> {
        let vars = self.vars(list)?;
        let possible = self.values_of(&vars)?;
        let labels = automaton.transitions.iter();
        let labels = Vec::from_iter(labels.map(|(_, values, _)| values.intersection(&possible)));
        refuse_many_transitions(labels.iter().map(ValueSet::size))?;
        let transitions = (automaton.transitions.iter().zip(&labels))
            .flat_map(|(&(from, _, to), values)| values.values().map(move |v| (from, v, to)));
        let finals = automaton.finals.iter().copied();
        (self.model).post(regular(&vars, transitions, automaton.start, finals))
    }

    /// The automaton's state is the value of the current run, and its length so far. That stops
    /// growing where it no longer matters.
    pub(super) fn stretch(
        &mut self,
        list: &[Expression],
        widths: &[(i64, ValueSet)],
        patterns: Option<&[[i64; 2]]>,
    ) -> Result<()> {
        let (vars, len) = (self.vars(list)?, list.len() as i64);
        let values = self.values_of(&vars)?;
        refuse_many_transitions([values.size().saturating_pow(2)].into_iter())?;
        let (any_width, listed) = (
            ValueSet::from_iter([1..=len.max(1)]),
            FxHashMap::from_iter(widths.iter().map(|(value, widths)| (*value, widths))),
        );
        let run = |value| {
            let widths = any_width.intersection(listed.get(&value).unwrap_or(&&any_width));
            let longest = match widths.ranges().last() {
                Some(open) if *open.end() == len => *open.start(),
                _ => widths.max().unwrap_or(0),
            };
            (value, widths, longest)
        };
        let runs = Vec::from_iter(values.values().map(run));
        refuse_many_transitions(runs.iter().map(|run| run.2 as u64 * values.size()))?;
        let patterns = patterns.map(FxHashSet::from_iter);
        let (mut transitions, mut finals) = (Vec::new(), vec![None]);
        for &(value, ref widths, longest) in &runs {
            transitions.push((None, value, Some((value, 1))));
            for width in 1..=longest {
                let state = Some((value, width));
                if width < longest || widths.contains(len) {
                    transitions.push((state, value, Some((value, longest.min(width + 1)))));
                }
                if widths.contains(width) {
                    let may_follow = |&next: &i64| {
                        next != value
                            && (patterns.as_ref()).is_none_or(|all| all.contains(&[value, next]))
                    };
                    let others = values.values().filter(may_follow);
                    transitions.extend(others.map(|next| (state, next, Some((next, 1)))));
                    finals.push(state);
                }
            }
        }
        self.model.post(regular(&vars, transitions, None, finals))
    }

    pub(super) fn precedence(
        &mut self,
        list: &[Expression],
        values: Option<&[i64]>,
        covered: bool,
    ) -> Result<()> {
        let vars = self.vars(list)?;
        if let Some(values) = values {
            let ordered = precedence(&vars, values.iter().copied());
            return (self.model).post(if covered { ordered.covered() } else { ordered });
        }
        // However wide the domains are, no more values can occur than there are variables.
        let all = self.values_of(&vars)?;
        let first: ValueSet = all.values().take(vars.len()).collect();
        if first != all {
            for &var in &vars {
                self.model.post(Expr::from(var).is_in(first.clone()))?;
            }
        }
        self.model.post(precedence(&vars, first.values()))
    }
}

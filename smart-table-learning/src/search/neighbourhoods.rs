//! Which parts of a solution to keep while the rest is searched anew.
//!
//! Some variables are *freed*, and the others are kept, more or less strictly. Four rules of freeing
//! know nothing of the model's purpose. Where the model is a plan, others free what a planner would:
//! a window of time, a few routes or people, or stretches of a tour.

use std::collections::VecDeque;

use smart_table_rules::Random;
use smart_table_rules::sort;

use crate::flat::{Constraint, FlatModel, Part};
use crate::literal::{Lit, Var};

/// How the freed variables are picked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Freeing {
    Scattered,
    /// A few stretches of variables that were declared together, such as rows of a roster.
    Stretches,
    /// Variables with values near each other, such as a window of time or a few bins.
    SimilarValues,
    /// Variables that are reached from one through the constraints.
    Connected,
    /// The parts of the plan within a window of time.
    Window,
    /// The parts of a few jobs, vehicles or people.
    Owners,
    /// A few stretches of the model's longest circuit.
    Tour,
}

/// How a *quantity* is kept, which is a variable whose values are not told apart by literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keeping {
    Value,
    /// It may fall, as a task may start earlier.
    Ceiling,
    /// It is free, but the conditions that order it against other kept quantities stay.
    Order,
}

pub(super) struct Neighbourhoods<'m> {
    model: &'m FlatModel,
    /// For each variable, the constraints on it or on its value literals.
    constraints_of: Vec<Vec<u32>>,
    /// For a value literal its variable, and for any other variable itself.
    owners: Vec<Var>,
    is_primary: Vec<bool>,
    /// The conditions of differences, each with its two variables.
    orderings: Vec<(Lit, [Var; 2])>,
    /// The arcs that leave each node of the longest circuit.
    arcs: &'m [Vec<(u32, Lit)>],
    /// The work of the latest call.
    pub work: u64,
}

impl<'m> Neighbourhoods<'m> {
    pub fn new(model: &'m FlatModel) -> Self {
        let mut owners: Vec<_> = (0..model.vars.len() as u32).map(Var).collect();
        for (var, domain) in (0..).map(Var).zip(&model.vars) {
            (domain.equals.iter()).for_each(|&(_, flag)| owners[flag.index()] = var);
        }
        let (mut constraints_of, mut orderings) = (vec![Vec::new(); owners.len()], Vec::new());
        for (number, constraint) in (0..).zip(&model.constraints) {
            constraint.each_var(&mut |var| {
                let list: &mut Vec<u32> = &mut constraints_of[owners[var.index()].index()];
                if var != Var::ZERO && list.last() != Some(&number) {
                    list.push(number);
                }
            });
            if let Constraint::Linear(linear) = constraint
                && let ([(1, x), (1, y)], true) = (&linear.terms[..], linear.when != Lit::TRUE)
            {
                orderings.push((linear.when, [x.var(), y.var()]));
            }
        }
        let mut is_primary = vec![false; owners.len()];
        (model.primary.iter()).for_each(|var| is_primary[var.index()] = true);
        let circuits = model.constraints.iter().filter_map(|own| match own {
            Constraint::Circuit(arcs) => Some(&arcs[..]),
            _ => None,
        });
        Self {
            arcs: circuits.max_by_key(|arcs| arcs.len()).unwrap_or_default(),
            model,
            constraints_of,
            owners,
            is_primary,
            orderings,
            work: 0,
        }
    }

    fn is_quantity(&self, var: Var) -> bool {
        let domain = &self.model.vars[var.index()];
        domain.values.size() > 2 * domain.equals.len() as u64 + 4
    }

    /// The neighbourhoods that differ on this model.
    pub fn kinds(&self) -> Vec<(Freeing, Keeping)> {
        use Freeing::{Connected, Owners, Scattered, SimilarValues, Stretches, Tour, Window};
        let keepings = match self.model.primary.iter().any(|&var| self.is_quantity(var)) {
            true => &[Keeping::Value, Keeping::Ceiling, Keeping::Order][..],
            false => &[Keeping::Value],
        };
        let mut freeings = vec![Scattered, Stretches, SimilarValues, Connected];
        if !self.model.parts.is_empty() {
            freeings.extend([Window, Owners]);
        }
        let mut kinds = Vec::from_iter((!self.arcs.is_empty()).then_some((Tour, Keeping::Value)));
        for &keeping in keepings {
            kinds.extend(freeings.iter().map(|&freeing| (freeing, keeping)));
        }
        kinds
    }

    /// For each variable, whether it is freed. About `share` of the user's variables are, or of the
    /// plan's parts. What is no part of the plan mostly follows from it, and is freed with any part.
    pub fn free(
        &mut self,
        how: Freeing,
        share: f64,
        values: &[i64],
        random: &mut Random,
    ) -> Vec<bool> {
        let (mut vars, parts) = (self.model.primary.clone(), &self.model.parts);
        let share_of = |all: usize| ((all as f64 * share) as usize + 2).min(all);
        let count = share_of(vars.len());
        let is_by_plan = matches!(how, Freeing::Window | Freeing::Owners | Freeing::Tour);
        let mut is_free = vec![is_by_plan; self.owners.len()];
        self.work = 4 * vars.len() as u64;
        match how {
            Freeing::Connected => self.free_connected(count, &mut is_free, random),
            Freeing::Scattered => {
                random.shuffle(&mut vars);
                vars[..count]
                    .iter()
                    .for_each(|var| is_free[var.index()] = true);
            }
            Freeing::Stretches => free_stretches(&vars, count, &mut is_free, random),
            Freeing::SimilarValues => {
                // Variables of different kinds have nothing to say to each other by their values.
                let (mut quantities, mut others): (Vec<Var>, Vec<Var>) =
                    vars.iter().partition(|&&var| self.is_quantity(var));
                for kind in [&mut quantities, &mut others] {
                    sort::by_key(kind, |var| sort::signed(values[var.index()]));
                    let count = (count * kind.len()).div_ceil(vars.len().max(1));
                    free_stretches(kind, count, &mut is_free, random);
                }
            }
            Freeing::Window | Freeing::Owners => {
                let kept = kept_parts(parts, how, share_of(parts.len()), values, random);
                for int in kept.iter().flat_map(|part| &part.ints) {
                    is_free[int.view.var().index()] = false;
                }
            }
            Freeing::Tour => {
                let successors = self.successors_along_tour(values);
                (successors.iter()).for_each(|var| is_free[var.index()] = false);
                let count = share_of(successors.len());
                free_stretches(&successors, count, &mut is_free, random);
            }
        }
        is_free
    }

    /// The variable that says where the tour goes from each node, in the order of the visits. The
    /// nodes that it leaves out come last.
    fn successors_along_tour(&mut self, values: &[i64]) -> Vec<Var> {
        let (mut successors, mut is_listed) = (Vec::new(), vec![false; self.arcs.len()]);
        for first in 0..self.arcs.len() {
            let mut node = first;
            while !std::mem::replace(&mut is_listed[node], true)
                && let Some(&(to, lit)) = self.arcs[node].iter().find(|arc| arc.1.holds(values))
            {
                self.work += self.arcs[node].len() as u64 / 2;
                successors.extend((lit != Lit::TRUE).then(|| self.owners[lit.var().index()]));
                node = to as usize;
            }
        }
        successors
    }

    fn free_connected(&mut self, mut count: usize, is_free: &mut [bool], random: &mut Random) {
        let model = self.model;
        let (mut is_reached, mut is_read) =
            (is_free.to_vec(), vec![false; model.constraints.len()]);
        let (mut queue, mut scope) = (VecDeque::new(), Vec::new());
        let mut reach = |var: Var, queue: &mut VecDeque<Var>, count: &mut usize| {
            if *count > 0 && !std::mem::replace(&mut is_reached[var.index()], true) {
                is_free[var.index()] = self.is_primary[var.index()];
                *count -= usize::from(self.is_primary[var.index()]);
                queue.push_back(var);
            }
        };
        while count > 0 {
            let Some(var) = queue.pop_front() else {
                reach(
                    model.primary[random.below(model.primary.len())],
                    &mut queue,
                    &mut count,
                );
                continue;
            };
            // One constraint at a time, so that a variable in many does not flood the neighbourhood.
            let own = &self.constraints_of[var.index()];
            let start = random.below(own.len().max(1));
            let mut unread = own[start..]
                .iter()
                .chain(&own[..start])
                .filter(|&&at| !is_read[at as usize]);
            let Some(&number) = unread.next() else {
                continue;
            };
            is_read[number as usize] = true;
            scope.clear();
            model.constraints[number as usize]
                .each_var(&mut |var| scope.push(self.owners[var.index()]));
            self.work += 8 + 4 * scope.len() as u64;
            random.shuffle(&mut scope);
            let share = count.div_ceil(2).max(3);
            scope
                .iter()
                .take(share)
                .for_each(|&other| reach(other, &mut queue, &mut count));
            queue.push_back(var);
        }
    }

    /// The literals of a solution that are kept.
    pub fn keep(
        &self,
        (freeing, how): (Freeing, Keeping),
        is_free: &[bool],
        values: &[i64],
        random: &mut Random,
    ) -> Vec<Lit> {
        let is_kept = |var: &Var| !is_free[var.index()];
        if freeing == Freeing::Tour {
            let arcs = self.arcs.iter().flatten().map(|&(_, lit)| lit);
            return Vec::from_iter(
                arcs.filter(|lit| lit.holds(values) && is_kept(&self.owners[lit.var().index()])),
            );
        }
        let mut vars: Vec<_> = self.model.primary.iter().copied().filter(is_kept).collect();
        random.shuffle(&mut vars);
        // Quantities come last, since they often follow from the rest.
        sort::by_key(&mut vars, |&var| self.is_quantity(var).into());
        let mut lits = Vec::new();
        for var in vars {
            let (view, value) = (var.view(), values[var.index()]);
            match how {
                Keeping::Ceiling if self.is_quantity(var) => lits.push(view.at_most(value)),
                Keeping::Order if self.is_quantity(var) => {}
                _ => lits.extend([view.at_least(value), view.at_most(value)]),
            }
        }
        if how == Keeping::Order {
            let holding = self.orderings.iter().filter(|(when, pair)| {
                when.holds(values)
                    && pair.iter().all(is_kept)
                    && is_kept(&self.owners[when.var().index()])
            });
            lits.extend(holding.map(|&(when, _)| when));
        }
        lits
    }
}

/// All parts but about `count`: those of a window of time, or all those of some owners.
fn kept_parts<'p>(
    parts: &'p [Part],
    how: Freeing,
    count: usize,
    values: &[i64],
    random: &mut Random,
) -> Vec<&'p Part> {
    let mut parts = Vec::from_iter(parts);
    if how == Freeing::Window {
        sort::by_key(&mut parts, |part| sort::signed(part.time.value(values)));
        let first = random.below(parts.len() - count + 1);
        parts.drain(first..first + count);
        return parts;
    }
    sort::by_key(&mut parts, |part| sort::signed(part.owner.value(values)));
    let mut shares =
        Vec::from_iter(parts.chunk_by(|a, b| a.owner.value(values) == b.owner.value(values)));
    random.shuffle(&mut shares);
    // It takes two owners to hand a part from one to the other.
    let (mut freed, mut owners) = (0, 0);
    while (freed < count || owners < 2)
        && let Some(share) = shares.pop()
    {
        (freed, owners) = (freed + share.len(), owners + 1);
    }
    shares.concat()
}

/// Frees `count` of the variables, in one to three stretches.
fn free_stretches(vars: &[Var], count: usize, is_free: &mut [bool], random: &mut Random) {
    let stretches = 1 + random.below(3);
    for _ in 0..stretches {
        let from_start = vars
            .iter()
            .cycle()
            .skip(random.below(vars.len().max(1)))
            .take(vars.len());
        let mut missing = count.div_ceil(stretches);
        for var in from_start {
            if missing > 0 && !std::mem::replace(&mut is_free[var.index()], true) {
                missing -= 1;
            }
        }
    }
}

//! Finds the precedences of a shop, its jobs, and whether its cost is a makespan.
//!
//! All are read as *differences*: one start, less another, plus terms that depend on their choices,
//! is at most 0. A rule on the greatest of several ends is a difference for each.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::data::{MAX_TIME, NO_LAG, Precedence, Shop};
use crate::planning::choices::MAX_CHOICE_VARS;
use crate::planning::graph::{Graph, NodeId, Op, Operand};
use crate::planning::groups::Groups;
use crate::var::VarId;

/// A variable with more values than this may be a time, even if no task starts at it.
const MAX_VALUES_OF_A_CHOICE: u64 = 64;

/// The most lags of one precedence, differences of one rule, and greatest terms within each other.
const MAX_LAGS: usize = 4096;
const MAX_DIFFERENCES: usize = 1 << 17;
const MAX_NESTING: usize = 4;

/// The variables that look like times, such as the start of a step that needs no machine.
pub(super) fn milestones(graph: &Graph, checks: &[NodeId]) -> Vec<VarId> {
    let is_time = |term: &Operand| {
        graph.op(term.1) == Op::Free && graph.domain(term.1).size() > MAX_VALUES_OF_A_CHOICE
    };
    let mut times = Vec::new();
    for &check in checks
        .iter()
        .filter(|&&check| graph.op(check) == Op::Excess)
    {
        let mut terms = graph.linear(graph.operands(check)[0].1).0;
        terms.retain(is_time);
        if let [(1, a), (-1, b)] | [(-1, a), (1, b)] = terms[..] {
            times.extend([a, b]);
        }
    }
    times
}

/// The start of `from` plus a lag is at most that of `to`. A side that is missing counts as 0.
struct Difference {
    from: Option<usize>,
    to: Option<usize>,
    lags: SmallVec<[i64; 1]>,
    strides: [usize; 2],
}

pub(super) struct PrecedenceReader<'a> {
    graph: &'a Graph,
    shop: &'a mut Shop,
    values: Vec<i64>,
    by_start: FxHashMap<VarId, usize>,
    is_timed: Vec<bool>,
    found: Vec<Difference>,
}

impl<'a> PrecedenceReader<'a> {
    /// `values` has one for each node.
    pub fn new(graph: &'a Graph, shop: &'a mut Shop, values: Vec<i64>) -> Self {
        let starts = shop.operations.iter().map(|own| own.start).zip(0..);
        let by_start = FxHashMap::from_iter(starts.filter(|&(var, _)| graph.op(var) == Op::Free));
        Self {
            graph,
            values,
            is_timed: graph.dependents(by_start.keys().copied()),
            by_start,
            shop,
            found: Vec::new(),
        }
    }

    pub fn read(mut self) {
        let (mut arcs, mut numbers) = (Vec::new(), FxHashMap::default());
        let checks = std::mem::take(&mut self.shop.checks);
        let mut is_kept = vec![false; checks.len()];
        for (position, &check) in checks.iter().enumerate() {
            is_kept[position] =
                !(self.is_timed[check as usize] && self.read_check(check, &[]).is_some());
            for difference in std::mem::take(&mut self.found) {
                match (difference.from, difference.to) {
                    (Some(from), Some(to)) => {
                        arcs.push((from, to, position, difference));
                    }
                    (None, Some(to)) => {
                        for (option, mode) in self.shop.operations[to].modes.iter_mut().enumerate()
                        {
                            mode.release = mode
                                .release
                                .max(difference.lags[option * difference.strides[1]]);
                        }
                    }
                    _ => is_kept[position] = true,
                }
            }
        }
        let shop = &mut *self.shop;
        let is_forward = |difference: &Difference| difference.lags.iter().any(|&lag| lag >= 0);
        let forward = arcs
            .iter()
            .filter(|arc| is_forward(&arc.3))
            .map(|arc| (arc.0, arc.1));
        shop.order = topological_order(shop.operations.len(), forward);
        let (mut ranks, mut jobs) = (vec![0; shop.order.len()], Groups::new(shop.order.len()));
        (shop.order.iter().zip(0..)).for_each(|(&operation, rank)| ranks[operation] = rank);
        for (from, to, position, difference) in arcs {
            let is_limit = !is_forward(&difference) || ranks[from] > ranks[to];
            let Difference { lags, strides, .. } = difference;
            let precedence = Precedence {
                from,
                to,
                lags,
                strides,
            };
            if is_limit {
                is_kept[position] = true;
                shop.operations[from].limits.push(shop.limits.len());
                shop.operations[to].limits.push(shop.limits.len());
                shop.limits.push(precedence);
            } else if let Some(&known) = numbers.get(&(from, to, strides)) {
                let known: &mut Precedence = &mut shop.precedences[known];
                (known.lags.iter_mut().zip(precedence.lags))
                    .for_each(|(known, lag)| *known = lag.max(*known));
            } else {
                numbers.insert((from, to, strides), shop.precedences.len());
                shop.operations[from].after.push(shop.precedences.len());
                shop.operations[to].before.push(shop.precedences.len());
                shop.precedences.push(precedence);
                // One that ends many jobs, as the end of the whole plan does, does not make them one.
                if !shop.operations[to].modes[0].uses.is_empty()
                    || shop.operations[to].before.len() == 1
                {
                    jobs.join(from, to);
                }
            }
        }
        shop.checks = (checks
            .into_iter()
            .zip(is_kept)
            .filter(|kept| kept.1)
            .map(|kept| kept.0))
        .collect();
        shop.jobs = jobs.lists(shop.order.iter().copied());
        for (number, job) in shop.jobs.iter().enumerate() {
            job.iter()
                .for_each(|&operation| shop.operations[operation].job = number);
        }
        self.shop.is_makespan = self.read_makespan().is_some();
    }

    /// Finds the differences of a check, which need not hold where one of `excuses` is 0. It gives
    /// `None` unless those are all that it says.
    fn read_check(&mut self, check: NodeId, excuses: &[NodeId]) -> Option<()> {
        let operands = self
            .graph
            .operands(check)
            .iter()
            .map(|&(_, operand)| operand);
        let (timed, others): (Vec<_>, Vec<_>) =
            operands.partition(|&operand| self.is_timed[operand as usize]);
        let &[operand] = &timed[..] else {
            return None;
        };
        let (terms, constant) = self.graph.linear(operand);
        match self.graph.op(check) {
            Op::Min => self.read_check(operand, &others),
            Op::Excess => self.read_sum(terms, constant, excuses, 0),
            Op::Abs => {
                let negated = terms
                    .iter()
                    .map(|&(factor, term)| (-factor, term))
                    .collect();
                let above = self.read_sum(negated, -constant, excuses, 0);
                self.read_sum(terms, constant, excuses, 0).and(above)
            }
            _ => None,
        }
    }

    /// The same for a sum that is at most 0.
    fn read_sum(
        &mut self,
        terms: Vec<Operand>,
        constant: i64,
        excuses: &[NodeId],
        nesting: usize,
    ) -> Option<()> {
        let (mut from, mut to, mut rest) = (None, None, Vec::new());
        for (position, &(factor, term)) in terms.iter().enumerate() {
            match (factor, self.graph.op(term)) {
                _ if !self.is_timed[term as usize] => rest.push((factor, term)),
                (1, Op::Free) if from.is_none() => from = Some(self.by_start[&term]),
                (-1, Op::Free) if to.is_none() => to = Some(self.by_start[&term]),
                (1, Op::Max) | (-1, Op::Min) if nesting < MAX_NESTING => {
                    return self
                        .graph
                        .operands(term)
                        .iter()
                        .try_for_each(|&(_, operand)| {
                            let ((inner, offset), mut terms) =
                                (self.graph.linear(operand), terms.clone());
                            terms.swap_remove(position);
                            terms.extend(inner.into_iter().map(|(own, term)| (own * factor, term)));
                            self.read_sum(
                                terms,
                                constant.checked_add(factor * offset)?,
                                excuses,
                                nesting + 1,
                            )
                        });
                }
                _ => return None,
            }
        }
        (self.found.len() < MAX_DIFFERENCES && (from != to || from.is_none())).then_some(())?;
        let cone = self.graph.cone(
            rest.iter()
                .map(|term| term.1)
                .chain(excuses.iter().copied()),
            MAX_CHOICE_VARS,
        )?;
        let (mut open, mut choices) = (cone.vars, [&self.shop.choices[0]; 2]);
        for (side, choice) in [from, to].into_iter().zip(&mut choices) {
            let own = &self.shop.choices
                [side.map_or(0, |operation| self.shop.operations[operation].choice)];
            if open.iter().any(|var| own.vars.contains(var)) {
                open.retain(|var| !own.vars.contains(var));
                *choice = own;
            }
        }
        let counts = choices.map(|choice| choice.options.len());
        (open.is_empty() && counts[0] * counts[1] <= MAX_LAGS).then_some(())?;
        let mut lags = SmallVec::new();
        for pair in 0..counts[0] * counts[1] {
            for (choice, option) in choices.iter().zip([pair / counts[1], pair % counts[1]]) {
                choice.describe(option, |var, value| self.values[var as usize] = value);
            }
            self.graph.evaluate_all(&cone.nodes, &mut self.values);
            let term = |&(factor, term): &Operand| {
                i128::from(factor) * i128::from(self.values[term as usize])
            };
            let lag = rest
                .iter()
                .map(term)
                .fold(constant.into(), i128::saturating_add);
            let is_excused = excuses
                .iter()
                .any(|&excuse| self.values[excuse as usize] == 0);
            (lag < MAX_TIME.into()).then_some(())?;
            lags.push(if is_excused {
                NO_LAG
            } else {
                lag.max(NO_LAG.into()) as i64
            });
        }
        let strides = [
            if counts[0] > 1 { counts[1] } else { 0 },
            usize::from(counts[1] > 1),
        ];
        self.found.push(Difference {
            from,
            to,
            lags,
            strides,
        });
        Some(())
    }

    fn read_makespan(&mut self) -> Option<()> {
        let &[(1.., term)] = &self.graph.linear(self.graph.cost).0[..] else {
            return None;
        };
        self.read_sum(vec![(1, term)], 0, &[], 0)?;
        self.found
            .iter()
            .all(|difference| difference.to.is_none())
            .then_some(())?;
        for Difference {
            from,
            lags,
            strides,
            ..
        } in &self.found
        {
            let modes = from.map_or(&mut [][..], |from| &mut self.shop.operations[from].modes);
            for (option, mode) in modes.iter_mut().enumerate() {
                mode.tail = mode.tail.max(lags[option * strides[0]]);
            }
        }
        self.found
            .iter()
            .any(|difference| difference.from.is_some())
            .then_some(())
    }
}

/// An order of the operations in which only arcs that close a cycle lead backwards.
fn topological_order(count: usize, arcs: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let (mut before, mut is_seen, mut order) =
        (vec![Vec::new(); count], vec![false; count], Vec::new());
    arcs.for_each(|(from, to)| before[to].push(from));
    let mut stack = Vec::from_iter((0..count).rev().map(|operation| (operation, false)));
    while let Some((operation, is_ready)) = stack.pop() {
        if is_ready {
            order.push(operation);
        } else if !std::mem::replace(&mut is_seen[operation], true) {
            stack.push((operation, true));
            stack.extend(before[operation].iter().map(|&from| (from, false)));
        }
    }
    order
}

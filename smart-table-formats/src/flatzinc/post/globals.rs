//! The global constraints that our library has MiniZinc hand over whole.

use smart_table_core::{
    Error, Expr, Relation, Task, Total, ValueSet, Var, all_different, all_different_except,
    bin_packing, cardinality, channel, circuit, cumulative, maximum_arg, minimum_arg, n_values,
    no_overlap, precedence, regular,
};

use super::poster::{Poster, Result};
use crate::flatzinc::instance::{Call, Operand};
use crate::flatzinc::predicates::Global;
use crate::lex;
use crate::limits::{MAX_LIST_TERMS, MAX_PAIRWISE_TERMS, MAX_TRANSITIONS};

/// The node of an MDD where every path starts, and the one where it ends.
const MDD_ENDS: (i64, i64) = (1, 0);

fn refuse_above(size: u64, limit: u64, what: &str) -> Result<()> {
    match size > limit {
        true => Err(Error::invalid_argument(
            "FlatZinc",
            format!("passes the limit of {limit} {what}"),
        )),
        false => Ok(()),
    }
}

impl Poster<'_> {
    pub fn global(&mut self, global: Global, call: &Call) -> Result<()> {
        match global {
            Global::AllDifferent => self.all_different(call),
            Global::Circuit | Global::Subcircuit => self.circuit(call, global == Global::Circuit),
            Global::Inverse => self.inverse(call),
            Global::Cardinality => {
                let (items, counts) = (self.vars(call, 0)?, self.numbers(&call.arguments[2]));
                self.model.post(cardinality(
                    &items,
                    call.constants(1).into_iter().zip(counts),
                ))
            }
            Global::CardinalityBetween => {
                let ends = call.constants(2).into_iter().zip(call.constants(3));
                let counts =
                    ends.map(|(least, most)| Total::from(ValueSet::from_iter([least..=most])));
                let items = self.vars(call, 0)?;
                self.model.post(cardinality(
                    &items,
                    call.constants(1).into_iter().zip(counts),
                ))
            }
            Global::BinPacking => {
                let bins = self.positions(call.operands(0), call.constant(3))?;
                let loads = (0_i64..).zip(self.numbers(&call.arguments[2]));
                self.model
                    .post(bin_packing(&bins, &call.constants(1), loads).closed())
            }
            Global::NValues => {
                let items = self.vars(call, 0)?;
                self.model
                    .post(n_values(&items, self.number(call.operand(1))))
            }
            Global::Precedence => {
                let items = self.vars(call, 0)?;
                self.model.post(precedence(&items, call.constants(1)))
            }
            Global::Lex(relation) => self.lex(call, relation),
            Global::MaximumArg | Global::MinimumArg => {
                let (items, index) = (
                    self.vars(call, 0)?,
                    self.positions(call.operands(2), call.constant(1))?[0],
                );
                match global {
                    _ if items.is_empty() => self.model.post(Expr::from(false)),
                    Global::MaximumArg => self.model.post(maximum_arg(&items, index)),
                    _ => self.model.post(minimum_arg(&items, index)),
                }
            }
            Global::Regular | Global::RegularNfa => self.regular(call),
            Global::Mdd => self.mdd(call),
            Global::Cumulative => {
                let (tasks, heights) = (self.tasks(call, 3), self.numbers(&call.arguments[2]));
                self.model
                    .post(cumulative(&tasks, &heights, self.number(call.operand(4))))
            }
            Global::NoOverlap => self.no_overlap(call),
        }
    }

    /// Variables for positions that count from `first`, now counted from 0.
    fn positions(&mut self, operands: &[Operand], first: i64) -> Result<Vec<Var>> {
        let position = |&operand: &Operand| match first {
            0 => self.var(operand),
            _ => self.model.define(self.number(operand) - first),
        };
        operands.iter().map(position).collect()
    }

    fn all_different(&mut self, call: &Call) -> Result<()> {
        let items = self.vars(call, 0)?;
        if call.set(1).is_empty() {
            return self.model.post(all_different(&items));
        }
        refuse_above(call.set(1).size(), MAX_LIST_TERMS as u64, "excepted values")?;
        self.model.post(all_different_except(
            &items,
            &Vec::from_iter(call.set(1).values()),
        ))
    }

    fn circuit(&mut self, call: &Call, visits_all: bool) -> Result<()> {
        let mut next = self.positions(call.operands(0), call.constant(1))?;
        let stays = |(node, &next): (i64, &Var)| Expr::from(next).compare(Relation::Eq, node);
        let stays = Vec::from_iter((0..).zip(&next).map(stays));
        if next.is_empty() {
            return Ok(());
        } else if visits_all {
            self.model
                .post(Vec::from_iter(stays.into_iter().map(|stays| !stays)))?;
        } else {
            // The core's circuit is never empty, so two more nodes make the trip where no others do.
            let (count, is_empty) = (
                next.len() as i64,
                self.model.define::<bool>(Expr::all(stays))?,
            );
            for &successor in &next {
                self.model
                    .post(Expr::from(successor).compare(Relation::Lt, count))?;
            }
            for (own, other) in [(count, count + 1), (count + 1, count)] {
                next.push(
                    self.model
                        .define(Expr::<i64>::if_else(is_empty, other, own))?,
                );
            }
        }
        self.model.post(circuit(&next))
    }

    fn inverse(&mut self, call: &Call) -> Result<()> {
        // The values of each array are positions in the other.
        let there = self.positions(call.operands(0), call.constant(3))?;
        let back = self.positions(call.operands(2), call.constant(1))?;
        match there.len() == back.len() {
            true => self.model.post(channel(&there, &back)),
            false => self.model.post(Expr::from(false)),
        }
    }

    fn lex(&mut self, call: &Call, relation: Relation) -> Result<()> {
        let (mut lesser, mut greater) = (self.vars(call, 0)?, self.vars(call, 1)?);
        // Where one array is the start of the other, the shorter is the lesser.
        let relation = match relation.holds(lesser.len() as i64, greater.len() as i64) {
            true => Relation::Ge,
            false => Relation::Gt,
        };
        lesser.truncate(greater.len());
        greater.truncate(lesser.len());
        if lex::is_one_table(lesser.len()) {
            return self.model.post(lex::table(&greater, relation, &lesser));
        }
        let [greater, lesser] = [greater, lesser].map(|vars| vars.iter().map(Expr::from).collect());
        lex::post_chain(self.model, greater, relation, lesser)
    }

    /// The states count from 1, and each has a cell for each symbol. The state 0 means failure.
    fn regular(&mut self, call: &Call) -> Result<()> {
        let (items, symbols) = (self.vars(call, 0)?, call.set(1));
        let plain = call
            .constants(2)
            .into_iter()
            .map(|next| ValueSet::from_iter([next]));
        let cells =
            Vec::from_iter(plain.chain(call.sets(2).iter().map(|next| ValueSet::clone(next))));
        let states = 1..=(cells.len() as u64 / symbols.size().max(1)) as i64;
        let known = ValueSet::from_iter([states.clone()]);
        let cells = Vec::from_iter(cells.iter().map(|next| next.intersection(&known)));
        refuse_above(
            cells.iter().map(ValueSet::size).sum(),
            MAX_TRANSITIONS,
            "transitions",
        )?;
        let sources = states.flat_map(|from| symbols.values().map(move |symbol| (from, symbol)));
        let transitions = sources
            .zip(&cells)
            .flat_map(|((from, symbol), next)| next.values().map(move |to| (from, symbol, to)));
        let finals = call.set(4).intersection(&known);
        self.model.post(regular(
            &items,
            transitions,
            call.constant(3),
            finals.values(),
        ))
    }

    fn mdd(&mut self, call: &Call) -> Result<()> {
        let items = self.vars(call, 0)?;
        let domains = items.iter().map(|&item| self.model.declared_values(item));
        let possible = ValueSet::union_of(domains.collect::<Result<Vec<_>>>()?);
        let labels = Vec::from_iter(
            call.sets(2)
                .iter()
                .map(|label| label.intersection(&possible)),
        );
        refuse_above(
            labels
                .iter()
                .map(ValueSet::size)
                .fold(0, u64::saturating_add),
            MAX_TRANSITIONS,
            "transitions",
        )?;
        let arcs = call
            .constants(1)
            .into_iter()
            .zip(call.constants(3))
            .zip(&labels);
        let transitions =
            arcs.flat_map(|((from, to), label)| label.values().map(move |value| (from, value, to)));
        self.model
            .post(regular(&items, transitions, MDD_ENDS.0, [MDD_ENDS.1]))
    }

    /// The first two arguments are starts and lengths. Each item of the argument `presences` says
    /// whether its share of them counts, which is one task for each axis.
    fn tasks(&self, call: &Call, presences: usize) -> Vec<Task> {
        let presences = self.truths(&call.arguments[presences..=presences]);
        let axes = call.operands(0).len() / presences.len().max(1);
        let extents = self
            .numbers(&call.arguments[0])
            .into_iter()
            .zip(self.numbers(&call.arguments[1]));
        let task = |(at, (start, length)): (usize, (Expr, Expr))| {
            Task::new(start, length).present_if(presences[at / axes].clone())
        };
        extents.enumerate().map(task).collect()
    }

    fn no_overlap(&mut self, call: &Call) -> Result<()> {
        let (tasks, is_strict) = (self.tasks(call, 2), call.constant(3) != 0);
        let Some(axes) = tasks.len().checked_div(call.operands(2).len()) else {
            return Ok(());
        };
        let boxes = Vec::from_iter(tasks.chunks(axes));
        let mut are_natural = true;
        for length in self.vars(call, 1)? {
            are_natural &= self.model.declared_values(length)?.min() >= Some(0);
        }
        if are_natural {
            let apart = no_overlap(boxes);
            return self
                .model
                .post(if is_strict { apart.strict() } else { apart });
        }
        // The core's tasks have no negative lengths, but MiniZinc's comparisons still mean something.
        refuse_above(
            (boxes.len() * tasks.len() / 2) as u64,
            MAX_PAIRWISE_TERMS as u64,
            "terms",
        )?;
        for (at, first) in boxes.iter().enumerate() {
            for second in &boxes[..at] {
                let mut ways = Vec::new();
                for (before, after) in first
                    .iter()
                    .zip(*second)
                    .flat_map(|(a, b)| [(a, b), (b, a)])
                {
                    ways.extend([
                        !before.presence(),
                        before.end().compare(Relation::Le, after.start()),
                    ]);
                    ways.extend((!is_strict).then(|| before.length().compare(Relation::Eq, 0)));
                }
                self.model.post(Expr::any(ways))?;
            }
        }
        Ok(())
    }
}

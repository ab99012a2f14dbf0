//! Sorts the rules and costs of a roster into patterns, totals, counts and others.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_rules::gcd;

use super::curve::Curve;
use super::layers::{Layers, Reader, ReaderKind};
use super::layout::{MAX_PATTERN_VARS, find_rows};
use super::patterns::{Pattern, Tabulator};
use crate::lower::MustStop;
use crate::model::Sequence;
use crate::planning::graph::{Cone, Graph, NodeId, Op, Operand};
use crate::planning::parts::Part;
use crate::tasks::Amount;
use crate::var::VarId;

/// The most cells in one count, values that a count or a total may have, and totals of one row.
const MAX_COUNTED_CELLS: usize = 1 << 12;
const MAX_SUMS: i64 = 1 << 18;
const MAX_TOTALS: usize = 32;

/// The cells of a pattern lie within a stretch of this many.
const MAX_PATTERN_CELLS: usize = 16;

/// The most nodes in one pattern, and in the layers of all rows.
const MAX_PATTERN_NODES: usize = 400;
const MAX_NODES: usize = 4_000_000;

/// To the prices, breaking a rule by 1 costs this many times as much as the dearest wish.
const RULE_WEIGHT: f64 = 8.0;

pub(in crate::planning) struct Roster {
    pub(super) rows: Vec<Row>,
    pub(super) counts: Vec<Count>,
    /// The rules and costs that are none of the above, each with its weight.
    pub(super) others: Vec<(NodeId, f64)>,
    /// The rules that a path does not keep by itself.
    pub(super) checks: Vec<NodeId>,
    /// The least weight of a cost.
    pub(super) unit: f64,
}

pub(super) struct Row {
    pub cells: Vec<Cell>,
    pub layers: Layers,
    /// The cost of each, which is defined only where its rules hold.
    pub totals: Vec<Curve>,
}

pub(super) struct Cell {
    pub var: VarId,
    pub values: Vec<i64>,
    pub links: Vec<Link>,
}

/// A cell adds `amount` to a count where its value is one of some.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub count: u32,
    pub amount: i32,
    /// A bit for each position in the cell's domain.
    pub values: u64,
}

pub(super) struct Count {
    pub curve: Curve,
    /// The row and the position of each of its cells.
    pub cells: Vec<(usize, usize)>,
}

/// A rule, which has no weight, or a part of the cost.
#[derive(Clone, Copy)]
struct Term {
    node: NodeId,
    weight: Option<i64>,
}

/// A pattern on some cells of one row.
#[derive(Clone)]
struct Placed {
    row: usize,
    positions: Vec<usize>,
    pattern: Arc<Pattern>,
}

/// A sum of patterns, with all the terms that depend on nothing else.
struct Sum {
    parts: Vec<(i64, Placed)>,
    /// What the parts' factors and outputs have in common, by which all amounts are divided.
    divisor: i64,
    least: i64,
    /// For each sum from the least on.
    costs: Vec<f64>,
    violations: Vec<i64>,
    terms: Vec<Term>,
}

struct Sorter<'g> {
    graph: &'g Graph,
    tabulator: Tabulator<'g>,
    places: FxHashMap<VarId, (usize, usize)>,
    readers: Vec<Vec<Reader<'g>>>,
    sums: Vec<Sum>,
    sum_numbers: FxHashMap<Vec<Operand>, Option<usize>>,
    others: Vec<Term>,
    checks: Vec<NodeId>,
}

impl Roster {
    pub fn parts(&self) -> Vec<Part> {
        let mut parts = Vec::new();
        for (person, row) in (0..).zip(&self.rows) {
            parts.extend((0..).zip(&row.cells).map(|(day, cell)| Part {
                vars: vec![cell.var],
                time: Amount::Fixed(day),
                owner: Amount::Fixed(person),
            }));
        }
        parts
    }

    /// `None` if the graph has no rows that counts tie together, or once `must_stop`.
    pub fn read(graph: &Graph, must_stop: &MustStop<'_>) -> Option<Self> {
        let rules = graph.checks.iter().map(|&node| Term { node, weight: None });
        let costs = graph.linear(graph.cost).0.into_iter();
        let terms = rules.chain(costs.map(|(weight, node)| Term {
            node,
            weight: Some(weight),
        }));
        let terms = Vec::from_iter(terms.map_while(|term| {
            (!must_stop()).then(|| (term, graph.cone([term.node], MAX_COUNTED_CELLS)))
        }));
        let scopes = terms.iter().filter_map(|(term, cone)| {
            Some(match sequence(graph, term.node) {
                Some(sequence) => (&sequence.vars[..], true),
                None => (&cone.as_ref()?.vars[..], false),
            })
        });
        let rows = find_rows(graph, &Vec::from_iter(scopes))?;
        let places = rows.iter().enumerate().flat_map(|(row, vars)| {
            (vars.iter().enumerate()).map(move |(at, &var)| (var, (row, at)))
        });
        let mut sorter = Sorter {
            graph,
            tabulator: Tabulator::new(graph),
            places: places.collect(),
            readers: rows.iter().map(|_| Vec::new()).collect(),
            sums: Vec::new(),
            sum_numbers: FxHashMap::default(),
            others: Vec::new(),
            checks: Vec::new(),
        };
        let weights = terms
            .iter()
            .filter_map(|(term, _)| Some((term.weight? as f64).abs()));
        let (unit, dearest) = (
            weights.clone().reduce(f64::min),
            weights.fold(1.0, f64::max),
        );
        for (term, cone) in terms {
            (!must_stop()).then_some(())?;
            sorter.add(term, cone);
        }
        sorter.finish(rows, unit.unwrap_or(1.0), dearest, must_stop)
    }
}

/// The automaton that a check stands for, if a row can follow it.
fn sequence(graph: &Graph, check: NodeId) -> Option<&Sequence> {
    let is_usable = |own: &&Sequence| {
        own.automaton.is_deterministic()
            && !own.vars.is_empty()
            && own.vars.is_sorted_by(|a, b| a < b)
    };
    graph.global(check).filter(is_usable)
}

impl<'g> Sorter<'g> {
    fn add(&mut self, term: Term, cone: Option<Cone>) {
        if let Some(sequence) = sequence(self.graph, term.node)
            && let Some((row, positions)) = self.positions(&sequence.vars)
        {
            let kind = ReaderKind::Sequence(sequence);
            return self.readers[row].push(Reader { positions, kind });
        }
        let cone = cone.filter(|cone| !cone.vars.is_empty());
        if let Some(placed) = cone
            .as_ref()
            .and_then(|cone| self.placed(term.node, cone, term.weight.is_none()))
        {
            return self.add_reader(placed, 0, term.weight.unwrap_or(0));
        }
        self.checks
            .extend(term.weight.is_none().then_some(term.node));
        if cone.and_then(|_| self.add_to_sum(term)).is_none() {
            self.others.push(term);
        }
    }

    fn add_reader(&mut self, placed: Placed, channel: usize, factor: i64) {
        let Placed {
            row,
            positions,
            pattern,
        } = placed;
        let kind = ReaderKind::Pattern {
            pattern,
            channel,
            factor,
        };
        self.readers[row].push(Reader { positions, kind });
    }

    /// The row that has all the variables, and their positions in it.
    fn positions(&self, vars: &[VarId]) -> Option<(usize, Vec<usize>)> {
        let row = self.places.get(vars.first()?)?.0;
        let position = |var| {
            self.places
                .get(var)
                .filter(|place| place.0 == row)
                .map(|place| place.1)
        };
        Some((row, vars.iter().map(position).collect::<Option<_>>()?))
    }

    fn placed(&mut self, node: NodeId, cone: &Cone, is_rule: bool) -> Option<Placed> {
        (cone.nodes.len() <= MAX_PATTERN_NODES && cone.vars.len() <= MAX_PATTERN_VARS)
            .then_some(())?;
        let (row, positions) = self.positions(&cone.vars)?;
        (positions[positions.len() - 1] - positions[0] < MAX_PATTERN_CELLS).then_some(())?;
        let pattern = self.tabulator.pattern(node, cone, is_rule)?;
        Some(Placed {
            row,
            positions,
            pattern,
        })
    }

    /// The highest sum through which all the term's variables reach it, and the nodes above that.
    fn gate(&self, term: NodeId) -> Option<(NodeId, Vec<NodeId>)> {
        let (graph, mut above) = (self.graph, Vec::new());
        let mut frontier = BTreeSet::from([(graph.levels[term as usize], term)]);
        while let Some((_, node)) = frontier
            .pop_last()
            .filter(|_| above.len() < MAX_PATTERN_NODES)
        {
            let operands = graph.operands(node).iter().map(|operand| operand.1);
            let operands =
                operands.filter(|&operand| !matches!(graph.op(operand), Op::Constant(_)));
            match graph.op(node) {
                Op::Free => return None,
                Op::Sum(_) if frontier.is_empty() && operands.clone().count() > 1 => {
                    above.reverse();
                    return Some((node, above));
                }
                _ => frontier
                    .extend(operands.map(|operand| (graph.levels[operand as usize], operand))),
            }
            above.push(node);
        }
        None
    }

    fn add_to_sum(&mut self, term: Term) -> Option<()> {
        let (gate, above) = self.gate(term.node)?;
        let (mut parts, constant) = self.graph.linear(gate);
        // A lower and an upper limit have the same sum with opposite signs.
        let sign = parts.first()?.0.signum();
        parts.iter_mut().for_each(|part| part.0 *= sign);
        if !self.sum_numbers.contains_key(&parts) {
            let sum = self.sum(&parts);
            self.sum_numbers
                .insert(parts.clone(), sum.is_some().then_some(self.sums.len()));
            self.sums.extend(sum);
        }
        let (sum, values) = (
            &mut self.sums[self.sum_numbers[&parts]?],
            &mut self.tabulator.values,
        );
        for (at, total) in (sum.least..).take(sum.costs.len()).enumerate() {
            values[gate as usize] = constant.wrapping_add(sign * total * sum.divisor);
            self.graph.evaluate_all(&above, values);
            match term.weight {
                Some(weight) => sum.costs[at] += weight as f64 * values[term.node as usize] as f64,
                None => sum.violations[at] += values[term.node as usize].min(MAX_SUMS),
            }
        }
        sum.terms.push(term);
        Some(())
    }

    fn sum(&mut self, terms: &[Operand]) -> Option<Sum> {
        let (mut parts, mut divisor, mut least, mut most) = (Vec::new(), 0, 0_i128, 0_i128);
        for &(factor, node) in terms {
            let placed = self.placed(node, &self.graph.cone([node], MAX_PATTERN_VARS)?, false)?;
            let amounts = placed
                .pattern
                .outputs
                .iter()
                .map(|&output| i128::from(factor) * i128::from(output));
            divisor = amounts
                .clone()
                .fold(divisor, |divisor, amount| gcd(divisor, amount.abs()));
            (least, most) = (
                least.checked_add(amounts.clone().min()?)?,
                most.checked_add(amounts.max()?)?,
            );
            parts.push((factor, placed));
        }
        let (divisor, limit) = (divisor.max(1), i128::from(MAX_SUMS));
        (-limit < least / divisor && most / divisor < limit && divisor < limit).then_some(())?;
        let sums = ((most - least) / divisor + 1) as usize;
        Some(Sum {
            parts,
            divisor: divisor as i64,
            least: (least / divisor) as i64,
            costs: vec![0.0; sums],
            violations: vec![0; sums],
            terms: Vec::new(),
        })
    }

    fn finish(
        mut self,
        rows: Vec<Vec<VarId>>,
        unit: f64,
        dearest: f64,
        must_stop: &MustStop<'_>,
    ) -> Option<Roster> {
        let graph = self.graph;
        let cell = |&var: &VarId| Cell {
            var,
            values: graph.domain(var).values().collect(),
            links: Vec::new(),
        };
        let mut cells = Vec::from_iter(
            rows.iter()
                .map(|vars| Vec::from_iter(vars.iter().map(cell))),
        );
        let steps = self
            .sums
            .iter()
            .flat_map(|sum| sum.costs.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
        let rule_weight = RULE_WEIGHT * steps.fold(dearest, f64::max);
        let (mut totals, mut counts) = (vec![Vec::new(); rows.len()], Vec::new());
        for sum in std::mem::take(&mut self.sums) {
            let row = sum.parts[0].1.row;
            if sum.parts.iter().all(|part| part.1.row == row) && totals[row].len() < MAX_TOTALS {
                if let Some(total) = sum.as_total(rule_weight)? {
                    totals[row].push(total);
                    sum.parts.into_iter().for_each(|(factor, placed)| {
                        self.add_reader(placed, totals[row].len(), factor)
                    });
                }
            } else if sum.parts.iter().all(|part| part.1.positions.len() == 1) {
                counts.push(sum.as_count(counts.len() as u32, rule_weight, &mut cells));
            } else {
                self.others.extend(sum.terms);
            }
        }
        // With more rules of other kinds than cells, it is some puzzle that paths know little of.
        (!counts.is_empty() && self.others.len() <= self.places.len()).then_some(())?;
        let (mut rows, mut nodes) = (Vec::new(), 0);
        for ((cells, totals), readers) in cells.into_iter().zip(totals).zip(&self.readers) {
            (!must_stop() && nodes < MAX_NODES).then_some(())?;
            let caps = Vec::from_iter(
                [i64::MAX]
                    .into_iter()
                    .chain(totals.iter().map(|total| total.cap)),
            );
            let domains = Vec::from_iter(cells.iter().map(|cell| cell.values.clone()));
            let mut layers = Layers::new(&domains, readers, &caps)?;
            for effect in layers.effects.chunks_mut(caps.len()) {
                (effect[1..].iter_mut().zip(&totals))
                    .for_each(|(amount, total)| *amount /= total.divisor);
            }
            nodes += layers.nodes();
            let totals = totals.into_iter().map(|total| total.curve).collect();
            rows.push(Row {
                cells,
                layers,
                totals,
            });
        }
        let weighted = |term: &Term| {
            (
                term.node,
                term.weight.map_or(rule_weight, |weight| weight as f64),
            )
        };
        Some(Roster {
            rows,
            counts,
            others: self.others.iter().map(weighted).collect(),
            checks: self.checks,
            unit,
        })
    }
}

#[derive(Clone)]
struct Total {
    curve: Curve,
    divisor: i64,
    /// No one part may add more, before the division.
    cap: i64,
}

impl Sum {
    fn curve(&self, sums: std::ops::RangeInclusive<usize>, rule_weight: f64) -> Curve {
        let first = self.least + *sums.start() as i64;
        Curve::new(
            first,
            sums.map(|at| self.costs[at] + rule_weight * self.violations[at] as f64)
                .collect(),
        )
    }

    /// The outer `None` means that its rules never hold, and the inner one that it makes no difference.
    fn as_total(&self, rule_weight: f64) -> Option<Option<Total>> {
        let first = self
            .violations
            .iter()
            .position(|&violation| violation == 0)?;
        let last = self
            .violations
            .iter()
            .rposition(|&violation| violation == 0)?;
        let curve = self.curve(first..=last, rule_weight);
        let matters = curve.costs.len() < self.costs.len()
            || curve.costs.iter().any(|&cost| cost != curve.costs[0]);
        let only_grows = |(factor, placed): &(i64, Placed)| {
            placed
                .pattern
                .outputs
                .iter()
                .all(|output| factor.signum() * output.signum() >= 0)
        };
        let cap = if self.parts.iter().all(only_grows) {
            (self.least + last as i64) * self.divisor
        } else {
            i64::MAX
        };
        Some(matters.then_some(Total {
            curve,
            divisor: self.divisor,
            cap,
        }))
    }

    fn as_count(&self, count: u32, rule_weight: f64, cells: &mut [Vec<Cell>]) -> Count {
        for (factor, placed) in &self.parts {
            let links = &mut cells[placed.row][placed.positions[0]].links;
            let known = links.len();
            for (value, output) in placed
                .pattern
                .by_value()
                .enumerate()
                .filter(|&(_, output)| output != 0)
            {
                let amount = (factor * output / self.divisor) as i32;
                match links[known..].iter_mut().find(|link| link.amount == amount) {
                    Some(link) => link.values |= 1 << value,
                    None => links.push(Link {
                        count,
                        amount,
                        values: 1 << value,
                    }),
                }
            }
        }
        Count {
            curve: self.curve(0..=self.costs.len() - 1, rule_weight),
            cells: self
                .parts
                .iter()
                .map(|(_, placed)| (placed.row, placed.positions[0]))
                .collect(),
        }
    }
}

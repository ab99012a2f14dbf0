//! Restates a flat model as a network.

use rustc_hash::FxHashMap;

use super::definitions::define;
use super::network::{Network, NetworkNode, Row, Source, UNBOUNDED};
use crate::flat::{Constraint, FlatModel, Grid};
use crate::literal::{Int, Lit, MAX_MAGNITUDE, Var};

/// A model with more variables and operands than this takes too long to restate in one step.
const MAX_SIZE: usize = 1_000_000;

/// A node times a sign, plus a constant.
type Affine = (u32, i64, i64);

struct Translator<'m> {
    model: &'m FlatModel,
    nodes: Vec<NetworkNode>,
    rows: Vec<Row>,
    is_primary: Vec<bool>,
    thresholds: FxHashMap<(Var, i64), u32>,
    equals: FxHashMap<(Var, i64), u32>,
    /// Equations, each with the node that its constraint defines.
    targets: Vec<(u32, u32)>,
}

/// There is none if the model is too large. The last row bounds the objective, and starts open.
pub fn translate(model: &FlatModel, must_stop: &dyn Fn() -> bool) -> Option<Network> {
    let mut size = model.vars.len();
    for constraint in &model.constraints {
        constraint.each_var(&mut |_| size += 1);
        if size > MAX_SIZE {
            return None;
        }
    }
    let (mut translator, mut totals) = (Translator::new(model), model.totals.iter().peekable());
    for (number, constraint) in (0..).zip(&model.constraints) {
        (number % 1024 != 0 || !must_stop()).then_some(())?;
        if let Some((_, total)) = totals.next_if(|&&(position, _)| position == number as usize) {
            translator
                .targets
                .push((translator.rows.len() as u32, total.0));
        }
        translator.add(number, constraint);
    }
    let objective = model.objective.unwrap_or(Int::constant(0)).view;
    let terms = vec![(objective.var().0, objective.sign())];
    let Translator {
        mut nodes,
        mut rows,
        is_primary,
        targets,
        ..
    } = translator;
    rows.push(Row {
        terms,
        low: -UNBOUNDED,
        high: UNBOUNDED,
        guard: (0, 0),
        steers: 0,
    });
    for node in &mut nodes {
        node.thresholds.sort_unstable();
        node.equals.sort_unstable();
    }
    define(nodes, rows, &is_primary, &targets, must_stop)
}

impl<'m> Translator<'m> {
    fn new(model: &'m FlatModel) -> Self {
        let nodes = model
            .vars
            .iter()
            .map(|domain| NetworkNode::new(Source::Free, domain.low(), domain.high()));
        let (mut nodes, mut equals) = (nodes.collect::<Vec<_>>(), FxHashMap::default());
        for (var, domain) in (0..).map(Var).zip(&model.vars) {
            for &(value, flag) in &domain.equals {
                nodes[flag.index()] = NetworkNode::new(Source::Equals(var.0, value), 0, 1);
                nodes[var.index()].equals.push((value, flag.0));
                equals.insert((var, value), flag.0);
            }
        }
        let mut is_primary = vec![false; nodes.len()];
        model
            .primary
            .iter()
            .for_each(|var| is_primary[var.index()] = true);
        let (rows, thresholds, targets) = Default::default();
        Self {
            model,
            nodes,
            rows,
            is_primary,
            thresholds,
            equals,
            targets,
        }
    }

    fn push_node(&mut self, source: Source, low: i64, high: i64) -> u32 {
        self.nodes.push(NetworkNode::new(source, low, high));
        self.nodes.len() as u32 - 1
    }

    fn int(&self, int: Int) -> Affine {
        match self.model.bounds(int) {
            (low, high) if low == high => (0, 0, low),
            _ => (int.view.var().0, int.view.sign(), int.offset),
        }
    }

    /// What is 1 if the literal holds, and otherwise 0.
    fn lit(&mut self, lit: Lit) -> Affine {
        let (low, high) = self.model.bounds(lit.view().into());
        if lit.bound() <= low || lit.bound() > high {
            return (0, 0, (lit.bound() <= low).into());
        } else if high - low == 1 {
            return self.int(Int::from(lit.view()) - low);
        } else if lit.view().sign() < 0 {
            return (self.lit(!lit).0, -1, 1);
        }
        let (var, bound) = (lit.var(), lit.bound());
        let node = self
            .thresholds
            .get(&(var, bound))
            .copied()
            .unwrap_or_else(|| {
                let node = self.push_node(Source::AtLeast(var.0, bound), 0, 1);
                self.nodes[var.index()].thresholds.push((bound, node));
                self.thresholds.insert((var, bound), node);
                node
            });
        (node, 1, 0)
    }

    /// What is 1 if the integer has this value, and otherwise 0.
    fn is_equal(&mut self, int: Int, value: i64) -> Affine {
        let (var, value) = (int.view.var(), int.view.sign() * (value - int.offset));
        let node = self.equals.get(&(var, value)).copied().unwrap_or_else(|| {
            let node = self.push_node(Source::Equals(var.0, value), 0, 1);
            self.nodes[var.index()].equals.push((value, node));
            self.equals.insert((var, value), node);
            node
        });
        (node, 1, 0)
    }

    fn post(&mut self, when: Lit, parts: &[(i64, Affine)], low: Option<i64>, high: Option<i64>) {
        let guard = match self.lit(when) {
            (0, _, 0) => return,
            (0, ..) => (0, 0),
            (node, sign, constant) => (node, sign * (1 - constant)),
        };
        let shift =
            |&(factor, (_, _, constant)): &(i64, Affine)| i128::from(factor) * i128::from(constant);
        let shift: i128 = parts.iter().map(shift).sum();
        let side = |side: i64| {
            (i128::from(side) - shift).clamp((-UNBOUNDED).into(), UNBOUNDED.into()) as i64
        };
        let terms = parts
            .iter()
            .map(|&(factor, (node, sign, _))| (node, factor * sign));
        self.rows.push(Row {
            terms: terms.filter(|term| term.1 != 0).collect(),
            low: low.map_or(-UNBOUNDED, side),
            high: high.map_or(UNBOUNDED, side),
            guard,
            steers: 0,
        });
    }

    /// The last variable that decides one of the literals, if it is a Boolean that the builder made.
    /// The builder defines such a one by constraints in which it comes last.
    fn last_switch(&self, lits: impl Iterator<Item = Lit>) -> Option<Var> {
        let owner = |lit: Lit| match self.nodes[lit.var().index()].source {
            Source::Equals(owner, _) => Var(owner),
            _ => lit.var(),
        };
        let last = lits
            .map(owner)
            .filter(|var| self.nodes[var.index()].range() > 0)
            .max()?;
        let node = &self.nodes[last.index()];
        (!self.is_primary[last.index()] && (node.low, node.high) == (0, 1)).then_some(last)
    }

    fn add(&mut self, number: u32, constraint: &Constraint) {
        match constraint {
            Constraint::Clause(lits) => {
                let switch = self.last_switch(lits.iter().copied());
                let own = lits.iter().position(|lit| Some(lit.var()) == switch);
                let others = lits.iter().enumerate().filter(|&(at, _)| Some(at) != own);
                let parts: Vec<_> = others.map(|(_, &lit)| (1, self.lit(lit))).collect();
                if parts.iter().all(|&(_, part)| part != (0, 0, 1)) {
                    self.post(own.map_or(Lit::TRUE, |at| !lits[at]), &parts, Some(1), None);
                }
            }
            Constraint::AtMostOne(lits) => {
                let parts: Vec<_> = lits.iter().map(|&lit| (1, self.lit(lit))).collect();
                self.post(Lit::TRUE, &parts, None, Some(1));
            }
            Constraint::Linear(linear) => {
                let terms = linear.terms.iter();
                let parts: Vec<_> = terms
                    .map(|&(factor, view)| (factor, self.int(view.into())))
                    .collect();
                self.post(linear.when, &parts, linear.low, linear.high);
            }
            Constraint::Select { target, options }
                if options
                    .iter()
                    .all(|option| option.1.as_constant().is_some()) =>
            {
                self.select_constant(*target, options);
            }
            Constraint::Select { target, .. }
            | Constraint::Grid(Grid { target, .. })
            | Constraint::Max { target, .. }
            | Constraint::Product { target, .. } => {
                let node = self.push_node(Source::Function(number), -MAX_MAGNITUDE, MAX_MAGNITUDE);
                // The target is visited first, and is not read unless it is an operand too.
                let mut is_operand = false;
                constraint.each_var(&mut |var| {
                    let readers = &mut self.nodes[var.index()].readers;
                    if std::mem::replace(&mut is_operand, true) && readers.last() != Some(&node) {
                        readers.push(node);
                    }
                });
                self.equate(*target, vec![(1, (node, 1, 0))]);
            }
            _ => {
                let node = self.push_node(Source::Penalty(number), 0, MAX_MAGNITUDE);
                self.post(Lit::TRUE, &[(1, (node, 1, 0))], None, Some(0));
            }
        }
    }

    /// The rows of a table follow the values of its columns. Any other choice gives its target a value.
    fn select_constant(&mut self, target: Int, options: &[(Lit, Int)]) {
        if self.last_switch(options.iter().map(|option| option.0)) > Some(target.view.var()) {
            for &(lit, item) in options {
                let is_equal = self.is_equal(target, item.offset);
                self.post(lit, &[(1, is_equal)], Some(1), None);
            }
        } else {
            let parts = options
                .iter()
                .map(|&(lit, item)| (item.offset, self.lit(lit)))
                .collect();
            self.equate(target, parts);
        }
    }

    fn equate(&mut self, target: Int, mut parts: Vec<(i64, Affine)>) {
        parts.push((-1, self.int(target)));
        self.targets
            .push((self.rows.len() as u32, self.int(target).0));
        self.post(Lit::TRUE, &parts, Some(0), Some(0));
    }
}

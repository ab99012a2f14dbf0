//! The independent parts of a model at a fixpoint, and the keys by which they are known again.

use super::clause_graph::{ClauseGraph, Remainder, remainder};
use super::key::Key;
use super::outline::Outline;
use crate::engine::{AsWord, Domains, Engine, Filter};
use crate::var::VarId;

/// A domain with more values is handled in ranges where that is possible.
pub const MANY_VALUES: u64 = 1024;

/// A filter, as an edge between its variables.
pub(super) struct Edge<'m> {
    filter: &'m dyn Filter,
    pub scope: Vec<VarId>,
    pub outline: Option<Outline<'m>>,
    watch_cell: usize,
    watch_bits: u64,
    /// With fewer open variables, it holds whatever they take.
    least_open: usize,
}

impl Edge<'_> {
    /// False only if the constraint holds whatever values its variables take.
    fn is_active(&self, domains: &Domains) -> bool {
        domains.cells.get(self.watch_cell) & self.watch_bits != 0
            && self.open(domains).nth(self.least_open - 1).is_some()
    }

    /// The pairs of variables that a table's links tie.
    pub fn links(&self) -> &[[VarId; 2]] {
        self.outline.as_ref().map_or(&[], |outline| &outline.links)
    }

    pub fn open(&self, domains: &Domains) -> impl Iterator<Item = VarId> {
        (self.scope.iter().copied()).filter(|&var| !domains.is_fixed(var))
    }

    /// Whether a key need not list the values of its fixed variables.
    pub fn has_residue(&self, domains: &Domains) -> bool {
        self.outline.as_ref().is_some_and(Outline::has_residue)
            || self.filter.residue(domains).is_some()
    }
}

pub struct Network<'m> {
    /// The filters that were active when the network was made.
    pub(super) edges: Vec<Edge<'m>>,
    pub(super) clauses: ClauseGraph,
    edges_of: Vec<Vec<u32>>,
    is_narrow: Vec<bool>,
    /// The round in which each variable, each edge and each long clause was last visited.
    var_rounds: Vec<u64>,
    edge_rounds: Vec<u64>,
    clause_rounds: Vec<u64>,
    round: u64,
    /// The variables of the component explored last.
    pub vars: Vec<VarId>,
    /// Its active edges.
    active: Vec<u32>,
    /// Its long clauses that have lost a literal. Its variables imply which others it has.
    shortened: Vec<u32>,
    residue: Vec<i64>,
    work: usize,
}

impl<'m> Network<'m> {
    /// The engine must be at a fixpoint, here and for every question.
    pub fn new(engine: &Engine<'m>) -> Self {
        Self::with_clauses(engine, ClauseGraph::default())
    }

    /// The same with clauses, which must be at a fixpoint too.
    pub(super) fn with_clauses(engine: &Engine<'m>, clauses: ClauseGraph) -> Self {
        let vars = &engine.problem.vars;
        let (mut edges, mut edges_of) = (Vec::new(), vec![Vec::new(); vars.len()]);
        for (&compiled, (watch_cell, watch_bits)) in
            engine.filters.iter().zip(engine.watch_places())
        {
            let mut edge = Edge {
                filter: compiled.runnable.filter(),
                scope: compiled.scope(),
                outline: None,
                watch_cell,
                watch_bits,
                least_open: 1 + usize::from(compiled.runnable.filter().settles_last_variable()),
            };
            if edge.is_active(&engine.store.domains) {
                edge.outline = compiled.listing.as_ref().map(|listing| listing.outline());
                for &var in &edge.scope {
                    edges_of[var as usize].push(edges.len() as u32);
                }
                edges.push(edge);
            }
        }
        Self {
            is_narrow: (vars.iter())
                .map(|var| var.values.narrow_width().is_some())
                .collect(),
            var_rounds: vec![0; edges_of.len()],
            edge_rounds: vec![0; edges.len()],
            clause_rounds: vec![0; clauses.long.len()],
            round: 0,
            clauses,
            edges,
            edges_of,
            vars: Vec::new(),
            active: Vec::new(),
            shortened: Vec::new(),
            residue: Vec::new(),
            work: 0,
        }
    }

    /// How many constraints a variable is in.
    fn degree(&self, var: VarId) -> usize {
        self.edges_of[var as usize].len() + self.clauses.occurrences(var)
    }

    /// The work done since the last call.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Forgets which components have been explored.
    pub fn start_round(&mut self) {
        self.round += 1;
    }

    /// Finds the component of a variable. False if it was found before in this round.
    pub fn explore(&mut self, domains: &Domains, start: VarId) -> bool {
        let round = self.round;
        let is_new = |last: &mut u64| std::mem::replace(last, round) != round;
        if !is_new(&mut self.var_rounds[start as usize]) {
            return false;
        }
        self.vars.clear();
        self.active.clear();
        self.shortened.clear();
        self.vars.push(start);
        let mut done = usize::from(domains.is_fixed(start));
        while let Some(&var) = self.vars.get(done) {
            done += 1;
            self.follow_clauses(domains, var);
            self.work += 2 + self.edges_of[var as usize].len();
            for &index in &self.edges_of[var as usize] {
                let edge = &self.edges[index as usize];
                if is_new(&mut self.edge_rounds[index as usize]) && edge.is_active(domains) {
                    self.active.push(index);
                    self.work += edge.scope.len();
                    let open = edge.open(domains);
                    (self.vars)
                        .extend(open.filter(|&var| is_new(&mut self.var_rounds[var as usize])));
                }
            }
        }
        true
    }

    /// Adds to the component the variables that share a clause with an open one.
    fn follow_clauses(&mut self, domains: &Domains, var: VarId) {
        let round = self.round;
        let is_new = |last: &mut u64| std::mem::replace(last, round) != round;
        let mut reach = |other: VarId| {
            if !domains.is_fixed(other) && is_new(&mut self.var_rounds[other as usize]) {
                self.vars.push(other);
            }
        };
        self.work += self.clauses.occurrences(var) / 2;
        (self.clauses.partners_of(var).iter()).for_each(|&other| reach(other));
        for &index in self.clauses.long_of(var) {
            if !is_new(&mut self.clause_rounds[index as usize]) {
                continue;
            }
            let clause = &self.clauses.long[index as usize];
            self.work += clause.len();
            match remainder(clause, domains) {
                Remainder::Satisfied => continue,
                Remainder::Shortened => self.shortened.push(index),
                Remainder::Whole => {}
            }
            clause.iter().for_each(|literal| reach(literal.var()));
        }
    }

    /// Whether the component is one variable that can take any of its values.
    pub fn is_free(&self) -> bool {
        self.vars.len() == 1 && self.active.is_empty()
    }

    /// Whether each value in the component is sure to be in one of its solutions: each has a
    /// support in each constraint, and the constraints form a tree. It is for a network without
    /// clauses.
    pub fn is_settled(&self, domains: &Domains) -> bool {
        let mut edges = self.active.iter().map(|&index| &self.edges[index as usize]);
        let ties: usize = edges
            .clone()
            .map(|edge| edge.open(domains).count() - 1)
            .sum();
        ties + 1 == self.vars.len()
            && edges.all(|edge| edge.outline.is_some() || edge.filter.supports_every_value(domains))
    }

    /// Two components with equal keys have the same solutions.
    pub(super) fn write_key(&mut self, domains: &Domains, key: &mut Key) {
        key.0.clear();
        key.push(self.vars.len() as u64);
        for &var in &self.vars {
            key.push(var.into());
            if !self.is_narrow[var as usize] {
                self.work += domains.get(var).spans().count();
            }
            // The domain of a variable with one constraint need not be in the key. That constraint
            // alone has pruned it, and only of values that the rest of the key rules out anyway.
            if self.degree(var) == 1 {
                continue;
            }
            if self.is_narrow[var as usize] {
                key.push(domains.word(var));
                continue;
            }
            key.push(domains.get(var).spans().count() as u64);
            for span in domains.get(var).spans() {
                key.push_signed(span.low);
                key.push_signed(span.high);
            }
        }
        key.push(self.shortened.len() as u64);
        (self.shortened.iter()).for_each(|&index| key.push(index.into()));
        for &index in &self.active {
            let edge = &self.edges[index as usize];
            key.push(index.into());
            if let Some(outline) = edge
                .outline
                .as_ref()
                .filter(|outline| outline.has_residue())
            {
                self.work += outline.residue_work;
                self.residue.clear();
                outline.residue(domains, &mut self.residue);
                key.push(self.residue.len() as u64);
                self.residue.iter().for_each(|&part| key.push_signed(part));
            } else if let Some(residue) = edge.filter.residue(domains) {
                key.push_signed(residue as i64);
                key.push_signed((residue >> 64) as i64);
            } else {
                let fixed = edge.scope.iter().filter(|&&var| domains.is_fixed(var));
                fixed.for_each(|&var| key.push_signed(domains.get(var).min()));
            }
        }
    }

    /// The end of the run of values from `value` on that no active constraint tells apart. `None`
    /// if one of them may tell any two apart.
    pub fn alike_until(&self, domains: &Domains, var: VarId, value: i64) -> Option<i64> {
        if self.clauses.occurrences(var) > 0 {
            return None;
        }
        let edges = self.edges_of[var as usize]
            .iter()
            .map(|&index| &self.edges[index as usize]);
        (edges.filter(|edge| edge.is_active(domains))).try_fold(i64::MAX, |end, edge| {
            Some(end.min(edge.outline.as_ref()?.alike_until(var, value)?))
        })
    }
}

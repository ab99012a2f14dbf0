//! Finds which planner a model has, and runs it.

use std::any::Any;

use super::boxes::{BoxPlanner, Boxes};
use super::circuits::{self, Translation};
use super::compile::compile;
use super::graph::Graph;
use super::parts::Part;
use super::permutations::{Permutation, PermutationPlanner};
use super::routes::{Fleets, RoutePlanner};
use super::rows::{Roster, RowPlanner};
use super::shop::{Shop, ShopPlanner};
use super::tally::Score;
use super::walk::Planner;
use crate::lower::MustStop;
use crate::model::{Circuit, Machine, Model, Statement};
use crate::stack;
use crate::tasks::{Cumulative, NoOverlap};
use crate::var::VarId;

/// What the planners of all threads share.
pub(crate) struct Structure {
    graph: Graph,
    kind: Kind,
    /// Where the graph is that of a restated model.
    translation: Option<Translation>,
}

enum Kind {
    Routes(Fleets),
    Shop(Shop),
    Boxes(Boxes),
    Permutation(Permutation),
    Rows(Roster),
}

impl Structure {
    /// `objective` is a variable, and 1 if it is to be least or -1 if greatest. It gives `None` if no
    /// planner suits the model, or once `must_stop`.
    pub fn of(
        model: &Model,
        objective: Option<(VarId, i64)>,
        must_stop: &MustStop<'_>,
    ) -> Option<Self> {
        let mut is_decided = vec![false; model.vars.len()];
        for var in model.statements().flat_map(decided_vars) {
            is_decided[var as usize] = true;
        }
        let graph = stack::with_room(model.deepest, || {
            compile(model, objective, &is_decided, must_stop)
        })?;
        let kind = (Fleets::read(&graph).map(Kind::Routes))
            .or_else(|| Shop::read(&graph).map(Kind::Shop))
            .or_else(|| Boxes::read(&graph).map(Kind::Boxes))
            .or_else(|| Permutation::read(&graph).map(Kind::Permutation));
        let has_circuit = graph
            .checks
            .iter()
            .any(|&check| graph.global::<Circuit>(check).is_some());
        if kind.is_none() && has_circuit {
            let (model, translation) = circuits::restate(graph)?;
            let distance = translation.routes.total_distance().id;
            let restated = Self::of(&model, Some((distance, 1)), must_stop)?;
            return Some(Self {
                translation: Some(translation),
                ..restated
            });
        }
        let kind = kind.or_else(|| Roster::read(&graph, must_stop).map(Kind::Rows))?;
        Some(Self {
            graph,
            kind,
            translation: None,
        })
    }

    /// There are none if the plan has no times and owners, or is that of a restated model.
    pub fn parts(&self) -> Vec<Part> {
        match &self.kind {
            _ if self.translation.is_some() => Vec::new(),
            Kind::Routes(fleets) => fleets.parts(),
            Kind::Shop(shop) => shop.parts(),
            Kind::Rows(roster) => roster.parts(),
            Kind::Boxes(_) | Kind::Permutation(_) => Vec::new(),
        }
    }

    /// A search that starts near the `hints`, of which the last for a variable counts. It gives
    /// `None` if it `must_stop` before it has a first plan.
    pub fn planning(
        &self,
        hints: &[(VarId, i64)],
        seed: u64,
        must_stop: &MustStop<'_>,
    ) -> Option<Planning<'_>> {
        let mut planner: Box<dyn Planner<'_>> = match &self.kind {
            Kind::Routes(fleets) => Box::new(RoutePlanner::new(&self.graph, fleets, seed)),
            Kind::Shop(shop) => Box::new(ShopPlanner::new(&self.graph, shop, seed)),
            Kind::Rows(roster) => Box::new(RowPlanner::new(&self.graph, roster, seed)),
            Kind::Boxes(boxes) => Box::new(BoxPlanner::new(&self.graph, boxes, seed)),
            Kind::Permutation(list) => Box::new(PermutationPlanner::new(&self.graph, list, seed)),
        };
        let mut values = vec![None; self.graph.domains.len()];
        for &(var, value) in hints.iter().filter(|_| self.translation.is_none()) {
            values[var as usize] = Some(value);
        }
        planner.start_from(&|var| values[var as usize], must_stop)?;
        Some(Planning {
            graph: &self.graph,
            translation: self.translation.as_ref(),
            planner,
        })
    }
}

/// The variables of a statement that a planner may want to set.
fn decided_vars(statement: &Statement) -> Vec<VarId> {
    match statement {
        Statement::Table(_) | Statement::TableFlag { .. } => statement.vars(),
        Statement::Global(global) => {
            let any: &dyn Any = &**global;
            let machine = any.downcast_ref().map(|machine: &Machine| &machine.apart);
            if let Some(NoOverlap { blocks, .. }) = any.downcast_ref().or(machine) {
                blocks
                    .iter()
                    .flat_map(|block| &block.axes)
                    .map(|axis| axis.start)
                    .collect()
            } else if let Some(Cumulative { loads, .. }) = any.downcast_ref() {
                loads.iter().map(|load| load.extent.start).collect()
            } else {
                global.vars()
            }
        }
        _ => Vec::new(),
    }
}

/// One planner at work.
pub(crate) struct Planning<'s> {
    graph: &'s Graph,
    translation: Option<&'s Translation>,
    planner: Box<dyn Planner<'s> + 's>,
}

impl Planning<'_> {
    /// Makes one move, and gives the work since the last.
    pub fn step(&mut self) -> u64 {
        self.planner.step();
        let walk = self.planner.walk();
        let work = std::mem::take(&mut walk.tally.work) + 1;
        if walk.annealing.spend(work) {
            self.planner.restart();
        }
        work
    }

    /// The cost of the best plan, if that keeps the rules.
    pub fn best_cost(&mut self) -> Option<i64> {
        let best = self.planner.walk().best_score;
        (best.violation == 0).then(|| best.cost + self.translation.map_or(0, |back| back.constant))
    }

    /// The value of each of the model's variables in the best plan.
    pub fn best_values(&mut self) -> Vec<i64> {
        let mut values = self.graph.completed(&self.planner.walk().best_values);
        values.truncate(self.graph.domains.len());
        self.translation
            .map(|translation| translation.back(&values))
            .unwrap_or(values)
    }

    /// Whether its best plan is sure to keep the rules, and not just likely to.
    pub fn is_exact(&self) -> bool {
        self.translation.is_none()
    }

    /// Takes a better solution of another search, from which the next cycle then starts.
    pub fn adopt(&mut self, values: &[i64], cost: i64) {
        let (walk, score) = (self.planner.walk(), Score { violation: 0, cost });
        if score < walk.best_score && self.translation.is_none() {
            (walk.best_score, walk.has_foreign_best) = (score, true);
            walk.best_values
                .copy_from_slice(&values[..self.graph.domains.len()]);
        }
    }
}

//! When to solve the relaxation, for how long, and when to strengthen it.

use super::branching::Branching;
use super::columns::Column;
use super::combination::Combiner;
use super::cuts::Separator;
use super::linearise::{Linearised, linearise};
use super::program::Program;
use super::pruning::Pruner;
use super::simplex::Status;
use crate::engine::{Cost, Propagator, Pruned, Trail, both_bounds};
use crate::flat::FlatModel;
use crate::literal::{Lit, View};

/// The work of one call at level 0, and below it. Level 0 gets more, since what is found there
/// serves the whole search.
const MAX_ROOT_WORK: u64 = 2_000_000;
const MAX_NODE_WORK: u64 = 600_000;
/// The simplex method stops when the objective is this far above its upper bound. Any amount
/// refutes the bound, and the margin allows for the perturbation and for a shorter reason.
const CUTOFF_MARGIN: f64 = 0.3;
/// A row goes back to the pool after this many solves that did not need it. A cut goes sooner,
/// since it tends to be denser and to serve only the part of the search in which it was found.
const MAX_IDLE_SOLVES: u64 = 300;
const MAX_IDLE_SOLVES_FOR_CUT: u64 = 100;
/// After a fruitless look at the pool, and after simplifying the rows, this many times their work
/// passes before the next, so that neither takes more than a small share of the time.
const POOL_CHECK_PAUSE: u64 = 4;
const TIGHTENING_PAUSE: u64 = 10;
/// The objective's value must pass its lower bound by this much to be worth an exact sum.
const MIN_OBJECTIVE_GAIN: f64 = 0.01;

/// Prunes by the linear relaxation of a whole model.
pub(crate) struct Relaxation {
    pub(super) columns: Vec<Column>,
    pub(super) program: Program,
    combiner: Combiner,
    pruner: Pruner,
    separator: Separator,
    branching: Branching,
    /// The work done in all.
    work: u64,
    /// The work at which the pool is next searched for violated rows, and the rows next simplified.
    next_pool_check: u64,
    next_tightening: u64,
    /// Whether the latest call ended with an optimal point.
    is_solved: bool,
    has_more_to_do: bool,
}

impl Relaxation {
    /// There is none if the model has nothing to relax, is too large, or once `must_stop`.
    pub fn new(model: &FlatModel, must_stop: &dyn Fn() -> bool) -> Option<Self> {
        let Linearised {
            columns,
            rows,
            families,
            objective,
        } = linearise(model, must_stop).filter(|_| !must_stop())?;
        let root = columns.iter().map(|column| column.range).collect();
        Some(Self {
            program: Program::new(rows, root, objective),
            combiner: Combiner::new(columns.len()),
            pruner: Pruner::default(),
            separator: Separator::new(families, columns.len()),
            branching: Branching::new(columns.len()),
            columns,
            work: 0,
            next_pool_check: 0,
            next_tightening: 0,
            is_solved: false,
            has_more_to_do: false,
        })
    }

    fn work(&self) -> u64 {
        self.work + self.program.work
    }

    /// The objective keeps its first bounds. At a tighter lower one it would leave the basis, and
    /// then every reduced cost would be 0.
    fn read_bounds(&mut self, trail: &Trail) {
        let objective = self
            .program
            .objective
            .map(|objective| objective.column as usize);
        for (at, column) in self.columns.iter().enumerate() {
            let bounds = column.clamp(trail.low(column.shifted), trail.high(column.shifted));
            if bounds != self.program.bounds[at] && Some(at) != objective {
                self.program.set_bounds(at, bounds);
                self.program.work += 4;
            }
        }
        self.program.work += self.columns.len() as u64 * 2 / 3;
    }

    /// The bounds of the objective on the trail.
    fn objective_bounds(&self, trail: &Trail) -> Option<(f64, f64)> {
        let objective = self.program.objective?;
        let shifted = self.columns[objective.column as usize].shifted;
        let int = if objective.sign > 0 {
            shifted
        } else {
            -shifted
        } + objective.constant;
        Some((trail.low(int) as f64, trail.high(int) as f64))
    }

    fn prune_by(&mut self, multiples: &[(u32, f64)], trail: &mut Trail) -> Pruned {
        let inequality = self.combiner.combine(multiples, &self.program.active);
        self.program.work += std::mem::take(&mut self.combiner.work);
        self.pruner.prune(&inequality, &self.columns, trail)
    }

    /// Whether floating point foresees a deduction, which makes the exact sum worth its cost.
    fn expects_pruning(&mut self, (low, high): (f64, f64)) -> bool {
        let (value, tableau) = (
            self.program.objective_value(),
            &self.program.simplex.tableau,
        );
        let gap = (high - value) / self.program.cost_unit();
        let objective = self
            .program
            .objective
            .map(|objective| objective.column as usize);
        self.program.work += self.columns.len() as u64 / 3;
        value > low + MIN_OBJECTIVE_GAIN
            || (0..self.columns.len()).any(|at| {
                let column = tableau.column(at);
                column.reduced_cost.abs() * (column.high - column.low) > gap
                    && Some(at) != objective
            })
    }

    /// Adds rows that the optimal point violates, and tells whether there were any.
    fn strengthen(&mut self, is_root: bool) -> bool {
        if is_root || self.work() >= self.next_pool_check {
            let before = self.work();
            let added = self.program.activate_violated();
            if added > 0 {
                return true;
            }
            self.next_pool_check = self.work() + POOL_CHECK_PAUSE * (self.work() - before);
        }
        let work = self.work();
        is_root && self.separator.add_cuts(&mut self.program, work)
    }

    fn solve(&mut self, trail: &mut Trail) -> Pruned {
        let is_root = trail.level() == 0;
        let until = self.work()
            + if is_root {
                MAX_ROOT_WORK
            } else {
                MAX_NODE_WORK
            };
        let objective = self.objective_bounds(trail);
        let mut limit = objective.map(|(_, high)| high + CUTOFF_MARGIN);
        loop {
            match self.program.solve(until.saturating_sub(self.work()), limit) {
                Status::Infeasible(variable) => {
                    self.branching.observe(limit.unwrap_or(1.0), trail);
                    let ray = self.program.tableau_row(variable);
                    self.program.note_needed(&ray);
                    return self.prune_by(&ray, trail);
                }
                Status::CutOff => {
                    self.branching.observe(limit.take().unwrap_or(1.0), trail);
                    let duals = self.program.duals();
                    self.prune_by(&duals, trail)?;
                }
                Status::Optimal => {
                    self.program.read_point();
                    self.is_solved = self.work() >= until || !self.strengthen(is_root);
                    if self.is_solved {
                        break;
                    }
                }
                Status::OutOfWork => break,
            }
        }
        self.has_more_to_do = is_root && self.work() >= until;
        self.branching
            .observe(self.program.objective_value(), trail);
        let duals = self.program.duals();
        match objective.is_some_and(|bounds| self.expects_pruning(bounds)) {
            true => self.prune_by(&duals, trail),
            false => Ok(()),
        }
    }

    fn simplify_rows(&mut self) {
        if self.work() >= self.next_tightening && self.program.root != self.program.bounds {
            let before = self.work();
            self.program.tighten();
            self.next_tightening = self.work() + TIGHTENING_PAUSE * (self.work() - before);
        }
        self.program
            .retire_idle(MAX_IDLE_SOLVES, MAX_IDLE_SOLVES_FOR_CUT);
    }
}

impl Propagator for Relaxation {
    fn watches(&self) -> Vec<View> {
        both_bounds(self.columns.iter().map(|column| column.shifted))
    }

    fn cost(&self) -> Cost {
        Cost::Last
    }

    fn propagate(&mut self, trail: &mut Trail) -> Pruned {
        (self.is_solved, self.has_more_to_do) = (false, false);
        self.read_bounds(trail);
        if trail.level() == 0 {
            self.simplify_rows();
        }
        let pruned = self.solve(trail);
        let work = std::mem::take(&mut self.program.work);
        (self.work, trail.work) = (self.work + work, trail.work + work);
        pruned
    }

    fn explain(&self, _: &Trail, lit: Lit, note: u32, _: usize, reason: &mut Vec<Lit>) {
        self.pruner.explain(lit, note, reason);
    }

    fn has_more_to_do(&self) -> bool {
        self.has_more_to_do
    }

    fn suggest(&mut self, trail: &Trail) -> Option<Lit> {
        match self.is_solved {
            true => self
                .branching
                .suggest(&mut self.program, &self.columns, trail),
            false => None,
        }
    }
}

//! Chooses each decision: first by activity, and then to complete a solution.
//!
//! A variable's *target* is the value that it is steered to. It is the value that it last had,
//! unless the search is *guided*, and then it is that of the best solution.

use smart_table_rules::Random;

use super::activities::Activities;
use super::preferences::wanted_small;
use crate::engine::Trail;
use crate::flat::FlatModel;
use crate::literal::{Lit, Var, View};

/// A variable that has been in a conflict is halved while it has more values than this.
const WIDE: i64 = 32;

/// Looking for the earliest variable reads no more than this many.
const MAX_SCAN: usize = 1000;

/// How the variables that no conflict has pointed at are fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Completion {
    /// The user's variables as declared, each to its target.
    InOrder,
    /// The user's variable with the least value goes next, and takes that value. This builds a
    /// schedule from left to right.
    Earliest,
    /// Every Boolean to its target, and then each integer as far as the objective wants it.
    BooleansFirst,
}

impl Completion {
    /// No one way suits all models, so runs that have no solution to follow take them in turn.
    pub fn of_run(run: u64) -> Self {
        [Self::BooleansFirst, Self::InOrder, Self::Earliest][(run % 3) as usize]
    }
}

pub(super) struct Brancher {
    pub activities: Activities,
    pub targets: Vec<i64>,
    pub is_guided: bool,
    /// It may be changed only at the root.
    pub completion: Completion,
    /// For each variable, the view that is made small when there is no target to follow.
    small: Vec<View>,
    /// Every variable, with the user's first, and with the Booleans first.
    orders: [Vec<Var>; 2],
    primary_count: usize,
    /// For each level, how many of the first variables in the order it fixes.
    cursors: Vec<usize>,
    has_flags: Vec<bool>,
}

impl Brancher {
    pub fn new(model: &FlatModel, prefers_high: bool) -> Self {
        let vars = || (0..model.vars.len() as u32).map(Var);
        let mut small: Vec<_> = vars().map(Var::view).collect();
        let mut is_primary = vec![false; small.len()];
        for &var in &model.primary {
            is_primary[var.index()] = true;
            if prefers_high {
                small[var.index()] = -var.view();
            }
        }
        (wanted_small(model).into_iter().flatten())
            .for_each(|view| small[view.var().index()] = view);
        let others = vars().filter(|var| !is_primary[var.index()]);
        let in_order: Vec<_> = model.primary.iter().copied().chain(others).collect();
        let (mut booleans_first, integers): (Vec<_>, Vec<_>) =
            (in_order.iter()).partition(|var| model.vars[var.index()].values.size() <= 2);
        booleans_first.extend(integers);
        Self {
            activities: Activities::new(small.len()),
            targets: small
                .iter()
                .map(|&view| view.sign() * model.bounds(view.into()).0)
                .collect(),
            is_guided: false,
            completion: Completion::InOrder,
            small,
            orders: [in_order, booleans_first],
            primary_count: model.primary.len(),
            cursors: Vec::new(),
            has_flags: model
                .vars
                .iter()
                .map(|domain| !domain.equals.is_empty())
                .collect(),
        }
    }

    /// Takes the variables that a model without an objective has gained. The search is at the root.
    pub fn follow(&mut self, model: &FlatModel) {
        let known = self.targets.len();
        let mut grown = Self::new(model, false);
        grown.aim_at(&self.targets);
        (known..model.vars.len()).for_each(|_| self.activities.add_var());
        std::mem::swap(&mut grown.activities, &mut self.activities);
        *self = grown;
    }

    /// Makes room for a variable that the model lacks. A solution need not fix it.
    pub fn add_var(&mut self, target: i64) {
        self.activities.add_var();
        self.targets.push(target);
    }

    /// Steers the model's variables to these values.
    pub fn aim_at(&mut self, values: &[i64]) {
        self.targets[..values.len()].copy_from_slice(values);
    }

    /// Steers the chosen variables to random values, and their value literals with them.
    pub fn scatter_targets(&mut self, is_chosen: &[bool], model: &FlatModel, random: &mut Random) {
        for var in model.primary.iter().filter(|var| is_chosen[var.index()]) {
            let domain = &model.vars[var.index()];
            let target =
                domain.low() + random.below((domain.high() - domain.low()) as usize + 1) as i64;
            self.targets[var.index()] = target;
            for &(value, flag) in &domain.equals {
                self.targets[flag.index()] = (value == target).into();
            }
        }
    }

    /// A bound of the variable is about to be undone.
    #[inline]
    pub fn save(&mut self, var: Var, trail: &Trail) {
        if !self.is_guided {
            let target = &mut self.targets[var.index()];
            *target = (*target).clamp(trail.low(var), trail.high(var));
        }
    }

    /// The levels above `level` and up to `top` are being undone.
    pub fn undo(&mut self, level: usize, top: usize, root_level: usize) {
        self.activities.undo(level, top);
        self.cursors
            .truncate(if level <= root_level { 0 } else { level + 1 });
    }

    /// The next decision, or `None` if every variable is fixed.
    pub fn next(&mut self, trail: &mut Trail) -> Option<Lit> {
        match self.activities.take_open(trail) {
            Some(lit) if self.targets[lit.var().index()] >= lit.bound() => Some(lit),
            Some(lit) => Some(!lit),
            None => self.complete(trail),
        }
    }

    fn complete(&mut self, trail: &mut Trail) -> Option<Lit> {
        let order = &self.orders[usize::from(self.completion == Completion::BooleansFirst)];
        let fixed = self.cursors.last().copied().unwrap_or(0);
        let open = fixed
            + order[fixed..]
                .iter()
                .position(|&var| !trail.is_fixed(var))?;
        self.cursors.resize(trail.level(), fixed);
        self.cursors.push(open);
        trail.work += (open - fixed) as u64;
        let mut var = order[open];
        if self.completion == Completion::Earliest && open < self.primary_count {
            let rivals = &order[open..self.primary_count.min(open + MAX_SCAN)];
            trail.work += rivals.len() as u64;
            let rivals = rivals.iter().copied().filter(|&var| !trail.is_fixed(var));
            var = rivals.min_by_key(|&var| (trail.low(var), trail.high(var)))?;
        }
        let (low, high, small) = (trail.low(var), trail.high(var), self.small[var.index()]);
        let is_quantity =
            trail.root_high(var) - trail.root_low(var) > 1 && !self.has_flags[var.index()];
        let target = match self.completion {
            Completion::Earliest if is_quantity => low,
            Completion::BooleansFirst if is_quantity => small.sign() * trail.low(small),
            _ => self.targets[var.index()].clamp(low, high),
        };
        let (view, middle) = (var.view(), low.midpoint(high - 1));
        Some(match high - low > WIDE && self.activities.has_met(var) {
            true if target <= middle => view.at_most(middle),
            true => view.at_least(middle + 1),
            false if target == low => view.at_most(low),
            false => view.at_least(target),
        })
    }
}

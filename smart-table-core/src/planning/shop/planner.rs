//! The moves on a shop's list, and their turns with the tabu search.

use rustc_hash::FxHashMap;
use smart_table_rules::sort;

use super::data::{MAX_TIME, NONE, Shop, Use};
use super::dispatch::{Dispatcher, OPEN, Plan};
use super::openings::Openings;
use super::tabu::Tabu;
use crate::lower::MustStop;
use crate::planning::annealing::{Annealing, Cooling};
use crate::planning::graph::Graph;
use crate::planning::tally::Score;
use crate::planning::walk::{Hints, Planner, Verdict, Walk};
use crate::var::VarId;

const COOLING: Cooling = Cooling {
    hot: 0.12,
    cold: 0.005,
};
const FIRST_CYCLE_PER_OPERATION: u64 = 60_000;

/// How often a move starts at an operation that the cost or a broken rule points to. From there it
/// goes on to the one that holds it up, and so on, each time with the second chance.
const BLAME_CHANCE: f64 = 0.5;
const BLOCKER_CHANCE: f64 = 0.6;

/// How often an operation that is moved chooses its mode anew.
const REOPEN_CHANCE: f64 = 0.6;
/// The values of [`Dispatcher::thrift`] that are tried.
const THRIFTS: [i64; 4] = [0, 1, 3, 8];

/// Of a job with more operations, such as a whole project, a move takes only one.
const MAX_MOVED_JOB: usize = 128;

/// How many near operations are drawn in search of one that has the same kind.
const MAX_BATCH_TRIES: usize = 100;

/// The tabu search has this much work for each unit of the list's. It has the second once its plan has
/// been rejected for a side rule, which it knows nothing of.
const TABU_SHARES: (f64, f64) = (12.0, 0.2);
const TABU_TURN_PER_OPERATION: usize = 300;

pub(in crate::planning) struct ShopPlanner<'g> {
    shop: &'g Shop,
    walk: Walk<'g>,
    dispatcher: Dispatcher<'g>,
    openings: Openings,
    /// The lists that have yet to be tried, each with a thrift.
    untried: Vec<(Vec<usize>, i64)>,
    plan: Plan,
    trial: Plan,
    /// Its score is that of the best plan, unless another search has found a better one.
    best: (Score, Plan),
    /// Where each operation is in the plan's list.
    positions: Vec<usize>,
    /// The operations that a move takes to other positions, which count in halves.
    moved: Vec<(i64, usize)>,
    /// The list without those.
    staying: Vec<usize>,
    /// The operation that a variable is of.
    owners: FxHashMap<VarId, usize>,
    /// The starts of the user's hints, which a rule may reward keeping.
    first_hints: Option<Vec<i64>>,
    tabu: Option<Tabu<'g>>,
    /// The score of the plan that the tabu search has, and the work that it is owed.
    tabu_score: Score,
    tabu_credit: f64,
    is_tabu_rejected: bool,
}

impl<'g> ShopPlanner<'g> {
    pub fn new(graph: &'g Graph, shop: &'g Shop, seed: u64) -> Self {
        let mut owners = FxHashMap::default();
        for (number, own) in shop.operations.iter().enumerate() {
            owners.extend(
                shop.choices[own.choice]
                    .vars
                    .iter()
                    .chain([&own.start])
                    .map(|&var| (var, number)),
            );
        }
        let planned = Vec::from_iter(graph.free_vars().filter(|var| owners.contains_key(var)));
        let annealing = Annealing::new(
            COOLING,
            FIRST_CYCLE_PER_OPERATION * shop.operations.len() as u64,
        );
        let mut walk = Walk::new(graph, &planned, &shop.checks, annealing, seed);
        let openings = Openings::new(shop, &mut walk.tally);
        let thrifts = &THRIFTS[..if shop.choices.len() > 1 {
            THRIFTS.len()
        } else {
            1
        }];
        let with_thrifts =
            |list: Vec<usize>| thrifts.iter().map(move |&thrift| (list.clone(), thrift));
        Self {
            shop,
            walk,
            dispatcher: Dispatcher::new(shop),
            untried: openings
                .lists(shop)
                .into_iter()
                .flat_map(with_thrifts)
                .collect(),
            openings,
            plan: Plan::default(),
            trial: Plan::default(),
            best: (Score::WORST, Plan::default()),
            positions: vec![0; shop.operations.len()],
            moved: Vec::new(),
            staying: Vec::new(),
            owners,
            first_hints: None,
            tabu: Tabu::new(shop, seed),
            tabu_score: Score::WORST,
            tabu_credit: 0.0,
            is_tabu_rejected: false,
        }
    }

    /// Dispatches the trial plan, has it judged, and makes it the plan if it is accepted.
    fn try_out(&mut self, judge: fn(&mut Walk<'g>, i64) -> Verdict) -> Verdict {
        let work = self.dispatcher.dispatch(&mut self.trial);
        self.walk.add_work(work + 2 * self.positions.len());
        self.trial
            .describe(self.shop, |var, value| self.walk.tally.set(var, value));
        let verdict = judge(&mut self.walk, self.trial.violation);
        if verdict != Verdict::Rejected {
            std::mem::swap(&mut self.plan, &mut self.trial);
            (self.plan.list.iter().zip(0..))
                .for_each(|(&operation, position)| self.positions[operation] = position);
        }
        self.note_if_best(verdict);
        verdict
    }

    fn note_if_best(&mut self, verdict: Verdict) {
        if verdict == Verdict::Best {
            self.plan.describe(self.shop, |var, value| {
                self.walk.best_values[var as usize] = value
            });
            self.best.0 = self.walk.best_score;
            self.best.1.copy_from(&self.plan);
        }
    }

    fn take_tabu_turn(&mut self) {
        let Some(tabu) = &mut self.tabu else {
            return;
        };
        if self.walk.score < self.tabu_score {
            tabu.start_from(&self.plan);
            self.tabu_score = self.walk.score;
        }
        let (work, has_gained) = tabu.run(TABU_TURN_PER_OPERATION * self.positions.len());
        self.walk.add_work(work);
        self.tabu_credit -= work as f64;
        if has_gained {
            self.trial.copy_from(&tabu.best);
            let verdict = self.try_out(Walk::judge_strictly);
            self.is_tabu_rejected = verdict == Verdict::Rejected || self.walk.score.violation > 0;
            if verdict != Verdict::Rejected {
                self.tabu_score = self.tabu_score.min(self.walk.score);
            }
        }
    }

    fn choose_operation(&mut self) -> usize {
        let blamed = self
            .walk
            .happens(BLAME_CHANCE)
            .then(|| self.blamed_operation())
            .flatten();
        let Some(mut operation) = blamed else {
            return self.walk.random.below(self.positions.len());
        };
        while self.plan.blockers[operation] != NONE && self.walk.happens(BLOCKER_CHANCE) {
            operation = self.plan.blockers[operation];
        }
        operation
    }

    fn blamed_operation(&mut self) -> Option<usize> {
        if self.plan.violation > 0 {
            let (count, first) = (
                self.positions.len(),
                self.walk.random.below(self.positions.len()),
            );
            let is_late = |&own: &usize| self.plan.starts[own] > self.shop.operations[own].latest;
            return (first..count).chain(0..first).find(is_late);
        }
        self.owners.get(&self.walk.culprit()?).copied()
    }

    /// A distance in the list, forwards or backwards. Each order of magnitude is as likely.
    fn distance(&mut self) -> i64 {
        let size = (self.positions.len() as f64).powf(self.walk.random.fraction()) as i64;
        if self.walk.happens(0.5) { size } else { -size }
    }

    /// An operation near another in the list.
    fn near(&mut self, operation: usize) -> usize {
        let position = self.positions[operation] as i64 + self.distance();
        self.plan.list[position.clamp(0, self.positions.len() as i64 - 1) as usize]
    }

    /// The operations that move with one.
    fn job_of(&self, operation: usize) -> &'g [usize] {
        let job = &self.shop.jobs[self.shop.operations[operation].job];
        let at = job.iter().position(|&own| own == operation).unwrap_or(0);
        if job.len() <= MAX_MOVED_JOB {
            job
        } else {
            &job[at..=at]
        }
    }

    fn half_position(&self, operation: usize) -> i64 {
        2 * self.positions[operation] as i64
    }

    /// Moves an operation, and with it those of its job that it would pass on the way forwards.
    fn move_operation(&mut self, operation: usize, to: i64) {
        for &earlier in self
            .job_of(operation)
            .iter()
            .take_while(|&&own| own != operation)
        {
            if self.half_position(earlier) > to {
                self.moved.push((to, earlier));
            }
        }
        self.moved.push((to, operation));
    }

    /// Puts an operation directly after a near one of the same kind, on its machine, to save a set-up.
    fn join_a_batch(&mut self, operation: usize) -> Option<()> {
        let (shop, own) = (self.shop, &self.shop.operations[operation]);
        let (other, option) = (0..self.positions.len().min(MAX_BATCH_TRIES)).find_map(|_| {
            let other = Some(self.near(operation)).filter(|&other| other != operation)?;
            let theirs = shop.operations[other].modes
                [self.plan.options[shop.operations[other].choice]]
                .uses
                .first()?;
            let is_alike = |own: &Use| own.resource == theirs.resource && own.kind == theirs.kind;
            Some((
                other,
                own.modes
                    .iter()
                    .position(|mode| mode.uses.iter().any(is_alike))?,
            ))
        })?;
        let side = if self.walk.happens(0.5) { 1 } else { -1 };
        self.move_operation(operation, self.half_position(other) + side);
        self.trial.options[own.choice] = option;
        Some(())
    }

    /// Makes an operation wait, or stop waiting. It is false if there is no point in either.
    fn change_waiting(&mut self, operation: usize) -> bool {
        let (own, start) = (
            &self.shop.operations[operation],
            self.plan.starts[operation],
        );
        if let Some(hints) = self
            .first_hints
            .as_ref()
            .filter(|hints| hints[operation] > start)
        {
            self.trial.not_before[operation] = hints[operation];
        } else if self.plan.not_before[operation] == start {
            self.trial.not_before[operation] = i64::MIN;
        } else if self.walk.tally.reads(own.start) && start < own.latest {
            let time = self
                .walk
                .tally
                .best_value(own.start, start, own.latest.min(MAX_TIME));
            self.trial.not_before[operation] = time;
            return time > start;
        }
        self.trial.not_before[operation] != self.plan.not_before[operation]
    }

    /// Makes the trial plan a neighbour of the plan. It is false if it has found none.
    fn make_move(&mut self) -> bool {
        self.trial.copy_from(&self.plan);
        self.dispatcher.thrift = THRIFTS[self.walk.random.below(THRIFTS.len())];
        let operation = self.choose_operation();
        let (own, blocker) = (
            &self.shop.operations[operation],
            self.plan.blockers[operation],
        );
        match self.walk.random.below(20) {
            0..2 => return self.change_waiting(operation),
            2..5 if own.modes.len() > 1 => {
                self.trial.options[own.choice] = self.walk.random.below(own.modes.len())
            }
            2..8 if blocker != NONE && self.shop.operations[blocker].job != own.job => {
                match self.walk.happens(0.5) {
                    true => self.move_operation(operation, self.half_position(blocker) - 1),
                    false => self.move_operation(blocker, self.half_position(operation) + 1),
                }
            }
            2..11 => {
                return self
                    .join_a_batch(operation)
                    .map(|()| self.reorder())
                    .is_some();
            }
            11..16 => {
                let distance = 2 * self.distance();
                for &own in self.job_of(operation) {
                    self.moved
                        .push((self.half_position(own) + distance + distance.signum(), own));
                }
            }
            _ => {
                let other = self.near(operation);
                if self.shop.operations[other].job == own.job {
                    return false;
                }
                for (&own, &theirs) in self.job_of(operation).iter().zip(self.job_of(other)) {
                    self.moved.extend([
                        (self.half_position(theirs), own),
                        (self.half_position(own), theirs),
                    ]);
                }
            }
        }
        let (reopens, stops_waiting) = (self.walk.happens(REOPEN_CHANCE), self.walk.happens(0.5));
        for &(_, operation) in &self.moved {
            if reopens {
                self.trial.options[self.shop.operations[operation].choice] = OPEN;
            }
            if stops_waiting {
                self.trial.not_before[operation] = i64::MIN;
            }
        }
        self.reorder();
        true
    }

    /// Writes the trial list, with the moved operations in their new positions.
    fn reorder(&mut self) {
        sort::by_key(&mut self.moved, |&(position, _)| sort::signed(position));
        let list = &mut self.trial.list;
        self.moved
            .iter()
            .for_each(|&(_, operation)| list[self.positions[operation]] = NONE);
        self.staying.clone_from(list);
        list.clear();
        let mut moved = self.moved.drain(..).peekable();
        for (&operation, position) in self.staying.iter().zip(0..) {
            while let Some((_, operation)) = moved.next_if(|&(to, _)| to <= 2 * position) {
                list.push(operation);
            }
            list.extend((operation != NONE).then_some(operation));
        }
        list.extend(moved.map(|(_, operation)| operation));
    }
}

impl<'g> Planner<'g> for ShopPlanner<'g> {
    fn walk(&mut self) -> &mut Walk<'g> {
        &mut self.walk
    }

    fn start_from(&mut self, hints: &Hints<'_>, _: &MustStop<'_>) -> Option<()> {
        self.walk.hint_loose_vars(hints);
        let is_first = self.plan.list.is_empty();
        let Some(hinted) = self.openings.hinted(self.shop, hints) else {
            self.trial = Plan::of_list(self.shop, self.shop.order.clone());
            self.try_out(Walk::impose);
            return Some(());
        };
        if is_first {
            self.first_hints = Some(hinted.not_before.clone());
        }
        self.trial.copy_from(&hinted);
        self.try_out(Walk::impose);
        self.trial.copy_from(&hinted);
        self.trial.not_before.fill(i64::MIN);
        self.try_out(Walk::judge_strictly);
        Some(())
    }

    fn restart(&mut self) {
        let best = self.walk.best_values.clone();
        let hints = |var: VarId| Some(best[var as usize]);
        if self.best.0 > self.walk.best_score {
            self.start_from(&hints, &|| false);
            return;
        }
        self.walk.hint_loose_vars(&hints);
        self.trial.copy_from(&self.best.1);
        self.try_out(Walk::impose);
    }

    fn step(&mut self) {
        if let Some((list, thrift)) = self.untried.pop() {
            (self.trial, self.dispatcher.thrift) = (Plan::of_list(self.shop, list), thrift);
            self.try_out(Walk::judge_strictly);
            return;
        } else if self.tabu.is_some() && self.tabu_credit >= 0.0 {
            return self.take_tabu_turn();
        }
        let before = self.walk.tally.work;
        if self.walk.stir_loose_var() && self.walk.happens(0.5) {
            let verdict = self.walk.judge_loose_vars();
            self.note_if_best(verdict);
        } else if self.make_move() {
            self.try_out(Walk::judge);
        } else {
            self.walk.reject();
            self.walk.add_work(self.positions.len());
        }
        let share = if self.is_tabu_rejected {
            TABU_SHARES.1
        } else {
            TABU_SHARES.0
        };
        self.tabu_credit += share * (self.walk.tally.work - before) as f64;
    }
}

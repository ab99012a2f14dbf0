//! Tabu search for the least makespan.
//!
//! Only a change to a critical path can shorten the plan. A run of that path on one machine is a
//! *block*. A move takes an operation to the front or the back of its block, or one of those ends
//! inside it, as in Zhang, Li, Guan and Rao, Computers & Operations Research, 2007. Or it takes a
//! critical operation to another machine, as in Mastrolilli and Gambardella, Journal of Scheduling, 2000.
//!
//! The move whose estimate is least is made, even if it is worse. For a while it is then *tabu* to
//! restore an order that it has reversed, or to return to a machine that it has left.

use smart_table_rules::Random;

use super::data::{NONE, Shop};
use super::dispatch::Plan;
use super::openings::by_time;
use super::sequences::Sequences;

/// For how many moves something stays tabu: the first number, and up to the second more.
const ORDER_TENURE: (u64, usize) = (3, 5);
const MACHINE_TENURE: (u64, usize) = (6, 14);

/// Long blocks need a long memory and short ones a short one, so each run from the best plan
/// multiplies the tenure of orders by the next of these.
const TENURE_FACTORS: [u64; 4] = [3, 1, 4, 2];

/// What is tabu is kept by a hash of this many bits. A collision only forbids one move too many.
const HASH_BITS: u32 = 16;

/// About this many operations of a long block are tried, and this many other machines in all.
const TRIED_IN_A_BLOCK: usize = 20;
const TRIED_MACHINES: usize = 60;

/// After this many moves without a gain, the search goes back to its best plan.
const PATIENCE: u64 = 30_000;

#[derive(Clone, Copy)]
struct Move {
    operation: usize,
    option: usize,
    previous: usize,
    /// The positions on the path of the operations that it passes, if it stays on its machine.
    passed: (usize, usize),
    is_forward: bool,
}

/// The best of the moves that have been considered, and one that is tabu in case all are.
struct Selection {
    best: Option<(i64, Move)>,
    ties: usize,
    fallback: Option<Move>,
    forbidden: usize,
}

pub(super) struct Tabu<'s> {
    sequences: Sequences<'s>,
    random: Random,
    /// The move until which each order and each option is tabu.
    expiries: Vec<u64>,
    moves: u64,
    last_gain: u64,
    runs: usize,
    pub best: Plan,
    best_makespan: i64,
    path: Vec<usize>,
    /// The heads of the operations that a move reorders.
    heads: Vec<i64>,
}

impl<'s> Tabu<'s> {
    /// `None` if the shop has more than sequences can say.
    pub fn new(shop: &'s Shop, seed: u64) -> Option<Self> {
        Sequences::suit(shop).then(|| Self {
            sequences: Sequences::new(shop),
            random: Random::new(!seed),
            expiries: vec![0; 1 << HASH_BITS],
            moves: 0,
            last_gain: 0,
            runs: 0,
            best: Plan::of_list(shop, shop.order.clone()),
            best_makespan: i64::MAX,
            path: Vec::new(),
            heads: Vec::new(),
        })
    }

    /// Starts afresh from a plan that has been dispatched.
    pub fn start_from(&mut self, plan: &Plan) {
        let shop = self.sequences.shop;
        // With a lag below 0, an operation may start before one that precedes it.
        let mut times = plan.starts.clone();
        for &operation in &shop.order {
            let before = shop.operations[operation].before.iter();
            times[operation] = before
                .map(|&arc| times[shop.precedences[arc].from])
                .fold(times[operation], i64::max);
        }
        self.best.list = by_time(shop, |operation| times[operation]);
        self.best.options.clone_from(&plan.options);
        self.return_to_best();
        self.best_makespan = self.sequences.makespan;
    }

    fn return_to_best(&mut self) {
        self.sequences.load(&self.best.list, &self.best.options);
        // Nothing is tabu any longer.
        self.moves += PATIENCE;
        self.last_gain = self.moves;
    }

    /// Makes moves for about this much work. It gives the work, and whether the best plan is new.
    pub fn run(&mut self, work: usize) -> (usize, bool) {
        let mut has_gained = false;
        while self.sequences.work < work {
            self.moves += 1;
            let chosen = self
                .choose()
                .filter(|_| self.moves - self.last_gain < PATIENCE);
            if !chosen.is_some_and(|chosen| self.make(chosen)) {
                self.runs += 1;
                self.return_to_best();
            } else if self.sequences.makespan <= self.best_makespan {
                if self.sequences.makespan < self.best_makespan {
                    (self.best_makespan, self.last_gain, has_gained) =
                        (self.sequences.makespan, self.moves, true);
                }
                self.sequences.save(&mut self.best);
            }
        }
        (std::mem::take(&mut self.sequences.work), has_gained)
    }

    fn slot(first: usize, second: usize) -> usize {
        let pair = (first as u64) << 32 ^ second as u64;
        (pair.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - HASH_BITS)) as usize
    }

    fn make(&mut self, chosen: Move) -> bool {
        let (operation, old_option) = (
            chosen.operation,
            self.sequences.steps[chosen.operation].option,
        );
        let (least, spread) = if chosen.option == old_option {
            ORDER_TENURE
        } else {
            MACHINE_TENURE
        };
        let factor = if chosen.option == old_option {
            TENURE_FACTORS[self.runs % TENURE_FACTORS.len()]
        } else {
            1
        };
        let expiry = self.moves + factor * (least + self.random.below(spread) as u64);
        if chosen.option != old_option {
            self.expiries[Self::slot(operation, !old_option)] = expiry;
        }
        for &other in &self.path[chosen.passed.0..chosen.passed.1] {
            let (first, second) = if chosen.is_forward {
                (operation, other)
            } else {
                (other, operation)
            };
            self.expiries[Self::slot(first, second)] = expiry;
        }
        self.sequences
            .shift(operation, chosen.option, chosen.previous)
    }

    /// Draws one of the critical paths.
    fn find_path(&mut self) {
        let (sequences, random) = (&self.sequences, &mut self.random);
        let mut any = |operations: &mut dyn Iterator<Item = usize>| {
            (operations.zip(1..)).fold(NONE, |known, (own, seen)| {
                if seen == 1 || random.below(seen) == 0 {
                    own
                } else {
                    known
                }
            })
        };
        let steps = &sequences.steps;
        let begins = |own: &usize| steps[*own].job_head + steps[*own].tail == sequences.makespan;
        let mut operation = any(&mut sequences.sources.iter().copied().filter(begins));
        self.path.clear();
        while let Some(step) = steps.get(operation) {
            self.path.push(operation);
            let in_job = sequences
                .after
                .of(operation)
                .iter()
                .filter(|&&(to, lag)| lag + steps[to].tail == step.tail);
            let on_machine = (step.length + sequences.tail_before(step.next, step.kind)
                == step.tail)
                .then_some(step.next);
            operation = any(&mut in_job.map(|arc| arc.0).chain(on_machine));
        }
        self.sequences.work += 3 * self.path.len() + self.sequences.sources.len();
    }

    fn choose(&mut self) -> Option<Move> {
        self.find_path();
        let mut selection = Selection {
            best: None,
            ties: 0,
            fallback: None,
            forbidden: 0,
        };
        let mut first = 0;
        while first < self.path.len() {
            let follows =
                |at: &usize| self.sequences.steps[self.path[*at - 1]].next == self.path[*at];
            let last = (first + 1..self.path.len())
                .take_while(follows)
                .last()
                .unwrap_or(first);
            self.consider_block(first, last, &mut selection);
            first = last + 1;
        }
        let shop = self.sequences.shop;
        let machines: usize = self
            .path
            .iter()
            .map(|&own| shop.operations[own].modes.len() - 1)
            .sum();
        for at in 0..if machines > 0 { self.path.len() } else { 0 } {
            if machines <= TRIED_MACHINES || self.random.below(machines) < TRIED_MACHINES {
                for option in 0..shop.operations[self.path[at]].modes.len() {
                    self.consider_option(self.path[at], option, &mut selection);
                }
            }
        }
        selection.best.map(|(_, best)| best).or(selection.fallback)
    }

    fn consider_block(&mut self, first: usize, last: usize, selection: &mut Selection) {
        let (machine, length) = (self.sequences.steps[self.path[first]].machine, last - first);
        let has_setups = length > 0
            && self
                .sequences
                .shop
                .machine(machine)
                .is_some_and(|own| !own.setups.is_empty());
        // A new front helps only if something comes before the block, and a new back likewise.
        let (step, end) = (
            &self.sequences.steps[self.path[first]],
            &self.sequences.steps[self.path[last]],
        );
        let (has_front, has_back) = (
            first > 0 || step.head > 0 || has_setups,
            end.job_tail > end.length || has_setups,
        );
        for at in first..=last {
            if length > TRIED_IN_A_BLOCK
                && at > first + 1
                && at + 1 < last
                && self.random.below(length) >= TRIED_IN_A_BLOCK
            {
                continue;
            }
            if has_front && at > first {
                self.consider_shift(at, first, selection);
                if at > first + 1 {
                    self.consider_shift(first, at, selection);
                }
            }
            if has_back && at < last && (at > first || !has_front) {
                self.consider_shift(at, last, selection);
                if at + 1 < last {
                    self.consider_shift(last, at, selection);
                }
            }
            if has_setups && length > 0 {
                let to = first + self.random.below(length);
                self.consider_shift(at, to + usize::from(to >= at), selection);
            }
        }
    }

    /// Considers taking the operation at one position of the path to another in its block.
    fn consider_shift(&mut self, from: usize, to: usize, selection: &mut Selection) {
        let (sequences, operation, is_forward) = (&self.sequences, self.path[from], from < to);
        let (steps, target) = (&sequences.steps, self.path[to]);
        let may_close_a_cycle = match is_forward {
            true => sequences
                .after
                .of(operation)
                .iter()
                .any(|arc| sequences.may_lead(arc.0, target)),
            false => sequences
                .before
                .of(operation)
                .iter()
                .any(|arc| sequences.may_lead(target, arc.0)),
        };
        if may_close_a_cycle {
            return;
        }
        let passed = if is_forward {
            (from + 1, to + 1)
        } else {
            (to, from)
        };
        let (low, high, others) = (from.min(to), from.max(to), &self.path[passed.0..passed.1]);
        let reordered = |at: usize| match is_forward {
            true => others
                .get(at)
                .map_or(&steps[operation], |&other| &steps[other]),
            false => &steps[if at == 0 { operation } else { others[at - 1] }],
        };
        let mut head = sequences.head_after(steps[self.path[low]].previous, reordered(0).kind);
        self.heads.clear();
        for at in 0..=others.len() {
            let step = reordered(at);
            head = head.max(step.job_head);
            self.heads.push(head);
            head += step.length
                + sequences.setup(
                    step.machine,
                    step.kind,
                    reordered((at + 1).min(others.len())).kind,
                );
        }
        let mut tail =
            sequences.tail_before(steps[self.path[high]].next, reordered(others.len()).kind);
        let mut estimate = i64::MIN;
        for at in (0..=others.len()).rev() {
            let step = reordered(at);
            tail = step.job_tail.max(tail + step.length);
            estimate = estimate.max(self.heads[at] + tail);
            tail += sequences.setup(
                step.machine,
                reordered(at.saturating_sub(1)).kind,
                step.kind,
            );
        }
        let restores = |&other: &usize| {
            let slot = if is_forward {
                Self::slot(other, operation)
            } else {
                Self::slot(operation, other)
            };
            self.expiries[slot] > self.moves
        };
        let is_tabu = estimate >= self.best_makespan && others.iter().any(restores);
        let previous = if is_forward {
            target
        } else {
            steps[target].previous
        };
        let found = Move {
            operation,
            option: steps[operation].option,
            previous,
            passed,
            is_forward,
        };
        self.sequences.work += 6 + 2 * others.len();
        selection.consider(estimate, found, is_tabu, &mut self.random);
    }

    /// Considers the best place for an operation on another machine.
    fn consider_option(&mut self, operation: usize, option: usize, selection: &mut Selection) {
        let (sequences, shop) = (&self.sequences, self.sequences.shop);
        let (steps, own, step) = (
            &sequences.steps,
            &shop.operations[operation],
            &sequences.steps[operation],
        );
        let mode = &own.modes[option];
        let Some(new) = mode.uses.first().filter(|new| new.resource != step.machine) else {
            return;
        };
        let (before, after) = (
            sequences.before.of(operation),
            sequences.after.of(operation),
        );
        let job_head = before
            .iter()
            .map(|&(from, lag)| steps[from].head + lag)
            .fold(mode.release, i64::max);
        let tails = own
            .after
            .iter()
            .map(|&arc| &shop.precedences[arc])
            .map(|arc| arc.lag(option, 0) + steps[arc.to].tail);
        let job_tail = tails.fold(mode.tail, i64::max);
        let (mut previous, mut next, mut best, mut work) =
            (NONE, sequences.firsts[new.resource], None, 8);
        loop {
            work += 1;
            let is_too_soon = next != NONE
                && (sequences.head_after(next, new.kind) <= job_head
                    || before.iter().any(|arc| sequences.may_lead(next, arc.0)));
            if !is_too_soon {
                let head = job_head.max(sequences.head_after(previous, new.kind));
                if previous != NONE && after.iter().any(|arc| sequences.may_lead(arc.0, previous))
                    || best.is_some_and(|(known, _)| head + job_tail >= known)
                {
                    break;
                }
                let estimate =
                    head + job_tail.max(new.length + sequences.tail_before(next, new.kind));
                best = best
                    .filter(|&(known, _)| known <= estimate)
                    .or(Some((estimate, previous)));
                work += 3;
            }
            let Some(passed) = steps.get(next) else {
                break;
            };
            (previous, next) = (next, passed.next);
        }
        if let Some((estimate, previous)) = best {
            let closed_up = steps.get(step.next).map_or(i64::MIN, |next| {
                sequences.head_after(step.previous, next.kind) + next.tail
            });
            let estimate = estimate.max(closed_up);
            let is_tabu = estimate >= self.best_makespan
                && self.expiries[Self::slot(operation, !option)] > self.moves;
            let found = Move {
                operation,
                option,
                previous,
                passed: (0, 0),
                is_forward: false,
            };
            // A slower machine also takes time from the operations that are not critical yet.
            selection.consider(
                estimate + new.length - step.length,
                found,
                is_tabu,
                &mut self.random,
            );
        }
        self.sequences.work += work;
    }
}

impl Selection {
    fn consider(&mut self, estimate: i64, found: Move, is_tabu: bool, random: &mut Random) {
        if is_tabu {
            self.forbidden += 1;
            if self.best.is_none() && random.below(self.forbidden) == 0 {
                self.fallback = Some(found);
            }
        } else if self.best.is_none_or(|(known, _)| estimate <= known) {
            self.ties = if self.best.is_some_and(|(known, _)| estimate == known) {
                self.ties + 1
            } else {
                1
            };
            if random.below(self.ties) == 0 {
                self.best = Some((estimate, found));
            }
        }
    }
}

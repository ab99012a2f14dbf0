//! The order of the operations on each machine, and the longest paths that it makes.
//!
//! The precedences and those orders form a graph without cycles. An operation's *head* is the longest
//! path to its start, and so its first start. Its *tail* is the longest from its start to the end of the
//! plan. Where the two add up to the makespan, the operation is *critical*.

use super::data::{NO_LAG, NONE, Resource, Shop, Use};
use super::dispatch::Plan;

/// An operation in its present mode.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub option: usize,
    pub machine: usize,
    pub length: i64,
    pub kind: usize,
    pub previous: usize,
    pub next: usize,
    pub head: i64,
    pub tail: i64,
    /// The same, by its precedences alone.
    pub job_head: i64,
    pub job_tail: i64,
    release: i64,
    own_tail: i64,
    /// Its place in an order in which all arcs lead forwards.
    rank: usize,
}

/// The other ends of each operation's precedences, with the present lags.
#[derive(Default)]
pub(super) struct Arcs {
    arcs: Vec<(usize, i64)>,
    firsts: Vec<usize>,
}

impl Arcs {
    #[inline]
    pub fn of(&self, operation: usize) -> &[(usize, i64)] {
        &self.arcs[self.firsts[operation]..self.firsts[operation + 1]]
    }

    fn of_mut(&mut self, operation: usize) -> &mut [(usize, i64)] {
        &mut self.arcs[self.firsts[operation]..self.firsts[operation + 1]]
    }
}

pub(super) struct Sequences<'s> {
    pub shop: &'s Shop,
    pub steps: Vec<Step>,
    pub before: Arcs,
    pub after: Arcs,
    /// The first operation of each machine.
    pub firsts: Vec<usize>,
    pub makespan: i64,
    has_setups: bool,
    /// The operations at which a longest path may begin.
    pub sources: Vec<usize>,
    by_rank: Vec<usize>,
    is_marked: Vec<bool>,
    marked: Vec<usize>,
    pub work: usize,
}

impl<'s> Sequences<'s> {
    /// Whether longest paths say all that dispatching does: each operation needs one machine at most,
    /// chooses it by itself, and meets no break.
    pub fn suit(shop: &Shop) -> bool {
        let is_plain = |resource: &Resource| matches!(resource, Resource::Machine(machine) if machine.closed.is_empty());
        shop.is_makespan
            && shop.limits.is_empty()
            && shop.resources.iter().all(is_plain)
            && shop
                .choices
                .iter()
                .skip(1)
                .all(|choice| choice.operations.len() <= 1)
            && shop
                .precedences
                .iter()
                .all(|precedence| precedence.strides[1] == 0)
            && shop.operations.iter().all(|own| {
                let is_single = |uses: &[Use]| {
                    matches!(uses, [Use { offset: 0, .. }])
                        || uses.is_empty() && own.modes.len() == 1
                };
                own.starts.as_spans().len() == 1
                    && own.modes.iter().all(|mode| is_single(&mode.uses))
            })
    }

    /// It has yet to be loaded.
    pub fn new(shop: &'s Shop) -> Self {
        let (mut before, mut after, count) =
            (Arcs::default(), Arcs::default(), shop.operations.len());
        for own in &shop.operations {
            before.firsts.push(before.arcs.len());
            after.firsts.push(after.arcs.len());
            before.arcs.extend(
                own.before
                    .iter()
                    .map(|&arc| (shop.precedences[arc].from, 0)),
            );
            after
                .arcs
                .extend(own.after.iter().map(|&arc| (shop.precedences[arc].to, 0)));
        }
        before.firsts.push(before.arcs.len());
        after.firsts.push(after.arcs.len());
        let mut machines = (0..shop.resources.len()).filter_map(|resource| shop.machine(resource));
        Self {
            shop,
            steps: vec![Step::default(); count],
            before,
            after,
            firsts: Vec::new(),
            makespan: 0,
            has_setups: machines.any(|machine| !machine.setups.is_empty()),
            sources: (0..count).filter(|&own| may_begin(shop, own)).collect(),
            by_rank: Vec::new(),
            is_marked: vec![false; count],
            marked: Vec::new(),
            work: 0,
        }
    }

    /// Takes an order of the operations in which all precedences lead forwards, and the option of each
    /// choice.
    pub fn load(&mut self, order: &[usize], options: &[usize]) {
        let mut lasts = vec![NONE; self.shop.resources.len()];
        self.firsts.clone_from(&lasts);
        self.by_rank = order.to_vec();
        for (rank, &operation) in order.iter().enumerate() {
            self.set_option(operation, options[self.shop.operations[operation].choice]);
            let step = &mut self.steps[operation];
            (step.rank, step.previous, step.next) = (rank, NONE, NONE);
            if let Some(last) = lasts.get_mut(step.machine) {
                self.link(operation, std::mem::replace(last, operation));
            }
        }
        self.work += 5 * order.len();
        self.update(0, order.len() - 1);
    }

    /// Writes what `load` takes into a plan.
    pub fn save(&self, plan: &mut Plan) {
        plan.list.clone_from(&self.by_rank);
        for (choice, option) in self.shop.choices.iter().zip(&mut plan.options) {
            *option = choice
                .operations
                .first()
                .map_or(0, |&operation| self.steps[operation].option);
        }
    }

    fn set_option(&mut self, operation: usize, option: usize) {
        let (own, step) = (&self.shop.operations[operation], &mut self.steps[operation]);
        let mode = &own.modes[option];
        (step.option, step.release, step.own_tail) = (option, mode.release, mode.tail);
        (step.machine, step.length, step.kind) =
            (mode.uses.first()).map_or((NONE, 0, 0), |own| (own.resource, own.length, own.kind));
        for (&arc, (to, lag)) in own.after.iter().zip(self.after.of_mut(operation)) {
            *lag = self.shop.precedences[arc].lag(option, 0);
            let position = self.shop.operations[*to]
                .before
                .iter()
                .position(|&own| own == arc);
            self.before.of_mut(*to)[position.expect("a precedence is listed at both ends")].1 =
                *lag;
        }
    }

    #[inline]
    pub fn setup(&self, machine: usize, before: usize, after: usize) -> i64 {
        match self.has_setups {
            true => self
                .shop
                .machine(machine)
                .map_or(0, |machine| machine.setup(before, after)),
            false => 0,
        }
    }

    /// When a task of this kind can start after an operation, which may be none.
    #[inline]
    pub fn head_after(&self, operation: usize, kind: usize) -> i64 {
        (self.steps.get(operation)).map_or(NO_LAG, |own| {
            own.head + own.length + self.setup(own.machine, own.kind, kind)
        })
    }

    /// How long the plan goes on from the end of a task of this kind, if an operation comes next.
    #[inline]
    pub fn tail_before(&self, operation: usize, kind: usize) -> i64 {
        (self.steps.get(operation)).map_or(NO_LAG, |own| {
            own.tail + self.setup(own.machine, kind, own.kind)
        })
    }

    /// Whether a path from one operation to another cannot be ruled out by their heads and tails.
    #[inline]
    pub fn may_lead(&self, from: usize, to: usize) -> bool {
        let (a, b) = (&self.steps[from], &self.steps[to]);
        from == to || a.rank < b.rank && a.head + a.length <= b.head && a.tail - a.length >= b.tail
    }

    fn link(&mut self, operation: usize, previous: usize) {
        let machine = self.steps[operation].machine;
        let slot = self
            .steps
            .get_mut(previous)
            .map_or(&mut self.firsts[machine], |own| &mut own.next);
        let next = std::mem::replace(slot, operation);
        (self.steps[operation].previous, self.steps[operation].next) = (previous, next);
        if let Some(next) = self.steps.get_mut(next) {
            next.previous = operation;
        }
    }

    /// Gives an operation an option, and a place after `previous` on that machine. It is false if that
    /// makes a cycle, and then nothing is right until the next `load`.
    pub fn shift(&mut self, operation: usize, option: usize, previous: usize) -> bool {
        let old = self.steps[operation];
        *self
            .steps
            .get_mut(old.previous)
            .map_or(&mut self.firsts[old.machine], |own| &mut own.next) = old.next;
        if let Some(next) = self.steps.get_mut(old.next) {
            next.previous = old.previous;
        }
        if option != old.option {
            self.set_option(operation, option);
        }
        self.link(operation, previous);
        let next = self.steps[operation].next;
        if !(self.rank_before(previous, operation) && self.rank_before(operation, next)) {
            return false;
        }
        let rank = |operation: usize| self.steps.get(operation).map(|own| own.rank);
        let first = [operation, old.next].into_iter().filter_map(rank).min();
        let last = [operation, old.previous].into_iter().filter_map(rank).max();
        self.update(first.unwrap_or(0), last.unwrap_or(0));
        #[cfg(test)]
        self.assert_fresh();
        true
    }

    /// Panics unless the paths are those that loading the plan afresh gives.
    #[cfg(test)]
    fn assert_fresh(&self) {
        let (mut fresh, mut plan) = (Self::new(self.shop), Plan::of_list(self.shop, Vec::new()));
        self.save(&mut plan);
        fresh.load(&plan.list, &plan.options);
        let paths = |own: &Self| {
            Vec::from_iter(
                own.steps
                    .iter()
                    .map(|step| (step.next, step.head, step.tail)),
            )
        };
        assert_eq!(paths(self), paths(&fresh));
        assert_eq!(
            Some(self.makespan),
            self.steps.iter().map(|step| step.head + step.tail).max()
        );
    }

    /// Mends the ranks for a new arc, by moving `to` and all that it leads to behind `from`.
    fn rank_before(&mut self, from: usize, to: usize) -> bool {
        if from == NONE || to == NONE || self.steps[from].rank < self.steps[to].rank {
            return true;
        }
        let (first, last) = (self.steps[to].rank, self.steps[from].rank);
        let mut free = first;
        for rank in first..=last {
            let operation = self.by_rank[rank];
            let follows = operation == to
                || self.is_marked.get(self.steps[operation].previous) == Some(&true)
                || self
                    .before
                    .of(operation)
                    .iter()
                    .any(|arc| self.is_marked[arc.0]);
            if follows {
                self.is_marked[operation] = true;
                self.marked.push(operation);
            } else {
                (self.by_rank[free], self.steps[operation].rank) = (operation, free);
                free += 1;
            }
        }
        let is_acyclic = !self.is_marked[from];
        for (operation, rank) in self.marked.drain(..).zip(free..) {
            (
                self.by_rank[rank],
                self.steps[operation].rank,
                self.is_marked[operation],
            ) = (operation, rank, false);
        }
        self.work += last - first;
        is_acyclic
    }

    /// Works out the heads from one rank onwards, and the tails from another backwards.
    fn update(&mut self, first: usize, last: usize) {
        for &operation in &self.by_rank[first..] {
            let own = &self.steps[operation];
            let heads = self
                .before
                .of(operation)
                .iter()
                .map(|&(from, lag)| self.steps[from].head + lag);
            let job_head = heads.fold(own.release, i64::max);
            let head = job_head.max(self.head_after(own.previous, own.kind));
            (self.steps[operation].job_head, self.steps[operation].head) = (job_head, head);
        }
        for &operation in self.by_rank[..=last].iter().rev() {
            let own = &self.steps[operation];
            let tails = self
                .after
                .of(operation)
                .iter()
                .map(|&(to, lag)| self.steps[to].tail + lag);
            let job_tail = tails.fold(own.own_tail, i64::max);
            let tail = job_tail.max(own.length + self.tail_before(own.next, own.kind));
            (self.steps[operation].job_tail, self.steps[operation].tail) = (job_tail, tail);
        }
        let lengths = self
            .sources
            .iter()
            .map(|&own| self.steps[own].head + self.steps[own].tail);
        self.makespan = lengths.max().unwrap_or(0);
        self.work += (self.by_rank.len() - first + last) * 5 / 4 + self.sources.len();
    }
}

/// Whether an operation may start at its release, with nothing that precedes it holding it up.
fn may_begin(shop: &Shop, operation: usize) -> bool {
    let own = &shop.operations[operation];
    let release = own.modes.iter().map(|mode| mode.release).max();
    own.before
        .iter()
        .map(|&arc| &shop.precedences[arc])
        .all(|arc| {
            let soonest = arc
                .lags
                .iter()
                .min()
                .map(|lag| shop.operations[arc.from].earliest + lag);
            soonest < release
        })
}

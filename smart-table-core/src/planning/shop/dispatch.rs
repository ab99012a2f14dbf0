//! From a list of the operations to a plan.
//!
//! Each operation in turn gets the first start at which all its resources are free. One whose turn
//! comes before that of an operation that precedes it, or while a stock is short, is put off and goes
//! as soon as it can. So any list gives a plan. Where an operation starts too long after an earlier one,
//! that is taken back with all that follows it, and goes again later.

use smallvec::SmallVec;

use super::data::{FOREVER, NONE, Shop};
use super::timeline::Timeline;
use crate::planning::graph::at_or_after;
use crate::var::VarId;

/// Leaves the option of a choice to the first of its operations, which takes what ends soonest.
pub(super) const OPEN: usize = usize::MAX;

/// The work of finding a start for one mode.
const MODE_WORK: usize = 7;

/// How often, for each operation of the shop, one may be taken back to keep a limit.
const RETRIES_PER_OPERATION: usize = 30;

/// No one fault counts for more, so that their sum cannot overflow.
const MAX_FAULT: i64 = 1 << 32;

#[derive(Default)]
pub(super) struct Plan {
    pub list: Vec<usize>,
    /// For each choice. Dispatching settles those that are open.
    pub options: Vec<usize>,
    /// For each operation, the time that it waits for although it could start.
    pub not_before: Vec<i64>,
    /// These are what dispatching gives.
    pub starts: Vec<i64>,
    /// The operation that keeps each from starting sooner.
    pub blockers: Vec<usize>,
    /// By how much operations are too late, and levels out of bounds.
    pub violation: i64,
}

impl Plan {
    /// All its choices are open, and no operation waits.
    pub fn of_list(shop: &Shop, list: Vec<usize>) -> Self {
        Self {
            options: vec![OPEN; shop.choices.len()],
            not_before: vec![i64::MIN; list.len()],
            list,
            ..Self::default()
        }
    }

    /// Copies what dispatching starts from.
    pub fn copy_from(&mut self, other: &Self) {
        self.list.clone_from(&other.list);
        self.options.clone_from(&other.options);
        self.not_before.clone_from(&other.not_before);
    }

    /// Gives `set` the value of each variable of the shop.
    #[inline]
    pub fn describe(&self, shop: &Shop, mut set: impl FnMut(VarId, i64)) {
        for (operation, &start) in shop.operations.iter().zip(&self.starts) {
            set(operation.start, start.min(operation.latest));
        }
        for (choice, &option) in shop.choices.iter().zip(&self.options) {
            choice.describe(if option == OPEN { 0 } else { option }, &mut set);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Its turn has yet to come.
    Listed,
    PutOff,
    Placed,
}

/// A start for an operation in one mode.
#[derive(Clone, Copy)]
struct Placement {
    option: usize,
    start: i64,
    blocker: usize,
    setup: i64,
}

pub(super) struct Dispatcher<'s> {
    shop: &'s Shop,
    timelines: Vec<Timeline>,
    pinned: Vec<usize>,
    stages: Vec<Stage>,
    /// How many of the operations that precede each have yet to be placed.
    missing: Vec<u32>,
    ready: Vec<usize>,
    /// The least start of each operation that has been taken back, and how many more may be.
    delays: Vec<i64>,
    retries_left: usize,
    /// The operations that wait for a level to change, each with that resource.
    starved: Vec<(usize, usize)>,
    /// An open choice takes the mode for which the end, plus this many halves of the time that it
    /// keeps the machine, is least. That spares the slow machines where they gain little.
    pub thrift: i64,
    work: usize,
}

impl<'s> Dispatcher<'s> {
    pub fn new(shop: &'s Shop) -> Self {
        Self {
            shop,
            timelines: vec![Timeline::default(); shop.resources.len()],
            pinned: (shop
                .order
                .iter()
                .copied()
                .filter(|&own| shop.operations[own].is_pinned()))
            .collect(),
            stages: Vec::new(),
            missing: Vec::new(),
            ready: Vec::new(),
            delays: Vec::new(),
            retries_left: 0,
            starved: Vec::new(),
            thrift: 0,
            work: 0,
        }
    }

    /// Gives the work that it took.
    pub fn dispatch(&mut self, plan: &mut Plan) -> usize {
        let (shop, count) = (self.shop, self.shop.operations.len());
        (self.timelines.iter_mut().zip(&shop.resources))
            .for_each(|(timeline, resource)| timeline.clear(resource));
        self.stages.clear();
        self.stages.resize(count, Stage::Listed);
        self.missing.clear();
        self.missing
            .extend(shop.operations.iter().map(|own| own.before.len() as u32));
        self.delays.clone_from(&plan.not_before);
        self.retries_left = RETRIES_PER_OPERATION * count;
        plan.starts.resize(count, 0);
        plan.blockers.resize(count, NONE);
        (plan.violation, plan.options[0]) = (0, 0);
        for at in 0..self.pinned.len() {
            self.place(self.pinned[at], true, plan);
        }
        for at in 0..count {
            let operation = plan.list[at];
            if self.stages[operation] == Stage::Listed {
                self.stages[operation] = Stage::PutOff;
                if self.missing[operation] == 0 {
                    self.place_and_follow(operation, false, plan);
                }
            }
        }
        while !self.starved.is_empty() {
            let (operation, _) = self.starved.remove(0);
            self.place_and_follow(operation, true, plan);
        }
        for (timeline, resource) in self.timelines.iter_mut().zip(&shop.resources) {
            plan.violation += timeline.violation(resource).min(MAX_FAULT);
            self.work += std::mem::take(&mut timeline.work);
        }
        for (operation, start) in shop.operations.iter().zip(&plan.starts) {
            plan.violation += start.saturating_sub(operation.latest).clamp(0, MAX_FAULT);
        }
        std::mem::take(&mut self.work)
    }

    #[inline]
    fn place_and_follow(&mut self, operation: usize, is_forced: bool, plan: &mut Plan) {
        self.place(operation, is_forced, plan);
        while let Some(operation) = self.ready.pop() {
            self.place(operation, false, plan);
        }
    }

    /// One that `is_forced` does not wait for a level that would never let it start.
    fn place(&mut self, number: usize, is_forced: bool, plan: &mut Plan) {
        let (shop, operation) = (self.shop, &self.shop.operations[number]);
        // It may have been called up twice, or before an earlier one was taken back.
        if !operation.is_pinned()
            && (self.stages[number] == Stage::Placed || self.missing[number] > 0)
        {
            return;
        }
        let found = match plan.options[operation.choice] {
            OPEN => self.best_placement(number, is_forced, plan),
            option => self.placement(number, option, is_forced, plan),
        };
        let Placement {
            option,
            start,
            blocker,
            ..
        } = match found {
            Ok(placement) => placement,
            Err(resource) => return self.starved.push((number, resource)),
        };
        (
            plan.options[operation.choice],
            plan.starts[number],
            plan.blockers[number],
        ) = (option, start, blocker);
        self.stages[number] = Stage::Placed;
        for own in &operation.modes[option].uses {
            self.timelines[own.resource].occupy(own, start + own.offset, number);
            if !self.starved.is_empty() {
                let (known, is_woken) = (self.ready.len(), |waiting: &mut (usize, usize)| {
                    waiting.1 == own.resource
                });
                self.ready.extend(
                    self.starved
                        .extract_if(.., is_woken)
                        .map(|waiting| waiting.0),
                );
                self.ready[known..].reverse();
            }
        }
        for precedence in operation
            .after
            .iter()
            .map(|&after| &shop.precedences[after])
        {
            self.missing[precedence.to] -= 1;
            match self.stages[precedence.to] {
                Stage::PutOff if self.missing[precedence.to] == 0 => self.ready.push(precedence.to),
                Stage::Placed => {
                    let lag =
                        precedence.lag(option, plan.options[shop.operations[precedence.to].choice]);
                    plan.violation +=
                        (start + lag - plan.starts[precedence.to]).clamp(0, MAX_FAULT);
                }
                _ => {}
            }
        }
        for limit in operation.limits.iter().map(|&limit| &shop.limits[limit]) {
            let (other, is_placed) = (&shop.operations[limit.to], |own: usize| {
                self.stages[own] == Stage::Placed
            });
            if limit.from == number
                && is_placed(number)
                && is_placed(limit.to)
                && self.retries_left > 0
            {
                let needed = start + limit.lag(option, plan.options[other.choice]);
                if plan.starts[limit.to] < needed && needed <= other.latest && !other.is_pinned() {
                    self.retries_left -= 1;
                    self.delays[limit.to] = needed;
                    self.take_back(limit.to, plan);
                    self.ready.push(limit.to);
                }
            }
        }
    }

    /// Takes an operation off its resources, and so too those that it precedes.
    fn take_back(&mut self, first: usize, plan: &mut Plan) {
        let (shop, mut waiting) = (self.shop, SmallVec::<[usize; 8]>::from_slice(&[first]));
        while let Some(number) = waiting.pop() {
            let operation = &shop.operations[number];
            if self.stages[number] == Stage::Placed && !operation.is_pinned() {
                self.stages[number] = Stage::PutOff;
                for own in &operation.modes[plan.options[operation.choice]].uses {
                    let (resource, start) = (
                        &shop.resources[own.resource],
                        plan.starts[number] + own.offset,
                    );
                    plan.violation += i64::from(
                        !self.timelines[own.resource].vacate(resource, own, start, number),
                    );
                }
                for to in operation
                    .after
                    .iter()
                    .map(|&after| shop.precedences[after].to)
                {
                    self.missing[to] += 1;
                    waiting.push(to);
                }
                self.work += MODE_WORK;
            }
        }
    }

    /// A mode that uses nothing leaves the task out, so it is taken only if there is no other.
    fn best_placement(
        &mut self,
        number: usize,
        is_forced: bool,
        plan: &Plan,
    ) -> Result<Placement, usize> {
        let (operation, mut best) = (&self.shop.operations[number], None);
        let mut lacking = NONE;
        for (option, mode) in operation.modes.iter().enumerate() {
            match self.placement(number, option, is_forced, plan) {
                Ok(found) => {
                    let end =
                        2 * (found.start + mode.length) + self.thrift * (mode.length + found.setup);
                    let rank = (found.start > operation.latest, mode.uses.is_empty(), end);
                    best = best
                        .filter(|&(known, _)| known <= rank)
                        .or(Some((rank, found)));
                }
                Err(resource) => lacking = resource,
            }
        }
        best.map(|(_, found)| found).ok_or(lacking)
    }

    /// The error is the resource that the operation has to wait for.
    #[inline]
    fn placement(
        &mut self,
        number: usize,
        option: usize,
        is_forced: bool,
        plan: &Plan,
    ) -> Result<Placement, usize> {
        let (shop, operation) = (self.shop, &self.shop.operations[number]);
        let mode = &operation.modes[option];
        let start = mode.release.max(self.delays[number].min(operation.latest));
        let mut found = Placement {
            option,
            start,
            blocker: NONE,
            setup: 0,
        };
        self.work += MODE_WORK;
        let limits = operation.limits.iter().map(|&limit| &shop.limits[limit]);
        for precedence in operation
            .before
            .iter()
            .map(|&before| &shop.precedences[before])
            .chain(limits)
        {
            if self.stages[precedence.from] == Stage::Placed {
                let lag = precedence.lag(
                    plan.options[shop.operations[precedence.from].choice],
                    option,
                );
                if plan.starts[precedence.from] + lag > found.start {
                    (found.start, found.blocker) =
                        (plan.starts[precedence.from] + lag, precedence.from);
                }
            }
        }
        let is_simple = mode.uses.len() <= 1 && operation.starts.as_spans().len() == 1;
        loop {
            let tried = found.start;
            if !is_simple {
                found.start = at_or_after(&operation.starts, tried).unwrap_or(tried);
            }
            for own in &mode.uses {
                let (resource, ready) = (&shop.resources[own.resource], found.start + own.offset);
                match self.timelines[own.resource].opening(resource, own, ready) {
                    // A pinned operation cannot wait for a stock. Those that fill it have to be in time.
                    Some(_) if operation.is_pinned() && own.length == FOREVER => {}
                    Some(opening) if opening.time > ready => {
                        (found.start, found.blocker, found.setup) =
                            (opening.time - own.offset, opening.after, opening.setup);
                    }
                    Some(opening) => found.setup = found.setup.max(opening.setup),
                    None if is_forced => {}
                    None => return Err(own.resource),
                }
            }
            if is_simple || found.start == tried {
                return Ok(found);
            }
        }
    }
}

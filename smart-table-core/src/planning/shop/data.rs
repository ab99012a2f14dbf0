//! A shop as plain data.

use smallvec::SmallVec;
use smart_table_rules::ValueSet;

use crate::planning::choices::Choice;
use crate::planning::graph::NodeId;
use crate::planning::parts::Part;
use crate::tasks::Amount;
use crate::var::VarId;

/// Stands for no operation and no machine.
pub(super) const NONE: usize = usize::MAX;

/// No time and no length is greater, so that those of all operations can be added up.
pub(super) const MAX_TIME: i64 = 1 << 44;

/// The lag of a precedence that does not apply, and the length of a change that lasts.
pub(super) const NO_LAG: i64 = -(1 << 61);
pub(super) const FOREVER: i64 = 1 << 61;

pub(in crate::planning) struct Shop {
    pub(super) operations: Vec<Operation>,
    /// The first has no variable and one option.
    pub(super) choices: Vec<Choice>,
    pub(super) resources: Vec<Resource>,
    pub(super) precedences: Vec<Precedence>,
    /// Those that lead backwards, such as a longest wait between two steps. Each is a check too.
    pub(super) limits: Vec<Precedence>,
    /// The operations, each after those that precede it.
    pub(super) order: Vec<usize>,
    /// The operations of each job, in that order.
    pub(super) jobs: Vec<Vec<usize>>,
    /// Whether the cost is the latest of the modes' `tail`s.
    pub(super) is_makespan: bool,
    /// The rules that dispatching does not keep by itself.
    pub(super) checks: Vec<NodeId>,
}

pub(super) struct Operation {
    pub start: VarId,
    pub starts: ValueSet,
    pub earliest: i64,
    pub latest: i64,
    pub choice: usize,
    /// One for each option of its choice.
    pub modes: Vec<Mode>,
    /// The numbers of the precedences that end at it, and that start at it.
    pub before: SmallVec<[usize; 2]>,
    pub after: SmallVec<[usize; 2]>,
    /// The numbers of the limits that it is either end of.
    pub limits: Vec<usize>,
    pub job: usize,
}

impl Operation {
    pub fn new(start: VarId, starts: ValueSet) -> Self {
        Self {
            start,
            earliest: starts.min().unwrap_or(0),
            latest: starts.max().unwrap_or(0),
            starts,
            choice: 0,
            modes: Vec::new(),
            before: SmallVec::new(),
            after: SmallVec::new(),
            limits: Vec::new(),
            job: 0,
        }
    }

    /// It has only one start, so it is dispatched before any other.
    pub fn is_pinned(&self) -> bool {
        self.earliest == self.latest
    }
}

#[derive(Clone)]
pub(super) struct Mode {
    pub uses: SmallVec<[Use; 1]>,
    /// From its start until its last use ends.
    pub length: i64,
    /// The least start in this mode.
    pub release: i64,
    /// The makespan is at least its start plus this.
    pub tail: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Use {
    pub resource: usize,
    /// How long after the operation's start it begins.
    pub offset: i64,
    pub length: i64,
    /// What it adds to a level.
    pub amount: i64,
    /// What a machine is set up for.
    pub kind: usize,
}

pub(super) enum Resource {
    Machine(Machine),
    /// It stays from 0 to its capacity. That of a shared resource rises while a task runs, and that of
    /// a stock changes for good.
    Level {
        initial: i64,
        capacity: i64,
    },
}

#[derive(Default)]
pub(super) struct Machine {
    /// The starts and ends of the times at which it is not to be had, in order.
    pub closed: Vec<(i64, i64)>,
    /// By the kind before and the kind after. It is empty if there are none.
    pub setups: Vec<Vec<i64>>,
}

impl Machine {
    #[inline]
    pub fn setup(&self, before: usize, after: usize) -> i64 {
        self.setups.get(before).map_or(0, |times| times[after])
    }
}

/// The start of `to` is at least that of `from` plus a lag, which may depend on their options.
pub(super) struct Precedence {
    pub from: usize,
    pub to: usize,
    pub lags: SmallVec<[i64; 1]>,
    /// What the options of the two are multiplied by to find the lag.
    pub strides: [usize; 2],
}

impl Precedence {
    #[inline]
    pub fn lag(&self, from_option: usize, to_option: usize) -> i64 {
        self.lags[from_option * self.strides[0] + to_option * self.strides[1]]
    }
}

impl Shop {
    pub(in crate::planning) fn parts(&self) -> Vec<Part> {
        Vec::from_iter(self.operations.iter().map(|own| Part {
            vars: [&[own.start], &self.choices[own.choice].vars[..]].concat(),
            time: Amount::Var(own.start),
            owner: Amount::Fixed(own.job as i64),
        }))
    }

    pub(super) fn machine(&self, resource: usize) -> Option<&Machine> {
        match &self.resources[resource] {
            Resource::Machine(machine) => Some(machine),
            Resource::Level { .. } => None,
        }
    }
}

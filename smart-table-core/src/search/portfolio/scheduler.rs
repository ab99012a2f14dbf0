//! Shares one thread between searches, which it knows only as [`Searcher`]s.
//!
//! Each search has a *clock*: its work so far, with each turn divided by its weight at the time. The
//! search whose clock is least goes next, so one with twice the weight does twice the work. Work is
//! counted and never timed, which keeps one thread deterministic.

use smart_table_learning::Counts;

use crate::search::outcome::Contribution;
use crate::search::strategy::Strategy;

/// The work of a turn: long enough to warm the caches, and short enough to notice a limit.
const TURN: u64 = 600_000;

/// A search that can pause at any point. It gives what it finds to the board.
pub(super) trait Searcher {
    /// Its claim on the time, where the search that learns has 1. With 0 it is passed over.
    fn weight(&self, rivals: Rivals) -> f64;

    /// Searches for about this much work, and for no more than these nodes. It gives what it used,
    /// which has no work only if it can do nothing without a node.
    fn take_turn(&mut self, work: u64, nodes: u64) -> Counts;

    /// Gives the board what it has been holding back, since the search is about to end.
    fn flush(&mut self) {}
}

/// The searches that were added after one, taken together.
#[derive(Clone, Copy, Default)]
pub(super) struct Rivals {
    pub weight: f64,
    pub counts: Counts,
}

/// Makes a search, or declines if it cannot run on the model or the deadline passes.
pub(super) type Builder<'a> = Box<dyn FnOnce() -> Option<Box<dyn Searcher + 'a>> + 'a>;

/// Whether a search may be built yet.
pub(super) type Gate<'a> = Box<dyn Fn() -> bool + 'a>;

enum State<'a> {
    Waiting(Gate<'a>, Builder<'a>),
    Running(Box<dyn Searcher + 'a>),
    Declined,
}

struct Seat<'a> {
    name: Strategy,
    state: State<'a>,
    weight: f64,
    clock: f64,
    counts: Counts,
    solutions: u64,
    has_proved: bool,
}

#[derive(Default)]
pub(super) struct Scheduler<'a> {
    seats: Vec<Seat<'a>>,
    /// The seat that had the latest turn.
    latest: usize,
}

impl<'a> Scheduler<'a> {
    /// Adds a search, which is built only when its turn comes. Ties go to the earlier search.
    pub fn add(&mut self, name: Strategy, gate: Gate<'a>, builder: Builder<'a>) {
        self.seats.push(Seat {
            name,
            state: State::Waiting(gate, builder),
            weight: 0.0,
            clock: 0.0,
            counts: Counts::default(),
            solutions: 0,
            has_proved: false,
        });
    }

    /// Builds one search, or gives it a turn of a few milliseconds. `None` if none can go on.
    ///
    /// The root is no node, so the first search may still propagate when no `nodes` are left.
    pub fn take_turn(&mut self, nodes: u64) -> Option<Counts> {
        self.latest = if nodes == 0 { 0 } else { self.next()? };
        if matches!(&self.seats[self.latest].state, State::Waiting(gate, _) if !gate()) {
            return None;
        }
        // A search that has been passed over does not save up turns.
        let now = self.seats[self.latest].clock;
        (self.seats.iter_mut()).for_each(|seat| seat.clock = seat.clock.max(now));
        let seat = &mut self.seats[self.latest];
        let State::Running(searcher) = &mut seat.state else {
            let State::Waiting(_, build) = std::mem::replace(&mut seat.state, State::Declined)
            else {
                return None;
            };
            seat.state = build().map_or(State::Declined, State::Running);
            return Some(Counts::default());
        };
        let used = searcher.take_turn(TURN, nodes);
        seat.counts += used;
        if nodes == 0 {
            return (used.work > 0).then_some(used);
        }
        seat.clock += used.work.max(1) as f64 / seat.weight;
        Some(used)
    }

    fn next(&mut self) -> Option<usize> {
        let mut rivals = Rivals::default();
        for seat in self.seats.iter_mut().rev() {
            seat.weight = match &seat.state {
                State::Waiting(gate, _) => f64::from(gate()),
                State::Running(searcher) => searcher.weight(rivals),
                State::Declined => 0.0,
            };
            rivals.weight += seat.weight;
            rivals.counts += seat.counts;
        }
        let ready = (0..self.seats.len()).filter(|&seat| self.seats[seat].weight > 0.0);
        ready.min_by(|&a, &b| self.seats[a].clock.total_cmp(&self.seats[b].clock))
    }

    /// Has every search give the board what it has been holding back.
    pub fn flush(&mut self) {
        for seat in &mut self.seats {
            if let State::Running(searcher) = &mut seat.state {
                searcher.flush();
            }
        }
    }

    /// Credits the latest turn with what it has put on the board.
    pub fn credit(&mut self, has_improved: bool, has_proved: bool) {
        let seat = &mut self.seats[self.latest];
        seat.solutions += u64::from(has_improved);
        seat.has_proved |= has_proved;
    }

    pub fn contributions(&self) -> Vec<Contribution> {
        let contribution = |seat: &Seat<'_>| Contribution {
            search: seat.name,
            work: seat.counts.work,
            nodes: seat.counts.decisions,
            solutions: seat.solutions,
            has_proved: seat.has_proved,
        };
        self.seats.iter().map(contribution).collect()
    }
}

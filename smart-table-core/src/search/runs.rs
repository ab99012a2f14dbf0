//! The walk of one subtree: straight through, or in ever longer *runs* that each start at its top.
//!
//! A restart lets what the weights have learnt choose the first decisions again. It can pause at any
//! point, as a walker can, so that it may take turns with other searches.

use super::decision::{Decision, Path};
use super::goal::Goal;
use super::walker::{Reached, Walker};

/// The failures allowed in the first run. They are few, since the weights know nothing yet.
const FIRST_RUN: f64 = 50.0;
/// Each run that is cut short makes the next longer by this factor, so that one of them ends.
const GROWTH: f64 = 1.3;

/// Weights mislead on some models, so one run in this many goes by the domains' sizes alone.
const UNWEIGHTED_PERIOD: u32 = 4;

/// After this many solutions in a row, each next one is asked to gain twice as much. Otherwise a
/// wide objective could fall one unit at a time.
const STREAK: u32 = 3;

pub(super) enum Runs {
    One,
    Restarting(Restarts),
}

pub(super) struct Restarts {
    goal: Goal,
    /// What is left of the subtree.
    path: Path,
    max_failures: f64,
    runs_cut_short: u32,
    /// The solutions found since a run was last cut short.
    streak: u32,
    /// By how much more than 1 the next solution is asked to be better.
    extra_gain: i64,
    /// The decision that asks this run for that gain, and its negation.
    leap: Option<[Decision; 2]>,
    /// How the latest run ended, until the next has begun.
    ended: Option<Reached>,
}

impl Runs {
    pub fn start(walker: &mut Walker<'_>, path: Path, goal: Goal, restarts: bool) -> Self {
        if !restarts {
            walker.max_failures = u64::MAX;
            walker.enter(path);
            return Self::One;
        }
        // They hold only within the subtree in which they were learnt.
        walker.nogoods.clear();
        let mut restarts = Restarts {
            goal,
            path,
            max_failures: FIRST_RUN,
            runs_cut_short: 0,
            streak: 0,
            extra_gain: 0,
            leap: None,
            ended: None,
        };
        restarts.begin_run(walker);
        Self::Restarting(restarts)
    }

    /// As [`Walker::advance`], but for the whole subtree.
    #[inline]
    pub fn advance(&mut self, walker: &mut Walker<'_>) -> Reached {
        match self {
            Self::One => walker.advance(),
            Self::Restarting(restarts) => restarts.advance(walker),
        }
    }

    /// Whether the walker may give branches away. Those of a leap are not the whole of what is left.
    pub fn may_share(&self) -> bool {
        !matches!(self, Self::Restarting(Restarts { leap: Some(_), .. }))
    }
}

impl Restarts {
    fn advance(&mut self, walker: &mut Walker<'_>) -> Reached {
        loop {
            match self.ended.take() {
                Some(Reached::End) if self.leap.is_none() => return Reached::End,
                Some(reached) => {
                    self.end_run(walker, reached);
                    self.begin_run(walker);
                }
                None => {}
            }
            let reached = walker.advance();
            if reached == Reached::Pause && walker.stats.failures < walker.max_failures {
                return reached;
            }
            self.ended = Some(reached);
            if reached == Reached::Solution {
                return reached;
            }
        }
    }

    fn begin_run(&mut self, walker: &mut Walker<'_>) {
        let is_unweighted = self.runs_cut_short % UNWEIGHTED_PERIOD == UNWEIGHTED_PERIOD - 1;
        walker.selector.set_unweighted(is_unweighted);
        self.leap = match (self.goal, walker.guide.as_slice()) {
            (Goal::Best(objective), best @ [_, ..]) if self.extra_gain > 0 => {
                objective.leap(best[objective.var as usize], self.extra_gain)
            }
            _ => None,
        };
        walker.max_failures = (walker.stats.failures).saturating_add(self.max_failures as u64);
        let leap = self.leap.map(|[ask, _]| ask);
        walker.enter([&self.path, leap.as_slice()].concat());
    }

    fn end_run(&mut self, walker: &mut Walker<'_>, reached: Reached) {
        match (self.leap, reached) {
            (None, _) => {
                self.path = walker.rest();
                walker.learn();
            }
            (Some([_, refuted]), Reached::End) => self.path.push(refuted),
            (Some(_), _) => {}
        }
        match reached {
            Reached::Solution => {
                self.streak += 1;
                self.extra_gain = match self.streak < STREAK {
                    true => 0,
                    false => (2 * self.extra_gain + 1).min(i64::MAX / 4),
                };
            }
            Reached::End => self.extra_gain /= 4,
            Reached::Pause => {
                (self.streak, self.extra_gain) = (0, 0);
                self.max_failures *= GROWTH;
                self.runs_cut_short += 1;
            }
        }
    }
}

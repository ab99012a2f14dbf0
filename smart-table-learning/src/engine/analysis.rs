//! Turns a conflict into a clause that prevents it.
//!
//! The literals of the conflict are replaced by their reasons, latest first, until one is left at
//! the highest level: the *first unique implication point*. An event is explained only for the
//! bound that is *needed* of it, which may be weaker than the one it set. Then literals that the
//! others imply are removed, as by Sörensson and Biere, "Minimizing learned clauses", SAT 2009.

use super::fixpoint::Engine;
use super::trail::{Cause, Trail};
use crate::literal::Lit;

/// Minimisation follows reasons this deep, which bounds its recursion.
const MAX_DEPTH: u32 = 24;
/// It reads no longer reason than this, since all its literals would have to be implied.
const MAX_REASON: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    /// The conflict depends on it, for this bound.
    Needed(i64),
    /// The clause implies its whole bound.
    Implied,
    NotImplied,
}

/// What a conflict teaches.
#[derive(Default)]
pub(crate) struct Lesson {
    /// Its first literal is the only one that is not false at `level`, and its second is of that level.
    pub clause: Vec<Lit>,
    /// The level to go back to.
    pub level: usize,
    /// How many levels the clause spans.
    pub glue: u8,
    /// The literals that the conflict depended on, on the way to the clause too.
    pub involved: Vec<Lit>,
}

#[derive(Default)]
pub(crate) struct Analysis {
    pub lesson: Lesson,
    /// For each event.
    marks: Vec<Mark>,
    marked: Vec<u32>,
    /// The positions of the needed events below the highest level.
    earlier: Vec<u64>,
    /// For each view, the greatest bound among the clause's literals that have been looked at.
    covered: Vec<i64>,
    levels: LevelSet,
    /// A stack of reasons.
    reasons: Vec<Lit>,
}

#[derive(Default)]
struct LevelSet {
    stamps: Vec<u64>,
    stamp: u64,
}

impl LevelSet {
    fn clear(&mut self, trail: &Trail) {
        self.stamps
            .resize(self.stamps.len().max(trail.level() + 1), 0);
        self.stamp += 1;
    }

    /// Whether it is new.
    fn insert(&mut self, level: usize) -> bool {
        std::mem::replace(&mut self.stamps[level], self.stamp) != self.stamp
    }

    fn contains(&self, level: usize) -> bool {
        self.stamps[level] == self.stamp
    }

    /// How many levels these false literals have.
    fn span(&mut self, lits: &[Lit], trail: &Trail) -> u8 {
        self.clear(trail);
        let levels = lits
            .iter()
            .filter(|&&lit| self.insert(trail.level_of(!lit)));
        levels.count().min(u8::MAX.into()) as u8
    }
}

impl Analysis {
    /// Fills in the lesson of the engine's conflict. False if the conflict holds at the root.
    pub fn analyse(&mut self, engine: &mut Engine) -> bool {
        self.reasons.clear();
        engine.explain_conflict(&mut self.reasons);
        let levels = self.reasons.iter().map(|&lit| engine.trail.level_of(lit));
        let top = levels.max().unwrap_or(0);
        if top <= engine.trail.root_level() {
            return false;
        }
        self.begin(&engine.trail);
        let mut open = self.need_reasons(top, &engine.trail);
        let mut time = engine.trail.events_through(top);
        let last = loop {
            time -= 1;
            let Mark::Needed(bound) = self.marks[time] else {
                continue;
            };
            let event = engine.trail.events[time];
            let lit = event.view.at_least(bound);
            self.lesson.involved.push(lit);
            if open == 1 {
                break lit;
            }
            if let Cause::Clause(address) = event.cause {
                let trail = &engine.trail;
                (engine.clauses).used(address, |lits| self.levels.span(&lits[1..], trail));
            }
            engine.trail.work += 4 + 2 * engine.cost_of_reason(event.cause) as u64;
            engine.explain(lit, event.cause, time, &mut self.reasons);
            open = open - 1 + self.need_reasons(top, &engine.trail);
        };
        self.write_clause(last, engine);
        self.end();
        true
    }

    /// The decisions that a true literal follows from, each as weak as it can be for that.
    pub fn decisions_behind(&mut self, lit: Lit, engine: &mut Engine) -> Vec<Lit> {
        self.begin(&engine.trail);
        self.reasons.clear();
        self.reasons.push(lit);
        let mut decisions = Vec::new();
        for time in (0..engine.trail.events.len()).rev() {
            self.need_reasons(0, &engine.trail);
            let (event, Mark::Needed(bound)) = (engine.trail.events[time], self.marks[time]) else {
                continue;
            };
            engine.trail.work += 4 + 2 * engine.cost_of_reason(event.cause) as u64;
            match event.cause {
                Cause::Decision => decisions.push(event.view.at_least(bound)),
                cause => engine.explain(event.view.at_least(bound), cause, time, &mut self.reasons),
            }
        }
        self.end();
        decisions
    }

    fn begin(&mut self, trail: &Trail) {
        self.marks
            .resize(self.marks.len().max(trail.events.len()), Mark::Unseen);
        self.covered.resize(2 * trail.var_count(), i64::MIN);
        self.earlier.clear();
        self.lesson.involved.clear();
    }

    fn end(&mut self) {
        (self.marked.drain(..)).for_each(|time| self.marks[time as usize] = Mark::Unseen);
    }

    /// Marks the literals in `reasons` as needed, and gives the number of new events at level `top`.
    #[inline]
    fn need_reasons(&mut self, top: usize, trail: &Trail) -> usize {
        let mut new_at_top = 0;
        for lit in self
            .reasons
            .drain(..)
            .filter(|&lit| !trail.is_true_at_root(lit))
        {
            let time = trail.event_of(lit);
            if let Mark::Needed(bound) = &mut self.marks[time] {
                *bound = lit.bound().max(*bound);
                continue;
            }
            self.marks[time] = Mark::Needed(lit.bound());
            self.marked.push(time as u32);
            match trail.events[time].level as usize == top {
                true => new_at_top += 1,
                false => self.earlier.push(time as u64),
            }
        }
        new_at_top
    }

    fn write_clause(&mut self, last: Lit, engine: &mut Engine) {
        let mut earlier = std::mem::take(&mut self.earlier);
        earlier.sort_unstable();
        self.levels.clear(&engine.trail);
        self.lesson.clause.clear();
        let first_earlier = self.lesson.involved.len();
        // Each literal is checked against earlier ones only, so no two can remove each other.
        for time in earlier.iter().map(|&time| time as usize) {
            let (event, Mark::Needed(bound)) = (engine.trail.events[time], self.marks[time]) else {
                unreachable!("later events do not change this mark");
            };
            let lit = event.view.at_least(bound);
            if self.levels.insert(event.level as usize) || !self.is_implied(lit, time, 0, engine) {
                self.lesson.clause.push(!lit);
            }
            self.covered[lit.view.index()] = bound;
            self.lesson.involved.push(lit);
        }
        self.earlier = earlier;
        let Lesson {
            clause,
            involved,
            level,
            glue,
        } = &mut self.lesson;
        involved[first_earlier..]
            .iter()
            .for_each(|lit| self.covered[lit.view.index()] = i64::MIN);
        // Latest first, so that of the literals on one view the strongest is met first and stays.
        clause.push(!last);
        clause.reverse();
        clause.retain(|lit| std::mem::replace(&mut self.covered[lit.view.index()], 0) != 0);
        clause
            .iter()
            .for_each(|lit| self.covered[lit.view.index()] = i64::MIN);
        let trail = &mut engine.trail;
        trail.work += 6 * involved.len() as u64;
        *level = clause
            .get(1)
            .map_or(trail.root_level(), |&lit| trail.level_of(!lit));
        *glue = self.levels.span(clause, trail);
    }

    /// Whether the covered literals imply `lit`, which the event at `time` made true.
    fn is_implied(&mut self, lit: Lit, time: usize, depth: u32, engine: &mut Engine) -> bool {
        let cause = engine.trail.events[time].cause;
        let cost = engine.cost_of_reason(cause);
        if matches!(cause, Cause::Decision) || cost > MAX_REASON || depth > MAX_DEPTH {
            return false;
        }
        engine.trail.work += 4 + cost as u64;
        let first = self.reasons.len();
        engine.explain(lit, cause, time, &mut self.reasons);
        let is_implied = (first..self.reasons.len()).all(|position| {
            let (needed, trail) = (self.reasons[position], &engine.trail);
            if trail.is_true_at_root(needed) || self.covered[needed.view.index()] >= needed.bound()
            {
                return true;
            }
            let time = trail.event_of(needed);
            let event = trail.events[time];
            if self.marks[time] == Mark::Unseen && self.levels.contains(event.level as usize) {
                let is_implied =
                    self.is_implied(event.view.at_least(event.new), time, depth + 1, engine);
                self.marks[time] = if is_implied {
                    Mark::Implied
                } else {
                    Mark::NotImplied
                };
                self.marked.push(time as u32);
            }
            self.marks[time] == Mark::Implied
        });
        self.reasons.truncate(first);
        is_implied
    }
}

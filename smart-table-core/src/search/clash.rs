//! Why a model has no solution: a small set of its rules that clash.
//!
//! It starts from all the rules, and drops any stretch of them without which there is still no
//! solution. A stretch that is needed is cut in two, down to single rules. The rules that are left
//! clash at every moment, so running out of time only leaves more of them.

use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::options::Search;
use super::outcome::Status;
use crate::model::{Model, Statement};
use crate::solution::Solution;

/// Without a time limit, the whole takes this long, or else some times as long as the first proof.
const USUAL_TIME: Duration = Duration::from_millis(600);
const TIMES_THE_PROOF: u32 = 3;

/// The nodes allowed to a trial. It also gets twice those of the first proof, so that it can repeat
/// that, and a few for each variable, so that it can reach a solution.
const MIN_NODES: u64 = 2000;
const NODES_PER_VARIABLE: u64 = 8;

/// Rules are told apart by so many of their first statements, which keeps a long list cheap to read.
const SHAPE_STATEMENTS: usize = 4;

/// Rules that cannot all hold: see [`Model::why_unsatisfiable`]. It prints as a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clash {
    rules: Vec<String>,
    is_minimal: bool,
}

impl Clash {
    /// Each rule's [name](crate::Constraint::named), or else its file and line, in the order of
    /// posting. There are none if a variable was declared without values.
    pub fn rules(&self) -> &[String] {
        &self.rules
    }

    /// Whether it is proved that without any one of these rules, the others have a solution.
    pub fn is_minimal(&self) -> bool {
        self.is_minimal
    }
}

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.rules.len() {
            0 => f.write_str("a variable has no values")?,
            1 => f.write_str("this rule cannot hold:")?,
            count => write!(f, "these {count} rules cannot all hold:")?,
        }
        let mut counts = FxHashMap::<&str, usize>::default();
        for rule in &self.rules {
            *counts.entry(rule).or_default() += 1;
        }
        for rule in &self.rules {
            match counts.remove(rule.as_str()) {
                None => {}
                Some(1) => write!(f, "\n  {rule}")?,
                Some(count) => write!(f, "\n  {rule} ({count} times)")?,
            }
        }
        if !self.is_minimal {
            f.write_str("\nthis may not be minimal: time ran out while leaving rules out")?;
        }
        Ok(())
    }
}

impl Model {
    /// A small set of rules that clash. `None` if the model has a solution, or is invalid.
    ///
    /// After proving that there is no solution, it leaves rules out until the set is minimal, or
    /// until the whole has taken 0.6 s or three times as long as the proof.
    /// [`Search::why_unsatisfiable`] takes a time limit instead.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let (meeting, lunch) = (model.int(9..=16), model.int(9..=16));
    /// model.post(constraint!(lunch >= 12).named("lunch is after noon"))?;
    /// model.post(constraint!(lunch <= 14).named("the kitchen closes"))?;
    /// model.post(constraint!(meeting > lunch).named("we meet after lunch"))?;
    /// model.post(constraint!(meeting <= 11).named("the guest leaves"))?;
    ///
    /// assert_eq!(model.why_unsatisfiable().unwrap().to_string(), "\
    /// these 3 rules cannot all hold:
    ///   lunch is after noon
    ///   we meet after lunch
    ///   the guest leaves");
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    pub fn why_unsatisfiable(&self) -> Option<Clash> {
        self.search().why_unsatisfiable()
    }
}

impl Search<'_> {
    /// As [`Model::why_unsatisfiable`], with this search's limits for all of the work. It is also
    /// `None` if they end the search before it has proved that there is no solution.
    pub fn why_unsatisfiable(mut self) -> Option<Clash> {
        self.flaw().is_none().then_some(())?;
        self.deadline.start = Instant::now();
        let model = self.model;
        let mut trials = Trials {
            search: self,
            near_miss: None,
        };
        let (status, proof_nodes) = trials.run(model, u64::MAX);
        (status == Status::Unsatisfiable).then_some(())?;
        let deadline = &mut trials.search.deadline;
        let usual = USUAL_TIME.max(TIMES_THE_PROOF * deadline.start.elapsed());
        deadline.time.get_or_insert(usual);
        let mut suspects = Suspects::of(model);
        let nodes = MIN_NODES + 2 * proof_nodes + NODES_PER_VARIABLE * model.vars.len() as u64;
        let is_minimal = suspects.thin_out(&mut trials, nodes);
        let named = (0..model.rules.len())
            .filter(|&rule| suspects.is_kept[rule] && !only_defines(model, rule));
        let rules = named.map(|rule| model.rules[rule].label.to_string());
        Some(Clash {
            rules: rules.collect(),
            is_minimal,
        })
    }
}

/// Searches of parts of a model, which share the limits of one search.
struct Trials<'a> {
    search: Search<'a>,
    /// The solution of the latest part that had one. The next part is much like it.
    near_miss: Option<Solution>,
}

impl Trials<'_> {
    fn must_stop(&self) -> bool {
        self.search.deadline.has_passed() || self.search.node_limit == 0
    }

    /// The status, and the nodes that it took.
    fn run(&mut self, part: &Model, nodes: u64) -> (Status, u64) {
        let whole = &mut self.search;
        let mut search = part.search().threads(whole.threads).seed(whole.seed);
        search.node_limit = nodes.min(whole.node_limit);
        search.deadline = whole.deadline.remaining();
        if let Some(solution) = &self.near_miss {
            search = search.start_from(solution);
        }
        let outcome = search.first();
        whole.node_limit = whole.node_limit.saturating_sub(outcome.stats.nodes);
        self.near_miss = outcome.solution.or(self.near_miss.take());
        (outcome.status, outcome.stats.nodes)
    }
}

/// The rules that may be to blame.
struct Suspects {
    /// Each with the number of its shape. Rules of one shape are next to each other, because they
    /// mostly come from one loop, and matter or not together.
    by_shape: Vec<(usize, usize)>,
    /// For each of the model's rules.
    is_kept: Vec<bool>,
}

impl Suspects {
    fn of(model: &Model) -> Self {
        let (mut numbers, mut groups) = (FxHashMap::default(), Vec::<Vec<_>>::new());
        for rule in (0..model.rules.len()).filter(|&rule| !only_defines(model, rule)) {
            let number = *numbers.entry(shape(model, rule)).or_insert(groups.len());
            groups.resize(groups.len().max(number + 1), Vec::new());
            groups[number].push((rule, number));
        }
        Self {
            by_shape: groups.concat(),
            is_kept: vec![true; model.rules.len()],
        }
    }

    /// Drops rules that are not needed, and tells whether all that are left are.
    fn thin_out(&mut self, trials: &mut Trials<'_>, nodes: u64) -> bool {
        let all = Some((0..self.by_shape.len(), nodes)).filter(|(all, _)| !all.is_empty());
        let mut stretches = VecDeque::from_iter(all);
        while !trials.must_stop()
            && let Some((stretch, nodes)) = stretches.pop_front()
        {
            self.keep(stretch.clone(), false);
            let part = trials.search.model.with_rules(&self.is_kept);
            let (status, _) = trials.run(&part, nodes);
            self.keep(stretch.clone(), status != Status::Unsatisfiable);
            match (status, stretch.len()) {
                (Status::Unsatisfiable, _) | (Status::Satisfiable, 1) => {}
                (_, 1) => stretches.push_back((stretch, nodes.saturating_mul(4))),
                _ => {
                    let cut = self.cut(stretch.clone());
                    stretches.extend([(cut..stretch.end, nodes), (stretch.start..cut, nodes)]);
                }
            }
        }
        stretches.is_empty()
    }

    fn keep(&mut self, stretch: Range<usize>, is_kept: bool) {
        for &(rule, _) in &self.by_shape[stretch] {
            self.is_kept[rule] = is_kept;
        }
    }

    /// Between two shapes if there are several, and as near to the middle as that allows.
    fn cut(&self, stretch: Range<usize>) -> usize {
        let middle = stretch.start.midpoint(stretch.end);
        (stretch.start + 1..stretch.end)
            .filter(|&at| self.by_shape[at - 1].1 != self.by_shape[at].1)
            .min_by_key(|at| at.abs_diff(middle))
            .unwrap_or(middle)
    }
}

/// Such a rule can always hold, so it is always kept and never named.
fn only_defines(model: &Model, rule: usize) -> bool {
    let mut statements = model.statements_of(rule).iter();
    statements.all(|posted| matches!(posted.statement, Statement::Definition { .. }))
}

/// The kind of each of a rule's first statements, and its number of variables.
fn shape(model: &Model, rule: usize) -> Vec<(std::mem::Discriminant<Statement>, usize)> {
    let first = model.statements_of(rule).iter().take(SHAPE_STATEMENTS);
    (first.map(|posted| &posted.statement))
        .map(|statement| (std::mem::discriminant(statement), statement.vars().len()))
        .collect()
}

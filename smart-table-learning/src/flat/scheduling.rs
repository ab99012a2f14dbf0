//! Tasks that may not overlap or that share a resource, and tours.

use smart_table_rules::{ValueSet, sort};

use super::builder::{Builder, Request};
use super::model::{Constraint, Task};
use super::sum::Sum;
use crate::literal::{Int, Lit};

/// Up to this many tasks on one machine get a literal for the order of each pair. Those are what
/// the search learns most about, but they are not needed.
const MAX_ORDERED_TASKS: usize = 120;

/// No more such literals are made once the model has this many.
const MAX_ORDERED_PAIRS: usize = 150_000;

/// A model that needs more pairs than this is too large.
const MAX_NEEDED_PAIRS: usize = 500_000;

/// A model whose tour has more possible arcs than this is too large.
const MAX_ARCS: u64 = 1_000_000;

/// A task on each axis: an interval, a rectangle and so on. Heights play no part.
pub type Block = Vec<Task>;

impl Builder {
    /// A task. Its length and its height are not negative.
    pub fn task(&mut self, start: Int, length: Int, height: Int, present: Lit) -> Task {
        let end = self.total(&Sum::of(&[(1, start), (1, length)]));
        Task {
            start,
            length: self.settled(length),
            end,
            height: self.settled(height),
            present: self.simplified(present),
        }
    }

    /// Of every two blocks that are present, one ends on some axis no later than the other starts.
    pub fn no_overlap(&mut self, blocks: &[Block]) {
        let blocks: Vec<_> = blocks
            .iter()
            .filter(|block| block[0].present != Lit::FALSE)
            .collect();
        let Some(axes) = blocks.first().map(|block| block.len()) else {
            return;
        };
        // The propagators add up the lengths.
        let tasks = blocks.iter().copied().flatten();
        self.fits(tasks.map(|task| i128::from(self.high(task.length))).sum());
        let on_axis = |axis: usize| blocks.iter().map(move |block| block[axis]);
        if axes == 1 && blocks.len() > 2 {
            self.add(Constraint::Disjunctive(on_axis(0).collect()));
        }
        let pairs = blocks.len() * (blocks.len() - 1) / 2;
        let are_few =
            blocks.len() <= MAX_ORDERED_TASKS && self.ordered_pairs + pairs <= MAX_ORDERED_PAIRS;
        // The propagator sees one axis, and passes over a task of length 0.
        let is_covered = |block: &Block| {
            let Task {
                length, present, ..
            } = block[0];
            axes == 1
                && blocks.len() > 2
                && (self.low(length) > 0 || self.is_long_if(present, length))
        };
        let (covered, paired): (Vec<&Block>, Vec<&Block>) = blocks
            .iter()
            .partition(|block| !are_few && is_covered(block));
        if self.ordered_pairs + paired.len() * (paired.len() / 2 + covered.len()) > MAX_NEEDED_PAIRS
        {
            return self.give_up();
        }
        for (position, block) in paired.iter().enumerate() {
            for other in paired[..position].iter().chain(&covered) {
                self.keep_apart(other, block);
            }
        }
        // Rectangles that meet one line fit along it, which the pairs cannot see.
        for (along, across) in [(0, 1), (1, 0)].into_iter().filter(|_| axes == 2) {
            let low = on_axis(across)
                .map(|task| self.low(task.start))
                .min()
                .unwrap_or(0);
            let high = on_axis(across)
                .map(|task| self.high(task.end))
                .max()
                .unwrap_or(0);
            let tasks = blocks.iter().map(|block| Task {
                height: block[across].length,
                ..block[along]
            });
            self.add(Constraint::Cumulative {
                tasks: tasks.collect(),
                capacity: Int::constant(high - low),
            });
        }
    }

    /// Whether the literal is the one that says the length is above 0.
    fn is_long_if(&self, present: Lit, length: Int) -> bool {
        present == self.simplified(length.at_least(1))
    }

    fn keep_apart(&mut self, first: &[Task], second: &[Task]) {
        let axes = || first.iter().zip(second);
        let sides = || axes().flat_map(|(a, b)| [(a.end, b.start), (b.end, a.start)]);
        if sides().any(|(end, start)| self.high(end) <= self.low(start)) {
            return;
        }
        self.ordered_pairs += 1;
        let gap = |(end, start)| Sum::difference(end, start);
        if let ([a], [b]) = (first, second)
            && [a, b]
                .iter()
                .all(|task| task.present == Lit::TRUE && self.low(task.length) > 0)
        {
            let (a, b) = if a.start <= b.start { (a, b) } else { (b, a) };
            let request = Request::Order([a.start, a.end, b.start, b.end]);
            if !self.known_lits.contains_key(&request) {
                let comes_first = self.boolean();
                self.known_lits.insert(request, comes_first);
                self.linear(comes_first, &gap((a.end, b.start)), i128::MIN, 0);
                self.linear(!comes_first, &gap((b.end, a.start)), i128::MIN, 0);
            }
            return;
        }
        let mut ways = vec![!first[0].present, !second[0].present];
        for side in sides() {
            ways.push(self.is_at_most(&gap(side), 0));
        }
        self.clause(&ways);
    }

    /// At every point, the heights of the tasks that run add up to no more than the capacity.
    pub fn cumulative(&mut self, tasks: &[Task], capacity: Int) {
        self.require(capacity.at_least(0));
        let may_run = |task: &Task| {
            task.present != Lit::FALSE && self.high(task.length).min(self.high(task.height)) > 0
        };
        let tasks: Vec<_> = tasks.iter().copied().filter(may_run).collect();
        let heights = tasks.iter().map(|task| i128::from(self.high(task.height)));
        let all_at_once: i128 = heights.sum();
        // The propagators add up the heights.
        self.fits(all_at_once);
        if self.is_too_large() || all_at_once <= self.low(capacity).into() {
            return;
        }
        let mut by_height = Vec::new();
        for task in &tasks {
            let runs = self.all(&[
                task.present,
                task.length.at_least(1),
                task.height.at_least(1),
            ]);
            self.linear(runs, &Sum::difference(task.height, capacity), i128::MIN, 0);
            let least = self
                .values(task.height)
                .intersection(&ValueSet::between(1, i128::MAX))
                .min();
            if let Some(least) = least {
                by_height.push((
                    least,
                    Task {
                        present: runs,
                        ..*task
                    },
                ));
            }
        }
        // The tallest tasks, of which no two fit side by side, run one at a time.
        sort::by_key(&mut by_height, |&(height, _)| sort::signed(-height));
        let clashing = by_height
            .windows(2)
            .take_while(|pair| pair[0].0 + pair[1].0 > self.high(capacity))
            .count()
            + 1;
        if (2..=MAX_ORDERED_TASKS).contains(&clashing) {
            let blocks: Vec<_> = by_height[..clashing]
                .iter()
                .map(|&(_, task)| vec![task])
                .collect();
            self.no_overlap(&blocks);
            if clashing == by_height.len() {
                return;
            }
        }
        self.add(Constraint::Cumulative { tasks, capacity });
    }

    /// The nodes that are not their own successors form one cycle, of two or more.
    pub fn circuit(&mut self, successors: &[Int]) {
        let nodes = ValueSet::between(0, successors.len() as i128 - 1);
        successors
            .iter()
            .for_each(|&successor| self.restrict(successor, &nodes));
        let sets: Vec<_> = successors
            .iter()
            .map(|&successor| self.values(successor).intersection(&nodes))
            .collect();
        if sets.iter().map(ValueSet::size).sum::<u64>() > MAX_ARCS {
            return self.give_up();
        }
        self.share_out_values(successors, &sets, true);
        let (mut arcs, mut visits) = (Vec::new(), Vec::new());
        for (node, (&successor, set)) in (0..).zip(successors.iter().zip(&sets)) {
            let mut leaving = Vec::new();
            for to in set.values() {
                leaving.push((to as u32, self.equals(successor, to)));
            }
            arcs.push(leaving);
            visits.push(!self.equals(successor, node));
        }
        self.clause(&visits);
        self.add(Constraint::Circuit(arcs));
    }
}

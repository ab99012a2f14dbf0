//! Leaves suspects out of a core until each that is left is needed.
//!
//! It drops any stretch of them without which the rest still clash, and with it all that the new proof
//! does not use. A stretch that is needed is cut in two, down to single suspects.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::trials::{Finding, Trials};

/// Items are told apart by so many of their first statements, which keeps a long list cheap to read.
const SHAPE_STATEMENTS: usize = 4;

/// A trial of one suspect that is undecided comes again with this many times the work.
const ESCALATION: u64 = 4;

/// Shrinks the core, and tells whether it is minimal. Each trial first gets this much `work`.
///
/// A set of items in which each is needed may still have a rule that is not, since the other rules' other
/// items can stand in for it. So whole rules are tried as well.
pub(super) fn shrink(core: &mut Vec<usize>, trials: &mut Trials<'_, '_>, work: u64) -> bool {
    loop {
        if !drop_items(core, trials, work) {
            return false;
        }
        match without_a_rule(core, trials, work) {
            Finding::Solvable => return true,
            Finding::Undecided => return false,
            Finding::Core(other) => *core = other,
        }
    }
}

fn drop_items(core: &mut Vec<usize>, trials: &mut Trials<'_, '_>, work: u64) -> bool {
    // A proof that had no core of its own, or a rough one, often has a much smaller one in a prover.
    if !trials.must_stop()
        && let Finding::Core(smaller) = trials.prove(core, work)
    {
        *core = smaller;
    }
    let (mut numbers, mut groups) = (FxHashMap::default(), Vec::<Vec<_>>::new());
    for &item in core.iter() {
        let shape = trials.suspects.shape(item, SHAPE_STATEMENTS);
        let number = *numbers.entry(shape).or_insert(groups.len());
        groups.resize(groups.len().max(number + 1), Vec::new());
        groups[number].push((item, number));
    }
    let mut stretches = VecDeque::from([(groups.concat(), work)]);
    while let Some((mut stretch, work)) = stretches.pop_front() {
        stretch.retain(|(item, _)| core.binary_search(item).is_ok());
        if stretch.is_empty() {
            continue;
        } else if trials.must_stop() {
            return false;
        }
        let mut dropped = Vec::from_iter(stretch.iter().map(|&(item, _)| item));
        dropped.sort_unstable();
        let rest = Vec::from_iter(
            core.iter()
                .copied()
                .filter(|item| dropped.binary_search(item).is_err()),
        );
        match (trials.run(&rest, work), stretch.len()) {
            (Finding::Core(smaller), _) => *core = smaller,
            (Finding::Solvable, 1) => {}
            (Finding::Undecided, 1) => {
                stretches.push_back((stretch, work.saturating_mul(ESCALATION)))
            }
            _ => {
                let later = stretch.split_off(cut(&stretch));
                stretches.extend([(later, work), (stretch, work)]);
            }
        }
    }
    true
}

/// Between two shapes if there are several, and as near to the middle as that allows.
fn cut(stretch: &[(usize, usize)]) -> usize {
    let middle = stretch.len() / 2;
    (1..stretch.len())
        .filter(|&at| stretch[at - 1].1 != stretch[at].1)
        .min_by_key(|at| at.abs_diff(middle))
        .unwrap_or(middle)
}

/// A core that has fewer of the entries of [`Clash::rules`](super::Clash::rules), if there is one.
fn without_a_rule(core: &[usize], trials: &mut Trials<'_, '_>, mut work: u64) -> Finding {
    let suspects = trials.suspects;
    let entry = |item: usize| suspects.culprit(item).entry();
    let has_rule = |&item: &usize| {
        core.binary_search_by_key(&suspects.rule(item), |&own| suspects.rule(own))
            .is_ok()
    };
    let mut untried = FxHashSet::from_iter(core.iter().map(|&item| entry(item)));
    let mut all = Vec::from_iter(
        suspects
            .all
            .iter()
            .copied()
            .filter(has_rule)
            .map(|item| (item, entry(item))),
    );
    all.retain(|(_, entry)| untried.contains(entry));
    for &item in core.iter().filter(|_| all.len() > core.len()) {
        let left_out = entry(item);
        if !untried.remove(&left_out) {
            continue;
        }
        let rest = Vec::from_iter(all.iter().filter(|own| own.1 != left_out).map(|own| own.0));
        while !rest.iter().all(|item| core.binary_search(item).is_ok()) {
            match trials.run(&rest, work) {
                Finding::Solvable => break,
                Finding::Undecided if !trials.must_stop() => work = work.saturating_mul(ESCALATION),
                finding => return finding,
            }
        }
    }
    Finding::Solvable
}

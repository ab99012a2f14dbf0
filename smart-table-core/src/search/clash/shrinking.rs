//! Leaves suspects out of a core until each that is left is needed.
//!
//! It drops any stretch of them without which the rest still clash, and with it all that the new proof
//! does not use. A stretch that is needed is cut in two, down to single suspects.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_rules::Random;

use super::trials::{Finding, Trials};

/// Items are told apart by so many of their first statements, which keeps a long list cheap to read.
const SHAPE_STATEMENTS: usize = 4;

/// A core of up to this many suspects is read at a glance.
const SHORT: usize = 10;
/// For a longer one, so many other orders are tried, within a few tenths of a second. Half of that would go
/// into setting up a model of the greatest size.
const MAX_ORDERS: usize = 32;
const WORK_FOR_OTHER_PROOFS: u64 = 80_000_000;
const MAX_SIZE_FOR_OTHER_PROOFS: u64 = 20_000;

/// A trial of one suspect that is undecided comes again with this many times the work.
const ESCALATION: u64 = 4;

/// Shrinks the core, and tells whether it is minimal. Each trial first gets this much `work`.
///
/// A set of items in which each is needed may still have a rule that is not, since the other rules' other
/// items can stand in for it. So whole rules are tried as well.
pub(super) fn shrink(core: &mut Vec<usize>, trials: &mut Trials<'_, '_>, work: u64) -> bool {
    take_least_core(core, trials, work);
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
        match (trials.run(&rest, core, work), stretch.len()) {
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

/// A proof that had no core of its own, or a rough one, often has a much smaller one in a prover. Dropping
/// suspects never leaves that, so if it is still long, proofs from all the suspects are tried as well. Which
/// one a prover finds depends on the order in which it assumes them.
fn take_least_core(core: &mut Vec<usize>, trials: &mut Trials<'_, '_>, work: u64) {
    // A prover would spend all its work on a shortage.
    if trials.shortage.is_some() || trials.must_stop() {
        return;
    }
    let Finding::Core(first) = trials.prove(core, core, work) else {
        return;
    };
    *core = first;
    let all = &trials.suspects.all;
    if trials.suspects.model.size() > MAX_SIZE_FOR_OTHER_PROOFS {
        return;
    }
    let (mut order, mut random, end) = (
        all.clone(),
        Random::new(0),
        trials.work + WORK_FOR_OTHER_PROOFS,
    );
    for _ in 0..MAX_ORDERS {
        if core.len() <= SHORT || trials.must_stop() || trials.work >= end {
            break;
        }
        match trials.prove(&order, all, work.min(end - trials.work)) {
            Finding::Core(other) if other.len() < core.len() => *core = other,
            Finding::Core(_) => {}
            Finding::Solvable | Finding::Undecided => break,
        }
        random.shuffle(&mut order);
    }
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
    let among = Vec::from_iter(all.iter().map(|own| own.0));
    for &item in core.iter().filter(|_| all.len() > core.len()) {
        let left_out = entry(item);
        if !untried.remove(&left_out) {
            continue;
        }
        let rest = Vec::from_iter(all.iter().filter(|own| own.1 != left_out).map(|own| own.0));
        while !rest.iter().all(|item| core.binary_search(item).is_ok()) {
            match trials.run(&rest, &among, work) {
                Finding::Solvable => break,
                Finding::Undecided if !trials.must_stop() => work = work.saturating_mul(ESCALATION),
                finding => return finding,
            }
        }
    }
    Finding::Solvable
}

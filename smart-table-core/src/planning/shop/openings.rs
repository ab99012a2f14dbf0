//! The first lists, by the rules of thumb that a foreman would use.
//!
//! They rest on each operation's *due time*: the last start at which, other operations being no
//! hindrance, the plan gets no worse. It is found by asking the tally, so it suits any cost.

use smart_table_rules::sort;

use super::data::{MAX_TIME, NO_LAG, Shop};
use super::dispatch::Plan;
use crate::planning::tally::Tally;
use crate::planning::walk::Hints;

/// Due times are looked for until this much work is done, which is about a fifth of a second.
const MAX_PROBING_WORK: u64 = 50_000_000;

pub(super) struct Openings {
    /// The first start and the due time of each operation, by the precedences alone.
    heads: Vec<i64>,
    dues: Vec<i64>,
}

impl Openings {
    pub fn new(shop: &Shop, tally: &mut Tally<'_>) -> Self {
        let least_lag = |number: usize| {
            let lags = shop.precedences[number].lags.iter().copied();
            lags.filter(|&lag| lag > NO_LAG).min().unwrap_or(0)
        };
        let (mut heads, mark) = (vec![0; shop.operations.len()], tally.mark());
        for &number in &shop.order {
            let own = &shop.operations[number];
            let after = own
                .before
                .iter()
                .map(|&before| heads[shop.precedences[before].from] + least_lag(before));
            heads[number] = after.fold(own.earliest, i64::max);
            tally.set(own.start, heads[number].min(own.latest));
        }
        let (mut dues, last_work) = (heads.clone(), tally.work + MAX_PROBING_WORK);
        for &number in shop.order.iter().rev() {
            let own = &shop.operations[number];
            let mut due = own.latest.min(MAX_TIME);
            if shop.is_makespan {
                due = -own
                    .modes
                    .iter()
                    .map(|mode| mode.tail)
                    .min()
                    .unwrap_or(0)
                    .max(0);
            } else if tally.reads(own.start) && tally.work < last_work {
                let (base, mut harmless) = (tally.score(), heads[number].min(due));
                while harmless < due {
                    let middle = due - (due - harmless) / 2;
                    match tally.score_with(own.start, middle) <= base {
                        true => harmless = middle,
                        false => due = middle - 1,
                    }
                }
            }
            let before = own
                .after
                .iter()
                .map(|&after| dues[shop.precedences[after].to] - least_lag(after));
            dues[number] = before.fold(due, i64::min);
        }
        tally.undo(mark);
        Self { heads, dues }
    }

    /// By due time, by a mix of that and the first start, and job by job.
    pub fn lists(&self, shop: &Shop) -> Vec<Vec<usize>> {
        let of_job = |times: &[i64], pick: fn(i64, i64) -> i64| {
            let pick =
                |job: &Vec<usize>| job.iter().map(|&own| times[own]).reduce(pick).unwrap_or(0);
            Vec::from_iter(shop.jobs.iter().map(pick))
        };
        let (first_dues, last_dues) = (of_job(&self.dues, i64::min), of_job(&self.dues, i64::max));
        let by_jobs = |times: &[i64]| {
            let mut jobs = Vec::from_iter(0..shop.jobs.len());
            sort::by_key(&mut jobs, |&job| sort::signed(times[job]));
            Vec::from_iter(
                jobs.into_iter()
                    .flat_map(|job| shop.jobs[job].iter().copied()),
            )
        };
        let mixed = [0, 1, 4]
            .map(|share| by_time(shop, |own| 2 * self.dues[own] + share * self.heads[own]));
        (mixed
            .into_iter()
            .chain([by_jobs(&first_dues), by_jobs(&last_dues)]))
        .collect()
    }

    /// The plan that follows the hints, in which each operation waits for its hinted start. `None` if
    /// no operation has a hint.
    pub fn hinted(&self, shop: &Shop, hints: &Hints<'_>) -> Option<Plan> {
        let start =
            |number: usize| Some(hints(shop.operations[number].start)?.clamp(-MAX_TIME, MAX_TIME));
        let mut plan = Plan::of_list(
            shop,
            by_time(shop, |own| start(own).unwrap_or(self.dues[own])),
        );
        let mut has_hint = false;
        for (number, not_before) in plan.not_before.iter_mut().enumerate() {
            has_hint |= start(number).map(|start| *not_before = start).is_some();
        }
        for (choice, option) in shop.choices.iter().zip(&mut plan.options).skip(1) {
            has_hint |= choice
                .hinted(hints)
                .map(|hinted| *option = hinted)
                .is_some();
        }
        has_hint.then_some(plan)
    }
}

/// The operations by a time, and where that is equal by their precedences.
pub(super) fn by_time(shop: &Shop, time: impl Fn(usize) -> i64) -> Vec<usize> {
    let mut list = shop.order.clone();
    sort::by_key(&mut list, |&operation| sort::signed(time(operation)));
    list
}

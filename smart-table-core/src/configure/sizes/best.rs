//! Finds one solution, or the best, by branch and bound on regions of sizes.
//!
//! A question below the layer costs as much as the bounds of many regions. So while such questions
//! succeed, only settled regions are asked about. After a failure each region is, until one passes.

use super::region::{Question, Region};
use crate::configure::answers::{Found, costs_at_most};
use crate::search::Stopwatch;
use crate::var::Var;

/// After this many questions below the layer, it pays to list the values of the rests.
const QUESTIONS_BEFORE_LISTING: usize = 2;

#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    Any,
    /// Below the layer, only these rules must hold.
    AnyUnder(&'a [usize]),
    /// A total, times a sign, is to be least.
    Least(Var, i64),
}

pub(super) fn find(mut question: Question<'_>, goal: Goal<'_>, stopwatch: &mut Stopwatch) -> Found {
    let (below, rule) = (&question.layer.below, question.rule);
    let (var, sign) = match goal {
        Goal::Least(var, sign) => (Some(var), sign),
        _ => (None, 1),
    };
    // The position of the goal, if it is one of the layer's own totals.
    let own = rule.totals.iter().position(|&total| Some(total) == var);
    let cost = |solution: &[i64], var: Var| sign * solution[var.id as usize];
    let (mut open, mut best) = (question.regions(), None::<Vec<i64>>);
    let (mut is_wary, mut asked) = (true, 0);
    while let Some(mut region) = open.pop() {
        stopwatch.check()?;
        let limit = best
            .as_ref()
            .zip(var)
            .map(|(best, var)| cost(best, var) - 1);
        if let Some((own, limit)) = own.zip(limit)
            && !wants_at_most(&mut region, own, sign, limit)
        {
            continue;
        }
        let Some(rests) = question.rests(&region) else {
            continue;
        };
        let is_settled = rests.is_settled() && own.is_none_or(|own| rests.shares[own].size() == 1);
        if is_settled || is_wary {
            let mut decisions = question.within(&region, &rests.possible);
            let found = match goal {
                Goal::Any => below.complete(&decisions, stopwatch)?,
                Goal::AnyUnder(rules) => below.complete_under(rules, &decisions, stopwatch)?,
                Goal::Least(var, sign) => {
                    decisions.extend(
                        limit
                            .filter(|_| own.is_none())
                            .map(|limit| costs_at_most(var, sign, limit)),
                    );
                    below.extreme(
                        &decisions,
                        own.map_or(var, |own| rule.rests[own]),
                        sign,
                        stopwatch,
                    )?
                }
            };
            is_wary = found.is_none() || var.is_some() && own.is_none();
            asked += 1;
            if asked == QUESTIONS_BEFORE_LISTING && !matches!(goal, Goal::AnyUnder(_)) {
                question.learn_rests(stopwatch);
            }
            let Some(found) = found else {
                continue;
            };
            if let Some(own) = own {
                let (known, rest) = (&mut region.rests[own], found[rule.rests[own].id as usize]);
                *(if sign == 1 {
                    &mut known.low
                } else {
                    &mut known.high
                }) = rest;
            }
            if let Some(solution) = question.finish(found, &region) {
                best = Some(solution);
                match var {
                    None => break,
                    Some(_) if is_settled || own.is_none() => continue,
                    Some(_) => {}
                }
            }
        }
        // Larger mostly costs more, so the greatest total is looked for from the top.
        let mut halves = question.halved(&region);
        if own.is_some() && sign == -1 {
            halves.reverse();
        }
        open.append(&mut halves);
    }
    Ok(best)
}

/// Asks that a total, times `sign`, is at most `limit`. False if the region then wants nothing.
fn wants_at_most(region: &mut Region, total: usize, sign: i64, limit: i64) -> bool {
    let wanted = &mut region.wanted[total];
    match sign {
        1 => wanted.high = wanted.high.min(limit),
        _ => wanted.low = wanted.low.max(-limit),
    }
    wanted.low <= wanted.high
}

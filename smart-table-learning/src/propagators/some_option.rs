//! A target that is no less than the item of at least one option that holds.
//!
//! Edges say what follows once an option is picked. This says what follows before: the target is no
//! less than the least item still on offer. It serves lookups, conditionals and maxima alike.

use crate::engine::{Cost, Propagator, Pruned, Trail};
use crate::literal::{Int, Lit, View};

pub(super) struct SomeOption {
    target: Int,
    options: Vec<(Lit, Int)>,
    /// An option that allowed the target's lower bound when it was last looked at.
    support: usize,
    /// Another that allowed its upper bound.
    rival: usize,
    /// No option has a condition, so no edge bounds the last item that is left.
    is_unconditional: bool,
}

impl SomeOption {
    pub fn new(target: Int, options: Vec<(Lit, Int)>) -> Self {
        Self {
            is_unconditional: options.iter().all(|&(lit, _)| lit == Lit::TRUE),
            target,
            options,
            support: 0,
            rival: 0,
        }
    }

    fn raise_target(&mut self, trail: &mut Trail) -> Pruned {
        let offer = |&(lit, item): &(Lit, Int)| match trail.is_false(lit) {
            true => i64::MAX,
            false => trail.low(item),
        };
        let (low, mut least, mut read) = (trail.low(self.target), i64::MAX, 0);
        for position in (self.support..self.options.len()).chain(0..self.support) {
            let offer = offer(&self.options[position]);
            read += 1;
            if offer < least {
                (least, self.support) = (offer, position);
            }
            if least <= low {
                break;
            }
        }
        trail.work += read;
        match least {
            // The clause that asks for an option has failed, or is about to.
            i64::MAX => Ok(()),
            _ => trail.deduce_deferred(self.target.at_least(least), 0),
        }
    }

    fn bound_last_item(&mut self, trail: &mut Trail) -> Pruned {
        let high = trail.high(self.target);
        let is_rival = |&position: &usize| {
            position != self.support && trail.low(self.options[position].1) <= high
        };
        if let Some(rival) = (self.rival..self.options.len())
            .chain(0..self.rival)
            .find(is_rival)
        {
            trail.work += rival.abs_diff(self.rival) as u64;
            self.rival = rival;
            return Ok(());
        }
        let lit = self.options[self.support].1.at_most(high);
        if trail.is_true(lit) {
            return Ok(());
        }
        let too_great = self.options.iter().map(|(_, item)| item.at_least(high + 1));
        let mut reason: Vec<_> = too_great.collect();
        reason[self.support] = self.target.at_most(high);
        trail.deduce(lit, &reason)
    }
}

impl Propagator for SomeOption {
    fn watches(&self) -> Vec<View> {
        let mut views = Vec::new();
        for (lit, item) in &self.options {
            views.extend_from_slice(&[-lit.view(), item.view]);
        }
        if self.is_unconditional {
            views.push(-self.target.view);
        }
        views
    }

    fn cost(&self) -> Cost {
        Cost::Cheap
    }

    fn propagate(&mut self, trail: &mut Trail) -> Pruned {
        self.raise_target(trail)?;
        match self.is_unconditional {
            true => self.bound_last_item(trail),
            false => Ok(()),
        }
    }

    fn explain(&self, trail: &Trail, lit: Lit, _: u32, time: usize, reason: &mut Vec<Lit>) {
        let bound = lit.bound() + self.target.offset;
        for &(condition, item) in &self.options {
            if trail.root_low(item) < bound {
                let is_ruled_out = trail.was_true(!condition, time);
                reason.push(if is_ruled_out {
                    !condition
                } else {
                    item.at_least(bound)
                });
            }
        }
    }
}

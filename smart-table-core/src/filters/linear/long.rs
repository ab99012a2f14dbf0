//! Sums of many terms, in time for what has changed. They prune as `bounds` does.
//!
//! The filter remembers the bounds that it last saw of each variable, and the sum's bounds that
//! follow from those. They may lag behind the domains, which only makes them weaker until the part
//! in question is called. A term can lose values only if it is *wider* than the sum's slack. So the
//! terms are the leaves of a tree, in which each inner node has a width that none below it exceeds.

use super::normal::{NormalSum, fixed_sum, leaves_no_gap};
use crate::engine::{
    Call, Compiled, Cost, Domains, Event, Filtered, PartFilter, RECORD, Store, new_number,
    new_record, word,
};
use crate::var::{Declared, VarId};

/// The children of node `n` are the next this many from `FAN_OUT * n + 1`.
const FAN_OUT: usize = 8;
/// The cells are records: the least sum, the greatest, the width of each inner node, and the two
/// bounds of each variable.
const LEAST: usize = 0;
const MOST: usize = 1;
const WIDTHS: usize = 2;

/// `low <= the sum of the terms <= high`
struct Between {
    terms: Box<[(i128, VarId)]>,
    low: i128,
    high: i128,
    /// The number of inner nodes. Term `n` is node `inner + n`.
    inner: usize,
}

/// One descent of the tree.
struct Tightening {
    state: usize,
    /// How far a term may be above its least value, and how far below its greatest.
    rise: i128,
    fall: i128,
    has_pruned: bool,
}

impl Between {
    /// Takes in the changes of a part, and gives the least and the greatest sum.
    #[inline(always)]
    fn catch_up(&self, store: &mut Store, call: Call, part: usize) -> (i128, i128) {
        let at = |nth: usize| call.state + RECORD * nth;
        let (mut least, mut most) = (store.number(at(LEAST)), store.number(at(MOST)));
        for term in word::bits(call.changed).map(|bit| 64 * part + bit) {
            let ((a, x), seen) = (self.terms[term], at(WIDTHS + self.inner + term));
            let [old_min, old_max] = store.record(seen).map(|bound| bound as i64);
            let values = store.domains.get(x);
            let (min, max) = (values.min(), values.max());
            let moved = |new: i64, old: i64| a * (i128::from(new) - i128::from(old));
            let (by_min, by_max) = (moved(min, old_min), moved(max, old_max));
            least += by_min.max(by_max);
            most += by_min.min(by_max);
            store.set_record(seen, [min as u64, max as u64]);
        }
        store.set_number(at(LEAST), least);
        store.set_number(at(MOST), most);
        (least, most)
    }

    /// Prunes the terms below a node, and gives a width that none of them then exceeds. `None`
    /// on a conflict.
    #[inline(always)]
    fn tighten(&self, store: &mut Store, how: &mut Tightening, node: usize) -> Option<i128> {
        let slack = how.rise.min(how.fall);
        let Some(term) = node.checked_sub(self.inner) else {
            let width = store.number(how.state + RECORD * (WIDTHS + node));
            return match width <= slack {
                true => Some(width),
                false => self.tighten_children(store, how, node),
            };
        };
        let (a, x) = self.terms[term];
        let values = store.domains.get(x);
        let (min, max) = (i128::from(values.min()), i128::from(values.max()));
        if a.abs() * (max - min) <= slack {
            return Some(a.abs() * (max - min));
        }
        let (up, down) = match a > 0 {
            true => (how.rise / a, how.fall / a),
            false => (how.fall / -a, how.rise / -a),
        };
        let (low, high) = (min.max(max - down), max.min(min + up));
        how.has_pruned = true;
        store.keep_between(x, low as i64, high as i64).ok()?;
        Some(a.abs() * (high - low))
    }

    fn tighten_children(
        &self,
        store: &mut Store,
        how: &mut Tightening,
        node: usize,
    ) -> Option<i128> {
        let (first, nodes) = (FAN_OUT * node + 1, self.inner + self.terms.len());
        let mut widest = 0;
        for child in first..nodes.min(first + FAN_OUT) {
            widest = widest.max(self.tighten(store, how, child)?);
        }
        store.set_number(how.state + RECORD * (WIDTHS + node), widest);
        Some(widest)
    }
}

impl PartFilter for Between {
    #[inline(always)]
    fn filter_part(&self, store: &mut Store, call: Call, part: usize) -> Filtered {
        let (least, most) = self.catch_up(store, call, part);
        if least > self.high || most < self.low {
            return Filtered::Failed;
        } else if least >= self.low && most <= self.high {
            return Filtered::ENTAILED;
        }
        let mut how = Tightening {
            state: call.state,
            rise: self.high - least,
            fall: most - self.low,
            has_pruned: false,
        };
        match self.tighten(store, &mut how, 0) {
            None => Filtered::Failed,
            // The sum's bounds have yet to take in what was pruned.
            Some(_) if how.has_pruned => Filtered::Unstable,
            Some(_) => Filtered::Stable(!0),
        }
    }

    fn residue(&self, domains: &Domains) -> Option<i128> {
        Some(fixed_sum(domains, &self.terms))
    }

    fn supports_every_value(&self, domains: &Domains) -> bool {
        (self.terms.iter()).all(|&(a, x)| leaves_no_gap(domains, a.abs() == 1, x))
    }
}

pub(super) fn compile(declared: &[Declared], sum: &NormalSum, low: i128, high: i128) -> Compiled {
    let inner = (sum.terms.len() - 1).div_ceil(FAN_OUT - 1);
    let mut records = vec![new_number(i128::MAX); WIDTHS + inner];
    let (mut least, mut most) = (0, 0);
    for &(a, x) in &sum.terms {
        let values = &declared[x as usize].values;
        let (min, max) = (values.min().unwrap_or(0), values.max().unwrap_or(0));
        let (first, last) = (a * i128::from(min), a * i128::from(max));
        (least, most) = (least + first.min(last), most + first.max(last));
        records.push(new_record([min as u64, max as u64]));
    }
    (records[LEAST], records[MOST]) = (new_number(least), new_number(most));
    let filter = Between {
        terms: sum.terms.as_slice().into(),
        low,
        high,
        inner,
    };
    let watches = sum.terms.iter().map(|&(_, x)| (x, Event::Bounds)).collect();
    Compiled::in_parts(
        "a long sum, by bounds",
        filter,
        watches,
        records.into_flattened(),
        Cost::Medium,
    )
}

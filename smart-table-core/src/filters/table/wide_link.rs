//! One link between two variables, of which one at least is wide.
//!
//! smartSTR2 would copy both domains and take the supports out of the copies. These filters edit
//! the domains directly, and most often just their bounds.

use smart_table_rules::{Difference, Span};

use super::branch::{Link, Subset, Wide, op};
use crate::engine::{Call, Conflict, Domain, Filter, Filtered, Runnable, Store};
use crate::var::VarId;

/// `x != y + offset`
struct Differs {
    x: VarId,
    y: VarId,
    offset: i128,
}

impl Filter for Differs {
    #[inline(always)]
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        let (fixed, other, offset) = match store.domains.is_fixed(self.y) {
            true => (self.y, self.x, self.offset),
            false => (self.x, self.y, -self.offset),
        };
        let Some(value) = store.domains.get(fixed).value() else {
            return Filtered::Stable(!0);
        };
        let taken = i64::try_from(i128::from(value) + offset);
        let result = taken.map_or(Ok(()), |value| store.remove(other, value));
        result.map(|()| Filtered::ENTAILED).into()
    }
}

/// `x <= y + offset`
struct AtMost {
    x: VarId,
    y: VarId,
    offset: i128,
}

#[inline(always)]
fn keep_between(store: &mut Store, var: VarId, low: i128, high: i128) -> Result<(), Conflict> {
    let kept = Span::clipped(low, high).ok_or(Conflict)?;
    store.keep_between(var, kept.low, kept.high)
}

/// Puts the filter of a link to sleep if all the pairs of values left satisfy it.
#[inline(always)]
fn after_pruning<O: Link<Wide>>(store: &Store, [x, y]: [VarId; 2], offset: O::Offset) -> Filtered {
    match O::is_entailed(store.domains.get(x), store.domains.get(y), offset) {
        true => Filtered::ENTAILED,
        false => Filtered::Stable(!0),
    }
}

impl AtMost {
    #[inline(always)]
    fn run(&self, store: &mut Store) -> Result<Filtered, Conflict> {
        let (x, y) = (store.domains.get(self.x), store.domains.get(self.y));
        let (least_x, greatest_y) = (i128::from(x.min()), i128::from(y.max()));
        keep_between(store, self.x, i128::MIN, greatest_y + self.offset)?;
        keep_between(store, self.y, least_x - self.offset, i128::MAX)?;
        Ok(after_pruning::<op::Le>(
            store,
            [self.x, self.y],
            self.offset,
        ))
    }
}

impl Filter for AtMost {
    #[inline(always)]
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        self.run(store).into()
    }
}

/// `x - y` is in `low..=high`.
struct Window {
    x: VarId,
    y: VarId,
    low: i128,
    high: i128,
}

/// Keeps the values of `x` that exceed some value of `y` by one of `low..=high`.
fn keep_near(store: &mut Store, x: VarId, y: VarId, low: i128, high: i128) -> Result<(), Conflict> {
    let values = store.domains.get(y);
    if low > high {
        return Err(Conflict);
    } else if values.spans().nth(1).is_none() {
        let (min, max) = (i128::from(values.min()), i128::from(values.max()));
        return keep_between(store, x, min + low, max + high);
    }
    let mut copy = std::mem::take(&mut store.wide_scratch.copies[y as usize]);
    store.domains.get(y).copy_into(&mut copy);
    let near = <op::Within as Link<Wide>>::x_values(Domain::of(&copy), (low, high));
    let result = store.rewrite(x, |left| near.keep_in(left));
    store.wide_scratch.copies[y as usize] = copy;
    result
}

impl Window {
    #[inline(always)]
    fn run(&self, store: &mut Store) -> Result<Filtered, Conflict> {
        keep_near(store, self.x, self.y, self.low, self.high)?;
        keep_near(store, self.y, self.x, -self.high, -self.low)?;
        Ok(after_pruning::<op::Within>(
            store,
            [self.x, self.y],
            (self.low, self.high),
        ))
    }
}

impl Filter for Window {
    #[inline(always)]
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        self.run(store).into()
    }
}

/// The filter for `x - y` being as `difference` says.
pub(super) fn runnable(x: VarId, y: VarId, difference: Difference) -> Runnable {
    let at_most = |x, y, offset| Runnable::new(AtMost { x, y, offset });
    let window = |low, high| Runnable::new(Window { x, y, low, high });
    match difference {
        Difference::Ne(offset) => Runnable::new(Differs { x, y, offset }),
        Difference::Le(offset) => at_most(x, y, offset),
        Difference::Ge(offset) => at_most(y, x, -offset),
        Difference::Eq(offset) => window(offset, offset),
        Difference::Within(low, high) => window(low, high),
    }
}

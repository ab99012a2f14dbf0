//! Bounds reasoning by a pass over all the terms, in 64 bits where that cannot overflow.

use std::ops::{Add, Div, Mul, Sub};

use super::normal::{NormalSum, fixed_sum, leaves_no_gap};
use crate::engine::{Call, Compiled, Conflict, Domains, Event, Filter, Filtered, Runnable, Store};
use crate::var::VarId;

/// Below this magnitude of a sum, the differences of its bounds and its limits fit an `i64`.
const MAX_REACH_IN_64_BITS: i128 = 1 << 61;

trait Number:
    Copy
    + Ord
    + Default
    + Send
    + Sync
    + 'static
    + From<i64>
    + Into<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// The value is known to fit.
    fn from_wide(value: i128) -> Self;
    /// The value is known to fit.
    fn to_value(self) -> i64;
}

impl Number for i64 {
    fn from_wide(value: i128) -> Self {
        value as i64
    }

    fn to_value(self) -> i64 {
        self
    }
}

impl Number for i128 {
    fn from_wide(value: i128) -> Self {
        value
    }

    fn to_value(self) -> i64 {
        self as i64
    }
}

/// `low <= sum of added - sum of subtracted <= high`, with positive coefficients.
struct Between<N> {
    added: Box<[(N, VarId)]>,
    subtracted: Box<[(N, VarId)]>,
    low: N,
    high: N,
    /// An inequality moves only the bounds that it does not read, so one pass is enough.
    one_sided: bool,
}

/// The bounds of a sum of terms with positive coefficients.
#[derive(Default)]
struct Extent<N> {
    least: N,
    most: N,
    /// The greatest distance between the bounds of one term.
    widest: N,
}

#[inline(always)]
fn extent<N: Number>(store: &Store, terms: &[(N, VarId)]) -> Extent<N> {
    terms.iter().fold(Extent::default(), |sum, &(a, x)| {
        let values = store.domains.get(x);
        let (min, max) = (a * values.min().into(), a * values.max().into());
        Extent {
            least: sum.least + min,
            most: sum.most + max,
            widest: sum.widest.max(max - min),
        }
    })
}

/// Lets no term be more than `rise` above its least value or `fall` below its greatest.
fn tighten<N: Number>(
    store: &mut Store,
    terms: &[(N, VarId)],
    rise: N,
    fall: N,
) -> Result<(), Conflict> {
    for &(a, x) in terms {
        let values = store.domains.get(x);
        let (min, max): (N, N) = (values.min().into(), values.max().into());
        let width = a * (max - min);
        if width > rise.min(fall) {
            let low = if width > fall { max - fall / a } else { min };
            let high = if width > rise { min + rise / a } else { max };
            store.keep_between(x, low.to_value(), high.to_value())?;
        }
    }
    Ok(())
}

impl<N: Number> Filter for Between<N> {
    #[inline(always)]
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        let (plus, minus) = (extent(store, &self.added), extent(store, &self.subtracted));
        let (least, most) = (plus.least - minus.most, plus.most - minus.least);
        if least > self.high || most < self.low {
            return Filtered::Failed;
        } else if least >= self.low && most <= self.high {
            return Filtered::ENTAILED;
        }
        let (rise, fall) = (self.high - least, most - self.low);
        if plus.widest.max(minus.widest) <= rise.min(fall) {
            return Filtered::Stable(!0);
        }
        let result = tighten(store, &self.added, rise, fall)
            .and_then(|()| tighten(store, &self.subtracted, fall, rise));
        match result {
            Err(Conflict) => Filtered::Failed,
            Ok(()) if self.one_sided => Filtered::Stable(!0),
            Ok(()) => Filtered::Unstable,
        }
    }

    fn residue(&self, domains: &Domains) -> Option<i128> {
        Some(fixed_sum(domains, &self.added) - fixed_sum(domains, &self.subtracted))
    }

    fn supports_every_value(&self, domains: &Domains) -> bool {
        let mut terms = self.added.iter().chain(&self.subtracted);
        terms.all(|&(a, x)| leaves_no_gap(domains, a == N::from(1), x))
    }
}

pub(super) fn compile(sum: &NormalSum, low: i128, high: i128) -> Compiled {
    let runnable = match sum.reach < MAX_REACH_IN_64_BITS {
        true => Runnable::new(between::<i64>(sum, low, high)),
        false => Runnable::new(between::<i128>(sum, low, high)),
    };
    let mut watches = sum.terms.iter().map(|&(_, x)| (x, Event::Bounds));
    Compiled::of_runnable(
        "a sum, by bounds",
        runnable,
        &mut watches,
        Vec::new(),
        sum.cost(),
    )
}

fn between<N: Number>(sum: &NormalSum, low: i128, high: i128) -> Between<N> {
    let side = |sign: i128| {
        let terms = sum.terms.iter().filter(|(a, _)| a.signum() == sign);
        terms.map(|&(a, x)| (N::from_wide(a.abs()), x)).collect()
    };
    Between {
        added: side(1),
        subtracted: side(-1),
        low: N::from_wide(low),
        high: N::from_wide(high),
        one_sided: low != high,
    }
}

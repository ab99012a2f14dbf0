//! Small domains as bits, so that a validity check is a shift and a mask.

use smart_table_core::{Context, Domain, Error, Event, Setup, Var};

/// The cell of a short tuple that leaves its variable out. Values are below it.
pub const STAR: u8 = u8::MAX;

/// A set of cells.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Values([u64; 4]);

impl Values {
    /// The cells that are valid for a domain: its values, and the star.
    #[inline]
    pub fn valid_in(domain: Domain<'_>) -> Self {
        let mut words = [0, 0, 0, 1 << 63];
        for range in domain.ranges() {
            let (low, high) = (*range.start() as usize, *range.end() as usize);
            for (at, word) in (low / 64..).zip(&mut words[low / 64..=high / 64]) {
                *word |= run(low.saturating_sub(64 * at), (high - 64 * at).min(63));
            }
        }
        Self(words)
    }

    #[inline]
    pub fn contains(&self, cell: u8) -> bool {
        self.0[usize::from(cell / 64)] >> (cell % 64) & 1 != 0
    }

    #[inline]
    pub fn remove(&mut self, cell: u8) {
        self.0[usize::from(cell / 64)] &= !(1 << (cell % 64));
    }
}

/// The bits from `low` to `high`.
#[inline]
pub fn run(low: usize, high: usize) -> u64 {
    (!0 << low) & (!0 >> (63 - high))
}

/// Watches every change of variables whose values must be in `0..end`.
pub fn watch_small(setup: &mut Setup<'_>, scope: &[Var], end: i64) -> Result<(), Error> {
    for &var in scope {
        if !setup.values(var)?.values().all(|v| (0..end).contains(&v)) {
            let reason = format!("it takes values in 0..{end}");
            return Err(Error::invalid_argument("a baseline", reason));
        }
        setup.watch(var, Event::Any)?;
    }
    Ok(())
}

/// The column that alone has changed since the last call. Its values still have their supports.
#[inline]
pub fn only_change(context: &Context<'_>, arity: usize) -> Option<usize> {
    let mut changed = (0..arity).filter(|&column| context.may_have_changed(column));
    // With one column, this may be the first call, before which nothing had a support.
    changed
        .next()
        .filter(|_| arity > 1 && changed.next().is_none())
}

/// After GAC, a constraint with at most one open variable holds.
#[inline]
pub fn sleep_if_decided(context: &mut Context<'_>, scope: &[Var]) {
    let mut open = scope.iter().filter(|&&var| !context.domain(var).is_fixed());
    if open.nth(1).is_none() {
        context.sleep();
    }
}

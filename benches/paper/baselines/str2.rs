//! STR2 (Lecoutre, Constraints 2011) and ShortSTR2 (Jefferson and Nightingale, IJCAI 2013).
//!
//! They differ in one test: a star supports all the values of its variable.

use std::sync::Arc;

use smart_table_core::{Conflict, Context, Cost, Error, Propagator, Reversible, Setup, Var};

use super::Tuples;
use super::values::{STAR, Values, only_change, sleep_if_decided, watch_small};

/// For classical tuples.
pub type Str2 = Reduction<false>;
/// For tuples with stars.
pub type ShortStr2 = Reduction<true>;

/// Simple tabular reduction.
#[derive(Clone)]
pub struct Reduction<const SHORT: bool> {
    scope: Vec<Var>,
    tuples: Arc<Tuples>,
    /// A sparse set: the first `live` are the valid tuples. The first call fills it, so that the
    /// model does not hold a second copy.
    order: Vec<u32>,
    live: Reversible,
    /// Sval: the columns that may have changed, and their domains.
    changed: Vec<(usize, Values)>,
    /// Ssup: the columns with values that have no support yet.
    unsupported: Vec<Unsupported>,
}

#[derive(Clone)]
struct Unsupported {
    column: usize,
    supportless: Values,
    count: u64,
}

impl<const SHORT: bool> Reduction<SHORT> {
    pub fn new(scope: &[Var], tuples: &Arc<Tuples>) -> Self {
        assert_eq!(scope.len(), tuples.arity);
        Self {
            scope: scope.to_vec(),
            tuples: Arc::clone(tuples),
            order: Vec::new(),
            live: Reversible::default(),
            changed: Vec::new(),
            unsupported: Vec::new(),
        }
    }

    /// Returns how many tuples are left.
    fn remove_invalid(&mut self, context: &Context<'_>) -> usize {
        let Tuples {
            arity,
            ref cells,
            ref literals,
            width,
        } = *self.tuples;
        let live = &mut self.order[..context.get(self.live) as usize];
        let columns = (0..arity).filter(|&column| context.may_have_changed(column));
        let load = |column: usize| (column, Values::valid_in(context.domain(self.scope[column])));
        self.changed.clear();
        if SHORT && !literals.is_empty() && columns.clone().count() > width {
            self.changed.extend((0..arity).map(load));
            return partition(live, |tuple| {
                let mut literals = literals[tuple * width..][..width].iter();
                literals.all(|&(column, cell)| self.changed[usize::from(column)].1.contains(cell))
            });
        }
        self.changed.extend(columns.map(load));
        match self.changed[..] {
            [(column, valid)] => {
                partition(live, |tuple| valid.contains(cells[tuple * arity + column]))
            }
            ref changed => partition(live, |tuple| {
                let tuple = &cells[tuple * arity..][..arity];
                (changed.iter()).all(|(column, valid)| valid.contains(tuple[*column]))
            }),
        }
    }

    /// Leaves in `unsupported` the values that none of the first `live` tuples supports.
    fn collect(&mut self, context: &Context<'_>, live: usize) {
        let Tuples {
            arity, ref cells, ..
        } = *self.tuples;
        let (safe, first) = (only_change(context, arity), self.order[0] as usize * arity);
        self.unsupported.clear();
        for (column, &var) in self.scope.iter().enumerate() {
            let domain = context.domain(var);
            if !(SHORT && cells[first + column] == STAR
                || domain.is_fixed()
                || safe == Some(column))
            {
                let (supportless, count) = (Values::valid_in(domain), domain.size());
                self.unsupported.push(Unsupported {
                    column,
                    supportless,
                    count,
                });
            }
        }
        for &tuple in &self.order[..live] {
            if self.unsupported.is_empty() {
                break;
            }
            let tuple = &cells[tuple as usize * arity..][..arity];
            for at in (0..self.unsupported.len()).rev() {
                let open = &mut self.unsupported[at];
                let cell = tuple[open.column];
                if open.supportless.contains(cell) {
                    open.supportless.remove(cell);
                    open.count -= 1;
                    if open.count == 0 || SHORT && cell == STAR {
                        self.unsupported.swap_remove(at);
                    }
                }
            }
        }
    }
}

/// Moves the valid tuples to the front and counts them. It keeps their order, which suits the
/// cache, and does not branch on validity.
#[inline]
fn partition(tuples: &mut [u32], is_valid: impl Fn(usize) -> bool) -> usize {
    let mut kept = 0;
    for at in 0..tuples.len() {
        let valid = is_valid(tuples[at] as usize);
        tuples.swap(kept, at);
        kept += usize::from(valid);
    }
    kept
}

impl<const SHORT: bool> Propagator for Reduction<SHORT> {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        watch_small(setup, &self.scope, STAR.into())?;
        self.live = setup.reversible(self.tuples.len() as u64);
        setup.idempotent();
        setup.cost(if self.tuples.len() <= 256 {
            Cost::Medium
        } else {
            Cost::High
        });
        Ok(())
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let is_first = self.order.is_empty();
        if is_first {
            self.order.extend(0..self.tuples.len() as u32);
        }
        let live = self.remove_invalid(context);
        if live == 0 {
            return Err(Conflict);
        } else if live as u64 == context.get(self.live) && !is_first {
            return Ok(());
        }
        context.set(self.live, live as u64);
        self.collect(context, live);
        for Unsupported {
            column,
            supportless,
            ..
        } in &self.unsupported
        {
            context.retain(self.scope[*column], |value| {
                !supportless.contains(value as u8)
            })?;
        }
        sleep_if_decided(context, &self.scope);
        Ok(())
    }
}

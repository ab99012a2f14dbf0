//! GACLex: lexicographic order on two pointers (Frisch, Hnich, Kiziltan, Miguel and Walsh, CP 2002).
//!
//! Their `beta` only matters once it is next to `alpha`, so it is found from the left and no
//! further than needed. A change beyond it then costs no scan.

use smart_table_core::{Conflict, Context, Cost, Error, Event, Propagator, Reversible, Setup, Var};

/// `x > y`, or `x >= y`, in dictionary order.
#[derive(Clone)]
pub struct GacLex {
    pairs: Vec<(Var, Var)>,
    strict: bool,
    /// The pairs before it are fixed and equal.
    alpha: Reversible,
    /// In the pairs between `alpha` and it, `x` can at best tie with `y`.
    beta: Reversible,
}

impl GacLex {
    pub fn new(x: &[Var], y: &[Var], strict: bool) -> Self {
        Self {
            pairs: x.iter().copied().zip(y.iter().copied()).collect(),
            strict,
            alpha: Reversible::default(),
            beta: Reversible::default(),
        }
    }

    /// Whether the pairs after `alpha` can satisfy the order, so that the pair at it may tie.
    fn may_tie(&self, context: &mut Context<'_>, alpha: usize) -> bool {
        let beta = context.get(self.beta) as usize;
        for (at, &(x, y)) in self.pairs.iter().enumerate().skip(alpha + 1) {
            if at < beta
                && !context.may_have_changed(2 * at)
                && !context.may_have_changed(2 * at + 1)
            {
                continue;
            }
            let (best, least) = (context.domain(x).max(), context.domain(y).min());
            if best != least {
                context.set(self.beta, at as u64);
                return best > least;
            }
        }
        context.set(self.beta, self.pairs.len() as u64);
        !self.strict
    }
}

impl Propagator for GacLex {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        for &(x, y) in &self.pairs {
            setup.watch(x, Event::Bounds)?;
            setup.watch(y, Event::Bounds)?;
        }
        (self.alpha, self.beta) = (setup.reversible(0), setup.reversible(0));
        setup.idempotent();
        setup.cost(Cost::Low);
        Ok(())
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        for alpha in context.get(self.alpha) as usize..self.pairs.len() {
            let (x, y) = self.pairs[alpha];
            let (best, least) = (context.domain(x).max(), context.domain(y).min());
            if best < least {
                return Err(Conflict);
            } else if best == least {
                context.assign(x, best)?;
                context.assign(y, best)?;
                continue;
            }
            if context.domain(x).min() <= context.domain(y).max() {
                let gap = i64::from(!self.may_tie(context, alpha));
                context.at_least(x, least + gap)?;
                context.at_most(y, best - gap)?;
            }
            if context.domain(x).min() > context.domain(y).max() {
                context.sleep();
            }
            context.set(self.alpha, alpha as u64);
            return Ok(());
        }
        context.sleep();
        if self.strict { Err(Conflict) } else { Ok(()) }
    }
}

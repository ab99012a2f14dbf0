//! GAC-valid: tries valid tuples until a predicate accepts one (Bessiere and Régin, IJCAI 1997),
//! with multidirectional residues.

use smart_table_core::{Conflict, Context, Cost, Error, Propagator, Setup, Var};

use super::values::{STAR, Values, only_change, sleep_if_decided, watch_small};

/// The tuples of `N` values that a predicate accepts. The predicate is inlined.
#[derive(Clone)]
pub struct GacValid<const N: usize, F> {
    scope: [Var; N],
    accepts: F,
    /// For each column and value, the last support that was found with it.
    residues: [Vec<Option<[u8; N]>>; N],
    /// Each column's values, listed when a call first has to seek a support.
    listed: [Vec<u8>; N],
    doomed: Vec<i64>,
}

impl<const N: usize, F: Fn([i64; N]) -> bool> GacValid<N, F> {
    pub fn new(scope: [Var; N], accepts: F) -> Self {
        Self {
            scope,
            accepts,
            residues: [const { Vec::new() }; N],
            listed: [const { Vec::new() }; N],
            doomed: Vec::new(),
        }
    }

    /// The first accepted tuple in dictionary order that has `value` in `column`.
    fn seek(&self, column: usize, value: u8) -> Option<[u8; N]> {
        let pinned = [value];
        let choices: [&[u8]; N] = std::array::from_fn(|c| {
            if c == column {
                &pinned
            } else {
                &self.listed[c][..]
            }
        });
        let (mut places, mut tuple) = ([0; N], choices.map(|values| values[0]));
        loop {
            for &last in choices[N - 1] {
                tuple[N - 1] = last;
                if (self.accepts)(tuple.map(i64::from)) {
                    return Some(tuple);
                }
            }
            let turning = (0..N - 1).rfind(|&c| places[c] + 1 < choices[c].len())?;
            places[turning] += 1;
            places[turning + 1..].fill(0);
            (turning..N).for_each(|c| tuple[c] = choices[c][places[c]]);
        }
    }
}

impl<const N: usize, F> Propagator for GacValid<N, F>
where
    F: Fn([i64; N]) -> bool + Clone + Send + Sync + 'static,
{
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        watch_small(setup, &self.scope, STAR.into())?;
        for (residues, &var) in self.residues.iter_mut().zip(&self.scope) {
            residues.resize(setup.values(var)?.max().unwrap_or(0) as usize + 1, None);
        }
        setup.idempotent();
        setup.cost(Cost::High);
        Ok(())
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        // A value that this call removes is in no support, so `valid` need not follow.
        let valid = self.scope.map(|var| Values::valid_in(context.domain(var)));
        let is_valid = |tuple: [u8; N]| (0..N).all(|c| valid[c].contains(tuple[c]));
        let (safe, mut is_listed) = (only_change(context, N), false);
        for column in (0..N).filter(|&column| Some(column) != safe) {
            self.doomed.clear();
            for value in context.domain(self.scope[column]).values() {
                if self.residues[column][value as usize].is_some_and(is_valid) {
                    continue;
                }
                if !std::mem::replace(&mut is_listed, true) {
                    for (listed, &var) in self.listed.iter_mut().zip(&self.scope) {
                        listed.clear();
                        listed.extend(context.domain(var).values().map(|value| value as u8));
                    }
                }
                match self.seek(column, value as u8) {
                    Some(support) => (0..N)
                        .for_each(|c| self.residues[c][usize::from(support[c])] = Some(support)),
                    None => self.doomed.push(value),
                }
            }
            if !self.doomed.is_empty() {
                context.retain(self.scope[column], |value| {
                    self.doomed.binary_search(&value).is_err()
                })?;
                is_listed = false;
            }
        }
        sleep_if_decided(context, &self.scope);
        Ok(())
    }
}

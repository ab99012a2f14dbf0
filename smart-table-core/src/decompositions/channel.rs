//! Two views of one choice.

use super::support::{
    Decomposition, MAX_PAIRS, domains, equals, pairs_within, positions, restrict,
};
use crate::error::Error;
use crate::filters::inverse::Inverse;
use crate::model::{Constraint, Expr, Model, all_different};
use crate::var::{Value, Var, erase};

/// `y` is the inverse of `x`: each `x[i]` is a position `j` of `y`, and `y[j]` is `i`.
///
/// Positions count from 0, or are the variants of an enum. If `y` is longer, the items that no
/// `x[i]` points at are free. `channel(&x, &x)` pairs the positions of one list with one another.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// #[derive(Choice, Clone, Copy, Debug, PartialEq)]
/// enum Guest { Ann, Bob, Cy }
///
/// let mut model = Model::new();
/// let (seat_of, guest_at) = (model.ints(3, 0..3), model.choices::<Guest>(3));
/// model.post(channel(&seat_of, &guest_at))?;
/// model.post(constraint!(guest_at[0] == Guest::Cy))?;
/// assert!(model.solutions().all(|solution| solution.value(seat_of[2]) == 0));
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails if `y` is shorter than `x`.
pub fn channel<A: Value, B: Value>(x: &[Var<A>], y: &[Var<B>]) -> impl Constraint + use<A, B> {
    let (x, y) = (erase(x), erase(y));
    Decomposition(move |model: &mut Model| invert(model, x, y))
}

fn invert(model: &mut Model, x: Vec<Var>, y: Vec<Var>) -> Result<(), Error> {
    const NAME: &str = "channel";
    Error::unless_equally_long(NAME, x.len(), y.len().min(x.len()))?;
    let (of_x, of_y) = (domains(model, NAME, &x)?, domains(model, NAME, &y)?);
    let (is_onto, is_own_inverse) = (x.len() == y.len(), x == y);
    let targets = positions(y.len());
    restrict(model, &x, &targets)?;
    model.post(all_different(&x))?;
    if is_onto && !is_own_inverse {
        restrict(model, &y, &targets)?;
        model.post(all_different(&y))?;
    }
    if pairs_within(&of_x, &targets) > MAX_PAIRS {
        return model.post(Inverse { x, y });
    }
    let mut sources = vec![Vec::new(); y.len()];
    for (i, (&var, domain)) in (0_i64..).zip(x.iter().zip(&of_x)) {
        let mut mutual = domain.intersection(&targets);
        mutual.retain(|j| of_y[j as usize].contains(i));
        restrict(model, &[var], &mutual)?;
        for j in mutual.values() {
            sources[j as usize].push(i);
            let (there, back) = (equals(var, j), equals(y[j as usize], i));
            if !is_onto {
                model.post(there.implies(back))?;
            } else if !is_own_inverse || i < j {
                model.post(there.iff(back))?;
            }
        }
    }
    if is_onto {
        for (&var, sources) in y.iter().zip(sources) {
            restrict(model, &[var], &sources.into_iter().collect())?;
        }
    }
    Ok(())
}

/// `flags[index]` is true, and the other flags are false.
///
/// Positions count from 0, or are the variants of an enum.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (lamps, floor) = (model.bools(4), model.int(0..9));
/// model.post(one_hot(&lamps, floor))?;
/// assert_eq!(model.solutions().count(), 4);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn one_hot<I: Value>(flags: &[Var<bool>], index: Var<I>) -> impl Constraint + use<I> {
    let (flags, index) = (flags.to_vec(), index.as_int());
    Decomposition(move |model: &mut Model| {
        domains(model, "one_hot", &[erase(&flags), vec![index]].concat())?;
        restrict(model, &[index], &positions(flags.len()))?;
        let mut flags = (0_i64..).zip(flags);
        flags.try_for_each(|(at, flag)| model.post(Expr::from(flag).iff(equals(index, at))))
    })
}

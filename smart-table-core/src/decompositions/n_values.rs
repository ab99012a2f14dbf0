//! How many different values there are.

use rustc_hash::FxHashMap;
use smart_table_rules::{Relation, ValueSet};

use super::support::{Decomposition, MAX_PAIRS, check_symbols, domains, equals, pairs_within};
use super::total::Total;
use crate::error::Error;
use crate::filters::distinct::Distinct;
use crate::model::{Constraint, Expr, Model, all_different_except};
use crate::var::{Value, Var, erase};

/// With more values than this for each variable, it is the variables that are compared.
const WIDE: u64 = 32;

/// The number of different values that the variables take is `count`, which is a [`Total`].
///
/// ```
/// use smart_table_core::prelude::*;
///
/// // The fewest colours for a triangle with a tail.
/// let mut model = Model::new();
/// let (colours, used) = (model.ints(4, 1..=4), model.int(1..=4));
/// for (a, b) in [(0, 1), (1, 2), (2, 0), (2, 3)] {
///     model.post(constraint!(colours[a] != colours[b]))?;
/// }
/// model.post(n_values(&colours, used))?;
/// assert_eq!(model.search().minimize(used).solution().unwrap().value(used), 3);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn n_values<T: Value, C: Into<Total>>(
    vars: &[Var<T>],
    count: C,
) -> impl Constraint + use<T, C> {
    n_values_except(vars, &[], count)
}

/// As [`n_values`], but the values of `except` do not count.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// #[derive(Choice, Clone, Copy, Debug, PartialEq)]
/// enum Shift { Off, Day, Night }
///
/// // A nurse works at most one kind of shift.
/// let mut model = Model::new();
/// let days = model.choices::<Shift>(2);
/// model.post(n_values_except(&days, &[Shift::Off], ..=1))?;
/// assert_eq!(model.solutions().count(), 7);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn n_values_except<T: Value, C: Into<Total>>(
    vars: &[Var<T>],
    except: &[T],
    count: C,
) -> impl Constraint + use<T, C> {
    let (vars, count) = (erase(vars), count.into());
    let except: Vec<_> = except.iter().map(|value| value.to_i64()).collect();
    Decomposition(move |model: &mut Model| post(model, vars, &except, count))
}

fn post(model: &mut Model, vars: Vec<Var>, except: &[i64], count: Total) -> Result<(), Error> {
    let domains = domains(model, "n_values", &vars)?;
    let counted = ValueSet::union_of(&domains).difference(&except.iter().copied().collect());
    check_symbols(model, &vars, &ValueSet::default().complement())?;
    let len = vars.len() as u64;
    let least = i64::from(except.is_empty() && len > 0);
    let most = len.min(counted.size()).max(least as u64) as i64;
    // Three demands have stronger forms: all differ, all are equal, and not all are equal.
    if let (Some(allowed), 1, 2..) = (count.values_between(least, most), least, most) {
        let with_first = |relation| {
            let others = vars[1..].iter();
            Vec::from_iter(others.map(|var| Expr::<i64>::from(var).compare(relation, vars[0])))
        };
        if allowed == ValueSet::between(len.into(), len.into()) {
            return model.post(all_different_except(&vars, &[]));
        } else if allowed == ValueSet::between(1, 1) {
            return model.post(with_first(Relation::Eq));
        } else if allowed == ValueSet::between(2, most.into()) {
            return model.post(Expr::any(with_first(Relation::Ne)));
        }
    }
    let count = count.into_term(model, least, most)?;
    let by_value = pairs_within(&domains, &counted);
    let by_variable = len.saturating_mul(len) / 2;
    let is_narrow = by_value <= by_variable.max(WIDE * len);
    let flags = if is_narrow && by_value <= MAX_PAIRS {
        used_values(&vars, &domains, &counted)
    } else if by_variable <= MAX_PAIRS {
        first_occurrences(&vars, &counted)
    } else {
        let count = model.define(count)?;
        return model.post(Distinct {
            vars,
            counted,
            count,
        });
    };
    if least == 1 && count.term.value().is_none() {
        model.post(count.clone().compare(Relation::Ge, 1))?;
    }
    model.post(Expr::count(flags).compare(Relation::Eq, count))
}

/// For each value that counts, whether it is taken.
fn used_values(vars: &[Var], domains: &[ValueSet], counted: &ValueSet) -> Vec<Expr<bool>> {
    let mut takers = FxHashMap::<i64, Vec<Expr<bool>>>::default();
    for (&var, domain) in vars.iter().zip(domains) {
        for value in domain.intersection(counted).values() {
            takers.entry(value).or_default().push(equals(var, value));
        }
    }
    let is_used = |value| Expr::any(takers.remove(&value).unwrap_or_default());
    counted.values().map(is_used).collect()
}

/// For each variable, whether it is the first with its value, and that value counts.
fn first_occurrences(vars: &[Var], counted: &ValueSet) -> Vec<Expr<bool>> {
    let is_first = |(at, &var): (usize, &Var)| {
        let is_new = vars[..at].iter().map(|&earlier| !equals(var, earlier));
        Expr::all(is_new.chain([Expr::from(var).is_in(counted.clone())]))
    };
    vars.iter().enumerate().map(is_first).collect()
}

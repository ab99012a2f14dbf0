//! Constraints that are a few weighted sums.

use std::collections::BTreeMap;

use smart_table_rules::{Integer, Relation};

use super::support::{Decomposition, domains};
use super::total::Total;
use crate::error::Error;
use crate::model::{Constraint, Expr, Model, Term, ValueOf, code};
use crate::var::{AnyVar, Value, Var, erase};

/// With `amounts[i]` of item `i`, the `weights` add up to `weight` and the `profits` to `profit`.
///
/// Each of those two is a [`Total`]. An amount is an integer, or a `bool` that counts as 0 or 1.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (taken, profit) = (model.bools(3), model.int(0..=100));
/// model.post(knapsack(&taken, &[5, 4, 3], ..=7, &[10, 7, 6], profit))?;
/// assert_eq!(model.search().maximize(profit).solution().unwrap().value(profit), 13);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails unless there is a weight and a profit for each item.
pub fn knapsack<A: AnyVar, N: Integer, W: Into<Total>, P: Into<Total>>(
    amounts: &[A],
    weights: &[N],
    weight: W,
    profits: &[N],
    profit: P,
) -> impl Constraint + use<A, N, W, P> {
    const NAME: &str = "knapsack";
    let amounts = erase(amounts);
    let factors = |numbers: &[N]| {
        let factors = numbers
            .iter()
            .map(|n| Expr::of(Term::constant(n.to_i128())));
        factors.collect::<Vec<Expr>>()
    };
    let sums: [(_, Total); 2] = [
        (factors(weights), weight.into()),
        (factors(profits), profit.into()),
    ];
    Decomposition(move |model: &mut Model| {
        domains(model, NAME, &amounts)?;
        sums.into_iter().try_for_each(|(factors, total)| {
            Error::unless_equally_long(NAME, amounts.len(), factors.len())?;
            let terms = factors.into_iter().zip(&amounts).map(|(n, x)| n * x);
            model.post(total.met_by(terms.sum()))
        })
    })
}

/// `amounts[i]` flows along `arcs[i]`, from its first node to its second. At each node, what leaves
/// less what arrives is its [`Total`] in `supplies`, or 0 if it has none.
///
/// Nodes are integers or the variants of an enum. The domain of an amount is its arc's capacity.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// #[derive(Choice, Clone, Copy, Debug, PartialEq)]
/// enum Site { Mill, Depot, Shop }
/// use Site::*;
///
/// let mut model = Model::new();
/// let sacks = model.ints(3, 0..=4);
/// let roads = [(Mill, Depot), (Depot, Shop), (Mill, Shop)];
/// model.post(flow(&sacks, &roads, [(Mill, 6), (Shop, -6)]))?;
/// let cost = model.define(expr!(sacks[0] + sacks[1] + 3 * sacks[2]))?;
/// assert_eq!(model.search().minimize(cost).solution().unwrap().value(cost), 14);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails unless there is an arc for each amount.
pub fn flow<T: Value, N: ValueOf<T>, S: Into<Total>, I: IntoIterator<Item = (N, S)>>(
    amounts: &[Var],
    arcs: &[(N, N)],
    supplies: I,
) -> impl Constraint + use<T, N, S, I> {
    let amounts = amounts.to_vec();
    let arcs = Vec::from_iter(
        arcs.iter()
            .map(|&(from, to)| (code::<T>(from), code::<T>(to))),
    );
    let supplies = (supplies.into_iter()).map(|(node, supply)| (code::<T>(node), supply.into()));
    let supplies = supplies.collect();
    Decomposition(move |model: &mut Model| balance(model, &amounts, &arcs, supplies))
}

#[derive(Default)]
struct Balance {
    /// Each amount that leaves, and the negative of each that arrives.
    outflows: Vec<Expr>,
    supplies: Vec<Total>,
}

fn balance(
    model: &mut Model,
    amounts: &[Var],
    arcs: &[(i64, i64)],
    supplies: Vec<(i64, Total)>,
) -> Result<(), Error> {
    const NAME: &str = "flow";
    Error::unless_equally_long(NAME, amounts.len(), arcs.len())?;
    domains(model, NAME, amounts)?;
    let mut nodes = BTreeMap::<i64, Balance>::new();
    for (&amount, &(from, to)) in amounts.iter().zip(arcs) {
        for (node, outflow) in [(from, amount.into()), (to, -Expr::from(amount))] {
            nodes.entry(node).or_default().outflows.push(outflow);
        }
    }
    for (node, supply) in supplies {
        nodes.entry(node).or_default().supplies.push(supply);
    }
    for Balance { outflows, supplies } in nodes.into_values() {
        let net: Expr = outflows.into_iter().sum();
        if supplies.is_empty() {
            model.post(net.clone().compare(Relation::Eq, 0))?;
        }
        for supply in supplies {
            model.post(supply.met_by(net.clone()))?;
        }
    }
    Ok(())
}

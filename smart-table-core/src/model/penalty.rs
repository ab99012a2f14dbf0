//! A cost that is an expression, and the expressions that costs are often made of.

use super::arguments::Quantity;
use super::constraint::Constraint;
use super::data::Model;
use super::expr::Expr;
use super::table::{SharedRows, SmartTable};
use crate::error::Error;

/// Adds an expression, a variable or a number to the cost that [`Search::best`](crate::Search::best)
/// minimises. It may be negative, as a reward.
///
/// As with [`Model::define`], there is no solution where the expression has no value.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let finish = model.int(12..=20);
/// model.post(penalty(expr!(3 * (finish - 10))).named("lateness"))?;
///
/// let plan = model.search().best().into_solution().unwrap();
/// assert_eq!(model.score(&plan).of("lateness"), 6);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails if it is made soft, or if the model's costs may add up past 64 bits.
pub fn penalty<Q: Quantity>(cost: Q) -> impl Constraint + use<Q> {
    Penalty(cost.into_expr())
}

struct Penalty(Expr);

impl Constraint for Penalty {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        model.as_one_rule(None, |model| {
            let cost = model.define(self.0)?;
            model.add_penalty(cost)
        })
    }
}

/// The greatest of some variables or expressions less the least, or 0 if there are none. As a
/// [`penalty`], it shares something out fairly.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let nights = model.ints(3, 0..=7);
/// model.post(constraint!(sum(&nights) == 7))?;
/// model.post(penalty(spread(&nights)).named("unfair"))?;
///
/// let plan = model.search().best().into_solution().unwrap();
/// assert_eq!(model.score(&plan).of("unfair"), 1);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn spread(items: impl IntoIterator<Item = impl Quantity>) -> Expr {
    let items = Vec::from_iter(items.into_iter().map(Quantity::into_expr));
    match items.is_empty() {
        true => 0.into(),
        false => Expr::maximum(items.clone()) - Expr::minimum(items),
    }
}

/// Up to this many rows of costs are a chain of choices, which prunes best. More would nest deeply.
const MAX_CHAINED_ROWS: usize = 16;

/// The value of a `cost_table!`, which has a cost for each row.
pub fn first_cost(table: SmartTable, costs: Vec<Expr>) -> Expr {
    if table.flaw.is_some() || table.has_cycle() {
        // Posting the table as a part of the expression reports what is wrong with it.
        let mut table = table;
        table.flaw = (table.flaw.take()).or_else(|| table.refuse_cycles().err().map(Box::new));
        return Expr::<bool>::from(table).as_int();
    }
    let tests = table.rows.iter().map(|row| {
        Expr::<bool>::from(SmartTable {
            rows: SharedRows::of_row(row.entries().cloned()),
            as_global: None,
            row_names: None,
            ..table.clone()
        })
    });
    let (tests, rows) = (Vec::from_iter(tests), costs.len());
    if rows <= MAX_CHAINED_ROWS {
        let choose = |otherwise, (test, cost)| Expr::if_else(test, cost, otherwise);
        return (tests.into_iter().zip(costs).rev()).fold(0.into(), choose);
    }
    let places = (tests.into_iter().zip(0..))
        .map(|(test, row)| Expr::<i64>::if_else(test, row, rows as i64));
    Expr::lookup(Expr::minimum(places), costs.into_iter().chain([0.into()]))
}

//! A cost that is an expression.

use super::arguments::Quantity;
use super::constraint::Constraint;
use super::data::Model;
use super::expr::Expr;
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

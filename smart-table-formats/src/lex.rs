//! The lexicographic order of two lists of one length. The relation is `>` or `>=`.

use smart_table_core::{
    Error, Expr, Model, Relation, SmartTable, Var, lex_greater, lex_greater_eq,
};

use crate::limits::MAX_QUADRATIC;

/// Whether lists of this length are best compared by a [`table`], and not by a chain.
pub fn is_one_table(length: usize) -> bool {
    (1..=MAX_QUADRATIC).contains(&length)
}

pub fn table(xs: &[Var], relation: Relation, ys: &[Var]) -> SmartTable {
    match relation {
        Relation::Gt => lex_greater(xs, ys),
        _ => lex_greater_eq(xs, ys),
    }
}

/// Posts a chain of variables, each saying whether the tails from there on are in order.
pub fn post_chain(
    model: &mut Model,
    xs: Vec<Expr>,
    relation: Relation,
    ys: Vec<Expr>,
) -> Result<(), Error> {
    let mut in_order = Expr::from(relation == Relation::Ge);
    for (x, y) in xs.into_iter().zip(ys).rev() {
        let tie = x.clone().compare(Relation::Eq, y.clone()).and(in_order);
        let ahead = x.compare(Relation::Gt, y);
        in_order = model.define::<bool>(ahead.or(tie))?.into();
    }
    model.post(in_order)
}

//! Gives the builder the statements that are not arithmetic or logic.

use smart_table_learning::{Builder, Constraint, Int};

use super::globals::{GlobalWriter, ints_of};
use crate::model::Statement;

/// `ints` has the integer of each variable, and `propagators` counts the users' so far.
pub(super) fn add(
    statement: &Statement,
    ints: &[Int],
    builder: &mut Builder,
    propagators: &mut usize,
) {
    match statement {
        Statement::Table(table) if table.forbidden => {
            builder.forbid_rows(&ints_of(&table.scope, ints), &table.rows)
        }
        Statement::Table(table) => builder.table(&ints_of(&table.scope, ints), &table.rows),
        Statement::TableFlag { table, flag } => {
            let has_row = builder.table_holds(&ints_of(&table.scope, ints), &table.rows);
            let holds = if table.forbidden { !has_row } else { has_row };
            let is_flagged = ints[*flag as usize].at_least(1);
            builder.clause(&[!holds, is_flagged]);
            builder.clause(&[holds, !is_flagged]);
        }
        Statement::Global(global) => GlobalWriter { builder, ints }.add(&**global),
        Statement::Propagator(_) => {
            let (id, scope) = (*propagators, ints_of(&statement.vars(), ints));
            builder.add(Constraint::Foreign { id, scope });
            *propagators += 1;
        }
        Statement::Sum(_) | Statement::Condition(_) | Statement::Definition { .. } => {
            unreachable!("the network has these in its formula")
        }
    }
}

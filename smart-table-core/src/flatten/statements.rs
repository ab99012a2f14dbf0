//! Gives the builder the statements that are not arithmetic or logic.

use smart_table_learning::{Builder, Constraint, Int};

use super::globals::{GlobalWriter, ints_of};
use super::tables::TableWriter;
use crate::model::Statement;

/// `ints` has the integer of each variable, and `propagators` counts the users' so far.
pub(super) fn add(
    statement: &Statement,
    ints: &[Int],
    builder: &mut Builder,
    tables: &mut TableWriter<'_>,
    propagators: &mut usize,
) {
    match statement {
        Statement::Table(table) => tables.add(table, None, builder),
        Statement::TableFlag { table, flag } => tables.add(table, Some(*flag), builder),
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

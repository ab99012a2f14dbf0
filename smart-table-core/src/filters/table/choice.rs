//! Chooses the filter of a table.

use std::any::Any;
use std::sync::Arc;

use smart_table_rules::has_many_rows;

use super::lookup::{self, LookupCache};
use super::plan::Plan;
use super::{compact, one_row, row_wise, smart_str};
use crate::engine::{Compiled, Listing};
use crate::model::{Algorithm, SharedRows, TypedTrees};
use crate::var::{Declared, VarId};

/// What [`TypedTrees`] are inside: smartSTR2 on the types that a macro wrote. It gives `None` if they
/// have no place for one of the trees.
pub(crate) type TypedCompiler = fn(&Plan<'_>) -> Option<Compiled>;

/// A table that is ready for a filter. It has a row, each row has an entry and no cycle, and its
/// variables are distinct and have values.
pub(crate) struct TableKernel {
    pub rows: Arc<SharedRows>,
    pub vars: Vec<VarId>,
    pub algorithm: Algorithm,
    pub typed: Option<TypedTrees>,
}

pub(crate) fn compile(
    declared: &[Declared],
    table: &TableKernel,
    cache: &mut LookupCache,
) -> Compiled {
    let plan = Plan::new(&table.rows, &table.vars, declared);
    let mut compiled = without_smart_str(table, &plan, cache)
        .or_else(|| (table.typed? as &dyn Any).downcast_ref::<TypedCompiler>()?(&plan))
        .or_else(|| row_wise::compile(&plan))
        .unwrap_or_else(|| smart_str::on_any_forest(&plan));
    compiled.work += (table.rows.len() / 128) as u32;
    compiled.listing = Listing::if_useful(table.rows.rows(), &table.vars, plan.is_narrow());
    compiled
}

/// The filters that beat smartSTR2 where they apply.
fn without_smart_str(
    table: &TableKernel,
    plan: &Plan<'_>,
    cache: &mut LookupCache,
) -> Option<Compiled> {
    let compact = || compact::compile(plan, table.rows.supports.get_or_make(Default::default));
    let unary_entries = || {
        let entries = plan.rows.iter().flat_map(|row| row.entries());
        entries.filter(|entry| entry.other().is_none()).count()
    };
    match table.algorithm {
        Algorithm::SmartStr2 => None,
        _ if plan.vars.len() == 1 => Some(one_row::one_column(plan)),
        Algorithm::CompactTable => compact(),
        Algorithm::Auto => one_row::one_link(plan)
            .or_else(|| lookup::compile(plan, cache))
            .or_else(|| {
                has_many_rows(plan.rows.len(), plan.vars.len(), unary_entries).then(compact)?
            }),
    }
}

//! Restates any table as ones that allow their rows, on distinct variables and without cycles.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smart_table_rules::{Entry, Relation, RowWriter, alias};

use super::kernels::Kernels;
use crate::filters::table::TableKernel;
use crate::model::{Algorithm, SharedRows, TableOn};
use crate::var::VarId;

/// Rows of which one must hold.
struct Allowing {
    rows: Arc<SharedRows>,
    scope: Vec<VarId>,
}

/// Tables that all hold exactly when one of the rows of `table` does, or else when none does.
fn parts(table: &TableOn, some_row_holds: bool) -> Vec<Allowing> {
    if some_row_holds {
        return vec![Allowing {
            rows: table.rows.clone(),
            scope: table.scope.clone(),
        }];
    }
    let negation = table.rows.negation(table.scope.len()).iter();
    negation
        .map(|part| Allowing {
            rows: part.rows.clone(),
            scope: part
                .columns
                .iter()
                .map(|&column| table.scope[column])
                .collect(),
        })
        .collect()
}

impl Kernels {
    pub fn table(&mut self, table: &TableOn) {
        for part in parts(table, !table.forbidden) {
            self.allowing(part, table);
        }
    }

    /// The table holds unless `flag` is 0, and its negation holds unless `flag` is 1.
    pub fn table_flag(&mut self, table: &TableOn, flag: VarId) {
        for holds in [true, false] {
            for Allowing { rows, mut scope } in parts(table, holds != table.forbidden) {
                let mut excused = RowWriter::default();
                excused.push([Entry::compare(scope.len(), Relation::Ne, u8::from(holds))]);
                rows.iter()
                    .for_each(|row| excused.push(row.entries().cloned()));
                scope.push(flag);
                let rows = SharedRows::new(excused.finish());
                self.allowing(Allowing { rows, scope }, table);
            }
        }
    }

    /// `whole` is the table that these rows come from.
    fn allowing(
        &mut self,
        Allowing {
            mut rows,
            scope: mut vars,
        }: Allowing,
        whole: &TableOn,
    ) {
        if rows.has_cycle() || vars.iter().collect::<FxHashSet<_>>().len() < vars.len() {
            let rewritten = alias::rewrite(&rows, &vars);
            (rows, vars) = (SharedRows::new(rewritten.rows), rewritten.vars);
            for var in rewritten.copies {
                let copy = self.helper(self.values_of(var).clone());
                self.link([var, copy], Entry::link(0, Relation::Eq, 1, 0));
                vars.push(copy);
            }
        }
        let algorithm = match whole.algorithm {
            Algorithm::Auto => self.algorithm,
            chosen => chosen,
        };
        self.acyclic_table(TableKernel {
            rows,
            vars,
            algorithm,
            typed: whole.typed,
        });
    }
}

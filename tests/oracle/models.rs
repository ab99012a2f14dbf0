//! Models for the tests of search.

use fastrand::Rng;
use smart_table_core::prelude::*;

use super::{declare, tables, tuples};

pub const ORDERS: [VariableOrder; 4] = [
    VariableOrder::Input,
    VariableOrder::Dom,
    VariableOrder::DomDdeg,
    VariableOrder::DomWdeg,
];

pub fn random_model(rng: &mut Rng) -> (Model, Vec<Var>, Vec<Vec<i64>>) {
    let domains = tables::domains(rng, 6);
    let (mut model, vars) = declare(&domains);
    let all_rows: Vec<_> = (0..rng.usize(..5))
        .map(|_| tables::acyclic_rows(rng, &domains, 5))
        .collect();
    for rows in &all_rows {
        model.post(tables::builder(&vars, rows).build()).unwrap();
    }
    let solutions = tuples(&domains, |t| {
        all_rows.iter().all(|rows| tables::holds(rows, t))
    });
    (model, vars, solutions)
}

pub fn differ(model: &mut Model, x: Var, y: Var, offset: i64) {
    let mut table = TableBuilder::new([x, y]);
    table.row([Entry::link(0, Relation::Ne, 1, offset)]);
    model.post(table.build()).unwrap();
}

pub fn queens(n: usize) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let rows = model.ints(n, 0..n);
    for i in 0..n {
        for j in 0..i {
            for slope in -1..=1 {
                differ(&mut model, rows[i], rows[j], slope * (i - j) as i64);
            }
        }
    }
    (model, rows)
}

//! smartSTR2 on the forest type that a macro wrote, against the same rows on `AnyForest`.
//!
//! Each model has one kind of table on seeded random scopes, and is searched for a fixed number of
//! nodes.

use fastrand::Rng;
use smart_table_core::prelude::*;

use crate::{Failure, in_order, race};

const VARIABLES: usize = 14;
const COLUMNS: usize = 6;
const LAST: usize = COLUMNS - 1;
const HALF: usize = COLUMNS / 2;
const NODES: u64 = 500_000;

struct Family {
    name: &'static str,
    tables: usize,
    typed: fn(&[Var]) -> SmartTable,
    rows: fn() -> Vec<Vec<Entry>>,
}

fn link(x: usize, relation: Relation, y: usize) -> Entry {
    Entry::link(x, relation, y, 0)
}

/// For each column but `i` and the last, a link to `to`.
fn others(i: usize, relation: Relation, to: usize) -> impl Iterator<Item = Entry> {
    let columns = (0..LAST).filter(move |&j| j != i);
    columns.map(move |j| link(j, relation, to))
}

const FAMILIES: [Family; 6] = [
    Family {
        name: "Diffn",
        tables: 30,
        typed: |x| diffn(&x[..HALF], &[3; HALF], &x[HALF..], &[3; HALF]),
        rows: || {
            let before = |x, y| vec![Entry::link(y, Relation::Ge, x, 3)];
            let both = |k| [before(k, HALF + k), before(HALF + k, k)];
            (0..HALF).flat_map(both).collect()
        },
    },
    Family {
        name: "Element",
        tables: 8,
        typed: |x| element(x[LAST], &x[1..LAST], x[0]),
        rows: || {
            let index = |i| Entry::compare(LAST, Relation::Eq, i - 1);
            let row = |i| vec![index(i), link(0, Relation::Eq, i)];
            (1..LAST).map(row).collect()
        },
    },
    Family {
        name: "VectorDiff",
        tables: 60,
        typed: |x| vector_diff(&x[..HALF], &x[HALF..]),
        rows: || Vec::from_iter((0..HALF).map(|k| vec![link(k, Relation::Ne, HALF + k)])),
    },
    Family {
        name: "Lex",
        tables: 8,
        typed: |x| lex_greater(&x[..HALF], &x[HALF..]),
        rows: || {
            let relation = |i, j| if j < i { Relation::Eq } else { Relation::Gt };
            let row = |i| Vec::from_iter((0..=i).map(|j| link(j, relation(i, j), HALF + j)));
            (0..HALF).map(row).collect()
        },
    },
    Family {
        name: "Max",
        tables: 4,
        typed: |x| maximum(&x[..LAST], x[LAST]),
        rows: || {
            let row = |i| others(i, Relation::Le, i).chain([link(LAST, Relation::Eq, i)]);
            (0..LAST).map(|i| row(i).collect()).collect()
        },
    },
    Family {
        name: "AtMost1",
        tables: 30,
        typed: |x| at_most_one(&x[..LAST], x[LAST]),
        rows: || Vec::from_iter((0..LAST).map(|i| others(i, Relation::Ne, LAST).collect())),
    },
];

/// The family's rows as data. One more row, of another shape and never true, keeps them from the
/// row-wise forest.
fn on_any_forest(family: &Family, scope: &[Var]) -> SmartTable {
    let mut table = TableBuilder::new(scope);
    for row in (family.rows)() {
        table.row(row);
    }
    table.row((0..3).map(|column| Entry::compare(column, Relation::Eq, -1)));
    table.build()
}

fn model(tables: usize, forest: &str, on: impl Fn(&[Var]) -> SmartTable) -> Result<Model, Failure> {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(1));
    let mut vars = model.ints(VARIABLES, 0..8);
    for _ in 0..tables {
        rng.shuffle(&mut vars);
        model.post(on(&vars[..COLUMNS]))?;
    }
    assert_eq!(model.describe().matches(forest).count(), tables);
    Ok(model)
}

pub fn run() -> Result<(), Failure> {
    println!("| Table | Nodes | Typed, ns a node | `AnyForest` | Ratio |\n|---|--:|--:|--:|--:|");
    for family in FAMILIES {
        let typed = model(family.tables, "typed forest", family.typed)?;
        let any = model(family.tables, "AnyForest", |x| on_any_forest(&family, x))?;
        let search = |model| in_order(model).node_limit(NODES).count();
        let runs = race([&|| search(&typed), &|| search(&any)]);
        let [typed, any] = runs.map(|run| 1e9 * run.elapsed.as_secs_f64() / run.nodes as f64);
        let (name, nodes, ratio) = (family.name, runs[0].nodes, any / typed);
        println!("| {name} | {nodes} | {typed:.0} | {any:.0} | {ratio:.2} |");
    }
    Ok(())
}

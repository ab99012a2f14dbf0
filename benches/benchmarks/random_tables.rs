//! Seeded models made of tables with many rows.

use fastrand::Rng;
use smart_table_core::Error;
use smart_table_core::prelude::*;

type Family = fn(Algorithm) -> Result<Model, Error>;

pub const FAMILIES: [(&str, Family); 2] = [("random rules", rules), ("random tuples", tuples)];

const COLUMNS: usize = 5;

/// `tables` tables, each on five of `vars` variables with `values` values.
fn network(
    (vars, values, tables): (usize, i64, usize),
    algorithm: Algorithm,
    fill: impl Fn(&mut TableBuilder, &mut Rng),
) -> Result<Model, Error> {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(1));
    let mut vars = model.ints(vars, 0..values);
    for _ in 0..tables {
        rng.shuffle(&mut vars);
        let mut table = TableBuilder::new(&vars[..COLUMNS]);
        fill(&mut table, &mut rng);
        model.post(table.build().algorithm(algorithm))?;
    }
    Ok(model)
}

/// 24 rows a table, each with one link and three comparisons.
fn rules(algorithm: Algorithm) -> Result<Model, Error> {
    use Relation::{Eq, Ge, Le, Ne};
    network((18, 10, 60), algorithm, |table, rng| {
        let mut columns: [usize; COLUMNS] = std::array::from_fn(|column| column);
        for _ in 0..24 {
            rng.shuffle(&mut columns);
            let [x, y, others @ ..] = columns;
            let link = Entry::link(x, [Eq, Eq, Ne, Ge][rng.usize(..4)], y, rng.u8(..3));
            let compare =
                |c| Entry::compare(c, [Eq, Eq, Eq, Le, Ge, Ne][rng.usize(..6)], rng.u8(1..9));
            table.row(others.map(compare).into_iter().chain([link]));
        }
    })
}

/// Classical tables that allow a third of all tuples.
fn tuples(algorithm: Algorithm) -> Result<Model, Error> {
    const VALUES: i64 = 7;
    network((12, VALUES, 23), algorithm, |table, rng| {
        for tuple in (0..VALUES.pow(COLUMNS as u32)).filter(|_| rng.u8(..3) == 0) {
            let digit = |column: usize| tuple / VALUES.pow(column as u32) % VALUES;
            table.row((0..COLUMNS).map(|c| Entry::compare(c, Relation::Eq, digit(c))));
        }
    })
}

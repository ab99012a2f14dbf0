//! The cost of one call of a table's filter as the table grows.
//!
//! Every row restricts every column, and nearly all stay valid. Before each call a value is taken
//! from each column, so no tree can be skipped.

use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Conflict, Context, Error, Event, Propagator, Setup};

use crate::{Failure, in_order, race};

const CALLS: u32 = 1000;

#[derive(Clone, Copy)]
struct Size {
    rows: usize,
    columns: usize,
    values: i64,
}

const BASE: Size = Size {
    rows: 200,
    columns: 10,
    values: 60,
};

impl Size {
    /// The paper's r·d + t·k·d + t·r, with k = r - 1 entries a row.
    fn bound(self) -> f64 {
        let (t, r, d) = (self.rows as f64, self.columns as f64, self.values as f64);
        r * d + t * (r - 1.0) * d + t * r
    }
}

/// Each value of `tick` takes a value from every column. Fixing `end` fails, so the search goes
/// straight on to the next tick.
#[derive(Clone)]
struct Driver {
    tick: Var,
    end: Var,
    columns: Vec<Var>,
    values: i64,
}

impl Propagator for Driver {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        setup.idempotent();
        setup.watch(self.tick, Event::Fixed)?;
        setup.watch(self.end, Event::Fixed)
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        if context.domain(self.end).is_fixed() {
            return Err(Conflict);
        }
        let Some(tick) = context.domain(self.tick).value() else {
            return Ok(());
        };
        (self.columns.iter()).try_for_each(|&x| context.remove(x, tick % self.values))
    }
}

fn model(size: Size, algorithm: Algorithm) -> Result<Model, Error> {
    let (mut model, mut rng, values) = (Model::new(), Rng::with_seed(1), size.values);
    let (tick, end) = (model.int(0..CALLS), model.int(0..=1));
    let columns = model.ints(size.columns, 0..values);
    let mut table = TableBuilder::new(&columns);
    let mut order: Vec<usize> = (0..size.columns).collect();
    for _ in 0..size.rows {
        rng.shuffle(&mut order);
        let link = Entry::link(order[0], Relation::Eq, order[1], rng.i64(-9..=9));
        let mut some = || (0..3).map(|_| rng.i64(0..values)).collect();
        table.row(
            order[2..]
                .iter()
                .map(|&c| Entry::one_of(c, some()))
                .chain([link]),
        );
    }
    model.post(table.build().algorithm(algorithm))?;
    model.post(Driver {
        tick,
        end,
        columns,
        values,
    })?;
    Ok(model)
}

pub fn run() -> Result<(), Failure> {
    println!("| Rows | Columns | Values | Bound | smartSTR2 | Compact-Table |");
    println!("|--:|--:|--:|--:|--:|--:|");
    let Size {
        rows,
        columns,
        values,
    } = BASE;
    for (base, grown) in [
        (
            BASE,
            Size {
                rows: 10 * rows,
                ..BASE
            },
        ),
        (
            BASE,
            Size {
                columns: 10 * columns,
                ..BASE
            },
        ),
        (Size { values: 6, ..BASE }, BASE),
        (
            BASE,
            Size {
                values: 10 * values,
                ..BASE
            },
        ),
        (
            Size {
                values: 10 * values,
                ..BASE
            },
            Size {
                values: 100 * values,
                ..BASE
            },
        ),
    ] {
        let change = |size: fn(Size) -> i64| match (size(base), size(grown)) {
            (before, after) if before == after => before.to_string(),
            (before, after) => format!("{before} to {after}"),
        };
        let sizes = [
            change(|s| s.rows as i64),
            change(|s| s.columns as i64),
            change(|s| s.values),
        ];
        print!(
            "| {} | {:.1} |",
            sizes.join(" | "),
            grown.bound() / base.bound()
        );
        for algorithm in [Algorithm::SmartStr2, Algorithm::CompactTable] {
            let (small, large) = (model(base, algorithm)?, model(grown, algorithm)?);
            let [small, large] = race([&|| in_order(&small).count(), &|| in_order(&large).count()]);
            let micros = 1e6 * large.elapsed.as_secs_f64() / f64::from(CALLS);
            print!(
                " {:.1} (to {micros:.1} µs) |",
                large.elapsed.div_duration_f64(small.elapsed)
            );
        }
        println!();
    }
    Ok(())
}

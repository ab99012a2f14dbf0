//! Each global at growing sizes: its rows in each encoding, and the time of each algorithm.

use std::sync::Arc;

use fastrand::Rng;
use smart_table_core::prelude::*;

use crate::Result;
use crate::baselines::{ShortStr2, SmartStr, Str2, Tuples};
use crate::globals::Global;
use crate::options::Options;
use crate::race::{Goal, Walk, with};
use crate::report::{self, Table};
use crate::rows::{Row, holds};

/// The size of a domain.
const VALUES: usize = 4;
/// How many independent constraints one search solves, each from its full table.
const COPIES: usize = 64;

/// Variables in a random order, which keep one allowed tuple and three in four of the other values.
fn random_scope(
    model: &mut Model,
    rng: &mut Rng,
    global: Global,
    rows: &[Row],
    sizes: &[usize],
) -> Vec<Var> {
    let mut tuple = vec![0; sizes.len()];
    while !holds(rows, |column| tuple[column]) {
        tuple = sizes.iter().map(|&size| rng.i64(0..size as i64)).collect();
        if let (Global::AtMost1, Some((y, x))) = (global, tuple.split_last_mut()) {
            // Chance alone would take too long to keep a long vector off one value.
            x.iter_mut()
                .for_each(|x| *x = (*y + rng.i64(1..VALUES as i64)) % VALUES as i64);
        }
    }
    let mut columns = Vec::from_iter(0..sizes.len());
    rng.shuffle(&mut columns);
    let mut scope = Vec::new();
    for column in columns {
        let values = (0..sizes[column] as i64).filter(|&v| v == tuple[column] || rng.u8(..4) > 0);
        scope.push((column, model.int(Vec::from_iter(values))));
    }
    scope.sort_by_key(|&(column, _)| column);
    scope.into_iter().map(|(_, var)| var).collect()
}

pub fn run(options: &Options) -> Result<Table> {
    let mut table = Table::new(
        format!(
            "Rows for vectors of length m over {VALUES} values, then microseconds to take one constraint from its full table to a solution."
        ),
        "Constraint | m | Classical | Short | Smart | STR2 | ShortSTR2 | smartSTR | smartSTR2 | Over STR2 | Over smartSTR",
    );
    let lengths: &[usize] = options.quick_or_full(&[3, 4, 16], &[3, 5, 8, 32]);
    let walk = Walk::new(Goal::First, u64::MAX);
    for global in Global::ALL {
        for &m in lengths {
            let (rows, sizes) = (global.rows(m), global.sizes(m, VALUES));
            let (mut base, mut rng) = (Model::new(), Rng::with_seed(m as u64));
            let scopes: Vec<_> = (0..COPIES)
                .map(|_| random_scope(&mut base, &mut rng, global, &rows, &sizes))
                .collect();
            let (short, classical) = global.tuple_counts(m, VALUES);
            let bytes = |count: f64| Tuples::bytes(count, sizes.len(), COPIES);
            let str2 = options.fits(bytes(classical)).then(|| {
                let tuples = Arc::new(Tuples::classical(&rows, &sizes));
                with(&base, scopes.iter().map(|scope| Str2::new(scope, &tuples)))
            });
            let short_str2 = options.fits(bytes(short)).then(|| {
                let tuples = Arc::new(Tuples::short(&rows, &sizes).with_literal_lists());
                with(
                    &base,
                    scopes.iter().map(|scope| ShortStr2::new(scope, &tuples)),
                )
            });
            let models = [
                ("STR2", str2.transpose()?.ok_or(bytes(classical))),
                ("ShortSTR2", short_str2.transpose()?.ok_or(bytes(short))),
                (
                    "smartSTR",
                    Ok(with(
                        &base,
                        scopes.iter().map(|scope| SmartStr::new(scope, &rows)),
                    )?),
                ),
                (
                    "smartSTR2",
                    Ok(with(
                        &base,
                        scopes.iter().map(|scope| global.table(m, scope)),
                    )?),
                ),
            ];
            let (times @ [str2, _, plain, ours], _) =
                walk.race(options, &format!("{global:?} {m}"), &models)?;
            let counts = [m as f64, classical, short, rows.len() as f64].map(report::count);
            let times =
                times.map(|time| report::measure(time, |seconds| seconds * 1e6 / COPIES as f64));
            let ratios = [str2, plain].map(|theirs| report::speed_up(theirs, ours));
            table.row(
                [format!("{global:?}")]
                    .into_iter()
                    .chain(counts)
                    .chain(times)
                    .chain(ratios),
            );
        }
    }
    Ok(table)
}

//! Table 3: Diffn on squares in a rectangle, against GAC-valid and ShortSTR2.

use std::sync::Arc;

use smart_table_core::prelude::*;

use super::{pairs, smart_str2};
use crate::Result;
use crate::baselines::{GacValid, ShortStr2, Tuples};
use crate::options::Options;
use crate::race::{Goal, Walk, with};
use crate::report::{self, Table};
use crate::rows::{Atom, Row};

/// `n-w-h`, and the paper's nodes a second for GAC-valid, ShortSTR2 and smartSTR2.
const PAPER: [([usize; 3], [f64; 3]); 10] = [
    ([18, 31, 69], [1821.0, 2784.0, 57249.0]),
    ([19, 47, 53], [2003.0, 3166.0, 57221.0]),
    ([20, 34, 85], [1324.0, 1579.0, 45600.0]),
    ([21, 38, 88], [849.0, 1295.0, 40600.0]),
    ([22, 39, 88], [981.0, 1035.0, 41162.0]),
    ([23, 64, 68], [983.0, 1292.0, 40495.0]),
    ([24, 56, 88], [446.0, 790.0, 32758.0]),
    ([25, 43, 129], [661.0, 347.0, 30544.0]),
    ([26, 70, 89], [544.0, 703.0, 31374.0]),
    ([27, 47, 148], [326.0, 175.0, 26786.0]),
];

struct Square {
    side: usize,
    corner: [Var; 2],
    /// How many values each coordinate has.
    places: [usize; 2],
}

fn scope(a: &Square, b: &Square) -> [Var; 4] {
    [a.corner[0], a.corner[1], b.corner[0], b.corner[1]]
}

fn gac_valid((a, b): (&Square, &Square)) -> impl Constraint + use<> {
    let (s, t) = (a.side as i64, b.side as i64);
    GacValid::new(scope(a, b), move |[x, y, u, v]| {
        x + s <= u || u + t <= x || y + s <= v || v + t <= y
    })
}

fn short_str2((a, b): (&Square, &Square)) -> ShortStr2 {
    let after = |column, other, side| vec![Atom::link(column, Relation::Ge, other).plus(side)];
    let rows: [Row; 4] = [
        after(2, 0, a.side),
        after(0, 2, b.side),
        after(3, 1, a.side),
        after(1, 3, b.side),
    ];
    let tuples = Tuples::short(&rows, &[a.places, b.places].concat());
    ShortStr2::new(&scope(a, b), &Arc::new(tuples))
}

fn short_bytes((a, b): (&Square, &Square)) -> f64 {
    let on_axis = |axis: usize| {
        let gaps = a.places[axis].saturating_sub(b.side);
        gaps * (gaps + 1)
    };
    Tuples::bytes((on_axis(0) + on_axis(1)) as f64, 4, 1)
}

fn smart((a, b): (&Square, &Square)) -> SmartTable {
    smart_str2(diffn(&a.corner, &[a.side; 2], &b.corner, &[b.side; 2]))
}

pub fn run(options: &Options) -> Result<Table> {
    let walk = Walk::new(Goal::First, options.node_limit(1_000, 5_000));
    let mut table = Table::new(
        "Thousands of nodes a second, with dom/ddeg.",
        "n-w-h | Nodes | GAC-valid | ShortSTR2 | smartSTR2 | Over GAC-valid | Paper | Over ShortSTR2 | Paper",
    );
    for ([n, width, height], [paper_valid, paper_short, paper_smart]) in PAPER {
        let name = format!("{n}-{width}-{height}");
        let mut base = Model::new();
        let square = |side: usize| {
            let places = [width - side + 1, height - side + 1];
            Square {
                side,
                corner: places.map(|count| base.int(0..count)),
                places,
            }
        };
        let squares: Vec<_> = (1..=n).rev().map(square).collect();
        let bytes = pairs(&squares).map(short_bytes).sum();
        let short = options
            .fits(bytes)
            .then(|| with(&base, pairs(&squares).map(short_str2)));
        let models = [
            (
                "GAC-valid",
                Ok(with(&base, pairs(&squares).map(gac_valid))?),
            ),
            ("ShortSTR2", short.transpose()?.ok_or(bytes)),
            ("smartSTR2", Ok(with(&base, pairs(&squares).map(smart))?)),
        ];
        let (times @ [valid, short, ours], tree) = walk.race(options, &name, &models)?;
        let nodes = tree.as_ref().map_or(0.0, |tree| tree.nodes as f64);
        let rates = times.map(|time| report::measure(time, |seconds| nodes / seconds / 1e3));
        let ratios = [
            table.speed_up("GAC-valid", valid, ours),
            table.paper("GAC-valid", paper_smart / paper_valid),
            table.speed_up("ShortSTR2", short, ours),
            table.paper("ShortSTR2", paper_smart / paper_short),
        ];
        table.row(
            [name, report::nodes(tree.as_ref())]
                .into_iter()
                .chain(rates)
                .chain(ratios),
        );
    }
    Ok(table)
}

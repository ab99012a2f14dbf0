//! Table 2: Lex on balanced incomplete block designs, against GACLex.

use smart_table_core::prelude::*;

use super::{pairs, smart_str2};
use crate::Result;
use crate::baselines::GacLex;
use crate::options::Options;
use crate::race::{Goal, Walk, with};
use crate::report::{self, Table};

/// `v-b-r-k-λ`, and the paper's seconds for GACLex and smartSTR2.
const PAPER: [([usize; 5], f64, f64); 10] = [
    ([6, 50, 25, 3, 10], 1.3, 1.6),
    ([6, 60, 30, 3, 12], 1.5, 2.1),
    // The paper prints λ = 10, for which there is no design.
    ([6, 70, 35, 3, 14], 2.2, 2.8),
    ([10, 90, 27, 3, 6], 5.8, 7.3),
    ([9, 108, 36, 3, 9], 11.4, 14.2),
    ([15, 70, 14, 3, 2], 7.4, 7.9),
    ([12, 88, 22, 3, 4], 7.0, 8.3),
    ([9, 120, 40, 3, 10], 17.9, 25.1),
    ([10, 120, 36, 3, 8], 10.6, 14.0),
    ([13, 104, 24, 3, 4], 99.1, 108.6),
];

type Matrix = Vec<Vec<Var>>;

/// The model without its ordering, and the rows and the columns of its matrix.
fn design([v, b, r, k, lambda]: [usize; 5]) -> Result<(Model, Matrix, Matrix)> {
    let mut model = Model::new();
    let rows: Matrix = (0..v).map(|_| model.ints(b, 0..=1)).collect();
    let columns: Matrix = (0..b)
        .map(|j| rows.iter().map(|row| row[j]).collect())
        .collect();
    for row in &rows {
        model.post(constraint!(sum(row) == r))?;
    }
    for column in &columns {
        model.post(constraint!(sum(column) == k))?;
    }
    for (upper, lower) in pairs(&rows) {
        let both = model.ints(b, 0..=1);
        for j in 0..b {
            model.post(smart_table! {
                | upper[j] | lower[j] | both[j] |
                | 0        | *        | 0       |
                | *        | 0        | 0       |
                | 1        | 1        | 1       |
            })?;
        }
        model.post(constraint!(sum(&both) == lambda))?;
    }
    Ok((model, rows, columns))
}

pub fn run(options: &Options) -> Result<Table> {
    let mut table = Table::new(
        "Milliseconds to the first design.",
        "v-b-r-k-λ | Order | Nodes | GACLex | smartSTR2 | Speed-up | Paper",
    );
    for (parameters, paper_theirs, paper_ours) in PAPER {
        let name = parameters.map(|n| n.to_string()).join("-");
        let (base, rows, columns) = design(parameters)?;
        let neighbours = || {
            (rows.windows(2).map(|pair| (pair, true)))
                .chain(columns.windows(2).map(|pair| (pair, false)))
        };
        let dedicated = with(
            &base,
            neighbours().map(|(pair, strict)| GacLex::new(&pair[0], &pair[1], strict)),
        )?;
        let smart = with(
            &base,
            neighbours().map(|(pair, strict)| {
                let lex = if strict { lex_greater } else { lex_greater_eq };
                smart_str2(lex(&pair[0], &pair[1]))
            }),
        )?;
        let walk = Walk::new(Goal::First, options.node_limit(100_000, 1_000_000));
        let walk = walk.or_input_order(options, &smart);
        let models = [("GACLex", Ok(dedicated)), ("smartSTR2", Ok(smart))];
        let ([theirs, ours], tree) = walk.race(options, &name, &models)?;
        let speed_up = table.speed_up("GACLex", theirs, ours);
        let paper = table.paper("GACLex", paper_theirs / paper_ours);
        table.row([
            name,
            walk.order_name(),
            report::nodes(tree.as_ref()),
            report::millis(theirs),
            report::millis(ours),
            speed_up,
            paper,
        ]);
    }
    Ok(table)
}

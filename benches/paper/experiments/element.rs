//! Table 1: Element, against GACElt.

use smart_table_core::prelude::*;

use super::{Tal, pairs, smart_str2};
use crate::Result;
use crate::baselines::GacElt;
use crate::options::Options;
use crate::race::{Goal, Walk, with};
use crate::report::{self, Table};

/// The seconds of GACElt and of smartSTR2 on five sentences, which are not public.
const PAPER: [(f64, f64); 5] = [
    (3.6, 3.7),
    (17.6, 17.9),
    (54.4, 54.2),
    (46.8, 46.8),
    (82.4, 82.6),
];

pub(super) struct Element {
    pub index: Var,
    pub list: Vec<Var>,
    pub result: Var,
}

/// A model without its Element constraints, and those.
pub(super) struct Problem {
    pub name: String,
    pub base: Model,
    pub elements: Vec<Element>,
    pub goal: Goal,
}

/// Counts the pairs of permutations `f` and `g` that commute, with `h` as their product.
fn commuting(n: usize) -> Result<Problem> {
    let mut base = Model::new();
    let [f, g, h] = [(); 3].map(|()| base.ints(n, 0..n));
    for (&a, &b) in [&f, &g, &h]
        .into_iter()
        .flat_map(|permutation| pairs(permutation))
    {
        base.post(smart_table! { vars: a, b; (a != b) })?;
    }
    let mut elements = Vec::new();
    for (outer, inner) in [(&f, &g), (&g, &f)] {
        for (&index, &result) in inner.iter().zip(&h) {
            elements.push(Element {
                index,
                list: outer.clone(),
                result,
            });
        }
    }
    Ok(Problem {
        name: format!("commuting-{n} (ours, not TAL)"),
        base,
        elements,
        goal: Goal::Count,
    })
}

pub fn run(options: &Options, files: &[Tal]) -> Result<Table> {
    let mut table = Table::new(
        "Milliseconds to solve. The paper's range is over five TAL sentences of its own.",
        "Instance | Elements | Order | Nodes | GACElt | smartSTR2 | Speed-up | Paper",
    );
    let ratios = PAPER.map(|(theirs, ours)| theirs / ours);
    let mut shown = ratios.map(|ratio| table.paper("GACElt", ratio));
    shown.sort();
    let paper = format!("{} to {}", shown[0], shown[4]);

    let sizes = options.quick_or_full(5..=7, 6..=8);
    let own = sizes.map(commuting).collect::<Result<Vec<_>>>()?;
    let given = files
        .iter()
        .map(|file| (&file.0, options.node_limit(50_000, 500_000)));
    let own = own
        .iter()
        .map(|problem| (problem, options.node_limit(1_000_000, 10_000_000)));
    for (
        Problem {
            name,
            base,
            elements,
            goal,
        },
        node_limit,
    ) in given.chain(own)
    {
        let dedicated = with(
            base,
            elements
                .iter()
                .map(|e| GacElt::new(e.index, &e.list, e.result)),
        )?;
        let smart = with(
            base,
            elements
                .iter()
                .map(|e| smart_str2(element(e.index, &e.list, e.result))),
        )?;
        let walk = Walk::new(*goal, node_limit).or_input_order(options, &smart);
        let models = [("GACElt", Ok(dedicated)), ("smartSTR2", Ok(smart))];
        let ([theirs, ours], tree) = walk.race(options, name, &models)?;
        let speed_up = table.speed_up("GACElt", theirs, ours);
        table.row([
            name.clone(),
            elements.len().to_string(),
            walk.order_name(),
            report::nodes(tree.as_ref()),
            report::millis(theirs),
            report::millis(ours),
            speed_up,
            paper.clone(),
        ]);
    }
    Ok(table)
}

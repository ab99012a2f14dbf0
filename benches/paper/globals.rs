//! The paper's global constraints, each as the library's table and as rows for the baselines.

use smart_table_core::Relation::{Eq, Ge, Gt, Le, Ne};
use smart_table_core::prelude::*;

use crate::rows::{Atom, Row};

/// The side of the boxes of [`Global::Diffn`].
const SIDE: usize = 2;

/// In each method, `m` is the length of a vector and `d` the size of a domain.
#[derive(Clone, Copy, Debug)]
pub enum Global {
    Lex,
    Max,
    Element,
    AtMost1,
    NotAllEqual,
    Diffn,
    VectorDiff,
}

impl Global {
    pub const ALL: [Self; 7] = [
        Self::Lex,
        Self::Max,
        Self::Element,
        Self::AtMost1,
        Self::NotAllEqual,
        Self::Diffn,
        Self::VectorDiff,
    ];

    /// The number of values of each column. The first `m` columns are the vector `x`.
    pub fn sizes(self, m: usize, d: usize) -> Vec<usize> {
        match self {
            Self::Lex | Self::Diffn | Self::VectorDiff => vec![d; 2 * m],
            Self::Max | Self::AtMost1 => vec![d; m + 1],
            Self::Element => [vec![d; m], vec![m, d]].concat(),
            Self::NotAllEqual => vec![d; m],
        }
    }

    pub fn table(self, m: usize, scope: &[Var]) -> SmartTable {
        let (x, rest) = scope.split_at(m);
        let table = match self {
            Self::Lex => lex_greater(x, rest),
            Self::Max => maximum(x, rest[0]),
            Self::Element => element(rest[0], x, rest[1]),
            Self::AtMost1 => at_most_one(x, rest[0]),
            Self::NotAllEqual => not_all_equal(x),
            Self::Diffn => diffn(x, &vec![SIDE; m], rest, &vec![SIDE; m]),
            Self::VectorDiff => vector_diff(x, rest),
        };
        table.algorithm(Algorithm::SmartStr2)
    }

    pub fn rows(self, m: usize) -> Vec<Row> {
        let link = Atom::link;
        let but = |i: usize| (0..m).filter(move |&j| j != i);
        let row = |i: usize| match self {
            Self::Lex => (0..i)
                .map(|j| link(j, Eq, m + j))
                .chain([link(i, Gt, m + i)])
                .collect(),
            Self::Max => but(i)
                .map(|j| link(j, Le, i))
                .chain([link(m, Eq, i)])
                .collect(),
            Self::Element => vec![Atom::compare(m, Eq, i as i64), link(m + 1, Eq, i)],
            Self::AtMost1 => but(i).map(|j| link(j, Ne, m)).collect(),
            Self::NotAllEqual => vec![link(i, Ne, 0)],
            Self::Diffn => vec![link(i, Ge, (i + m) % (2 * m)).plus(SIDE)],
            Self::VectorDiff => vec![link(i, Ne, m + i)],
        };
        match self {
            Self::NotAllEqual => (1..m).map(row).collect(),
            Self::Diffn => (0..2 * m).map(row).collect(),
            _ => (0..m).map(row).collect(),
        }
    }

    /// The numbers of short and of classical tuples, which are often too many to list.
    pub fn tuple_counts(self, m: usize, d: usize) -> (f64, f64) {
        let (m, d) = (m as f64, d as f64);
        let vectors = d.powf(m);
        match self {
            Self::Lex => (d * (vectors - 1.0) / 2.0, vectors * (vectors - 1.0) / 2.0),
            Self::Max => (vectors, vectors),
            Self::Element => (m * d, m * vectors),
            Self::AtMost1 => {
                let others = d * (d - 1.0).powf(m - 1.0);
                (m * others, (m + d - 1.0) * others)
            }
            Self::NotAllEqual => ((m - 1.0) * d * (d - 1.0), vectors - d),
            Self::Diffn => {
                let apart = (d - SIDE as f64) * (d - SIDE as f64 + 1.0);
                (m * apart, vectors * vectors - (d * d - apart).powf(m))
            }
            Self::VectorDiff => (m * d * (d - 1.0), vectors * (vectors - 1.0)),
        }
    }
}

#[test]
fn the_formulas_count_the_tuples() {
    use crate::baselines::Tuples;
    for global in Global::ALL {
        for (m, d) in [(3, 3), (3, 5), (4, 3)] {
            let (rows, sizes) = (global.rows(m), global.sizes(m, d));
            let listed =
                [Tuples::short, Tuples::classical].map(|list| list(&rows, &sizes).len() as f64);
            assert_eq!(
                global.tuple_counts(m, d),
                listed.into(),
                "{global:?} {m} {d}"
            );
        }
    }
}

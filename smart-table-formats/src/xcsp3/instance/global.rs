//! The constraints that pack, count, sequence or connect, as the file writes them.

use super::expression::{Condition, Expression, List, Operator};
use smart_table_core::ValueSet;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Global {
    /// Each of the `values` occurs as often as its condition in `occurs` says.
    Cardinality {
        list: List,
        values: List,
        occurs: Vec<Condition>,
        closed: bool,
    },
    NValues {
        list: List,
        except: ValueSet,
        condition: Condition,
    },
    BinPacking {
        list: List,
        sizes: Vec<i64>,
        loads: Loads,
    },
    Cumulative {
        origins: List,
        lengths: List,
        ends: Option<List>,
        heights: List,
        condition: Condition,
    },
    /// `<regular>` or `<mdd>`.
    Regular {
        list: List,
        automaton: Arc<Automaton>,
    },
    /// Each run of one of the values has a length that its set allows.
    Stretch {
        list: List,
        widths: Vec<(i64, ValueSet)>,
        /// The pairs of values whose runs may follow one another, if not all may.
        patterns: Option<Vec<[i64; 2]>>,
    },
    /// With no `values`, they are those of the domains, in ascending order.
    Precedence {
        list: List,
        values: Option<Vec<i64>>,
        covered: bool,
    },
    Circuit {
        next: Indexed,
        size: Option<Expression>,
    },
    /// With one list, that one is its own inverse.
    Channel(Indexed, Option<Indexed>),
    /// `<channel>` with a `<value>`.
    OneHot { flags: Indexed, index: Expression },
    /// Each node has a condition on what leaves it less what arrives.
    Flow {
        list: List,
        arcs: Vec<(i64, i64)>,
        balance: Vec<(i64, Condition)>,
        cost: Option<Expression>,
    },
    /// `<minimumArg>` or `<maximumArg>`. The condition is on the position.
    Arg {
        operator: Operator,
        items: Indexed,
        rank: Rank,
        condition: Condition,
    },
}

/// A list, and the number of its first position.
#[derive(Clone, Debug)]
pub(crate) struct Indexed {
    pub list: List,
    pub start: i64,
}

/// Which place an index takes when several would do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rank {
    Any,
    First,
    Last,
}

#[derive(Clone, Debug)]
pub(crate) enum Loads {
    /// One condition for each bin that has an item.
    OfUsed(Condition),
    /// The bins that there are, each with its condition.
    OfEach(Vec<(i64, Condition)>),
}

/// Its states are numbered in the order in which the file names them.
#[derive(Debug)]
pub(crate) struct Automaton {
    pub transitions: Vec<(u32, ValueSet, u32)>,
    pub start: u32,
    pub finals: Vec<u32>,
}

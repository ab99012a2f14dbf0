//! A model as integer *nodes* and linear *rows* on them.
//!
//! The first nodes are the model's variables, in order. The rest stand for literals, and for
//! constraints that are not sums.

/// A side of a row that no sum reaches.
pub const UNBOUNDED: i64 = 1 << 62;

/// Where a node's value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Moves set it, unless it has only one value.
    Free,
    /// It is 1 if the variable has this value or a greater, and otherwise 0.
    AtLeast(u32, i64),
    /// It is 1 if the variable has this value, and otherwise 0.
    Equals(u32, i64),
    /// It comes as near as it can to solving this equation, in which its factor is 1 or -1.
    Equation { row: u32, factor: i64 },
    /// It is 0 or 1, whichever leaves less violation in the rows that steer it.
    Switch { prefers_one: bool },
    /// What the constraint with this number says its target should be.
    Function(u32),
    /// By how much the constraint with this number is violated.
    Penalty(u32),
}

/// One node: a variable, a literal or the value of a constraint.
#[derive(Clone)]
pub struct NetworkNode {
    pub source: Source,
    pub low: i64,
    pub high: i64,
    /// The rows that have it as a term, with its factor.
    pub uses: Vec<(u32, i64)>,
    /// The rows whose guard it is.
    pub guarded: Vec<u32>,
    /// The nodes that say it is at least some value, and those that say it has one. Both ascend.
    pub thresholds: Vec<(i64, u32)>,
    pub equals: Vec<(i64, u32)>,
    /// The functions and penalties that read it.
    pub readers: Vec<u32>,
}

/// While the guard's node has the guard's value, the terms should add up to within the sides.
#[derive(Clone)]
pub struct Row {
    /// Nodes with their factors.
    pub terms: Vec<(u32, i64)>,
    pub low: i64,
    pub high: i64,
    /// Node 0 is always 0, which serves a row that has no condition.
    pub guard: (u32, i64),
    /// The switch or the equation's node that follows this row, or else 0.
    pub steers: u32,
}

pub struct Network {
    pub nodes: Vec<NetworkNode>,
    pub rows: Vec<Row>,
    /// Every node, each after those that it follows.
    pub order: Vec<u32>,
}

impl NetworkNode {
    pub fn new(source: Source, low: i64, high: i64) -> Self {
        Self {
            source,
            low,
            high,
            uses: Vec::new(),
            guarded: Vec::new(),
            thresholds: Vec::new(),
            equals: Vec::new(),
            readers: Vec::new(),
        }
    }

    /// The number of steps from its least value to its greatest.
    pub fn range(&self) -> i64 {
        self.high - self.low
    }
}

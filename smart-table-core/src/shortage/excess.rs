//! A shortage, in terms of a model's variables and rules.

use crate::var::VarId;

/// Who has a part in a shortage.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Party {
    Var(VarId),
    /// A value, with a variable that can spell it.
    Value(VarId, i64),
    /// The points from one up to, and without, another.
    Window(i64, i64),
    Rule(usize),
}

/// More is needed than is available.
pub(crate) struct Excess {
    pub needed: i128,
    pub available: i128,
    pub contenders: Vec<Party>,
    pub places: Vec<Party>,
    /// It follows from these rules, and from the domains of these variables.
    pub rules: Vec<usize>,
    pub vars: Vec<VarId>,
}

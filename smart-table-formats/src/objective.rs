//! What a file optimises.

use smart_table_core::Var;

/// What a file optimises, as a variable of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Less is better.
    Minimize(Var),
    /// More is better.
    Maximize(Var),
}

impl Objective {
    /// The variable that holds the cost.
    pub fn var(self) -> Var {
        let (Self::Minimize(var) | Self::Maximize(var)) = self;
        var
    }
}

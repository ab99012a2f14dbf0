//! What the user knows about where the solutions are.

use super::script::Phase;
use crate::presolve::Presolved;
use crate::var::VarId;

#[derive(Clone, Default)]
pub(super) struct Steering {
    /// Values to try first.
    pub hint: Vec<(VarId, i64)>,
    /// Variables to branch on before any other.
    pub branch_on: Vec<VarId>,
    /// An order of search to follow, and the seed of its random choices.
    pub script: Vec<Phase>,
    pub seed: u64,
}

impl Steering {
    pub fn has_script(&self) -> bool {
        !self.script.is_empty()
    }

    /// The script in terms of the variables that presolve has kept.
    pub fn script_on_leaders(&self, presolved: Presolved<'_>) -> Vec<Phase> {
        let mut script = self.script.clone();
        for item in script.iter_mut().flat_map(|phase| &mut phase.items) {
            *item = item.through(presolved.alias(item.var));
        }
        script
    }

    /// The hint as a value for each variable, up to the last that has one. The others get a value
    /// that they hardly have, which leaves them to the order of values.
    pub fn guide(&self) -> Vec<i64> {
        let length = self.hint.iter().map(|&(var, _)| var as usize + 1).max();
        let mut guide = vec![i64::MIN; length.unwrap_or(0)];
        self.hint
            .iter()
            .for_each(|&(var, value)| guide[var as usize] = value);
        guide
    }
}

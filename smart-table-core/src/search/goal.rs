//! What a search is for.

use super::decision::Decision;
use super::orders::ValueOrder;
use crate::var::VarId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    First,
    Count,
    All,
    Best(Objective),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Objective {
    pub var: VarId,
    /// `Min` to minimise.
    pub best: ValueOrder,
}

impl Objective {
    pub fn is_better(self, value: i64, than: i64) -> bool {
        match self.best {
            ValueOrder::Min => value < than,
            ValueOrder::Max => value > than,
        }
    }

    pub fn better_than(self, value: i64) -> Decision {
        match self.best {
            ValueOrder::Min => Decision::Below(self.var, value),
            ValueOrder::Max => Decision::Above(self.var, value),
        }
    }

    /// A gain of more than `step` on `value`, and its negation. `None` if there is no such value.
    pub fn leap(self, value: i64, step: i64) -> Option<[Decision; 2]> {
        let var = self.var;
        Some(match self.best {
            ValueOrder::Min => {
                let limit = value.checked_sub(step + 1)?;
                [Decision::Below(var, limit + 1), Decision::Above(var, limit)]
            }
            ValueOrder::Max => {
                let limit = value.checked_add(step + 1)?;
                [Decision::Above(var, limit - 1), Decision::Below(var, limit)]
            }
        })
    }
}

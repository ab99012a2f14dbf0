//! No two variables are equal.

use rustc_hash::FxHashSet;
use smart_table_rules::ValueSet;

use super::support::Checked;
use crate::error::Error;
use crate::formula::Spelling;
use crate::model::constraint::Constraint;
use crate::model::data::{Global, Model};
use crate::var::{AnyVar, Value, Var, VarId, erase};

/// That two variables differ takes far less room than a rule of its own.
const PAIRS_PER_RULE: u64 = 256;

/// No two of the variables take the same value.
///
/// It prunes perfectly if all their values lie within a span of 64. Otherwise it removes the values
/// of fixed variables, and fails when the variables outnumber the values between their bounds.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let seats = model.ints(3, 1..=3);
/// model.post(all_different(&seats))?;
/// assert_eq!(model.solutions().count(), 6);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn all_different<I>(vars: I) -> impl Constraint + use<I>
where
    I: IntoIterator<Item: AnyVar>,
{
    checked(erase(vars), ValueSet::default())
}

/// No two of the variables take the same value, unless it is one of `except`.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// // Two guests and two rooms. A guest without a room has 0.
/// let mut model = Model::new();
/// let rooms = model.ints(2, 0..=2);
/// model.post(all_different_except(&rooms, &[0]))?;
/// assert_eq!(model.solutions().count(), 7);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn all_different_except<T: Value>(vars: &[Var<T>], except: &[T]) -> impl Constraint + use<T> {
    let except = except.iter().map(|value| value.to_i64()).collect();
    checked(erase(vars), except)
}

fn checked(vars: Vec<Var>, except: ValueSet) -> impl Constraint {
    Checked(|model: &mut Model| {
        let vars = model.ids_of(vars, || "all_different".into())?;
        Ok(AllDifferent { vars, except })
    })
}

pub(crate) struct AllDifferent {
    pub vars: Vec<VarId>,
    pub except: ValueSet,
}

impl Global for AllDifferent {
    fn vars(&self) -> Vec<VarId> {
        self.vars.clone()
    }

    /// How many variables repeat the value of an earlier one.
    fn violation(&self, values: &[i64]) -> u64 {
        let mut seen = FxHashSet::default();
        let values = self.vars.iter().map(|&var| values[var as usize]);
        let repeats = values.filter(|&value| !self.except.contains(value) && !seen.insert(value));
        repeats.count() as u64
    }

    fn title(&self, spelling: &dyn Spelling) -> String {
        let unless = || spelling.test(self.vars.first().copied(), &self.except);
        match self.except.is_empty() {
            true => "all different".into(),
            false => format!("all different unless {}", unless()),
        }
    }

    fn size(&self) -> u64 {
        1 + (self.vars.len() as u64).pow(2) / PAIRS_PER_RULE
    }

    fn soften(&self, model: &mut Model) -> Result<Option<Var<bool>>, Error> {
        let is_broken = model.bool();
        let vars = model.copies_unless(is_broken, &self.vars, &|position| position)?;
        let except = self.except.clone();
        model.add_global(Self { vars, except });
        Ok(Some(is_broken))
    }

    fn compared(&self) -> Vec<Vec<VarId>> {
        vec![self.vars.clone()]
    }
}

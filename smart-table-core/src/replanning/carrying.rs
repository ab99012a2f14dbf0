//! Carrying a solution over to a model that has changed.
//!
//! A model that has only grown, or a clone of it, still has the solution's variables. New data means
//! a model that was built anew, and there a variable stands for the old one of the same name.

use rustc_hash::FxHashMap;
use smart_table_rules::Relation;
use smart_table_rules::datum::{Date, Decimal, Format};

use crate::error::Error;
use crate::model::{Constraint, Expr, Marks, Model};
use crate::solution::{NamedVar, Solution};
use crate::var::{AnyVar, Var, VarId, erase};

impl Solution {
    /// The value that each variable of `model` had, for those that had one. Where several variables
    /// have one name, they are matched in the order in which they were made.
    pub(crate) fn carried_to(&self, model: &Model) -> Vec<(VarId, i64)> {
        let mut carried = Vec::from_iter(self.values_in(model));
        let shared = carried.len() as VarId;
        let mut by_name = FxHashMap::<&str, Vec<_>>::default();
        for old in self.tags.names.iter().rev().filter(|old| old.var >= shared) {
            by_name.entry(&old.name).or_default().push(old);
        }
        for var in shared..model.vars.len() as VarId {
            let old = (model.names.get(&var)).and_then(|name| by_name.get_mut(&**name)?.pop());
            let value = old.and_then(|old| recoded(self.values[old.var as usize], old, model, var));
            carried.extend(value.map(|value| (var, value)));
        }
        carried
    }
}

/// A symbol, a variant or a decimal keeps its meaning where it is now numbered otherwise. `None` if the
/// variable has nothing that is written so.
fn recoded(value: i64, old: &NamedVar, model: &Model, var: VarId) -> Option<i64> {
    let text = match old.text(value) {
        None if !model.formats.contains_key(&var) => return Some(value),
        text => text.unwrap_or_else(|| value.to_string()),
    };
    let position = |names: &[&str]| Some(names.iter().position(|&own| own == text)? as i64);
    match (
        model.formats.get(&var),
        model.vars[var as usize].value_names,
    ) {
        (Some(Format::Text(symbols)), _) => Some(symbols.find(&text)? as i64),
        (Some(Format::Bool), _) => position(&["false", "true"]),
        (Some(Format::Date), _) => Some(text.parse::<Date>().ok()?.days().into()),
        (None, names @ [_, ..]) => position(names),
        (format, _) => {
            let (units, unit) = (
                text.parse::<Decimal>().ok()?.units(),
                format.unwrap_or(&Format::INTEGER).unit(),
            );
            (units % unit == 0).then(|| (units / unit).try_into().ok())?
        }
    }
}

/// For each variable, the rule that it keeps its value in `solution`. Made [soft](Constraint::soft),
/// each change costs by itself.
///
/// The solution may be of an earlier model, whose variables had the same [names](Model::name). A
/// variable that is new is left free.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let rooms = model.ints(3, 1..=4);
/// model.post(all_different(&rooms))?;
/// let before = model.solve().unwrap();
///
/// model.post(constraint!(rooms[0] != before.value(rooms[0])))?;
/// model.post(same_as(&before, &rooms).named("moves").soft(1))?;
/// let after = model.search().start_from(&before).best().into_solution().unwrap();
/// assert_eq!(model.score(&after).of("moves"), 1);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails if the solution has none of the model's variables.
pub fn same_as<I>(solution: &Solution, vars: I) -> impl Constraint + use<I>
where
    I: IntoIterator<Item: AnyVar>,
{
    SameAs {
        solution: solution.clone(),
        vars: erase(vars),
    }
}

struct SameAs {
    solution: Solution,
    vars: Vec<Var>,
}

impl SameAs {
    fn rules(&self, model: &Model) -> Result<Vec<Expr<bool>>, Error> {
        let ids = model.ids_of(self.vars.iter().copied(), || "same_as".into())?;
        let values = FxHashMap::from_iter(self.solution.carried_to(model));
        if values.is_empty() && !ids.is_empty() {
            let reason = "has a solution of another model, with no variable's name in common";
            return Err(Error::invalid_argument("same_as", reason));
        }
        let rule = |(&var, id): (&Var, VarId)| match values.get(&id) {
            Some(&value) => Expr::from(var).compare(Relation::Eq, value),
            None => true.into(),
        };
        Ok(self.vars.iter().zip(ids).map(rule).collect())
    }
}

impl Constraint for SameAs {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        self.rules(model)?.post_to(model)
    }

    fn post_items(self, model: &mut Model, marks: Marks) -> Result<(), Error> {
        self.rules(model)?.post_items(model, marks)
    }
}

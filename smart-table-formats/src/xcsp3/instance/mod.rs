//! A file as plain data.

mod constraint;
mod expression;
mod global;
mod origin;
mod tuples;
mod variables;

pub use constraint::{Constraint, Element, VariableId};
pub(crate) use constraint::{Form, Index};
pub(crate) use expression::{Condition, Expression, List, Operator};
pub(crate) use global::{Automaton, Global, Indexed, Loads, Rank};
pub use origin::Origin;
pub(crate) use tuples::{Cell, Stored, Sum, Tuples};
pub(crate) use variables::{Declaration, Domain, Variables};

use crate::error::Position;
use std::sync::Arc;

/// An XCSP3 file that has been read and checked, and is ready to [`post`](Self::post).
#[derive(Clone, Debug, Default)]
pub struct Instance {
    pub(crate) file: Option<Arc<str>>,
    pub(crate) variables: Variables,
    pub(crate) constraints: Vec<Constraint>,
    /// The most important first.
    pub(crate) goals: Vec<Goal>,
    pub(crate) notes: Vec<String>,
}

/// A `<minimize>` or a `<maximize>`, or one term of one whose type is `lex`.
#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub minimize: bool,
    pub cost: Cost,
    pub position: Position,
}

#[derive(Clone, Debug)]
pub(crate) enum Cost {
    Term(Expression),
    /// How many different values there are, but for those of the set.
    NValues(List, smart_table_core::ValueSet),
}

impl Cost {
    pub fn terms(&self) -> &[Expression] {
        match self {
            Self::Term(term) => std::slice::from_ref(term),
            Self::NValues(list, _) => list,
        }
    }
}

impl Instance {
    /// Removes the constraints that `wanted` picks, for the caller to post in its own way.
    ///
    /// Their variables still count as constrained, so [`post`](Self::post) creates them.
    ///
    /// ```
    /// use smart_table_formats::xcsp3::{Instance, Options};
    /// use smart_table_core::{Model, element};
    ///
    /// let file = r#"<instance format="XCSP3" type="CSP">
    ///   <variables> <array id="x" size="[4]"> 0 1 </array> </variables>
    ///   <constraints>
    ///     <element> <list> x[0..1] </list> <index> x[2] </index> <value> x[3] </value> </element>
    ///   </constraints>
    /// </instance>"#;
    /// let mut instance = Instance::read(file.as_bytes())?;
    /// let taken = instance.take_constraints(|constraint| constraint.as_element().is_some());
    /// let mut model = Model::new();
    /// let posted = instance.post(&mut model, Options::default())?;
    /// for parts in taken.iter().filter_map(|constraint| constraint.as_element()) {
    ///     let var = |id| posted.var(id).unwrap();
    ///     let list: Vec<_> = parts.list.iter().map(|&id| var(id)).collect();
    ///     model.post(element(var(parts.index), &list, var(parts.value)))?;
    /// }
    /// assert_eq!(model.solutions().count(), 8);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn take_constraints(
        &mut self,
        mut wanted: impl FnMut(&Constraint) -> bool,
    ) -> Vec<Constraint> {
        self.constraints
            .extract_if(.., |constraint| wanted(constraint))
            .collect()
    }
}

//! What a file's variables and objective became in the model.

use crate::objective::Objective;
use crate::xcsp3::instance::{Domain, Origin, VariableId, Variables};
use smart_table_core::{Catalogue, Model, ValueSet, Var};
use std::fmt;

/// The link between a file and the model that it was posted to.
#[derive(Clone, Debug)]
pub struct Posted {
    pub(super) declared: Variables,
    pub(super) vars: Vec<Option<Var>>,
    /// The objective, and then its tie-breaks.
    pub(super) objectives: Vec<Objective>,
    pub(super) costs: Vec<Var>,
    pub(super) notes: Vec<String>,
    /// The origins of the rules in order, if they are kept.
    pub(super) origins: Option<Vec<Origin>>,
}

impl Posted {
    /// Every declared variable, in the order of the file.
    pub fn variables(&self) -> impl Iterator<Item = Variable<'_>> {
        (0..self.vars.len()).filter_map(|place| {
            Some(Variable {
                posted: self,
                place,
                domain: self.declared.domain(place)?,
            })
        })
    }

    /// The model that the file was posted to, with its variables and its symbols by name.
    ///
    /// # Errors
    /// If it is another model, or two of its variables have one name.
    pub fn catalogue(&self, mut model: Model) -> Result<Catalogue, smart_table_core::Error> {
        let symbolic = self.variables().filter(|variable| variable.domain.symbolic);
        let vars = symbolic.filter_map(|variable| variable.var());
        model.name_values(vars, &self.declared.symbols)?;
        Catalogue::new(model)
    }

    /// As [`Variable::var`], for a variable of a constraint that was taken out of the file.
    pub fn var(&self, id: VariableId) -> Option<Var> {
        *self.vars.get(id.0 as usize)?
    }

    /// The objective, if the file has one and it was posted.
    ///
    /// For a lexicographic one, this is a weighted sum of as many of its first terms as have 2^40
    /// combinations of values or fewer. The others are in [`tie_breaks`](Self::tie_breaks).
    pub fn objective(&self) -> Option<Objective> {
        self.objectives.first().copied()
    }

    /// What to optimise next, each among the solutions that are best by all before it.
    pub fn tie_breaks(&self) -> &[Objective] {
        self.objectives.get(1..).unwrap_or_default()
    }

    /// The objective as the file states it: one variable, or one for each lexicographic term.
    pub fn costs(&self) -> &[Var] {
        &self.costs
    }

    /// What a user should be told, a sentence each, such as that a table prunes less than usual.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Where the rule of this name comes from, if [`Options::origins`](crate::xcsp3::Options::origins)
    /// asked for that to be kept.
    pub fn origin(&self, rule: &str) -> Option<&Origin> {
        let number: usize = rule.rsplit_once(" #")?.1.parse().ok()?;
        self.origins.as_ref()?.get(number)
    }

    /// The name for the next rule. Two rules on one line differ only in their numbers.
    pub(super) fn rule_name(&mut self, origin: &Origin) -> String {
        let Some(origins) = &mut self.origins else {
            return origin.name();
        };
        origins.push(origin.clone());
        format!("{} #{}", origin.name(), origins.len() - 1)
    }

    pub(super) fn created(&self, place: u32) -> Var {
        self.vars[place as usize].expect("a variable that is named is created")
    }
}

/// A variable that a file declares.
#[derive(Clone, Copy)]
pub struct Variable<'a> {
    posted: &'a Posted,
    place: usize,
    domain: &'a Domain,
}

impl<'a> Variable<'a> {
    /// As the file writes it: `x[2][0]`.
    pub fn name(&self) -> String {
        self.posted.declared.name(self.place)
    }

    /// Its variable in the model. One that nothing constrains has none, unless
    /// [`Options::all_variables`](crate::xcsp3::Options::all_variables) asked for it.
    pub fn var(&self) -> Option<Var> {
        self.posted.vars[self.place]
    }

    /// Its declared values. Those of a symbolic variable are numbers, which [`Self::symbol`] names.
    pub fn values(&self) -> &'a ValueSet {
        &self.domain.values
    }

    /// The name of one of its values, if it is symbolic.
    pub fn symbol(&self, value: i64) -> Option<&'a str> {
        let is_own = self.domain.symbolic && self.domain.values.contains(value);
        is_own.then(|| &*self.posted.declared.symbols[value as usize])
    }
}

impl fmt::Debug for Variable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in {:?}", self.name(), self.values())
    }
}

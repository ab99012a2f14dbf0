//! The model itself: its variables, its statements and its rules.

use std::fmt;
use std::sync::{Arc, OnceLock, Weak};

use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_rules::ValueSet;
use smart_table_rules::datum::Format;

use super::into_values::IntoValues;
use super::mixed_symbols::mixed_symbols;
use super::statement::{Label, Posted, Rule, Statement};
use crate::engine::Problem;
use crate::error::Error;
use crate::filters::table::Algorithm;
use crate::formula::{Formula, Id, Program, ProgramOn};
use crate::var::{Choice, Declared, Value, Var, VarId, declare};

/// How many programs are remembered, so that later equal ones can share them.
const RECENT_PROGRAMS: usize = 1024;

/// A problem: variables, and constraints on them.
///
/// Searching leaves it as it was, so more can be posted and it can be searched again. A clone
/// accepts the variables that the original had at that time.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let digits = model.ints(3, 1..=3);
/// model.post(all_different(&digits))?;
/// assert_eq!(model.solutions().count(), 6);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Model {
    pub(crate) vars: Vec<Declared>,
    pub(crate) names: FxHashMap<VarId, String>,
    /// For the variables whose integers stand for symbols, decimals or dates.
    pub(crate) formats: FxHashMap<VarId, Format>,
    /// The sums that a configurator keeps as weights, however few values they have.
    pub(crate) totals: Vec<VarId>,
    statements: Vec<Posted>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) table_algorithm: Algorithm,
    /// How many users' propagators have been posted.
    pub(crate) propagators: usize,
    /// The depth of the deepest expression that has been posted.
    pub(crate) deepest: usize,
    /// A variable was declared with a value that is no `i64`.
    pub(crate) flaw: Option<Error>,
    /// What lowering made of the model, until it changes.
    pub(crate) lowered: OnceLock<Arc<Problem>>,
    recent_programs: FxHashSet<Arc<Program>>,
    /// Points at a token that the innermost running `post` holds, and so at nothing between posts.
    running_post: Weak<()>,
}

impl Model {
    /// A model without variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// An integer variable with these values: a range, an array, a slice or a `Vec`.
    ///
    /// Without values, the model has no solution. A value that is no `i64` makes the model
    /// invalid: [`post`](Self::post) and [`Outcome::error`](crate::Outcome::error) then give
    /// [`Error::ValueOutOfRange`].
    pub fn int(&mut self, values: impl IntoValues) -> Var {
        let values = self.checked(&values);
        self.declare(values)
    }

    /// `count` integer variables with the same values.
    pub fn ints(&mut self, count: usize, values: impl IntoValues) -> Vec<Var> {
        let values = self.checked(&values);
        (0..count).map(|_| self.declare(values.clone())).collect()
    }

    /// A variable that is `false` or `true`.
    pub fn bool(&mut self) -> Var<bool> {
        self.declare(ValueSet::between(0, 1))
    }

    /// `count` variables that are `false` or `true`.
    pub fn bools(&mut self, count: usize) -> Vec<Var<bool>> {
        (0..count).map(|_| self.bool()).collect()
    }

    /// A variable over the variants of an enum.
    pub fn choice<T: Choice>(&mut self) -> Var<T> {
        self.declare(ValueSet::between(0, T::NAMES.len() as i128 - 1))
    }

    /// `count` variables over the variants of an enum.
    pub fn choices<T: Choice>(&mut self, count: usize) -> Vec<Var<T>> {
        (0..count).map(|_| self.choice()).collect()
    }

    /// Names a variable for messages and explanations, and returns it.
    ///
    /// A variable of another model makes this one invalid, as for [`int`](Self::int).
    pub fn name<T>(&mut self, var: Var<T>, name: impl Into<String>) -> Var<T> {
        let name = name.into();
        match self.id_of(var) {
            Some(id) => drop(self.names.insert(id, name)),
            None => drop(
                self.flaw
                    .get_or_insert(Error::foreign(format!("the name `{name}`"))),
            ),
        }
        var
    }

    /// The values that a variable was declared with, as integers.
    ///
    /// # Errors
    /// If the variable belongs to another model.
    pub fn declared_values<T>(&self, var: Var<T>) -> Result<&ValueSet, Error> {
        let id = self
            .id_of(var)
            .ok_or_else(|| Error::foreign("declared_values"))?;
        Ok(&self.vars[id as usize].values)
    }

    /// Chooses how the tables that have no [`algorithm`](crate::SmartTable::algorithm) of their own
    /// are filtered, those that conditions become included. All algorithms prune alike.
    pub fn set_table_algorithm(&mut self, algorithm: Algorithm) {
        self.table_algorithm = algorithm;
        self.lowered.take();
    }

    /// Runs `work`, and takes back what it added if it fails. What it adds is a rule of its own,
    /// unless another is being posted.
    #[track_caller]
    pub(super) fn as_one_rule<R>(
        &mut self,
        label: Option<Label>,
        work: impl FnOnce(&mut Self) -> Result<R, Error>,
    ) -> Result<R, Error> {
        if let Some(flaw) = &self.flaw {
            return Err(flaw.clone());
        }
        let (vars, statements, rules) = (self.vars.len(), self.statements.len(), self.rules.len());
        let token = Arc::new(());
        let outer = std::mem::replace(&mut self.running_post, Arc::downgrade(&token));
        if outer.strong_count() == 0 {
            let caller = std::panic::Location::caller();
            self.start_rule(label.unwrap_or(Label::Source(caller.file(), caller.line())));
        }
        let result = work(self);
        // A user's constraint may have put another model in this one's place. That model is whole
        // as it is, and cutting it to this one's lengths would part statements from their variables.
        if !self.running_post.ptr_eq(&Arc::downgrade(&token)) {
            return result;
        }
        self.running_post = outer;
        let result = self.flaw.take().map_or(result, Err);
        if result.is_err() {
            self.vars.truncate(vars);
            self.names.retain(|&id, _| (id as usize) < vars);
            self.formats.retain(|&id, _| (id as usize) < vars);
            self.statements.truncate(statements);
            self.rules.truncate(rules);
            self.lowered.take();
        }
        result
    }

    /// Adds a statement to the rule that is being posted. Outside a post it is a rule by itself.
    #[track_caller]
    pub(super) fn add(&mut self, statement: Statement) {
        if self.running_post.strong_count() == 0 {
            let caller = std::panic::Location::caller();
            self.start_rule(Label::Source(caller.file(), caller.line()));
        }
        if let Some(error) = mixed_symbols(&statement, &self.formats, &self.names) {
            self.flaw.get_or_insert(error);
        }
        let vars_before = self.vars.len();
        self.statements.push(Posted {
            statement,
            vars_before,
        });
        self.lowered.take();
    }

    fn start_rule(&mut self, label: Label) {
        let first_statement = self.statements.len();
        self.rules.push(Rule {
            label,
            first_statement,
        });
        self.lowered.take();
    }

    pub(crate) fn statements_of(&self, rule: usize) -> &[Posted] {
        let end =
            (self.rules.get(rule + 1)).map_or(self.statements.len(), |next| next.first_statement);
        &self.statements[self.rules[rule].first_statement..end]
    }

    /// The same variables with only the chosen rules, to be searched and not posted to.
    pub(crate) fn with_rules(&self, is_chosen: &[bool]) -> Self {
        let mut part = Self {
            vars: self.vars.clone(),
            totals: self.totals.clone(),
            table_algorithm: self.table_algorithm,
            propagators: self.propagators,
            deepest: self.deepest,
            ..Self::default()
        };
        for rule in (0..self.rules.len()).filter(|&rule| is_chosen[rule]) {
            part.start_rule(self.rules[rule].label.clone());
            part.statements.extend_from_slice(self.statements_of(rule));
        }
        part
    }

    /// A model of these statements, each a rule, whose variables start with this one's. It is to be
    /// searched and not posted to.
    pub(crate) fn restated(&self, vars: Vec<Declared>, statements: Vec<Statement>) -> Self {
        let mut model = self.with_rules(&vec![false; self.rules.len()]);
        model.vars = vars;
        statements
            .into_iter()
            .for_each(|statement| model.add(statement));
        model
    }

    /// A node of a formula as a program, which is shared with a recent equal one if there is any.
    pub(super) fn share_program(&mut self, formula: &Formula, root: Id) -> ProgramOn {
        let mut on = ProgramOn::of(formula, root);
        if let Some(known) = self.recent_programs.get(&on.program) {
            on.program = known.clone();
        } else {
            if self.recent_programs.len() == RECENT_PROGRAMS {
                self.recent_programs.clear();
            }
            self.recent_programs.insert(on.program.clone());
        }
        on
    }

    pub(crate) fn id_of<T>(&self, var: Var<T>) -> Option<VarId> {
        var.id_among(&self.vars)
    }

    /// `place` names the constraint if a variable is not this model's.
    pub(crate) fn ids_of(
        &self,
        vars: impl IntoIterator<Item = Var>,
        place: impl FnOnce() -> String,
    ) -> Result<Vec<VarId>, Error> {
        let ids: Option<_> = vars.into_iter().map(|var| self.id_of(var)).collect();
        ids.ok_or_else(|| Error::foreign(place()))
    }

    pub(crate) fn values_of(&self, var: VarId) -> &ValueSet {
        &self.vars[var as usize].values
    }

    fn checked(&mut self, values: &impl IntoValues) -> ValueSet {
        values.to_values().unwrap_or_else(|| {
            let variable = self.vars.len();
            self.flaw.get_or_insert(Error::ValueOutOfRange { variable });
            ValueSet::default()
        })
    }

    pub(super) fn declare<T: Value>(&mut self, values: ValueSet) -> Var<T> {
        self.lowered.take();
        declare(&mut self.vars, values)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("variables", &self.vars.len())
            .field("constraints", &self.rules.len())
            .finish_non_exhaustive()
    }
}

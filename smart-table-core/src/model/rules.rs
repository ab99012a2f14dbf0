//! Adding statements to a model as rules, and reading them back.

use std::ops::Range;
use std::sync::Arc;

use super::data::{Demand, Derived, Global, Item, Model, Posted, Rule, Statement};
use super::label::Label;
use crate::error::Error;
use crate::formula::{Formula, Id, ProgramOn};
use crate::var::{Declared, VarId};

/// How many programs are remembered, so that later equal ones can share them.
const RECENT_PROGRAMS: usize = 1024;

impl Model {
    /// Runs `work`, and takes back what it added if it fails. What it adds is a rule of its own,
    /// unless another is being posted.
    #[track_caller]
    pub(crate) fn as_one_rule<R>(
        &mut self,
        label: Option<Label>,
        work: impl FnOnce(&mut Self) -> Result<R, Error>,
    ) -> Result<R, Error> {
        if let Some(flaw) = &self.flaw {
            return Err(flaw.clone());
        }
        let (vars, statements, rules) = (self.vars.len(), self.statements.len(), self.rules.len());
        let (items, cost_reach) = (self.items.len(), self.cost_reach);
        let token = Arc::new(());
        let outer = std::mem::replace(&mut self.running_post, Arc::downgrade(&token));
        if outer.strong_count() == 0 {
            let caller = std::panic::Location::caller();
            // A panic in a user's constraint may have left an item open.
            self.enclosing = None;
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
            self.items.truncate(items);
            self.cost_reach = cost_reach;
            self.derived = Derived::default();
        }
        result
    }

    /// Adds a statement to the rule that is being posted. Outside a post it is a rule by itself.
    #[track_caller]
    pub(crate) fn add(&mut self, statement: Statement) {
        if !self.is_being_posted_to() {
            let caller = std::panic::Location::caller();
            self.start_rule(Label::Source(caller.file(), caller.line()));
            self.add_plain_item(self.statements.len()..self.statements.len() + 1);
        }
        self.add_to_last_rule(statement);
    }

    /// Makes some statements the only item of the last rule.
    fn add_plain_item(&mut self, statements: Range<usize>) {
        let vars = self.vars.len() as VarId;
        self.items.push(Item {
            rule: self.rules.len() - 1,
            position: 0,
            name: None,
            key: None,
            helpers: vars..vars,
            demand: Demand::Hard(statements),
        });
    }

    pub(crate) fn add_to_last_rule(&mut self, statement: Statement) {
        if let Err(error) = self.check_comparisons(&statement) {
            self.flaw.get_or_insert(error);
        }
        let vars_before = self.vars.len();
        self.statements.push(Posted {
            statement,
            vars_before,
        });
        self.derived = Derived::default();
    }

    pub(crate) fn start_rule(&mut self, label: Label) {
        let first_statement = self.statements.len();
        self.rules.push(Rule {
            label,
            first_statement,
            items: 0,
        });
        self.derived = Derived::default();
    }

    /// Whether a user's constraint is being posted, whose statements may yet be taken back.
    pub(crate) fn is_being_posted_to(&self) -> bool {
        self.running_post.strong_count() > 0
    }

    /// All that must hold, in the order of posting.
    pub(crate) fn statements(
        &self,
    ) -> impl ExactSizeIterator<Item = &Statement> + DoubleEndedIterator {
        self.statements.iter().map(|posted| &posted.statement)
    }

    /// About how many small rules it comes to: see [`Global::size`].
    pub(crate) fn size(&self) -> u64 {
        self.statements().map(Statement::size).sum()
    }

    /// The part of its size that its globals have beyond their number. A planner never spells that out.
    pub(crate) fn pairs_of_globals(&self) -> u64 {
        let globals = self
            .statements()
            .filter(|own| matches!(own, Statement::Global(_)));
        globals.map(|global| global.size().saturating_sub(1)).sum()
    }

    pub(crate) fn statements_of_item<'m>(&'m self, item: &'m Item) -> &'m [Posted] {
        match &item.demand {
            Demand::Hard(range) => &self.statements[range.clone()],
            Demand::Soft(soft) => &soft.statements,
            Demand::Penalty { .. } => &[],
        }
    }

    pub(crate) fn statement(&self, position: usize) -> &Statement {
        &self.statements[position].statement
    }

    /// The positions of a rule's statements.
    pub(crate) fn statement_range(&self, rule: usize) -> Range<usize> {
        let end =
            (self.rules.get(rule + 1)).map_or(self.statements.len(), |next| next.first_statement);
        self.rules[rule].first_statement..end
    }

    pub(crate) fn statements_of(&self, rule: usize) -> &[Posted] {
        &self.statements[self.statement_range(rule)]
    }

    /// The same variables and no rule. It keeps no names or costs, and is only to be searched.
    pub(crate) fn without_rules(&self) -> Self {
        Self {
            vars: self.vars.clone(),
            totals: self.totals.clone(),
            table_algorithm: self.table_algorithm,
            propagators: self.propagators,
            deepest: self.deepest,
            ..Self::default()
        }
    }

    /// The same with what must hold of the chosen rules.
    pub(crate) fn with_rules(&self, is_chosen: &[bool]) -> Self {
        let mut part = self.without_rules();
        for rule in (0..self.rules.len()).filter(|&rule| is_chosen[rule]) {
            part.start_rule(self.rules[rule].label.clone());
            part.statements.extend_from_slice(self.statements_of(rule));
        }
        part
    }

    /// Adds some statements of a model with the same variables, as a rule of one item.
    pub(crate) fn copy_as_rule(&mut self, from: &Self, positions: impl Iterator<Item = usize>) {
        let first = self.statements.len();
        self.start_rule(Label::Source(file!(), line!()));
        self.statements
            .extend(positions.map(|at| from.statements[at].clone()));
        self.add_plain_item(first..self.statements.len());
    }

    /// The same with these statements, each a rule, and variables that start with this model's.
    pub(crate) fn restated(&self, vars: Vec<Declared>, statements: Vec<Statement>) -> Self {
        let mut model = self.without_rules();
        model.vars = vars;
        for statement in statements {
            model.add(statement);
        }
        model
    }

    /// A node of a formula as a program, which is shared with a recent equal one if there is any.
    pub(crate) fn share_program(&mut self, formula: &Formula, root: Id) -> ProgramOn {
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
}

/// The statements that a global constraint decomposes into. Their helpers are added to `vars`.
pub(crate) fn decomposition(global: &dyn Global, vars: &mut Vec<Declared>) -> Vec<Posted> {
    let mut scratch = Model {
        vars: std::mem::take(vars),
        ..Model::default()
    };
    let posted = global.decompose(&mut scratch);
    posted.expect("`post` has found every error of the constraint");
    *vars = scratch.vars;
    scratch.statements
}

//! The variables of some files before their formulas are read, and the scopes of their names.

use rustc_hash::FxHashMap;
use smart_table_rules::Collect;
use smart_table_rules::datum::{Symbols, composed};

use super::graph::{Definition, Origin, Variable, split_brackets};
use crate::decision::Draft;
use crate::formula::{Formula, Language, Type};
use crate::notation::folded_name;
use crate::sheet::{TableError, TableErrorKind};

/// What a file says of a variable.
pub(super) enum Logic {
    /// A case gives it, unless a table outside this sheet or this DMN file does.
    Input,
    /// Its definition is known already.
    Defined(Definition),
    /// Some FEEL.
    Text(String),
    /// The FEEL at the head of a DMN table's input, which is mostly a name.
    InputExpression(String),
    /// The name of a function, and a variable for each of its parameters by name.
    Invocation(String, Vec<(String, usize)>),
    /// An output of a table, which is known by its place among the outline's.
    Output(usize),
    /// All that such a table gives.
    Table(usize),
}

pub(super) struct Scope {
    pub parent: Option<usize>,
    pub language: Language,
    /// The decision or the function that it is inside.
    pub owner: Option<usize>,
    pub function: Option<usize>,
    /// What to make of a name that is declared nowhere. It is an input if this is `None`, and else
    /// an error of this kind.
    pub unknown: Option<TableErrorKind>,
}

impl Scope {
    pub fn top(language: Language, unknown: Option<TableErrorKind>) -> Self {
        Self {
            parent: None,
            language,
            owner: None,
            function: None,
            unknown,
        }
    }
}

/// A table that has not been built yet.
pub(super) struct Pending {
    pub draft: Result<Draft, TableError>,
    /// It has the table's inputs.
    pub scope: usize,
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
}

/// What a name on the command line may pick.
pub(super) struct Entry {
    pub name: String,
    pub content: Content,
    pub is_top: bool,
}

pub(super) enum Content {
    Table(usize),
    /// The variable of a decision or a function that is no table, and how it is written.
    Decision(usize, String),
    /// Why it is neither, and its cells.
    Other(TableError, String),
}

#[derive(Default)]
pub(super) struct Outline {
    pub variables: Vec<Variable>,
    /// For each variable, its scope, and its logic until that is resolved.
    pub homes: Vec<(usize, Option<Logic>)>,
    pub scopes: Vec<Scope>,
    pub tables: Vec<Pending>,
    pub entries: Vec<Entry>,
    /// The parameters of each variable that is a function.
    pub functions: FxHashMap<usize, Vec<usize>>,
    /// The names of the parts of all structures.
    pub fields: Symbols,
    by_name: FxHashMap<(usize, String), Vec<usize>>,
}

/// Two scopes that no formula is inside. They have every file's outputs and every sheet's inputs.
pub(super) const ALL_OUTPUTS: usize = usize::MAX;
pub(super) const ALL_INPUTS: usize = usize::MAX - 1;

impl Outline {
    /// A scope inside another.
    pub fn add_scope(&mut self, parent: usize) -> usize {
        self.scopes.push(Scope {
            parent: Some(parent),
            ..self.scopes[parent]
        });
        self.scopes.len() - 1
    }

    /// Adds a variable whose formula sees the names of `scope`. Nothing sees its own name yet.
    pub fn add(&mut self, scope: usize, origin: Origin, logic: Logic) -> usize {
        let Scope {
            language, function, ..
        } = self.scopes[scope];
        self.variables.push(Variable {
            name: origin.text.clone(),
            origin,
            language,
            ty: Type::default(),
            is_declared: false,
            definition: Definition::Given,
            column: None,
            is_public: language == Language::Sheet,
            is_used: false,
            function,
        });
        self.homes.push((scope, Some(logic)));
        self.variables.len() - 1
    }

    /// A variable that stands for a formula.
    pub fn formula(formula: Formula) -> Logic {
        Logic::Defined(match formula {
            Formula::Variable(other) => Definition::Same(other),
            other => Definition::Formula(other),
        })
    }

    fn key(&self, scope: usize, name: &str) -> (usize, String) {
        match self.scopes.get(scope).map(|scope| scope.language) {
            Some(Language::Feel) => (scope, composed(name).split_whitespace().join(" ")),
            _ => (scope, folded_name(name)),
        }
    }

    pub fn name(&mut self, scope: usize, name: &str, variable: usize) {
        self.by_name
            .entry(self.key(scope, name))
            .or_default()
            .push(variable);
    }

    /// Names a sheet's variable, with and without a unit in brackets.
    pub fn name_column(&mut self, scope: usize, variable: usize) {
        let name = self.variables[variable].name.clone();
        self.name(scope, &name, variable);
        if let Some((bare, _)) = split_brackets(&name) {
            self.name(scope, bare, variable);
        }
    }

    /// The variables of this name in one scope. Those that have it only without their unit count if
    /// there are no others.
    pub fn named(&self, scope: usize, name: &str) -> Vec<usize> {
        let mut all = self
            .by_name
            .get(&self.key(scope, name))
            .cloned()
            .unwrap_or_default();
        let is_whole =
            |&variable: &usize| folded_name(&self.variables[variable].name) == folded_name(name);
        if all.len() > 1 && all.iter().any(is_whole) {
            all.retain(is_whole);
        }
        all
    }

    /// A scope and those around it.
    pub fn around(&self, scope: usize) -> Vec<usize> {
        std::iter::successors(Some(scope), |&inner| self.scopes[inner].parent).collect_vec()
    }

    /// A name in one of these scopes for which an unknown one is likely to be a slip.
    pub fn slip(&self, scopes: &[usize], name: &str) -> Option<&str> {
        let visible = self.by_name.iter().filter(|((scope, key), _)| {
            scopes.contains(scope) && crate::notation::is_slip_for(name, key)
        });
        visible
            .map(|(_, variables)| variables[0])
            .min()
            .map(|variable| &*self.variables[variable].name)
    }

    /// Adds a table with a variable for each of its inputs and outputs, and gives its position.
    pub fn add_table(&mut self, draft: Result<Draft, TableError>, around: usize) -> usize {
        let (at, scope) = (self.tables.len(), self.add_scope(around));
        let mut table = Pending {
            draft,
            scope,
            inputs: Vec::new(),
            outputs: Vec::new(),
        };
        if let Ok(draft) = &table.draft {
            for (position, column) in draft.columns.iter().enumerate() {
                let (heading, is_sheet) = (
                    &column.heading,
                    self.scopes[scope].language == Language::Sheet,
                );
                let is_known = |&input: &usize| {
                    folded_name(&self.variables[input].name) == folded_name(&heading.name)
                };
                let logic = match heading.is_output {
                    true => Logic::Output(at),
                    false if table.inputs.iter().any(is_known) => continue,
                    false if is_sheet => Logic::Input,
                    false => Logic::InputExpression(heading.name.clone()),
                };
                let origin = Origin {
                    source: draft.source.clone(),
                    place: Some(draft.place(None, position)),
                    text: heading.name.clone(),
                };
                let variable = self.add(around, origin, logic);
                if heading.is_output {
                    table.outputs.push(variable);
                    continue;
                }
                table.inputs.push(variable);
                self.variables[variable].ty = heading.kind.map(Type::from).unwrap_or_default();
                if is_sheet {
                    self.name_column(scope, variable);
                    self.name_column(ALL_INPUTS, variable);
                } else if heading
                    .name
                    .chars()
                    .all(|c| c.is_alphanumeric() || " _.".contains(c))
                {
                    self.name(scope, &heading.name, variable);
                }
            }
        }
        self.tables.push(table);
        at
    }
}

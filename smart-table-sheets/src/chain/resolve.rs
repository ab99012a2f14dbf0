//! Gives each variable its definition and its type, after those that it uses, and builds the tables.
//!
//! A variable that cannot be resolved keeps the reason, which is raised only if a question needs it.
//! So one broken sheet, or a circle that a case cuts by giving a value, stops nothing else.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_rules::Collect;

use super::dmn_cells::FeelNames;
use super::formulas::{Resolving, typed};
use super::graph::{Chain, Definition, Found, Step, Target, listed, split_brackets};
use super::outline::{ALL_OUTPUTS, Content, Logic, Outline};
use super::sheet_cells;
use crate::formula::{Formula, Language, Shape, Type};
use crate::notation::units;
use crate::sheet::{TableError, TableErrorKind};

/// The variables and formulas that one value passes through may nest this deep, which keeps the
/// stack safe. It leaves room for a chain of about a hundred tables.
const MAX_DEPTH: usize = 400;
/// A table counts as so many levels, for the room that it takes on the stack.
const DEPTH_OF_TABLE: usize = 3;

pub(super) struct Resolver {
    pub(super) outline: Outline,
    pub(super) steps: Vec<Step>,
    /// For each table of the outline, its step or its fault, once it is built.
    built: Vec<Option<Result<usize, TableError>>>,
    /// The variables that are being resolved, each for the one before it.
    stack: Vec<usize>,
    /// How deep each resolved variable's definition goes.
    depths: FxHashMap<usize, usize>,
    pub(super) keeps_drafts: bool,
}

/// Resolves the entries that are `picked`, and all that they use.
pub(super) fn chain(
    mut outline: Outline,
    picked: &[bool],
    path: &Path,
    keeps_drafts: bool,
) -> Chain {
    let (entries, built) = (
        std::mem::take(&mut outline.entries),
        vec![None; outline.tables.len()],
    );
    let mut resolver = Resolver {
        outline,
        steps: Vec::new(),
        built,
        stack: Vec::new(),
        depths: FxHashMap::default(),
        keeps_drafts,
    };
    let (mut found, mut unread) = (Vec::new(), Vec::new());
    for (entry, &is_picked) in entries.into_iter().zip(picked) {
        let is_unread = |error: &TableError| error.kind() != TableErrorKind::NoTable;
        let (target, is_table, contents) = match entry.content {
            Content::Other(error, _) if !is_picked => {
                unread.extend(Some(error).filter(is_unread));
                continue;
            }
            _ if !is_picked => continue,
            Content::Table(table) => (resolver.step(table).map(Target::Table), true, String::new()),
            Content::Decision(variable, contents) => (resolver.decision(variable), false, contents),
            Content::Other(error, contents) => (Err(error.clone()), is_unread(&error), contents),
        };
        found.push(Found {
            name: entry.name,
            target,
            is_table,
            is_top: entry.is_top,
            contents,
        });
    }
    let mut variables = resolver.outline.variables;
    for local in 0..variables.len() {
        if let Some(Definition::Function { locals, .. }) = variables[local]
            .function
            .map(|own| &mut variables[own].definition)
        {
            locals.push(local);
        }
    }
    Chain {
        steps: resolver.steps,
        found,
        unread,
        notes: Vec::new(),
        is_picked: false,
        path: path.into(),
        variables,
    }
}

impl Resolving for Resolver {
    fn outline(&mut self) -> &mut Outline {
        &mut self.outline
    }

    fn require(&mut self, variable: usize) -> Result<(), TableError> {
        self.outline.variables[variable].is_used = true;
        self.resolve(variable)
    }
}

impl Resolver {
    /// The error is for whoever uses the variable: that it goes round in a circle, or too deep.
    fn resolve(&mut self, variable: usize) -> Result<(), TableError> {
        let origin = &self.outline.variables[variable].origin;
        if let Some(start) = self.stack.iter().position(|&own| own == variable) {
            return Err(self.circle(start));
        } else if self.stack.len() >= MAX_DEPTH / 2 {
            return Err(origin.error(
                TableErrorKind::TooLarge,
                "is at the end of a chain that is longer than the limit",
            ));
        }
        let Some(logic) = self.outline.homes[variable].1.take() else {
            return Ok(());
        };
        self.stack.push(variable);
        let definition = self
            .define(variable, logic)
            .and_then(|definition| self.settle(variable, definition));
        self.outline.variables[variable].definition =
            definition.unwrap_or_else(Definition::Refused);
        self.stack.pop();
        Ok(())
    }

    fn circle(&self, start: usize) -> TableError {
        let members = self.stack[start..]
            .iter()
            .map(|&own| &self.outline.variables[own].origin.source);
        let mut names = members
            .map(|source| {
                source
                    .table
                    .clone()
                    .unwrap_or_else(|| crate::sheet::files::stem(&source.file))
            })
            .collect_vec();
        names.dedup();
        names.truncate(names.len() - usize::from(names.len() > 1 && names.first() == names.last()));
        let problem = format!(
            "depends on itself, in a circle through {}",
            listed(names.iter())
        );
        self.outline.variables[self.stack[start]]
            .origin
            .error(TableErrorKind::Malformed, &problem)
    }

    fn decision(&mut self, mut variable: usize) -> Result<Target, TableError> {
        self.resolve(variable)?;
        if let Definition::Function { body, .. } = self.outline.variables[variable].definition {
            variable = body;
        }
        let mut inner = variable;
        loop {
            match &self.outline.variables[inner].definition {
                Definition::Same(other) if !self.outline.variables[*other].is_public => {
                    inner = *other
                }
                Definition::Table(step) => return Ok(Target::Table(*step)),
                Definition::Refused(error) => return Err(error.clone()),
                Definition::Given if inner == variable => {
                    return Err(self.outline.variables[variable].origin.error(
                        TableErrorKind::NoTable,
                        "has no logic, so a case must give it",
                    ));
                }
                _ => return Ok(Target::Decision(variable)),
            }
        }
    }

    fn define(&mut self, variable: usize, logic: Logic) -> Result<Definition, TableError> {
        let formula = match logic {
            Logic::Defined(definition) => return Ok(definition),
            Logic::Output(table) => return self.step(table).map(Definition::Output),
            Logic::Table(table) => return self.step(table).map(Definition::Table),
            Logic::Input => match self.source_of(variable)? {
                None => return Ok(Definition::Given),
                Some(formula) => formula,
            },
            Logic::Text(text) => {
                FeelNames::of(&mut self.outline, variable).formula(&text, variable)?
            }
            Logic::InputExpression(text) => {
                FeelNames::of(&mut self.outline, variable).input(&text, variable)?
            }
            Logic::Invocation(function, bindings) => FeelNames::of(&mut self.outline, variable)
                .invocation(&function, &bindings, variable)?,
        };
        Ok(match formula {
            Formula::Variable(other) => Definition::Same(other),
            other => Definition::Formula(other),
        })
    }

    /// What an input is worked out from: the output of its name, or the formula that its heading is.
    fn source_of(&mut self, input: usize) -> Result<Option<Formula>, TableError> {
        let (outline, own) = (&self.outline, &self.outline.variables[input]);
        let bare = split_brackets(&own.name).filter(|_| own.language == Language::Sheet);
        let mut givers = outline.named(ALL_OUTPUTS, &own.name);
        if let Some((bare, _)) = bare.filter(|_| givers.is_empty()) {
            givers = outline.named(ALL_OUTPUTS, bare);
        }
        givers.retain(|&giver| match own.language {
            Language::Sheet => outline.variables[giver].origin.source != own.origin.source,
            Language::Feel => outline.variables[giver].origin.source.file != own.origin.source.file,
        });
        let unit = || {
            let table = outline
                .tables
                .iter()
                .find(|table| table.inputs.contains(&input))?;
            let mut columns = table.draft.as_ref().ok()?.columns.iter();
            columns
                .find(|column| column.heading.name == own.name)?
                .unit
                .as_deref()
        };
        match givers[..] {
            [] if own.language == Language::Sheet => sheet_cells::heading(self, input),
            [] => Ok(None),
            [giver] => match split_brackets(&outline.variables[giver].name).zip(bare.map(|(_, unit)| unit).or_else(unit)) {
                Some(((_, given), taken)) if !units::is_same_unit(given, taken) => {
                    Err(own.origin.error(TableErrorKind::Malformed, &format!("is in {taken}, and another table gives it in {given}; use one unit in both")))
                }
                _ => Ok(Some(Formula::Variable(giver))),
            },
            _ => Err(own.origin.error(TableErrorKind::NoTable, "is an output of several tables, so a case must give it")),
        }
    }

    /// Resolves what a definition uses, and gives the variable its type.
    fn settle(
        &mut self,
        variable: usize,
        definition: Definition,
    ) -> Result<Definition, TableError> {
        let (uses, depth) = match &definition {
            Definition::Given | Definition::Refused(_) => (Vec::new(), 0),
            &(Definition::Same(other) | Definition::Part(other, _)) => (vec![other], 1),
            Definition::Function {
                parameters, body, ..
            } => ([parameters, &[*body][..]].concat(), 1),
            Definition::Formula(formula) => (formula.variables(), formula.depth()),
            &(Definition::Output(step) | Definition::Table(step)) => {
                let cells = self.steps[step]
                    .rows
                    .iter()
                    .flat_map(|row| row.guards.iter().chain(&row.outputs));
                (
                    self.steps[step].uses.clone(),
                    DEPTH_OF_TABLE + cells.map(|cell| cell.formula.depth()).max().unwrap_or(0) / 2,
                )
            }
        };
        uses.iter().try_for_each(|&used| self.require(used))?;
        let depth = depth
            + uses
                .iter()
                .filter_map(|used| self.depths.get(used))
                .max()
                .unwrap_or(&0);
        self.depths.insert(variable, depth);
        let (variables, own) = (&self.outline.variables, &self.outline.variables[variable]);
        if depth > MAX_DEPTH {
            return Err(own.origin.error(
                TableErrorKind::TooLarge,
                "is at the end of a chain that is longer than the limit",
            ));
        }
        let type_of = |formula: &Formula| typed(formula, variables, &own.origin, own.language);
        let (ty, definition) = match definition {
            Definition::Given | Definition::Refused(_) | Definition::Output(_) => {
                return Ok(definition);
            }
            Definition::Same(other) | Definition::Function { body: other, .. } => {
                (variables[other].ty.clone(), definition)
            }
            Definition::Formula(ref formula) => (type_of(formula)?, definition),
            Definition::Table(step) => (self.type_of_table(step), definition),
            Definition::Part(whole, ref name) => match self.output_named(whole, name) {
                Some(output) => (variables[output].ty.clone(), Definition::Same(output)),
                None => (
                    type_of(&Formula::Field(
                        Box::new(Formula::Variable(whole)),
                        name.clone(),
                    ))?,
                    definition,
                ),
            },
        };
        let is_public = matches!(definition, Definition::Same(other) | Definition::Part(other, _) if variables[other].is_public);
        let own = &mut self.outline.variables[variable];
        // A name or a path that stands for a public variable is that variable to a case.
        own.is_public |= is_public
            && (own.column.is_some() || !own.is_declared && own.origin.text.contains('.'));
        if !own.is_declared && ty.shape != Shape::Any {
            own.ty = ty;
        }
        Ok(definition)
    }

    /// The output that a part of a decision is, if that decision is a table which picks one row.
    fn output_named(&self, mut whole: usize, name: &str) -> Option<usize> {
        while let Definition::Same(other) = self.outline.variables[whole].definition {
            whole = other;
        }
        let Definition::Table(step) = self.outline.variables[whole].definition else {
            return None;
        };
        let Step { table, outputs, .. } = &self.steps[step];
        outputs.iter().copied().find(|&own| {
            self.outline.variables[own].name == name && outputs.len() > 1 && !table.policy.lists()
        })
    }

    fn type_of_table(&self, step: usize) -> Type {
        let Step { table, outputs, .. } = &self.steps[step];
        let fields = outputs
            .iter()
            .map(|&own| &self.outline.variables[own])
            .map(|own| (own.name.clone(), own.ty.clone()));
        match outputs[..] {
            [only] => self.outline.variables[only].ty.clone(),
            _ if table.policy.lists() => Type::default().list(),
            _ => Shape::Record(Arc::new(fields.collect_vec())).into(),
        }
    }

    fn step(&mut self, table: usize) -> Result<usize, TableError> {
        if let Some(built) = &self.built[table] {
            return built.clone();
        }
        // While a table is built its outputs are on the stack, whichever of them was asked for.
        let (outputs, height) = (self.outline.tables[table].outputs.clone(), self.stack.len());
        let waiting = outputs
            .iter()
            .filter(|&output| !self.stack.contains(output))
            .collect_vec();
        self.stack.extend(waiting);
        let step = self.build(table);
        self.stack.truncate(height);
        let built = step.map(|step| {
            self.steps.push(step);
            self.steps.len() - 1
        });
        self.built[table] = Some(built.clone());
        outputs
            .into_iter()
            .for_each(|output| _ = self.resolve(output));
        built
    }
}

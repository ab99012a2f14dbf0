//! Gives each variable its definition and its type, after those that it uses, and builds the tables.
//!
//! A variable that cannot be resolved keeps the reason, which is raised only if a question needs it.
//! So one broken sheet, or a circle that a case cuts by giving a value, stops nothing else.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smart_table_rules::Collect;
use smart_table_rules::datum::Datum;

use super::dmn_cells::{self, FeelNames};
use super::formulas::{Formulas, Resolving, typed};
use super::graph::{
    Cell, Chain, Definition, Found, Row, Step, Target, Variable, listed, split_brackets,
};
use super::outline::{ALL_OUTPUTS, Content, Logic, Outline};
use super::sheet_cells;
use crate::decision::{Dialect, Draft, HitPolicy, Table, build};
use crate::formula::{Formula, Language, Shape, Type, Value};
use crate::notation::{Kind, phrases};
use crate::sheet::{TableError, TableErrorKind};

/// The variables and formulas that one value passes through may nest this deep, which keeps the
/// stack safe. It leaves room for a chain of about a hundred tables.
const MAX_DEPTH: usize = 400;
/// A table counts as so many levels, for the room that it takes on the stack.
const DEPTH_OF_TABLE: usize = 3;

struct Resolver {
    outline: Outline,
    steps: Vec<Step>,
    /// For each table of the outline, its step or its fault, once it is built.
    built: Vec<Option<Result<usize, TableError>>>,
    /// The variables that are being resolved, each for the one before it.
    stack: Vec<usize>,
    /// How deep each resolved variable's definition goes.
    depths: FxHashMap<usize, usize>,
    keeps_drafts: bool,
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
                Some(((_, given), taken)) if !phrases::is_same_unit(given, taken) => {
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

    fn build(&mut self, at: usize) -> Result<Step, TableError> {
        self.outline.tables[at]
            .draft
            .as_ref()
            .map_err(Clone::clone)?;
        for input in self.outline.tables[at].inputs.clone() {
            self.require(input)?;
        }
        let mut formulas = match self.outline.scopes[self.outline.tables[at].scope].language {
            Language::Sheet => sheet_cells::read(self, at)?,
            Language::Feel => dmn_cells::read(self, at)?,
        };
        let pending = &mut self.outline.tables[at];
        let (inputs, outputs) = (pending.inputs.clone(), pending.outputs.clone());
        let draft = pending.draft.as_mut().map_err(|error| error.clone())?;
        for &input in &inputs {
            let own = &self.outline.variables[input];
            if own.ty.kind() == Some(Kind::Decimal)
                && may_be_computed(&self.outline.variables, &self.steps, input)
            {
                let columns = draft
                    .columns
                    .iter_mut()
                    .filter(|column| !column.heading.is_output && column.heading.name == own.name);
                columns.for_each(|column| column.computed = Some(Kind::Decimal));
            }
        }
        let mut table = build(draft).map_err(|fault| draft.locate(&fault))?;
        let positions = (0..draft.columns.len())
            .filter(|&own| draft.columns[own].heading.is_output)
            .collect_vec();
        let is_limited = positions
            .iter()
            .map(|&own| &draft.columns[own].heading)
            .map(|own| {
                own.values.is_some() || own.step.is_some() || own.kind == Some(Kind::Integer)
            });
        let (is_limited, language) = (
            is_limited.collect_vec(),
            if draft.dialect == Dialect::Dmn {
                Language::Feel
            } else {
                Language::Sheet
            },
        );
        let mut uses = inputs.clone();
        for used in formulas
            .cells
            .values()
            .flat_map(|cell| cell.formula.variables())
            .collect_vec()
        {
            uses.extend((!uses.contains(&used) && !outputs.contains(&used)).then_some(used));
        }
        smart_table_rules::sort::ascending(&mut uses[inputs.len()..]);
        let is_formula = |&input: &usize| {
            matches!(
                self.outline.variables[input].definition,
                Definition::Formula(_)
            )
        };
        let is_plain = formulas.cells.is_empty() && !inputs.iter().any(is_formula);
        let rows = rows(&table, draft, &positions, &mut formulas);
        let kept = (self.keeps_drafts && is_plain).then(|| draft.clone());
        table.notes.append(&mut formulas.notes);
        for (&input, column) in inputs.iter().zip(&table.space.columns) {
            let is_public = matches!(self.outline.variables[input].definition, Definition::Same(other) if self.outline.variables[other].is_public);
            let own = &mut self.outline.variables[input];
            (own.column, own.is_public) =
                (Some(Box::new(column.clone())), own.is_public || is_public);
        }
        for (at, (&output, column)) in outputs.iter().zip(&mut table.outputs).enumerate() {
            column.places = column
                .places
                .max(formulas.places.get(&positions[at]).copied().unwrap_or(0));
            let constant = |row: &Row| {
                row.outputs[at].origin.is_none()
                    && row.outputs[at].formula != Formula::Constant(Value::Null)
            };
            let ty = match (
                formulas.types.get(&positions[at]),
                Type::from(column.kind()),
            ) {
                _ if table.policy == HitPolicy::Count => Kind::Decimal.into(),
                (Some(computed), plain) if rows.iter().any(constant) => computed.or(&plain),
                (computed, plain) => computed.cloned().unwrap_or(plain),
            };
            self.outline.variables[output].ty = if table.policy.lists() { ty.list() } else { ty };
        }
        Ok(Step {
            has_guards: table.has_guards(),
            draft: kept,
            table,
            is_plain,
            index: OnceLock::new(),
            language,
            inputs,
            outputs,
            uses,
            rows,
            is_limited,
        })
    }
}

/// Whether a formula has a part in a variable's value, so that it may have fractions.
fn may_be_computed(variables: &[Variable], steps: &[Step], variable: usize) -> bool {
    match variables[variable].definition {
        Definition::Same(other) => may_be_computed(variables, steps, other),
        Definition::Formula(_) => true,
        Definition::Output(step) => {
            let position = steps[step]
                .outputs
                .iter()
                .position(|&own| own == variable)
                .unwrap_or(0);
            steps[step]
                .rows
                .iter()
                .any(|row| !matches!(row.outputs[position].formula, Formula::Constant(_)))
        }
        _ => false,
    }
}

/// `positions` are those of the outputs among the draft's columns.
fn rows(table: &Table, draft: &Draft, positions: &[usize], formulas: &mut Formulas) -> Vec<Row> {
    let constant = |datum: &Option<Datum<'static>>| Cell {
        formula: Formula::Constant(datum.clone().map_or(Value::Null, Value::from)),
        origin: None,
    };
    let given = table
        .rules
        .iter()
        .map(|rule| (&rule.outputs, &rule.guards[..]))
        .chain(table.defaults.iter().map(|own| (own, &[][..])));
    let row = |(at, (outputs, guards)): (usize, (&Vec<_>, &[(usize, String)]))| {
        let mut take = |column: usize| {
            formulas
                .cells
                .remove(&(Some(at).filter(|&at| at < draft.rows.len()), column))
        };
        Row {
            guards: guards
                .iter()
                .filter_map(|&(column, _)| take(column))
                .collect_vec(),
            outputs: positions
                .iter()
                .zip(outputs)
                .map(|(&column, datum)| take(column).unwrap_or_else(|| constant(datum)))
                .collect(),
        }
    };
    given.enumerate().map(row).collect_vec()
}

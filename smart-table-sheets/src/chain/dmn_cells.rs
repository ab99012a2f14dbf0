//! The FEEL of a DMN file: what its names stand for, and which cells of a table are formulas.

use smart_table_rules::datum::{Decimal, ParseError, quoted};
use smart_table_rules::{Collect, Relation};

use super::formulas::{Address, Formulas, Resolving, origin_of, output_word};
use super::graph::{Definition, Origin};
use super::outline::{Logic, Outline};
use crate::formula::{self, Formula, Language, Misread, Names, Operation, Shape, Spelling, Value};
use crate::notation::{Form, Heading, Kind, Syntax, Word, folded_name};
use crate::sheet::{TableError, TableErrorKind};

/// The names that some FEEL can see.
pub(super) struct FeelNames<'o> {
    outline: &'o mut Outline,
    scope: usize,
    /// Whether even a file that declares no inputs has no more than it names elsewhere.
    is_strict: bool,
}

/// Whether an input's heading is a name or a path, even if one with a hyphen or a slash in it.
fn is_name(text: &str) -> bool {
    let is_word = |word: &str| {
        word.chars().all(|c| {
            c.is_alphanumeric() || !c.is_ascii() || matches!(c, '_' | '.' | '-' | '/' | '\'' | '?')
        }) && !matches!(word, "-" | "/" | "if" | "and" | "or" | "in")
    };
    text.split_whitespace().all(is_word)
        && !text.starts_with(|c: char| c.is_ascii_digit() || c == '-')
}

impl Names for FeelNames<'_> {
    fn find(&mut self, name: &str) -> Option<usize> {
        let (outline, owner) = (&*self.outline, self.outline.scopes[self.scope].owner);
        // A decision may have the name of its own input, and so may its output.
        let is_other = |&variable: &usize| {
            let is_output = outline
                .tables
                .iter()
                .any(|own| own.outputs.contains(&variable));
            let is_own = Some(variable) == owner && outline.scopes[self.scope].function.is_none();
            !(is_own || is_output && outline.scopes[outline.homes[variable].0].owner == owner)
        };
        outline.around(self.scope).into_iter().find_map(|scope| {
            let named = outline
                .named(scope, name)
                .into_iter()
                .filter(is_other)
                .collect_vec();
            // The outermost scope has the outputs of all tables, and two of those may have one name.
            named
                .first()
                .copied()
                .filter(|_| named.len() == 1 || outline.scopes[scope].parent.is_some())
        })
    }

    fn unknown(&mut self, name: &str) -> Result<usize, String> {
        let slip = self.outline.slip(&self.outline.around(self.scope), name);
        if self.is_strict || slip.is_some() || self.outline.scopes[self.scope].unknown.is_some() {
            let hint = slip
                .map(|known| format!("; did you mean {}?", quoted(known)))
                .unwrap_or_default();
            return Err(format!(
                "names {}, which is declared nowhere{hint}",
                quoted(name)
            ));
        }
        Ok(self.add_input(name))
    }

    fn parameters(&self, variable: usize) -> Option<Vec<String>> {
        let own = &self.outline.variables;
        let parameters = self.outline.functions.get(&variable)?;
        Some(
            parameters
                .iter()
                .map(|&parameter| own[parameter].name.clone())
                .collect_vec(),
        )
    }

    fn is_field(&self, name: &str) -> bool {
        self.outline.fields.find(name).is_some()
    }

    fn part(&mut self, whole: usize, name: &str) -> Option<usize> {
        let (own, scope) = (&self.outline.variables[whole], self.outline.homes[whole].0);
        let origin = Origin {
            text: format!("{}.{name}", own.name),
            ..own.origin.clone()
        };
        let (key, function) = (format!("\0{whole}.{name}"), own.function);
        Some(
            self.outline
                .named(scope, &key)
                .first()
                .copied()
                .unwrap_or_else(|| {
                    let part = self.outline.add(
                        scope,
                        origin,
                        Logic::Defined(Definition::Part(whole, name.into())),
                    );
                    self.outline.variables[part].function = function;
                    self.outline.name(scope, &key, part);
                    part
                }),
        )
    }
}

impl<'o> FeelNames<'o> {
    /// Those that the definition of a variable sees.
    pub fn of(outline: &'o mut Outline, variable: usize) -> Self {
        Self {
            scope: outline.homes[variable].0,
            outline,
            is_strict: false,
        }
    }

    /// Camunda's files declare no inputs, and only name them.
    fn add_input(&mut self, name: &str) -> usize {
        let scopes = self.outline.around(self.scope);
        let (file, owner) = (
            scopes[scopes.len().saturating_sub(2)],
            self.outline.scopes[self.scope].owner,
        );
        let source = owner
            .map(|owner| self.outline.variables[owner].origin.source.clone())
            .unwrap_or_default();
        let input = self.outline.add(
            file,
            Origin {
                source,
                place: None,
                text: name.into(),
            },
            Logic::Input,
        );
        self.outline.variables[input].is_public = true;
        self.outline.name(file, name, input);
        input
    }

    fn error(&self, misread: Misread, origin: &Origin) -> TableError {
        match misread {
            Misread::Mistake(problem) => origin.error(
                self.outline.scopes[self.scope]
                    .unknown
                    .unwrap_or(TableErrorKind::Malformed),
                &problem,
            ),
            Misread::Grammar(problem) => origin.error(TableErrorKind::Unsupported, &problem),
        }
    }

    /// The FEEL that defines a variable.
    pub fn formula(&mut self, text: &str, variable: usize) -> Result<Formula, TableError> {
        let origin = Origin {
            text: text.into(),
            ..self.outline.variables[variable].origin.clone()
        };
        self.outline.variables[variable].origin = origin.clone();
        formula::parse(text, Spelling::Feel, self).map_err(|misread| self.error(misread, &origin))
    }

    /// The same for the input of a table, which needs no declaration if it is a name.
    pub fn input(&mut self, text: &str, variable: usize) -> Result<Formula, TableError> {
        self.is_strict = is_name(text);
        self.formula(text, variable).or_else(|error| {
            let mut steps = text.split('.');
            let first = steps.next().filter(|_| self.is_strict).ok_or(error)?;
            let whole = self.find(first).unwrap_or_else(|| self.add_input(first));
            Ok(Formula::Variable(steps.fold(whole, |whole, name| {
                self.part(whole, name).unwrap_or(whole)
            })))
        })
    }

    pub fn invocation(
        &mut self,
        name: &str,
        bindings: &[(String, usize)],
        variable: usize,
    ) -> Result<Formula, TableError> {
        let origin = self.outline.variables[variable].origin.clone();
        let Some((function, parameters)) = self
            .find(name)
            .and_then(|function| Some((function, self.parameters(function)?)))
        else {
            return Err(origin.error(
                TableErrorKind::Unsupported,
                &format!(
                    "invokes {}, and only business knowledge models are read",
                    quoted(name)
                ),
            ));
        };
        if let Some((unknown, _)) = bindings.iter().find(|(own, _)| !parameters.contains(own)) {
            return Err(origin.error(
                TableErrorKind::Malformed,
                &format!(
                    "gives {} a parameter {}, which it lacks",
                    quoted(name),
                    quoted(unknown)
                ),
            ));
        }
        let argument = |parameter: &String| {
            bindings
                .iter()
                .find(|(own, _)| own == parameter)
                .map_or(Formula::Constant(Value::Null), |&(_, own)| {
                    Formula::Variable(own)
                })
        };
        Ok(Formula::Call(
            function,
            parameters.iter().map(argument).collect_vec(),
        ))
    }
}

fn is_literal(word: &Word) -> bool {
    word.form == Form::Quoted
        || word.text.parse::<bool>().is_ok()
        || word.text.parse::<Decimal>() != Err(ParseError::Malformed)
        || formula::moment(&word.text).is_some()
}

struct Reader<'r> {
    resolver: &'r mut dyn Resolving,
    table: usize,
    formulas: Formulas,
}

/// Finds the formulas of a table, and adds an input for each variable that its cells compare with.
pub(super) fn read(resolver: &mut dyn Resolving, table: usize) -> Result<Formulas, TableError> {
    let draft = resolver.draft(table)?;
    let (rows, columns) = (draft.rows.len(), draft.columns.len());
    for row in &mut draft.rows {
        for (cell, column) in row
            .cells
            .iter_mut()
            .zip(&mut draft.columns)
            .filter(|(_, column)| !column.heading.is_output)
        {
            cell.syntax.each_test(&mut |test| match test {
                Syntax::Compare(Relation::Eq | Relation::Ne, word)
                    if word.form != Form::Quoted && word.text == "null" =>
                {
                    (word.form, column.may_be_empty) = (Form::Empty, true);
                }
                _ => {}
            });
        }
    }
    let mut reader = Reader {
        resolver,
        table,
        formulas: Formulas::default(),
    };
    for column in 0..columns {
        match reader.resolver.draft(table)?.columns[column]
            .heading
            .is_output
        {
            true => (0..rows)
                .map(Some)
                .chain([None])
                .try_for_each(|row| reader.output((row, column)))?,
            false => (0..rows).try_for_each(|row| reader.test(row, column))?,
        }
    }
    Ok(reader.formulas)
}

impl Reader<'_> {
    fn names(&mut self) -> FeelNames<'_> {
        let outline = self.resolver.outline();
        FeelNames {
            scope: outline.tables[self.table].scope,
            outline,
            is_strict: false,
        }
    }

    fn add(
        &mut self,
        address: Address,
        parsed: Result<Formula, Misread>,
    ) -> Result<(), TableError> {
        let origin = origin_of(self.resolver.draft(self.table)?, address);
        let formula = parsed.map_err(|misread| self.names().error(misread, &origin))?;
        formula
            .variables()
            .into_iter()
            .try_for_each(|used| self.resolver.require(used))?;
        self.formulas.add(
            self.resolver.outline(),
            self.table,
            address,
            formula,
            Language::Feel,
        )
    }

    fn output(&mut self, address: Address) -> Result<(), TableError> {
        // The point of a time has lost its zone, so a time is given by a formula.
        let is_constant = |word: &&Word| {
            is_literal(word)
                && (word.form == Form::Quoted
                    || !matches!(formula::moment(&word.text), Some(Value::Clock(_))))
        };
        let Some(word) = output_word(self.resolver.draft(self.table)?, address)
            .filter(|word| !is_constant(word))
            .cloned()
        else {
            return Ok(());
        };
        let parsed = formula::parse(&word.text, Spelling::Feel, &mut self.names());
        let error = match self.add(address, parsed) {
            Err(error) if error.kind() == TableErrorKind::Unsupported => error,
            added => return added,
        };
        // Gaps and overlaps do not depend on what a row gives.
        if self.formulas.notes.is_empty() {
            self.formulas.notes.push(format!(
                "{}: {}; the table can be checked, and not run",
                error.place().unwrap_or_default(),
                error.cause()
            ));
        }
        let (origin, outline) = (
            origin_of(self.resolver.draft(self.table)?, address),
            self.resolver.outline(),
        );
        let refused = outline.add(
            outline.tables[self.table].scope,
            origin,
            Logic::Defined(Definition::Refused(error)),
        );
        self.add(address, Ok(Formula::Variable(refused)))
    }

    fn test(&mut self, row: usize, column: usize) -> Result<(), TableError> {
        let cell = &self.resolver.draft(self.table)?.rows[row].cells[column];
        let (mut others, mut is_exact) = (Vec::new(), cell.syntax.as_formula().is_none());
        cell.syntax
            .each_word(&mut |word, is_ordered| match is_literal(word) {
                true => is_exact &= !(is_ordered && word.form == Form::Quoted),
                false => others.push((word.text.clone(), is_ordered)),
            });
        for (text, is_ordered) in others {
            is_exact = is_exact && self.link(&text, is_ordered, column)?;
        }
        if is_exact {
            return Ok(());
        }
        let draft = self.resolver.draft(self.table)?;
        let (text, name) = (
            draft.rows[row].cells[column].text.clone(),
            folded_name(&draft.columns[column].heading.name),
        );
        let is_number = |end: &str| end.trim().parse::<Decimal>().is_ok();
        if let Some((low, high)) = text
            .split_once('-')
            .filter(|&(low, high)| is_number(low) && is_number(high))
        {
            let problem = format!(
                "is a subtraction in FEEL; for a range, write `[{}..{}]`",
                low.trim(),
                high.trim()
            );
            return Err(
                origin_of(draft, (Some(row), column)).error(TableErrorKind::Unsupported, &problem)
            );
        }
        draft.columns[column].is_open = true;
        let outline = self.resolver.outline();
        let subject = outline.tables[self.table]
            .inputs
            .iter()
            .copied()
            .find(|&own| folded_name(&outline.variables[own].name) == name);
        let parsed = formula::parse_tests(
            &text,
            Spelling::Feel,
            &mut self.names(),
            subject.unwrap_or_default(),
        );
        self.add((Some(row), column), parsed)
    }

    /// Whether a word of a cell is another input, with any offset. It adds that input if it can.
    fn link(&mut self, text: &str, is_ordered: bool, column: usize) -> Result<bool, TableError> {
        let (other, has_offset) = match formula::parse(text, Spelling::Feel, &mut self.names()) {
            Ok(Formula::Variable(other)) => (other, false),
            Ok(Formula::Apply(Operation::Add | Operation::Subtract, parts)) => match parts[..] {
                [
                    Formula::Variable(other),
                    Formula::Constant(Value::Number(_)),
                ] => (other, true),
                _ => return Ok(false),
            },
            _ => return Ok(false),
        };
        self.resolver.require(other)?;
        let outline = self.resolver.outline();
        let (pending, variable) = (&mut outline.tables[self.table], &outline.variables[other]);
        let draft = pending.draft.as_mut().map_err(|error| error.clone())?;
        let (own, name) = (&draft.columns[column], variable.name.clone());
        let namesake = draft.columns.iter().find(|known| {
            !known.heading.is_output && folded_name(&known.heading.name) == folded_name(&name)
        });
        let kind = variable.ty.kind().or(own.heading.kind);
        let fits = kind.is_some_and(|kind| {
            own.heading.kind.is_none_or(|own| own.matches(kind))
                && (kind.is_number() || !has_offset)
        });
        let is_single = matches!(variable.ty.shape, Shape::Any | Shape::Single(_));
        if own.may_be_empty
            || own.heading.name == name
            || !text.starts_with(&name)
            || is_ordered && matches!(kind, Some(Kind::Text | Kind::Bool))
        {
            return Ok(false);
        } else if let Some(namesake) = namesake {
            return Ok(namesake.heading.name == name && !namesake.may_be_empty);
        } else if !fits || !is_single {
            return Ok(false);
        }
        draft.add_input(Heading {
            name: name.clone(),
            kind,
            ..Heading::default()
        });
        let (scope, origin) = (
            pending.scope,
            Origin {
                text: name.clone(),
                ..variable.origin.clone()
            },
        );
        let input = outline.add(scope, origin, Outline::formula(Formula::Variable(other)));
        outline.name(scope, &name, input);
        outline.tables[self.table].inputs.push(input);
        self.resolver.require(input).map(|()| true)
    }
}

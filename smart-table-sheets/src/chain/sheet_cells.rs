//! Finds the formulas among a sheet's cells.
//!
//! A sheet's text needs no quotes, so `amount * 5%` and `Bed + breakfast` look alike. A cell is a
//! formula if it computes with a column, or starts with `=` and names one. Where that leaves it
//! open, as with `zone-1`, the other cells of its column decide. What looks like a formula with a
//! slip in it is refused, since as text it would be given out in place of a price.

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use super::formulas::{Address, Formulas, Resolving, origin_of, output_word};
use super::graph::{Definition, Origin};
use super::outline::{ALL_INPUTS, ALL_OUTPUTS, Logic, Outline};
use crate::decision::{Column, build};
use crate::formula::{self, Formula, Language, Misread, Names, Operation, Spelling, Type, Value};
use crate::notation::{
    Form, Habits, Heading, Kind, Syntax, Word, after_keyword, folded_name, has_text,
    is_zero_padded, truth,
};
use crate::sheet::{TableError, TableErrorKind};

/// Stands in a tree for a name that is not known.
const UNKNOWN: usize = usize::MAX;

/// What a column that tests nothing is tried as, if a formula uses it.
const KINDS_TRIED: [Kind; 4] = [Kind::Decimal, Kind::Date, Kind::Bool, Kind::Text];
/// Every combination of those is tried for up to this many such columns in one formula.
const MAX_UNTYPED: u32 = 4;

/// In a text that is no formula, names of columns are looked for in up to this many words in a row.
const MAX_WORDS_IN_NAME: usize = 4;

/// Among numbers these say that there is none, however few the numbers are.
const INSTEAD_OF_NUMBERS: [&str; 12] = [
    "on request",
    "upon request",
    "on application",
    "by quote",
    "quote",
    "poa",
    "n/a",
    "tbd",
    "tba",
    "call",
    "not available",
    "auf anfrage",
];

/// The names that a cell can see: its table's inputs, the outputs to its left, and the columns of
/// the other tables.
struct SheetNames<'r> {
    resolver: &'r mut dyn Resolving,
    table: usize,
    /// How many outputs are to its left.
    outputs: usize,
    /// The input whose heading it is, which that cannot name.
    heading: Option<usize>,
    found: Vec<usize>,
    unknown: Vec<String>,
}

impl Names for SheetNames<'_> {
    fn find(&mut self, name: &str) -> Option<usize> {
        let outline = &*self.resolver.outline();
        let own = &outline.tables[self.table];
        let (ours, theirs): (Vec<_>, Vec<_>) = outline
            .named(ALL_OUTPUTS, name)
            .into_iter()
            .partition(|output| own.outputs.contains(output));
        let is_other = |input: &usize| {
            self.heading
                .is_none_or(|own| outline.variables[own].name != outline.variables[*input].name)
        };
        let found = (outline.named(own.scope, name).into_iter().find(is_other))
            .or(ours
                .into_iter()
                .find(|output| own.outputs[..self.outputs].contains(output)))
            .or(theirs.first().copied().filter(|_| theirs.len() == 1))
            .or(outline
                .named(ALL_INPUTS, name)
                .into_iter()
                .filter(is_other)
                .find(|_| theirs.is_empty()));
        self.found.extend(found);
        found
    }

    fn unknown(&mut self, name: &str) -> Result<usize, String> {
        self.unknown.push(name.into());
        Ok(UNKNOWN)
    }

    fn may_be_rate(&mut self, variable: usize) -> bool {
        variable == UNKNOWN
            || self.column_has(variable, &|text| {
                text.contains('%') || text.starts_with("0.")
            })
    }
}

impl<'r> SheetNames<'r> {
    fn new(resolver: &'r mut dyn Resolving, table: usize, outputs: usize) -> Self {
        Self {
            resolver,
            table,
            outputs,
            heading: None,
            found: Vec::new(),
            unknown: Vec::new(),
        }
    }

    /// Whether the name of a variable's column passes a test, or some cell of it does.
    fn column_has(&mut self, variable: usize, test: &dyn Fn(&str) -> bool) -> bool {
        let outline = &*self.resolver.outline();
        let name = &outline.variables[variable].name;
        let drafts = outline
            .tables
            .iter()
            .filter_map(|table| table.draft.as_ref().ok());
        has_text(&name.to_lowercase(), "rate")
            || drafts.into_iter().any(|draft| {
                let mut columns =
                    (0..draft.columns.len()).filter(|&at| draft.columns[at].heading.name == *name);
                columns.any(|at| {
                    draft.rows.iter().any(|row| {
                        row.cells[at].syntax.as_formula().is_none()
                            && test(&row.cells[at].text)
                            && !row.cells[at].text.contains('*')
                    })
                })
            })
    }

    /// Resolves a variable. An input that no table feeds takes its type from its column.
    fn require(&mut self, variable: usize) -> Result<(), TableError> {
        if self.resolver.outline().tables[self.table]
            .outputs
            .contains(&variable)
        {
            return Ok(());
        }
        self.resolver.require(variable)?;
        let outline = self.resolver.outline();
        let home = outline
            .tables
            .iter()
            .find(|table| table.inputs.contains(&variable));
        if let Some((table, draft)) = home
            .and_then(|table| Some((table, table.draft.as_ref().ok()?)))
            .filter(|_| outline.variables[variable].column.is_none())
        {
            // A fault is raised when that table is built. Until then its formulas may be taken for text.
            for (&input, column) in table
                .inputs
                .iter()
                .zip(build::inputs(draft).unwrap_or_default())
            {
                outline.variables[input].column = Some(Box::new(column));
            }
        }
        let own = &mut outline.variables[variable];
        if let (Definition::Given | Definition::Refused(_), Some(column)) =
            (&own.definition, &own.column)
            && (column.kind() != Kind::Text || !column.symbols().names.is_empty())
        {
            own.ty = column.kind().into();
        }
        Ok(())
    }

    /// Whether one of the names that were found may hold numbers, dates or times.
    fn computes(&mut self, variables: &[usize]) -> bool {
        let mut known = variables.iter().filter(|&&own| own != UNKNOWN);
        known.any(|&own| {
            self.require(own).is_err()
                || !matches!(
                    self.resolver.outline().variables[own].ty.kind(),
                    Some(Kind::Text | Kind::Bool)
                )
        })
    }

    /// The rest of a sentence about a formula with an unknown name, and whether that is near a known one.
    fn misspelling(&mut self) -> (String, bool) {
        let (outline, name) = (&*self.resolver.outline(), &self.unknown[0]);
        let slip = outline.slip(&[ALL_INPUTS, ALL_OUTPUTS], name);
        let advice = match (outline.named(ALL_OUTPUTS, name).len(), slip) {
            (0, Some(known)) => format!("which is no column; did you mean {}?", quoted(known)),
            (0, None) => {
                "which is no column; add one, or put the cell in quotes if it is text".into()
            }
            (1, _) => "which is an output that is not to its left; move that column".into(),
            _ => "which several tables give; rename all but one".into(),
        };
        (format!("names {}, {advice}", quoted(name)), slip.is_some())
    }

    /// Resolves a formula's variables, and finds types that fit it for those that have none.
    fn prepare(&mut self, formula: &Formula, prefers_text: bool) -> Result<(), TableError> {
        let variables = formula.variables();
        variables.iter().try_for_each(|&own| self.require(own))?;
        let outline = self.resolver.outline();
        let is_untyped = |&own: &usize| {
            outline.variables[own].ty == Type::default()
                && matches!(outline.variables[own].definition, Definition::Given)
                && !outline.tables[self.table].outputs.contains(&own)
        };
        let untyped = variables.iter().copied().filter(is_untyped).collect_vec();
        let kind = |trial: usize, at: usize| match formula {
            Formula::Variable(_) if prefers_text => Kind::Text,
            _ => {
                KINDS_TRIED[trial / KINDS_TRIED.len().pow((at as u32).min(MAX_UNTYPED))
                    % KINDS_TRIED.len()]
            }
        };
        let fits = |&trial: &usize| {
            let ty = |own: usize| {
                untyped.iter().position(|&other| other == own).map_or_else(
                    || outline.variables[own].ty.clone(),
                    |at| kind(trial, at).into(),
                )
            };
            formula.type_of(&ty, Language::Sheet).is_ok()
        };
        let trial = (0..KINDS_TRIED
            .len()
            .pow((untyped.len() as u32).min(MAX_UNTYPED)))
            .find(fits)
            .unwrap_or(0);
        for (at, &own) in untyped.iter().enumerate() {
            let own = &mut outline.variables[own];
            own.ty = kind(trial, at).into();
            own.column = Some(Box::new(Column::open(&own.name, kind(trial, at))));
        }
        // A column that tests nothing reads a case's value as what its formulas take it for.
        for own in variables {
            let (variable, home) = (
                &outline.variables[own],
                outline
                    .tables
                    .iter_mut()
                    .find(|table| table.inputs.contains(&own)),
            );
            let is_untested = untyped.contains(&own)
                || variable
                    .column
                    .as_ref()
                    .is_some_and(|column| column.is_blank());
            let columns = home
                .into_iter()
                .filter(|_| is_untested)
                .flat_map(|table| &mut table.draft)
                .flat_map(|draft| &mut draft.columns);
            columns
                .filter(|column| !column.heading.is_output && column.heading.name == variable.name)
                .for_each(|column| column.computed = variable.ty.kind());
        }
        Ok(())
    }

    fn read(&mut self, text: &str, habits: Habits) -> Reading {
        let is_call = |text: &str| {
            text.split_once('(').is_some_and(|(name, _)| {
                ["min", "max", "abs", "floor", "ceiling", "round"].contains(&&*name.to_lowercase())
            })
        };
        if !text.contains([
            '=', '(', '*', '/', '+', '-', '−', '×', '÷', '^', '<', '>', '%',
        ]) && after_keyword(text, "if").is_none()
        {
            return Reading::Text;
        }
        (self.found, self.unknown) = (Vec::new(), Vec::new());
        let has_sign = text.starts_with('=');
        let multiplies = text.contains(['*', '×']) || has_text(text, " / ") || is_call(text);
        let formula =
            match formula::parse(text.trim_start_matches('='), Spelling::Sheet(habits), self) {
                Ok(formula) => formula,
                Err(Misread::Name(problem) | Misread::Grammar(problem)) => {
                    let words = text
                        .split(|c: char| !c.is_alphanumeric() && c != '_')
                        .filter(|word| word.starts_with(char::is_alphabetic));
                    let words = words.collect_vec();
                    for length in 1..=MAX_WORDS_IN_NAME {
                        words
                            .windows(length)
                            .for_each(|name| _ = self.find(&name.join(" ")));
                    }
                    let (found, problem) = (
                        self.found.clone(),
                        format!("looks like a formula, and {problem}"),
                    );
                    return match has_sign
                        || multiplies
                        || text.contains(['%', '+'])
                        || text.starts_with('(')
                        || after_keyword(text, "if").is_some_and(|rest| has_text(rest, " then "))
                    {
                        true if has_sign && !found.is_empty() => Reading::Faulty(problem),
                        true if self.computes(&found) => Reading::Suspect(problem),
                        _ => Reading::Text,
                    };
                }
            };
        let (variables, mut has_number) = (formula.variables(), false);
        formula.each(&mut |part| has_number |= matches!(part, Formula::Constant(Value::Number(_))));
        let is_spaced = text.contains([' ', '+', '(']) || multiplies;
        if !self.unknown.is_empty() {
            let (problem, is_slip) = self.misspelling();
            let has_rate = multiplies
                && has_number
                && (text.contains('%') || !text.starts_with(|c: char| c.is_ascii_digit()));
            return match has_sign && (is_slip || variables.len() > 1) {
                true => Reading::Faulty(problem),
                false if has_sign && !is_call(text) => Reading::Doubtful(problem),
                false
                    if has_rate
                        || is_call(text)
                        || is_slip && (has_number || text.starts_with('(')) && is_spaced
                        || is_spaced && self.computes(&variables) =>
                {
                    Reading::Suspect(problem)
                }
                false => Reading::Text,
            };
        }
        match &formula {
            _ if variables.is_empty() => Reading::Text,
            _ if has_sign || text.starts_with('(') && text.ends_with(')') => {
                Reading::Formula(formula)
            }
            Formula::Variable(_) => Reading::Text,
            Formula::Apply(Operation::If, _) => Reading::Formula(formula),
            _ if !self.computes(&variables) => Reading::Text,
            Formula::Apply(Operation::Compare(_) | Operation::And | Operation::Or, _) => {
                Reading::Either(formula)
            }
            _ if !is_spaced && !text.contains('/') => Reading::Either(formula),
            _ => Reading::Formula(formula),
        }
    }
}

/// What a cell seems to be by itself. A problem is the rest of a sentence about it.
enum Reading {
    Text,
    Formula(Formula),
    /// A formula among numbers, truths and formulas, and else a label such as `age < 18`.
    Either(Formula),
    /// A formula with a mistake, unless all the rest of its column is text.
    Suspect(String),
    /// The same only among numbers and formulas.
    Doubtful(String),
    Faulty(String),
}

/// The formula that an input's heading is, such as `income - rent`.
pub(super) fn heading(
    resolver: &mut dyn Resolving,
    input: usize,
) -> Result<Option<Formula>, TableError> {
    let outline = resolver.outline();
    let (origin, table) = (
        outline.variables[input].origin.clone(),
        outline
            .tables
            .iter()
            .position(|table| table.inputs.contains(&input)),
    );
    let has_sign = origin.text.starts_with('=');
    let Some(table) = table.filter(|_| {
        has_sign
            || origin.text.contains(['*', '×'])
            || [" / ", " + ", " - "]
                .iter()
                .any(|sign| has_text(&origin.text, sign))
    }) else {
        return Ok(None);
    };
    let mut names = SheetNames {
        heading: Some(input),
        ..SheetNames::new(resolver, table, 0)
    };
    let mut parsed = formula::parse(
        origin.text.trim_start_matches('='),
        Spelling::Sheet(Habits::PLAIN),
        &mut names,
    );
    // With a sign before it, a heading may bring inputs of its own.
    if has_sign && parsed.is_ok() && !names.unknown.is_empty() {
        for name in std::mem::take(&mut names.unknown) {
            let outline = names.resolver.outline();
            let added = outline.add(
                outline.tables[table].scope,
                Origin {
                    text: name,
                    ..origin.clone()
                },
                Logic::Defined(Definition::Given),
            );
            outline.name_column(ALL_INPUTS, added);
        }
        parsed = formula::parse(
            &origin.text[1..],
            Spelling::Sheet(Habits::PLAIN),
            &mut names,
        );
    }
    match parsed {
        Ok(formula)
            if names.unknown.is_empty() && (has_sign || names.computes(&formula.variables())) =>
        {
            names.prepare(&formula, false).map(|()| Some(formula))
        }
        Err(Misread::Name(problem) | Misread::Grammar(problem)) if has_sign => {
            Err(origin.error(TableErrorKind::Malformed, &problem))
        }
        _ => Ok(None),
    }
}

/// Finds the formulas of a table, and adds an input for each column of another that it compares with.
pub(super) fn read(resolver: &mut dyn Resolving, table: usize) -> Result<Formulas, TableError> {
    let (mut formulas, mut names) = (Formulas::default(), SheetNames::new(resolver, table, 0));
    let columns = names
        .resolver
        .draft(table)?
        .columns
        .iter()
        .map(|column| (column.heading.is_output, column.heading.is_literal))
        .collect_vec();
    // The words of a guard would make its column text, so the columns are typed again without them.
    let mut guards = Vec::new();
    for column in (0..columns.len()).filter(|&at| columns[at] == (false, false)) {
        guards.append(&mut find_guards(&mut names, column)?);
    }
    let outline = names.resolver.outline();
    for &input in outline.tables[table]
        .inputs
        .iter()
        .filter(|_| !guards.is_empty())
    {
        let own = &mut outline.variables[input];
        if matches!(own.definition, Definition::Given) && own.column.take().is_some() {
            own.ty = Type::default();
        }
    }
    for (address, text) in guards {
        add_guard(&mut names, address, &text, &mut formulas)?;
    }
    for (at, column) in (0..columns.len()).filter(|&at| columns[at].0).enumerate() {
        names.outputs = at;
        let kind = if columns[column].1 {
            Some(Kind::Text)
        } else {
            read_outputs(&mut names, column, &mut formulas)?
        };
        let outline = names.resolver.outline();
        let ty = formulas
            .types
            .get(&column)
            .map(|ty| kind.map_or(ty.clone(), |kind| ty.or(&kind.into())));
        let output = outline.tables[table].outputs[at];
        outline.variables[output].ty = ty.or(kind.map(Type::from)).unwrap_or_default();
    }
    Ok(formulas)
}

/// The cells of an input that only a formula can test, each with that formula.
fn find_guards(
    names: &mut SheetNames<'_>,
    column: usize,
) -> Result<Vec<(Address, String)>, TableError> {
    let (table, mut guards) = (names.table, Vec::new());
    let draft = names.resolver.draft(table)?;
    let (habits, mut open) = (draft.columns[column].habits, Symbols::default());
    let listed = draft.columns[column]
        .heading
        .values
        .iter()
        .filter_map(Syntax::listed)
        .flatten()
        .next()
        .is_some();
    let is_open = |word: &Word| {
        word.form == Form::Operand && !listed && word.text.contains(char::is_alphabetic)
    };
    for row in &draft.rows {
        row.cells[column].syntax.each_word(&mut |word, is_ordered| {
            if is_open(word) && is_ordered
                || word.form != Form::Quoted && !listed && word.text.contains(['*', '('])
            {
                open.add(&word.text);
            }
        });
    }
    let mut computed = Symbols::default();
    for text in &open.names {
        let formula = match names.read(&format!("={text}"), habits) {
            Reading::Formula(formula) => formula,
            _ => continue,
        };
        let link = match &formula {
            Formula::Variable(other) => Some(*other),
            Formula::Apply(Operation::Add | Operation::Subtract, parts) => match parts[..] {
                [Formula::Variable(other), Formula::Constant(_)] => Some(other),
                _ => None,
            },
            _ => None,
        };
        match link.filter(|_| !text.starts_with('(')) {
            Some(other) => add_link(names, other)?,
            None if names.computes(&formula.variables()) => _ = computed.add(text),
            None => {}
        }
    }
    let compare = |relation: Relation, word: &Word| match habits.date(&word.text) {
        _ if word.form == Form::Empty => format!("? {relation} null"),
        Some(Ok(date)) => format!("? {relation} date(\"{date}\")"),
        _ => format!("? {relation} ({})", word.text),
    };
    for (row, rule) in names.resolver.draft(table)?.rows.iter_mut().enumerate() {
        let (syntax, mut computes) = (&mut rule.cells[column].syntax, false);
        syntax.each_word(&mut |word, _| {
            computes |= word.form != Form::Quoted && computed.find(&word.text).is_some()
        });
        if computes {
            *syntax = Syntax::formula(syntax.spell_as_formula(&compare));
        }
        guards.extend(
            syntax
                .as_formula()
                .map(|text| ((Some(row), column), text.into())),
        );
    }
    Ok(guards)
}

/// Makes an input of a variable that a cell compares with, unless it is one.
fn add_link(names: &mut SheetNames<'_>, other: usize) -> Result<(), TableError> {
    let (table, outline) = (names.table, names.resolver.outline());
    if outline.tables[table].inputs.contains(&other) {
        return Ok(());
    }
    names.require(other)?;
    let outline = names.resolver.outline();
    let (origin, kind) = (
        outline.variables[other].origin.clone(),
        outline.variables[other].ty.kind(),
    );
    let (name, scope) = (
        outline.variables[other].name.clone(),
        outline.tables[table].scope,
    );
    let input = outline.add(
        scope,
        Origin {
            text: name.clone(),
            ..origin
        },
        Outline::formula(Formula::Variable(other)),
    );
    outline.name_column(scope, input);
    outline.tables[table].inputs.push(input);
    names.resolver.draft(table)?.add_input(Heading {
        name,
        kind,
        ..Heading::default()
    });
    names.resolver.require(input)
}

fn add_guard(
    names: &mut SheetNames<'_>,
    address: Address,
    text: &str,
    formulas: &mut Formulas,
) -> Result<(), TableError> {
    let draft = names.resolver.draft(names.table)?;
    let (origin, column) = (origin_of(draft, address), &draft.columns[address.1]);
    let (habits, name) = (column.habits, column.heading.name.clone());
    let subject = names.find(&name).unwrap_or_default();
    names.unknown.clear();
    let formula = match formula::parse_tests(text, Spelling::Sheet(habits), names, subject) {
        Ok(_) if !names.unknown.is_empty() => Err(names.misspelling().0),
        Ok(formula) => Ok(formula),
        Err(Misread::Name(problem) | Misread::Grammar(problem)) => Err(problem),
    };
    let formula = formula.map_err(|problem| origin.error(TableErrorKind::Malformed, &problem))?;
    names.prepare(&formula, false)?;
    formulas.add(
        names.resolver.outline(),
        names.table,
        address,
        formula,
        Language::Sheet,
    )
}

/// What the cells of an output that are no formulas have been found to be.
#[derive(Default)]
struct Company {
    numbers: usize,
    /// Whether some number looks like money.
    has_prices: bool,
    has_codes: bool,
    /// The kind of its dates or truths.
    other: Option<Kind>,
    texts: Vec<(Address, String)>,
}

/// Reads a column of outputs, and gives the kind of its other cells if they have one.
fn read_outputs(
    names: &mut SheetNames<'_>,
    column: usize,
    formulas: &mut Formulas,
) -> Result<Option<Kind>, TableError> {
    let (table, mut company, mut open) = (names.table, Company::default(), Vec::new());
    let draft = &*names.resolver.draft(table)?;
    let (own, mut listed) = (&draft.columns[column], Symbols::new(true));
    own.heading
        .values
        .iter()
        .filter_map(Syntax::listed)
        .flatten()
        .for_each(|word| _ = listed.add(&word.text));
    let (habits, declared) = (own.habits, own.heading.kind);
    for address in (0..draft.rows.len())
        .map(Some)
        .chain([None])
        .map(|row| (row, column))
    {
        let Some(Word { text, form }) = output_word(draft, address) else {
            continue;
        };
        let own = address
            .0
            .map_or(habits, |row| own.habits_of(&draft.rows[row].cells[column]));
        match own.number(text) {
            _ if *form == Form::Quoted
                || listed.find(text).is_some()
                    && !text.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                company.texts.push((address, text.clone()))
            }
            Some(number) => {
                company.numbers += 1;
                company.has_codes |= is_zero_padded(text);
                company.has_prices |=
                    number.is_ok_and(|number| number.places == 2 || number.unit.is_some());
            }
            None if own.date(text).is_some() => company.other = Some(Kind::Date),
            None if truth(text, false).is_some() => company.other = Some(Kind::Bool),
            None => open.push((address, text.clone())),
        }
    }
    let mut readings = Vec::new();
    for (address, text) in open {
        match names.read(&text, habits) {
            Reading::Text => company.texts.push((address, text)),
            reading => readings.push((address, reading)),
        }
    }
    let has_formulas = readings
        .iter()
        .any(|(_, reading)| matches!(reading, Reading::Formula(_)));
    let is_text = declared == Some(Kind::Text);
    let computes = has_formulas
        || !is_text && (company.numbers > 0 || company.other.is_some() || declared.is_some());
    let is_alone = readings.len() == 1 && company.texts.is_empty();
    for (address, reading) in readings {
        let origin = origin_of(names.resolver.draft(table)?, address);
        let formula = match reading {
            Reading::Formula(formula) => formula,
            Reading::Either(formula) if computes || is_alone && !is_text => formula,
            Reading::Faulty(problem) => {
                return Err(origin.error(TableErrorKind::Malformed, &problem));
            }
            Reading::Suspect(problem) if computes || company.texts.is_empty() => {
                return Err(origin.error(TableErrorKind::Malformed, &problem));
            }
            Reading::Doubtful(problem) if computes => {
                return Err(origin.error(TableErrorKind::Malformed, &problem));
            }
            Reading::Either(_) if formulas.notes.is_empty() => {
                formulas.notes.push(format!(
                    "{} is taken for text; write `=` before it if it is a formula",
                    quoted(&origin.text)
                ));
                continue;
            }
            _ => continue,
        };
        names.prepare(
            &formula,
            company.numbers == 0 && (is_text || !company.texts.is_empty()),
        )?;
        formulas.add(
            names.resolver.outline(),
            table,
            address,
            formula,
            Language::Sheet,
        )?;
    }
    let has_numbers = company.numbers > 0
        || formulas.types.get(&column).and_then(Type::kind) == Some(Kind::Decimal);
    if is_text
        || company.has_codes
        || !has_numbers
        || !listed.names.is_empty() && !company.texts.is_empty()
    {
        return Ok(
            if company.texts.is_empty() && !is_text && !company.has_codes {
                company
                    .other
                    .or((company.numbers > 0).then_some(Kind::Decimal))
            } else {
                Some(Kind::Text)
            },
        );
    }
    set_texts_aside(names, column, &company, has_formulas, formulas)
}

/// Lets words such as `on request` stand among numbers, and leaves a column of names as it is.
fn set_texts_aside(
    names: &mut SheetNames<'_>,
    column: usize,
    company: &Company,
    has_formulas: bool,
    formulas: &mut Formulas,
) -> Result<Option<Kind>, TableError> {
    let table = names.table;
    let is_usual = |(_, text): &(Address, String)| {
        INSTEAD_OF_NUMBERS
            .iter()
            .any(|usual| has_text(&text.to_lowercase(), usual))
    };
    let is_word = |(_, text): &(Address, String)| {
        !text.contains(|c: char| c.is_ascii_digit() || c == '#')
            && text.contains(char::is_alphabetic)
    };
    let is_mostly_numbers = company.numbers > company.texts.len();
    let draft = names.resolver.draft(table)?;
    let adds_up = draft
        .policy
        .is_some_and(|policy| !policy.picks_one() && !policy.lists());
    if adds_up
        || !company.texts.iter().all(is_word)
        || !(has_formulas
            || is_mostly_numbers
            || company.has_prices
            || company.texts.iter().all(is_usual))
    {
        // Beside a formula the column holds numbers, so a word that is none is refused.
        if has_formulas {
            draft.columns[column]
                .heading
                .kind
                .get_or_insert(Kind::Decimal);
        }
        return Ok(Some(if has_formulas || is_mostly_numbers {
            Kind::Decimal
        } else {
            Kind::Text
        }));
    }
    for (address, text) in &company.texts {
        let draft = names.resolver.draft(table)?;
        let (origin, is_quoted) = (
            origin_of(draft, *address),
            output_word(draft, *address).is_some_and(|word| word.form == Form::Quoted),
        );
        let is_own = folded_name(text) == folded_name(&draft.columns[column].heading.name);
        if !is_quoted && (names.find(text).is_some() || is_own) {
            let problem = format!(
                "is the name of a column; write {} for its value, or put it in quotes",
                quoted(&format!("= {text}"))
            );
            return Err(origin.error(TableErrorKind::Malformed, &problem));
        }
        formulas.add(
            names.resolver.outline(),
            table,
            *address,
            Formula::Constant(Value::Text(text.clone().into())),
            Language::Sheet,
        )?;
    }
    Ok((company.numbers > 0).then_some(Kind::Decimal))
}

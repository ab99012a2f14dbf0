//! The cells of an input that compute, or that compare with another table's column.

use smart_table_rules::Relation;
use smart_table_rules::datum::Symbols;

use super::names::SheetNames;
use super::reading::Reading;
use crate::chain::formulas::{Address, Formulas, origin_of};
use crate::chain::graph::Origin;
use crate::chain::outline::Outline;
use crate::formula::{self, Formula, Language, Misread, Names, Operation, Spelling};
use crate::notation::{Form, Heading, Syntax, Word};
use crate::sheet::{TableError, TableErrorKind};

/// The cells of an input that only a formula can test, each with that formula.
pub(super) fn find_guards(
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

pub(super) fn add_guard(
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
        Err(Misread::Mistake(problem) | Misread::Grammar(problem)) => Err(problem),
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

//! The cells of an output, of which each is read in the company of the others.

use smart_table_rules::datum::{Symbols, quoted};

use super::names::SheetNames;
use super::reading::Reading;
use crate::chain::formulas::{Address, Formulas, origin_of, output_word};
use crate::formula::{Formula, Language, Names, Type, Value};
use crate::notation::{Form, Kind, Syntax, Word, has_text, is_zero_padded, truth};
use crate::sheet::{TableError, TableErrorKind};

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
pub(super) fn read_outputs(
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
    if has_formulas || company.numbers >= company.texts.len() {
        refuse_near_formulas(names, &company.texts)?;
    }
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

/// Among numbers, `base`, `amount x 2` and `5 + 0.5 per kg` are formulas that have gone wrong.
fn refuse_near_formulas(
    names: &mut SheetNames<'_>,
    texts: &[(Address, String)],
) -> Result<(), TableError> {
    for (address, text) in texts {
        let draft = names.resolver.draft(names.table)?;
        let (origin, is_quoted) = (
            origin_of(draft, *address),
            output_word(draft, *address).is_some_and(|word| word.form == Form::Quoted),
        );
        let computes = text.contains(|c: char| c.is_ascii_digit())
            && (text.contains(['*', '×'])
                || [" x ", " + "].iter().any(|sign| has_text(text, sign))
                || text.starts_with(|c: char| c.is_ascii_digit())
                    && text.ends_with(')')
                    && !text.contains(' '));
        let problem = match names.find(text) {
            _ if is_quoted => continue,
            Some(_) => format!("is the name of a column; write {} for its value, or put it in quotes", quoted(&format!("= {text}"))),
            None if computes => "looks like a formula, and is none; write such as `5 + 0.5 * weight`, or put it in quotes".into(),
            None => continue,
        };
        return Err(origin.error(TableErrorKind::Malformed, &problem));
    }
    Ok(())
}

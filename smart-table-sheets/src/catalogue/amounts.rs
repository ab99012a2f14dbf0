//! Reads the shares of a sheet as its cells show them.
//!
//! A workbook stores 242.857142857143 and shows `$242.86`. The shopkeeper has set the price that is
//! shown, so that is the one to charge, in the currency that is shown.

use smart_table_rules::Collect;
use smart_table_rules::datum::{Decimal, ONE, Symbols, quoted};

use super::data::{Slip, SlipKind};
use super::header::Headed;
use crate::decision::place_in_sheet;
use crate::notation::{Habits, Heading, Topic, folded_name, is_among, units};
use crate::sheet::{Cell, TableError, TableErrorKind};

/// The decimal places of money.
pub(super) const CENTS: usize = 2;
/// Fuel and a few currencies have three places. More are what a division leaves.
const MAX_PLACES_OF_MONEY: usize = 3;

/// The names of totals that are money, and that have no word such as `price` or `cost` in them.
const TOTALS_OF_MONEY: &str = "parts net gross total subtotal list surcharge preis prix precio";

/// The nearest multiple of a step, with halves away from zero.
pub(super) fn rounded(units: i128, step: i128) -> i128 {
    let rest = units % step;
    units - rest
        + if 2 * rest.abs() >= step {
            step * rest.signum()
        } else {
            0
        }
}

pub(super) fn read(sheets: &mut [Headed], slips: &mut Vec<Slip>) -> Result<(), TableError> {
    // For each total, its first currency and the cell that has it.
    let (mut totals, mut currencies) = (Symbols::default(), Vec::<Option<(&str, String)>>::new());
    refuse_percentages(sheets)?;
    for own in sheets {
        let (header, first) = (own.header().clone(), own.header + 1);
        let shares = header
            .filled()
            .filter_map(|(at, text)| Some((at, Heading::after_sum(text)?)));
        for (column, heading) in shares.collect_vec() {
            let name = heading.split(':').next().unwrap_or_default().trim();
            let total = totals.add(&folded_name(name));
            let is_money = Topic::Money.is_in(name) || is_among(name, TOTALS_OF_MONEY);
            currencies.resize(totals.names.len(), None);
            let with_places = |places| {
                own.body()
                    .iter()
                    .filter(|record| places_in(record.content(column)) == Some(places))
                    .count()
            };
            let is_in_cents = with_places(CENTS) > with_places(MAX_PLACES_OF_MONEY);
            for record in &mut own.sheet.records[first..] {
                let Some(cell) = record.cells.get_mut(column) else {
                    continue;
                };
                let place =
                    || place_in_sheet([header.row, record.row], column, record.grid_columns);
                match (currency_of(cell), &currencies[total]) {
                    (Some(sign), None) => {
                        currencies[total] = Some((sign, format!("{}, {}", own.name, place())))
                    }
                    (Some(sign), Some((other, there))) if !units::is_same_unit(sign, other) => {
                        let cause = format!(
                            "{} is in {sign}, and {there} is in {other}; give all of {} in one currency",
                            quoted(cell.content()),
                            quoted(name)
                        );
                        return Err(own
                            .sheet
                            .source
                            .error(TableErrorKind::Malformed, cause)
                            .at(place()));
                    }
                    _ => {}
                }
                let places = show(cell, is_money);
                let problem = match cell.content() {
                    // The Accounting format shows 0 as a dash with room for two decimals.
                    "-" | "–" | "—" if is_money && !cell.text.ends_with("-   ") => {
                        "is a dash, which makes it free; write `0` if it is, or remove what is not sold"
                    }
                    _ if places > MAX_PLACES_OF_MONEY && is_money && cell.look.places.is_none() => {
                        "has fractions of a cent; round it, or give the cell a format with two decimal places"
                    }
                    text if is_money
                        && is_in_cents
                        && places_in(text) == Some(MAX_PLACES_OF_MONEY)
                        && !text.starts_with('0') =>
                    {
                        "has three decimal places among prices with two; if it is thousands, write it without the point"
                    }
                    text if text.contains(", ")
                        && text.as_bytes().windows(3).any(|own| {
                            own[1] == b',' && own[0].is_ascii_digit() && own[2].is_ascii_digit()
                        }) =>
                    {
                        "has a comma between digits, which parts two arguments; write a decimal with a point"
                    }
                    _ => continue,
                };
                let sentence = format!(
                    "the share of {} in {}, {} {problem}",
                    quoted(name),
                    own.name,
                    place()
                );
                slips.push(Slip::new(
                    SlipKind::Doubt,
                    &own.name,
                    Some(record.row),
                    sentence,
                ));
            }
        }
    }
    Ok(())
}

/// Beside amounts, a bare `10%` is meant as a percentage of something, and does not say of what.
fn refuse_percentages(sheets: &[Headed]) -> Result<(), TableError> {
    let (mut with_amounts, mut percentages) = (Symbols::default(), Vec::new());
    for own in sheets {
        for (column, heading) in own.header().filled() {
            let Some(total) = Heading::after_sum(heading).map(folded_name) else {
                continue;
            };
            for record in own.body() {
                match Habits::UNKNOWN.number(record.content(column)) {
                    Some(Ok(number)) if number.unit == Some("%") => {
                        percentages.push((total.clone(), own, record, column))
                    }
                    Some(Ok(number)) if number.value.units().abs() > ONE => {
                        _ = with_amounts.add(&total)
                    }
                    _ => {}
                }
            }
        }
    }
    let Some(&(_, own, record, column)) = percentages
        .iter()
        .find(|own| with_amounts.find(&own.0).is_some())
    else {
        return Ok(());
    };
    let text = record.content(column);
    let cause = format!(
        "{} stands among amounts, and does not say what it is a percentage of; write such as {}",
        quoted(text),
        quoted(&format!("{text} * parts"))
    );
    let place = place_in_sheet([own.header().row, record.row], column, record.grid_columns);
    Err(own
        .sheet
        .source
        .error(TableErrorKind::Malformed, cause)
        .at(place))
}

/// How many digits a plain number has after its point.
fn places_in(text: &str) -> Option<usize> {
    let (whole, fraction) = text.split_once('.')?;
    (whole
        .bytes()
        .chain(fraction.bytes())
        .all(|own| own.is_ascii_digit()))
    .then_some(fraction.len())
}

fn currency_of(cell: &Cell) -> Option<&'static str> {
    let written = || Habits::PLAIN.number(cell.content())?.ok()?.unit;
    cell.look
        .currency
        .or_else(written)
        .filter(|&sign| sign != "%")
}

/// Gives a workbook's number the decimal places that it shows, and returns how many it then has.
/// Only money is rounded: a weight that is shown shorter than it is still weighs as much.
fn show(cell: &mut Cell, is_money: bool) -> usize {
    let Some(value) = cell.text.parse::<Decimal>().ok().filter(|_| cell.is_typed) else {
        return 0;
    };
    let is_money = is_money || cell.look.currency.is_some();
    let places = match cell.look.places.map(usize::from) {
        Some(shown) if cell.look.currency.is_some() || is_money && shown >= CENTS => shown,
        Some(shown) if is_money => value.places().clamp(shown, CENTS),
        Some(shown) => value.places().max(shown).min(value.places().max(CENTS)),
        None => value.places(),
    };
    let value = Decimal::from_units(rounded(value.units(), ONE / 10_i128.pow(places as u32)));
    let places = if is_money && places == 1 {
        CENTS
    } else {
        places
    };
    cell.text = format!("{value:.places$}");
    places
}

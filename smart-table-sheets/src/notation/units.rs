//! The units and the currencies that cells, headings and cases name.

use super::numbers::CURRENCIES;
use super::topic::{Topic, words_of};
use super::words::is_among;

/// The spellings of each unit that makes a number of a word by itself.
const COMMON: [&str; 28] = [
    "mg",
    "g gram grams gramme grammes",
    "kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes",
    "t tonne tonnes",
    "oz ounce ounces",
    "lb lbs pound pounds",
    "mm millimetre millimetres millimeter millimeters",
    "cm centimetre centimetres centimeter centimeters",
    "m metre metres meter meters",
    "km kms kilometre kilometres kilometer kilometers",
    "in inch inches",
    "ft foot feet",
    "mi mile miles",
    "ml",
    "l ltr litre litres liter liters",
    "m² sqm qm",
    "m³ cbm",
    "s sec secs second seconds",
    "min mins minute minutes minuten",
    "h hr hrs hour hours std stunden",
    "day days tage tagen",
    "wk wks week weeks wochen",
    "mo mos mth mths month months monate",
    "y yr yrs year years jahre jahren",
    "w watt watts",
    "v volt volts",
    "kw",
    "kwh",
];

/// The same for units that have one spelling.
const SINGLE: &str = "mb gb tb °c";

/// In a comparison these are units too, as any plural is.
const RARE: &str = "people person pax children child staff pc stk stück personen psi bar mph kph \
    km/h kmh hp bhp cc ccm ha sqft ldm gal yd mwh mw kva hz khz mhz ghz db rpm kb mbit gbit kcal ° °f";

/// These end as plurals do, and change what their number says.
const NO_UNITS: &str = "tens dozens hundreds thousands millions billions lakhs crores mios ks \
    grands upwards onwards downwards afterwards bis mindestens höchstens moins";

/// The spellings of each currency. A sign may be that of several.
const MONEY: [&str; 9] = [
    "€ eur euro euros",
    "£ gbp pound pounds",
    "$ us$ usd dollar dollars",
    "$ cad",
    "$ aud",
    "¥ ￥ jpy",
    "kr sek",
    "kr nok",
    "kr dkk",
];

/// What precedes the one word after the last digit, and that word.
pub fn split_unit(text: &str) -> Option<(&str, &str)> {
    let (number, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let is_word = |c: char| c.is_alphabetic() || "°²³/".contains(c);
    let unit = unit.strip_suffix('.').unwrap_or(unit).trim_start();
    (!unit.is_empty() && unit.chars().all(is_word)).then_some((number, unit))
}

/// Whether this is a common unit.
pub fn is_unit(word: &str) -> bool {
    // `5G` is a network, and `2T` a size.
    !matches!(word, "G" | "T" | "S" | "H" | "Y")
        && (is_among(word, SINGLE) || COMMON.iter().any(|own| is_among(word, own)))
}

/// Whether a number that is compared may be in this unit: `pallets` is one, and `dozen` is none.
pub fn may_be_unit(word: &str) -> bool {
    let lowered = word.to_lowercase();
    let is_plural = (lowered.strip_suffix('s'))
        .is_some_and(|stem| stem.len() > 1 && !stem.ends_with(['s', 'u']));
    is_unit(word) || is_among(word, RARE) || is_plural && !is_among(word, NO_UNITS)
}

/// Whether two units or currencies are one, as `KG` and `kilos` are.
pub fn is_same_unit(first: &str, second: &str) -> bool {
    // `ms` is not the plural of `m`.
    let singular = |unit: &str| {
        let unit = unit.to_lowercase();
        let stem = unit.strip_suffix('s').filter(|stem| stem.len() > 1);
        stem.unwrap_or(&unit).to_owned()
    };
    let has_both = |spellings: &&str| is_among(first, spellings) && is_among(second, spellings);
    first == second
        || singular(first) == singular(second)
        || COMMON.iter().chain(&MONEY).any(has_both)
}

/// The last word of a heading, unless it is what a rate is for, as in `price per kg`.
fn last_word(heading: &str) -> Option<(&str, Option<&str>)> {
    let words = words_of(heading);
    let (&last, before) = words.split_last()?;
    let is_rate = before.iter().any(|word| is_among(word, "per pro je"))
        || heading.contains('/') && Topic::Money.is_in(heading);
    (!is_rate).then_some((last, before.last().copied()))
}

/// The unit of `weight (kg)`, `weight in kg` or `weight_kg`.
pub fn unit_of_heading(heading: &str) -> Option<&str> {
    let (last, before) = last_word(heading).filter(|(last, _)| is_unit(last))?;
    let is_marked = heading.ends_with([')', ']']) || before.is_some_and(|word| word == "in");
    let is_meant = match &*last.to_lowercase() {
        "m" if Topic::Money.is_in(heading) => false,
        _ if is_marked => true,
        "min" => Topic::Duration.is_in(heading),
        "g" | "m" | "l" => before.is_some(),
        // `check in`, `birth year` and `plan s` have none.
        other => {
            other.len() > 1 && !is_among(other, "in mo sec second minute hour day week month year")
        }
    };
    is_meant.then_some(last)
}

/// The currency that a number's format shows with this text, which may have signs and spaces too.
#[cfg(feature = "workbooks")]
pub fn currency(text: &str) -> Option<&'static str> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || "-+().".contains(c));
    CURRENCIES.into_iter().find(|&own| own == text)
}

/// The currency of `amount (£)` or `amount_eur`.
pub fn currency_of_heading(heading: &str) -> Option<&'static str> {
    let (last, _) = last_word(heading)?;
    (CURRENCIES.into_iter()).find(|own| own.eq_ignore_ascii_case(last))
}

/// `width` and `mm` for `width (mm)`. Any other name stays whole.
pub fn name_and_unit(name: &str) -> (&str, Option<&str>) {
    let parts = (name.strip_suffix([')', ']'])).and_then(|rest| rest.rsplit_once(['(', '[']));
    match parts.map(|(before, unit)| (before.trim(), unit.trim())) {
        Some((before, unit)) if !before.is_empty() && is_unit(unit) => (before, Some(unit)),
        _ => (name, None),
    }
}

/// `width` for `width (mm)`.
pub fn without_unit(name: &str) -> Option<&str> {
    let (name, unit) = name_and_unit(name);
    unit.map(|_| name)
}

/// The position of the only one among some distinct names that is this one with a unit.
pub fn find_without_unit<'n>(name: &str, names: impl Iterator<Item = &'n str>) -> Option<usize> {
    let name = super::words::folded_name(name);
    let is_it =
        |own: &str| without_unit(own).is_some_and(|own| super::words::folded_name(own) == name);
    let mut found = names.enumerate().filter(|(_, own)| is_it(own));
    found
        .next()
        .filter(|_| found.next().is_none())
        .map(|(at, _)| at)
}

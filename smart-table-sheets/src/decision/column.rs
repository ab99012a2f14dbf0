//! One column: the kind of its values, and which of them it has.

use std::sync::Arc;

use smart_table_rules::datum::{Date, Datum, Decimal, MAX_UNITS, ONE, Symbols, quoted};

use super::doubts::Doubts;
use super::patterns::Patterns;
use super::points::{EMPTY, Points, is_empty_point};
use super::respellings::Respellings;
use super::value_error::ValueError;
use super::wordings::Wordings;
use crate::notation::{
    Clock, DAY, Habits, Hour, Kind, Number, folded_name, postcodes, truth, units,
};
use crate::sheet::TableError;

/// A column of numbers that declares no range ends here, beyond anything that a cell can name.
pub(super) const UNBOUNDED: i128 = 2 * MAX_UNITS;

/// The step of a column of decimals that declares none. Cells name at most 15 places, so 999 points
/// lie between any two that they name. Those stand for all the decimals between, since no more
/// than 256 columns can have to differ there.
pub(super) const DENSE: i128 = 1;
pub(super) const MAX_PLACES: usize = 15;

/// An input or an output of a decision table.
#[derive(Clone, Debug)]
pub struct Column {
    pub(super) name: String,
    /// Another name that it answers to.
    pub(crate) label: Option<String>,
    pub(super) kind: Kind,
    /// Its points are multiples of this.
    pub(super) step: i128,
    /// For text that is not declared, it goes on past the symbols: each further point is some text
    /// that no cell names.
    pub(super) domain: Points,
    /// The part of the domain in which gaps are looked for.
    pub(super) expected: Points,
    pub(crate) is_declared: bool,
    /// Columns that are linked share them.
    pub(crate) symbols: Arc<Symbols>,
    /// The points in the order of the heading, if that lists them.
    pub(super) order: Vec<i128>,
    /// If an output's heading lists tests and not only values, the points of each, in their order.
    pub(super) ranks: Vec<Points>,
    pub(crate) places: usize,
    /// The greatest of its numbers, if they were written as percentages.
    pub(crate) greatest_percentage: Option<i128>,
    /// A case may have it after a number.
    pub(super) unit: Option<String>,
    pub(super) currency: Option<&'static str>,
    pub(crate) patterns: Arc<Patterns>,
    pub(super) respellings: Option<Respellings>,
    pub(super) doubts: Option<Arc<Doubts>>,
    pub(crate) wordings: Option<Arc<Wordings>>,
    /// Whether its domain has the lack of a value.
    pub(crate) may_be_empty: bool,
    /// Whether a fraction counts as the whole number above it, or as the one below. That is exact
    /// where all the cells have `<=` and `>`, or all have `<` and `>=`.
    pub(crate) rounds_up: Option<bool>,
    /// The time zone of the first time that a cell names, if a cell names any.
    pub(super) zone: Option<Option<i16>>,
}

/// The points that a column of some kind has unless it says otherwise. Text has `texts` of them.
pub(super) fn all_points(kind: Kind, texts: usize) -> Points {
    let [first, last] = Date::ENDS.map(|date| i128::from(date.days()));
    match kind {
        Kind::Text => Points::between(0, nth(texts)),
        Kind::Bool => Points::between(0, nth(2)),
        Kind::Date => Points::between(first * ONE, (last + 1) * ONE),
        Kind::DateTime => Points::between(first * DAY, (last + 1) * DAY),
        Kind::Time => Points::between(0, DAY),
        _ => Points::between(-UNBOUNDED, UNBOUNDED),
    }
}

/// The message about a case that a cell leaves in doubt.
pub(crate) fn in_doubt(input: &str, text: &str, cell: &TableError) -> String {
    format!(
        "{} for {} cannot be decided: {cell}",
        quoted(text),
        quoted(input)
    )
}

/// The point of a position, a day or a truth.
pub(super) fn nth(position: usize) -> i128 {
    position as i128 * ONE
}

impl Column {
    /// One that takes every value of a kind.
    pub(crate) fn open(name: &str, kind: Kind) -> Self {
        let is_dense = matches!(
            kind,
            Kind::Decimal | Kind::Time | Kind::DateTime | Kind::Duration
        );
        Self {
            name: name.into(),
            label: None,
            kind,
            step: if is_dense { DENSE } else { ONE },
            domain: all_points(kind, 1),
            expected: all_points(kind, 1),
            is_declared: false,
            symbols: Arc::default(),
            order: Vec::new(),
            ranks: Vec::new(),
            places: 0,
            greatest_percentage: None,
            unit: None,
            currency: None,
            patterns: Arc::default(),
            respellings: None,
            doubts: None,
            wordings: None,
            may_be_empty: false,
            rounds_up: None,
            zone: None,
        }
    }

    /// The units or the currencies of two columns, if both have one and they differ.
    pub(crate) fn other_unit<'c>(&'c self, other: &'c Self) -> Option<[&'c str; 2]> {
        let [own, others] = [self, other].map(Self::unit_or_currency);
        own.zip(others)
            .filter(|(own, others)| !units::is_same_unit(own, others))
            .map(Into::into)
    }

    /// The same under another name.
    pub(crate) fn renamed(&self, name: &str) -> Self {
        Self {
            name: name.into(),
            label: None,
            ..self.clone()
        }
    }

    /// Its heading, without `out` and without what that declares.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it holds.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Whether this is its name, in any letter case, and with or without spaces and underscores.
    pub fn is_named(&self, name: &str) -> bool {
        let mut names = std::iter::once(&self.name).chain(&self.label);
        names.clone().any(|own| own == name)
            || names.any(|own| folded_name(own) == folded_name(name))
    }

    /// Reads a value of this column from text such as `1,200.50`, `15%`, `yes` or `31.01.2026`.
    ///
    /// # Errors
    /// If the text is no such value, or is ambiguous.
    pub fn parse_value<'t>(&self, text: &'t str) -> Result<Datum<'t>, ValueError> {
        self.parse(text).map_err(|message| ValueError {
            column: self.name.clone(),
            text: text.into(),
            message,
        })
    }

    /// As [`parse_value`](Self::parse_value).
    ///
    /// # Errors
    /// With the message alone.
    pub fn parse<'t>(&self, text: &'t str) -> Result<Datum<'t>, String> {
        let mut evidence = crate::notation::Evidence::default();
        evidence.note_kind(self.kind == Kind::Integer);
        self.parse_as(text, evidence.habits(Default::default(), Some(',')))
    }

    #[doc(hidden)]
    pub fn parse_as<'t>(&self, text: &'t str, habits: Habits) -> Result<Datum<'t>, String> {
        let text = text.trim();
        let read = match self.kind {
            _ if text.is_empty() && self.may_be_empty => Some(Ok(Datum::Empty)),
            Kind::Text => match self.doubt(text) {
                Some(cell) => return Err(in_doubt(&self.name, text, cell)),
                None => Some(Ok(Datum::Text(
                    self.spelling_of_truth(text)
                        .map_or(text.into(), |name| name.to_owned().into()),
                ))),
            },
            Kind::Bool => truth(text, true).map(|truth| Ok(truth.into())),
            Kind::Date => habits.date(text).map(|date| date.map(Datum::Date)),
            Kind::Time | Kind::DateTime | Kind::Duration | Kind::Months => {
                let typed = || {
                    Some(
                        Hour::of_case(text)
                            .filter(|_| self.kind == Kind::Time)?
                            .into(),
                    )
                };
                (Clock::parse(self.kind, text).map(|_| text.into()))
                    .or_else(typed)
                    .map(Ok)
            }
            Kind::Integer | Kind::Decimal => {
                (habits.number(self.without_unit(text))).map(|number| self.fitting(number?, text))
            }
        };
        match read {
            Some(Ok(datum)) => Ok(datum),
            _ if self.wording(&text.into()).is_some() => Ok(text.into()),
            Some(Err(problem)) => Err(format!(
                "{} for {} {problem}",
                quoted(text),
                quoted(&self.name)
            )),
            None => Err(self.misfit(text, habits)),
        }
    }

    /// A number of a case, or the rest of a sentence about why it does not fit.
    #[inline]
    fn fitting(&self, number: Number, text: &str) -> Result<Datum<'static>, String> {
        // Beside `<= 80%`, 75 is 75% or a mistake, and never 7,500%.
        let is_too_great = |greatest: i128| number.value.units() > 2 * greatest.max(ONE);
        match number.unit {
            None if self.greatest_percentage.is_some_and(is_too_great) => {
                return Err(format!(
                    "stands against percentages, where 15% is 0.15; write {text}%"
                ));
            }
            Some("%") if self.greatest_percentage.is_none() && self.kind == Kind::Integer => {
                return Err("is a percentage, and the column has none".into());
            }
            None | Some("%") => {}
            Some(given) => {
                if let Some(own) = self
                    .unit_or_currency()
                    .filter(|own| !units::is_same_unit(own, given))
                {
                    return Err(format!(
                        "is in {given}, and the column is in {own}; give it in {own}"
                    ));
                }
            }
        }
        match self.kind == Kind::Integer && !number.value.is_whole() && self.rounds_up.is_none() {
            true => Err(
                "is no whole number; to allow fractions, write `: decimal` after its heading"
                    .into(),
            ),
            false => Ok(number.value.into()),
        }
    }

    /// Why a text is no value of its kind.
    #[cold]
    fn misfit(&self, text: &str, habits: Habits) -> String {
        let (name, shown) = (quoted(&self.name), quoted(text));
        let given = units::split_unit(text).filter(|(number, unit)| {
            self.kind.is_number() && habits.number(number).is_some() && units::may_be_unit(unit)
        });
        match (given, self.unit_or_currency()) {
            (Some((_, given)), Some(own)) => {
                format!(
                    "{shown} for {name} is in {given}, and the column is in {own}; give it in {own}"
                )
            }
            (Some((_, given)), None) => format!(
                "{shown} for {name} is in {given}, and the column names no unit; give the number alone, or head the column {}",
                quoted(&format!("{} ({given})", self.name))
            ),
            (None, _) => {
                let unit = self.unit.as_ref().map(|unit| format!(" in {unit}"));
                let advice = (self.wordings.as_ref())
                    .map(|_| "; if its cells are names, write `: text` after its heading");
                format!(
                    "{name} takes {}{}, and {shown} is none{}",
                    self.kind.plural(),
                    unit.unwrap_or_default(),
                    advice.unwrap_or_default()
                )
            }
        }
    }

    fn unit_or_currency(&self) -> Option<&str> {
        self.unit.as_deref().or(self.currency)
    }

    fn without_unit<'t>(&self, text: &'t str) -> &'t str {
        let quantity = self.unit_or_currency().and_then(|unit| {
            units::split_unit(text).filter(|(_, own)| units::is_same_unit(unit, own))
        });
        quantity.map_or(text, |(number, _)| number)
    }

    /// If a value is spelt as a cell that is a test, its position among the wordings.
    #[doc(hidden)]
    pub fn wording(&self, datum: &Datum<'_>) -> Option<usize> {
        self.wordings.as_ref()?.find(datum.as_text()?)
    }

    /// The cell that is taken for a name, and may be meant as a test of this text.
    #[inline]
    pub(crate) fn doubt(&self, text: &str) -> Option<&TableError> {
        let doubts = self.doubts.as_ref()?;
        (self.position(text) == self.symbols.names.len()).then(|| doubts.about(text))?
    }

    /// The position of a text, or of the word that stands for it. All others share the last.
    #[inline]
    pub(super) fn position(&self, text: &str) -> usize {
        let named = self.symbols.find(text).or_else(|| match &self.respellings {
            None => self.patterns.position(text),
            Some(respellings) => self.position_if_respelt(text, respellings),
        });
        named.unwrap_or(self.symbols.names.len())
    }

    /// Of a code that it lies in and a start that it has, the longer says more.
    #[inline(never)]
    fn position_if_respelt(&self, text: &str, respellings: &Respellings) -> Option<usize> {
        let mut buffer = postcodes::Buffer::default();
        let spaced = postcodes::spaced(text, &mut buffer).filter(|_| respellings.has_districts);
        let by_pattern = self.patterns.position(spaced.unwrap_or(text));
        let named = respellings.position(text, &|text| self.symbols.find(text));
        let length = |at: usize| self.symbols.names.get(at).map_or(0, String::len);
        match named.zip(by_pattern) {
            Some((named, word)) if length(word) > length(named) + "*".len() => by_pattern,
            _ => named.or(by_pattern),
        }
    }

    /// The other spellings that it takes, for the code that the macro writes.
    #[doc(hidden)]
    pub fn respellings(&self) -> Option<&Respellings> {
        self.respellings.as_ref()
    }

    /// A column of `yes` and `no` takes `true` for `yes`.
    fn spelling_of_truth(&self, text: &str) -> Option<&str> {
        let names = Some(&self.symbols.names).filter(|names| names.len() <= 2)?;
        let meant = truth(text, true)?;
        let is_truth = |name: &String| {
            ["yes", "no"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(name))
        };
        let mut spellings = names.iter().filter(|_| names.iter().all(is_truth));
        spellings
            .find(|name| truth(name, true) == Some(meant))
            .map(String::as_str)
    }

    /// A value as the table writes it, which for a decimal is with as many places as the column has.
    pub fn spell(&self, datum: &Datum<'_>) -> String {
        format!("{datum:.*}", self.places)
    }

    /// The point of a value, or `None` if the column has no such value. All unnamed text is one point.
    #[doc(hidden)]
    #[inline]
    pub fn point(&self, datum: &Datum<'_>) -> Option<i128> {
        let point = match (self.kind, datum) {
            (_, Datum::Number(number)) => return self.point_of_number(*number),
            (_, Datum::Text(text)) => return self.point_of_word(text),
            (Kind::Date, Datum::Date(date)) => i128::from(date.days()) * ONE,
            (Kind::Bool, Datum::Bool(truth)) => nth((*truth).into()),
            (_, Datum::Empty) => EMPTY,
            _ => return None,
        };
        self.domain.contains(point).then_some(point)
    }

    /// As [`point`](Self::point), without making a [`Datum`] first.
    #[inline]
    pub(crate) fn point_of_number(&self, number: Decimal) -> Option<i128> {
        let point = match (self.kind, self.step) {
            (Kind::Integer, ONE) if number.is_whole() => number.units(),
            (Kind::Integer, ONE) => self.point_of_fraction(number)?,
            (Kind::Integer | Kind::Decimal, step)
                if step == DENSE || number.units() % step == 0 =>
            {
                number.units()
            }
            _ => return None,
        };
        self.domain.contains(point).then_some(point)
    }

    /// The same for text.
    #[inline]
    pub(crate) fn point_of_word(&self, text: &str) -> Option<i128> {
        let point = match self.kind {
            _ if text.is_empty() && self.may_be_empty => EMPTY,
            Kind::Text if self.doubt(text).is_some() => return None,
            Kind::Text => nth(self.position(text)),
            _ => self.point_of_text(text)?,
        };
        self.domain.contains(point).then_some(point)
    }

    #[cold]
    fn point_of_fraction(&self, number: Decimal) -> Option<i128> {
        Some((number.units().div_euclid(ONE) + i128::from(self.rounds_up?)) * ONE)
    }

    /// A time is text, and a program may pass `16 GB` as its sheet has it.
    #[inline(never)]
    fn point_of_text(&self, text: &str) -> Option<i128> {
        if !self.kind.is_clock() {
            let datum = self.unit.as_ref().and_then(|_| self.parse(text).ok())?;
            return self.point_of_number(datum.as_number()?);
        }
        let typed = || {
            Clock::parse(
                Kind::Time,
                &Hour::of_case(text).filter(|_| self.kind == Kind::Time)?,
            )
        };
        let clock = Clock::parse(self.kind, text).or_else(typed)?;
        let compares = self
            .zone
            .is_none_or(|zone| Clock::zones_compare(zone, clock.offset));
        compares.then_some(clock.units - clock.units.rem_euclid(self.step))
    }

    /// The point of a value that another sheet gives. That may hold `1` as text, or `yes` as a truth.
    #[inline]
    pub(crate) fn point_of_passed(&self, datum: &Datum<'_>) -> Option<i128> {
        self.point(datum).or_else(|| self.point_as_written(datum))
    }

    #[cold]
    fn point_as_written(&self, datum: &Datum<'_>) -> Option<i128> {
        let text = Some(datum.to_string()).filter(|_| *datum != Datum::Empty)?;
        self.point(&self.parse_as(&text, Habits::PLAIN).ok()?)
    }

    /// The value at a point. Unnamed text is made up.
    #[inline(never)]
    pub(crate) fn datum(&self, point: i128) -> Datum<'static> {
        let position = (point / ONE) as usize;
        match self.kind {
            _ if is_empty_point(point) => Datum::Empty,
            Kind::Time | Kind::DateTime | Kind::Duration | Kind::Months => {
                let (kind, offset) = (self.kind, self.zone.flatten());
                format!(
                    "{:#}",
                    Clock {
                        kind,
                        units: point,
                        offset
                    }
                )
                .into()
            }
            Kind::Integer | Kind::Decimal => Decimal::from_units(point).into(),
            Kind::Date => Date::from_days((point / ONE) as i32).into(),
            Kind::Bool => (position == 1).into(),
            Kind::Text => self
                .symbols
                .names
                .get(position)
                .cloned()
                .unwrap_or_else(|| {
                    let numbered = (2..).map(|number| format!("other {number}"));
                    // No start and no end has a `*`, so these end the search if one matches `other`.
                    let starred = (1..).map(|number| format!("*{number}*"));
                    let mut unnamed = std::iter::once("other".to_owned())
                        .chain(numbered.take(position + 1))
                        .chain(starred)
                        .filter(|text| self.position(text) == self.symbols.names.len());
                    unnamed
                        .nth(position - self.symbols.names.len())
                        .unwrap_or_default()
                })
                .into(),
        }
    }

    /// The decimal places that its values are shown with.
    #[doc(hidden)]
    pub fn places(&self) -> usize {
        self.places
    }

    /// What its numbers are written with: a unit, a currency or `%`.
    #[doc(hidden)]
    pub fn measure(&self) -> Option<&str> {
        let percent = self.greatest_percentage.map(|_| "%");
        self.unit_or_currency().or(percent)
    }

    /// Whether a case may get its answer, or be refused, by how some cell is worded.
    #[doc(hidden)]
    pub fn goes_by_wording(&self) -> bool {
        self.wordings.is_some() || self.doubts.is_some()
    }

    /// Whether a fraction counts as the whole number above it or as the one below, if it takes any.
    #[doc(hidden)]
    pub fn rounds_up(&self) -> Option<bool> {
        self.rounds_up
    }

    /// Whether the point of a value takes no more than a cast or a look into its texts.
    #[doc(hidden)]
    pub fn is_plain(&self) -> bool {
        !self.kind.is_clock() && !self.may_be_empty && self.patterns.is_empty()
    }

    /// Whether it takes whatever text it is given, and tells none from another.
    pub(crate) fn is_blank(&self) -> bool {
        self.kind == Kind::Text && self.symbols.names.is_empty() && self.domain.hull().end == ONE
    }

    /// The points of the texts that have names.
    #[doc(hidden)]
    pub fn named(&self) -> Points {
        Points::between(0, nth(self.symbols.names.len()))
    }

    #[doc(hidden)]
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// Its points, their step, and whether the heading declares them.
    #[doc(hidden)]
    pub fn domain(&self) -> (&Points, i128, bool) {
        (&self.domain, self.step, self.is_declared)
    }
}

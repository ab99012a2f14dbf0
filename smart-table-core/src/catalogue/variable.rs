//! One variable of a catalogue, and its values as people write them.

use smart_table_rules::datum::{Datum, Decimal, Format, ONE, Symbols};
use smart_table_rules::{Relation, ValueSet};
use smart_table_sheets::catalogue::Extra;
use smart_table_sheets::notation::{Habits, Kind, folded_case, truth};

use super::error::{ChoiceError, quoted, suggestion};
use crate::configure::Decision;
use crate::var::Var;

/// A variable of a [`Catalogue`](crate::Catalogue): an option, a property of one, or a total.
///
/// In the model its values are integers. A text is its position, and 611.40 is 61140.
#[derive(Clone, Debug)]
pub struct Variable {
    pub(super) name: String,
    pub(super) var: Var,
    pub(super) values: ValueSet,
    pub(super) format: Format,
    pub(super) is_total: bool,
    pub(super) sheet: Option<String>,
    pub(super) extra: Option<Extra>,
    pub(super) default: Option<i64>,
}

/// How freely a value may be written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Writer {
    /// Only as [`Variable::spell`] writes it.
    Program,
    /// Also in any letter case, since the catalogue may have changed that after the value was
    /// saved.
    Archive,
    /// In a sheet's variable: also in any letter case, and numbers with currencies and marks.
    Person,
    /// Like `Person`, but in any variable, and with no mark that could be read in two ways.
    Spreadsheet,
}

impl Variable {
    /// As its first heading has it, or as [`Model::name`](crate::Model::name) gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its variable in the model.
    pub fn var(&self) -> Var {
        self.var
    }

    /// Whether it is the sum of some sheets' shares, such as a price. Ask a configurator for a
    /// total's [`range`](crate::Configurator::range), and not for its values.
    pub fn is_total(&self) -> bool {
        self.is_total
    }

    /// The name of the sheet that it belongs to: the first that starts with it, or else the first
    /// that has it. A total has none, and nor has a variable of a model that was written in Rust.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// If it says whether an extra is ticked, the name in that one's heading and its own, such as
    /// `extras` and `Lamp`. The variable is then called `extras: Lamp`.
    pub fn extra(&self) -> Option<(&str, &str)> {
        self.extra.as_ref().map(|own| (&*own.group, &*own.name))
    }

    /// The value that its heading preselects. It rules nothing out.
    pub fn default_value(&self) -> Option<i64> {
        self.default
    }

    /// What its values are.
    pub fn kind(&self) -> Kind {
        match self.format {
            Format::Number { places: 0, .. } => Kind::Integer,
            Format::Number { .. } => Kind::Decimal,
            Format::Date => Kind::Date,
            Format::Bool => Kind::Bool,
            Format::Text(_) => Kind::Text,
        }
    }

    /// All its values, whether or not a product has them.
    pub fn values(&self) -> &ValueSet {
        &self.values
    }

    /// A value as text, such as `Hawk 7`, `611.40`, `true` or `2026-01-31`.
    pub fn spell(&self, value: i64) -> String {
        self.format.spell(value)
    }

    /// What a value stands for.
    pub fn datum(&self, value: i64) -> Datum<'_> {
        self.format.datum(value)
    }

    /// The value that is written so. That of a sheet may be written in any letter case.
    ///
    /// # Errors
    /// If the variable has no such value.
    pub fn value(&self, text: &str) -> Result<i64, ChoiceError> {
        self.value_by(text, self.usual_writer())
    }

    /// The same for a cell of a spreadsheet, which may have changed its case or its number format.
    #[doc(hidden)]
    pub fn value_in_cell(&self, text: &str) -> Result<i64, ChoiceError> {
        self.value_by(text, Writer::Spreadsheet)
    }

    /// The choice that the variable is in a relation to the value that is written so. A bound need
    /// not be one of its values, and is exact however many decimal places it has.
    ///
    /// # Errors
    /// If the variable has no such value, or if the bound is no number or no date as its values are.
    pub fn decision(&self, relation: Relation, text: &str) -> Result<Decision, ChoiceError> {
        self.decision_by(relation, text, self.usual_writer())
    }

    /// The same for a value that [`spell`](Self::spell) has written, maybe with other decimal places.
    pub(super) fn saved_decision(
        &self,
        relation: Relation,
        text: &str,
    ) -> Result<Decision, ChoiceError> {
        self.decision_by(relation, text, Writer::Archive)
    }

    fn decision_by(
        &self,
        relation: Relation,
        text: &str,
        writer: Writer,
    ) -> Result<Decision, ChoiceError> {
        let clamped = |value: i128| value.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let rounded = || {
            let point = self.bound(text, writer)?;
            let unit = self.format.unit();
            Ok([point.div_euclid(unit), -(-point).div_euclid(unit)])
        };
        let bound = match relation {
            Relation::Eq => return Ok(Decision::is(self.var, self.value_by(text, writer)?)),
            Relation::Ne => return Ok(Decision::is_not(self.var, self.value_by(text, writer)?)),
            Relation::Le => rounded()?[0],
            Relation::Lt => rounded()?[1] - 1,
            Relation::Ge => rounded()?[1],
            _ => rounded()?[0] + 1,
        };
        // A bound beyond 64 bits may be cut to them only if every value keeps it.
        match relation {
            Relation::Le | Relation::Lt if bound >= i64::MIN.into() => {
                Ok(Decision::at_most(self.var, clamped(bound)))
            }
            Relation::Ge | Relation::Gt if bound <= i64::MAX.into() => {
                Ok(Decision::at_least(self.var, clamped(bound)))
            }
            _ => Err(self.no_bound(text, "; it is beyond the limit of 64 bits")),
        }
    }

    fn usual_writer(&self) -> Writer {
        match self.is_of_sheets() {
            true => Writer::Person,
            false => Writer::Program,
        }
    }

    fn is_of_sheets(&self) -> bool {
        self.is_total || self.sheet.is_some()
    }

    fn no_bound(&self, text: &str, advice: &str) -> ChoiceError {
        ChoiceError::UnknownValue(format!(
            "{} is no bound for {}{advice}",
            quoted(text),
            self.name
        ))
    }

    /// A bound in units of 10⁻¹⁸. Where values have names, it is by the order of their list.
    fn bound(&self, text: &str, writer: Writer) -> Result<i128, ChoiceError> {
        let advice = match self.format {
            Format::Number { .. } => "; write a number",
            Format::Date => "; write a date, such as 2026-01-31",
            Format::Text(_) | Format::Bool => return Ok(i128::from(self.value(text)?) * ONE),
        };
        match self.point(text.trim(), writer) {
            Ok(Some(point)) => Ok(point),
            Ok(None) => Err(self.no_bound(text, advice)),
            Err(advice) => Err(self.no_bound(text, &advice)),
        }
    }

    fn value_by(&self, text: &str, writer: Writer) -> Result<i64, ChoiceError> {
        let found = match &self.format {
            Format::Text(symbols) => self.symbol(symbols, text, writer),
            Format::Bool => truth(&folded_case(text.trim()), true)
                .map(i64::from)
                .filter(|&value| self.values.contains(value))
                .ok_or_else(|| "; write `true` or `false`".into()),
            Format::Number { .. } | Format::Date => self.number(text.trim(), writer),
        };
        found.map_err(|advice| {
            let message = format!(
                "{} is not a value of {}{advice}",
                quoted(text.trim()),
                self.name
            );
            ChoiceError::UnknownValue(message)
        })
    }

    /// The value that a text names. An error here, and in the functions below, is advice to end a
    /// message with.
    fn symbol(&self, symbols: &Symbols, text: &str, writer: Writer) -> Result<i64, String> {
        let exact = symbols.find(text).or_else(|| symbols.find(text.trim()));
        let exact = exact.map(|position| position as i64);
        if let Some(value) = exact.filter(|&value| self.values.contains(value)) {
            return Ok(value);
        }
        let own = || {
            (self.values.values())
                .filter_map(|value| Some((value, symbols.names.get(value as usize)?)))
        };
        let folded = folded_case(text.trim());
        let mut alike = own()
            .filter(|(_, name)| writer != Writer::Program && folded_case(name.trim()) == folded);
        match (alike.next(), alike.next()) {
            (Some((only, _)), None) => Ok(only),
            _ => Err(suggestion(text, own().map(|(_, name)| name.as_str()))),
        }
    }

    fn number(&self, text: &str, writer: Writer) -> Result<i64, String> {
        let (point, unit) = (self.point(text, writer)?, self.format.unit());
        let exact = point
            .filter(|point| point % unit == 0)
            .and_then(|point| i64::try_from(point / unit).ok());
        if let Some(value) = exact.filter(|&value| self.values.contains(value)) {
            return Ok(value);
        }
        if self.is_total && exact.is_some() {
            return Err("; no product has such a total".into());
        }
        // The cast saturates, and takes what is no number as 0.
        let near = point.map_or(text.parse().unwrap_or(0.0) * ONE as f64, |point| {
            point as f64
        });
        let target = exact.unwrap_or((near / unit as f64).round() as i64);
        let near = (self.values.ranges()).map(|range| target.clamp(*range.start(), *range.end()));
        let nearest = near
            .min_by_key(|value| value.abs_diff(target))
            .map(|value| self.spell(value));
        Err(suggestion(text, nearest.as_deref().into_iter()))
    }

    /// A number or a day in units of 10⁻¹⁸, or `None` if the text is not written as one.
    fn point(&self, text: &str, writer: Writer) -> Result<Option<i128>, String> {
        let Format::Number { places, .. } = self.format else {
            let date = Habits::UNKNOWN.date(text).transpose();
            let date = date.map_err(|problem| format!("; it {problem}"))?;
            return Ok(date.map(|date| i128::from(date.days()) * ONE));
        };
        let habits = match writer {
            Writer::Program | Writer::Archive => return Ok(text.parse().ok().map(Decimal::units)),
            // Three digits after a point are decimals where the variable's own values have so many.
            _ if places >= 3 => Habits::PLAIN,
            Writer::Person | Writer::Spreadsheet => Habits::UNKNOWN,
        };
        let number = match habits.number(text) {
            None => return Ok(None),
            Some(Ok(number)) => number,
            Some(Err(_))
                if Habits::PLAIN
                    .number(&text.replace(',', "."))
                    .is_some_and(|read| read.is_ok()) =>
            {
                let advice = "; its mark may be for decimals or for thousands, so write it without";
                return Err(advice.into());
            }
            Some(Err(problem)) => return Err(format!("; it {problem}")),
        };
        let has_fitting_unit = number
            .unit
            .is_none_or(|unit| self.is_of_sheets() && (unit != "%" || places > 0));
        let is_exact = writer != Writer::Spreadsheet || !may_be_rounded(&folded_case(text));
        Ok((has_fitting_unit && is_exact).then_some(number.value.units()))
    }
}

/// Whether it is such as `1.23e+07`, which is what a narrow column makes of 12345678.
fn may_be_rounded(number: &str) -> bool {
    number.split_once('e').is_some_and(|(mantissa, exponent)| {
        let decimals = mantissa
            .split_once(['.', ','])
            .map_or(0, |(_, after)| after.len());
        exponent
            .parse()
            .is_ok_and(|exponent: usize| exponent > decimals)
    })
}

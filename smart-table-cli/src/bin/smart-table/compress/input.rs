//! A column whose cells are tests, with its values as integers.

use smart_table_core::ValueSet;
use smart_table_rules::Span;
use smart_table_rules::datum::{Date, Decimal, Symbols};

#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub scale: Scale,
    /// Those that a heading declares, or else all.
    pub values: ValueSet,
    /// What the heading says of them.
    pub declaration: Declaration,
    /// Its texts in their own order, by their places among the table's texts.
    pub texts: Vec<i64>,
    /// Whether its cells are kept as they were written, so that only rows with equal ones are joined.
    pub is_verbatim: bool,
}

/// What the integers of a column stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    /// Multiples of so many of a [`Decimal`]'s units, which are shown with so many places.
    Number {
        unit: i128,
        places: usize,
        between: Between,
    },
    Date,
    Bool,
    /// Places among the texts of the whole table. Any other integer is a text that no cell names.
    Text,
}

/// What becomes of a number that lies between those which the cells name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Between {
    Refused,
    RoundedUp,
    RoundedDown,
    /// It is a value too. The named ones are even integers, and an odd one stands for all between two.
    Kept,
}

/// What a heading says after its colon.
#[derive(Clone, Default)]
pub struct Declaration {
    pub kind: Option<&'static str>,
    pub has_values: bool,
    pub step: Step,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Step {
    #[default]
    Unstated,
    /// The scale's unit.
    Unit,
    /// The distance between the values, if they are evenly spaced.
    WhereEven,
}

/// Values of a column that follow each other. An end is `None` if the column has none beyond it.
pub struct Run {
    pub span: Span,
    pub low: Option<i64>,
    pub high: Option<i64>,
    /// How many values it has.
    pub size: u128,
}

impl Input {
    /// A value that is no text.
    pub fn spell(&self, value: i64) -> String {
        match self.scale {
            Scale::Number { unit, places, .. } => {
                let number = Decimal::from_units(i128::from(value).saturating_mul(unit));
                format!("{number:.places$}")
            }
            Scale::Date => Date::from_days(value as i32).to_string(),
            Scale::Bool => (value == 1).to_string(),
            Scale::Text => value.to_string(),
        }
    }

    pub fn between(&self) -> Between {
        match self.scale {
            Scale::Number { between, .. } => between,
            _ => Between::Refused,
        }
    }
}

/// The runs of a set among all the values. Among 10, 20, 30 and 40, the last three are one run.
pub fn runs(set: &ValueSet, all: &ValueSet) -> Vec<Run> {
    let (holes, mut runs) = (all.difference(set), Vec::<Run>::new());
    let (holes, mut last_gap) = (holes.as_spans(), None);
    for span in set.spans() {
        let gap = holes.partition_point(|hole| hole.low < span.low);
        let high = (gap < holes.len()).then_some(span.high);
        match runs.last_mut().filter(|_| last_gap == Some(gap)) {
            Some(run) => {
                (run.span.high, run.high, run.size) = (span.high, high, run.size + span.size())
            }
            None => runs.push(Run {
                span,
                low: (gap > 0).then_some(span.low),
                high,
                size: span.size(),
            }),
        }
        last_gap = Some(gap);
    }
    runs
}

/// The place of a text among a table's, to which it is added if it is new.
pub fn place_of(text: &str, texts: &mut Symbols) -> i64 {
    texts.add(text) as i64
}

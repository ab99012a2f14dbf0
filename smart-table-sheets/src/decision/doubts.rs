//! The cases that a column of text refuses, since a cell that is taken for a name may be meant as a
//! test of them. Let through, `7` would pass by `roughly 5 to 9` to the last row without a word.

use std::ops::RangeInclusive;

use smart_table_rules::datum::Symbols;

use crate::notation::phrases::Pattern;
use crate::notation::{Habits, Hour, calendar, units};
use crate::sheet::TableError;

/// Each is tried for every text that no cell names, so a column keeps only this many.
const MAX_TRIED: usize = 200;

/// The cases that such a cell may be about.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Doubted {
    /// Numbers, with or without a unit, and moments.
    Measures,
    /// Dates and times.
    Moments,
    /// The names of days and of months.
    Calendar,
    /// One time of day, however it is spelt.
    Time(i128),
    /// The words that start with one of these capitals, in any letter case.
    Initials(RangeInclusive<u8>),
    Matching(Pattern),
    Texts(Vec<String>),
}

impl Doubted {
    fn has(&self, text: &str) -> bool {
        let is_number = |text: &str| Habits::UNKNOWN.number(text).is_some();
        match self {
            Self::Measures => {
                let quantity = units::split_unit(text).filter(|(_, unit)| units::may_be_unit(unit));
                is_number(quantity.map_or(text, |(number, _)| number)) || Self::Moments.has(text)
            }
            Self::Moments => {
                Habits::UNKNOWN.date(text).is_some()
                    || Hour::of(text).is_some_and(|own| own.is_sure)
            }
            Self::Calendar => calendar::position(text, false).is_some(),
            Self::Time(units) => {
                Hour::of(text).is_some_and(|own| own.is_sure && own.units == *units)
            }
            Self::Initials(letters) => {
                let initial = text.bytes().next().filter(|_| !text.contains('-'));
                initial.is_some_and(|own| letters.contains(&own.to_ascii_uppercase()))
            }
            Self::Matching(pattern) => pattern.is_in(&text.to_lowercase()),
            Self::Texts(texts) => texts.iter().any(|own| Symbols::are_equal(own, text, true)),
        }
    }
}

/// Those of one column, each with the error that names its cell.
#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts {
    /// In lower case.
    texts: Symbols,
    /// One for each of the texts.
    of_texts: Vec<TableError>,
    tried: Vec<(Doubted, TableError)>,
}

impl Doubts {
    /// Tells whether it is new. Of several cells with one doubt, the first is named.
    pub fn add(&mut self, doubted: Doubted, error: &dyn Fn() -> TableError) -> bool {
        let known = self.of_texts.len() + self.tried.len();
        if let Doubted::Texts(texts) = doubted {
            let new = texts
                .iter()
                .filter(|text| self.texts.insert(&text.to_lowercase()));
            self.of_texts.extend(new.map(|_| error()));
        } else if self.tried.len() < MAX_TRIED && self.tried.iter().all(|(own, _)| *own != doubted)
        {
            self.tried.push((doubted, error()));
        }
        known < self.of_texts.len() + self.tried.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.of_texts.is_empty() && self.tried.is_empty()
    }

    /// Why a text that no cell names is refused, if it is.
    #[cold]
    pub fn about(&self, text: &str) -> Option<&TableError> {
        let listed = self.texts.find(&text.to_lowercase());
        listed.map(|at| &self.of_texts[at]).or_else(|| {
            let found = self.tried.iter().find(|(doubted, _)| doubted.has(text));
            found.map(|(_, error)| error)
        })
    }
}

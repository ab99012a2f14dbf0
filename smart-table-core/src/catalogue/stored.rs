//! The stored form of saved choices. A change to it needs a new number, and a reader for the old.
//!
//! ```text
//! {"format": 1, "choices": [{"variable": "cpu", "is": "Hawk 7"}, {"variable": "price", "at_most": "1500.00"}]}
//! ```
//!
//! Every value is a string, since most readers of JSON would round a number.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smart_table_rules::Relation;

use super::saved::{SavedChoice, SavedChoices};
use crate::stored::{Maybe, check_format};

const FORMAT: u64 = 1;

#[derive(Serialize, Deserialize)]
#[serde(expecting = "saved choices: an object with `format` and `choices`")]
struct Stored<Choices> {
    format: u64,
    choices: Choices,
}

/// It has just one of the four tests.
#[derive(Serialize, Deserialize)]
struct StoredChoice {
    variable: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    is: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    is_not: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_most: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_least: Option<String>,
}

impl StoredChoice {
    fn new(choice: &SavedChoice) -> Self {
        let value_if = |relation| (choice.relation == relation).then(|| choice.value.clone());
        Self {
            variable: choice.variable.clone(),
            is: value_if(Relation::Eq),
            is_not: value_if(Relation::Ne),
            at_most: value_if(Relation::Le),
            at_least: value_if(Relation::Ge),
        }
    }

    fn read(self) -> Option<SavedChoice> {
        let (relation, value) = match (self.is, self.is_not, self.at_most, self.at_least) {
            (Some(value), None, None, None) => (Relation::Eq, value),
            (None, Some(value), None, None) => (Relation::Ne, value),
            (None, None, Some(value), None) => (Relation::Le, value),
            (None, None, None, Some(value)) => (Relation::Ge, value),
            _ => return None,
        };
        Some(SavedChoice {
            variable: self.variable,
            relation,
            value,
        })
    }
}

impl Serialize for SavedChoices {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let choices = self.choices.iter().map(StoredChoice::new);
        let (format, choices) = (FORMAT, Vec::from_iter(choices));
        Stored { format, choices }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for SavedChoices {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::<Option<Maybe<Vec<Maybe<StoredChoice>>>>>::deserialize(deserializer)?;
        check_format("these choices were", stored.format, FORMAT)?;
        let choices = stored.choices.and_then(Maybe::understood);
        let choices = choices.ok_or_else(|| Error::custom("`choices` must be a list"))?;
        let read = |(stored, number): (Maybe<StoredChoice>, usize)| {
            let choice = stored.understood().and_then(StoredChoice::read);
            choice.ok_or_else(|| {
                D::Error::custom(format!(
                    "choice {number} must have `variable` and one of `is`, `is_not`, `at_most` and \
                     `at_least`, both as strings"
                ))
            })
        };
        let choices = choices
            .into_iter()
            .zip(1..)
            .map(read)
            .collect::<Result<_, _>>()?;
        Ok(Self { choices })
    }
}

//! The stored form of a solution. A change to it needs a new number, and a reader for the old.
//!
//! ```text
//! {"format": 1, "values": [{"variable": "seats", "value": 5}, {"variable": "tx", "value": "PA9"}]}
//! ```
//!
//! It is a list and not an object, since several variables may have one name. A symbol, a variant, a truth,
//! a decimal or a date is its text, and so keeps its meaning when a later model numbers it otherwise.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use smart_table_rules::datum::{Format, Symbols};

use crate::solution::{NamedVar, Solution, Tags};
use crate::stored::{Maybe, check_format};

const FORMAT: u64 = 1;

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a saved solution: an object with `format` and `values`")]
struct Stored<Values> {
    format: u64,
    values: Values,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    variable: String,
    value: StoredValue,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredValue {
    Integer(i64),
    Text(String),
    /// It is only read, for a file that somebody has written.
    Truth(bool),
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.tags.names.is_empty() && !self.own_values().is_empty() {
            let reason = "a solution is saved by the names of its variables, and none has one; use `model.name`";
            return Err(ser::Error::custom(reason));
        }
        let entry = |named: &NamedVar| {
            let value = self.values[named.var as usize];
            Entry {
                variable: named.name.clone(),
                value: (named.text(value)).map_or(StoredValue::Integer(value), StoredValue::Text),
            }
        };
        let (format, values) = (FORMAT, Vec::from_iter(self.tags.names.iter().map(entry)));
        Stored { format, values }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Solution {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::<Option<Maybe<Vec<Maybe<Entry>>>>>::deserialize(deserializer)?;
        check_format("this solution was", stored.format, FORMAT)?;
        let entries = stored.values.and_then(Maybe::understood);
        let entries = entries.ok_or_else(|| de::Error::custom("`values` must be a list"))?;
        let (mut texts, mut values, mut names) = (Symbols::default(), Vec::new(), Vec::new());
        for (entry, number) in entries.into_iter().zip(1_usize..) {
            let reason = || {
                format!(
                    "value {number} must have `variable`, a string, and `value`, a string or an integer of 64 bits"
                )
            };
            let Entry { variable, value } = entry
                .understood()
                .ok_or_else(|| de::Error::custom(reason()))?;
            names.push((variable, !matches!(value, StoredValue::Integer(_))));
            values.push(match value {
                StoredValue::Integer(value) => value,
                StoredValue::Text(text) => texts.add(&text) as i64,
                StoredValue::Truth(truth) => texts.add(&truth.to_string()) as i64,
            });
        }
        let texts = Format::Text(Arc::new(texts));
        let named = |((name, is_text), var): ((String, bool), _)| NamedVar {
            var,
            name,
            format: is_text.then(|| texts.clone()),
            value_names: &[],
        };
        let tags = Tags::of_names(names.into_iter().zip(0..).map(named).collect());
        Ok(Self { tags, values })
    }
}

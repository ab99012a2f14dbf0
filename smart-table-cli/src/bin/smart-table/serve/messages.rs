//! The JSON that clients send. An unknown key is refused, so that a misspelt one cannot pass as a
//! question without choices.

use serde::de::{self, Deserializer};
use serde::{Deserialize, Serialize};

/// A request with more choices is refused. No customer makes so many, and each costs the server
/// time.
const MAX_CHOICES: usize = 10_000;
/// The size of a name or a value.
const MAX_TEXT_BYTES: usize = 4096;

/// A choice by name, which means the same in every version of a catalogue.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Choice {
    #[serde(deserialize_with = "short_text")]
    pub variable: String,
    #[serde(default)]
    pub relation: Sign,
    /// Always a string, since JavaScript would round a long number and drop the zero of `1.50`.
    #[serde(deserialize_with = "short_text")]
    pub value: String,
}

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub enum Sign {
    #[default]
    #[serde(rename = "=")]
    Is,
    #[serde(rename = "!=")]
    IsNot,
    #[serde(rename = "<=")]
    AtMost,
    #[serde(rename = ">=")]
    AtLeast,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Choices {
    #[serde(default, deserialize_with = "few_choices")]
    pub choices: Vec<Choice>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Why {
    #[serde(default, deserialize_with = "few_choices")]
    pub choices: Vec<Choice>,
    pub wanted: Choice,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Complete {
    #[serde(default, deserialize_with = "few_choices")]
    pub choices: Vec<Choice>,
    /// The name of what is to be least.
    pub cheapest: Option<String>,
}

fn few_choices<'de, D: Deserializer<'de>>(source: D) -> Result<Vec<Choice>, D::Error> {
    let choices = Vec::deserialize(source)?;
    match choices.len() <= MAX_CHOICES {
        true => Ok(choices),
        false => Err(de::Error::custom(format!(
            "there may be at most {MAX_CHOICES} choices"
        ))),
    }
}

fn short_text<'de, D: Deserializer<'de>>(source: D) -> Result<String, D::Error> {
    let text = String::deserialize(source)?;
    match text.len() <= MAX_TEXT_BYTES {
        true => Ok(text),
        false => Err(de::Error::custom(format!(
            "a name or a value may have at most {MAX_TEXT_BYTES} bytes"
        ))),
    }
}

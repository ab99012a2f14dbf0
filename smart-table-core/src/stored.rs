//! What all stored formats have in common: a number, which is read before anything else counts.

use serde::Deserialize;
use serde::de::{Error, IgnoredAny};

/// A later format may have anything in this place, and must be refused for its number all the same.
#[derive(Deserialize)]
#[serde(untagged)]
pub(crate) enum Maybe<T> {
    Understood(T),
    Other(IgnoredAny),
}

impl<T> Maybe<T> {
    pub fn understood(self) -> Option<T> {
        match self {
            Self::Understood(value) => Some(value),
            Self::Other(_) => None,
        }
    }
}

/// Refuses a format that this release cannot read. The message starts with `subject`.
pub(crate) fn check_format<E: Error>(subject: &str, format: u64, latest: u64) -> Result<(), E> {
    match format {
        0 => Err(E::custom("there is no format 0")),
        newer if newer > latest => Err(E::custom(format!(
            "{subject} saved in format {newer}, and this release reads up to format {latest}; use a newer smart-table"
        ))),
        _ => Ok(()),
    }
}

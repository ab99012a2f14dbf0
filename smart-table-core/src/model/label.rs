//! What a rule is known by.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

/// It is compared and saved as its text.
#[derive(Clone, Debug)]
pub(crate) enum Label {
    Name(Arc<str>),
    /// The file and line of the macro, or else of the call of `post`.
    Source(&'static str, u32),
}

impl Label {
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Name(name) => Cow::Borrowed(name),
            Self::Source(file, line) => Cow::Owned(format!("{file}:{line}")),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())
    }
}

impl PartialEq for Label {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Eq for Label {}

#[cfg(feature = "serde")]
impl serde::Serialize for Label {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text())
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Label {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self::Name(text.into()))
    }
}

//! Why some text is no choice, and the words of such messages.

use std::fmt;

/// A longer word is cut before it is quoted or compared.
const MAX_WORD_CHARS: usize = 80;

/// Why a name, a value or a choice was not understood. Each holds its whole message, which suggests
/// the nearest name or value where there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChoiceError {
    /// The catalogue has no such variable.
    UnknownVariable(String),
    /// The variable has no such value, or can have no such bound.
    UnknownValue(String),
    /// The text is not written as a choice.
    Malformed(String),
}

impl fmt::Display for ChoiceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::UnknownVariable(message)
        | Self::UnknownValue(message)
        | Self::Malformed(message)) = self;
        f.write_str(message)
    }
}

impl std::error::Error for ChoiceError {}

/// Such as ``; did you mean `red`?``, or nothing if no word is known.
pub(super) fn suggestion<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> String {
    let word = shortened(word).to_lowercase();
    let nearest =
        known.min_by_key(|known| strsim::osa_distance(&word, &shortened(known).to_lowercase()));
    nearest.map_or_else(String::new, |word| {
        format!("; did you mean {}?", quoted(word))
    })
}

pub(super) fn shortened(word: &str) -> &str {
    let end = word.char_indices().nth(MAX_WORD_CHARS);
    end.map_or(word, |(end, _)| &word[..end])
}

/// A user's word in a message. Whoever prints the message escapes it as its medium needs.
pub(super) fn quoted(word: &str) -> String {
    let start = shortened(word);
    let more = if start.len() < word.len() { "…" } else { "" };
    format!("`{start}{more}`")
}

/// `a, b and c`
pub(super) fn listed(items: &[String]) -> String {
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

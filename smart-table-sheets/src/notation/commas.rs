//! Whether a comma between two digits is part of a number, or stands between two values.

use std::ops::Range;

use super::numbers::{Marks, is_grouped, marks};
use super::words::replaced;

/// What to make of `1,5` in one column, where the cell itself does not tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Commas {
    /// Commas always separate values, as in DMN.
    Separate,
    /// The sheet has decimal points.
    MostlySeparate,
    /// The sheet may have decimal commas.
    Unknown,
    /// This column has decimal commas.
    Decimal,
}

/// Digits with points and commas between them, and the text around them.
pub(super) struct Run<'t> {
    pub digits: &'t str,
    pub place: Range<usize>,
    before: &'t str,
    after: &'t str,
}

/// What a run with a comma seems to be, by its own cell.
#[derive(PartialEq, Eq)]
pub(super) enum Look {
    List,
    Number,
    /// It follows a comparison or ends a range, where a list would be odd.
    Bound,
    Unclear,
}

pub(super) fn runs(text: &str) -> impl Iterator<Item = Run<'_>> {
    let (bytes, mut end) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        let start = end + bytes[end..].iter().position(u8::is_ascii_digit)?;
        end = start;
        while let [b'0'..=b'9', ..] | [b'.' | b',', b'0'..=b'9', ..] = bytes[end..] {
            end += 1;
        }
        Some(Run {
            digits: &text[start..end],
            place: start..end,
            before: &text[..start],
            after: &text[end..],
        })
    })
}

impl Run<'_> {
    /// Whether it is part of a word, as in `R1.5`.
    pub fn is_in_word(&self) -> bool {
        self.before.ends_with(char::is_alphabetic)
    }

    pub fn look(&self) -> Look {
        let before = self.before.trim_end_matches([' ', '-', '−', '+', '\u{A0}']);
        let after = self.after.trim_start();
        let has_unit =
            before.ends_with(['€', '$', '£', '¥']) || after.starts_with(['€', '$', '£', '%']);
        let is_padded = self
            .digits
            .split(',')
            .skip(1)
            .any(|group| group.len() > 1 && group.starts_with('0'));
        let ends_range = before.trim_end_matches('=').ends_with("..");
        let (commas, starts_range) = (self.digits.matches(',').count(), after.starts_with(".."));
        match marks(self.digits) {
            None => Look::List,
            _ if self.is_in_word() || ends_range && starts_range => Look::List,
            _ if has_unit || is_padded || self.digits.contains('.') => Look::Number,
            _ if ends_range || starts_range || before.ends_with(['<', '>', '=', '≤', '≥', '≠']) => {
                Look::Bound
            }
            Some(Marks::Decimal(_))
                if commas > 1 && self.digits.split(',').any(|group| group.len() == 2) =>
            {
                Look::List
            }
            _ => Look::Unclear,
        }
    }

    /// Whether its commas are part of one number. It must have some.
    pub fn is_one_number(&self, commas: Commas) -> Result<bool, String> {
        let is_thousands = is_grouped(self.digits, |c| c == ',');
        match (commas, self.look()) {
            (Commas::Separate, _) | (_, Look::List) => Ok(false),
            (Commas::Decimal, _) | (_, Look::Number) | (Commas::Unknown, Look::Bound) => Ok(true),
            (_, Look::Bound) if is_thousands => Ok(true),
            (Commas::MostlySeparate, Look::Unclear) if !is_thousands => Ok(false),
            _ => {
                let number = replaced(self.digits, ',', if is_thousands { "" } else { "." });
                let (digits, list) = (self.digits, replaced(self.digits, ',', ", "));
                Err(format!(
                    "`{digits}` may be one number or a list; write `{number}` or `{list}`"
                ))
            }
        }
    }
}

//! The smallest parts of a formula: signs, keywords, numbers, texts and the extent of a name.

use smart_table_rules::Collect;
use smart_table_rules::datum::{Date, quoted};

use super::number::Number;
use super::tree::Language;
use super::value::Value;
use crate::notation::{Clock, Commas, Habits, Kind, is_quote, split_quoted};

/// No name is longer. A name may have spaces and signs in it, so each length is tried.
const MAX_NAME_BYTES: usize = 120;

/// These end a name that is not known.
const KEYWORDS: [&str; 8] = [
    "and", "or", "then", "else", "in", "between", "instance", "if",
];

const CURRENCIES: [char; 4] = ['€', '$', '£', '¥'];

/// How a formula is written.
#[derive(Clone, Copy, Debug)]
pub enum Spelling {
    /// With the numbers of a sheet's column, and its keywords in any letter case.
    Sheet(Habits),
    /// As DMN has it.
    Feel,
}

impl Spelling {
    /// Whose rules it follows.
    pub fn language(self) -> Language {
        match self {
            Self::Sheet(_) => Language::Sheet,
            Self::Feel => Language::Feel,
        }
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The date, the time or the duration that is the whole of some FEEL.
pub(crate) fn moment(text: &str) -> Option<Value<'static>> {
    let mut words = Words::new(text, Spelling::Feel);
    words.moment().ok()?.filter(|_| words.rest.is_empty())
}

/// What is left of a formula.
pub(super) struct Words<'t> {
    pub rest: &'t str,
    pub spelling: Spelling,
    /// Whether semicolons stand between arguments, so that no comma does.
    has_semicolons: bool,
    has_decimal_point: bool,
}

impl<'t> Words<'t> {
    pub fn new(text: &'t str, spelling: Spelling) -> Self {
        let is_decimal =
            |own: &[u8]| own[1] == b'.' && own[0].is_ascii_digit() && own[2].is_ascii_digit();
        let mut words = Self {
            rest: text,
            spelling,
            has_semicolons: text.contains(';'),
            has_decimal_point: text.as_bytes().windows(3).any(is_decimal),
        };
        words.skip(0);
        words
    }

    pub fn is_sheet(&self) -> bool {
        self.spelling.language() == Language::Sheet
    }

    /// Passes some bytes, and the spaces and comments after them.
    pub fn skip(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
        while !self.is_sheet() {
            let after = match self.rest.split_at_checked(2) {
                Some(("//", comment)) => comment.split_once('\n').map_or("", |(_, after)| after),
                Some(("/*", comment)) if crate::notation::has_text(comment, "*/") => {
                    comment.split_once("*/").map_or("", |(_, after)| after)
                }
                _ => return,
            };
            self.rest = after.trim_start();
        }
    }

    /// Whether a sign or a whole word comes next.
    pub fn sees(&self, word: &str) -> bool {
        self.rest
            .split_at_checked(word.len())
            .is_some_and(|(start, after)| {
                (start == word || self.is_sheet() && start.eq_ignore_ascii_case(word))
                    && !(word.ends_with(is_in_word) && after.starts_with(is_in_word))
            })
    }

    /// Passes it if it does.
    pub fn takes(&mut self, word: &str) -> bool {
        let is_next = self.sees(word);
        if is_next {
            self.skip(word.len());
        }
        is_next
    }

    /// Passes a function's name and its bracket, if they come next.
    pub fn takes_call(&mut self, name: &str) -> bool {
        let is_next = self.sees(name) && self.rest[name.len()..].trim_start().starts_with('(');
        is_next && self.takes(name) && self.takes("(")
    }

    /// Each start of the rest that could be a name, with the longest first.
    pub fn starts(&self) -> Vec<&'t str> {
        let ends = self
            .rest
            .char_indices()
            .map(|(at, last)| (at + last.len_utf8(), last));
        let is_end = |&(end, last): &(usize, char)| {
            !(last.is_whitespace() || is_in_word(last) && self.rest[end..].starts_with(is_in_word))
        };
        let mut starts = ends
            .take_while(|&(end, _)| end <= MAX_NAME_BYTES)
            .filter(is_end)
            .map(|(end, _)| &self.rest[..end])
            .collect_vec();
        starts.reverse();
        starts
    }

    /// The words up to the next sign or keyword.
    pub fn unknown_name(&mut self) -> String {
        let mut words = Vec::new();
        while self.rest.starts_with(is_in_word)
            && (words.is_empty() || !KEYWORDS.iter().any(|word| self.sees(word)))
        {
            let end = self
                .rest
                .find(|c| !is_in_word(c))
                .unwrap_or(self.rest.len());
            words.push(&self.rest[..end]);
            self.skip(end);
        }
        words.join(" ")
    }

    /// A text in quotes, if one comes next.
    pub fn text(&mut self) -> Result<Option<String>, String> {
        if !self.rest.starts_with(is_quote) {
            return Ok(None);
        }
        let (text, after) = split_quoted(self.rest, !self.is_sheet())
            .ok_or("has a quote that is not closed, or an escape that is not read")?;
        self.skip(self.rest.len() - after.len());
        Ok(Some(text))
    }

    /// `date("2026-01-31")`, `@"PT2H"` and their like, if one comes next.
    pub fn moment(&mut self) -> Result<Option<Value<'static>>, String> {
        const FORMS: [(&str, &[Kind]); 5] = [
            ("date and time", &[Kind::DateTime]),
            ("date", &[Kind::Date]),
            ("time", &[Kind::Time]),
            ("duration", &[Kind::Duration, Kind::Months]),
            (
                "@",
                &[
                    Kind::Date,
                    Kind::Time,
                    Kind::DateTime,
                    Kind::Duration,
                    Kind::Months,
                ],
            ),
        ];
        let Some((name, kinds)) = FORMS.into_iter().find(|&(name, _)| {
            if name == "@" {
                self.takes(name)
            } else {
                self.takes_call(name)
            }
        }) else {
            return Ok(None);
        };
        let text = self.text()?.filter(|_| name == "@" || self.takes(")"));
        let text =
            text.ok_or_else(|| format!("uses `{name}` on something else than one text in quotes"))?;
        // FEEL takes only ISO's own forms, and not all that people type.
        let is_iso = |kind: Kind| match kind {
            _ if self.is_sheet() => true,
            Kind::Date => text.len() == 10 && !text.contains('+'),
            Kind::Time => {
                text.find(':') == Some(2)
                    && text.get(5..6) == Some(":")
                    && !text.contains(char::is_lowercase)
                    && !text.contains('M')
            }
            Kind::DateTime => {
                text.len() == 10
                    || text.find('T') == Some(10)
                        && text.get(16..17) == Some(":")
                        && text.find(':') == Some(13)
            }
            _ => text.contains('P'),
        };
        let read = |&kind: &Kind| match kind {
            _ if !is_iso(kind) => None,
            Kind::Date => text.parse::<Date>().ok().map(Value::Date),
            _ => Clock::parse(kind, &text).map(Value::Clock),
        };
        let value = kinds.iter().find_map(read);
        value.map(Some).ok_or_else(|| {
            format!(
                "has {}, which is not read as a date, a time or a duration",
                quoted(&text)
            )
        })
    }

    /// A number and whether it is a percentage, if one comes next. `is_argument` tells that a comma
    /// might end it.
    pub fn number(&mut self, is_argument: bool) -> Result<Option<(Number, bool)>, String> {
        let digits = match self.is_sheet() {
            true => self.rest.trim_start_matches(CURRENCIES).trim_start(),
            false => self.rest,
        };
        let (bytes, mut end) = (digits.as_bytes(), 0);
        loop {
            end += match bytes[end..] {
                [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => 1,
                [b',', b'0'..=b'9', ..]
                    if end > 0 && self.is_in_number(digits, end, is_argument)? =>
                {
                    1
                }
                [b'e' | b'E', b'0'..=b'9', ..] if end > 0 => 1,
                [b'e' | b'E', b'-' | b'+', b'0'..=b'9', ..] if end > 0 => 2,
                _ => break,
            };
        }
        let written = &digits[..end];
        let number = match self.spelling {
            _ if end == 0 => return Ok(None),
            Spelling::Sheet(habits) if written.contains(['.', ',']) => match habits.number(written)
            {
                Some(Ok(number)) => Some(number.value.into()),
                Some(Err(problem)) if Number::parse(written).is_none() || written.len() < 10 => {
                    return Err(format!("has {}, which {problem}", quoted(written)));
                }
                _ => Number::parse(written),
            },
            _ => Number::parse(written),
        };
        let number =
            number.ok_or_else(|| format!("has {}, which is no number", quoted(written)))?;
        self.skip(self.rest.len() - digits.len() + end);
        if self.is_sheet() {
            self.skip(self.rest.len() - self.rest.trim_start_matches(CURRENCIES).len());
        }
        Ok(Some(match self.is_sheet() && self.takes("%") {
            true => (number.over(Number::whole(100)).unwrap_or(number), true),
            false => (number, false),
        }))
    }

    /// Whether the comma at `at`, between two digits, is for decimals or thousands.
    fn is_in_number(&self, digits: &str, at: usize, is_argument: bool) -> Result<bool, String> {
        let Spelling::Sheet(habits) = self.spelling else {
            return Ok(false);
        };
        let after = digits[at + 1..]
            .bytes()
            .take_while(u8::is_ascii_digit)
            .count();
        let has_points = self.has_decimal_point
            || matches!(habits.commas, Commas::Separate | Commas::MostlySeparate);
        match is_argument && !self.has_semicolons {
            false => Ok(true),
            true if has_points && after != 3 || digits[..at].contains('.') => Ok(false),
            true => Err(format!(
                "has {}, which may be one number or two; write a space after a comma that separates, or `;` between arguments",
                quoted(&digits[..at + 1 + after])
            )),
        }
    }
}

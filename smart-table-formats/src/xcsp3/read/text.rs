//! The text of an element, and a scanner over it that knows where in the file it is.

use crate::error::{Error, Position, Result};
use smart_table_core::ValueSet;
use std::fmt::Display;
use std::ops::RangeInclusive;

/// A message quotes this many characters of an unexpected word, which is enough to find it.
const MAX_QUOTED_CHARS: usize = 16;

/// Text with its comments taken out and its references and CDATA resolved.
#[derive(Debug)]
pub struct Text {
    pub content: String,
    /// Where the content resumes in the file after each such gap.
    marks: Vec<(usize, Position)>,
}

impl Text {
    pub fn new(position: Position) -> Self {
        Self {
            content: String::new(),
            marks: vec![(0, position)],
        }
    }

    /// Text that stands by itself, in no file.
    pub fn of(content: &str) -> Self {
        Self {
            content: content.to_owned(),
            ..Self::new(Position::START)
        }
    }

    /// Says that the next content comes from `position`.
    pub fn resume_at(&mut self, position: Position) {
        self.marks.pop_if(|mark| mark.0 == self.content.len());
        self.marks.push((self.content.len(), position));
    }

    pub fn scan(&self) -> Scanner<'_> {
        Scanner {
            text: self,
            rest: &self.content,
        }
    }

    pub fn is_blank(&self) -> bool {
        self.content.trim_start().is_empty()
    }
}

/// A copy remembers a place, to report an error there or to go back to it.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    text: &'a Text,
    pub rest: &'a str,
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit()) && text.chars().all(is_name_character)
}

/// The `2` of a word such as `c2`, which is how a smart table names a column.
pub fn column_digits(word: &str) -> Option<&str> {
    word.strip_prefix('c')
        .filter(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

impl<'a> Scanner<'a> {
    /// Of the next character that is not a space.
    pub fn position(&self) -> Position {
        let offset = self.text.content.len() - self.rest.trim_start().len();
        let marks = &self.text.marks;
        let (start, mut position) = marks[marks.partition_point(|mark| mark.0 <= offset) - 1];
        position.advance(&self.text.content.as_bytes()[start..offset]);
        position
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.position().malformed(message)
    }

    pub fn expected(&self, what: &str) -> Error {
        match self.rest.split_whitespace().next() {
            Some(word) => {
                let found: String = word.chars().take(MAX_QUOTED_CHARS).collect();
                self.error(format!("expected {what}, found `{found}`"))
            }
            None => self.error(format!("expected {what}, found nothing")),
        }
    }

    /// The next byte that is not a space.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        if !self.rest.as_bytes().first()?.is_ascii_graphic() {
            self.rest = self.rest.trim_start();
        }
        self.rest.bytes().next()
    }

    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        self.peek();
        self.eat_adjacent(token)
    }

    /// As [`Self::eat`], with no space before the token.
    #[inline]
    pub fn eat_adjacent(&mut self, token: &str) -> bool {
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{token}`")))
        }
    }

    pub fn expect_end(&mut self) -> Result<()> {
        if self.peek().is_none() {
            Ok(())
        } else {
            Err(self.expected("nothing more"))
        }
    }

    /// After an item of a list.
    pub fn expect_space(&self) -> Result<()> {
        match self.rest.chars().next() {
            Some(next) if !next.is_whitespace() => Err(self.expected("a space")),
            _ => Ok(()),
        }
    }

    /// Whatever comes before the next space.
    pub fn until_space(&mut self) -> &'a str {
        self.peek();
        let end = self.rest.find(char::is_whitespace);
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        word
    }

    /// Letters, digits and underscores.
    pub fn word(&mut self) -> Option<&'a str> {
        self.peek();
        let end = self
            .rest
            .find(|next| !is_name_character(next))
            .unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        (end > 0).then_some(word)
    }

    /// A word that may go on with some punctuation, as `dark-red` and `1.6` do. The marks are
    /// those that separate nothing in a list or a tuple, and need no escaping in XML.
    pub fn symbol(&mut self) -> Option<&'a str> {
        self.peek();
        let start = self.rest;
        self.word()?;
        while let Some(next) = self.rest.chars().next()
            && (is_name_character(next) || "-+./:#".contains(next))
            && !self.rest.starts_with("..")
        {
            self.rest = &self.rest[next.len_utf8()..];
        }
        Some(&start[..start.len() - self.rest.len()])
    }

    pub fn at_integer(&mut self) -> bool {
        matches!(self.peek(), Some(b'0'..=b'9' | b'-' | b'+'))
    }

    #[inline]
    pub fn integer(&mut self) -> Result<i64> {
        let sign = usize::from(matches!(self.peek(), Some(b'-' | b'+')));
        let digits = self
            .rest
            .bytes()
            .skip(sign)
            .take_while(u8::is_ascii_digit)
            .count();
        let (number, rest) = self.rest.split_at(sign + digits);
        let value = number.parse().map_err(|_| match digits {
            0 if rest.starts_with("infinity") => self.position().unsupported("an infinite bound"),
            0 => self.expected("an integer"),
            _ => self.error(format!("the number {number:.40} is too large for 64 bits")),
        })?;
        self.rest = rest;
        Ok(value)
    }

    /// The `..5` that may follow the integer `low`.
    pub fn range_from(&mut self, low: i64) -> Result<Option<RangeInclusive<i64>>> {
        let mut ahead = *self;
        if !ahead.eat("..") {
            return Ok(None);
        }
        let high = ahead.integer()?;
        if high < low {
            return Err(self.error(format!("the range {low}..{high} runs backwards")));
        }
        *self = ahead;
        Ok(Some(low..=high))
    }

    /// `3` or `2..5`.
    pub fn range(&mut self) -> Result<RangeInclusive<i64>> {
        let low = self.integer()?;
        Ok(self.range_from(low)?.unwrap_or(low..=low))
    }

    /// Calls `item` on each of the comma-separated items before `close`, and takes that too.
    pub fn items_until(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.eat(close) {
            return Ok(());
        }
        loop {
            item(self)?;
            if self.eat(",") {
                continue;
            }
            return if self.eat(close) {
                Ok(())
            } else {
                Err(self.expected(&format!("`,` or `{close}`")))
            };
        }
    }

    /// What follows the `{` of `{1,4}`.
    pub fn set(&mut self) -> Result<ValueSet> {
        let mut ranges = Vec::new();
        self.items_until("}", |scanner| {
            scanner.range().map(|range| ranges.push(range))
        })?;
        Ok(ranges.into_iter().collect())
    }
}

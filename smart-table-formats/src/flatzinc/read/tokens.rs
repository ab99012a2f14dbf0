//! Cuts the text into names, numbers and punctuation, and knows where each is.

use crate::error::{Error, Position, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token<'t> {
    Name(&'t str),
    Int(i64),
    /// Only annotations may have floats and strings, and none that we follow needs their values.
    Float,
    String,
    Mark(&'t str),
    End,
}

pub struct Tokens<'t> {
    text: &'t str,
    /// The token that comes next, and where it starts and ends in the text.
    pub next: Token<'t>,
    start: usize,
    end: usize,
    /// The last position that was asked for, and its offset. Counting goes on from there.
    counted: (Position, usize),
    /// The greatest absolute value of the integers so far.
    pub magnitude: u64,
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str) -> Result<Self> {
        let mut tokens = Self {
            text,
            next: Token::End,
            start: 0,
            end: 0,
            counted: (Position::START, 0),
            magnitude: 0,
        };
        tokens.take()?;
        Ok(tokens)
    }

    /// That of the next token.
    pub fn position(&mut self) -> Position {
        let (position, offset) = &mut self.counted;
        position.advance(&self.text.as_bytes()[*offset..self.start]);
        *offset = self.start;
        *position
    }

    pub fn take(&mut self) -> Result<Token<'t>> {
        self.start = self.end;
        loop {
            self.start = self.run(self.start, |byte| byte.is_ascii_whitespace());
            if self.byte(self.start) != Some(b'%') {
                break;
            }
            self.start = self.run(self.start, |byte| byte != b'\n' && byte != b'\r');
        }
        let following = self.scan()?;
        Ok(std::mem::replace(&mut self.next, following))
    }

    /// Takes the next token if it is this keyword or mark.
    pub fn accept(&mut self, word: &str) -> Result<bool> {
        let is_next = matches!(self.next, Token::Name(next) | Token::Mark(next) if next == word);
        if is_next {
            self.take()?;
        }
        Ok(is_next)
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        match self.accept(word)? {
            true => Ok(()),
            false => Err(self.expected(&format!("`{word}`"))),
        }
    }

    pub fn name(&mut self) -> Result<&'t str> {
        match self.next {
            Token::Name(name) => self.take().map(|_| name),
            _ => Err(self.expected("a name")),
        }
    }

    pub fn int(&mut self) -> Result<i64> {
        match self.next {
            Token::Int(value) => self.take().map(|_| value),
            _ => Err(self.expected("an integer")),
        }
    }

    pub fn expected(&mut self, what: &str) -> Error {
        let found = match self.next {
            Token::End => "the file ends".into(),
            _ => format!("found `{}`", &self.text[self.start..self.end]),
        };
        self.position()
            .malformed(format!("expected {what}, but {found}"))
    }

    fn byte(&self, at: usize) -> Option<u8> {
        self.text.as_bytes().get(at).copied()
    }

    /// Where the bytes from `start` on stop passing a test.
    fn run(&self, start: usize, passes: impl Fn(u8) -> bool) -> usize {
        let rest = &self.text.as_bytes()[start..];
        start + rest.iter().take_while(|&&byte| passes(byte)).count()
    }

    fn scan(&mut self) -> Result<Token<'t>> {
        let rest = &self.text[self.start..];
        let (length, token) = match rest.as_bytes() {
            [] => (0, Token::End),
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => return self.number(),
            [first, ..] if is_in_name(*first) => {
                let length = self.run(self.start, is_in_name) - self.start;
                (length, Token::Name(&rest[..length]))
            }
            [b'"', after @ ..] => {
                let mut is_escaped = false;
                let ends = |&byte: &u8| {
                    let ends = byte == b'"' && !is_escaped;
                    is_escaped = byte == b'\\' && !is_escaped;
                    ends
                };
                let unclosed = "this string has no closing quote";
                let length = after.iter().position(ends);
                (
                    2 + length.ok_or_else(|| self.position().malformed(unclosed))?,
                    Token::String,
                )
            }
            [b':', b':', ..] | [b'.', b'.', ..] => (2, Token::Mark(&rest[..2])),
            _ => {
                let length = rest.chars().next().map_or(0, char::len_utf8);
                (length, Token::Mark(&rest[..length]))
            }
        };
        self.end = self.start + length;
        Ok(token)
    }

    fn number(&mut self) -> Result<Token<'t>> {
        self.end = self.run(self.start + 1, is_in_name);
        let word = &self.text[self.start..self.end];
        let (sign, unsigned) = word.strip_prefix('-').map_or((1, word), |rest| (-1, rest));
        let (radix, digits) = match unsigned.split_at_checked(2) {
            Some(("0x", digits)) => (16, digits),
            Some(("0o", digits)) => (8, digits),
            _ => (10, unsigned),
        };
        if radix == 10 {
            // A fraction and the sign of an exponent each continue a float.
            while matches!(
                self.text.as_bytes()[self.end - 1..],
                [_, b'.', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', ..]
            ) {
                self.end = self.run(self.end + 1, is_in_name);
            }
        }
        let word = &self.text[self.start..self.end];
        let is_integer = !digits.is_empty()
            && digits.chars().all(|digit| digit.is_digit(radix))
            && !word.contains('.');
        if !is_integer {
            let flaw = |_| {
                self.position()
                    .malformed(format!("`{word}` is not a number"))
            };
            return word.parse::<f64>().map(|_| Token::Float).map_err(flaw);
        }
        let value = i128::from_str_radix(digits, radix).ok();
        let Some(value) = value.and_then(|value| i64::try_from(sign * value).ok()) else {
            return Err(self
                .position()
                .too_large(format!("`{word}` passes the limit of 64 bits")));
        };
        self.magnitude = self.magnitude.max(value.unsigned_abs());
        Ok(Token::Int(value))
    }
}

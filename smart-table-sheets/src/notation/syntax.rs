//! The grammar of a cell. It finds the operators, and leaves the words between them as text.

use std::ops::Bound;

use smart_table_rules::datum::quoted;
use smart_table_rules::{Collect, Relation};

use super::commas::{Commas, runs};
use super::dates::month;
use super::words::{after_keyword, has_text, is_quote, replaced, split_quoted};

/// The first end of a range is looked for in this many characters after a bracket, so that a cell
/// of brackets does not take quadratic time.
const MAX_BOUND_CHARS: usize = 100;

/// What a word may stand for, by its place in the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A value of any kind.
    Bare,
    /// Text.
    Quoted,
    /// A value, or another column with an optional offset.
    Operand,
    /// Another column.
    Column,
    /// No value, as `is empty` and `null` test for.
    Empty,
    /// A formula, which is the whole of its cell. Its table only keeps its place.
    Formula,
}

/// A value or a column, as written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    /// Without quotes.
    pub text: String,
    /// What it may be.
    pub form: Form,
}

impl Word {
    /// In quotes, as a sheet's formula has a text.
    pub(crate) fn in_quotes(text: &str) -> String {
        format!("\"{}\"", replaced(text, '"', "\"\""))
    }
}

/// What a cell accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// Every value.
    Any,
    /// `3`, `< 3` and `same as body`
    Compare(Relation, Word),
    /// `[2..5)`
    Range(Bound<Word>, Bound<Word>),
    /// `not(Red, Gold)`
    Not(Box<Syntax>),
    /// `>= 2 and != 5`
    All(Vec<Syntax>),
    /// `Red, Gold`
    AnyOf(Vec<Syntax>),
}

/// Longer ones come before their own beginnings.
const OPERATORS: [(&str, Relation); 13] = [
    ("<=", Relation::Le),
    (">=", Relation::Ge),
    ("<>", Relation::Ne),
    ("!=", Relation::Ne),
    ("==", Relation::Eq),
    ("≤", Relation::Le),
    ("≥", Relation::Ge),
    ("≠", Relation::Ne),
    ("<", Relation::Lt),
    (">", Relation::Gt),
    ("=", Relation::Eq),
    ("＜", Relation::Lt),
    ("＞", Relation::Gt),
];

/// No real cell nests `not(…)` deeper, and the limit keeps the stack safe.
const MAX_DEPTH: usize = 16;

impl Syntax {
    /// A cell that is one formula.
    pub(crate) fn formula(text: String) -> Self {
        Self::Compare(
            Relation::Eq,
            Word {
                text,
                form: Form::Formula,
            },
        )
    }

    /// The text of such a cell.
    pub(crate) fn as_formula(&self) -> Option<&str> {
        match self {
            Self::Compare(_, word) if word.form == Form::Formula => Some(&word.text),
            _ => None,
        }
    }

    /// The test as a formula about `?`, given that of each comparison.
    pub(crate) fn spell_as_formula(&self, compare: &dyn Fn(Relation, &Word) -> String) -> String {
        let joined = |parts: &[Self], joint| {
            let parts = parts
                .iter()
                .map(|part| format!("({})", part.spell_as_formula(compare)));
            parts.join(joint)
        };
        let end = |end: &Bound<Word>, with, without| match end {
            Bound::Included(word) => compare(with, word),
            Bound::Excluded(word) => compare(without, word),
            Bound::Unbounded => "true".into(),
        };
        match self {
            Self::Any => "true".into(),
            Self::Compare(relation, word) => compare(*relation, word),
            Self::Range(low, high) => format!(
                "{} and {}",
                end(low, Relation::Ge, Relation::Gt),
                end(high, Relation::Le, Relation::Lt)
            ),
            Self::Not(inner) => format!("not({})", inner.spell_as_formula(compare)),
            Self::All(parts) => joined(parts, " and "),
            Self::AnyOf(parts) => joined(parts, " or "),
        }
    }

    /// Calls `visit` with each word that is a value or a column, and with whether it is compared by order.
    pub fn each_word<'s>(&'s self, visit: &mut dyn FnMut(&'s Word, bool)) {
        match self {
            Self::Any => {}
            Self::Compare(_, word) if matches!(word.form, Form::Empty | Form::Formula) => {}
            Self::Compare(relation, word) => {
                visit(word, !matches!(relation, Relation::Eq | Relation::Ne))
            }
            Self::Range(low, high) => {
                for end in [low, high] {
                    if let Bound::Included(word) | Bound::Excluded(word) = end {
                        visit(word, true);
                    }
                }
            }
            Self::Not(inner) => inner.each_word(visit),
            Self::All(parts) | Self::AnyOf(parts) => {
                parts.iter().for_each(|part| part.each_word(visit))
            }
        }
    }

    /// Calls `visit` with the word of each comparison and each end of a range, which it may change.
    pub(crate) fn each_word_mut(&mut self, visit: &mut dyn FnMut(&mut Word)) {
        self.each_test(&mut |test| match test {
            Self::Compare(_, word) => visit(word),
            Self::Range(low, high) => {
                for end in [low, high] {
                    if let Bound::Included(word) | Bound::Excluded(word) = end {
                        visit(word);
                    }
                }
            }
            _ => {}
        });
    }

    /// Calls `visit` with each comparison and each range, which it may replace.
    pub(crate) fn each_test(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        match self {
            Self::Any => {}
            Self::Compare(..) | Self::Range(..) => visit(self),
            Self::Not(inner) => inner.each_test(visit),
            Self::All(parts) | Self::AnyOf(parts) => {
                parts.iter_mut().for_each(|part| part.each_test(visit))
            }
        }
    }

    /// The values in their order, if it is one value or a list of them.
    pub fn listed(&self) -> Option<Vec<&Word>> {
        match self {
            Self::Compare(Relation::Eq, word) => Some(vec![word]),
            Self::AnyOf(parts) => Some(
                parts
                    .iter()
                    .map(Self::listed)
                    .collect::<Option<Vec<_>>>()?
                    .concat(),
            ),
            _ => None,
        }
    }
}

/// Reads the cells of one column.
#[derive(Clone, Copy)]
pub struct Parser {
    /// What a comma between digits is.
    pub commas: Commas,
    /// Whether a backslash in quotes escapes, as in DMN.
    pub has_escapes: bool,
}

impl Parser {
    /// An input cell, or the values in a heading.
    pub fn cell(self, text: &str) -> Result<Syntax, String> {
        match text.trim() {
            "" | "-" | "*" | "–" | "—" => Ok(Syntax::Any),
            text => self.list(text, 0),
        }
    }

    /// One value, with any commas and signs as part of it.
    pub fn value(self, text: &str) -> Word {
        let text = text.trim();
        // Spreadsheets write `="007"` to keep the zeros.
        match split_quoted(text.strip_prefix('=').unwrap_or(text), self.has_escapes) {
            Some((text, "")) => Word {
                text,
                form: Form::Quoted,
            },
            _ => Word {
                text: text.into(),
                form: Form::Bare,
            },
        }
    }

    /// The positions of the characters that are outside quotes, and outside the brackets of a list.
    pub(super) fn outside(self, text: &str) -> Result<Vec<usize>, String> {
        let (mut positions, mut at, mut closers) = (Vec::new(), 0, Vec::new());
        while let Some(character) = text[at..].chars().next() {
            let before = text[..at].trim_end();
            // The mark for inches, as in `27"`, opens nothing.
            if is_quote(character) && !text[..at].ends_with(char::is_numeric) {
                let unclosed = || format!("{} has a quote that is not closed", quoted(text));
                at = text.len()
                    - split_quoted(&text[at..], self.has_escapes)
                        .ok_or_else(unclosed)?
                        .1
                        .len();
                continue;
            }
            let follows = |keyword: &str| {
                before
                    .len()
                    .checked_sub(keyword.len())
                    .and_then(|start| before.get(start..))
                    .is_some_and(|end| end.eq_ignore_ascii_case(keyword))
            };
            match (character, closers.last()) {
                ('(', _) if follows("not") => closers.push(Closer::List),
                ('[' | '(' | ']', _)
                    if opens_range(&text[at + 1..])
                        && (before.is_empty()
                            || before.ends_with([',', '(', '['])
                            || follows("in")
                            || follows("and")) =>
                {
                    closers.push(Closer::Range)
                }
                ('[' | ')' | ']', Some(Closer::Range)) | (')' | ']', Some(Closer::List)) => {
                    _ = closers.pop()
                }
                ('[' | '(', _) => closers.push(Closer::List),
                (_, None) => positions.push(at),
                _ => {}
            }
            at += character.len_utf8();
        }
        match closers.is_empty() {
            true => Ok(positions),
            false => Err(format!("{} has a bracket that is not closed", quoted(text))),
        }
    }

    fn list(self, text: &str, depth: usize) -> Result<Syntax, String> {
        if depth > MAX_DEPTH {
            return Err(format!("the cell is nested more than {MAX_DEPTH} deep"));
        }
        let (mut items, mut start) = (Vec::new(), 0);
        let mut numbers = runs(text).peekable();
        for at in self
            .outside(text)?
            .into_iter()
            .filter(|&at| text.as_bytes()[at] == b',')
        {
            while numbers.next_if(|run| run.place.end <= at).is_some() {}
            let is_in_number = match numbers.peek().filter(|run| run.place.contains(&at)) {
                Some(run) => run.is_one_number(self.commas)?,
                None => false,
            };
            if !is_in_number && !ends_with_month_and_day(&text[start..at]) {
                items.push(self.conjunction(&text[start..at], depth)?);
                start = at + 1;
            }
        }
        items.push(self.conjunction(&text[start..], depth)?);
        Ok(if items.len() == 1 {
            items.remove(0)
        } else {
            Syntax::AnyOf(items)
        })
    }

    /// `and` joins only where a test follows it, so `Black and White` is one word.
    fn conjunction(self, text: &str, depth: usize) -> Result<Syntax, String> {
        let (mut parts, mut start) = (Vec::new(), 0);
        let spaces = if text.contains(' ') {
            self.outside(text)?
        } else {
            Vec::new()
        };
        for at in spaces.into_iter().filter(|&at| text.as_bytes()[at] == b' ') {
            let rest = after_keyword(&text[at + 1..], "and").filter(|rest| starts_test(rest));
            if let Some(rest) = rest.filter(|_| at >= start) {
                parts.push(self.test(text[start..at].trim(), depth)?);
                start = text.len() - rest.len();
            }
        }
        parts.push(self.test(text[start..].trim(), depth)?);
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            Syntax::All(parts)
        })
    }

    fn test(self, text: &str, depth: usize) -> Result<Syntax, String> {
        if let Some(rest) =
            after_keyword(text, "not").filter(|rest| starts_test(rest) || rest.starts_with('('))
        {
            let inner = rest
                .strip_prefix('(')
                .and_then(|rest| rest.strip_suffix(')'));
            return Ok(Syntax::Not(Box::new(
                self.list(inner.unwrap_or(rest), depth + 1)?,
            )));
        } else if let Some(rest) = after_keyword(text, "same as") {
            return Ok(Syntax::Compare(
                Relation::Eq,
                Word {
                    form: Form::Column,
                    ..self.value(rest)
                },
            ));
        } else if let Some(rest) = after_keyword(text, "in").filter(|_| starts_test(text)) {
            return match rest
                .strip_prefix(['[', '('])
                .and_then(|rest| rest.strip_suffix([']', ')']))
            {
                Some(inner) if !opens_range(&rest[1..]) || has_text(inner, ", ") => {
                    self.list(inner, depth + 1)
                }
                _ => self.list(rest, depth + 1),
            };
        } else if text.starts_with("=>") || text.starts_with("=<") {
            return Err(format!(
                "{} has its signs swapped; write `>=` or `<=`",
                quoted(text)
            ));
        }
        for (sign, relation) in OPERATORS {
            if let Some(rest) = text.strip_prefix(sign).filter(|_| !is_placeholder(text)) {
                return Ok(Syntax::Compare(relation, self.operand(rest, text)?));
            }
        }
        match self.range(text)? {
            Some(range) => Ok(range),
            None if text.starts_with('[') && text.ends_with(']') => Err(format!(
                "{} may be a list or a range; write `1, 4` or `[1..4]`",
                quoted(text)
            )),
            None => Ok(Syntax::Compare(
                Relation::Eq,
                Word {
                    form: self.value(text).form,
                    ..self.operand(text, text)?
                },
            )),
        }
    }

    fn operand(self, text: &str, test: &str) -> Result<Word, String> {
        let word = self.value(text);
        let has_sign =
            word.text.contains(['<', '>', '=', '≤', '≥', '≠']) || word.text.starts_with('!');
        match word.form {
            Form::Quoted => Ok(word),
            _ if is_placeholder(&word.text) => Ok(word),
            _ if test.is_empty() => Err("a value is missing beside a comma".into()),
            _ if word.text.is_empty() => Err(format!("a value is missing in {}", quoted(test))),
            _ if matches!(&*word.text, "-" | "*") => {
                Err("`-` and `*` mean any value, and must stand alone in their cell".into())
            }
            _ if has_sign || word.text.starts_with(is_quote) => Err(format!(
                "{} is not understood; write a test such as `>= 2 and != 5`, or put text in quotes",
                quoted(test)
            )),
            _ => Ok(Word {
                form: Form::Operand,
                ..word
            }),
        }
    }

    fn range(self, text: &str) -> Result<Option<Syntax>, String> {
        let bracketed = text
            .strip_prefix(['[', '(', ']'])
            .and_then(|rest| rest.strip_suffix([']', ')', '[']));
        let inner = bracketed.unwrap_or(text);
        let positions = if has_text(inner, "..") {
            self.outside(inner)?
        } else {
            Vec::new()
        };
        let Some(at) = positions
            .into_iter()
            .find(|&at| inner[at..].starts_with(".."))
        else {
            return Ok(None);
        };
        let (low, high) = (
            inner[..at].trim(),
            inner[at + 2..].trim_start_matches('=').trim(),
        );
        if high.starts_with('.') && !high[1..].starts_with(|c: char| c.is_ascii_digit())
            || inner[at..].starts_with("...")
        {
            return Err(format!(
                "{} has three dots; write a range as `2..5`, and text in quotes",
                quoted(text)
            ));
        }
        let end = |word: &str, is_included: bool| match word {
            "" => Ok(Bound::Unbounded),
            _ => self.operand(word, text).map(if is_included {
                Bound::Included
            } else {
                Bound::Excluded
            }),
        };
        let has_low = bracketed.is_none() || text.starts_with('[');
        let has_high = (bracketed.is_none() || text.ends_with(']')) && !high.starts_with('<');
        Ok(Some(Syntax::Range(
            end(low, has_low)?,
            end(high.trim_start_matches('<'), has_high)?,
        )))
    }
}

/// Whether it is a word such as `<none>`, whose signs compare nothing.
fn is_placeholder(text: &str) -> bool {
    let inside = text
        .strip_prefix('<')
        .and_then(|rest| rest.strip_suffix('>'));
    inside.is_some_and(|inside| {
        inside.starts_with(char::is_alphabetic) && !inside.contains(['<', '>', '='])
    })
}

/// What an open bracket belongs to. A range may also be opened by `]` and closed by `[`.
enum Closer {
    List,
    Range,
}

/// Whether the text after a bracket comes to `..` before it comes to another value.
fn opens_range(text: &str) -> bool {
    let end = text
        .char_indices()
        .take(MAX_BOUND_CHARS)
        .find(|&(at, _)| text[at..].starts_with(".."));
    end.is_some_and(|(at, _)| {
        let low = &text[..at];
        !low.contains(['[', ']'])
            && !has_text(low, ", ")
            && low.matches('(').count() == low.matches(')').count()
            && !low.starts_with('(')
    })
}

fn starts_test(text: &str) -> bool {
    let opens = |rest: &str| rest.starts_with(['[', '(', ']']) || opens_range(rest);
    let text = after_keyword(text, "not").unwrap_or(text);
    OPERATORS.iter().any(|(sign, _)| text.starts_with(sign))
        || opens(text)
        || after_keyword(text, "in").is_some_and(opens)
        || after_keyword(text, "same as").is_some()
}

/// The comma of `Jan 31, 2026` separates nothing.
fn ends_with_month_and_day(text: &str) -> bool {
    let mut words = text
        .rsplit([' ', '.', '[', '(', '=', '<', '>'])
        .filter(|word| !word.is_empty());
    words
        .next()
        .is_some_and(|day| day.len() <= 2 && day.parse::<u8>().is_ok())
        && words.next().and_then(month).is_some()
}

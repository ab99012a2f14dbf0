//! The heading of a column: `out price: 0..=100 step 0.01 default 0`.

use smart_table_rules::Collect;
use smart_table_rules::datum::quoted;

use super::kind::Kind;
use super::syntax::{Form, Parser, Syntax, Word};
use super::words::{after_keyword, has_text};

const KINDS: [(&str, Kind); 8] = [
    ("integer", Kind::Integer),
    ("whole number", Kind::Integer),
    ("decimal", Kind::Decimal),
    ("number", Kind::Decimal),
    ("date", Kind::Date),
    ("boolean", Kind::Bool),
    ("bool", Kind::Bool),
    ("text", Kind::Text),
];

/// What a heading declares.
#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// The name, without `out`.
    pub name: String,
    /// Whether the name is in quotes, so that it is not one end of a pair.
    pub is_quoted: bool,
    /// Whether it starts with `out`.
    pub is_output: bool,
    /// Whether it is an output that starts with `sum` instead, as a catalogue's may.
    pub is_share: bool,
    /// The kind, if it is named.
    pub kind: Option<Kind>,
    /// Whether it says `text` itself, so that no word of its cells is a test.
    pub is_literal: bool,
    /// The values that the column may have.
    pub values: Option<Syntax>,
    /// What all its values are multiples of.
    pub step: Option<Word>,
    /// The output where no row matches.
    pub default: Option<Word>,
}

impl Heading {
    /// What follows `out`, if the text starts with that and goes on.
    #[inline(never)]
    pub fn after_out(text: &str) -> Option<&str> {
        after_keyword(text, "out")
            .filter(|rest| !rest.is_empty() && text[3..].starts_with(char::is_whitespace))
    }

    /// What follows `sum` or `sum of`, if the text starts with that and goes on.
    #[inline(never)]
    pub fn after_sum(text: &str) -> Option<&str> {
        let after = |text, keyword: &str| {
            after_keyword(text, keyword).filter(|rest| {
                !rest.is_empty() && text[keyword.len()..].starts_with(char::is_whitespace)
            })
        };
        after(text, "sum").map(|rest| after(rest, "of").unwrap_or(rest))
    }

    /// Reads a heading of a catalogue, in which `sum` marks a share of a total.
    pub fn parse_with_shares(text: &str, parser: Parser) -> Result<Self, String> {
        let Some(rest) = Self::after_sum(text) else {
            return Self::parse(text, parser);
        };
        Ok(Self {
            is_output: true,
            is_share: true,
            ..Self::parse(rest, parser)?
        })
    }

    /// Reads a heading of a decision table.
    pub fn parse(text: &str, parser: Parser) -> Result<Self, String> {
        let mut rest = Self::after_out(text).unwrap_or(text);
        let mut heading = Self {
            is_output: rest.len() < text.len(),
            ..Self::default()
        };
        if heading.is_output && after_keyword(rest, "of").is_some() {
            return Err(format!(
                "{} starts with `out`, which marks an output; put the name in quotes, or change it",
                quoted(text)
            ));
        } else if heading.is_output {
            heading.default = take_after(&mut rest, "default", parser);
        }
        let outside = parser
            .outside(rest)
            .unwrap_or_else(|_| rest.find(':').into_iter().collect_vec());
        let colon = outside.into_iter().find(|&at| rest.as_bytes()[at] == b':');
        let (name, mut rest) = colon.map_or((rest, ""), |at| (&rest[..at], &rest[at + 1..]));
        let name = parser.value(name);
        heading.name = name.text.split_whitespace().join(" ");
        heading.is_quoted = name.form == Form::Quoted;
        heading.step = take_after(&mut rest, "step", parser).filter(|step| step.form == Form::Bare);
        rest = rest.trim();
        for (keyword, kind) in KINDS {
            // `text, image` lists two values, and names no kind.
            let is_alone = |after: &&str| {
                !after.starts_with(|c: char| c == ',' || c.is_alphabetic())
                    || kind == Kind::Text && after.contains(',') && !after.starts_with(',')
            };
            if let Some(after) = after_keyword(rest, keyword).filter(is_alone) {
                (heading.kind, rest) = (Some(kind), after);
                heading.is_literal = kind == Kind::Text;
                break;
            }
        }
        heading.values = Some(parser.cell(rest)?).filter(|values| *values != Syntax::Any);
        match heading.name.is_empty() {
            true => Err(format!("the heading {} has no name", quoted(text))),
            false => Ok(heading),
        }
    }
}

/// Cuts off a keyword and the one value after it, if the text ends with those.
fn take_after(text: &mut &str, keyword: &str, parser: Parser) -> Option<Word> {
    let whole = *text;
    let starts = parser.outside(whole).ok()?.into_iter().rev();
    let mut starts = starts.filter(|&at| {
        whole[..at].ends_with(' ') && !whole[..at].trim_end().ends_with(',')
            || at == 0 && keyword == "step"
    });
    let (at, value) = starts.find_map(|at| Some((at, after_keyword(&whole[at..], keyword)?)))?;
    let word = parser.value(value);
    let is_one = !value.is_empty()
        && (word.form == Form::Quoted || !has_text(value, ", ") && !value.contains(':'));
    let is_fitting = keyword != "step" || value.contains(|c: char| c.is_ascii_digit());
    (is_one && is_fitting).then(|| {
        *text = whole[..at].trim_end();
        word
    })
}

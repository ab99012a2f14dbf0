//! Names and texts as a sheet has them: bare if they would be read back as they are, or else in quotes.
//!
//! No bare word starts with a sign, so a spreadsheet runs none of them as a formula.

use smart_table_rules::Relation;
use smart_table_sheets::notation::{
    Commas, Form, Habits, Heading, Parser, Syntax, Word, folded_name, truth,
};

const PARSER: Parser = Parser {
    commas: Commas::Separate,
    has_escapes: false,
};

/// As the first word of a name, each of these or its plural gives a heading another meaning.
const HEADING_WORDS: [&str; 8] = [
    "out",
    "sum",
    "hit",
    "gap",
    "note",
    "comment",
    "remark",
    "annotation",
];

/// Each of these joins or opens tests, or ends the values of a heading.
const CELL_WORDS: [&str; 8] = ["and", "or", "not", "in", "all", "any", "step", "default"];

fn in_quotes(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// Whether it is words with one space between them, which start with a letter and have no `other`
/// characters than those.
fn is_words(text: &str, others: &[char]) -> bool {
    let is_word = |word: &str| {
        !word.is_empty()
            && word
                .chars()
                .all(|own| own.is_alphanumeric() || others.contains(&own))
    };
    text.starts_with(char::is_alphabetic) && text.split(' ').all(is_word)
}

fn is_among(word: &str, words: &[&str]) -> bool {
    words.iter().any(|own| own.eq_ignore_ascii_case(word))
}

/// Whether a column of this name needs no quotes, and a link can name it.
pub fn is_plain_name(name: &str) -> bool {
    is_words(name, &['_', '(', ')'])
        && !name
            .split(' ')
            .take(1)
            .any(|word| is_among(word.trim_end_matches(['s', 'S']), &HEADING_WORDS))
        && !name.split(' ').any(|word| is_among(word, &CELL_WORDS))
}

pub fn name(name: &str) -> String {
    match is_plain_name(name) {
        true => name.into(),
        false => in_quotes(name),
    }
}

/// A value, in a sheet whose columns have these names.
pub fn text<'n>(text: &str, mut columns: impl Iterator<Item = &'n str>) -> String {
    let folded = folded_name(text);
    let is_bare = is_words(text, &['_'])
        && !text.split(' ').any(|word| is_among(word, &CELL_WORDS))
        && !columns.any(|name| folded_name(name) == folded)
        && truth(text, false).is_none()
        && Habits::PLAIN.number(text).is_none()
        && Habits::PLAIN.date(text).is_none()
        && is_read_back(text);
    if is_bare {
        text.into()
    } else {
        in_quotes(text)
    }
}

/// Whether a heading that lists it twice is read as just that.
fn is_read_back(text: &str) -> bool {
    let word = Word {
        text: text.into(),
        form: Form::Bare,
    };
    let twice = Syntax::AnyOf(vec![Syntax::Compare(Relation::Eq, word); 2]);
    Heading::parse(&format!("name: {text}, {text}"), PARSER)
        .is_ok_and(|heading| heading.kind.is_none() && heading.values == Some(twice))
        && Heading::parse(&format!("name: {text}"), PARSER).is_ok_and(|own| own.kind.is_none())
}

//! Tests that are written in words and not in signs: `up to 2`, `0-15`, `IV*`, `PA20-PA49`.
//!
//! Whether such a word is a test or a name depends on the rest of its column, so these only take it
//! apart.

use std::borrow::Cow;

use smart_table_rules::Collect;
use smart_table_rules::Relation::{self, Ge, Gt, Le, Lt};

use super::words::{after_keyword, has_text, narrowed, split_quoted};

/// Longer ones come before their own beginnings.
const BEFORE: [(&str, Relation); 27] = [
    ("up to and including", Le),
    ("up to", Le),
    ("less than or equal to", Le),
    ("no more than", Le),
    ("not more than", Le),
    ("at most", Le),
    ("max.", Le),
    ("max", Le),
    ("until", Le),
    ("less than", Lt),
    ("fewer than", Lt),
    ("under", Lt),
    ("below", Lt),
    ("before", Lt),
    ("greater than or equal to", Ge),
    ("no less than", Ge),
    ("not less than", Ge),
    ("at least", Ge),
    ("min.", Ge),
    ("min", Ge),
    ("from", Ge),
    ("since", Ge),
    ("more than", Gt),
    ("greater than", Gt),
    ("over", Gt),
    ("above", Gt),
    ("after", Gt),
];

/// Each follows `or` or `and`.
const AFTER: [(&str, Relation); 15] = [
    ("less", Le),
    ("fewer", Le),
    ("under", Le),
    ("below", Le),
    ("lower", Le),
    ("younger", Le),
    ("earlier", Le),
    ("more", Ge),
    ("over", Ge),
    ("above", Ge),
    ("higher", Ge),
    ("greater", Ge),
    ("older", Ge),
    ("later", Ge),
    ("up", Ge),
];

const BETWEEN: [&str; 6] = [" to ", " until ", " through ", "-", "–", "—"];

/// A longer word is no range, which keeps a cell of dashes from taking quadratic time.
const MAX_RANGE_BYTES: usize = 100;

/// These make a number of a word by themselves. In a comparison, any longer word does.
const UNITS: [&str; 34] = [
    "mg", "g", "kg", "t", "oz", "lb", "lbs", "mm", "cm", "m", "km", "in", "ft", "mi", "miles",
    "ml", "l", "m²", "m³", "s", "min", "h", "hours", "days", "months", "years", "w", "kw", "kwh",
    "v", "mb", "gb", "tb", "°c",
];

/// With one plain space between its words, and ASCII for full-width letters and signs.
pub fn tidied(text: &str) -> Cow<'_, str> {
    match text.is_ascii() && !has_text(text, "  ") && !text.contains(['\n', '\t']) {
        true => text.into(),
        false => narrowed(text).split_whitespace().join(" ").into(),
    }
}

/// What precedes a word that `text` ends with, in any letter case.
fn before_keyword<'t>(text: &'t str, keyword: &str) -> Option<&'t str> {
    let (rest, end) = text.split_at_checked(text.len().checked_sub(keyword.len())?)?;
    (end.eq_ignore_ascii_case(keyword) && rest.ends_with(' ')).then(|| rest.trim_end())
}

/// `up to 2`, `65+` or `4 or less`, as a relation and its operand.
pub fn bound(text: &str) -> Option<(Relation, &str)> {
    let before = |&(words, relation): &(&str, Relation)| {
        let (start, rest) = text.split_at_checked(words.len())?;
        (start.eq_ignore_ascii_case(words) && rest.starts_with(' '))
            .then(|| (relation, rest.trim_start()))
    };
    let after = |&(word, relation): &(&str, Relation)| {
        let rest = before_keyword(text, word)?;
        let joint = ["or", "and", "&"]
            .iter()
            .find_map(|joint| before_keyword(rest, joint));
        Some((relation, joint?))
    };
    (BEFORE.iter().find_map(before))
        .or_else(|| AFTER.iter().find_map(after))
        .or_else(|| Some((Ge, text.strip_suffix('+')?.trim_end())))
}

/// Each way in which `0-15`, `from 2 to 5` or `between 2 and 5` has two ends.
pub fn ends(text: &str) -> Vec<[&str; 2]> {
    let (text, joints) = match after_keyword(text, "between") {
        Some(rest) => (rest, &[" and "][..]),
        None => (after_keyword(text, "from").unwrap_or(text), &BETWEEN[..]),
    };
    let mut ends = Vec::new();
    for (at, _) in text
        .char_indices()
        .filter(|_| text.len() <= MAX_RANGE_BYTES)
    {
        for joint in joints {
            if text
                .get(at..at + joint.len())
                .is_some_and(|own| own.eq_ignore_ascii_case(joint))
            {
                ends.push([text[..at].trim(), text[at + joint.len()..].trim()]);
            }
        }
    }
    ends
}

/// What precedes the one word after the last digit, and that word.
pub fn split_unit(text: &str) -> Option<(&str, &str)> {
    let (number, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let is_word = |c: char| c.is_alphabetic() || "°²³/".contains(c);
    let unit = unit.trim_start();
    (!unit.is_empty() && unit.chars().all(is_word)).then_some((number, unit))
}

/// Whether this is a common unit.
pub fn is_unit(word: &str) -> bool {
    UNITS.contains(&&*word.to_lowercase())
}

/// Whether two units are one, as `KG` and `kg` are, or `day` and `days`.
pub fn is_same_unit(first: &str, second: &str) -> bool {
    // `ms` is not the plural of `m`.
    let singular = |unit: &str| {
        let unit = unit.to_lowercase();
        let stem = unit.strip_suffix('s').filter(|stem| stem.len() > 1);
        stem.unwrap_or(&unit).to_owned()
    };
    singular(first) == singular(second)
}

/// The start of `IV*` or `starts with "IV"`.
pub fn prefix(text: &str) -> Option<String> {
    let worded = after_keyword(text, "starts with").or_else(|| after_keyword(text, "begins with"));
    let start = match worded.map(|rest| (rest, split_quoted(rest, false))) {
        Some((_, Some((inside, "")))) => inside,
        Some((rest, _)) => rest.into(),
        None => text.strip_suffix('*')?.into(),
    };
    (!start.is_empty() && !start.contains('*') && after_keyword(&start, "not").is_none())
        .then_some(start)
}

/// Whether this is a word for any value.
pub fn is_anything(text: &str) -> bool {
    ["all", "any"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text))
}

/// Whether a test of emptiness asks for it or against it.
pub fn emptiness(text: &str) -> Option<bool> {
    let forms = [
        ("is empty", true),
        ("is not empty", false),
        ("is blank", true),
        ("is not blank", false),
    ];
    let found = forms
        .iter()
        .find(|(form, _)| form.eq_ignore_ascii_case(text));
    found.map(|&(_, is_empty)| is_empty)
}

/// What kind of test this looks like, if it is one of those that are not read.
pub fn unread(text: &str) -> Option<&'static str> {
    let is_time = |text: &str| {
        let is_digits = |part: &str| {
            (1..=2).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
        };
        text.contains(':') && text.split(':').all(is_digits)
    };
    let is_worded = [
        "ends with",
        "contains",
        "does not contain",
        "not starts with",
        "does not start with",
    ]
    .iter()
    .any(|words| {
        after_keyword(text, words).is_some_and(|rest| rest.contains('"') || words.ends_with("with"))
    });
    let has_wildcard = text.contains('*') && text.contains(char::is_alphanumeric);
    if is_worded
        || has_wildcard && (text.starts_with('*') || text.ends_with('*') && !text.ends_with("**"))
    {
        Some("a pattern, and only a start such as `IV*` is read")
    } else if ends(text)
        .iter()
        .any(|ends| ends.iter().all(|end| is_time(end)))
        || bound(text).is_some_and(|(_, end)| is_time(end))
    {
        Some("a range of times, and those are not read")
    } else {
        None
    }
}

/// Codes that differ only in a number of fixed length, such as `PA20-PA49`.
pub struct Codes<'t> {
    /// What precedes the number.
    pub start: &'t str,
    digits: usize,
    numbers: [u64; 2],
}

impl<'t> Codes<'t> {
    /// `None` unless the two ends have one shape, and ascend.
    pub fn of(text: &'t str) -> Option<Self> {
        ends(text).into_iter().find_map(|[first, last]| {
            let start = first.trim_end_matches(|c: char| c.is_ascii_digit());
            let (same, number) = last.split_at_checked(start.len())?;
            let numbers = [first[start.len()..].parse().ok()?, number.parse().ok()?];
            let is_alike = same.eq_ignore_ascii_case(start)
                && start.chars().all(char::is_alphabetic)
                && number.bytes().all(|byte| byte.is_ascii_digit());
            let digits = number.len();
            (is_alike && first.len() == last.len() && numbers[0] < numbers[1]).then_some(Self {
                start,
                digits,
                numbers,
            })
        })
    }

    /// Whether no one would take them for numbers.
    pub fn are_text(&self) -> bool {
        !self.start.is_empty() || self.numbers[0].to_string().len() < self.digits
    }

    /// How many there are.
    pub fn count(&self) -> u64 {
        (self.numbers[1] - self.numbers[0]).saturating_add(1)
    }

    /// Each of them, ascending.
    pub fn each(&self) -> impl Iterator<Item = String> {
        let Self {
            start,
            digits,
            numbers: [first, last],
        } = *self;
        (first..=last).map(move |number| format!("{start}{number:0digits$}"))
    }
}

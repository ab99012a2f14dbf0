//! Tests that are written in words and not in signs: `up to 2`, `0-15`, `IV*`, `PA20-PA49`.
//!
//! Whether such a word is a test or a name depends on the rest of its column, so these only take it
//! apart.

use std::borrow::Cow;

use smart_table_rules::Relation::{self, Ge, Gt, Le, Lt};
use smart_table_rules::datum::composed;
use smart_table_rules::{Collect, sort};

use super::dates::MONTHS;
use super::words::{after_keyword, has_text, narrowed, split_quoted};

/// Longer ones come before their own beginnings.
const BEFORE: [(&str, Relation); 33] = [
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
    ("older than", Gt),
    ("younger than", Lt),
    ("bis", Le),
    ("unter", Lt),
    ("ab", Ge),
    ("über", Gt),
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

const BETWEEN: [&str; 7] = [" to ", " bis ", " until ", " through ", "-", "–", "—"];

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

/// What `all except DE` leaves out. A plain `not` counts only before a code, since `not set` is a name.
pub fn excepted(text: &str) -> Option<&str> {
    let rest = ["all", "any", "anything", "everything"]
        .iter()
        .find_map(|word| after_keyword(text, word));
    let worded = ["except", "other than", "but"].iter().find_map(|word| {
        after_keyword(rest.unwrap_or(text), word).filter(|_| rest.is_some() || *word != "but")
    });
    let is_code = |rest: &&str| {
        (2..=3).contains(&rest.len())
            && rest.bytes().all(|letter| letter.is_ascii_uppercase())
            && text.starts_with("not ")
    };
    worded
        .or_else(|| after_keyword(text, "not").filter(is_code))
        .filter(|rest| !rest.is_empty())
}

/// The days of `Mon-Fri` or the months of `October to March`, each short and in full.
pub fn named_range(text: &str) -> Option<Vec<&'static str>> {
    const DAYS: [&str; 7] = [
        "monday",
        "tuesday",
        "wednesday",
        "thursday",
        "friday",
        "saturday",
        "sunday",
    ];
    ends(text).into_iter().find_map(|ends| {
        [&DAYS[..], &MONTHS].into_iter().find_map(|names| {
            let position = |end: &str| {
                names.iter().position(|name| {
                    end.len() >= 3
                        && name
                            .get(..end.len())
                            .is_some_and(|start| start.eq_ignore_ascii_case(end))
                })
            };
            let (first, last) = (position(ends[0])?, position(ends[1])?);
            let within = names
                .iter()
                .cycle()
                .skip(first)
                .take((last + names.len() - first) % names.len() + 1);
            Some(within.flat_map(|name| [&name[..3], name]).collect_vec())
        })
    })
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
    // `5G` is a network, and `2T` a size.
    UNITS.contains(&&*word.to_lowercase()) && !matches!(word, "G" | "T" | "S" | "H")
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

/// Where a pattern looks for its text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Start,
    End,
    Inside,
}

/// Such as `IV*`, `ends with "-X"` or `does not contain "gift"`.
pub struct Pattern {
    pub place: Place,
    pub part: String,
    pub is_negated: bool,
    /// Whether its part is in quotes, so that nobody would take it for a name.
    pub is_quoted: bool,
}

impl Pattern {
    pub fn of(text: &str) -> Option<Self> {
        const VERBS: [(&str, &str, Place); 4] = [
            ("starts with", "start with", Place::Start),
            ("begins with", "begin with", Place::Start),
            ("ends with", "end with", Place::End),
            ("contains", "contain", Place::Inside),
        ];
        let negated = ["does not", "doesn't", "not"]
            .iter()
            .find_map(|words| after_keyword(text, words));
        let is_negated = negated.is_some();
        let worded = VERBS.iter().find_map(|&(verb, bare, place)| {
            let rest = after_keyword(negated.unwrap_or(text), verb)
                .or_else(|| after_keyword(negated?, bare))?;
            Some((place, rest))
        });
        let text = negated.unwrap_or(text);
        let (place, rest) =
            worded.or_else(|| match (text.strip_prefix('*'), text.strip_suffix('*')) {
                (Some(rest), Some(_)) => Some((Place::Inside, rest.strip_suffix('*')?)),
                (Some(rest), None) => Some((Place::End, rest)),
                (None, rest) => Some((Place::Start, rest?)),
            })?;
        let in_quotes = split_quoted(rest, false).filter(|(_, after)| after.is_empty());
        let is_quoted = in_quotes.is_some();
        let part = composed(&in_quotes.map_or(rest.into(), |(inside, _)| inside)).into_owned();
        (!part.is_empty() && !part.contains('*')).then_some(Self {
            place,
            part,
            is_negated,
            is_quoted,
        })
    }

    /// Whether a text in lower case has the part where it should be.
    pub fn is_in(&self, lowered: &str) -> bool {
        let part = self.part.to_lowercase();
        match self.place {
            Place::Start => lowered.starts_with(&part),
            Place::End => lowered.ends_with(&part),
            Place::Inside => has_text(lowered, &part),
        }
    }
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
        ("is missing", true),
        ("is not missing", false),
        ("is null", true),
        ("is not null", false),
    ];
    let found = forms
        .iter()
        .find(|(form, _)| form.eq_ignore_ascii_case(text));
    found.map(|&(_, is_empty)| is_empty)
}

/// Whether a word that is no [`Pattern`] still looks like one, as `A*B*` does. `4**` is a rating.
pub fn has_wildcard(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
        && (text.starts_with('*') && !text.starts_with("**")
            || text.ends_with('*') && !text.ends_with("**"))
}

/// Codes that differ only in a number of fixed length, such as `PA20-PA49` or `01xxx`.
#[derive(Clone, Copy)]
pub struct Codes<'t> {
    /// What precedes the number.
    pub start: &'t str,
    digits: usize,
    numbers: [u64; 2],
    /// Whether it is written with placeholders.
    is_shape: bool,
}

impl<'t> Codes<'t> {
    /// `None` unless the two ends have one shape, and ascend.
    pub fn of(text: &'t str) -> Option<Self> {
        Self::with_placeholders(text).or_else(|| Self::between(text))
    }

    fn with_placeholders(text: &'t str) -> Option<Self> {
        // `2x` is rather a count, and `3XL` and `2XX` are sizes.
        let known = text.trim_end_matches(['x', '?']);
        let (start, open) = (
            known.trim_end_matches(|c: char| c.is_ascii_digit()),
            text.len() - known.len(),
        );
        let count = 10_u64
            .checked_pow(open as u32)
            .filter(|_| open > 1 && start.chars().all(char::is_alphabetic))?;
        let first = known[start.len()..]
            .parse::<u64>()
            .ok()?
            .checked_mul(count)?;
        Some(Self {
            start,
            digits: text.len() - start.len(),
            numbers: [first, first.checked_add(count - 1)?],
            is_shape: true,
        })
    }

    fn between(text: &'t str) -> Option<Self> {
        ends(text).into_iter().find_map(|[first, last]| {
            let start = first.trim_end_matches(|c: char| c.is_ascii_digit());
            // `PA20-49` does not repeat its letters.
            let is_short = last.starts_with(|c: char| c.is_ascii_digit())
                && last.len() + start.len() == first.len();
            let (same, number) = if is_short {
                (start, last)
            } else {
                last.split_at_checked(start.len())?
            };
            let numbers = [first[start.len()..].parse().ok()?, number.parse().ok()?];
            let is_alike = same.eq_ignore_ascii_case(start)
                && start.chars().all(char::is_alphabetic)
                && number.bytes().all(|byte| byte.is_ascii_digit());
            let digits = first.len() - start.len();
            // The districts `PH4-PH44` have no zeros in front, and so two lengths.
            let may_grow = !start.is_empty()
                && !first[start.len()..].starts_with('0')
                && digits < number.len();
            (is_alike && (digits == number.len() || may_grow) && numbers[0] < numbers[1]).then_some(
                Self {
                    start,
                    digits,
                    numbers,
                    is_shape: false,
                },
            )
        })
    }

    /// Whether no one would take them for numbers.
    pub fn are_text(&self) -> bool {
        self.is_shape || !self.start.is_empty() || self.numbers[0].to_string().len() < self.digits
    }

    /// For each stretch of their shapes that some ranges leave out, its first code and its range.
    pub fn left_out(mut ranges: Vec<Self>) -> Vec<String> {
        let shape = |codes: &Self| (codes.start.to_lowercase(), codes.digits);
        sort::by(&mut ranges, |a, b| {
            (shape(a), a.numbers).cmp(&(shape(b), b.numbers))
        });
        let mut texts = Vec::new();
        for alike in ranges.chunk_by(|a, b| shape(a) == shape(b)) {
            let (Self { start, digits, .. }, mut next) = (alike[0], 0);
            let end = 10_u64.saturating_pow(digits as u32);
            for [first, last] in alike.iter().map(|own| own.numbers).chain([[end; 2]]) {
                if next < first {
                    let [low, high] =
                        [next, first - 1].map(|number| format!("{start}{number:0digits$}"));
                    let range = (low != high).then(|| format!("{low}-{high}"));
                    texts.extend([low].into_iter().chain(range));
                }
                next = next.max(last.saturating_add(1));
            }
        }
        texts
    }

    /// Whether a text is one of them.
    pub fn has(&self, text: &str) -> bool {
        text.split_at_checked(self.start.len())
            .is_some_and(|(start, number)| {
                start.eq_ignore_ascii_case(self.start)
                    && (number.len() == self.digits
                        || number.len() > self.digits && !number.starts_with('0'))
                    && number
                        .parse()
                        .is_ok_and(|own| (self.numbers[0]..=self.numbers[1]).contains(&own))
            })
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
            ..
        } = *self;
        (first..=last).map(move |number| format!("{start}{number:0digits$}"))
    }
}

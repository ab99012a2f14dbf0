//! Tests that are written in words and not in signs: `up to 2`, `0-15`, `IV*`, `PA20-PA49`.
//!
//! Whether such a word is a test or a name depends on the rest of its column, so these only take it
//! apart.

use std::borrow::Cow;

use smart_table_rules::Relation::{self, Ge, Gt, Le, Lt};
use smart_table_rules::datum::composed;
use smart_table_rules::{Collect, sort};

use super::words::{after_keyword, has_text, is_among, narrowed, split_quoted};

/// The wordings that stand before a bound, with commas between them.
const BEFORE: [(Relation, &str); 4] = [
    (
        Le,
        "up to,upto,up-to,up to and including,up to & including,up to and incl.,up until,to,until,\
          till,through,thru,at most,max,max.,maximum,maximum of,within,on or before,bis,bis zu,\
          maximal,höchstens",
    ),
    (Lt, "under,below,before,prior to,unter,weniger als"),
    (
        Ge,
        "at least,min,min.,minimum,minimum of,from,since,starting,starting at,starting from,\
          as of,as from,on or after,ab,mindestens",
    ),
    (
        Gt,
        "over,above,after,beyond,exceeding,exceeds,in excess of,über,Über,mehr als",
    ),
];

/// Each stands before `than`, or after `or` or `and`.
const LESS: &str = "less fewer lower smaller lighter shorter younger earlier under below before";
const MORE: &str = "more greater higher larger bigger heavier longer older later over above after up \
    upwards onwards beyond";

/// These follow a bound by themselves.
const AFTER: [(Relation, &str); 2] = [
    (Le, "max,max.,maximum,at most"),
    (
        Ge,
        "plus,min,min.,minimum,at least,upwards,upward,onwards,onward",
    ),
];

const BETWEEN: [&str; 10] = [
    " to ",
    " bis ",
    " until ",
    " till ",
    " through ",
    " thru ",
    "-",
    "–",
    "—",
    "~",
];

/// A longer word is no range, which keeps a cell of dashes from taking quadratic time.
const MAX_RANGE_BYTES: usize = 100;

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

/// Whether a word such as `fewer` points down, or up.
fn direction(word: &str) -> Option<[Relation; 2]> {
    let found = [(LESS, [Lt, Le]), (MORE, [Gt, Ge])]
        .into_iter()
        .find(|(words, _)| is_among(word, words));
    found.map(|(_, relations)| relations)
}

fn leading_bound(text: &str) -> Option<(Relation, &str)> {
    let (first, later) = text.split_once(' ').unwrap_or((text, ""));
    if let Some(rest) = after_keyword(later, "than") {
        let [without, with] = direction(first)?;
        return Some(
            after_keyword(rest, "or equal to").map_or((without, rest), |rest| (with, rest)),
        );
    }
    // Most words are plainly none, which spares them the search.
    let letters = text
        .find(|c: char| !c.is_alphabetic())
        .filter(|&at| at > 1)?;
    (letters > 3 || text[letters..].starts_with([' ', '.', '-'])).then_some(())?;
    let mut longest: Option<(Relation, &str)> = None;
    for (relation, wordings) in BEFORE {
        for words in wordings.split(',') {
            // `upto10` needs no space, but `Max2` and `AB 100` are names.
            let may_touch = words.len() > 3 || words.ends_with('.');
            let rest = text.split_at_checked(words.len()).filter(|&(start, rest)| {
                start.eq_ignore_ascii_case(words)
                    && start != "AB"
                    && rest.starts_with(|c: char| c == ' ' || may_touch && c.is_ascii_digit())
            });
            if let Some((_, rest)) =
                rest.filter(|(_, rest)| longest.is_none_or(|own| rest.len() < own.1.len()))
            {
                longest = Some((relation, rest.trim_start()));
            }
        }
    }
    longest
}

fn trailing_bound(text: &str) -> Option<(Relation, &str)> {
    let (rest, last) = text.rsplit_once(' ')?;
    if let Some(rest) = ["or", "and", "&"]
        .iter()
        .find_map(|joint| before_keyword(rest, joint))
    {
        return Some((direction(last)?[1], rest));
    }
    // `8 Plus` is a model, and `10 min` may be in minutes.
    let is_unit = is_among(last, "min min.") && rest.ends_with(|c: char| c.is_ascii_digit());
    let may_be_bound = !is_unit && !matches!(last, "Plus" | "Max");
    AFTER
        .into_iter()
        .filter(|_| may_be_bound)
        .find_map(|(relation, wordings)| {
            Some((
                relation,
                wordings
                    .split(',')
                    .find_map(|words| before_keyword(text, words))?,
            ))
        })
}

/// `up to 2`, `65+` or `4 or less`, as a relation and its operand.
pub fn bound(text: &str) -> Option<(Relation, &str)> {
    let negated = ["not", "no"]
        .iter()
        .find_map(|word| after_keyword(text, word));
    let negated = negated
        .and_then(leading_bound)
        .filter(|(own, _)| matches!(own, Lt | Gt));
    (negated.map(|(relation, rest)| (relation.negated(), rest)))
        .or_else(|| {
            // `from 5 upwards` says it twice.
            let (relation, rest) = leading_bound(text)?;
            Some(
                trailing_bound(rest)
                    .filter(|own| own.0 == relation)
                    .unwrap_or((relation, rest)),
            )
        })
        .or_else(|| trailing_bound(text))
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

/// Where a pattern looks for its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Start,
    End,
    Inside,
}

/// Such as `IV*`, `ends with "-X"` or `does not contain "gift"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub place: Place,
    pub part: String,
    pub is_negated: bool,
    /// Whether its part is in quotes, so that nobody would take it for a name.
    pub is_quoted: bool,
}

/// What follows the `not` of a pattern.
fn after_not(text: &str) -> Option<&str> {
    let mut words = ["does not", "doesn't", "doesn’t", "not"].iter();
    words.find_map(|words| after_keyword(text, words))
}

/// Where a pattern in words looks, and what follows its verb.
fn after_verb(text: &str) -> Option<(Place, &str)> {
    const VERBS: [(Place, &str); 3] = [
        (
            Place::Start,
            "starts with,start with,starting with,begins with,begin with,beginning with",
        ),
        (
            Place::End,
            "ends with,end with,ending with,ends in,ending in",
        ),
        (Place::Inside, "contains,contain,containing"),
    ];
    let text = after_not(text).unwrap_or(text);
    VERBS.into_iter().find_map(|(place, verbs)| {
        Some((
            place,
            verbs
                .split(',')
                .find_map(|verb| after_keyword(text, verb))?,
        ))
    })
}

impl Pattern {
    /// The words that a pattern starts with, such as `does not contain`.
    pub fn verb(text: &str) -> Option<&str> {
        after_verb(text).map(|(_, rest)| text[..text.len() - rest.len()].trim_end())
    }

    pub fn of(text: &str) -> Option<Self> {
        let (negated, worded) = (after_not(text), after_verb(text));
        let (is_negated, text) = (negated.is_some(), negated.unwrap_or(text));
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
        (Self::with_placeholders(text))
            .or_else(|| Self::between(text))
            .or_else(|| Self::between_shapes(text))
    }

    /// Such as `100xx-104xx`.
    fn between_shapes(text: &'t str) -> Option<Self> {
        ends(text).into_iter().find_map(|[first, last]| {
            let (first, last) = (
                Self::with_placeholders(first)?,
                Self::with_placeholders(last)?,
            );
            let numbers = [first.numbers[0], last.numbers[1]];
            ((first.start, first.digits) == (last.start, last.digits) && numbers[0] < numbers[1])
                .then_some(Self { numbers, ..first })
        })
    }

    fn with_placeholders(text: &'t str) -> Option<Self> {
        // `2x` is rather a count, and `3XL` and `2XX` are sizes.
        let known = text.trim_end_matches(['x', '?']);
        let is_long = text.len() > 4 && text.starts_with(|c: char| c.is_ascii_digit());
        let known = known.trim_end_matches(|c| is_long && c == 'X');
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
            // `PA20-49` and `PH4-44` do not repeat their letters.
            let is_short = last.starts_with(|c: char| c.is_ascii_digit())
                && (last.len() + start.len() == first.len() || start.len() <= 2 && last.len() == 2);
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

    /// The first and the last.
    pub fn ends(&self) -> [String; 2] {
        (self.numbers).map(|number| format!("{}{number:01$}", self.start, self.digits))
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

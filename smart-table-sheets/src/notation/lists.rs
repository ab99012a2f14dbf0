//! Lists and exceptions in words: `DE, AT and CH`, `all except DE or AT`.

use super::words::{after_keyword, is_quote};

/// What stands between two items, with whether it can only mean "or".
const JOINTS: [(&str, bool); 12] = [
    (" and/or ", true),
    (" or ", true),
    (" nor ", true),
    (" oder ", true),
    (" and ", false),
    (" und ", false),
    (" & ", false),
    (" + ", false),
    ("/", false),
    (";", false),
    ("|", false),
    ("\n", false),
];

const EXCEPT: [&str; 9] = [
    "except for",
    "except",
    "excluding",
    "excl.",
    "other than",
    "apart from",
    "but not",
    "außer",
    "but",
];

/// A text taken apart at its joints.
pub struct List<'t> {
    pub items: Vec<&'t str>,
    /// Whether they are all such as `or`. `Black and White` and `AC/DC` may be one name.
    pub is_sure: bool,
}

impl<'t> List<'t> {
    /// `None` if it has one item.
    pub fn of(text: &'t str) -> Option<Self> {
        let (mut items, mut start, mut is_sure, mut is_quoted) = (Vec::new(), 0, true, false);
        for (at, character) in text.char_indices() {
            is_quoted ^= is_quote(character);
            if is_quoted || at < start || character.is_alphanumeric() {
                continue;
            }
            let is_here = |(joint, _): &&(&str, bool)| {
                (text.get(at..at + joint.len())).is_some_and(|own| own.eq_ignore_ascii_case(joint))
            };
            if let Some(&(joint, means_or)) = JOINTS.iter().find(is_here) {
                items.push(text[start..at].trim());
                (start, is_sure) = (at + joint.len(), is_sure && means_or);
            }
        }
        (start > 0).then(|| items.push(text[start..].trim()))?;
        let is_list = !items.contains(&"") && !text.eq_ignore_ascii_case("n/a");
        is_list.then_some(Self { items, is_sure })
    }
}

/// The last item of `DE, AT, and CH` without its `and`.
pub fn without_joint(item: &str) -> Option<&str> {
    let mut rests = ["and", "or", "nor", "&"].into_iter();
    rests
        .find_map(|joint| after_keyword(item, joint))
        .filter(|rest| !rest.is_empty())
}

/// Whether this is such as `DE`, `USA` or `KA27`.
pub fn is_code(text: &str) -> bool {
    let letters = text.bytes().take_while(u8::is_ascii_uppercase).count();
    text.len() == letters && (2..=3).contains(&letters)
        || letters > 0 && super::postcodes::area(text).is_some()
}

/// A cell that leaves something out.
pub struct Exception<'t> {
    /// What it is left out of, as in `Mon-Fri except Wed`.
    pub whole: Option<&'t str>,
    pub left_out: &'t str,
    /// The words that it starts with.
    pub opening: Opening,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    /// Such as `all except`, which no name has.
    Sure,
    /// `Except Fridays` may be a name.
    Except,
    /// `not set` mostly is one.
    Not,
}

impl<'t> Exception<'t> {
    pub fn of(text: &'t str) -> Option<Self> {
        let after_except =
            |text: &'t str, words: &[&str]| words.iter().find_map(|word| after_keyword(text, word));
        let without_but = &EXCEPT[..EXCEPT.len() - 1];
        let (whole, left_out, opening) = if let Some(rest) = after_keyword(text, "neither") {
            (None, rest, Opening::Sure)
        } else if let Some(rest) = after_except(text, without_but) {
            (None, rest, Opening::Except)
        } else if let Some(rest) = after_except(text, &["not in", "not", "outside of", "outside"]) {
            (None, rest, Opening::Not)
        } else {
            let is_all = after_except(text, &ALL).is_some();
            let words = if is_all { &EXCEPT[..] } else { without_but };
            let (whole, rest) = text.match_indices(' ').find_map(|(at, _)| {
                let later = &text[at + 1..];
                let bracketed = later
                    .strip_prefix('(')
                    .and_then(|own| own.strip_suffix(')'));
                let rest = after_except(bracketed.unwrap_or(later), words)?;
                Some((text[..at].trim_end_matches([',', ' ']), rest))
            })?;
            // `all countries except DE` says no more than `all except DE`.
            let is_everything =
                is_all && whole.matches(' ').count() <= 1 && !whole.split(' ').skip(1).any(is_code);
            ((!is_everything).then_some(whole), rest, Opening::Sure)
        };
        let left_out = left_out.trim_start_matches([':', ' ']);
        (!left_out.is_empty()).then_some(Self {
            whole,
            left_out,
            opening,
        })
    }
}

const ALL: [&str; 7] = [
    "all",
    "any",
    "anything",
    "everything",
    "anywhere",
    "everywhere",
    "alle",
];

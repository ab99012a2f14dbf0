//! Names, truths and quoted text.

use std::borrow::Cow;

use smart_table_rules::datum::composed;

/// With composed accents, and with ASCII for the full-width digits and signs that East Asian keyboards type, and for the
/// minus signs of typesetters. Unicode's own mapping of those would also turn `2²` into `22`.
#[inline(never)]
pub(super) fn narrowed(text: &str) -> Cow<'_, str> {
    let narrow = |character| match character {
        '！'..='～' => char::from((u32::from(character) - u32::from('！')) as u8 + b'!'),
        '−' | '–' => '-',
        _ => character,
    };
    match text.is_ascii() {
        true => text.into(),
        false => composed(text).chars().map(narrow).collect(),
    }
}

/// What is left of a name when letter case, spaces and underscores do not matter.
#[inline(never)]
pub fn folded_name(name: &str) -> String {
    let is_kept = |c: &char| !c.is_whitespace() && *c != '_';
    narrowed(name)
        .chars()
        .filter(is_kept)
        .flat_map(char::to_lowercase)
        .collect()
}

/// What is left of a word when only letter case and the width of characters do not matter.
pub fn folded_case(word: &str) -> String {
    narrowed(word).to_lowercase()
}

/// Whether a word that names nothing is likely to be a slip for this name.
pub(crate) fn is_slip_for(word: &str, name: &str) -> bool {
    // In a shorter name, a slip makes another word.
    const CHARS_PER_SLIP: usize = 4;
    let (word, name) = (folded_name(word), folded_name(name));
    let slips = (name.chars().count() / CHARS_PER_SLIP).min(2);
    word.len().abs_diff(name.len()) <= 2 && strsim::osa_distance(&word, &name) <= slips
}

/// Reads `true` and `false` as spreadsheets write them in a few languages. Where a truth is
/// `expected`, it also reads `yes`, `no`, `1` and `0`.
#[inline(never)]
pub fn truth(text: &str, is_expected: bool) -> Option<bool> {
    let plain = [
        ["false", "true"],
        ["falsch", "wahr"],
        ["faux", "vrai"],
        ["falso", "verdadero"],
    ];
    let loose = [["no", "yes"], ["n", "y"], ["0", "1"]];
    let mut pairs = plain.iter().chain(loose.iter().filter(|_| is_expected));
    pairs
        .find_map(|pair| pair.iter().position(|word| word.eq_ignore_ascii_case(text)))
        .map(|at| at == 1)
}

/// Whether these are digits with a zero in front, such as `01067`, which as a number would lose it.
pub(crate) fn is_zero_padded(text: &str) -> bool {
    text.len() > 1 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `str::replace`, which is large, compiled once.
#[inline(never)]
pub(super) fn replaced(text: &str, old: char, new: &str) -> String {
    text.replace(old, new)
}

/// `str::contains` for a text, likewise.
#[inline(never)]
pub(crate) fn has_text(text: &str, part: &str) -> bool {
    text.contains(part)
}

/// Whether a word is one of some that have spaces between them, in any letter case.
#[inline(never)]
pub(crate) fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|own| own.eq_ignore_ascii_case(word))
}

pub(crate) fn is_quote(character: char) -> bool {
    matches!(character, '"' | '“' | '”' | '„')
}

/// The text inside the quotes that `text` starts with, and what follows them. A quote inside is
/// written twice in a sheet, and after a backslash where there are `escapes`.
pub(crate) fn split_quoted(text: &str, has_escapes: bool) -> Option<(String, &str)> {
    let mut characters = text.chars();
    let opening = characters.next().filter(|&c| is_quote(c))?;
    let mut inside = String::new();
    loop {
        match characters.next()? {
            '\\' if has_escapes => {
                let escaped = match characters.next()? {
                    'n' => '\n',
                    't' => '\t',
                    'r' => '\r',
                    'u' => char::from_u32(
                        u32::from_str_radix(&String::from_iter(characters.by_ref().take(4)), 16)
                            .ok()?,
                    )?,
                    other @ ('"' | '\\' | '\'') => other,
                    'U' => char::from_u32(
                        u32::from_str_radix(&String::from_iter(characters.by_ref().take(6)), 16)
                            .ok()?,
                    )?,
                    // A backslash that starts no escape stays, as in `\d`.
                    other => {
                        inside.push('\\');
                        other
                    }
                };
                inside.push(escaped);
            }
            '"' if !has_escapes && characters.as_str().starts_with('"') => {
                inside.extend(characters.next())
            }
            closing if closing == '"' || is_quote(closing) && opening != '"' => {
                return Some((inside, characters.as_str()));
            }
            other => inside.push(other),
        }
    }
}

/// What follows a keyword that `text` starts with, in any letter case.
#[inline(never)]
pub(crate) fn after_keyword<'t>(text: &'t str, keyword: &str) -> Option<&'t str> {
    let (start, rest) = text.split_at_checked(keyword.len())?;
    let ends =
        !rest.starts_with(|c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | '/'));
    (start.eq_ignore_ascii_case(keyword) && ends).then(|| rest.trim_start())
}

//! Tells a cell that computes from one that is text.

use smart_table_rules::datum::Symbols;

use crate::notation::folded_name;

const FUNCTIONS: [&str; 6] = ["min", "max", "abs", "floor", "ceiling", "round"];

/// Whether it computes with one of the inputs, whose folded names these are. `=1+1` is text.
pub(super) fn is_formula(text: &str, inputs: &Symbols) -> bool {
    const SIGNS: [char; 8] = ['*', '/', '+', '-', '(', ')', '=', ','];
    if !text.contains(SIGNS) {
        return false;
    }
    let is_function = |word: &str| FUNCTIONS.iter().any(|name| name.eq_ignore_ascii_case(word));
    let is_call = text
        .split_once('(')
        .is_some_and(|(name, rest)| is_function(name) && rest.ends_with(')'));
    let (mut named, mut has_other_word) = (0, false);
    for word in text
        .split(SIGNS)
        .map(str::trim)
        .filter(|word| word.contains(char::is_alphabetic))
    {
        match inputs.find(&folded_name(word)) {
            Some(_) => named += 1,
            None => has_other_word |= !is_function(word),
        }
    }
    // One input plus or minus a number is a link, which has its own reader.
    let computes = text.contains(['*', '/', '(', '=']) || named > 1;
    is_call || named > 0 && !has_other_word && computes
}

/// Whether it is one of the inputs plus or minus a number, which an output cannot be.
pub(super) fn is_shifted_input(text: &str, inputs: &Symbols) -> bool {
    text.split_once(['+', '-']).is_some_and(|(first, second)| {
        let is_number = |part: &str| part.trim().trim_end_matches('%').parse::<f64>().is_ok();
        let is_input = |part: &str| inputs.find(&folded_name(part)).is_some();
        // `zone-1` is rather a name.
        let is_spaced = text.contains(['+', ' ']);
        is_spaced && (is_input(first) && is_number(second) || is_number(first) && is_input(second))
    })
}

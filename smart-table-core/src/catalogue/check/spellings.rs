//! Finds the values, and the names of columns, that two sheets spell differently.
//!
//! A shop's real names are often a letter apart, as `ATX` and `mATX` are. So a mere likeness counts
//! only where something else is amiss: the value can never be sold, or the columns hold the same.

use smart_table_rules::datum::{Format, Symbols};
use smart_table_rules::{Collect, ValueSet, sort};
use smart_table_sheets::catalogue::{Mention, Sheets, Variable};
use smart_table_sheets::notation::folded_case;

use super::finding::{Finding, FindingKind, Notebook};
use crate::catalogue::error::{quoted, shortened};

/// From this length on, two words that are two slips apart count as alike.
const MIN_LENGTH_FOR_TWO_SLIPS: usize = 9;
/// Shorter names of columns are alike by chance, as `cpu` and `gpu` are.
const MIN_NAME_CHARS: usize = 4;

pub(super) fn among_names(data: &Sheets, notebook: &mut Notebook) {
    let names = data
        .variables
        .iter()
        .map(|own| squashed(&own.name))
        .collect_vec();
    for at in 0..names.len() {
        if notebook.time_left().is_none() {
            return;
        }
        let mut earlier = (0..at).filter(|&other| are_alike(&names[at], &names[other]));
        let twin = earlier.find(|&other| may_be_one(data, at, other));
        notebook
            .findings
            .extend(twin.map(|other| of_names(data, at, other)));
    }
}

/// `unsold` is `None` if it is not known, as when there is no product at all.
pub(super) fn find(data: &Sheets, unsold: Option<&[ValueSet]>, notebook: &mut Notebook) {
    for (at, variable) in data.variables.iter().enumerate() {
        if matches!(variable.format, Format::Text(_)) && notebook.time_left().is_some() {
            among_values(data, variable, unsold.map(|all| &all[at]), notebook);
        }
    }
}

/// Without case, spaces and punctuation. What tells `B650+` from `B650`, and 1.5 from 15, stays.
pub(super) fn squashed(text: &str) -> String {
    let characters = folded_case(shortened(text)).chars().collect_vec();
    let is_digit = |at: usize| characters.get(at).is_some_and(char::is_ascii_digit);
    let kept = characters
        .iter()
        .enumerate()
        .filter_map(|(at, &character)| match character {
            '.' | ',' => (is_digit(at.wrapping_sub(1)) && is_digit(at + 1)).then_some('.'),
            '×' => Some('x'),
            _ => (character.is_alphanumeric() || character == '+').then_some(character),
        });
    String::from_iter(kept)
}

/// Whether two squashed words are the same but for a slip or two. Other digits are no slip.
pub(super) fn are_alike(first: &str, second: &str) -> bool {
    let letters = |word| str::chars(word).filter(|own: &char| !own.is_ascii_digit());
    let slips = if first.len().min(second.len()) >= MIN_LENGTH_FOR_TWO_SLIPS {
        2
    } else {
        1
    };
    first == second
        || first.len().abs_diff(second.len()) <= 2 * slips
            && first.len().max(second.len()) > 2
            && !letters(first).eq(letters(second))
            && strsim::osa_distance(first, second) <= slips
}

fn among_values(
    data: &Sheets,
    variable: &Variable,
    unsold: Option<&ValueSet>,
    notebook: &mut Notebook,
) {
    let mentions = &variable.mentions;
    let words = mentions.iter().map(|own| squashed(&own.text)).collect_vec();
    let mut texts = Symbols::default();
    let text_of = mentions
        .iter()
        .map(|own| texts.add(&own.text))
        .collect_vec();
    let mut sheets_of_text = grouped(&text_of, &|at| mentions[at].sheet);
    sheets_of_text
        .iter_mut()
        .for_each(|sheets| sort::ascending(sheets));
    let is_in_sheet =
        |at: usize, sheet: usize| sheets_of_text[text_of[at]].binary_search(&sheet).is_ok();
    let mut distinct = Symbols::default();
    let word_of = words.iter().map(|word| distinct.add(word)).collect_vec();
    let mentions_of_word = grouped(&word_of, &|at| at);
    let leader = data.sheets[variable.sheet].scope.first();
    let leads_its_sheet = leader.is_some_and(|&own| data.variables[own].name == variable.name);
    // For each text, those that it has been reported with.
    let mut reported = vec![Vec::new(); texts.names.len()];
    // From the last on, since the sheets that list parts come first and are likelier to be right.
    let first = notebook.findings.len();
    for (at, own) in mentions.iter().enumerate().rev() {
        // A sheet that has both spellings means two things by them.
        // Of its own sheet that is known only for a part, since each has one row there.
        let is_part = own.sheet == variable.sheet && leads_its_sheet;
        let is_rival = |&other: &usize| {
            !(is_in_sheet(at, mentions[other].sheet) || is_part && is_in_sheet(other, own.sheet))
        };
        let same = mentions_of_word[word_of[at]]
            .iter()
            .copied()
            .filter(|_| !words[at].is_empty());
        let mut rival = same.take_while(|&other| other < at).find(is_rival);
        if rival.is_none() && unsold.is_none_or(|unsold| unsold.contains(own.value)) {
            if notebook.time_left().is_none() {
                break;
            }
            let alike = (0..mentions.len()).filter(|&other| are_alike(&words[at], &words[other]));
            rival = alike
                .filter(is_rival)
                .min_by_key(|&other| strsim::osa_distance(&words[at], &words[other]));
        }
        let Some(other) = rival else {
            continue;
        };
        if !reported[text_of[at]].contains(&text_of[other]) {
            reported[text_of[at]].push(text_of[other]);
            reported[text_of[other]].push(text_of[at]);
            notebook
                .findings
                .push(of_values(data, variable, own, &mentions[other]));
        }
    }
    notebook.findings[first..].reverse();
}

/// For each group, `item` of the positions that are in it. Groups are numbered as they first occur.
fn grouped(group_of: &[usize], item: &dyn Fn(usize) -> usize) -> Vec<Vec<usize>> {
    let mut groups = Vec::<Vec<usize>>::new();
    for (at, &group) in group_of.iter().enumerate() {
        match groups.get_mut(group) {
            Some(items) => items.push(item(at)),
            None => groups.push(vec![item(at)]),
        }
    }
    groups
}

fn of_values(data: &Sheets, variable: &Variable, own: &Mention, other: &Mention) -> Finding {
    let [here, there] = [own, other].map(|at| {
        format!(
            "{} in {} row {}",
            quoted(&at.text),
            data.sheets[at.sheet].name,
            at.row
        )
    });
    let effect = match own.value == other.value {
        true => "they are taken as one value",
        false => "they are taken as two values",
    };
    let sentence = format!("{} is {here} and {there}; {effect}", variable.name);
    let mut finding = Finding::new(FindingKind::Spelling, sentence);
    finding.variable = Some(variable.name.clone());
    (finding.value, finding.other) = (Some(own.text.clone()), Some(other.text.clone()));
    finding.at(&data.sheets[own.sheet].name, Some(own.row))
}

/// Whether two variables whose names are alike look meant to be one.
fn may_be_one(data: &Sheets, first: usize, second: usize) -> bool {
    let is_in = |variable: usize, at: usize| {
        let sheet = &data.sheets[at];
        sheet.scope.contains(&variable) || sheet.given.iter().any(|own| own.variable == variable)
    };
    let are_together = (0..data.sheets.len()).any(|at| is_in(first, at) && is_in(second, at));
    let [first, second] = [first, second].map(|at| &data.variables[at]);
    // `disk a` and `disk b` are numbered, and not misspelt.
    let stem = |name: &str| {
        let words = name
            .split([' ', '_', '-'])
            .filter(|word| word.chars().count() > 1);
        folded_case(&words.join(" "))
    };
    let mut values = Symbols::default();
    for own in &first.mentions {
        values.add(&squashed(&own.text));
    }
    let hold_the_same = first.is_total && second.is_total
        || second
            .mentions
            .iter()
            .any(|own| values.find(&squashed(&own.text)).is_some());
    // The same letters in another order, or with other punctuation, are hardly two words.
    let [one, other] = [first, second].map(|own| {
        let mut letters = squashed(&own.name)
            .trim_end_matches('s')
            .chars()
            .collect_vec();
        sort::by_key(&mut letters, |&letter| letter.into());
        letters
    });
    !are_together
        && first.extra.is_none()
        && second.extra.is_none()
        && (stem(&first.name) != stem(&second.name)
            || squashed(&first.name) == squashed(&second.name))
        && first.name.chars().count().max(second.name.chars().count()) >= MIN_NAME_CHARS
        && (hold_the_same || one == other)
}

pub(super) fn of_names(data: &Sheets, own: usize, other: usize) -> Finding {
    let [own, other] = [own, other].map(|at| &data.variables[at]);
    let [here, there] =
        [own, other].map(|at| format!("{} in {}", quoted(&at.name), data.sheets[at.sheet].name));
    let sentence = format!("a column is {here} and {there}; they are taken as two variables");
    Finding::of_heading(
        &data.sheets[own.sheet].name,
        &own.name,
        &other.name,
        sentence,
    )
}

//! Finds the sheets that repeat another, so that a part would be charged twice.
//!
//! A sheet is left out only where its name says that it is a copy. Two sheets that are merely alike
//! may both be meant, as those of a front and a rear wheel are, so they are read and named.

use smart_table_rules::datum::Symbols;
use smart_table_rules::{Collect, sort};

use super::data::{Slip, SlipKind};
use super::header::{self, Headed};
use crate::notation::{Heading, folded_case, is_among};

/// What file managers and sync clients add to the name of a copy.
const WORDS_FOR_COPY: &str =
    "copy kopie copie copia cópia kopia kopi копия 副本 コピー conflict conflicted";
/// What people add to the name of a version that they have put by.
const WORDS_FOR_OLD: &str = "old alt backup bak orig original previous";
/// These mark a version too, but do not say which one counts.
const WORDS_FOR_VERSION: &str = "new neu final draft v";

/// A sheet is compared with this many earlier ones of the same subject, which keeps the time linear.
const MAX_RIVALS: usize = 32;

/// What a name has besides all the words of another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Absent,
    Version,
    PutBy,
    Copy,
}

impl Mark {
    fn of(name: &str, original: &str) -> Self {
        let [name, original] = [name, original].map(folded_case);
        let words =
            |name| str::split(name, |c: char| !c.is_alphanumeric()).filter(|own| !own.is_empty());
        let mut added = words(&name).collect_vec();
        for word in words(&original).filter(|word| !is_among(word, "csv tsv xlsx ods in")) {
            match added.iter().position(|&own| own == word) {
                Some(at) => _ = added.remove(at),
                None => return Self::Absent,
            }
        }
        let mark = |word: &&str| match word.trim_end_matches(|c: char| c.is_ascii_digit()) {
            "" if name.contains(&format!("({word})")) => Self::PutBy,
            "" => Self::Version,
            word if is_among(word, WORDS_FOR_COPY) => Self::Copy,
            word if is_among(word, WORDS_FOR_OLD) => Self::PutBy,
            word if is_among(word, WORDS_FOR_VERSION) => Self::Version,
            _ => Self::Absent,
        };
        added.iter().map(mark).max().unwrap_or(Self::Absent)
    }
}

/// What sheets are compared by.
struct Contents {
    has_shares: bool,
    headings: Vec<String>,
    rows: Symbols,
    /// The cells of the first column that is no share.
    parts: Symbols,
}

impl Contents {
    fn of(own: &Headed) -> Self {
        let (mut rows, mut parts) = (Symbols::new(true), Symbols::new(true));
        let mut columns = header::names(own.header())
            .zip(own.header().filled())
            .collect_vec();
        let is_share = |text: &str| Heading::after_sum(text).is_some();
        let first = columns.iter().map(|own| own.1).find(|own| !is_share(own.1));
        sort::by(&mut columns, |a, b| a.0.cmp(&b.0));
        for record in own.body() {
            rows.add(&columns.iter().map(|own| record.content(own.1.0)).join("\0"));
            parts.add(first.map_or("", |(at, _)| record.content(at)));
        }
        Self {
            has_shares: columns.iter().any(|own| is_share(own.1.1)),
            headings: columns.into_iter().map(|own| own.0).collect_vec(),
            rows,
            parts,
        }
    }
}

/// What a sheet and its copies have in common: the part and the totals that it prices, or else all its headings.
fn subject(own: &Headed) -> String {
    let columns = header::names(own.header()).zip(own.header().filled());
    let (shares, others): (Vec<_>, Vec<_>) =
        columns.partition(|own| Heading::after_sum(own.1.1).is_some());
    let kept = if shares.is_empty() { others.len() } else { 1 };
    others
        .iter()
        .take(kept)
        .chain(&shares)
        .map(|own| &own.0)
        .join("\0")
}

/// The share of the larger set that the smaller has too, in percent.
fn overlap(first: &Symbols, second: &Symbols) -> usize {
    let shared = first.names.iter().filter(|own| second.find(own).is_some());
    100 * shared.count() / first.names.len().max(second.names.len()).max(1)
}

/// Names each copy, and removes those that are plainly not meant to count.
pub(super) fn set_aside(sheets: &mut Vec<Headed>, slips: &mut Vec<Slip>) {
    let (mut headers, mut groups) = (Symbols::default(), Vec::<Vec<usize>>::new());
    for (at, own) in sheets.iter().enumerate() {
        let group = headers.add(&subject(own));
        groups.resize_with(headers.names.len(), Vec::new);
        groups[group].push(at);
    }
    let (mut is_named, mut is_left_out) = (vec![false; sheets.len()], vec![false; sheets.len()]);
    for group in groups.iter().filter(|group| group.len() > 1) {
        let contents = group
            .iter()
            .map(|&at| Contents::of(&sheets[at]))
            .collect_vec();
        for later in 1..group.len() {
            for earlier in later.saturating_sub(MAX_RIVALS)..later {
                let mark = |[copy, original]: [usize; 2]| {
                    let [copy, original] = [copy, original].map(|at| &sheets[group[at]]);
                    let is_put_by = copy.sheet.is_hidden() && !original.sheet.is_hidden();
                    let least = if is_put_by {
                        Mark::Version
                    } else {
                        Mark::Absent
                    };
                    Mark::of(&copy.name, &original.name).max(least)
                };
                let pair = match mark([earlier, later]) > mark([later, earlier]) {
                    true => [earlier, later],
                    false => [later, earlier],
                };
                let [copy, original] = pair.map(|at| group[at]);
                if is_named[copy] || is_left_out[original] {
                    continue;
                }
                let Some(counts) = judge(mark(pair), pair.map(|at| &contents[at])) else {
                    continue;
                };
                (is_named[copy], is_left_out[copy]) = (true, !counts);
                let [name, original] = [copy, original].map(|at| &sheets[at].name);
                let effect = match (counts, contents[later].has_shares) {
                    (false, _) => "and is left out; delete it, or rename it if it is to count too",
                    (true, true) => {
                        "and both are charged; start the name of one with `#` to leave it out"
                    }
                    (true, false) => {
                        "and both must hold; start the name of one with `#` to leave it out"
                    }
                };
                let sentence = format!("{name} looks like a copy of {original}, {effect}");
                slips.push(Slip::new(SlipKind::Copy, name, None, sentence));
            }
        }
    }
    let mut verdicts = is_left_out.into_iter();
    sheets.retain(|_| verdicts.next() == Some(false));
}

/// Whether a sheet still counts, if it looks like a copy of another with the same subject.
fn judge(mark: Mark, [copy, original]: [&Contents; 2]) -> Option<bool> {
    if !copy.has_shares || !original.has_shares {
        return (mark == Mark::Copy).then_some(true);
    }
    let same_rows = overlap(&copy.rows, &original.rows);
    let same_parts = overlap(&copy.parts, &original.parts);
    match mark {
        _ if copy.headings != original.headings => {
            (mark != Mark::Absent && same_parts >= 50).then_some(true)
        }
        Mark::Copy if same_parts >= 50 => Some(false),
        Mark::PutBy if same_rows == 100 => Some(false),
        Mark::Absent => (same_rows > 50).then_some(true),
        _ => (same_parts > 0).then_some(true),
    }
}

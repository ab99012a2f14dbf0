//! The names of days and of months, however they are shortened.

use smart_table_rules::Collect;

use super::phrases::ends;

/// The days of the week and then the months, each with its usual short form first.
const NAMES: [&str; COUNT] = [
    "Mon Monday Mondays Montag Mo",
    "Tue Tuesday Tuesdays Tues Dienstag Tu Di",
    "Wed Wednesday Wednesdays Weds Mittwoch We Mi",
    "Thu Thursday Thursdays Thur Thurs Donnerstag Th Do",
    "Fri Friday Fridays Freitag Fr",
    "Sat Saturday Saturdays Samstag Sa",
    "Sun Sunday Sundays Sonntag Su So",
    "Jan January Januar",
    "Feb February Februar",
    "Mar March März",
    "Apr April",
    "May Mai",
    "Jun June Juni",
    "Jul July Juli",
    "Aug August",
    "Sep September Sept",
    "Oct October Okt Oktober",
    "Nov November",
    "Dec December Dez Dezember",
];

pub const DAYS: usize = 7;
pub const COUNT: usize = DAYS + 12;

/// No spelling is longer, which spares most texts the search.
const MAX_BYTES: usize = 10;

/// The position of a day or a month. Two letters count only `among_days`, since `FR` is France too.
pub fn position(word: &str, among_days: bool) -> Option<usize> {
    let word = word.strip_suffix('.').unwrap_or(word);
    let may_be_one = word.len() <= MAX_BYTES
        && (among_days || word.len() > 2)
        && word.chars().all(char::is_alphabetic);
    let has_it = |names: &&str| names.split(' ').any(|name| name.eq_ignore_ascii_case(word));
    may_be_one.then(|| NAMES.iter().position(has_it))?
}

/// Such as `Mon`.
pub fn short_name(position: usize) -> &'static str {
    &NAMES[position][..3]
}

/// The positions of `Mon-Fri` or `October to March`.
pub fn range(text: &str, among_days: bool) -> Option<Vec<usize>> {
    let among_days = among_days || text.contains(char::is_lowercase);
    ends(text).into_iter().find_map(|[first, last]| {
        let (first, last) = (position(first, among_days)?, position(last, among_days)?);
        let all = if first < DAYS { 0..DAYS } else { DAYS..COUNT };
        let count = all
            .contains(&last)
            .then(|| (last + all.len() - first) % all.len() + 1)?;
        Some(
            all.clone()
                .cycle()
                .skip(first - all.start)
                .take(count)
                .collect_vec(),
        )
    })
}

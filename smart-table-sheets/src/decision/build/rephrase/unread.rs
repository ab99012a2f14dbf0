//! Finds the words that are left as names and may be tests in a wording that is not known. The
//! cases that they may be about are refused, so no list of wordings has to be complete.

use smart_table_rules::Collect;

use super::cells::Cells;
use crate::decision::doubts::Doubted;
use crate::notation::lists::{List, is_code};
use crate::notation::phrases::{self, Pattern};
use crate::notation::{Habits, Hour, Topic, calendar, folded_name, is_among, postcodes, units};

const NUMBERS: &str = "zero one two three four five six seven eight nine ten eleven twelve fifteen \
    sixteen eighteen twenty thirty forty fifty sixty hundred thousand million dozen half";
const PARTS_OF_WEEK: &str = "weekday weekdays weekend weekends workday workdays midweek daily";
const PERIODS: &str = "morning mornings afternoon afternoons evening evenings night nights \
    overnight daytime noon midday midnight spring summer autumn winter q1 q2 q3 q4";

fn tokens(text: &str) -> Vec<&str> {
    let parts = text.split(|c: char| c.is_whitespace() || "-–—~/()&;+".contains(c));
    parts.filter(|part| !part.is_empty()).collect_vec()
}

/// Whether a token has a number that stands for an amount, as `5`, `5kg` and `upto5` have, and the
/// codes `A4` and `8AA` have not.
fn has_amount(token: &str) -> bool {
    let Some(at) = token.find(|c: char| c.is_ascii_digit()) else {
        return false;
    };
    let (before, after) = (
        &token[..at],
        units::split_unit(token).map_or("", |(_, unit)| unit),
    );
    let is_code = after.chars().all(char::is_uppercase)
        && (1..=2).contains(&after.len())
        && !units::is_unit(after)
        && after != "K";
    let is_worded =
        before.len() > 2 && before.contains(char::is_lowercase) || matches!(before, "U" | "O");
    !is_code && (is_worded || !before.contains(char::is_alphabetic))
}

/// Whether it is the name of an article, such as `4070 Ti` or `SKU-100`.
fn is_article(text: &str, tokens: &[&str], is_among_numbers: bool) -> bool {
    match *tokens {
        [number, word] if postcodes::is_digits(number) && word.starts_with(char::is_uppercase) => {
            number.len() > 2
                && (word.len() <= 2 || is_among_numbers)
                && !units::may_be_unit(word)
                && calendar::position(word, false).is_none()
                && phrases::bound(&text.to_lowercase()).is_none()
        }
        [letters, _] => !text.contains(' ') && letters.chars().all(char::is_uppercase),
        _ => false,
    }
}

pub(super) fn doubt(cells: &mut Cells<'_>) {
    if !cells.declared.names.is_empty() {
        return;
    }
    let (habits, heading) = (cells.own().habits, cells.own().heading.name.clone());
    let (is_postal, has_times) = (Topic::Postcode.is_in(&heading), Topic::Time.is_in(&heading));
    let words = cells.open_words_by_row();
    let is_among_numbers = words.iter().any(|(_, text)| postcodes::is_digits(text));
    for (row, text) in words.iter().filter(|(_, text)| !is_value(text, habits)) {
        let (row, tokens) = (*row, tokens(text));
        let has = |test: &dyn Fn(&str) -> bool| tokens.iter().any(|token| test(token));
        let has_calendar = has(&|token| calendar::position(token, false).is_some());
        let names_input = phrases::bound(text)
            .is_some_and(|(_, rest)| cells.names.find(&folded_name(rest)).is_some());
        let has_number = has(&has_amount) && !is_article(text, &tokens, is_among_numbers)
            || tokens.len() > 1 && has(&|token| is_among(token, NUMBERS));
        let advice = if has_calendar
            || has(&|token| habits.date(token).is_some() || token.matches('.').count() > 1)
        {
            "write dates in full, as in `2026-07-01 - 2026-08-31`"
        } else if has_times || text.contains(':') {
            "write times as in `09:00-17:00` or `< 07:00`"
        } else if names_input {
            "compare with another input by a sign, as in `> budget`"
        } else {
            "write a test such as `> 5`, `<= 5` or `2..5`"
        };
        if has_number || names_input {
            cells.doubt(row, Doubted::Measures, text, advice);
        } else if has_calendar
            || has(&|token| is_among(token, PERIODS) || is_among(token, PARTS_OF_WEEK))
        {
            cells.doubt(
                row,
                Doubted::Moments,
                text,
                "write such as `09:00-17:00` or `2026-07-01 - 2026-08-31`",
            );
        }
        if has_calendar
            || has(&|token| is_among(token, PARTS_OF_WEEK))
            || Topic::Day.is_in(&heading)
                && tokens.len() > 1
                && tokens.iter().all(|token| token.len() <= 2)
        {
            cells.doubt(
                row,
                Doubted::Calendar,
                text,
                "write such as `Mon-Fri` or `Sat, Sun`",
            );
        }
        if let Some(list) = List::of(text) {
            let items = list.items.into_iter().map(str::to_owned).collect_vec();
            cells.doubt(
                row,
                Doubted::Texts(items),
                text,
                "write commas between the items of a list",
            );
        }
        let district = tokens
            .iter()
            .find(|token| is_code(token) && token.trim_end_matches(char::is_numeric).len() <= 3);
        if let Some(district) =
            district.filter(|_| is_postal && tokens.len() > 1 && postcodes::wider(text).is_none())
            && let Some(start) = Pattern::of(&format!(
                "{}*",
                postcodes::area(district).unwrap_or(district)
            ))
        {
            cells.doubt(
                row,
                Doubted::Matching(start),
                text,
                "write such as `IV`, `KA27, KA28` or `PA20-PA49`",
            );
        }
    }
}

fn is_value(text: &str, habits: Habits) -> bool {
    habits.number(text).is_some()
        || habits.date(text).is_some()
        || text.contains(':') && Hour::of(text).is_some()
}

//! Finds the words that are left as names and may be tests in a wording that is not known. The
//! cases that they may be about are refused, so no list of wordings has to be complete.

use smart_table_rules::Collect;
use smart_table_rules::datum::Symbols;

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
/// names `A4`, `8AA` and `4*` have not.
fn has_amount(token: &str) -> bool {
    let Some(at) = token.find(|c: char| c.is_ascii_digit()) else {
        return false;
    };
    let (before, after) = (
        &token[..at],
        units::split_unit(token).map_or("", |(_, unit)| unit),
    );
    let is_short = (1..=2).contains(&after.len());
    let is_code = is_short && !units::is_unit(after) && !is_among(after, "k bn st nd rd th am pm")
        || token.ends_with(['*', '"']);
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

/// The cases between the ends of `A-M` or `S-XL`.
fn between_letters(text: &str) -> Option<Doubted> {
    const SIZES: [&str; 8] = ["XXS", "XS", "S", "M", "L", "XL", "XXL", "XXXL"];
    let [first, last] = *phrases::ends(text).first()?;
    let [low, high] = [first, last].map(|end| SIZES.iter().position(|size| *size == end));
    match (low.zip(high), first.as_bytes(), last.as_bytes()) {
        (Some((low, high)), ..) if low < high => Some(Doubted::Texts(
            SIZES[low..=high]
                .iter()
                .map(|&size| size.into())
                .collect_vec(),
        )),
        (_, &[low @ b'A'..=b'Z'], &[high @ b'A'..=b'Z']) if low < high => {
            Some(Doubted::Initials(low..=high))
        }
        _ => None,
    }
}

/// What a column shows of the cases that its words may be about.
struct Surroundings<'s> {
    habits: Habits,
    inputs: &'s Symbols,
    is_among_numbers: bool,
    has_times: bool,
    has_days: bool,
    is_postal: bool,
    /// Whether some answer is given for a text that no cell names.
    has_rest: bool,
}

impl Surroundings<'_> {
    /// The cases that a word may be meant to test, each with what to write instead.
    fn doubts(&self, text: &str) -> Vec<(Doubted, &'static str)> {
        if let Some(time) = Hour::of(text).filter(|own| own.is_sure) {
            return vec![(Doubted::Time(time.units), "spell the case as the cell is")];
        } else if self.habits.number(text).is_some() || self.habits.date(text).is_some() {
            return Vec::new();
        }
        let tokens = tokens(text);
        let has = |test: &dyn Fn(&str) -> bool| tokens.iter().any(|token| test(token));
        let has_calendar = has(&|token| calendar::position(token, false).is_some());
        let has_days = has_calendar
            || has(&|token| is_among(token, PARTS_OF_WEEK))
            || self.has_days && tokens.len() > 1 && tokens.iter().all(|token| token.len() <= 2);
        let has_number = has(&has_amount) && !is_article(text, &tokens, self.is_among_numbers)
            || tokens.len() > 1 && has(&|token| is_among(token, NUMBERS));
        let names_input = (phrases::bound(text))
            .is_some_and(|(_, rest)| self.inputs.find(&folded_name(rest)).is_some());
        let has_period = has_days || has(&|token| is_among(token, PERIODS));
        let advice = if self.has_times || text.contains(':') {
            "write times as in `09:00-17:00` or `< 07:00`"
        } else if has_period || text.matches(['.', '/']).count() > 1 {
            "write dates in full, as in `2026-07-01 - 2026-08-31`, and times as in `09:00-17:00`"
        } else if names_input {
            "compare with another input by a sign, as in `> budget`"
        } else {
            "write a test such as `> 5`, `<= 5` or `2..5`"
        };
        // `Black and White` is so often a name that `Black` is refused only if it would get an answer.
        let items = List::of(text)
            .filter(|_| self.has_rest)
            .map(|list| list.items.into_iter().map(str::to_owned));
        let doubts = [
            (has_number || names_input).then_some((Doubted::Measures, advice)),
            has_period.then_some((Doubted::Moments, advice)),
            has_days.then_some((Doubted::Calendar, "write such as `Mon-Fri` or `Sat, Sun`")),
            items.map(|own| {
                (
                    Doubted::Texts(own.collect_vec()),
                    "write commas between the items of a list",
                )
            }),
            between_letters(text).map(|own| (own, "list its values, or starts such as `A*, B*`")),
            (self.area(text, &tokens))
                .map(|own| (own, "write such as `IV`, `KA27, KA28` or `PA20-PA49`")),
        ];
        doubts.into_iter().flatten().collect_vec()
    }

    /// The postcodes of the area that `EC1A-EC1V` or `all of IV` speaks of.
    fn area(&self, text: &str, tokens: &[&str]) -> Option<Doubted> {
        let is_unread = self.is_postal && tokens.len() > 1 && postcodes::wider(text).is_none();
        let area = tokens
            .iter()
            .filter(|token| is_unread && is_code(token))
            .find_map(|&token| postcodes::area(token).or((token.len() == 2).then_some(token)))?;
        Pattern::of(&format!("{area}*")).map(Doubted::Matching)
    }
}

pub(super) fn doubt(cells: &mut Cells<'_>) {
    if !cells.declared.names.is_empty() {
        return;
    }
    let has_rest = (cells.draft.columns.iter()).any(|own| own.heading.default.is_some())
        || (cells.draft.rows.iter()).any(|row| row.cells[cells.column].syntax.listed().is_none());
    let (words, inputs, own) = (cells.open_words_by_row(), cells.names, cells.own());
    let surroundings = Surroundings {
        habits: own.habits,
        inputs,
        has_rest,
        is_among_numbers: words.iter().any(|(_, text)| postcodes::is_digits(text)),
        has_times: Topic::Time.is_in(&own.heading.name),
        has_days: Topic::Day.is_in(&own.heading.name),
        is_postal: Topic::Postcode.is_in(&own.heading.name),
    };
    let mut seen = Symbols::default();
    for (row, text) in words.iter().filter(|(_, text)| seen.insert(text)) {
        for (doubted, advice) in surroundings.doubts(text) {
            cells.doubt(*row, doubted, text, advice);
        }
    }
}

//! Times of day that are compared, such as `< 07:00` and `22:00-06:00`.
//!
//! A column that only names times, and compares none, stays text.

use std::ops::Bound;

use smart_table_rules::Relation;

use super::bounds::{Reader, end, without_padding};
use super::cells::{Cells, word};
use crate::decision::draft::Fault;
use crate::notation::{
    Clock, DAY, Form, HOUR, Hour, Kind, MINUTE, Syntax, Topic, Word, hours, phrases,
};

/// Where the hours go only to 12, one before this may well be in the afternoon.
const FIRST_SURE_HOUR: i128 = 7 * HOUR;

fn units(word: &Word) -> Option<i128> {
    Clock::parse(Kind::Duration, &word.text).map(|clock| clock.units)
}

fn reader<'d>(cells: &mut Cells<'d>) -> Reader<'d> {
    Reader {
        habits: cells.own().habits,
        inputs: Some(cells.names),
        reads_times: true,
    }
}

/// The ends of `9-5pm` or `2200-0600`, and whether they could be no numbers.
fn span(text: &str) -> Option<([Hour; 2], bool)> {
    let text = phrases::tidied(text);
    phrases::ends(without_padding(&text))
        .into_iter()
        .find_map(|[first, last]| {
            let ends = [Hour::of(first)?, Hour::of(last)?];
            Some((ends, ends.iter().any(|own| own.is_sure)))
        })
}

/// Whether a column compares times, and does not only name some.
pub(super) fn are_compared(cells: &mut Cells<'_>) -> bool {
    if !cells.declared.names.is_empty() {
        return false;
    }
    let reader = reader(cells);
    let is_named = Topic::Time.is_in(&cells.own().heading.name);
    let compares = |text: &&str| match span(text) {
        Some((_, true)) => true,
        Some(([first, last], false)) => {
            let is_no_amount = text.starts_with('0') || first.units > last.units;
            is_named && first.is_compact && last.is_compact && is_no_amount
        }
        None => {
            let (mut is_time, test) = (false, reader.test(&phrases::tidied(text)));
            test.iter().for_each(|test| {
                test.each_word(&mut |word, _| is_time |= reader.is_value(&word.text))
            });
            is_time
        }
    };
    let may_be_time = |text: &&str| is_named || text.contains([':', 'm', 'M', 'h', 'n', 'N']);
    let is_ordered =
        |&(word, is_ordered): &(&Word, bool)| is_ordered && reader.is_value(&word.text);
    cells.words().iter().any(is_ordered)
        || cells
            .open_words()
            .iter()
            .filter(|text| may_be_time(text))
            .any(compares)
}

/// Restates the tests, with each time as `14:30`.
fn restate(cells: &mut Cells<'_>) -> Result<(), Fault> {
    let (reader, mut all) = (reader(cells), Vec::new());
    for (word, _) in cells.words() {
        let bound = phrases::bound(&word.text).map_or(&*word.text, |(_, rest)| rest);
        all.extend(
            span(&word.text).map_or(Vec::from_iter(Hour::of(bound)), |(ends, _)| ends.into()),
        );
    }
    let has_twelve_hours = all.iter().all(|own| !own.is_of_whole_day);
    // After a row that ends at noon, `1:00-5:00` is hardly in the night.
    let mut may_be_afternoon = all.iter().any(|own| own.has_half);
    cells.restate(&mut |text| {
        let Some(([first, last], _)) = span(text) else {
            let test = reader.test(&phrases::tidied(text));
            let mut halves = [false; 2];
            test.iter().for_each(|test| {
                test.each_word(&mut |word, _| {
                    let own = Hour::of(&word.text).filter(|own| !own.is_of_whole_day);
                    own.into_iter()
                        .for_each(|own| halves[usize::from(own.has_half)] = true);
                })
            });
            return match halves {
                [true, true] => Err("has `am` or `pm` at one end only; write it at both".into()),
                _ => Ok(test),
            };
        };
        let ends = Hour::span(first, last)?;
        let is_early = !first.has_half && !last.has_half && first.units < FIRST_SURE_HOUR;
        if is_early && has_twelve_hours && may_be_afternoon {
            let [day, night] =
                [DAY / 2, 0].map(|shift| ends.map(|own| hours::spelt(own + shift)).join("-"));
            return Err(format!(
                "may be in the afternoon or in the night; write `{day}` or `{night}`"
            ));
        }
        may_be_afternoon |= ends[1] >= DAY / 2;
        let [low, high] = ends.map(|own| Bound::Included(end(&hours::spelt(own))));
        Ok(Some(Syntax::Range(low, high)))
    })?;
    cells.each_test(&mut |test| {
        let respell = |word: &mut Word, is_end: bool| {
            if let Some(own) = Hour::of(&word.text).filter(|own| own.is_sure || own.is_compact) {
                word.text = hours::spelt(if is_end { own.as_end() } else { own.units });
            }
        };
        match test {
            Syntax::Compare(relation, word) => {
                respell(word, matches!(relation, Relation::Lt | Relation::Le))
            }
            Syntax::Range(low, high) => {
                for (own, is_end) in [(low, false), (high, true)] {
                    if let Bound::Included(word) | Bound::Excluded(word) = own {
                        respell(word, is_end);
                    }
                }
            }
            _ => {}
        }
    });
    Ok(())
}

/// Reads a column whose times [`are_compared`], which so turns out to hold times.
pub(super) fn read(cells: &mut Cells<'_>) -> Result<bool, Fault> {
    restate(cells)?;
    let is_duration = cells
        .words()
        .iter()
        .any(|(word, _)| units(word).is_some_and(|units| units > DAY));
    cells.own().heading.kind = Some(if is_duration {
        Kind::Duration
    } else {
        Kind::Time
    });

    let mut starts = vec![DAY];
    cells.each_test(&mut |test| match test {
        Syntax::Compare(Relation::Ge, start) | Syntax::Range(Bound::Included(start), _) => {
            starts.extend(units(start))
        }
        _ => {}
    });
    starts.sort_unstable();
    // Before `07:00-18:59`, the end `06:59` means the whole of that minute.
    let last_second = |end: &mut Word| {
        if let Some(units) = units(end)
            .filter(|&units| units % MINUTE == 0 && starts.binary_search(&(units + MINUTE)).is_ok())
        {
            let minutes = units / MINUTE;
            *end = word(
                format!("{}:{:02}:59", minutes / 60, minutes % 60),
                Form::Operand,
            );
        }
    };
    cells.each_test(&mut |test| {
        if let Syntax::Compare(Relation::Le, end) | Syntax::Range(_, Bound::Included(end)) = test {
            last_second(end);
        }
        let Syntax::Range(
            low @ (Bound::Included(start) | Bound::Excluded(start)),
            high @ (Bound::Included(end) | Bound::Excluded(end)),
        ) = &*test
        else {
            return;
        };
        // A night runs past midnight.
        if !is_duration
            && units(start)
                .zip(units(end))
                .is_some_and(|(start, end)| start > end)
        {
            *test = Syntax::AnyOf(vec![
                Syntax::Range(low.clone(), Bound::Unbounded),
                Syntax::Range(Bound::Unbounded, high.clone()),
            ]);
        }
    });
    Ok(true)
}

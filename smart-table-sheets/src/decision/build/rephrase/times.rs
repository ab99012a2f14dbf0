//! Times of day that are compared, such as `< 07:00` and `22:00-06:00`.
//!
//! A column that only names times, and compares none, stays text.

use std::ops::Bound;

use smart_table_rules::Relation;

use super::cells::{Cells, word};
use super::quantities::Reader;
use crate::decision::draft::Fault;
use crate::notation::{Clock, DAY, Form, Kind, MINUTE, Syntax, Word, phrases};

fn units(word: &Word) -> Option<i128> {
    Clock::parse(Kind::Duration, &word.text).map(|clock| clock.units)
}

/// Whether the column has turned out to hold times.
pub(super) fn read(cells: &mut Cells<'_>) -> Result<bool, Fault> {
    let reader = Reader {
        habits: cells.own().habits,
        inputs: cells.names,
        reads_times: true,
    };
    let compares = |text: &&str| {
        let mut is_time = false;
        let test = text
            .contains([':', 'm', 'M'])
            .then(|| reader.test(&phrases::tidied(text)))
            .flatten();
        test.iter()
            .for_each(|test| test.each_word(&mut |word, _| is_time |= reader.is_value(&word.text)));
        is_time
    };
    let is_ordered =
        |&(word, is_ordered): &(&Word, bool)| is_ordered && reader.is_value(&word.text);
    if !cells.declared.names.is_empty()
        || !cells.words().iter().any(is_ordered) && !cells.open_words().iter().any(compares)
    {
        return Ok(false);
    }
    cells.restate(&mut |text| Ok(reader.test(&phrases::tidied(text))))?;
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
    each_test(cells, &mut |test| match test {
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
    each_test(cells, &mut |test| {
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

fn each_test(cells: &mut Cells<'_>, visit: &mut dyn FnMut(&mut Syntax)) {
    for row in &mut cells.draft.rows {
        row.cells[cells.column].syntax.each_test(visit);
    }
}

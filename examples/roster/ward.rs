//! A small ward whose rules are written in the code, and which grants as many wishes as it can.

use smart_table_core::prelude::*;

use crate::chart;
use crate::common::Options;

/// Ordered as declared, so `Early < Late`.
#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Shift {
    Off,
    Early,
    Late,
    Night,
}
use Shift::*;

pub fn plan(options: &Options) -> Result<(), Box<dyn std::error::Error>> {
    let (nurses, days) = (20, 28);
    let wishes = [(0, 5, 3), (0, 6, 3), (7, 12, 1)]; // a nurse, a day off, a weight
    let mut model = Model::new();
    let roster: Vec<_> = (0..nurses).map(|_| model.choices::<Shift>(days)).collect();

    for day in 0..days {
        for (shift, needed) in [(Early, 5), (Late, 5), (Night, 3)] {
            model.post(constraint!(
                count(for r in &roster {
                    r[day] == shift
                }) >= needed
            ))?;
        }
    }
    for r in &roster {
        model.post(constraint!(count(for &s in r { s != Off }) in 16..=20))?;
        // A day off in any six.
        model.post(constraint!(all(for run in r.windows(6) {
            any(for &s in run {
                s == Off
            })
        })))?;
        for day in 1..days {
            let (yesterday, today) = (r[day - 1], r[day]);
            // Time to rest: no shift is followed by an earlier one.
            model.post(smart_table! {
                | yesterday | today        |
                |-----------|--------------|
                | *         | Off          |
                | *         | >= yesterday |
            })?;
        }
    }
    let unmet = model.define(expr!(sum(for (n, d, w) in wishes {
        w * (roster[n][d] != Off)
    })))?;

    let outcome = options.search(&model).minimize(unmet);
    let Some(best) = outcome.solution() else {
        println!("No roster was found: {:?}.", outcome.status());
        return Ok(());
    };
    let weekdays = "MTWTFSS".chars().cycle().take(days);
    println!(
        "         {}",
        String::from_iter(weekdays.flat_map(|day| [' ', day]))
    );
    for (nurse, shifts) in roster.iter().enumerate() {
        let letter = |shift: Shift| [" .", " E", " L", " N"][shift as usize];
        let line: String = best.values(shifts).into_iter().map(letter).collect();
        println!("nurse {nurse:<3}{line}");
    }
    println!(
        "{:?}, with unmet wishes of weight {}.",
        outcome.status(),
        best.value(unmet)
    );
    let row = |shifts: &Vec<_>| {
        Vec::from_iter(
            best.values(shifts)
                .into_iter()
                .map(|shift: Shift| shift as usize),
        )
    };
    let rows =
        Vec::from_iter((0..nurses).map(|nurse| (format!("nurse {nurse}"), row(&roster[nurse]))));
    let unmet = wishes.iter().filter(|&&(n, d, _)| rows[n].1[d] != 0);
    let faults = Vec::from_iter(unmet.map(|&(n, d, _)| (Some(n), d, "wished to be off".into())));
    chart::draw("The ward's roster", &["", "E", "L", "N"], &rows, &faults)?;
    Ok(())
}

//! Plans a shift roster with rules, wishes and cover, and draws it in `roster.svg`.
//!
//! `cargo run --release --example roster -- [FILE] [--seconds N] [--json]`, where the file is in the
//! format of Curtois and Qu. Without a file it plans the ward of `ward.rs`.

mod chart;
#[path = "../common/mod.rs"]
mod common;
mod staff;
mod ward;

use common::Options;
use smart_table_core::prelude::*;
use staff::{Person, Problem};

fn main() -> std::process::ExitCode {
    common::run(|options| match &options.file {
        Some((_, text)) => plan(&staff::parse(text)?, options),
        None => ward::plan(options),
    })
}

fn plan(problem: &Problem<'_>, options: &Options) -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new();
    let mut roster = Vec::new();
    for person in &problem.staff {
        let row = model.ints(problem.days, 0..problem.shifts.len());
        model.post(runs(&row, person, problem))?;
        for &day in &person.days_off {
            model.post(constraint!(row[day] == 0))?;
        }
        for &(shift, most) in &person.most_of {
            model.post(constraint!(
                count(for &s in &row {
                    s == shift
                }) <= most
            ))?;
        }
        let minutes = expr!(sum(for &s in &row {
            problem.minutes[s]
        }));
        model.post(constraint!(minutes in person.least_minutes..=person.most_minutes))?;
        let weekends = row.chunks(7).filter_map(|week| week.get(5..));
        let worked = expr!(count(for days in weekends {
            any(for &s in days {
                s != 0
            })
        }));
        model.post(constraint!(worked <= person.most_weekends))?;
        roster.push(row);
    }
    for wish in &problem.wishes {
        let is_granted =
            constraint!((roster[wish.person][wish.day] == wish.shift) == wish.is_wanted);
        model.post(is_granted.named("wishes").soft(wish.weight))?;
    }
    let mut working = Vec::new();
    for cover in &problem.cover {
        let people = model.define(expr!(count(for row in &roster {
            row[cover.day] == cover.shift
        })))?;
        model
            .post(penalty(expr!(cover.under * (cover.people - people).max(0))).named("too few"))?;
        model
            .post(penalty(expr!(cover.over * (people - cover.people).max(0))).named("too many"))?;
        working.push(people);
    }

    let outcome = options.search(&model).best();
    let best = outcome
        .solution()
        .ok_or(format!("no roster was found: {:?}", outcome.status()))?;
    let shifts =
        |row: &Vec<Var>| Vec::from_iter(best.values(row).into_iter().map(|shift| shift as usize));
    let rows = Vec::from_iter(
        problem
            .staff
            .iter()
            .zip(&roster)
            .map(|(person, row)| (person.name.into(), shifts(row))),
    );
    if options.json {
        let names = |(_, row): &(String, Vec<usize>)| {
            Vec::from_iter(row.iter().map(|&shift| problem.shifts[shift]))
        };
        println!("{{\"plan\": {:?}}}", Vec::from_iter(rows.iter().map(names)));
        return Ok(());
    }
    let score = model.score(best);
    println!("{score}");
    let unmet = problem
        .wishes
        .iter()
        .filter(|wish| (rows[wish.person].1[wish.day] == wish.shift) != wish.is_wanted);
    let mut faults =
        Vec::from_iter(unmet.map(|wish| (Some(wish.person), wish.day, "a wish is unmet".into())));
    for (cover, people) in problem.cover.iter().zip(best.values(&working)) {
        let fault = format!(
            "{} has {people} of {}",
            problem.shifts[cover.shift], cover.people
        );
        faults.extend((people < cover.people).then_some((None, cover.day, fault)));
    }
    Ok(chart::draw(
        &format!("It costs {}.", score.at(0)),
        &problem.shifts,
        &rows,
        &faults,
    )?)
}

/// The rules on runs of work and of rest. A state is the last shift, the length of its run so far,
/// and whether that run may end. The first run and the last may be short.
fn runs(row: &[Var], person: &Person<'_>, problem: &Problem<'_>) -> impl Constraint + use<> {
    let start = (0, 0, true);
    let (mut states, mut transitions, mut done) = (vec![start], Vec::new(), 0);
    while let Some(&(last, length, may_end)) = states.get(done) {
        for shift in
            (0..problem.shifts.len()).filter(|&shift| !problem.barred.contains(&(last, shift)))
        {
            let goes_on = length == 0 || (shift == 0) == (last == 0);
            let length = if goes_on { length + 1 } else { 1 };
            let next = match shift {
                _ if !goes_on && !may_end => continue,
                0 => (
                    0,
                    length.min(person.shortest_rest.max(1)),
                    goes_on && may_end || length >= person.shortest_rest,
                ),
                _ if length > person.longest_run => continue,
                _ => (
                    shift,
                    length,
                    goes_on && may_end || length >= person.shortest_run,
                ),
            };
            transitions.push((states[done], shift, next));
            states.extend((!states.contains(&next)).then_some(next));
        }
        done += 1;
    }
    regular(row, transitions, start, states)
}

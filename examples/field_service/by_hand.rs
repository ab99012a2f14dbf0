//! The plans that a script would make, to compare with.

use crate::day::{
    BOILER, Day, END_OF_WORK, MISSED_VISIT, OVERTIME_MINUTE, PARTS_IN_A_VAN, STRANGER,
};

/// The visits of each engineer, in order.
type Rounds = Vec<Vec<usize>>;

/// The cost of one round, or `None` if it breaks a rule. The van stands
/// still during `halt`.
fn drive(day: &Day, engineer: usize, round: &[usize], halt: (i64, i64)) -> Option<i64> {
    let (own, mut place, mut cost) = (&day.engineers[engineer], 0, 0);
    let (mut time, mut load) = (
        0,
        round
            .iter()
            .map(|&visit| day.visits[visit].parts)
            .sum::<i64>(),
    );
    for &number in round {
        let visit = &day.visits[number];
        cost += day.driving(place, visit.place)
            + STRANGER * i64::from(visit.usual_engineer.is_some_and(|usual| usual != engineer));
        time = (time + day.driving(place, visit.place)).max(*visit.window.start());
        time = if time >= halt.0 {
            time.max(halt.1)
        } else {
            time
        };
        let fits_boiler = number > 0 && day.visits[number - 1].lends_boiler;
        let after =
            load - visit.parts + BOILER * (i64::from(visit.lends_boiler) - i64::from(fits_boiler));
        (visit.window.contains(&time)
            && own.skills.contains(&visit.skill)
            && load.max(after) <= PARTS_IN_A_VAN)
            .then_some(())?;
        (place, time, load) = (visit.place, time + visit.minutes, after);
    }
    let (home, back) = (day.driving(place, 0), time + day.driving(place, 0));
    own.hours
        .contains(&back)
        .then_some(cost + home + OVERTIME_MINUTE * (back - END_OF_WORK).max(0))
}

/// The visits in groups that go together: a boiler's two, or one.
fn calls(day: &Day) -> impl Iterator<Item = Vec<usize>> {
    let firsts =
        (0..day.visits.len()).filter(|&visit| visit == 0 || !day.visits[visit - 1].lends_boiler);
    firsts.map(|first| Vec::from_iter(first..=first + usize::from(day.visits[first].lends_boiler)))
}

fn cost(day: &Day, rounds: &Rounds, halts: &dyn Fn(usize) -> (i64, i64)) -> i64 {
    let driven = rounds
        .iter()
        .enumerate()
        .filter_map(|(engineer, round)| drive(day, engineer, round, halts(engineer)));
    let missed = day.visits.len() - rounds.iter().map(Vec::len).sum::<usize>();
    driven.sum::<i64>() + MISSED_VISIT * missed as i64
}

/// The cost of taking the calls by their windows, and giving each to whoever it adds least to.
pub fn greedy(day: &Day) -> i64 {
    let (mut rounds, mut calls) = (
        vec![Vec::new(); day.engineers.len()],
        Vec::from_iter(calls(day)),
    );
    calls.sort_by_key(|call| *day.visits[call[0]].window.start());
    for call in calls {
        let added = |engineer: usize| {
            let longer = drive(
                day,
                engineer,
                &[&rounds[engineer][..], &call].concat(),
                (0, 0),
            )?;
            Some((
                longer - drive(day, engineer, &rounds[engineer], (0, 0))?,
                engineer,
            ))
        };
        if let Some((_, engineer)) = (0..rounds.len()).filter_map(added).min() {
            rounds[engineer].extend(call);
        }
    }
    cost(day, &rounds, &|_| (0, 0))
}

/// The cost of keeping all rounds while one van is halted, and missing the calls that it is too late for.
pub fn delayed(day: &Day, old: &Rounds, engineer: usize, halt: (i64, i64)) -> i64 {
    let (mut rounds, mut kept) = (old.clone(), Vec::new());
    let round_of = |kept: &[usize]| {
        Vec::from_iter(
            old[engineer]
                .iter()
                .copied()
                .filter(|visit| kept.contains(visit)),
        )
    };
    for call in old[engineer]
        .iter()
        .filter_map(|&visit| calls(day).find(|call| call[0] == visit))
    {
        let more = [&kept[..], &call].concat();
        if drive(day, engineer, &round_of(&more), halt).is_some() {
            kept = more;
        }
    }
    rounds[engineer] = round_of(&kept);
    cost(day, &rounds, &|own| {
        if own == engineer { halt } else { (0, 0) }
    })
}

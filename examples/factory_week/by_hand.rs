//! The plans that a script would make, to compare with.

use std::ops::Range;

use crate::week::{Colour, DAILY_RESIN, DAY, FIRST_RESIN, Timetable, Week, cleaning};

/// Puts steps at the ends of their machines, one after the other.
struct Floor<'w> {
    week: &'w Week,
    /// When each machine is free, and its last colour.
    machines: Vec<(i64, Option<Colour>)>,
    resin_used: i64,
    timetable: Timetable,
}

impl<'w> Floor<'w> {
    fn new(week: &'w Week) -> Self {
        Self {
            week,
            machines: vec![(0, None); week.machines.len()],
            resin_used: 0,
            timetable: vec![Vec::new(); week.orders.len()],
        }
    }

    /// When the next step of an order could run on a machine, from `start` on.
    fn times(&self, order: usize, (machine, minutes): (usize, i64), start: i64) -> Range<i64> {
        let (own, (free, colour)) = (&self.week.orders[order], self.machines[machine]);
        let lacking = (self.resin_used + own.resin - FIRST_RESIN).max(0);
        let ready = self.timetable[order]
            .last()
            .map_or((lacking + DAILY_RESIN - 1) / DAILY_RESIN * DAY, |step| {
                step.1.end
            });
        let mut start = start
            .max(ready)
            .max(free + colour.map_or(0, |colour| cleaning(colour, own.colour)));
        let breaks = &self.week.breaks[machine];
        while let Some(closed) = breaks
            .iter()
            .find(|closed| closed.start < start + minutes && start < closed.end)
        {
            start = closed.end;
        }
        start..start + minutes
    }

    fn put(&mut self, order: usize, machine: usize, times: Range<i64>) {
        let own = &self.week.orders[order];
        self.resin_used += if self.timetable[order].is_empty() {
            own.resin
        } else {
            0
        };
        self.machines[machine] = (times.end, Some(own.colour));
        self.timetable[order].push((machine, times));
    }
}

/// Takes the orders by their due times, and gives each step the machine on which it ends first.
pub fn greedy(week: &Week) -> Timetable {
    let (mut floor, mut orders) = (Floor::new(week), Vec::from_iter(0..week.orders.len()));
    orders.sort_by_key(|&order| week.orders[order].due);
    for order in orders {
        for step in &week.orders[order].steps {
            let ways = step.iter().map(|&way| (way.0, floor.times(order, way, 0)));
            let (machine, times) = ways
                .min_by_key(|way| way.1.end)
                .expect("a step has a machine");
            floor.put(order, machine, times);
        }
    }
    floor.timetable
}

/// Keeps every step's machine and its turn there, and starts it as much later as it has to.
pub fn delayed(week: &Week, old: &Timetable) -> Timetable {
    let steps = old
        .iter()
        .enumerate()
        .flat_map(|(order, steps)| steps.iter().map(move |step| (order, step)));
    let (mut floor, mut steps) = (Floor::new(week), Vec::from_iter(steps));
    steps.sort_by_key(|(_, (_, times))| times.start);
    for (order, &(machine, ref times)) in steps {
        floor.put(
            order,
            machine,
            floor.times(order, (machine, times.end - times.start), times.start),
        );
    }
    floor.timetable
}

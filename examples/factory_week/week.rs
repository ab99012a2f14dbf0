//! A made-up week of a paint factory: its machines, calendars and orders.

use std::ops::Range;

use crate::common::Dice;

pub const DAY: i64 = 24 * 60;
/// Orders that are late may run on into the next weeks.
pub const HORIZON: i64 = 28 * DAY;

/// Each order is mixed, milled, tinted and filled, on one of the machines of each stage.
pub const STAGES: [&str; 4] = ["Mixer", "Mill", "Tinter", "Filler"];
pub const MACHINES_IN_A_STAGE: usize = 4;

/// Mixing draws resin, of which a tanker brings more every morning.
pub const FIRST_RESIN: i64 = 110;
pub const DAILY_RESIN: i64 = 90;

/// From light to dark.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Colour {
    White,
    Yellow,
    Red,
    Blue,
    Black,
}
pub const COLOURS: [Colour; 5] = [
    Colour::White,
    Colour::Yellow,
    Colour::Red,
    Colour::Blue,
    Colour::Black,
];

/// The minutes between two colours on one machine.
pub fn cleaning(before: Colour, after: Colour) -> i64 {
    match () {
        () if before == after => 0,
        () if before < after => 10,
        () => 45,
    }
}

#[derive(Clone)]
pub struct Order {
    pub name: String,
    pub colour: Colour,
    pub resin: i64,
    pub due: i64,
    /// What each minute costs that it is late.
    pub fine: i64,
    /// For each stage, the machines that can take it, with their minutes.
    pub steps: Vec<Vec<(usize, i64)>>,
}

#[derive(Clone)]
pub struct Week {
    pub machines: Vec<String>,
    /// When each machine stands still.
    pub breaks: Vec<Vec<Range<i64>>>,
    pub orders: Vec<Order>,
}

/// The machine and the times of each step of each order.
pub type Timetable = Vec<Vec<(usize, Range<i64>)>>;

impl Week {
    pub fn made_up(orders: usize) -> Self {
        let mut dice = Dice(1);
        let order = |number| Order {
            name: format!("order {number}"),
            colour: COLOURS[dice.below(5) as usize],
            resin: 1 + dice.below(5),
            due: DAY / 2 + dice.below(4 * DAY),
            fine: 1 + dice.below(5),
            steps: Vec::from_iter((0..STAGES.len()).map(|stage| {
                let (minutes, unfit) = (30 + dice.below(90), dice.below(4) as usize);
                let fit = (0..MACHINES_IN_A_STAGE).filter(|&machine| machine != unfit);
                Vec::from_iter(fit.map(|machine| {
                    (
                        stage * MACHINES_IN_A_STAGE + machine,
                        minutes + dice.below(minutes / 2),
                    )
                }))
            })),
        };
        let machines = STAGES
            .iter()
            .flat_map(|stage| (1..=MACHINES_IN_A_STAGE).map(move |at| format!("{stage} {at}")));
        let machines = Vec::from_iter(machines);
        // Time counts from 6:00 on Monday. Lunch is at 12:00, and the night is from 22:00.
        let days = (0..HORIZON).step_by(DAY as usize);
        let calendar =
            Vec::from_iter(days.flat_map(|day| [day + 360..day + 390, day + 960..day + DAY]));
        Self {
            breaks: vec![calendar; machines.len()],
            machines,
            orders: (1..=orders).map(order).collect(),
        }
    }

    pub fn fines(&self, timetable: &Timetable) -> i64 {
        let ends = timetable
            .iter()
            .filter_map(|steps| Some(steps.last()?.1.end));
        (self.orders.iter().zip(ends))
            .map(|(order, end)| order.fine * (end - order.due).max(0))
            .sum()
    }
}

//! A made-up day of a firm that mends boilers and wiring. Times are minutes from 8:00.

use std::ops::RangeInclusive;

use crate::common::Dice;

pub const SKILLS: [&str; 3] = ["gas", "power", "water"];
pub const PARTS_IN_A_VAN: i64 = 24;

/// The working day ends at 16:00, and overtime at 18:00.
pub const END_OF_WORK: i64 = 480;
pub const END_OF_OVERTIME: i64 = 600;

/// Costs are in minutes of driving.
pub const MISSED_VISIT: i64 = 300;
pub const OVERTIME_MINUTE: i64 = 2;

#[derive(Clone)]
pub struct Visit {
    pub name: String,
    pub place: usize,
    pub skill: &'static str,
    pub minutes: i64,
    pub window: RangeInclusive<i64>,
    /// The spare parts that it needs from the depot.
    pub parts: i64,
    /// Whether a boiler is picked up here for the next visit of the list.
    pub lends_boiler: bool,
    /// The engineer that the customer knows, if any.
    pub usual_engineer: Option<usize>,
}

#[derive(Clone)]
pub struct Engineer {
    pub skills: Vec<&'static str>,
    pub hours: RangeInclusive<i64>,
}

#[derive(Clone)]
pub struct Day {
    /// East and north, in minutes of driving. The first is the depot.
    pub places: Vec<(f64, f64)>,
    pub visits: Vec<Visit>,
    pub engineers: Vec<Engineer>,
}

/// The room that a boiler takes, in parts.
pub const BOILER: i64 = 6;
/// What it costs to send someone that the customer does not know.
pub const STRANGER: i64 = 15;

impl Day {
    pub fn made_up(visits: usize, engineers: usize) -> Self {
        let (mut dice, mut places) = (Dice(1), vec![(30.0, 30.0)]);
        places.extend((0..visits).map(|_| (dice.below(60) as f64, dice.below(60) as f64)));
        let visit = |number: usize| {
            // Each twentieth visit picks a boiler up, and the one after it fits that.
            let (has_boiler, opens) = (number % 20 < 2, 60 * dice.below(6));
            Visit {
                name: format!("visit {}", number + 1),
                place: number + 1,
                skill: if has_boiler {
                    "gas"
                } else {
                    SKILLS[dice.below(3) as usize]
                },
                minutes: 15 + dice.below(30),
                window: if has_boiler {
                    0..=END_OF_WORK
                } else {
                    opens..=opens + 180
                },
                parts: dice.below(4),
                lends_boiler: number.is_multiple_of(20) && number + 1 < visits,
                usual_engineer: (dice.below(5) == 0).then(|| dice.below(engineers as i64) as usize),
            }
        };
        let engineer = |number: usize| Engineer {
            skills: vec![SKILLS[number % 3], SKILLS[(number + 1) % 3]],
            hours: 0..=END_OF_OVERTIME,
        };
        Self {
            visits: (0..visits).map(visit).collect(),
            engineers: (0..engineers).map(engineer).collect(),
            places,
        }
    }

    pub fn driving(&self, from: usize, to: usize) -> i64 {
        let (from, to) = (self.places[from], self.places[to]);
        (to.0 - from.0).hypot(to.1 - from.1).round() as i64
    }
}

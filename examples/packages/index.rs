//! A made-up index of packages, in which newer versions need newer dependencies.

use std::ops::RangeInclusive;

use crate::common::Dice;

/// The versions of each package are 1 up to this.
pub const NEWEST: i64 = 15;

/// A package depends only on later ones, so there is no cycle.
pub struct Index {
    pub packages: Vec<Package>,
}

pub struct Package {
    pub name: String,
    pub dependencies: Vec<Dependency>,
}

pub struct Dependency {
    pub on: usize,
    /// What each version accepts, from the oldest on. `None` if it does without.
    pub accepts: Vec<Option<RangeInclusive<i64>>>,
}

impl Index {
    /// Each dependency accepts `width` versions, and is on one of the next `reach` packages.
    pub fn made_up(packages: usize, width: i64, reach: usize, seed: u64) -> Self {
        let mut dice = Dice(seed);
        let mut package = |own: usize| {
            let later = (packages - 1 - own).min(reach) as i64;
            let count = if later == 0 { 0 } else { 1 + dice.below(4) };
            let mut needed =
                Vec::from_iter((0..count).map(|_| own + 1 + dice.below(later) as usize));
            needed.sort_unstable();
            needed.dedup();
            let mut dependency = |on| {
                let lag = dice.below(4);
                let accepts = (1..=NEWEST).map(|version| {
                    let newest = (version + 2 - lag + dice.below(2)).clamp(1, NEWEST);
                    (dice.below(10) > 0).then_some((newest + 1 - width).max(1)..=newest)
                });
                Dependency {
                    on,
                    accepts: accepts.collect(),
                }
            };
            Package {
                name: format!("pkg{own}"),
                dependencies: needed.into_iter().map(&mut dependency).collect(),
            }
        };
        Self {
            packages: (0..packages).map(&mut package).collect(),
        }
    }
}

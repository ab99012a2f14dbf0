//! A score as users read it.

use std::fmt;

use rustc_hash::FxHashMap;
use smart_table_rules::sort;

/// What a solution costs, and which rules it breaks: see [`Model::score`](crate::Model::score).
///
/// It prints as a list of the costs by priority and name. With the feature `serde` it can be saved and read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Score {
    pub(super) penalties: Vec<Charge>,
    pub(super) broken: Vec<BrokenRule>,
}

/// An amount that one item adds to the cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Charge {
    /// What the item's rule is known by, and what the item itself is.
    pub rule: String,
    pub name: String,
    pub priority: i64,
    pub cost: i64,
}

/// A rule that a solution breaks, or one item of a list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct BrokenRule {
    pub(super) charge: Charge,
    #[cfg_attr(feature = "serde", serde(rename = "soft"))]
    pub(super) is_soft: bool,
    pub(super) item: usize,
    pub(super) key: Option<usize>,
    pub(super) distance: u64,
}

impl BrokenRule {
    /// The innermost [name](crate::Constraint::named) that it has, or else its file and line.
    pub fn name(&self) -> &str {
        &self.charge.name
    }

    /// Its position in the list that was posted, counted from 0 through any lists within that.
    pub fn item(&self) -> usize {
        self.item
    }

    /// The innermost [key](crate::Constraint::keyed) that it has.
    pub fn key(&self) -> Option<usize> {
        self.key
    }

    /// Its weight. A rule that is not soft has none, and is broken only by a solution from before
    /// it was posted.
    pub fn cost(&self) -> Option<i64> {
        self.is_soft.then_some(self.charge.cost)
    }

    /// How far it is from holding, which is at least 1: such as by how much a comparison is missed,
    /// or how many values of a sequence would have to change. The cost does not depend on it.
    pub fn distance(&self) -> u64 {
        self.distance
    }
}

impl Score {
    /// The cost of the rules and items that have this name. It is 0 if none has.
    pub fn of(&self, name: &str) -> i64 {
        let named = self
            .charges()
            .filter(|charge| charge.rule == name || charge.name == name);
        named.fold(0, |sum, charge| charge.cost.saturating_add(sum))
    }

    /// The cost at one priority.
    pub fn at(&self, priority: i64) -> i64 {
        let own = self.charges().filter(|charge| charge.priority == priority);
        own.fold(0, |sum, charge| charge.cost.saturating_add(sum))
    }

    /// The rules that are broken, in the order of posting.
    pub fn broken(&self) -> &[BrokenRule] {
        &self.broken
    }

    fn charges(&self) -> impl Iterator<Item = &Charge> {
        self.broken
            .iter()
            .map(|rule| &rule.charge)
            .chain(&self.penalties)
    }
}

/// One line of the printed score: all that has one name and one priority.
struct Line<'s> {
    name: &'s str,
    /// `None` for rules that are not soft.
    priority: Option<i64>,
    cost: i64,
    broken: usize,
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut lines, mut places) = (Vec::new(), FxHashMap::default());
        let broken = self
            .broken
            .iter()
            .map(|rule| (&rule.charge, rule.is_soft, 1));
        for (charge, has_cost, count) in
            broken.chain(self.penalties.iter().map(|charge| (charge, true, 0)))
        {
            let (name, priority) = (&*charge.name, has_cost.then_some(charge.priority));
            let place = *places.entry((name, priority)).or_insert(lines.len());
            lines.extend((place == lines.len()).then_some(Line {
                name,
                priority,
                cost: 0,
                broken: 0,
            }));
            lines[place].cost = charge.cost.saturating_add(lines[place].cost);
            lines[place].broken += count;
        }
        sort::by_key(&mut lines, |line| {
            line.priority.map_or(0, |priority| !sort::signed(priority))
        });
        if lines.is_empty() {
            return f.write_str("nothing is broken, and there is no cost");
        }
        for (at, alike) in lines.chunk_by(|a, b| a.priority == b.priority).enumerate() {
            f.write_str(if at == 0 { "" } else { "\n" })?;
            match alike[0].priority {
                None => f.write_str("rules that must hold")?,
                Some(priority) => write!(f, "priority {priority} costs {}", self.at(priority))?,
            }
            for line in alike {
                write!(f, "\n  {}: ", line.name)?;
                match (line.priority, line.broken) {
                    (None, broken) => write!(f, "{broken} broken")?,
                    (_, 0) => write!(f, "{}", line.cost)?,
                    (_, broken) => write!(f, "{} ({broken} broken)", line.cost)?,
                }
            }
        }
        Ok(())
    }
}

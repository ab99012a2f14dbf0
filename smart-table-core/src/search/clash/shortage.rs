//! A shortage as users read it.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::culprit::Culprit;
use crate::formula::Spelling;
use crate::model::Model;
use crate::shortage::{Excess, Party};

/// A printed shortage lists so many contenders, and as many places.
const MAX_LISTED: usize = 20;

/// More is needed of something than there is: see [`Clash::shortage`](crate::Clash::shortage). It prints as a sentence and two lists.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shortage {
    needed: i64,
    available: i64,
    contenders: Vec<String>,
    places: Vec<String>,
}

impl Shortage {
    /// `items` has the item of the `model` for each rule that the excess speaks of.
    pub(super) fn of(excess: &Excess, items: &[usize], model: &Model) -> Option<Self> {
        let name = |party: &Party| match *party {
            Party::Var(var) => model.name_of(var),
            Party::Value(var, value) => model.spell(var, value),
            Party::Window(from, to) => format!("{from}..{to}"),
            Party::Rule(rule) => Culprit::of(model, &model.items[items[rule]], 0).full_name(),
        };
        Some(Self {
            needed: excess.needed.try_into().ok()?,
            available: excess.available.try_into().ok()?,
            contenders: excess.contenders.iter().map(name).collect(),
            places: excess.places.iter().map(name).collect(),
        })
    }

    /// Whether it has all the contenders of another.
    pub(super) fn includes(&self, other: &Self) -> bool {
        let own = FxHashSet::from_iter(&self.contenders);
        other.contenders.iter().all(|name| own.contains(name))
    }

    /// How much has to fit: a number of variables, a sum of sizes, or the lengths times the heights of tasks.
    pub fn needed(&self) -> i64 {
        self.needed
    }

    /// How much does fit, which is less.
    pub fn available(&self) -> i64 {
        self.available
    }

    /// The [names](Model::name) of the variables that need the room, or of the rules that ask for it.
    pub fn contenders(&self) -> &[String] {
        &self.contenders
    }

    /// The values or the window of time that they compete for, or the rules that limit the room.
    pub fn places(&self) -> &[String] {
        &self.places
    }
}

/// Each text once, with how often it is there if that is more.
pub(super) fn tallied(texts: &[String]) -> Vec<String> {
    let mut counts = FxHashMap::<&str, usize>::default();
    texts
        .iter()
        .for_each(|text| *counts.entry(text).or_default() += 1);
    let once = |text: &String| match counts.remove(text.as_str())? {
        1 => Some(text.clone()),
        count => Some(format!("{text} ({count} times)")),
    };
    texts.iter().filter_map(once).collect()
}

impl fmt::Display for Shortage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} must fit where there is room for {}",
            self.needed, self.available
        )?;
        for (title, names) in [("needed by", &self.contenders), ("room in", &self.places)] {
            let names = tallied(names);
            write!(
                f,
                "\n  {title}: {}",
                names[..names.len().min(MAX_LISTED)].join(", ")
            )?;
            if names.len() > MAX_LISTED {
                write!(f, " and {} more", names.len() - MAX_LISTED)?;
            }
        }
        Ok(())
    }
}

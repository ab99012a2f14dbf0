//! A clash as users and their programs read it.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::Spelling;
use crate::model::{Item, Label, Model};
use crate::shortage::{Excess, Party};

/// A printed shortage lists so many contenders, and as many places.
const MAX_LISTED: usize = 20;

/// Rules that cannot all hold: see [`Search::diagnose`](crate::Search::diagnose).
///
/// It prints as a list. With `{:#}`, that has the positions in lists and the [shortage](Self::shortage). With the feature
/// `serde` it can be saved and read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Clash {
    rules: Vec<String>,
    culprits: Vec<Culprit>,
    #[cfg_attr(feature = "serde", serde(rename = "minimal"))]
    is_minimal: bool,
    /// Whether some rules were not to be blamed.
    #[cfg_attr(feature = "serde", serde(rename = "background"))]
    pub(super) has_background: bool,
    shortage: Option<Shortage>,
    empty_variable: Option<EmptyVariable>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct EmptyVariable {
    name: Option<String>,
}

/// A rule, an assumption or one item of a list, that has a part in a [`Clash`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Culprit {
    /// The position of its rule, and what that is known by.
    position: usize,
    rule: Label,
    /// Whether that is a name, and not a place.
    #[cfg_attr(feature = "serde", serde(rename = "named"))]
    is_named: bool,
    #[cfg_attr(feature = "serde", serde(rename = "item_name"))]
    own_name: Option<Label>,
    item: usize,
    key: Option<usize>,
    assumption: Option<usize>,
    rows: Vec<(usize, String)>,
}

/// More is needed of something than there is: see [`Clash::shortage`]. It prints as a sentence and two lists.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shortage {
    needed: i64,
    available: i64,
    contenders: Vec<String>,
    places: Vec<String>,
}

impl Clash {
    pub(super) fn new(
        culprits: Vec<Culprit>,
        is_minimal: bool,
        shortage: Option<Shortage>,
    ) -> Self {
        let mut seen = FxHashSet::default();
        let firsts = culprits
            .iter()
            .filter(|culprit| seen.insert(culprit.entry()));
        let name = |culprit: &Culprit| match culprit.is_named {
            true => culprit.rule.to_string(),
            false => culprit.name().into_owned(),
        };
        Self {
            rules: firsts.map(name).collect(),
            culprits,
            is_minimal,
            shortage,
            has_background: false,
            empty_variable: None,
        }
    }

    pub(super) fn of_empty_variable(name: Option<String>) -> Self {
        Self {
            empty_variable: Some(EmptyVariable { name }),
            ..Self::new(Vec::new(), true, None)
        }
    }

    /// One for each rule and name, and with `positions` also for each item of a list.
    fn lines(&self, positions: bool) -> Vec<String> {
        let mut seen = FxHashSet::default();
        let is_in_list = FxHashSet::from_iter(
            self.culprits
                .iter()
                .filter(|own| own.item > 0)
                .map(|own| own.position),
        );
        let line = |culprit: &Culprit| {
            let mut line = culprit.full_name();
            if positions && culprit.own_name.is_none() && is_in_list.contains(&culprit.position) {
                line += &format!(", item {}", culprit.item);
            }
            line.extend(culprit.rows.iter().map(|(_, name)| format!("\n    {name}")));
            seen.insert((culprit.position, line.clone()))
                .then_some(line)
        };
        self.culprits.iter().filter_map(line).collect()
    }

    /// Each rule's [name](crate::Constraint::named), or else its file and line, in the order of
    /// posting. A list without a name has those of its items instead.
    ///
    /// There are none if a variable was declared without values, or if the rules that were not to be
    /// blamed have no solution by themselves.
    pub fn rules(&self) -> &[String] {
        &self.rules
    }

    /// The same item by item, with what leads back to the program's own data. Assumptions come last.
    pub fn culprits(&self) -> &[Culprit] {
        &self.culprits
    }

    /// Whether it is proved that without any one of these rules or culprits, the others have a solution.
    pub fn is_minimal(&self) -> bool {
        self.is_minimal
    }

    /// The numbers, if the rules clash because they leave too little room.
    ///
    /// It counts all that competes for that room, of which the culprits may be only enough to overflow it.
    pub fn shortage(&self) -> Option<&Shortage> {
        self.shortage.as_ref()
    }
}

impl Culprit {
    /// The rules from `stated_rules` on are assumptions.
    pub(super) fn of(model: &Model, item: &Item, stated_rules: usize) -> Self {
        let rule = model.rules[item.rule].label.clone();
        let is_own = |name: &&Arc<str>| !matches!(&rule, Label::Name(outer) if outer == *name);
        Self {
            position: item.rule,
            is_named: matches!(rule, Label::Name(_)),
            own_name: item.name.as_ref().filter(is_own).cloned().map(Label::Name),
            rule,
            item: item.position,
            key: item.key,
            assumption: item.rule.checked_sub(stated_rules),
            rows: Vec::new(),
        }
    }

    pub(super) fn with_rows(self, rows: Vec<(usize, String)>) -> Self {
        Self { rows, ..self }
    }

    /// It is the same for the culprits that share an entry of [`Clash::rules`].
    pub(super) fn entry(&self) -> (usize, Option<Arc<str>>) {
        match &self.own_name {
            Some(Label::Name(name)) if !self.is_named => (self.position, Some(name.clone())),
            _ => (self.position, None),
        }
    }

    /// The innermost [name](crate::Constraint::named) that it has, or else its file and line.
    pub fn name(&self) -> Cow<'_, str> {
        self.own_name.as_ref().unwrap_or(&self.rule).text()
    }

    /// The innermost [key](crate::Constraint::keyed) that it has.
    pub fn key(&self) -> Option<usize> {
        self.key
    }

    /// Its position in the list that was posted or assumed, counted from 0 through any lists within that.
    pub fn item(&self) -> usize {
        self.item
    }

    /// Which call of [`assume`](crate::Search::assume) it comes from, counted from 0. `None` if it was posted.
    pub fn assumption(&self) -> Option<usize> {
        self.assumption
    }

    /// For a table with [named rows](crate::SmartTable::named_rows), the position and the name of each
    /// that matters. There are none if all do, or if no column leaves just some.
    pub fn rows(&self) -> &[(usize, String)] {
        &self.rows
    }

    /// Its name, after that of its list if both have one.
    fn full_name(&self) -> String {
        match &self.own_name {
            Some(own) if self.is_named => format!("{}: {own}", self.rule),
            _ => self.name().into_owned(),
        }
    }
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
fn tallied(texts: &[String]) -> Vec<String> {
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

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.lines(f.alternate());
        match (&self.empty_variable, lines.len()) {
            (Some(EmptyVariable { name: Some(name) }), _) => {
                write!(f, "the variable {name} has no values")?
            }
            (Some(_), _) => f.write_str("a variable has no values")?,
            (_, 0) => f.write_str("the rules that are not to be blamed cannot all hold")?,
            (_, 1) if self.has_background => {
                f.write_str("given the other rules, this one cannot hold:")?
            }
            (_, count) if self.has_background => {
                write!(f, "given the other rules, these {count} cannot all hold:")?
            }
            (_, 1) => f.write_str("this rule cannot hold:")?,
            (_, count) => write!(f, "these {count} rules cannot all hold:")?,
        }
        tallied(&lines)
            .iter()
            .try_for_each(|line| write!(f, "\n  {line}"))?;
        if let Some(shortage) = self.shortage.as_ref().filter(|_| f.alternate()) {
            write!(f, "\n{shortage}")?;
        }
        if !self.is_minimal {
            f.write_str("\nthis may not be minimal: time ran out while leaving rules out")?;
        }
        Ok(())
    }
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

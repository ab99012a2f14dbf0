//! A clash as users and their programs read it.

use std::fmt;

use rustc_hash::FxHashSet;

use super::culprit::Culprit;
use super::shortage::{Shortage, tallied};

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

//! One item that is blamed, and what leads from it back to a program's own data.

use std::borrow::Cow;
use std::sync::Arc;

use crate::model::{Item, Label, Model};

/// A rule, an assumption or one item of a list, that has a part in a [`Clash`](crate::Clash).
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Culprit {
    /// The position of its rule, and what that is known by.
    pub(super) position: usize,
    pub(super) rule: Label,
    /// Whether that is a name, and not a place.
    #[cfg_attr(feature = "serde", serde(rename = "named"))]
    pub(super) is_named: bool,
    #[cfg_attr(feature = "serde", serde(rename = "item_name"))]
    pub(super) own_name: Option<Label>,
    pub(super) item: usize,
    key: Option<usize>,
    assumption: Option<usize>,
    pub(super) rows: Vec<(usize, String)>,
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

    /// It is the same for the culprits that share an entry of [`Clash::rules`](crate::Clash::rules).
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
    pub(super) fn full_name(&self) -> String {
        match &self.own_name {
            Some(own) if self.is_named => format!("{}: {own}", self.rule),
            _ => self.name().into_owned(),
        }
    }
}

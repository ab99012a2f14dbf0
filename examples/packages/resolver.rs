//! One model of an index, which answers any number of requests.

use std::ops::RangeInclusive;

use smart_table_core::prelude::*;
use smart_table_core::{Clash, Error, Search};

use crate::index::{Dependency, Index, NEWEST};

/// The version of a package that is not installed.
const ABSENT: i64 = 0;

/// A package, and the versions of it that the user accepts.
pub type Wish = (usize, RangeInclusive<i64>);

pub struct Resolver<'i> {
    index: &'i Index,
    model: Model,
    versions: Vec<Var>,
    /// For the key of each table: its package, and the dependency.
    tables: Vec<(usize, &'i Dependency)>,
}

impl<'i> Resolver<'i> {
    pub fn new(index: &'i Index) -> Result<Self, Error> {
        let (mut model, mut tables) = (Model::new(), Vec::new());
        let versions = model.ints(index.packages.len(), ABSENT..=NEWEST);
        for (own, package) in index.packages.iter().enumerate() {
            let version = versions[own];
            for dependency in &package.dependencies {
                // Each row is a version, so a row that is blamed has that as its position.
                let mut table = TableBuilder::new([version, versions[dependency.on]]);
                let mut names = Vec::new();
                for (number, accepts) in
                    (ABSENT..).zip([&None].into_iter().chain(&dependency.accepts))
                {
                    let is_accepted = accepts
                        .clone()
                        .map(|range| Entry::one_of(1, ValueSet::from_iter([range])));
                    table.row(
                        [Entry::compare(0, Relation::Eq, number)]
                            .into_iter()
                            .chain(is_accepted),
                    );
                    names.push(format!("{} {number}", package.name));
                }
                model.post(table.build().named_rows(names).keyed(tables.len()))?;
                tables.push((own, dependency));
            }
            // A package is settled after all that may need it. It is left out if it can be, or else is as new as it can be.
            let age = expr!(if version == ABSENT {
                0
            } else {
                NEWEST + 1 - version
            });
            model.post(penalty(age).priority(-(own as i64)))?;
        }
        Ok(Self {
            index,
            model,
            versions,
            tables,
        })
    }

    fn asking(&self, wishes: &[Wish]) -> Search<'_> {
        wishes
            .iter()
            .cloned()
            .fold(self.model.search(), |search, (package, accepted)| {
                search.assume(constraint!(self.versions[package] in accepted))
            })
    }

    /// Each package to install with its version, or `None` if the wishes cannot be met.
    pub fn resolve(&self, wishes: &[Wish]) -> Option<Vec<(usize, i64)>> {
        let versions = self
            .asking(wishes)
            .best()
            .solution()?
            .values(&self.versions);
        Some(
            versions
                .into_iter()
                .enumerate()
                .filter(|&(_, version)| version != ABSENT)
                .collect(),
        )
    }

    /// Why the wishes cannot be met, in sentences. `None` if they can.
    pub fn explain(&self, wishes: &[Wish]) -> Option<Vec<String>> {
        let clash = self.asking(wishes).diagnose().into_clash()?;
        Some(self.sentences(&clash, wishes))
    }

    fn sentences(&self, clash: &Clash, wishes: &[Wish]) -> Vec<String> {
        let name = |package: usize| &self.index.packages[package].name;
        let (mut asked, mut needs) = (Vec::new(), Vec::new());
        for culprit in clash.culprits() {
            if let Some((package, accepted)) = culprit.assumption().map(|wish| &wishes[wish]) {
                asked.push(format!(
                    "You asked for {} {}.",
                    name(*package),
                    span(accepted)
                ));
            } else if let Some((package, dependency)) = culprit.key().map(|key| self.tables[key]) {
                let versions = match culprit.rows() {
                    [] => Vec::from_iter(1..=NEWEST as usize),
                    rows => rows.iter().map(|&(version, _)| version).collect(),
                };
                let accepts =
                    |version: usize| dependency.accepts.get(version.checked_sub(1)?)?.as_ref();
                for alike in versions.chunk_by(|&a, &b| a + 1 == b && accepts(a) == accepts(b)) {
                    let own = span(&(alike[0] as i64..=alike[alike.len() - 1] as i64));
                    let (package, other) = (name(package), name(dependency.on));
                    needs
                        .extend(accepts(alike[0]).map(|range| {
                            format!("{package} {own} needs {other} {}.", span(range))
                        }));
                }
            }
        }
        [asked, needs].concat()
    }
}

fn span(versions: &RangeInclusive<i64>) -> String {
    match (versions.start(), versions.end()) {
        (oldest, newest) if oldest == newest => oldest.to_string(),
        (oldest, newest) => format!("{oldest} to {newest}"),
    }
}

//! What a table's rows tell a configurator: which values, and which states, are alike.

use smart_table_rules::{Meaning, sort};

use crate::engine::{Domains, Listing};
use crate::var::VarId;

impl Listing {
    pub(super) fn outline(&self) -> Outline<'_> {
        let entries = self.rows.entries();
        let meanings: Vec<_> = entries.iter().map(|entry| entry.meaning()).collect();
        let (mut cuts, mut links) = (Vec::new(), Vec::new());
        for &var in &self.vars {
            cuts.push((var, Some(Vec::new())));
        }
        for (entry, meaning) in entries.iter().zip(&meanings) {
            let column = entry.column();
            match (meaning, &mut cuts[column].1) {
                (Meaning::Unary(values), Some(ends)) => {
                    for span in values.spans() {
                        ends.extend_from_slice(&[span.low.saturating_sub(1), span.high]);
                    }
                }
                (Meaning::Unary(_), None) => {}
                (&Meaning::Link(other, _), _) => {
                    links.push([self.vars[column], self.vars[other]]);
                    (cuts[column].1, cuts[other].1) = (None, None);
                }
            }
        }
        sort::by_key(&mut cuts, |&(var, _)| var.into());
        for ends in cuts.iter_mut().filter_map(|(_, ends)| ends.as_mut()) {
            sort::by_key(ends, |&end| sort::signed(end));
            ends.dedup();
            ends.shrink_to_fit();
        }
        let meanings = match self.is_broad() {
            true => meanings,
            false => Vec::new(),
        };
        Outline {
            listing: self,
            residue_work: self.rows.iter().map(|row| 1 + row.numbers().count()).sum(),
            meanings,
            cuts,
            links,
        }
    }
}

/// A listing, ready for questions.
pub(super) struct Outline<'a> {
    listing: &'a Listing,
    /// The most work that a residue takes.
    pub residue_work: usize,
    /// Of the entries, if the table has a residue.
    meanings: Vec<Meaning>,
    /// The variables, ascending, each with the values after which some entry begins or ceases to
    /// hold. One that has a link has no such list.
    cuts: Vec<(VarId, Option<Vec<i64>>)>,
    pub links: Vec<[VarId; 2]>,
}

impl Outline<'_> {
    /// The end of the run of values from `value` on that no row tells apart. `None` if `var` has
    /// a link, which may tell any two apart.
    pub fn alike_until(&self, var: VarId, value: i64) -> Option<i64> {
        let at = self.cuts.binary_search_by_key(&var, |&(var, _)| var).ok()?;
        let cuts = self.cuts[at].1.as_ref()?;
        let next = cuts.get(cuts.partition_point(|&cut| cut < value));
        Some(next.copied().unwrap_or(i64::MAX))
    }

    pub fn has_residue(&self) -> bool {
        self.listing.is_broad()
    }

    /// Writes all that the fixed variables mean to the open ones: each row that can still hold,
    /// and the fixed ends of its links to open variables.
    pub fn residue(&self, domains: &Domains, out: &mut Vec<i64>) {
        let Listing { rows, vars } = self.listing;
        for (index, row) in rows.iter().enumerate() {
            let start = out.len();
            out.push(index as i64);
            let live = row.numbers().all(|number| {
                let x = domains.get(vars[rows.entries()[number].column()]);
                match &self.meanings[number] {
                    Meaning::Unary(values) => values.spans().any(|span| x.meets(span)),
                    &Meaning::Link(other, link) => {
                        match (x.value(), domains.get(vars[other]).value()) {
                            (Some(x), Some(y)) => link.allows(i128::from(x) - i128::from(y)),
                            (x, y) => {
                                out.extend(x.or(y));
                                true
                            }
                        }
                    }
                }
            });
            if !live {
                out.truncate(start);
            }
        }
    }
}

//! Finds what is likely a mistake in a catalogue that can be read.
//!
//! `unsold` finds the options that no product has, `idle` the sheets and rows that change nothing,
//! `spellings` the words that look meant to be the same, `headings` the prices that are not added up,
//! `prices` those that are charged twice, `holes` the values that bands leave out, and `misreadings`
//! the cells that say something other than they seem to.

mod finding;
mod headings;
mod holes;
mod idle;
mod misreadings;
mod prices;
mod spellings;
mod unsold;

use std::time::Duration;

use smart_table_sheets::catalogue::SlipKind;

pub use finding::{Finding, FindingKind, Findings};

use super::named::Catalogue;
use crate::configure::{Budget, Configurator, ConfigureError};
use finding::Notebook;

/// The time for a check unless the caller gives another: as long as a person will wait for it.
const DEFAULT_TIME: Duration = Duration::from_secs(60);

impl Catalogue {
    /// Looks for options that can never be sold, rules that change nothing, and names and values
    /// that two sheets spell differently. It gives up after about a minute.
    ///
    /// Of a catalogue that has no sheets, it finds only the first.
    pub fn check(&self) -> Findings {
        self.check_within(DEFAULT_TIME)
    }

    /// The same with another limit, which does not count the time for compiling.
    pub fn check_within(&self, limit: Duration) -> Findings {
        let configurator =
            Configurator::with_budget(self.model(), Budget::default().search_time(limit));
        let configurator = configurator.expect("a catalogue's model is valid");
        self.check_with(&configurator, limit)
    }

    /// The same with a configurator of this catalogue that has no choices, which saves compiling.
    #[doc(hidden)]
    pub fn check_with(&self, configurator: &Configurator, limit: Duration) -> Findings {
        let mut notebook = Notebook::new(limit);
        // What is grave comes first, so that the searches below cannot use up its time.
        notebook.findings.extend(self.slips());
        spellings::among_names(&self.data, &mut notebook);
        headings::find(&self.data, &mut notebook);
        prices::find(&self.data, &mut notebook);
        holes::find(&self.data, &mut notebook);
        let unsold = match configurator.clone().decide([]) {
            Ok(()) => unsold::find(self, configurator, &mut notebook),
            Err(ConfigureError::Conflict(why)) => {
                let reason = self.reason(&why, None);
                let advice = misreadings::clashing_column(&self.data, &reason);
                let sentence = reason.to_string() + &advice.unwrap_or_default();
                (notebook.findings).push(Finding::new(FindingKind::NoProduct, sentence));
                None
            }
            Err(_) => notebook.give_up(),
        };
        if let Some(unsold) = &unsold {
            notebook
                .findings
                .extend(prices::below_zero(self, configurator));
            idle::find(self, configurator, unsold, &mut notebook);
        }
        spellings::find(&self.data, unsold.as_deref(), &mut notebook);
        misreadings::find(&self.data, &mut notebook);
        notebook.close()
    }

    /// The findings that reading alone has come across: copies and doubts.
    #[doc(hidden)]
    pub fn slips(&self) -> impl Iterator<Item = Finding> {
        self.data.slips.iter().map(|slip| {
            let kind = match slip.kind {
                SlipKind::Copy => FindingKind::Copy,
                SlipKind::Doubt => FindingKind::Doubt,
            };
            Finding::new(kind, slip.sentence.clone()).at(&slip.sheet, slip.row)
        })
    }
}

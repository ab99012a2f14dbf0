//! Finds what is likely a mistake in a catalogue that can be read.
//!
//! `unsold` finds the options that no product has, `idle` the sheets and rows that change nothing,
//! `spellings` the words that look meant to be the same, and `misreadings` the cells and headings
//! that say something other than they seem to.

mod finding;
mod idle;
mod misreadings;
mod spellings;
mod unsold;

use std::time::Duration;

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
        let mut notebook = Notebook::new(limit);
        let unsold = match configurator.clone().decide([]) {
            Ok(()) => unsold::find(self, &configurator, &mut notebook),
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
            idle::find(self, &configurator, unsold, &mut notebook);
        }
        spellings::find(&self.data, unsold.as_deref(), &mut notebook);
        misreadings::find(&self.data, &mut notebook);
        notebook.close()
    }
}

//! Catalogues: a model whose variables and values are known by name, mostly made of a shop's sheets.
//!
//! The sheets crate reads the sheets. Here `posting` and `computing` make a model of them, `named` and `variable`
//! read and write choices, `reason` finds the rows behind an explanation, `saved` keeps choices
//! for another day, and `check` looks for the shop's mistakes.

mod check;
mod computing;
mod error;
mod facts;
mod named;
mod posting;
mod reason;
mod rows;
mod saved;
#[cfg(feature = "serde")]
mod stored;
mod variable;

pub use check::{Finding, FindingKind, Findings};
pub use error::ChoiceError;
pub use named::Catalogue;
pub use reason::{Obstacle, Reason};
pub use saved::{Cause, Dropped, SavedChoices};
pub use smart_table_sheets::catalogue::{Caption, QuoteLine};
pub use variable::Variable;

//! The algorithms that the paper compares smartSTR2 with, on the public `Propagator` trait.
//!
//! All reach GAC in one call. Their variables must be distinct, and each watches its whole scope,
//! so that dom/ddeg sees the same degrees whichever is posted.

mod gac_elt;
mod gac_lex;
mod gac_valid;
mod smart_str;
mod str2;
#[cfg(test)]
mod tests;
mod tuples;
mod values;

pub use gac_elt::GacElt;
pub use gac_lex::GacLex;
pub use gac_valid::GacValid;
pub use smart_str::SmartStr;
pub use str2::{ShortStr2, Str2};
pub use tuples::Tuples;

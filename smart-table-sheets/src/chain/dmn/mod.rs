//! Adds a DMN file to the outline of a chain.
//!
//! | Module | Job |
//! |---|---|
//! | `logic` | the decisions and functions, and the boxed expressions in them |
//! | `tables` | the draft of a decision table |
//! | `types` | item definitions |
//! | `document` | the XML |

mod document;
mod logic;
mod tables;
mod types;

pub(super) use logic::read;

//! Why a model has no solution: a few of its items that clash.
//!
//! | Term | Meaning |
//! |---|---|
//! | suspect | an item that may be blamed. Definitions and all other items are the *background*, which always holds |
//! | core | suspects that are proved to clash. Any proof has one, which is seldom more than a few of them |
//! | trial | the question whether some of the suspects clash |
//! | culprit | a suspect that is left at the end |
//!
//! `diagnosis` gets a first core, and `shrinking` leaves suspects out of it. `trials` asks the cheapest
//! means first: `trace` follows propagation and counts shortages, a prover gives the core of what it
//! learns, and the portfolio decides what is left. What is kept clashes at every moment, so running out of
//! work only leaves more of it.

mod culprit;
mod diagnosis;
mod report;
mod rows;
mod shortage;
mod shrinking;
mod suspects;
mod trace;
mod trials;

pub use culprit::Culprit;
pub use diagnosis::Diagnosis;
pub use report::Clash;
pub use shortage::Shortage;

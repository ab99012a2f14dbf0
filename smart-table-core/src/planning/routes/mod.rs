//! The planner for routes.
//!
//! A move *ruins* a few neighbouring tours by taking a string of stops out of each, and *recreates*
//! them by putting each stop back where it adds least. That follows Christiaens and Vanden Berghe,
//! "Slack Induction by String Removals for Vehicle Routing Problems", Transportation Science, 2020.
//! It covers relocating and swapping stops. Other moves reverse a part of a tour, or exchange the
//! tails of two.
//!
//! Loads, windows, skills and shipments always hold, and a stop that fits nowhere counts as a
//! violation. Where side rules or costs read more than the total distance, the tally chooses among the
//! places with the least detour.
//!
//! | Module | Job |
//! |---|---|
//! | `planner` | the moves |
//! | `insertion` | where a stop is put |
//! | `tours` | the plan of one fleet, and undoing changes to it |
//! | `fleets` | what is worked out once from the model |

mod fleets;
mod insertion;
mod planner;
mod tours;

pub(super) use fleets::Fleets;
pub(super) use planner::RoutePlanner;

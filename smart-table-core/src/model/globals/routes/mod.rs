//! Vehicles that visit stops.
//!
//! | Module | Job |
//! |---|---|
//! | `fleet` | the vehicles and stops as a user describes them |
//! | `posting` | checks those, makes their variables, and gives the user handles on them |
//! | `routing` | the checked data, and what it means |
//! | `decomposition` | the same as a circuit and lookups, for the searches that prove |

mod decomposition;
mod fleet;
mod posting;
mod routing;

pub use fleet::{Fleet, Stop, Vehicle};
pub use posting::Routes;
pub(crate) use routing::{Matrix, Routing};

//! Restates a whole model for one goal: one solution, or the best.
//!
//! Unlike lowering, presolve looks at all the rules together and may mix them. So only the default
//! search uses it, and what that finds is mapped back and checked against the stated model.
//!
//! | Step | Does |
//! |---|---|
//! | `costs`, `softening` | for [`best`](crate::Search::best) alone: makes soft items hard rules on a variable that says they are broken, and adds the costs up |
//! | `aliases`, `merging` | replaces each variable that is another plus a constant by that other. This gives the *presolved model*, from which every search starts |
//! | `network`, `definitions` | reads that as one graph, and finds which variables follow from others. The searches that learn and the local search are made from this |
//!
//! Variables keep their places throughout, and any new ones come after them.

mod aliases;
mod costs;
mod definitions;
mod merging;
mod network;
mod softening;

pub(crate) use aliases::Alias;
pub(crate) use costs::Stage;
pub(crate) use merging::Presolved;
pub(crate) use network::Network;
pub(crate) use softening::{Softened, is_slow_to_soften};

//! Runs the tables' own filters in the search that learns, and explains them only when asked.
//!
//! The filters work on a [`Mirror`](crate::flat::Mirror) of the domains. Before they run, the mirror
//! is told what the trail has ruled out, and what they remove goes back to the trail as literals.
//! Every change is logged as a *loss*, so the domains can be read as they were at any call.
//!
//! Take the rows `(x < y, z = 1)` and `(x = 5, z = 2)`, where `x >= 6` and `y <= 4` have made the
//! filter fail. The first row is lost to its link, and the second to `x = 5`. So the reason is `x >= 6`
//! and `y <= 6`: the weakest bound on `y` that still breaks the link. `z` plays no part.
//!
//! A hole in a wide domain has no literal. It stays in the mirror, where it prunes just as in the
//! tree. A reason that needs such a *hidden* loss takes the reason for that in its place.
//!
//! | Module | Job |
//! |---|---|
//! | `propagator` | keeps the mirror and the trail in step |
//! | `reasons` | rules out the rows of a table, one entry or tree at a time |
//! | `evidence` | the literals that a reason has so far, and what they leave to each variable |
//! | `losses` | the log |

mod evidence;
mod losses;
mod propagator;
mod reasons;

pub(super) use propagator::Tables;

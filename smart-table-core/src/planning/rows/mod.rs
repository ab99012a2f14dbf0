//! The planner for rosters, and whatever else is rows of small variables tied together by counts.
//!
//! The model need not say what its rows are. A *row* is a run of variables, its *cells*, along which
//! rules such as "no early shift after a night" lie. All the rules and costs on a few near cells, the
//! *patterns*, are joined into one layered graph for the row. A path through that is a way to fill the
//! row, and the best way is a shortest path that also keeps the row's *totals*, such as its hours.
//!
//! Rows meet in *counts*, such as how many work on Monday night. Giving each row in turn its best
//! path soon gets stuck, since no one will take a weekend that a colleague could. So each count has a
//! *price*, which rises while it is short and falls while it is over, and a row is chosen under those
//! prices and a penalty for missing the count. The penalty grows until the rows settle. This is the
//! augmented Lagrangian method, solved block by block. Annealing on the true cost then polishes the
//! plan, by such paths and by swapping stretches of two rows.
//!
//! | Module | Job |
//! |---|---|
//! | `planner` | the phases and the moves |
//! | `prices` | what the counts charge for a value |
//! | `paths` | the best path of one row |
//! | `reading` | sorts the rules and costs into patterns, totals, counts and others |
//! | `layout` | finds the rows |
//! | `layers`, `patterns` | the layered graph of a row, and a small rule as an automaton |
//! | `curve` | a cost as a function of a count |

mod curve;
mod layers;
mod layout;
mod paths;
mod patterns;
mod planner;
mod prices;
mod reading;

pub(super) use planner::RowPlanner;
pub(super) use reading::Roster;

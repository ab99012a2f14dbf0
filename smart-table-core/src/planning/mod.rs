//! Local search on the structure of a plan: routes, a shop's tasks, or the rows of a roster.
//!
//! Changing one variable at a time gets nowhere on such models, since moving one stop changes the
//! position and the arrival of every stop after it. So a *planner* keeps the plan in the terms of its
//! field, makes that field's moves, and derives the variables. What a planner does not understand,
//! the *side rules* and the costs, is a *graph* of arithmetic on the variables, of which a *tally*
//! keeps the values up to date. So any rule that a model can state steers the search.
//!
//! A planner proves nothing, and what it finds is checked by the evaluator like any other solution.
//!
//! | Module | Job |
//! |---|---|
//! | `structure` | finds which planner a model has, and runs it |
//! | `routes` | ruin and recreate, for a [`Fleet`](crate::Fleet) |
//! | `shop` | dispatching from a list, and tabu search on the critical path |
//! | `rows` | the best row for one person as a shortest path, under prices for the cover |
//! | `boxes`, `permutations` | a skyline for many rectangles, and swaps for a very long `all_different` |
//! | `circuits` | restates a `circuit` with loads and times as a fleet |
//! | `parts` | the tasks, stops or cells, of which the search that learns makes its neighbourhoods |
//! | `choices`, `groups` | the options of a task or a box |
//! | `walk` | what the planners share: judging a move, and the variables that are no part of the structure |
//! | `annealing` | which worse plans are accepted |
//! | `tally` | the graph's values, through a move and its undoing |
//! | `compile`, `graph` | the model as a graph |

mod annealing;
mod boxes;
mod choices;
mod circuits;
mod compile;
mod graph;
mod groups;
mod parts;
mod permutations;
mod routes;
mod rows;
mod shop;
mod structure;
mod tally;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use parts::Part;
pub(crate) use structure::{Planning, Structure};

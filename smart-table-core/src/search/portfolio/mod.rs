//! The default search for one solution or the best, in which several searches take turns.
//!
//! All start from the presolved model, and meet only on the *board*. Each thread has a *scheduler*.
//! The calling thread's has the tree first, so an easy model is never flattened and starts no
//! further thread. On a large model the planner is first. That thread also checks each better solution against the stated model, and
//! passes it to the user.

mod board;
mod flat;
mod outlook;
mod planned;
mod question;
mod run;
mod scheduler;
mod scripted;
mod seats;
mod tree;

pub(super) use run::run;

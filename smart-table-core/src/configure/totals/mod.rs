//! Totals as weights on a diagram.
//!
//! A sum of prices has too many partial sums to be compiled. So `split` cuts the tie between such a
//! sum's variable and its terms, and the rest of the model is compiled. The tie is kept as a *form*,
//! which gives each value of each term a *weight*, and is enforced anew for each question.
//!
//! | Term | Meaning |
//! |---|---|
//! | class | values of a form's variable that the diagram does not tell apart |
//! | case | a class for each form. The cases of a question share no solution |
//! | axis | a form whose class and choices rule out some assignments of a case |
//! | tie | two forms whose difference varies less than they do |
//! | point | the weights of one assignment, with a coordinate for each axis |
//! | front | points of a node, such that one of them fits wherever any of its points does |
//! | histogram | all points of a node, each with its number of assignments |
//!
//! A case without axes is answered by the diagram alone. For the others, `graph` keeps the part of
//! the diagram in which weights differ. `fronts` and `descent` find solutions. `supports` finds the
//! valid values with fronts, in turns with `witnesses`, which finds a solution for each. `counting`
//! counts solutions with histograms. With two axes or an exact total these problems are NP-hard, so
//! each counts its `work` and may give up.

mod axis;
mod bit_sums;
mod case;
mod cases;
mod classes;
mod counting;
mod descent;
mod form;
mod fronts;
mod graph;
mod histogram;
mod join;
mod merging;
mod optimum;
mod plan;
mod points;
mod residues;
mod split;
mod supports;
mod ties;
mod weighted;
mod witnesses;
mod work;

pub(super) use weighted::Weighted;

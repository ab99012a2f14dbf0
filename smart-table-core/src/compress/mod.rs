//! Finds few rows that allow the same tuples as many.
//!
//! An export lists `(0, 1)`, `(0, 2)` and `(1, 2)`, where one row says `x < y`. Finding the fewest
//! rows is NP-hard, so there are two heuristics, of which the second starts from the first's result:
//!
//! 1. *Merging* joins rows that differ in one column. It works on any table.
//! 2. *Covering* lists the tuples, and looks for large rows that lie within them. It finds stars,
//!    rows that overlap, and links. This is the method of the logic minimiser Espresso, with links.
//!
//! Every step keeps the tuples as they are, so running out of work only leaves more rows.
//!
//! Each module imports only those after it:
//!
//! | Module | Job |
//! |---|---|
//! | `equivalence` | proves that two tables allow the same tuples, by a method of its own |
//! | `fewer_rows` | takes the two steps |
//! | `covering`, `cover` | the search for few patches, and which tuples each is needed for |
//! | `growth` | makes a patch as large as it can be |
//! | `tuples`, `patch`, `classes` | the listed tuples, and rows on classes of values |
//! | `merging` | the first step |
//! | `normal`, `link`, `column` | rows as a set for each column and some links |

mod classes;
mod column;
mod cover;
mod covering;
mod equivalence;
mod fewer_rows;
mod growth;
mod link;
mod merging;
mod normal;
mod patch;
mod tuples;

pub use column::{Column, Linking};
pub use equivalence::are_equivalent;
pub use fewer_rows::{DEFAULT_WORK, Overlaps, fewer_rows};

//! Reads FlatZinc, which [MiniZinc](https://www.minizinc.org) compiles its models to, into models.
//!
//! An [`Instance`] is a file as plain data. Posting it fills a model, and gives back a [`Posted`]
//! that knows the file's objective, its order of search and its output.
//!
//! ```
//! use smart_table_core::Model;
//! use smart_table_formats::flatzinc::Instance;
//!
//! let file = "
//!     var 1..9: x :: output_var;
//!     var 1..9: y :: output_var;
//!     constraint int_lin_eq([2, 3], [x, y], 13);
//!     solve :: int_search([x], input_order, indomain_max, complete) satisfy;";
//! let mut model = Model::new();
//! let posted = Instance::read(file.as_bytes())?.post(&mut model)?;
//!
//! let first = posted.steer(model.search()).solutions().next().unwrap();
//! assert_eq!(posted.output(&first), "x = 5;\ny = 1;\n");
//! # Ok::<(), smart_table_formats::flatzinc::Error>(())
//! ```

mod instance;
mod library;
mod post;
mod predicates;
mod read;

pub use crate::error::{Error, ErrorKind};
pub use crate::objective::Objective;
pub use instance::Instance;
pub use library::library;
pub use post::Posted;

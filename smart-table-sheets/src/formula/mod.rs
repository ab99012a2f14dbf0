//! The language of formulas, which is a small part of DMN's FEEL.
//!
//! A formula is parsed once into a tree whose names are numbered variables. Its type is found from
//! theirs, and it is then evaluated for each case. What the variables are is up to the caller.
//!
//! Each module imports only those after it:
//!
//! | Module | Job |
//! |---|---|
//! | `parse`, `words` | make the tree, from names, numbers and signs |
//! | `types` | finds a tree's type, and whether a value has one |
//! | `evaluate` | works a tree out |
//! | `operations`, `calendar` | what each operator and function does to values |
//! | `tree`, `value`, `number` | plain data, and exact arithmetic |

mod calendar;
mod evaluate;
mod number;
mod operations;
mod parse;
mod tree;
mod types;
mod value;
mod words;

pub use evaluate::Variables;
pub use number::Number;
pub use parse::{Misread, Names, parse, parse_tests};
pub use tree::{Failure, Formula, Language, Operation};
pub use types::{Shape, Type};
pub use value::Value;
pub use words::Spelling;
pub(crate) use words::moment;

//! What `constraint!` and `expr!` expand to.
//!
//! Only types tell a variable from a constant, and a macro cannot see types. So the expansion of an
//! operator is one piece of code that works in either of two *modes*, and lets the types of the
//! operands choose. In the [`Symbolic`] mode the operands become `Expr`s, whose operators build a
//! larger `Expr`. In the native mode they stay as they are, and the operator is Rust's own. That is
//! how `names[i] == "Ann"` and `prices[item] > 9` can stand side by side.
//!
//! The operations are methods, because a method call can be placed wholly at the user's tokens,
//! which is then where a type error points. The traits carry the messages of those errors.

mod branches;
mod handles;
mod lookup;
mod members;
mod native;
mod operand;
mod position;
mod probe;
mod symbolic;

pub use handles::{AreHandles, AreOrdered, AreOthers, Compared, range, range_inclusive, sum_of};
pub(super) use operand::{AsConstant, AsItself, Borrowed, No, Number, Operand, Yes};
pub use position::{IsIntegerIndex, IsOtherIndex};
pub use probe::{IsNotPicked, IsOperand};
pub use symbolic::Symbolic;

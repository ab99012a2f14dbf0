//! Takes a solution to another model, or to another run of the program.

mod carrying;
#[cfg(feature = "serde")]
mod stored;

pub use carrying::same_as;

//! The values that cells hold: exact numbers, dates, truths and text, and the integers that stand
//! for them in a model.

mod date;
mod decimal;
mod format;
mod quoting;
mod symbols;
mod value;

pub use date::Date;
pub use decimal::{Decimal, MAX_UNITS, ONE, ParseError};
pub use format::Format;
pub use quoting::quoted;
pub use symbols::{Symbols, composed, look_up};
pub use value::Datum;

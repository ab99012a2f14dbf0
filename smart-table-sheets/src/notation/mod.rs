//! What a cell or a heading says, and the ways in which people write numbers and dates.
//!
//! Text that can be read in two ways, such as `1.234` or `01/02/2026`, is read as the text around
//! it shows. Where nothing shows it, it is refused and never guessed.

mod commas;
mod dates;
mod habits;
mod heading;
mod numbers;
pub(crate) mod phrases;
mod syntax;
mod words;

pub use commas::Commas;
pub use habits::{Evidence, Habits};
pub use heading::{Heading, Kind};
pub use numbers::Number;
pub use syntax::{Form, Parser, Syntax, Word};
pub use words::{folded_case, folded_name, truth};
pub(crate) use words::{has_text, is_zero_padded};

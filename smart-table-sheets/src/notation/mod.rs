//! What a cell or a heading says, and the ways in which people write numbers and dates.
//!
//! Text that can be read in two ways, such as `1.234` or `01/02/2026`, is read as the text around
//! it shows. Where nothing shows it, it is refused and never guessed.

pub(crate) mod calendar;
mod clock;
mod commas;
mod dates;
mod habits;
mod heading;
pub(crate) mod hours;
mod kind;
pub(crate) mod lists;
mod numbers;
pub(crate) mod phrases;
pub(crate) mod postcodes;
mod syntax;
mod topic;
pub(crate) mod units;
mod words;

pub use clock::Clock;
pub(crate) use clock::{DAY, HOUR, MINUTE};
pub use commas::Commas;
pub use habits::{Evidence, Habits};
pub use heading::Heading;
pub(crate) use hours::Hour;
pub use kind::Kind;
pub use numbers::Number;
pub use syntax::{Form, Parser, Syntax, Word};
pub(crate) use topic::{Topic, words_of};
pub use units::{find_without_unit, name_and_unit};
pub(crate) use words::{
    after_keyword, has_text, is_among, is_quote, is_slip_for, is_zero_padded, split_quoted,
};
pub use words::{folded_case, folded_name, truth};

//! The kinds of values.

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Whole numbers.
    Integer,
    /// Exact decimals. Between any two there are others, unless the heading declares a step.
    Decimal,
    /// Days.
    Date,
    /// `true` and `false`.
    Bool,
    /// Words, or any other text.
    Text,
    /// Times of day, which a case gives as text such as `14:30`.
    Time,
    /// DMN's dates with a time, as text such as `2026-03-01T12:00:00`.
    DateTime,
    /// Lengths of time, as text such as `P1DT2H` or `26:00`.
    Duration,
    /// DMN's lengths in years and months, as text such as `P1Y6M`.
    Months,
}

impl Kind {
    /// As in "the column holds …".
    #[doc(hidden)]
    pub fn plural(self) -> &'static str {
        match self {
            Self::Integer => "whole numbers",
            Self::Decimal => "numbers",
            Self::Date => "dates",
            Self::Bool => "`true` or `false`",
            Self::Text => "text",
            Self::Time => "times of day",
            Self::DateTime => "dates with a time",
            Self::Duration => "durations",
            Self::Months => "years and months",
        }
    }

    /// Whether values of the two can be compared.
    #[doc(hidden)]
    pub fn matches(self, other: Self) -> bool {
        self == other || self.is_number() && other.is_number()
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal)
    }

    /// Whether its values are read by `Clock`.
    pub(crate) fn is_clock(self) -> bool {
        matches!(
            self,
            Self::Time | Self::DateTime | Self::Duration | Self::Months
        )
    }
}

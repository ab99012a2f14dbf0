//! What a table answers when several rows match.

use std::fmt;

/// The hit policies of DMN.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HitPolicy {
    /// No two rows may match.
    #[default]
    Unique,
    /// The first row that matches.
    First,
    /// Several may match, if their outputs are the same.
    Any,
    /// The row whose outputs come first among the values that their headings list.
    Priority,
    /// Every row that matches, from the top.
    RuleOrder,
    /// Every row that matches, in the order of `Priority`.
    OutputOrder,
    /// Every row that matches, in an order that means nothing.
    Collect,
    /// The sum of their one output.
    Sum,
    /// The least of them.
    Min,
    /// The greatest of them.
    Max,
    /// How many rows match.
    Count,
}

/// Each with its name and its mark in DMN.
const NAMES: [(HitPolicy, &str, &str); 11] = [
    (HitPolicy::Unique, "unique", "u"),
    (HitPolicy::First, "first", "f"),
    (HitPolicy::Any, "any", "a"),
    (HitPolicy::Priority, "priority", "p"),
    (HitPolicy::RuleOrder, "rule order", "r"),
    (HitPolicy::OutputOrder, "output order", "o"),
    (HitPolicy::Collect, "collect", "c"),
    (HitPolicy::Sum, "collect sum", "c+"),
    (HitPolicy::Min, "collect min", "c<"),
    (HitPolicy::Max, "collect max", "c>"),
    (HitPolicy::Count, "collect count", "c#"),
];

impl HitPolicy {
    #[doc(hidden)]
    pub fn parse(text: &str) -> Result<Self, String> {
        let fold = |text: &str| {
            text.replace(
                |c: char| !c.is_alphanumeric() && !matches!(c, '+' | '<' | '>' | '#'),
                "",
            )
            .to_lowercase()
        };
        let folded = fold(text);
        let fits = |&(_, name, mark): &(Self, &str, &str)| {
            [name, mark, name.trim_start_matches("collect ")]
                .iter()
                .any(|word| fold(word) == folded)
        };
        NAMES
            .into_iter()
            .find(fits)
            .map(|(policy, ..)| policy)
            .ok_or_else(|| {
                let names = NAMES.map(|(_, name, _)| name).join(", ");
                format!(
                    "{} is no hit policy; write one of {names}",
                    smart_table_rules::datum::quoted(text)
                )
            })
    }

    /// Whether the answer is that of one row.
    pub fn picks_one(self) -> bool {
        matches!(
            self,
            Self::Unique | Self::First | Self::Any | Self::Priority
        )
    }

    /// Whether the first of the ways that match decides, whatever others do.
    #[doc(hidden)]
    pub fn is_ranked(self) -> bool {
        matches!(self, Self::First | Self::Priority)
    }

    /// Whether the answer is a list, with the outputs of each row that matches.
    pub fn lists(self) -> bool {
        matches!(self, Self::RuleOrder | Self::OutputOrder | Self::Collect)
    }
}

impl fmt::Display for HitPolicy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize].1)
    }
}

//! The cells of a column of numbers, dates or times as they are worded. `Under 12` is a bound, and
//! may as well be what a form offers. A case that is spelt so gets the rows that name it, and those
//! that take anything.

use smart_table_rules::Relation;
use smart_table_rules::datum::Symbols;

use crate::notation::{Syntax, phrases};

/// Those of one column.
#[derive(Debug)]
pub(crate) struct Wordings {
    texts: Symbols,
    /// Whether the cells are a few choices such as `12V`, beside which `USB` is just another.
    has_others: bool,
    /// For each row, some of the texts, and whether it takes those or all the others.
    rows: Vec<(Vec<usize>, bool)>,
}

impl Wordings {
    /// `cells` are those of the column before their words are restated.
    pub fn new(texts: Symbols, cells: &[Syntax], has_others: bool) -> Self {
        let listed = |syntax: &Syntax| {
            let words = syntax.listed().unwrap_or_default();
            Vec::from_iter(words.iter().filter_map(|word| texts.find(&word.text)))
        };
        let taken = |syntax: &Syntax| match syntax {
            Syntax::Any => (Vec::new(), false),
            Syntax::Not(inner) if !listed(inner).is_empty() => (listed(inner), false),
            Syntax::Compare(Relation::Ne, word) => (Vec::from_iter(texts.find(&word.text)), false),
            _ => (listed(syntax), true),
        };
        let rows = cells.iter().map(taken).collect();
        Self {
            texts,
            has_others,
            rows,
        }
    }

    pub fn find(&self, text: &str) -> Option<usize> {
        let is_other = self.has_others && text.starts_with(char::is_alphabetic);
        (self.texts.find(text))
            .or_else(|| self.texts.find(&phrases::tidied(text)))
            .or(is_other.then_some(self.texts.names.len()))
    }

    /// Whether a row takes the text at a position.
    pub fn takes(&self, row: usize, position: usize) -> bool {
        let (listed, takes_those) = &self.rows[row];
        listed.contains(&position) == *takes_those
    }
}

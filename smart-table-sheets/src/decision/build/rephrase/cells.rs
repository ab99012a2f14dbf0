//! The cells of one column, as words that can be restated.

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use crate::decision::draft::{Draft, DraftColumn, Fault};
use crate::notation::{Form, Syntax, Word, phrases};
use crate::sheet::TableErrorKind;

/// One column of a draft.
pub(super) struct Cells<'d> {
    pub draft: &'d mut Draft,
    pub column: usize,
    /// The values that its heading lists.
    pub declared: Symbols,
    /// The folded names of all the inputs.
    pub names: &'d Symbols,
}

/// Restates a word, or gives `None` to leave it. An error is the rest of a sentence about the word.
type Restate<'r> = &'r mut dyn FnMut(&str) -> Result<Option<Syntax>, String>;

pub(super) fn word(text: impl Into<String>, form: Form) -> Word {
    let text = text.into();
    Word { text, form }
}

impl<'d> Cells<'d> {
    pub fn new(draft: &'d mut Draft, column: usize, names: &'d Symbols) -> Self {
        let mut declared = Symbols::new(true);
        for word in draft.columns[column]
            .heading
            .values
            .iter()
            .filter_map(Syntax::listed)
            .flatten()
        {
            declared.add(&word.text);
        }
        Self {
            draft,
            column,
            declared,
            names,
        }
    }

    pub fn own(&mut self) -> &mut DraftColumn {
        &mut self.draft.columns[self.column]
    }

    /// The words of its cells, each with whether it is compared by order.
    pub fn words(&self) -> Vec<(&Word, bool)> {
        let mut words = Vec::new();
        for row in &self.draft.rows {
            let syntax = &row.cells[self.column].syntax;
            syntax.each_word(&mut |word, is_ordered| words.push((word, is_ordered)));
        }
        words
    }

    /// Those that may be tests.
    pub fn open_words(&self) -> Vec<&str> {
        let words = self.words().into_iter();
        let open = words.filter(|&(word, _)| is_open(word, &self.declared));
        open.map(|(word, _)| &*word.text).collect_vec()
    }

    /// Offers each word that a cell must equal, or must not.
    pub fn restate(&mut self, restate: Restate<'_>) -> Result<(), Fault> {
        for (row, rule) in self.draft.rows.iter_mut().enumerate() {
            let mut fault = None;
            rule.cells[self.column].syntax.each_test(&mut |test| {
                let Syntax::Compare(relation @ (Relation::Eq | Relation::Ne), word) = test else {
                    return;
                };
                match is_open(word, &self.declared).then(|| restate(&word.text)) {
                    Some(Ok(Some(meant))) if *relation == Relation::Eq => *test = meant,
                    Some(Ok(Some(meant))) => *test = Syntax::Not(Box::new(meant)),
                    Some(Err(problem)) => fault = Some(format!("{} {problem}", quoted(&word.text))),
                    _ => {}
                }
            });
            fault.map_or(Ok(()), |cause| {
                Err(Fault::at(Some(row), self.column, cause))
            })?;
        }
        Ok(())
    }

    /// Refuses the first word of which `unread` says what it looks like.
    pub fn refuse(&mut self, unread: &dyn Fn(&str) -> Option<&'static str>) -> Result<(), Fault> {
        let refused = self.restate(&mut |text| match unread(text) {
            Some(kind) => Err(format!("looks like {kind}; if it is text, put it in quotes, or write `: text` after the heading")),
            None => Ok(None),
        });
        refused.map_err(|fault| Fault {
            kind: TableErrorKind::Unsupported,
            ..fault
        })
    }

    pub fn read_emptiness(&mut self) -> Result<(), Fault> {
        let mut is_tested = false;
        self.restate(&mut |text| {
            let relation = phrases::emptiness(&phrases::tidied(text))
                .map(|is_empty| if is_empty { Relation::Eq } else { Relation::Ne });
            is_tested |= relation.is_some();
            Ok(relation.map(|relation| Syntax::Compare(relation, word("", Form::Empty))))
        })?;
        self.own().may_be_empty |= is_tested;
        Ok(())
    }

    pub fn read_anything(&mut self) {
        for row in &mut self.draft.rows {
            let syntax = &mut row.cells[self.column].syntax;
            if let Syntax::Compare(Relation::Eq, word) = syntax
                && word.form == Form::Bare
                && is_open(word, &self.declared)
                && phrases::is_anything(&phrases::tidied(&word.text))
            {
                *syntax = Syntax::Any;
            }
        }
    }
}

pub(super) fn is_open(word: &Word, declared: &Symbols) -> bool {
    matches!(word.form, Form::Bare | Form::Operand) && declared.find(&word.text).is_none()
}

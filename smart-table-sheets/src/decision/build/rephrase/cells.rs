//! The cells of one column, as words that can be restated.

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use crate::decision::build::words::with_offset;
use crate::decision::doubts::Doubted;
use crate::decision::draft::{Draft, DraftColumn, Fault};
use crate::notation::{Form, Syntax, Word, folded_name, phrases};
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

    /// The same, each with its row.
    pub fn open_words_by_row(&self) -> Vec<(usize, String)> {
        let mut words = Vec::new();
        for (at, row) in self.draft.rows.iter().enumerate() {
            row.cells[self.column].syntax.each_word(&mut |word, _| {
                words.extend(is_open(word, &self.declared).then(|| (at, word.text.clone())))
            });
        }
        words
    }

    /// A copy of its cells.
    pub fn syntaxes(&self) -> Vec<Syntax> {
        let rows = self.draft.rows.iter();
        rows.map(|row| row.cells[self.column].syntax.clone())
            .collect_vec()
    }

    pub fn each_test(&mut self, visit: &mut dyn FnMut(&mut Syntax)) {
        for row in &mut self.draft.rows {
            row.cells[self.column].syntax.each_test(visit);
        }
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

    /// Whether a row would wrongly answer for another, or with it, if both took one value of this
    /// column: they are alike in the other inputs, and the policy has no use for that overlap.
    pub fn clashes(&self, row: usize, other: usize) -> bool {
        let (policy, rows) = (self.draft.policy.unwrap_or_default(), &self.draft.rows);
        let is_alike = |at: usize| {
            let [own, others] = [row, other].map(|row| &rows[row].cells[at]);
            at == self.column
                || self.draft.columns[at].heading.is_output
                || own.text == others.text
                || own.syntax == others.syntax
        };
        policy.picks_one()
            && (row < other || row > other && !policy.is_ranked())
            && (0..self.draft.columns.len()).all(is_alike)
    }

    /// Tells a reader how a cell was taken.
    pub fn note(&mut self, row: usize, note: &str) {
        let place = self.draft.place(Some(row), self.column);
        self.draft.notes.push(format!("{place}: {note}"));
    }

    /// Refuses the cases that a word which is taken for a name may be meant to test.
    pub fn doubt(&mut self, row: usize, doubted: Doubted, text: &str, advice: &str) {
        let is_band = doubted == Doubted::Measures && looks_like_band(text);
        let cause = || {
            format!(
                "{} is taken for a name; {advice}, or write `: text` after the heading if it is one",
                quoted(text)
            )
        };
        if self.add_doubt(row, doubted, &cause) && is_band {
            self.note(row, &cause());
        }
    }

    /// The same with a whole sentence, which a check shows too.
    pub fn doubt_and_note(&mut self, row: usize, doubted: Doubted, cause: &str) {
        if self.add_doubt(row, doubted, &|| cause.into()) {
            self.note(row, cause);
        }
    }

    fn add_doubt(&mut self, row: usize, doubted: Doubted, cause: &dyn Fn() -> String) -> bool {
        let mut doubts = std::mem::take(&mut self.own().doubts);
        let is_new = doubts.add(doubted, &|| {
            self.draft
                .locate(&Fault::at(Some(row), self.column, cause()))
        });
        self.own().doubts = doubts;
        is_new
    }

    /// Marks `= q1 - 1` as a link to one of the `inputs`, or it would pass for a range of codes.
    pub fn keep_links(&mut self, inputs: &Symbols) {
        let (habits, own) = (self.own().habits, folded_name(&self.own().heading.name));
        let other = |name: &str| inputs.find(&Some(folded_name(name)).filter(|name| *name != own)?);
        let mut mark = |word: &mut Word| {
            if word.form == Form::Operand
                && word.text.contains(char::is_alphabetic)
                && with_offset(&word.text, habits, &other).is_some()
                && self.declared.find(&word.text).is_none()
                && inputs.find(&folded_name(&word.text)).is_none()
            {
                word.form = Form::Column;
            }
        };
        for row in &mut self.draft.rows {
            row.cells[self.column].syntax.each_word_mut(&mut mark);
        }
    }

    /// Takes the labels that another table gives for this input, such as `0-17`, for names.
    pub fn keep_names(&mut self, labels: &Symbols) -> Result<(), Fault> {
        self.restate(&mut |text| {
            Ok(labels
                .find(text)
                .map(|_| Syntax::Compare(Relation::Eq, word(text, Form::Quoted))))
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

/// `roughly 5 kg` and `5 to 9 or so` are worth a note, and `Zone 1` is not.
fn looks_like_band(text: &str) -> bool {
    let digits = text.split(|c: char| !c.is_ascii_digit());
    let numbers = digits.filter(|run| !run.is_empty()).count();
    numbers > 1
        || numbers == 1
            && text
                .split(' ')
                .any(|word| word.starts_with(char::is_lowercase))
}

pub(super) fn is_open(word: &Word, declared: &Symbols) -> bool {
    matches!(word.form, Form::Bare | Form::Operand) && declared.find(&word.text).is_none()
}

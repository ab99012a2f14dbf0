//! Reads one word of a draft: as another column, or as a value of some kind.

use std::ops::Range;

use smart_table_rules::datum::{Date, Decimal, ONE, Symbols, quoted};
use smart_table_rules::{Collect, sort};

use crate::decision::column::MAX_PLACES;
use crate::decision::draft::{Dialect, Draft, DraftCell, Fault};
use crate::formula;
use crate::notation::{Clock, Form, Habits, Kind, Number, Word, folded_name, truth, units};
use crate::sheet::{TableErrorKind, is_error_value};

/// No link has a greater offset, so a chain of them stays within the room that columns have.
const MAX_OFFSET: i128 = ONE * 10_i128.pow(15);

/// An offset starts at one of this many last signs of a word, since it may have a sign of its own.
const MAX_SIGNS_TRIED: usize = 2;

/// Reads `start - 2 days` as what `input` makes of the name, the sign as 1 or -1, and the number.
pub(super) fn with_offset(
    text: &str,
    habits: Habits,
    input: &dyn Fn(&str) -> Option<usize>,
) -> Option<(usize, i128, Result<Number, String>)> {
    let mut signs = text.rmatch_indices(['+', '-', '−']).take(MAX_SIGNS_TRIED);
    signs.find_map(|(position, sign)| {
        let offset = text[position + sign.len()..]
            .trim_end_matches("days")
            .trim_end_matches("day");
        let sign = if sign == "+" { 1 } else { -1 };
        Some((input(&text[..position])?, sign, habits.number(offset)?))
    })
}

/// What is said of a word such as `#N/A`.
pub(super) const FAILED_FORMULA: &str = "stands for a formula that has failed or has no stored value; calculate the sheet, and save it again";

/// A word, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Use<'d> {
    pub word: &'d Word,
    /// `None` in the heading.
    pub row: Option<usize>,
    pub column: usize,
    /// Whether it is compared by order.
    pub is_ordered: bool,
}

impl Use<'_> {
    pub fn fault(self, problem: impl std::fmt::Display) -> Fault {
        Fault::at(
            self.row,
            self.column,
            format!("{} {problem}", quoted(&self.word.text)),
        )
    }
}

pub(super) enum Value<'d> {
    Number(Number),
    Date(Date),
    Bool(bool),
    Text(&'d str),
    Clock(Clock),
}

/// One sheet's place in a draft that joins several. Its rows have cells for its columns only.
#[derive(Clone)]
pub(crate) struct Part {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

pub(super) struct Words<'d> {
    pub draft: &'d Draft,
    /// The part that each of the draft's columns is in. It is empty for a single table.
    parts: Vec<Part>,
    /// For each input, the draft's columns of its name. Their cells must all hold.
    pub inputs: Vec<Vec<usize>>,
    /// For each output, its one column.
    pub outputs: Vec<Vec<usize>>,
    /// The folded names of the inputs.
    by_name: Symbols,
    /// For each of the draft's columns, the declared values that are also names of columns.
    shadowed: Vec<Vec<usize>>,
}

impl<'d> Words<'d> {
    /// The words of one decision table.
    pub fn new(draft: &'d Draft) -> Result<Self, Fault> {
        let words = Self::in_parts(draft, Vec::new())?;
        if words.inputs.is_empty() || words.outputs.is_empty() {
            return Err(Fault::of_table(
                "a decision table needs an input and an output; write `out` before each output"
                    .into(),
            ));
        }
        Ok(words)
    }

    /// The words of several sheets, whose columns all count as inputs.
    pub fn joined(draft: &'d Draft, parts: &[Part]) -> Result<Self, Fault> {
        let mut of_columns = Vec::new();
        for part in parts {
            of_columns.resize(part.columns.end, part.clone());
        }
        let mut words = Self::in_parts(draft, of_columns)?;
        // A column's value may well be the name of a column in some other sheet, as `cooler` is
        // among the extras. Then `!= cooler` is about that value.
        for columns in &words.inputs {
            let values = words.uses(columns).into_iter();
            let values = values.filter(|at| at.row.is_none() || at.word.form == Form::Bare);
            let mut namesakes = values
                .filter_map(|at| words.by_name.find(&folded_name(&at.word.text)))
                .collect_vec();
            sort::ascending(&mut namesakes);
            namesakes.dedup();
            for &column in columns {
                words.shadowed[column].clone_from(&namesakes);
            }
        }
        Ok(words)
    }

    fn in_parts(draft: &'d Draft, parts: Vec<Part>) -> Result<Self, Fault> {
        let (mut inputs, mut outputs) = (Vec::<Vec<usize>>::new(), Vec::new());
        let (mut by_name, mut output_names) = (Symbols::default(), Symbols::default());
        // In DMN, `age` and `Age` are two inputs, which the user could not tell apart.
        let mut spellings = Vec::new();
        for (at, column) in draft.columns.iter().enumerate() {
            let (name, key) = (&column.heading.name, folded_name(&column.heading.name));
            if !column.heading.is_output {
                let input = by_name.add(&key);
                if input == inputs.len() {
                    inputs.push(Vec::new());
                    spellings.push(name);
                }
                inputs[input].push(at);
                if draft.dialect != Dialect::Sheet && spellings[input] != name {
                    let cause = format!(
                        "{} and {} differ too little; rename one",
                        quoted(spellings[input]),
                        quoted(name)
                    );
                    return Err(Fault::at(None, at, cause));
                }
            } else if !output_names.insert(&key) {
                return Err(Fault::at(
                    None,
                    at,
                    format!("there are two outputs {}; rename one", quoted(name)),
                ));
            } else {
                outputs.push(vec![at]);
            }
        }
        let shadowed = draft.columns.iter().map(|column| {
            let listed = column
                .heading
                .values
                .as_ref()
                .and_then(|values| values.listed())
                .unwrap_or_default();
            listed
                .iter()
                .filter_map(|word| by_name.find(&folded_name(&word.text)))
                .collect_vec()
        });
        Ok(Self {
            draft,
            parts,
            inputs,
            outputs,
            shadowed: shadowed.collect_vec(),
            by_name,
        })
    }

    pub fn is_joined(&self) -> bool {
        !self.parts.is_empty()
    }

    /// The rows that have a cell in a column.
    pub fn rows_of(&self, column: usize) -> Range<usize> {
        (self.parts.get(column)).map_or(0..self.draft.rows.len(), |part| part.rows.clone())
    }

    pub fn cell(&self, row: usize, column: usize) -> &'d DraftCell {
        let first = self.parts.get(column).map_or(0, |part| part.columns.start);
        &self.draft.rows[row].cells[column - first]
    }

    /// The words of some of the draft's columns, those of the headings first.
    pub fn uses(&self, columns: &[usize]) -> Vec<Use<'d>> {
        let mut uses = Vec::new();
        for &column in columns {
            let heading = &self.draft.columns[column].heading;
            let mut add = |word, is_ordered| {
                uses.push(Use {
                    word,
                    row: None,
                    column,
                    is_ordered,
                })
            };
            heading
                .values
                .iter()
                .for_each(|values| values.each_word(&mut add));
            heading.default.iter().for_each(|word| add(word, false));
        }
        for beside in columns.chunk_by(|&a, &b| self.rows_of(a) == self.rows_of(b)) {
            for row in self.rows_of(beside[0]) {
                for &column in beside {
                    let mut add = |word, is_ordered| {
                        uses.push(Use {
                            word,
                            row: Some(row),
                            column,
                            is_ordered,
                        })
                    };
                    self.cell(row, column).syntax.each_word(&mut add);
                }
            }
        }
        uses
    }

    #[inline(never)]
    fn habits(&self, at: Use<'_>) -> Habits {
        let column = &self.draft.columns[at.column];
        at.row.map_or(column.habits, |row| {
            column.habits_of(self.cell(row, at.column))
        })
    }

    /// The input that the word names, and the offset in units, if it is a link.
    pub fn link(&self, at: Use<'_>) -> Result<Option<(usize, i128)>, Fault> {
        let Word { text, form } = at.word;
        let is_input_cell = at.row.is_some() && !self.draft.columns[at.column].heading.is_output;
        let may_link = match form {
            Form::Column | Form::Operand => is_input_cell,
            Form::Bare => is_input_cell && self.draft.dialect != Dialect::Sheet,
            Form::Quoted | Form::Empty | Form::Formula => false,
        };
        let input = |name: &str| {
            // In a catalogue, `width` is also the name of `width (mm)`.
            let may_lack_unit =
                self.is_joined() && (at.is_ordered || *form == Form::Column || name != text);
            let names = self
                .inputs
                .iter()
                .map(|own| &*self.draft.columns[own[0]].heading.name);
            let with_unit = || may_lack_unit.then(|| units::find_without_unit(name, names))?;
            let found = self.by_name.find(&folded_name(name)).or_else(with_unit);
            let is_spelt = |&input: &usize| {
                self.draft.dialect == Dialect::Sheet
                    || self.draft.columns[self.inputs[input][0]].heading.name == name.trim()
            };
            found
                .filter(|&input| !self.inputs[input].contains(&at.column))
                .filter(is_spelt)
        };
        if !may_link || !text.contains(char::is_alphabetic) && *form != Form::Column {
            return Ok(None);
        } else if let Some(input) = input(text) {
            let is_value = *form != Form::Column && self.shadowed[at.column].contains(&input);
            return Ok((!is_value).then_some((input, 0)));
        }
        if let Some((input, sign, offset)) = with_offset(text, self.habits(at), &input) {
            let offset = offset.map_err(|problem| at.fault(problem))?;
            if offset.unit == Some("%")
                || offset.value.units().abs() > MAX_OFFSET
                || offset.value.places() > MAX_PLACES
            {
                return Err(at.fault(
                    "has an offset that is no plain number of up to 15 digits and 15 places",
                ));
            }
            return Ok(Some((input, sign * offset.value.units())));
        }
        match form {
            Form::Column => Err(at.fault("is not the name of another input")),
            _ => Ok(None),
        }
    }

    /// The word as a value of this kind. `None` if it is not written as one.
    pub fn value(&self, at: Use<'d>, kind: Kind) -> Result<Option<Value<'d>>, Fault> {
        let (text, is_quoted) = (&*at.word.text, at.word.form == Form::Quoted);
        let is_sheet = self.draft.dialect == Dialect::Sheet;
        if is_sheet && !is_quoted && is_error_value(text) {
            return Err(at.fault(FAILED_FORMULA));
        }
        let plain_number = || match text.parse::<Decimal>() {
            Err(smart_table_rules::datum::ParseError::Malformed) => None,
            read => {
                let places = text.split_once('.').map_or(0, |(_, rest)| {
                    rest.bytes().take_while(u8::is_ascii_digit).count()
                });
                Some(
                    read.map(|value| Number {
                        value,
                        places,
                        unit: None,
                    })
                    .map_err(|error| error.to_string()),
                )
            }
        };
        let read = match (kind, self.draft.dialect) {
            (Kind::Text, dialect) => {
                (is_quoted || dialect != Dialect::Dmn).then_some(Ok(Value::Text(text)))
            }
            (_, Dialect::Dmn) if kind == Kind::Date || kind.is_clock() => {
                feel_moment(text, kind).filter(|_| !is_quoted).map(Ok)
            }
            _ if kind.is_clock() => Clock::parse(kind, text).map(|clock| Ok(Value::Clock(clock))),
            (Kind::Date, _) => self.habits(at).date(text).map(|date| date.map(Value::Date)),
            _ if is_quoted && !is_sheet => None,
            (Kind::Bool, Dialect::Sheet) => truth(text, true).map(|truth| Ok(Value::Bool(truth))),
            (Kind::Bool, _) => text.parse().ok().map(|truth| Ok(Value::Bool(truth))),
            (_, Dialect::Sheet) => self
                .habits(at)
                .number(text)
                .map(|number| number.map(Value::Number)),
            _ => plain_number().map(|number| number.map(Value::Number)),
        };
        match read.transpose().map_err(|problem| at.fault(problem))? {
            Some(Value::Number(number)) if number.value.places() > MAX_PLACES => Err(at.fault(
                format!("has more than {MAX_PLACES} decimal places, which is the limit"),
            )),
            value => Ok(value),
        }
    }

    /// The kind that a word has by its looks. `None` for an expression of DMN.
    pub fn looks(&self, at: Use<'d>) -> Option<Kind> {
        let is = |kind| !matches!(self.value(at, kind), Ok(None));
        match self.draft.dialect {
            _ if at.word.form == Form::Quoted => Some(Kind::Text),
            _ if truth(&at.word.text, false).is_some() && is(Kind::Bool) => Some(Kind::Bool),
            Dialect::Dmn if !is(Kind::Integer) => formula::moment(&at.word.text)?.kind(),
            _ => [Kind::Integer, Kind::Date, Kind::Text]
                .into_iter()
                .find(|&kind| is(kind)),
        }
    }

    /// Why a word is no value of its column's kind.
    pub fn misfit(&self, at: Use<'d>, kind: Kind) -> Fault {
        let name = quoted(&self.draft.columns[at.column].heading.name);
        if self.looks(at).is_none() {
            let fault = at.fault("is an expression, and only literals are read here");
            return Fault {
                kind: TableErrorKind::Unsupported,
                ..fault
            };
        }
        let advice = match self.draft.dialect {
            Dialect::Sheet if at.is_ordered => "; compare with such a value, or with another input",
            Dialect::Sheet if self.draft.columns[at.column].heading.kind.is_none() => {
                "; correct it, or write `: text` after the heading"
            }
            Dialect::Rust => {
                "; write a literal, since the compiler's checks cannot see the value of a constant"
            }
            _ => "",
        };
        at.fault(format!(
            "does not fit {name}, which holds {}{advice}",
            kind.plural()
        ))
    }
}

/// Such as `date("2026-01-31")` or `@"PT2H"`. Among dates with a time, a date is its midnight.
fn feel_moment(text: &str, kind: Kind) -> Option<Value<'static>> {
    match (formula::moment(text)?, kind) {
        (formula::Value::Date(date), Kind::Date) => Some(Value::Date(date)),
        (formula::Value::Date(date), Kind::DateTime) => {
            Clock::parse(kind, &date.to_string()).map(Value::Clock)
        }
        (formula::Value::Clock(clock), _) => (clock.kind == kind).then_some(Value::Clock(clock)),
        _ => None,
    }
}

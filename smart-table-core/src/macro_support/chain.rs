//! What a function of `decision_table!` calls if its tables compute, or form a chain.
//!
//! The macro has read and checked the files, and has put them into the program. They are read again
//! at the first call, by the same code.

use smart_table_rules::datum::{Date, Datum, Decimal, Symbols, quoted};
use smart_table_sheets::chain::{CaseError, Chain, Declared, Question, Run, Target};
use smart_table_sheets::formula::Value;
use smart_table_sheets::sheet::{Input, TableError};

/// The tables of one function.
pub struct Embedded {
    chain: Chain,
    question: Question,
    /// For each part of the function's result, its position among the question's outputs, and the
    /// texts that it can be.
    returned: Vec<(usize, Symbols)>,
}

/// One result, whose parts are about to be given their Rust types.
pub struct Outputs<'a> {
    embedded: &'static Embedded,
    run: &'a Run<'a>,
    /// Its place in the list, under a policy that lists.
    item: Option<usize>,
}

/// As Rust's own arithmetic does, a function that cannot return its error panics.
#[inline]
#[track_caller]
pub fn or_panic<T>(result: Result<T, CaseError>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

impl Embedded {
    /// `names` are those of the arguments as the tables have them.
    pub fn new(
        files: &[(&str, &[u8])],
        table: Option<&str>,
        declared: &Declared,
        names: &[&str],
        returned: &[usize],
    ) -> Self {
        let read = || -> Result<_, TableError> {
            let chain = Input::with_files(files.iter().copied(), |input| {
                Chain::read(input, table, declared)
            })?;
            Ok((chain.question(&chain.targets()?, names)?, chain))
        };
        let (question, chain) = read().expect("the macro has read the same files");
        let returned = returned
            .iter()
            .map(|&at| (at, chain.texts(question.outputs[at].0).unwrap_or_default()))
            .collect();
        Self {
            chain,
            question,
            returned,
        }
    }

    /// `None` if a value is outside its column and `may_refuse`.
    #[inline]
    fn run<'a>(
        &'static self,
        case: &'a [Datum<'_>],
        may_refuse: bool,
    ) -> Result<Option<Run<'a>>, CaseError> {
        match self.question.decide(&self.chain, case) {
            Ok(run) => Ok(Some(run)),
            Err(error) => {
                let cause = if let CaseError::InTable { error, .. } = &error {
                    error
                } else {
                    &error
                };
                let is_argument = |name: &str| {
                    self.question
                        .inputs
                        .iter()
                        .any(|input| input.column.is_named(name))
                };
                match cause {
                    CaseError::OutsideColumn { input, .. } if may_refuse && is_argument(input) => {
                        Ok(None)
                    }
                    _ => Err(error),
                }
            }
        }
    }

    /// The one result, unless no row matches. The case has the order of the question's inputs.
    #[inline]
    pub fn one<T>(
        &'static self,
        case: &[Datum<'_>],
        may_refuse: bool,
        typed: impl Fn(Outputs<'_>) -> Result<T, CaseError>,
    ) -> Result<Option<T>, CaseError> {
        let Some(run) = self.run(case, may_refuse)? else {
            return Ok(None);
        };
        let has_value =
            |&(at, _): &(usize, _)| !matches!(run.known(self.question.outputs[at].0), Value::Null);
        let has_answer =
            run.fired.iter().all(|fired| fired.has_answer) || self.returned.iter().all(has_value);
        has_answer
            .then(|| {
                typed(Outputs {
                    embedded: self,
                    run: &run,
                    item: None,
                })
            })
            .transpose()
    }

    /// A result for each row that matches.
    pub fn each<T>(
        &'static self,
        case: &[Datum<'_>],
        may_refuse: bool,
        typed: impl Fn(Outputs<'_>) -> Result<T, CaseError>,
    ) -> Result<Vec<T>, CaseError> {
        let Some(run) = self.run(case, may_refuse)? else {
            return Ok(Vec::new());
        };
        let items = 0..run
            .known(self.question.outputs[self.returned[0].0].0)
            .items()
            .len();
        items
            .map(|item| {
                typed(Outputs {
                    embedded: self,
                    run: &run,
                    item: Some(item),
                })
            })
            .collect()
    }

    /// The rows that fire in the table that was asked for.
    pub fn rows(&'static self, case: &[Datum<'_>]) -> Vec<usize> {
        let run = or_panic(self.run(case, true));
        let fired = run
            .iter()
            .flat_map(|run| &run.fired)
            .rfind(|fired| self.question.targets.last() == Some(&Target::Table(fired.step)));
        fired.map(|fired| fired.rows.to_vec()).unwrap_or_default()
    }
}

impl Outputs<'_> {
    #[inline]
    fn value(&self, part: usize) -> &Value<'_> {
        let value = self
            .run
            .known(self.embedded.question.outputs[self.embedded.returned[part].0].0);
        self.item
            .and_then(|item| value.items().get(item))
            .unwrap_or(value)
    }

    #[inline]
    fn typed<T>(&self, part: usize, typed: Option<T>) -> Result<T, CaseError> {
        typed.ok_or_else(|| {
            let variable = self.embedded.question.outputs[self.embedded.returned[part].0].0;
            let problem = format!(
                "is {}, which the function's return type cannot hold",
                quoted(&self.value(part).to_string())
            );
            self.embedded.chain.fault_of(variable, &problem)
        })
    }

    /// Whether a part has a value.
    #[inline]
    pub fn has(&self, part: usize) -> bool {
        !matches!(self.value(part), Value::Null)
    }

    /// A part as a `Decimal`.
    #[inline]
    pub fn decimal(&self, part: usize) -> Result<Decimal, CaseError> {
        self.typed(part, self.value(part).to_datum().as_number())
    }

    /// A part as an integer.
    #[inline]
    pub fn integer<T: TryFrom<i128>>(&self, part: usize) -> Result<T, CaseError> {
        self.typed(
            part,
            self.decimal(part)?
                .to_integer()
                .and_then(|whole| whole.try_into().ok()),
        )
    }

    /// A part as a `Date`.
    pub fn date(&self, part: usize) -> Result<Date, CaseError> {
        self.typed(
            part,
            if let Value::Date(date) = self.value(part) {
                Some(*date)
            } else {
                None
            },
        )
    }

    /// A part as a `bool`.
    pub fn truth(&self, part: usize) -> Result<bool, CaseError> {
        self.typed(
            part,
            if let Value::Bool(truth) = self.value(part) {
                Some(*truth)
            } else {
                None
            },
        )
    }

    /// A part as a `String`.
    pub fn string(&self, part: usize) -> Result<String, CaseError> {
        self.typed(part, self.has(part).then(|| self.value(part).to_string()))
    }

    /// A part as it is.
    pub fn datum(&self, part: usize) -> Result<Datum<'static>, CaseError> {
        Ok(self.value(part).to_datum().into_owned())
    }

    /// The position of a part among the texts that it can be.
    #[inline]
    pub fn position(&self, part: usize) -> Result<usize, CaseError> {
        let texts = &self.embedded.returned[part].1;
        self.typed(
            part,
            match self.value(part) {
                Value::Text(text) => texts.find(text),
                other => texts.find(&other.to_string()),
            },
        )
    }

    /// That text.
    #[inline]
    pub fn text(&self, part: usize) -> Result<&'static str, CaseError> {
        Ok(&self.embedded.returned[part].1.names[self.position(part)?])
    }
}

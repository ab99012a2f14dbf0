//! A chain of decision tables that is read at run time.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use smart_table_rules::datum::Datum;
use smart_table_sheets::chain::{CaseError, Chain, Declared, Question, Run};
use smart_table_sheets::decision::{Column, Report, Scope};
use smart_table_sheets::sheet::{Input, TableError};

/// The tables of a folder, a workbook or a DMN file. An output of one is an input of those that
/// name it.
///
/// It is `Send` and `Sync`, and a clone shares the tables.
///
/// ```
/// use smart_table_core::decide::DecisionChain;
///
/// let chain = DecisionChain::from_files([
///     ("zones.csv", "country, out zone\nDE, Home\nFR, Europe\n"),
///     ("rates.csv", "zone, weight, out price\nHome, *, 4.50\nEurope, *, 6 + 1.5 * weight\n"),
/// ])?;
/// let case = chain.case([("country", "FR".into()), ("weight", 3.into())])?;
/// let answer = chain.decide(&case)?;
/// assert_eq!(answer.get("price").unwrap().to_string(), "10.5");
/// assert_eq!(Vec::from_iter(answer.steps()), [("zones", &[2][..]), ("rates", &[2])]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct DecisionChain(Arc<Opened>);

struct Opened {
    chain: Chain,
    question: Question,
    inputs: Vec<Column>,
    outputs: Vec<Column>,
}

/// What a chain says of one case.
pub struct ChainAnswer<'a> {
    opened: &'a Opened,
    run: Run<'a>,
}

/// The position of the column of a name. One that is spelt exactly so goes first.
pub(super) fn position_named(columns: &[Column], name: &str) -> Option<usize> {
    let exact = columns.iter().position(|column| column.name() == name);
    exact.or_else(|| columns.iter().position(|column| column.is_named(name)))
}

/// Values with their names, put in the order of the inputs.
pub(super) fn in_order<'v>(
    inputs: &[Column],
    case: impl IntoIterator<Item = (impl AsRef<str>, Datum<'v>)>,
) -> Result<Vec<Datum<'v>>, CaseError> {
    let mut values = vec![None; inputs.len()];
    for (name, value) in case {
        let name = name.as_ref();
        let at =
            position_named(inputs, name).ok_or_else(|| CaseError::UnknownInput(name.into()))?;
        values[at]
            .replace(value)
            .map_or(Ok(()), |_| Err(CaseError::RepeatedInput(name.into())))?;
    }
    let given = values.into_iter().zip(inputs);
    given
        .map(|(value, column)| value.ok_or_else(|| CaseError::MissingInput(column.name().into())))
        .collect()
}

impl DecisionChain {
    /// All the tables and decisions at a path. They are not [checked](Self::check).
    ///
    /// # Errors
    /// If one cannot be read, has a formula with a mistake, or depends on itself.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, TableError> {
        Self::read(Input::Disk(path.as_ref()), None)
    }

    /// One table or decision, and those that it needs. Only its own outputs are given.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn open_named(path: impl AsRef<Path>, name: &str) -> Result<Self, TableError> {
        Self::read(Input::Disk(path.as_ref()), Some(name))
    }

    /// As [`open`](Self::open), for the name and the contents of each file.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn from_files(
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
    ) -> Result<Self, TableError> {
        Input::with_files(files, |input| Self::read(input, None))
    }

    fn read(input: Input<'_>, name: Option<&str>) -> Result<Self, TableError> {
        let chain = Chain::read(input, name, &Declared::default())?;
        let question = chain.question(&chain.targets()?, &[])?;
        let inputs = question
            .inputs
            .iter()
            .map(|input| input.column.clone())
            .collect();
        let outputs = question
            .outputs
            .iter()
            .map(|(_, column)| column.clone())
            .collect();
        Ok(Self(Arc::new(Opened {
            chain,
            question,
            inputs,
            outputs,
        })))
    }

    /// What no table gives. A part of one of DMN's structures has a name such as `applicant.age`.
    pub fn inputs(&self) -> &[Column] {
        &self.0.inputs
    }

    /// Those of each table, in the order in which the tables run.
    pub fn outputs(&self) -> &[Column] {
        &self.0.outputs
    }

    /// A case from values with their names, in any order and any letter case.
    ///
    /// # Errors
    /// If a name is unknown, missing or repeated.
    pub fn case<'v>(
        &self,
        values: impl IntoIterator<Item = (impl AsRef<str>, Datum<'v>)>,
    ) -> Result<Vec<Datum<'v>>, CaseError> {
        in_order(self.inputs(), values)
    }

    /// The answer for a case that has a value for each of the [`inputs`](Self::inputs), in their order.
    ///
    /// # Errors
    /// If a value is outside a column, if rows match together that a hit policy forbids to, or if a
    /// formula divides by zero or overflows.
    #[inline]
    pub fn decide<'a>(&'a self, case: &'a [Datum<'_>]) -> Result<ChainAnswer<'a>, CaseError> {
        let run = self.0.question.decide(&self.0.chain, case)?;
        Ok(ChainAnswer {
            opened: &self.0,
            run,
        })
    }

    /// The name of each table, and its gaps, overlaps and dead rows. A value that one table gives and
    /// the next lacks is a gap of the latter, and a case that cannot reach a table is none.
    pub fn check(&self) -> Vec<(&str, Report)> {
        let Opened {
            chain, question, ..
        } = &*self.0;
        let checked = |&step: &usize| {
            (
                &*chain.steps[step].table.name,
                chain.check(step, Scope::DEFAULT_WORK, &[]).report,
            )
        };
        question.steps.iter().map(checked).collect()
    }
}

impl<'a> ChainAnswer<'a> {
    /// The value of an output, unless its cell is `-` or no row matches in its table or in one before
    /// it. A number is rounded to 18 places, and a list or a structure is given as text.
    pub fn get(&self, output: &str) -> Option<Datum<'a>> {
        self.values()
            .nth(position_named(&self.opened.outputs, output)?)?
    }

    /// The same for each of the [`outputs`](DecisionChain::outputs).
    #[inline]
    pub fn values(&self) -> impl DoubleEndedIterator<Item = Option<Datum<'a>>> {
        let values = self
            .opened
            .question
            .outputs
            .iter()
            .map(|&(variable, _)| self.run.known(variable).to_datum());
        values.map(|value| Some(value).filter(|own| !matches!(own, Datum::Empty)))
    }

    /// Each table that was run, with the rows that fired, counted from 1.
    pub fn steps(&self) -> impl Iterator<Item = (&'a str, &[usize])> {
        let steps = &self.opened.chain.steps;
        self.run
            .fired
            .iter()
            .map(|fired| (&*steps[fired.step].table.name, &fired.rows[..]))
    }
}

impl fmt::Debug for ChainAnswer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entries(
                self.opened
                    .outputs
                    .iter()
                    .map(Column::name)
                    .zip(self.values()),
            )
            .finish()
    }
}

impl fmt::Debug for DecisionChain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = Vec::from_iter(self.0.chain.steps.iter().map(|step| &step.table.name));
        f.debug_struct("DecisionChain")
            .field("tables", &names)
            .finish_non_exhaustive()
    }
}

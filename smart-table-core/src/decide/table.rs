//! A decision table that is read at run time.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use smallvec::SmallVec;
use smart_table_rules::datum::Datum;
use smart_table_sheets::chain::{CaseError, Chain, Declared, Question, Target};
use smart_table_sheets::decision::{self, Column, Diff, HitPolicy, Report, Scope, Table};
use smart_table_sheets::formula::Value;
use smart_table_sheets::sheet::{Input, TableError};

use super::answer::Answer;
use super::chain::{in_order, position_named};

/// A case of up to this many axes is looked up without allocating. Few tables have more.
const MAX_AXES_ON_STACK: usize = 8;

/// A decision table from a CSV, TSV or DMN file, or with the feature `workbooks`, from xlsx or ods.
///
/// It is `Send` and `Sync`, and a clone shares the table.
///
/// ```
/// use smart_table_core::DecisionTable;
///
/// let path = std::env::temp_dir().join("smart-table-fares.csv");
/// std::fs::write(&path, "age: 0..=120, out fare\n< 16, 1.20\n>= 17, 2.80\n")?;
/// let table = DecisionTable::open(&path)?;
///
/// let answer = table.decide_named([("age", 30.into())])?;
/// assert_eq!(answer.row(), Some(2));
/// assert_eq!(answer.get("fare").unwrap().to_string(), "2.8");
/// assert_eq!(table.check().gaps[0].to_string(), "age = 16");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct DecisionTable(Arc<Opened>);

/// A chain, of which one step is asked for.
struct Opened {
    chain: Chain,
    step: usize,
    question: Question,
    inputs: Vec<Column>,
}

impl DecisionTable {
    /// The only table of a file. It is not [checked](Self::check) for gaps and overlaps.
    ///
    /// # Errors
    /// If the file cannot be read, has no table or several, or has a cell that is not understood.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, TableError> {
        Self::read(Input::Disk(path.as_ref()), None)
    }

    /// One worksheet of a workbook, one decision of a DMN file, or one file of a folder.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn open_named(path: impl AsRef<Path>, name: &str) -> Result<Self, TableError> {
        Self::read(Input::Disk(path.as_ref()), Some(name))
    }

    /// As [`open`](Self::open), for the contents of a file. `file_name` serves only to name the
    /// table and its errors.
    ///
    /// ```
    /// use smart_table_core::DecisionTable;
    ///
    /// let table = DecisionTable::from_bytes("fares.csv", "age, out fare\n< 16, 1\n>= 16, 3\n")?;
    /// assert_eq!((table.name(), table.decide(&[30.into()])?.row()), ("fares", Some(2)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn from_bytes(
        file_name: impl AsRef<Path>,
        bytes: impl AsRef<[u8]>,
    ) -> Result<Self, TableError> {
        Self::read(Input::Memory(&[(file_name.as_ref(), bytes.as_ref())]), None)
    }

    /// As [`open_named`](Self::open_named), for the contents of a workbook or a DMN file.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn from_bytes_named(
        file_name: impl AsRef<Path>,
        bytes: impl AsRef<[u8]>,
        name: &str,
    ) -> Result<Self, TableError> {
        Self::read(
            Input::Memory(&[(file_name.as_ref(), bytes.as_ref())]),
            Some(name),
        )
    }

    fn read(input: Input<'_>, name: Option<&str>) -> Result<Self, TableError> {
        let chain = Chain::read(input, name, &Declared::default())?;
        let step = chain.only_table()?;
        let question = chain.question(&[Target::Table(step)], &chain.direct_inputs(step))?;
        let inputs = match chain.steps[step].is_plain {
            true => chain.steps[step].table.space.columns.clone(),
            false => question
                .inputs
                .iter()
                .map(|input| input.column.clone())
                .collect(),
        };
        chain.steps[step].index();
        Ok(Self(Arc::new(Opened {
            chain,
            step,
            question,
            inputs,
        })))
    }

    fn table(&self) -> &Table {
        &self.0.chain.steps[self.0.step].table
    }

    /// The stem of its file, or the name of its worksheet or its decision.
    pub fn name(&self) -> &str {
        &self.table().name
    }

    /// What it answers when several rows match.
    pub fn hit_policy(&self) -> HitPolicy {
        self.table().policy
    }

    /// From left to right, and then whatever else its formulas name. In place of a column that is a
    /// formula, such as `income - rent`, there is what that names.
    pub fn inputs(&self) -> &[Column] {
        &self.0.inputs
    }

    /// From left to right.
    pub fn outputs(&self) -> &[Column] {
        &self.table().outputs
    }

    /// The answer for a case that has a value for each of the [`inputs`](Self::inputs), in their order.
    ///
    /// # Errors
    /// If a value is outside its column, if rows match together that the hit policy forbids to, or
    /// if a formula divides by zero or overflows.
    pub fn decide(&self, case: &[Datum<'_>]) -> Result<Answer<'_>, CaseError> {
        let step = &self.0.chain.steps[self.0.step];
        let (table, space, index) = (&step.table, &*step.table.space, step.index());
        if !step.is_plain {
            return self.work_out(case);
        } else if case.len() != space.columns.len() {
            return Err(CaseError::WrongCount {
                expected: space.columns.len(),
                found: case.len(),
            });
        }
        let (mut few, mut many) = ([0; MAX_AXES_ON_STACK], Vec::new());
        let points = few.get_mut(..space.whole.len()).unwrap_or_else(|| {
            many.resize(space.whole.len(), 0);
            &mut many
        });
        for ((column, value), point) in space.columns.iter().zip(case).zip(&mut *points) {
            match column.point(value) {
                Some(own) => *point = own,
                None if matches!(value, Datum::Empty) || column.wording(value).is_some() => {
                    return self.work_out(case);
                }
                None => return Err(CaseError::of_value(column, value)),
            }
        }
        for (axis, &link) in (case.len()..).zip(&space.links) {
            points[axis] = space.difference(link, case, points);
        }
        let (rows, worked_out) = match table.policy {
            HitPolicy::First | HitPolicy::Priority => {
                (at_most_one(index.borrow().first(points)), None)
            }
            HitPolicy::Unique | HitPolicy::Any => {
                let mut matches = index.borrow().matches(points);
                let first = matches.next();
                if let Some(first) = first
                    && let Some(other) = matches.find(|&other| table.forbids(first, other))
                {
                    return Err(CaseError::Conflict([first + 1, other + 1]));
                }
                (at_most_one(first), None)
            }
            policy => {
                let rows = SmallVec::from_iter(index.borrow().matches(points).map(|row| row + 1));
                let is_total = !policy.lists() && (!rows.is_empty() || table.defaults.is_none());
                let total = is_total.then(|| {
                    table
                        .total(rows.iter().map(|row| row - 1))
                        .map(|total| vec![Some(total)])
                        .into_iter()
                        .collect()
                });
                (rows, total)
            }
        };
        Ok(Answer {
            table,
            rows,
            worked_out,
        })
    }

    /// The answer where looking a row up is not all.
    #[inline(never)]
    fn work_out(&self, case: &[Datum<'_>]) -> Result<Answer<'_>, CaseError> {
        let Opened {
            chain,
            step,
            question,
            ..
        } = &*self.0;
        let mut run = question.decide(chain, case)?;
        let owned = |values: Vec<Value<'_>>| {
            values
                .iter()
                .map(|value| Some(value.to_datum().into_owned()).filter(|own| *own != Datum::Empty))
                .collect()
        };
        let worked_out = Some(run.results(*step).into_iter().map(owned).collect());
        Ok(Answer {
            table: self.table(),
            rows: run.fired.pop().map(|fired| fired.rows).unwrap_or_default(),
            worked_out,
        })
    }

    /// The same for values with their names, in any order and any letter case.
    ///
    /// # Errors
    /// As for [`decide`](Self::decide), and if a name is unknown, missing or repeated.
    pub fn decide_named<'v>(
        &self,
        case: impl IntoIterator<Item = (impl AsRef<str>, Datum<'v>)>,
    ) -> Result<Answer<'_>, CaseError> {
        self.decide(&in_order(self.inputs(), case)?)
    }

    /// The position of an input among the [`inputs`](Self::inputs).
    pub fn input_named(&self, name: &str) -> Option<usize> {
        position_named(self.inputs(), name)
    }

    /// Its gaps, overlaps and dead rows.
    pub fn check(&self) -> Report {
        self.check_with_effort(1)
    }

    /// Like [`check`](Self::check), but allows `effort` times the usual work.
    pub fn check_with_effort(&self, effort: u32) -> Report {
        self.0
            .chain
            .check_alone(self.0.step, Scope::DEFAULT_WORK * u64::from(effort))
            .report
    }

    /// The cases that a new version decides differently.
    pub fn diff(&self, new: &Self) -> Diff {
        decision::diff(self.table(), new.table(), Scope::DEFAULT_WORK)
    }
}

#[cold]
/// The number of a row, if there is one at this position.
fn at_most_one(position: Option<usize>) -> SmallVec<[usize; 2]> {
    SmallVec::from_buf_and_len([position.unwrap_or(0) + 1, 0], position.is_some().into())
}

impl fmt::Debug for DecisionTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.table();
        f.debug_struct("DecisionTable")
            .field("name", &table.name)
            .field("rows", &table.rules.len())
            .finish_non_exhaustive()
    }
}

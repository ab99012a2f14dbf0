//! The formulas among a table's cells: their types, and the places that its draft keeps for them.

use rustc_hash::FxHashMap;
use smart_table_rules::datum::quoted;

use super::graph::{Cell, Origin, Variable};
use super::outline::Outline;
use crate::decision::Draft;
use crate::formula::{Formula, Language, Operation, Type, Value};
use crate::notation::{Form, Kind, Syntax, Word};
use crate::sheet::{TableError, TableErrorKind};

/// What the readers of cells need of whoever resolves the variables.
pub(super) trait Resolving {
    fn outline(&mut self) -> &mut Outline;

    /// Resolves a variable that a formula uses, which gives it its type.
    fn require(&mut self, variable: usize) -> Result<(), TableError>;

    fn draft(&mut self, table: usize) -> Result<&mut Draft, TableError> {
        self.outline().tables[table]
            .draft
            .as_mut()
            .map_err(|error| error.clone())
    }
}

/// A row, or `None` for the heading's default, and a column of a draft.
pub(super) type Address = (Option<usize>, usize);

#[derive(Default)]
pub(super) struct Formulas {
    pub cells: FxHashMap<Address, Cell>,
    /// For each column of outputs that has any, what holds for the types of all.
    pub types: FxHashMap<usize, Type>,
    /// For each such column, the most places that a formula rounds to.
    pub places: FxHashMap<usize, usize>,
    pub notes: Vec<String>,
}

/// The type of a formula whose variables have theirs.
pub(super) fn typed(
    formula: &Formula,
    variables: &[Variable],
    origin: &Origin,
    language: Language,
) -> Result<Type, TableError> {
    formula
        .type_of(&|variable| variables[variable].ty.clone(), language)
        .map_err(|problem| {
            // FEEL has more operations on lists and durations than are read, so that may be no mistake.
            let mut is_plain = true;
            formula.each(&mut |part| {
                let ty = part.type_of(&|variable| variables[variable].ty.clone(), language);
                is_plain &= ty.is_err()
                    || ty.is_ok_and(|ty| {
                        matches!(ty.kind(), Some(Kind::Decimal | Kind::Text | Kind::Bool))
                    });
            });
            let is_mistake = is_plain || language == Language::Sheet;
            origin.error(
                if is_mistake {
                    TableErrorKind::Malformed
                } else {
                    TableErrorKind::Unsupported
                },
                &problem,
            )
        })
}

/// The word of an output's cell or default.
pub(super) fn output_word(draft: &Draft, (row, column): Address) -> Option<&Word> {
    match row.map(|row| &draft.rows[row].cells[column].syntax) {
        None => draft.columns[column].heading.default.as_ref(),
        Some(Syntax::Compare(_, word)) => Some(word),
        Some(_) => None,
    }
}

pub(super) fn origin_of(draft: &Draft, (row, column): Address) -> Origin {
    let text = match row {
        Some(row) => &draft.rows[row].cells[column].text,
        None => output_word(draft, (row, column))
            .map_or(&draft.columns[column].heading.name, |word| &word.text),
    };
    Origin {
        source: draft.source.clone(),
        place: Some(draft.place(row, column)),
        text: text.clone(),
    }
}

/// The places of `round(x, 2)`.
fn rounded_places(formula: &Formula) -> usize {
    const MAX_SHOWN: i128 = 8;
    match formula {
        Formula::Apply(Operation::Round | Operation::Decimal, parts) => match parts.get(1) {
            Some(Formula::Constant(Value::Number(places))) => {
                places.to_whole().unwrap_or(0).clamp(0, MAX_SHOWN) as usize
            }
            _ => 0,
        },
        _ => 0,
    }
}

impl Formulas {
    /// Makes a cell of a table a formula. Its variables must be resolved.
    pub fn add(
        &mut self,
        outline: &mut Outline,
        table: usize,
        (row, column): Address,
        formula: Formula,
        language: Language,
    ) -> Result<(), TableError> {
        let draft = outline.tables[table]
            .draft
            .as_mut()
            .map_err(|error| error.clone())?;
        let origin = origin_of(draft, (row, column));
        let (ty, own) = (
            typed(&formula, &outline.variables, &origin, language)?,
            &mut draft.columns[column],
        );
        let wanted = if own.heading.is_output {
            own.heading.kind
        } else {
            Some(Kind::Bool)
        };
        let text = match &formula {
            Formula::Constant(value) => value.to_string(),
            _ => format!(
                "= {}",
                formula.spell(&|variable| outline.variables[variable].name.clone())
            ),
        };
        let is_aside =
            matches!(formula, Formula::Constant(Value::Text(_))) && language == Language::Sheet;
        if let Some((wanted, kind)) = wanted
            .zip(ty.kind())
            .filter(|&(wanted, kind)| !wanted.matches(kind) && !is_aside)
        {
            let name = quoted(&own.heading.name);
            let problem = match own.heading.is_output {
                true => format!(
                    "gives {}, and {name} holds {}",
                    kind.plural(),
                    wanted.plural()
                ),
                false => format!("is no test of {name}, since it gives {}", kind.plural()),
            };
            return Err(origin.error(TableErrorKind::Malformed, &problem));
        }
        if own.heading.is_output {
            if !is_aside {
                own.computed = own.computed.or(ty.kind()).or(Some(Kind::Decimal));
            }
            let all = self.types.entry(column).or_insert_with(|| ty.clone());
            *all = all.or(&ty);
            let places = self.places.entry(column).or_default();
            *places = rounded_places(&formula).max(*places);
        }
        match row {
            Some(row) => draft.rows[row].cells[column].syntax = Syntax::formula(text),
            None => {
                own.heading.default = Some(Word {
                    text,
                    form: Form::Formula,
                })
            }
        }
        self.cells.insert(
            (row, column),
            Cell {
                formula,
                origin: Some(Box::new(origin)),
            },
        );
        Ok(())
    }
}

//! What the names in a sheet's formula stand for, and their types.

use smart_table_rules::Collect;
use smart_table_rules::datum::quoted;

use crate::chain::formulas::Resolving;
use crate::chain::graph::Definition;
use crate::chain::outline::{ALL_INPUTS, ALL_OUTPUTS, Outline};
use crate::decision::{Column, Draft, build};
use crate::formula::{Formula, Language, Names, Type};
use crate::notation::{Kind, has_text};
use crate::sheet::TableError;

/// Stands in a tree for a name that is not known.
pub(super) const UNKNOWN: usize = usize::MAX;

/// What a column that tests nothing is tried as, if a formula uses it.
const KINDS_TRIED: [Kind; 4] = [Kind::Decimal, Kind::Date, Kind::Bool, Kind::Text];
/// Every combination of those is tried for up to this many such columns in one formula.
const MAX_UNTYPED: u32 = 4;

/// The names that a cell can see: its table's inputs, the outputs to its left, and the columns of
/// the other tables.
pub(super) struct SheetNames<'r> {
    pub(super) resolver: &'r mut dyn Resolving,
    pub(super) table: usize,
    /// How many outputs are to its left.
    pub(super) outputs: usize,
    /// The input whose heading it is, which that cannot name.
    pub(super) heading: Option<usize>,
    pub(super) found: Vec<usize>,
    pub(super) unknown: Vec<String>,
    /// The variables that have been looked at for whether they hold rates.
    pub(super) rates: Vec<(usize, [bool; 2])>,
}

impl Names for SheetNames<'_> {
    fn find(&mut self, name: &str) -> Option<usize> {
        let outline = &*self.resolver.outline();
        let own = &outline.tables[self.table];
        let (ours, theirs): (Vec<_>, Vec<_>) = outline
            .named(ALL_OUTPUTS, name)
            .into_iter()
            .partition(|output| own.outputs.contains(output));
        let is_other = |input: &usize| {
            self.heading
                .is_none_or(|own| outline.variables[own].name != outline.variables[*input].name)
        };
        let found = (outline.named(own.scope, name).into_iter().find(is_other))
            .or(ours
                .into_iter()
                .find(|output| own.outputs[..self.outputs].contains(output)))
            .or(theirs.first().copied().filter(|_| theirs.len() == 1))
            .or(outline
                .named(ALL_INPUTS, name)
                .into_iter()
                .filter(is_other)
                .find(|_| theirs.is_empty()));
        self.found.extend(found);
        found
    }

    fn unknown(&mut self, name: &str) -> Result<usize, String> {
        self.unknown.push(name.into());
        Ok(UNKNOWN)
    }

    fn is_percentage(&mut self, variable: usize) -> bool {
        self.rates_of(variable)[0]
    }

    fn may_be_rate(&mut self, variable: usize) -> bool {
        self.rates_of(variable)[1]
    }
}

/// Whether a column of a variable's name has such cells as `5%`, and whether it has those or such as
/// `0.05`, or is called a rate.
fn holds_rates(outline: &Outline, variable: usize) -> [bool; 2] {
    let name = &outline.variables[variable].name;
    let has = |test: fn(&str) -> bool| {
        outline
            .tables
            .iter()
            .flat_map(|table| &table.draft)
            .any(|draft: &Draft| {
                let mut columns =
                    (0..draft.columns.len()).filter(|&at| draft.columns[at].heading.name == *name);
                columns.any(|at| draft.rows.iter().any(|row| test(&row.cells[at].text)))
            })
    };
    let has_percentages = has(|text| text.contains('%') && !text.contains(['*', '(']));
    [
        has_percentages,
        has_percentages
            || has_text(&name.to_lowercase(), "rate")
            || has(|text| text.starts_with("0.") && !text.contains('*')),
    ]
}

impl<'r> SheetNames<'r> {
    pub(super) fn new(resolver: &'r mut dyn Resolving, table: usize, outputs: usize) -> Self {
        Self {
            resolver,
            table,
            outputs,
            heading: None,
            found: Vec::new(),
            unknown: Vec::new(),
            rates: Vec::new(),
        }
    }

    fn rates_of(&mut self, variable: usize) -> [bool; 2] {
        if let Some(&(_, known)) = self.rates.iter().find(|&&(own, _)| own == variable) {
            return known;
        }
        let found = if variable == UNKNOWN {
            [false, true]
        } else {
            holds_rates(self.resolver.outline(), variable)
        };
        self.rates.push((variable, found));
        found
    }

    /// Resolves a variable. An input that no table feeds takes its type from its column.
    pub(super) fn require(&mut self, variable: usize) -> Result<(), TableError> {
        if self.resolver.outline().tables[self.table]
            .outputs
            .contains(&variable)
        {
            return Ok(());
        }
        self.resolver.require(variable)?;
        let outline = self.resolver.outline();
        let home = outline
            .tables
            .iter()
            .find(|table| table.inputs.contains(&variable));
        if let Some((table, draft)) = home
            .and_then(|table| Some((table, table.draft.as_ref().ok()?)))
            .filter(|_| outline.variables[variable].column.is_none())
        {
            // A fault is raised when that table is built. Until then its formulas may be taken for text.
            let blank = |_| vec![Column::open("", Kind::Text); table.inputs.len()];
            for (&input, column) in table
                .inputs
                .iter()
                .zip(build::inputs(draft).unwrap_or_else(blank))
            {
                outline.variables[input].column = Some(Box::new(column));
            }
        }
        let own = &mut outline.variables[variable];
        if let (Definition::Given | Definition::Refused(_), Some(column)) =
            (&own.definition, &own.column)
            && (column.kind() != Kind::Text || !column.symbols().names.is_empty())
        {
            own.ty = column.kind().into();
        }
        Ok(())
    }

    /// Whether one of the names that were found may hold numbers, dates or times.
    pub(super) fn computes(&mut self, variables: &[usize]) -> bool {
        let mut known = variables.iter().filter(|&&own| own != UNKNOWN);
        known.any(|&own| {
            self.require(own).is_err()
                || !matches!(
                    self.resolver.outline().variables[own].ty.kind(),
                    Some(Kind::Text | Kind::Bool)
                )
        })
    }

    /// The rest of a sentence about a formula with an unknown name, and whether that is near a known one.
    pub(super) fn misspelling(&mut self) -> (String, bool) {
        let (outline, name) = (&*self.resolver.outline(), &self.unknown[0]);
        let slip = outline.slip(&[ALL_INPUTS, ALL_OUTPUTS], name);
        let advice = match (outline.named(ALL_OUTPUTS, name).len(), slip) {
            (0, Some(known)) => format!("which is no column; did you mean {}?", quoted(known)),
            (0, None) => {
                "which is no column; add one, or put the cell in quotes if it is text".into()
            }
            (1, _) => "which is an output that is not to its left; move that column".into(),
            _ => "which several tables give; rename all but one".into(),
        };
        (format!("names {}, {advice}", quoted(name)), slip.is_some())
    }

    /// Resolves a formula's variables, and finds types that fit it for those that have none.
    pub(super) fn prepare(
        &mut self,
        formula: &Formula,
        prefers_text: bool,
    ) -> Result<(), TableError> {
        let variables = formula.variables();
        variables.iter().try_for_each(|&own| self.require(own))?;
        let outline = self.resolver.outline();
        let is_untyped = |&own: &usize| {
            outline.variables[own].ty == Type::default()
                && matches!(outline.variables[own].definition, Definition::Given)
                && !outline.tables[self.table].outputs.contains(&own)
        };
        let untyped = variables.iter().copied().filter(is_untyped).collect_vec();
        let kind = |trial: usize, at: usize| match formula {
            Formula::Variable(_) if prefers_text => Kind::Text,
            _ => {
                KINDS_TRIED[trial / KINDS_TRIED.len().pow((at as u32).min(MAX_UNTYPED))
                    % KINDS_TRIED.len()]
            }
        };
        let fits = |&trial: &usize| {
            let ty = |own: usize| {
                untyped.iter().position(|&other| other == own).map_or_else(
                    || outline.variables[own].ty.clone(),
                    |at| kind(trial, at).into(),
                )
            };
            formula.type_of(&ty, Language::Sheet).is_ok()
        };
        let trial = (0..KINDS_TRIED
            .len()
            .pow((untyped.len() as u32).min(MAX_UNTYPED)))
            .find(fits)
            .unwrap_or(0);
        for (at, &own) in untyped.iter().enumerate() {
            let own = &mut outline.variables[own];
            own.ty = kind(trial, at).into();
            own.column = Some(Box::new(Column::open(&own.name, kind(trial, at))));
        }
        // A column that tests nothing reads a case's value as what its formulas take it for.
        for own in variables {
            let (variable, home) = (
                &outline.variables[own],
                outline
                    .tables
                    .iter_mut()
                    .find(|table| table.inputs.contains(&own)),
            );
            let is_untested = untyped.contains(&own)
                || variable
                    .column
                    .as_ref()
                    .is_some_and(|column| column.is_blank());
            let columns = home
                .into_iter()
                .filter(|_| is_untested)
                .flat_map(|table| &mut table.draft)
                .flat_map(|draft| &mut draft.columns);
            columns
                .filter(|column| !column.heading.is_output && column.heading.name == variable.name)
                .for_each(|column| column.computed = variable.ty.kind());
        }
        Ok(())
    }
}

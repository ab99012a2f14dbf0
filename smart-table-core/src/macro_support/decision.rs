//! What the functions that `decision_table!` writes call, and such a table as a constraint.

use std::ops::Range;

use smart_table_rules::datum::ONE;
use smart_table_rules::{Entry, Integer, Relation, ValueSet};
use smart_table_sheets::decision::{HitPolicy, Index};

use crate::error::Error;
use crate::model::{Constraint, Expr, Model, TableBuilder, Term};
use crate::var::{Choice, Var};

/// No cell names a number this large, so all from here on are alike.
const BEYOND: i128 = 30 * ONE;

/// The point of an integer.
#[inline]
pub fn whole(value: impl Integer) -> i128 {
    value.to_i128().clamp(-BEYOND, BEYOND) * ONE
}

/// The point of the difference of two integers, which is exact up to the ends of `u128`.
#[inline]
pub fn difference(first: impl Integer, second: impl Integer) -> i128 {
    let near = first.to_i128().saturating_sub(second.to_i128());
    let (own, other) = (first.excess(), second.excess());
    let beyond = own.abs_diff(other).to_i128();
    whole(near.saturating_add(if own < other { -beyond } else { beyond }))
}

/// An input of a [`DecisionRule`].
pub struct Input {
    var: Var,
    /// The ranges of points that the column has, and their step.
    domain: &'static [(i128, i128)],
    step: i128,
    /// For an enum, the point of each variant. Any other value's point is that of the integer.
    variants: Option<Vec<i128>>,
}

impl Input {
    /// One whose values are numbers, days, truths or positions of text.
    pub fn plain<T>(var: Var<T>, domain: &'static [(i128, i128)], step: i128) -> Self {
        Self {
            var: var.as_int(),
            domain,
            step,
            variants: None,
        }
    }

    /// One whose values are variants.
    pub fn choice<T: Choice>(
        var: Var<T>,
        domain: &'static [(i128, i128)],
        point: fn(&T) -> i128,
    ) -> Self {
        let variants = (0..T::NAMES.len())
            .filter_map(T::from_index)
            .map(|variant| point(&variant));
        Self {
            variants: Some(variants.collect()),
            ..Self::plain(var, domain, ONE)
        }
    }

    fn values(&self, ranges: &[Range<i128>]) -> ValueSet {
        match &self.variants {
            Some(points) => (0..)
                .zip(points)
                .filter(|(_, point)| ranges.iter().any(|range| range.contains(point)))
                .map(|(value, _): (i64, _)| value)
                .collect(),
            None => ValueSet::from_spans(
                ranges
                    .iter()
                    .map(integers)
                    .filter_map(|(low, high)| smart_table_rules::Span::clipped(low, high)),
            ),
        }
    }
}

fn constant(value: i128) -> Expr {
    Expr::of(Term::constant(value))
}

/// The first and the last integer whose point is in the range.
fn integers(range: &Range<i128>) -> (i128, i128) {
    (
        range.start.saturating_sub(1).div_euclid(ONE) + 1,
        (range.end - 1).div_euclid(ONE),
    )
}

/// A decision table on variables: the outputs are what the table gives for the inputs.
#[must_use = "a constraint does nothing until it is posted"]
pub struct DecisionRule {
    /// The table's ways.
    pub index: Index<'static>,
    /// Its hit policy.
    pub policy: HitPolicy,
    /// The columns of each link's axis.
    pub links: &'static [[usize; 2]],
    /// The inputs, in the order of the axes.
    pub inputs: Vec<Input>,
    /// The outputs.
    pub outputs: Vec<Var>,
    /// The outputs' values in a row.
    pub given: fn(usize) -> Vec<i128>,
    /// The row that has the defaults, if there are any.
    pub default: Option<usize>,
}

/// A row of the decision table, as rows of a smart table on the inputs.
type Conditions = (usize, Vec<Vec<Entry>>);

impl DecisionRule {
    fn conditions(&self) -> Vec<Conditions> {
        let (axes, mut all) = (
            self.inputs.len() + self.links.len(),
            Vec::<Conditions>::new(),
        );
        for (way, &row) in self.index.rows.iter().enumerate() {
            let mut alternatives = vec![Vec::new()];
            for axis in 0..axes {
                let ranges = Vec::from_iter(self.index.ranges(way, axis, axes));
                let options = match (self.inputs.get(axis), &ranges[..]) {
                    (_, [whole]) if *whole == (i128::MIN..i128::MAX) => continue,
                    (Some(input), _) => vec![Entry::one_of(axis, input.values(&ranges))],
                    (None, _) => {
                        let [own, other] = self.links[axis - self.inputs.len()];
                        match Vec::from_iter(ranges.iter().map(integers))[..] {
                            [(low, below), (above, high)]
                                if above - below == 2 && low < -BEYOND && high > BEYOND =>
                            {
                                vec![Entry::link(own, Relation::Ne, other, below + 1)]
                            }
                            ref windows => windows
                                .iter()
                                .map(|&(low, high)| Entry::window(own, other, low, high))
                                .collect(),
                        }
                    }
                };
                let extended = |entries: &Vec<Entry>| {
                    Vec::from_iter(
                        options
                            .iter()
                            .map(|option| [entries, std::slice::from_ref(option)].concat()),
                    )
                };
                alternatives = alternatives.iter().flat_map(extended).collect();
            }
            match all.last_mut().filter(|(last, _)| *last == row as usize) {
                Some((_, earlier)) => earlier.append(&mut alternatives),
                None => all.push((row as usize, alternatives)),
            }
        }
        all
    }

    /// A smart table on the inputs and on `more` columns, whose entries `ends` gives for each position.
    fn table(
        &self,
        rows: &[Conditions],
        more: &[Var],
        ends: impl Fn(usize) -> Vec<Entry>,
    ) -> TableBuilder {
        let mut table = TableBuilder::new(
            self.inputs
                .iter()
                .map(|input| input.var)
                .chain(more.iter().copied()),
        );
        for (position, (_, alternatives)) in rows.iter().enumerate() {
            alternatives
                .iter()
                .for_each(|entries| _ = table.row(entries.iter().cloned().chain(ends(position))));
        }
        table
    }

    fn matches(&self, rows: &[Conditions]) -> Expr<bool> {
        self.table(rows, &[], |_| Vec::new())
            .build()
            .allow_cycles()
            .into()
    }

    fn output_entries(&self, row: usize) -> Vec<Entry> {
        let values = (self.inputs.len()..).zip((self.given)(row));
        values
            .map(|(column, value)| Entry::compare(column, Relation::Eq, value))
            .collect()
    }

    /// A variable says which row fires. That one matches, and no earlier one does.
    fn post_ranked(&self, mut rows: Vec<Conditions>, model: &mut Model) -> Result<(), Error> {
        rows.extend(self.default.map(|row| (row, vec![Vec::new()])));
        let (fired, column) = (
            model.int(0..rows.len()),
            self.inputs.len() + self.outputs.len(),
        );
        let fires = |rank: usize| {
            [
                self.output_entries(rows[rank].0),
                vec![Entry::compare(column, Relation::Eq, rank)],
            ]
            .concat()
        };
        model.post(
            self.table(&rows, &[&self.outputs[..], &[fired]].concat(), fires)
                .build()
                .allow_cycles(),
        )?;
        let is_passed_over =
            |rank: usize| vec![Entry::compare(self.inputs.len(), Relation::Gt, rank)];
        model.post(
            self.table(&rows, &[fired], is_passed_over)
                .build_forbidden(),
        )
    }

    fn total(&self, rows: &[Conditions]) -> Expr {
        let value = |row: &Conditions| (self.given)(row.0)[0];
        let values = || rows.iter().map(value);
        let term = |row: &Conditions, absent: Option<i128>| {
            let own = if self.policy == HitPolicy::Count {
                1
            } else {
                value(row)
            };
            Expr::if_else(
                self.matches(std::slice::from_ref(row)),
                constant(own),
                constant(absent.unwrap_or(0)),
            )
        };
        let terms = |absent: Option<i128>| rows.iter().map(move |row| term(row, absent));
        match self.policy {
            HitPolicy::Min if !rows.is_empty() => Expr::minimum(terms(values().max())),
            HitPolicy::Max if !rows.is_empty() => Expr::maximum(terms(values().min())),
            _ => terms(None).sum(),
        }
    }
}

impl Constraint for DecisionRule {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        for input in &self.inputs {
            let (value, ranges) = (
                Expr::from(input.var),
                Vec::from_iter(input.domain.iter().map(|&(start, end)| start..end)),
            );
            model.post(value.clone().is_in(input.values(&ranges)))?;
            if input.step != ONE {
                model.post((value % constant(input.step / ONE)).compare(Relation::Eq, 0))?;
            }
        }
        let rows = self.conditions();
        let fired = match self.policy {
            HitPolicy::First | HitPolicy::Priority => return self.post_ranked(rows, model),
            policy if policy.picks_one() || policy.lists() => {
                let table = self
                    .table(&rows, &self.outputs, |position| {
                        self.output_entries(rows[position].0)
                    })
                    .build()
                    .allow_cycles();
                match self.default {
                    None => return model.post(table),
                    Some(_) => Expr::from(table),
                }
            }
            HitPolicy::Count if self.default.is_none() => {
                return model.post(self.total(&rows).compare(Relation::Eq, self.outputs[0]));
            }
            _ => self
                .matches(&rows)
                .and(self.total(&rows).compare(Relation::Eq, self.outputs[0])),
        };
        let by_default = self.default.map(|row| {
            let equal = self
                .outputs
                .iter()
                .zip((self.given)(row))
                .map(|(&var, value)| Expr::from(var).compare(Relation::Eq, constant(value)));
            (!self.matches(&rows)).and(Expr::all(equal))
        });
        model.post(Expr::any(by_default.into_iter().chain([fired])))
    }
}

//! What a cell accepts, as alternatives that each have a set for some axes.

use std::ops::Bound;

use smart_table_rules::datum::{ONE, quoted};
use smart_table_rules::{Collect, Relation, sort};

use super::words::{Use, Value, Words};
use crate::decision::column::{Column, UNBOUNDED, nth};
use crate::decision::draft::{Dialect, Fault};
use crate::decision::points::{FAR, Points};
use crate::decision::space::Space;
use crate::notation::{Form, Kind, Syntax, Word};
use crate::sheet::{TableErrorKind, limits};

/// A row with more alternatives than this is refused, since they multiply from cell to cell.
const MAX_WAYS: usize = 64;

/// A message lists a column's values if there are at most this many, and else points to its
/// heading.
const MAX_LISTED: usize = 12;

/// Tests that must all hold. The sets are not yet cut to their axes' domains.
pub(crate) type Term = Vec<(usize, Points)>;

pub(super) struct Conditions<'a, 'd> {
    pub words: &'a Words<'d>,
    pub space: &'a mut Space,
}

/// Where a cell is, and the axis of its column.
#[derive(Clone, Copy)]
struct Cell {
    row: Option<usize>,
    column: usize,
    axis: usize,
}

impl Cell {
    fn fault(self, cause: String) -> Fault {
        Fault::at(self.row, self.column, cause)
    }
}

/// The point of a word, which need not be among the column's values.
pub(super) fn point<'d>(words: &Words<'d>, at: Use<'d>, column: &Column) -> Result<i128, Fault> {
    Ok(
        match words
            .value(at, column.kind)?
            .ok_or_else(|| words.misfit(at, column.kind))?
        {
            Value::Number(number) => number.value.units(),
            Value::Date(date) => i128::from(date.days()) * ONE,
            Value::Clock(clock) => clock.units,
            Value::Bool(truth) => nth(truth.into()),
            Value::Text(text) => nth(column
                .symbols
                .find(text)
                .unwrap_or(column.symbols.names.len())),
        },
    )
}

/// The point of a word that must be one of the column's values.
pub(super) fn own_point<'d>(
    words: &Words<'d>,
    at: Use<'d>,
    column: &Column,
) -> Result<i128, Fault> {
    let point = point(words, at, column)?;
    match point % column.step == 0 && column.domain.contains(point) {
        true => Ok(point),
        false => Err(outside(at, column)),
    }
}

fn outside(at: Use<'_>, column: &Column) -> Fault {
    let (hull, spell) = (column.domain.hull(), |point| {
        column.spell(&column.datum(point))
    });
    let values = match (
        &column.order[..],
        hull.start > -UNBOUNDED / 2 && hull.end < UNBOUNDED / 2,
    ) {
        ([], true)
            if column.kind != Kind::Text
                && column.domain.edges().len() == 2
                && column.step == ONE =>
        {
            format!(
                "; it holds {} from {} to {}",
                column.kind.plural(),
                spell(hull.start),
                spell(hull.end - ONE)
            )
        }
        (order @ [_, ..], _) if order.len() <= MAX_LISTED => format!(
            "; its values are {}",
            order.iter().map(|&point| quoted(&spell(point))).join(", ")
        ),
        _ => "; see what its heading declares".into(),
    };
    at.fault(format!(
        "is not a value of {}{values}",
        quoted(&column.name)
    ))
}

/// The points that stand in `relation` to `point`.
fn compared(relation: Relation, point: i128) -> Points {
    let parts = [-FAR..point, point..point + 1, point + 1..FAR];
    Points::of(
        parts
            .into_iter()
            .zip(-1..)
            .filter_map(|(part, side)| relation.holds(side, 0).then_some(part)),
    )
}

impl<'d> Conditions<'_, 'd> {
    pub fn of_row(&mut self, row: usize) -> Result<Vec<Term>, Fault> {
        let mut columns = Vec::new();
        for (axis, own) in self.words.inputs.iter().enumerate() {
            own.iter().for_each(|&column| columns.push((axis, column)));
        }
        self.of_cells(row, &columns)
    }

    /// What a row's cells in some columns accept together. Each pair is an axis and its column.
    pub fn of_cells(&mut self, row: usize, columns: &[(usize, usize)]) -> Result<Vec<Term>, Fault> {
        let (words, mut all) = (self.words, vec![Term::new()]);
        for &(axis, column) in columns {
            let written = words.cell(row, column);
            let row = Some(row);
            let cell = Cell { row, column, axis };
            let terms = self.terms(&written.syntax, false, cell)?;
            if let (Syntax::AnyOf(_), Dialect::Sheet, [only]) =
                (&written.syntax, words.draft.dialect, &terms[..])
                && only
                    .iter()
                    .all(|(_, set)| set.includes(&Points::between(-UNBOUNDED, UNBOUNDED)))
            {
                let advice = "a comma means \"or\", so join tests that must all hold with `and`";
                return Err(cell.fault(format!(
                    "{} accepts every value; {advice}",
                    quoted(&written.text)
                )));
            }
            all = both(all, &terms, cell)?;
        }
        Ok(all)
    }

    /// The values that a heading declares. The space must have just the column of that heading.
    pub fn of_heading(&mut self, values: &'d Syntax, column: usize) -> Result<Points, Fault> {
        let cell = Cell {
            row: None,
            column,
            axis: 0,
        };
        let term = self.terms(values, false, cell)?.pop().unwrap_or_default();
        Ok(term
            .into_iter()
            .next()
            .map_or_else(|| Points::between(-FAR, FAR), |(_, set)| set))
    }

    fn terms(
        &mut self,
        syntax: &'d Syntax,
        is_negated: bool,
        cell: Cell,
    ) -> Result<Vec<Term>, Fault> {
        let (parts, are_alternatives) = match syntax {
            Syntax::Any => {
                return Ok(if is_negated {
                    Vec::new()
                } else {
                    vec![Term::new()]
                });
            }
            Syntax::Not(inner) => return self.terms(inner, !is_negated, cell),
            Syntax::Compare(relation, word) => {
                return self.comparison(*relation, word, is_negated, cell);
            }
            Syntax::Range(low, high) => (self.ends(low, high, is_negated, cell)?, is_negated),
            Syntax::All(parts) | Syntax::AnyOf(parts) => {
                let parts = parts.iter().map(|part| self.terms(part, is_negated, cell));
                (
                    parts.try_collect_vec()?,
                    is_negated == matches!(syntax, Syntax::All(_)),
                )
            }
        };
        match are_alternatives {
            true => Ok(merged(parts, false)),
            // A long `not(…)` is one intersection, and not one for each of its values.
            false
                if parts
                    .iter()
                    .all(|part| matches!(&part[..], [term] if term.len() == 1)) =>
            {
                let tests = merged(parts, true).into_iter();
                Ok(vec![tests.map(|mut term| term.remove(0)).collect_vec()])
            }
            false => parts
                .iter()
                .try_fold(vec![Term::new()], |all, part| both(all, part, cell)),
        }
    }

    fn ends(
        &mut self,
        low: &'d Bound<Word>,
        high: &'d Bound<Word>,
        is_negated: bool,
        cell: Cell,
    ) -> Result<Vec<Vec<Term>>, Fault> {
        let mut parts = Vec::new();
        for (end, with, without) in [
            (low, Relation::Ge, Relation::Gt),
            (high, Relation::Le, Relation::Lt),
        ] {
            match end {
                Bound::Included(word) => parts.push(self.comparison(with, word, is_negated, cell)?),
                Bound::Excluded(word) => {
                    parts.push(self.comparison(without, word, is_negated, cell)?)
                }
                Bound::Unbounded => {}
            }
        }
        if let (
            Bound::Included(low) | Bound::Excluded(low),
            Bound::Included(high) | Bound::Excluded(high),
        ) = (low, high)
        {
            let column = &self.space.columns[cell.axis];
            let constant = |word| {
                point(
                    self.words,
                    Use {
                        word,
                        row: cell.row,
                        column: cell.column,
                        is_ordered: true,
                    },
                    column,
                )
                .ok()
            };
            let is_empty = matches!(&parts[..], [a, b] if a[0][0].0 == b[0][0].0 && (is_negated || !a[0][0].1.meets(&b[0][0].1)));
            if is_empty
                && column.kind != Kind::Text
                && constant(low)
                    .zip(constant(high))
                    .is_some_and(|(low, high)| low > high)
            {
                return Err(cell.fault(format!(
                    "the range from {} to {} runs backwards",
                    quoted(&low.text),
                    quoted(&high.text)
                )));
            }
        }
        Ok(parts)
    }

    fn comparison(
        &mut self,
        relation: Relation,
        word: &'d Word,
        is_negated: bool,
        cell: Cell,
    ) -> Result<Vec<Term>, Fault> {
        let is_ordered = !matches!(relation, Relation::Eq | Relation::Ne);
        let at = Use {
            word,
            row: cell.row,
            column: cell.column,
            is_ordered,
        };
        let relation = if is_negated {
            relation.negated()
        } else {
            relation
        };
        if word.form == Form::Formula {
            return Ok(vec![Term::new()]);
        } else if word.form == Form::Empty {
            let values = Points::between(-FAR, FAR).values();
            let set = if relation == Relation::Eq {
                Points::of_empty()
            } else {
                values
            };
            return Ok(vec![vec![(cell.axis, set)]]);
        } else if let Some((other, offset)) = self.words.link(at)? {
            return self
                .link(relation, (other, offset), at, cell.axis)
                .map(|test| vec![vec![test]]);
        }
        let column = &self.space.columns[cell.axis];
        let is_named = matches!(column.kind, Kind::Text | Kind::Bool);
        let point = match is_ordered && !is_named {
            true => point(self.words, at, column)?,
            false => own_point(self.words, at, column)?,
        };
        let limits = self.words.draft.columns[cell.column].limits;
        if limits.is_some_and(|(least, most)| {
            point % ONE != 0 || !(least - 1..=most + 1).contains(&(point / ONE))
        }) {
            return Err(outside(at, column));
        }
        let rank = || column.order.iter().position(|&listed| listed == point);
        let set = match (is_ordered && is_named).then(rank).flatten() {
            _ if !is_ordered => compared(relation, point).snapped(column.step),
            _ if !is_named => compared(relation, point).values().snapped(column.step),
            Some(own) if self.words.draft.dialect != Dialect::Dmn => {
                let chosen = column
                    .order
                    .iter()
                    .enumerate()
                    .filter(|(rank, _)| relation.holds(*rank, own));
                Points::of(chosen.map(|(_, &point)| point..point + ONE))
            }
            _ => return Err(self.without_order(at)),
        };
        Ok(vec![vec![(cell.axis, set)]])
    }

    fn without_order(&self, at: Use<'_>) -> Fault {
        match self.words.draft.dialect {
            Dialect::Dmn => Fault { kind: TableErrorKind::Unsupported, ..at.fault("is compared by order, which is read only for numbers and dates") },
            _ => at.fault("is compared by order, and is no number, no date and no other input; list the column's values in order in its heading, as in `size: Small, Large`"),
        }
    }

    fn link(
        &mut self,
        relation: Relation,
        (other, offset): (usize, i128),
        at: Use<'_>,
        own: usize,
    ) -> Result<(usize, Points), Fault> {
        let [first, second] = [own, other].map(|column| &self.space.columns[column]);
        let is_named = matches!(first.kind, Kind::Text | Kind::Bool);
        let share_order =
            !first.order.is_empty() && first.order == second.order && first.order.is_sorted();
        if first.may_be_empty || second.may_be_empty {
            return Err(at.fault(
                "compares two inputs, of which one may be empty; test that in a table of its own",
            ));
        } else if (is_named || first.kind.is_clock()) && offset != 0
            || first.kind == Kind::Date && offset % ONE != 0
        {
            return Err(at.fault(format!(
                "has an offset that {} cannot have",
                first.kind.plural()
            )));
        } else if is_named
            && at.is_ordered
            && (!share_order || self.words.draft.dialect == Dialect::Dmn)
        {
            return Err(at.fault(
                "is compared by order; both headings must list the same values in the same order",
            ));
        }
        let axis = self.space.link(own, other);
        if self.space.links.len() > limits::MAX_COLUMNS {
            let fault = at.fault(format!(
                "makes more than {} pairs of linked columns, which is the limit",
                limits::MAX_COLUMNS
            ));
            return Err(Fault {
                kind: TableErrorKind::TooLarge,
                ..fault
            });
        }
        let set = if own > other {
            compared(relation, offset)
        } else {
            compared(relation.flipped(), -offset)
        };
        Ok((axis, set.snapped(self.space.steps[axis])))
    }
}

/// Joins the terms that test one and the same axis: as alternatives, or else as all holding.
fn merged(parts: Vec<Vec<Term>>, all_hold: bool) -> Vec<Term> {
    let (mut single, mut rest) = (Vec::new(), Vec::new());
    for terms in parts {
        for mut term in terms {
            match term.len() {
                1 => single.push(term.remove(0)),
                _ => rest.push(term),
            }
        }
    }
    sort::by_key(&mut single, |&(axis, _)| axis as u64);
    let everything = Points::between(-FAR, FAR);
    let flip = |set: Points| {
        if all_hold {
            everything.without(&set)
        } else {
            set
        }
    };
    for same in single.chunk_by_mut(|a, b| a.0 == b.0) {
        let sets = same
            .iter_mut()
            .map(|(_, set)| flip(std::mem::take(set)))
            .collect_vec();
        rest.push(vec![(same[0].0, flip(Points::union_of(sets.iter())))]);
    }
    rest
}

/// The alternatives in which one of the first and one of the second both hold.
fn both(mut first: Vec<Term>, second: &[Term], cell: Cell) -> Result<Vec<Term>, Fault> {
    if first.len() * second.len() > MAX_WAYS {
        let fault = cell.fault(format!("the row's lists of links make more than {MAX_WAYS} alternatives; split it into several rows"));
        return Err(Fault {
            kind: TableErrorKind::TooLarge,
            ..fault
        });
    }

    if let [only] = second {
        first.iter_mut().for_each(|term| require(term, only));
        return Ok(first);
    }
    let mut all = Vec::new();
    for other in second {
        for term in &first {
            let mut term = term.clone();
            require(&mut term, other);
            all.push(term);
        }
    }
    Ok(all)
}

/// Adds the tests of another term to a term.
fn require(term: &mut Term, other: &Term) {
    for (axis, set) in other {
        match term.iter_mut().find(|(own, _)| own == axis) {
            Some((_, own)) => *own = own.and(set),
            None => term.push((*axis, set.clone())),
        }
    }
}

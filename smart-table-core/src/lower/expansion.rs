//! A predicate as a smart table: its disjunctive normal form over unary entries and links.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smart_table_rules::{Entry, Relation, RowWriter, Rows, ValueSet, sort};

use super::entries::{Row, Subject, link_entries, unary_entry};
use crate::formula::{Formula, Id, Interval, Node, Terms, solutions};

/// The most rows that multiplying a conjunction out may give.
const MAX_ROWS: usize = 256;
/// The most rows times columns. A table costs time for its stars too.
const MAX_CELLS: usize = 1 << 26;
/// The most terms of a sum that is split into cases.
pub const MAX_TERMS: usize = 3;
/// The most levels of splitting, which bounds the stack.
const MAX_DEPTH: usize = 64;

/// Each step gives up, with `None`, on what no small table can say.
pub struct Expansion<'a> {
    formula: &'a mut Formula,
    /// Entries that may yet be made.
    work_left: usize,
}

impl<'a> Expansion<'a> {
    pub fn new(formula: &'a mut Formula, work_left: usize) -> Self {
        Self { formula, work_left }
    }

    /// The table over `columns`, which are all those of the predicate. No row has a cycle.
    pub fn table(mut self, predicate: Id, columns: &[usize]) -> Option<Rows> {
        let rows = self.rows(predicate, 0)?;
        if rows.len().saturating_mul(columns.len()) > MAX_CELLS {
            return None;
        }
        let position: FxHashMap<usize, usize> = columns.iter().copied().zip(0..).collect();
        let mut writer = RowWriter::default();
        for row in &rows {
            let mut variants: Vec<Vec<Entry>> = vec![Vec::new()];
            for (&subject, values) in row {
                let choices = match subject {
                    Subject::Column(x) => vec![unary_entry(
                        position[&x],
                        values,
                        &self.formula.columns[x].values,
                    )],
                    Subject::Difference(x, y) => {
                        link_entries(position[&x], position[&y], values, self.reach(x, y))
                    }
                };
                if let [only] = &choices[..] {
                    variants
                        .iter_mut()
                        .for_each(|variant| variant.push(only.clone()));
                    continue;
                }
                self.spend(variants.len() * choices.len() * row.len())?;
                let extended = |variant: &Vec<Entry>, choice: &Entry| {
                    [variant, std::slice::from_ref(choice)].concat()
                };
                variants = variants
                    .iter()
                    .flat_map(|variant| choices.iter().map(|choice| extended(variant, choice)))
                    .collect();
            }
            for variant in variants {
                writer.push(variant);
            }
        }
        Some(writer.finish()).filter(|rows| rows.first_cycle().is_none())
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left
            .checked_sub(work)
            .map(|left| self.work_left = left)
    }

    /// The bounds of one column less another.
    fn reach(&self, x: usize, y: usize) -> Interval {
        let bounds = |column: usize| Interval::of(&self.formula.columns[column].values);
        bounds(x).plus(bounds(y).scaled(-1))
    }

    fn rows(&mut self, predicate: Id, depth: usize) -> Option<Vec<Row>> {
        self.spend(1).filter(|()| depth < MAX_DEPTH)?;
        let cases = match self.formula[predicate].clone() {
            Node::Constant(truth) => {
                return Some(if truth == 0 {
                    Vec::new()
                } else {
                    vec![Row::new()]
                });
            }
            Node::And(all) => {
                return all.iter().try_fold(vec![Row::new()], |rows, &part| {
                    let more = self.rows(part, depth + 1)?;
                    self.product(rows, &more)
                });
            }
            Node::Or(all) => {
                let parts: Option<Vec<_>> =
                    all.iter().map(|&part| self.rows(part, depth + 1)).collect();
                return Some(merged(parts?.into_iter().flatten()));
            }
            Node::Member(x, values) => match self.formula[x] {
                Node::Column(column) => {
                    return Some(vec![Row::from([(Subject::Column(column), values)])]);
                }
                _ => self.split_member(x, &values)?,
            },
            Node::Compare(relation, x) => {
                let (terms, constant) = self.formula.linear(x);
                if let Some(rows) = self.link(&terms, constant, relation) {
                    return Some(rows);
                }
                self.split(terms, constant, relation)?
            }
            _ => return None,
        };
        self.rows(cases, depth + 1)
    }

    fn link(&self, terms: &[(i128, Id)], constant: i128, relation: Relation) -> Option<Vec<Row>> {
        let [(factor, x), (opposite, y)] = *terms else {
            return None;
        };
        let (&Node::Column(x), &Node::Column(y)) = (&self.formula[x], &self.formula[y]) else {
            return None;
        };
        let reach = self.reach(x, y);
        (factor == -opposite && reach.fits_i64()).then(|| {
            let differences = solutions(factor, constant, relation).intersection(&reach.to_set());
            let row = (!differences.is_empty())
                .then(|| Row::from([(Subject::Difference(x, y), differences)]));
            row.into_iter().collect()
        })
    }

    fn product(&mut self, left: Vec<Row>, right: &[Row]) -> Option<Vec<Row>> {
        if right.len() > MAX_ROWS {
            return None;
        }
        let mut rows = Vec::new();
        for mut row in left {
            let Some((last, others)) = right.split_last() else {
                break;
            };
            for other in others {
                self.spend(row.len() + other.len())?;
                let mut copy = row.clone();
                rows.extend(conjoin(&mut copy, other).then_some(copy));
            }
            self.spend(last.len())?;
            rows.extend(conjoin(&mut row, last).then_some(row));
            if rows.len() > MAX_ROWS {
                return None;
            }
        }
        Some(merged(rows))
    }

    fn split_member(&mut self, x: Id, values: &ValueSet) -> Option<Id> {
        if let Node::Lookup(..) = self.formula[x] {
            return self.split_lookup(x, &[], &|formula, item| formula.member(item, values));
        }
        let bounds = self.formula.bounds(x);
        let mut ways = Vec::new();
        for range in Interval::each_of(values) {
            self.spend(4)?;
            let way = if let Node::Sum(..) = self.formula[x] {
                self.formula.between(x, range)
            } else if let Some(value) = range.value() {
                self.split(vec![(1, x)], -value, Relation::Eq)?
            } else {
                let mut sides = Vec::new();
                if range.low > bounds.low {
                    sides.push(self.split(vec![(-1, x)], range.low, Relation::Le)?);
                }
                if range.high < bounds.high {
                    sides.push(self.split(vec![(1, x)], -range.high, Relation::Le)?);
                }
                self.formula.all(sides)
            };
            ways.push(way);
        }
        Some(self.formula.any(ways))
    }

    /// One case for each item that a lookup can pick, in which `test` holds of that item: the
    /// paper's Element table. `guards` say which lookups around this one have picked it.
    fn split_lookup(
        &mut self,
        term: Id,
        guards: &[Id],
        test: &dyn Fn(&mut Formula, Id) -> Id,
    ) -> Option<Id> {
        let Node::Lookup(index, items) = self.formula[term].clone() else {
            let holds = test(self.formula, term);
            return Some(self.formula.all([guards, &[holds]].concat()));
        };
        self.spend(items.len())
            .filter(|()| guards.len() < MAX_DEPTH)?;
        let mut positions: Vec<_> = self.formula.bounds(index).positions(items.len()).collect();
        sort::by_key(&mut positions, |&at| items[at] as u64);
        let mut ways = Vec::new();
        for alike in positions.chunk_by(|&a, &b| items[a] == items[b]) {
            let picked = self.formula.picks(index, alike, items.len());
            ways.push(self.split_lookup(items[alike[0]], &[guards, &[picked]].concat(), test)?);
        }
        Some(self.formula.any(ways))
    }

    /// Restates `terms + constant relation 0` as cases on one term that is not a column.
    fn split(&mut self, mut terms: Terms, constant: i128, relation: Relation) -> Option<Id> {
        let compound = terms
            .iter()
            .position(|&(_, term)| self.formula.var(term).is_none());
        let (factor, term) = terms.remove(compound.filter(|_| terms.len() <= MAX_TERMS)?);
        let node = self.formula[term].clone();
        self.spend(8 + node.clone().operands_mut().len())?;
        let formula = &mut *self.formula;
        let rest = formula.sum(terms, constant);
        let with = |formula: &mut Formula, value: Id, relation: Relation| {
            let sum = formula.sum([(1, rest), (factor, value)], 0);
            formula.sign(sum, relation)
        };
        if let Node::Lookup(..) = node {
            return self.split_lookup(term, &[], &|formula, item| with(formula, item, relation));
        }
        let cases = |formula: &mut Formula, test: Id, then: Id, otherwise: Id| {
            let first = vec![test, with(formula, then, relation)];
            let second = vec![formula.not(test), with(formula, otherwise, relation)];
            let both = vec![formula.all(first), formula.all(second)];
            formula.any(both)
        };
        let (operands, is_greatest) = match node {
            Node::If(test, then, otherwise) => return Some(cases(formula, test, then, otherwise)),
            _ if node.is_predicate() => {
                let (one, zero) = (formula.constant(1), formula.constant(0));
                return Some(cases(formula, term, one, zero));
            }
            Node::Abs(x) => (vec![x, formula.sum([(-1, x)], 0)], factor > 0),
            Node::Max(all) => (all, factor > 0),
            Node::Min(all) => (all, factor < 0),
            _ => return None,
        };
        // The sum is the greatest, or the least, of the sums with each operand in the term's place.
        // With `==`, this gives the paper's Max table.
        let side = |formula: &mut Formula, relation: Relation| {
            let each = operands
                .iter()
                .map(|&operand| with(formula, operand, relation))
                .collect();
            let is_upper_bound = matches!(relation, Relation::Le | Relation::Lt);
            if is_upper_bound == is_greatest {
                formula.all(each)
            } else {
                formula.any(each)
            }
        };
        Some(match relation {
            Relation::Eq => {
                let both = vec![side(formula, Relation::Le), side(formula, Relation::Ge)];
                formula.all(both)
            }
            Relation::Ne => {
                let either = vec![side(formula, Relation::Lt), side(formula, Relation::Gt)];
                formula.any(either)
            }
            _ => side(formula, relation),
        })
    }
}

/// False if the two cannot both hold.
fn conjoin(row: &mut Row, other: &Row) -> bool {
    other.iter().all(|(&subject, values)| {
        let kept = row
            .entry(subject)
            .and_modify(|kept| *kept = kept.intersection(values));
        !kept.or_insert_with(|| values.clone()).is_empty()
    })
}

/// Joins the rows that restrict one and the same subject and nothing else.
fn merged(rows: impl IntoIterator<Item = Row>) -> Vec<Row> {
    let mut lone: BTreeMap<Subject, Vec<_>> = BTreeMap::new();
    let mut others = Vec::new();
    for row in rows {
        match row.first_key_value() {
            None => return vec![row],
            Some((&subject, values)) if row.len() == 1 => {
                lone.entry(subject).or_default().extend(values.ranges())
            }
            _ => others.push(row),
        }
    }
    let lone = lone
        .into_iter()
        .map(|(subject, ranges)| Row::from([(subject, ranges.into_iter().collect())]));
    lone.chain(others).collect()
}

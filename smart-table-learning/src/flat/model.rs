//! The flat model as plain data, and what each of its constraints means.

use std::sync::Arc;

use smart_table_rules::{Span, ValueSet};

use super::mirror::{Filtered, Table};
use crate::literal::{Int, Lit, Var, View};

/// Variables, and constraints of a few kinds that have no parts.
pub struct FlatModel {
    /// What is known of each variable. The first is the constant 0.
    pub vars: Vec<Domain>,
    /// All must hold.
    pub constraints: Vec<Constraint>,
    /// Each variable that is a sum of others, after the position of the equation that says so.
    pub totals: Vec<(usize, Var)>,
    /// What is to be least.
    pub objective: Option<Int>,
    /// The user's own variables, as opposed to those that stand for parts of constraints.
    pub primary: Vec<Var>,
    /// What runs the constraints of kind [`Constraint::Table`], if there are any.
    pub filtered: Option<Filtered>,
    /// What the plan is made of, if the caller knows.
    pub parts: Vec<Part>,
}

/// One part of a plan: a task, a stop, or a person's day.
pub struct Part {
    /// The integers that say what is done with it.
    pub ints: Vec<Int>,
    /// When it is done.
    pub time: Int,
    /// The number of the job, the vehicle or the person that it belongs to.
    pub owner: Int,
}

/// The values of a variable.
pub struct Domain {
    /// There is at least one.
    pub values: ValueSet,
    /// The *value literals* that some constraint uses, by ascending value. Each is on a Boolean of
    /// its own, which is 1 exactly when the variable has that value. There are none for the least
    /// and the greatest value, for which a bound says the same.
    pub equals: Vec<(i64, Var)>,
}

/// One constraint of a flat model.
#[derive(Clone, Debug)]
pub enum Constraint {
    /// At least one holds.
    Clause(Vec<Lit>),
    /// At most one holds.
    AtMostOne(Vec<Lit>),
    /// A bounded sum.
    Linear(Linear),
    /// `target` equals the item of every option whose literal holds. Other constraints see to it
    /// that exactly one does.
    Select {
        /// The item that is picked.
        target: Int,
        /// Each item with its literal.
        options: Vec<(Lit, Int)>,
    },
    /// A cell that is picked from a matrix of constants.
    Grid(Grid),
    /// `target` equals the greatest of the items, of which there is at least one.
    Max {
        /// The greatest item.
        target: Int,
        /// The items.
        items: Vec<Int>,
    },
    /// `target` equals the product of the factors, which are not negative.
    Product {
        /// The product.
        target: Int,
        /// The factors, which may be the same.
        factors: [Int; 2],
    },
    /// No two are equal.
    Distinct(Vec<Int>),
    /// Of any two tasks that are present and whose lengths are above 0, one ends no later than the
    /// other starts. Heights play no part.
    Disjunctive(Vec<Task>),
    /// At every point, the heights of the tasks that run add up to no more than the capacity.
    Cumulative {
        /// The tasks.
        tasks: Vec<Task>,
        /// It is not negative.
        capacity: Int,
    },
    /// For each node, its possible successors with their literals. The arcs that hold and that lead
    /// to another node form at most one cycle. Other constraints see to it that exactly one arc
    /// leaves each node and exactly one enters it.
    Circuit(Vec<Vec<(u32, Lit)>>),
    /// A table that keeps its own filter.
    Table(Table),
    /// A constraint that only the caller understands: see [`Foreign`].
    Foreign {
        /// The caller's number for it.
        id: usize,
        /// What it constrains.
        scope: Vec<Int>,
    },
}

/// If `when` holds, the sum of the terms is within the bounds.
///
/// The variables are distinct and the coefficients are above 0. The terms' magnitudes add up to
/// less than [`MAX_MAGNITUDE`](crate::MAX_MAGNITUDE), and so do not overflow in any order.
#[derive(Clone, Debug)]
pub struct Linear {
    /// [`Lit::TRUE`] if there is no condition.
    pub when: Lit,
    /// Coefficients times views.
    pub terms: Vec<(i64, View)>,
    /// The least that the sum may be.
    pub low: Option<i64>,
    /// The most that the sum may be.
    pub high: Option<i64>,
}

/// `target` equals the cell whose row and column are picked. Other constraints see to it that
/// exactly one literal of each axis holds.
#[derive(Clone, Debug)]
pub struct Grid {
    /// The cell that is picked.
    pub target: Int,
    /// A literal for each row, and one for each column.
    pub axes: [Vec<Lit>; 2],
    /// Row by row.
    pub cells: Arc<[i64]>,
}

/// It runs at the points from `start` up to, and without, `end`, if it is present.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    /// Its first point.
    pub start: Int,
    /// It is not negative.
    pub length: Int,
    /// Other constraints see to it that this is the start plus the length.
    pub end: Int,
    /// It is not negative.
    pub height: Int,
    /// Whether it takes part.
    pub present: Lit,
}

/// Prunes for the constraints of kind [`Constraint::Foreign`]. What it deduces is explained by all
/// the bounds that it was given.
pub trait Foreign: Send {
    /// Narrows the least and greatest values of the constraint's scope. It returns false if the
    /// constraint cannot hold within them, and must notice that once each is a single value.
    fn narrow(&mut self, id: usize, bounds: &mut [(i64, i64)]) -> bool;
}

impl Grid {
    /// The cell on a *line* of an axis, which is a row or a column, where a line of the other crosses.
    #[inline]
    pub(crate) fn cell(&self, axis: usize, line: usize, across: usize) -> i64 {
        let (row, column) = if axis == 0 {
            (line, across)
        } else {
            (across, line)
        };
        self.cells[row * self.axes[1].len() + column]
    }

    /// The line of an axis that these values pick.
    pub(crate) fn picked(&self, axis: usize, values: &[i64]) -> usize {
        let mut lits = self.axes[axis].iter();
        lits.position(|lit| lit.holds(values)).unwrap_or(0)
    }

    /// The cell that these values pick.
    pub(crate) fn value(&self, values: &[i64]) -> i64 {
        self.cell(0, self.picked(0, values), self.picked(1, values))
    }
}

impl Task {
    /// The same task with time running backwards.
    pub(crate) fn mirrored(self) -> Self {
        let (start, end) = (-self.end, -self.start);
        Self { start, end, ..self }
    }
}

impl Domain {
    /// The values of an integer on this variable.
    pub fn values_of(&self, int: Int) -> ValueSet {
        transformed(&self.values, int.view.sign(), int.offset)
    }

    /// The least value.
    pub fn low(&self) -> i64 {
        self.values.min().unwrap_or(0)
    }

    /// The greatest value.
    pub fn high(&self) -> i64 {
        self.values.max().unwrap_or(0)
    }
}

impl FlatModel {
    /// The least and the greatest value that the domains allow.
    pub fn bounds(&self, int: Int) -> (i64, i64) {
        let domain = &self.vars[int.view.var().index()];
        match int.view.sign() {
            1 => (domain.low() + int.offset, domain.high() + int.offset),
            _ => (int.offset - domain.high(), int.offset - domain.low()),
        }
    }

    /// Whether these values of the variables are a solution.
    pub fn holds(&self, values: &[i64], foreign: &mut dyn Foreign) -> bool {
        let fits = |(domain, &value): (&Domain, &i64)| {
            let agrees =
                |&(equal, flag): &(i64, Var)| (values[flag.index()] == 1) == (value == equal);
            domain.values.contains(value) && domain.equals.iter().all(agrees)
        };
        self.vars.iter().zip(values).all(fits)
            && (self.constraints.iter()).all(|constraint| constraint.holds(values, foreign))
    }
}

impl Constraint {
    /// Whether it holds, given the value of each variable.
    pub fn holds(&self, values: &[i64], foreign: &mut dyn Foreign) -> bool {
        let value = |int: &Int| int.value(values);
        match self {
            Self::Clause(lits) => lits.iter().any(|lit| lit.holds(values)),
            Self::AtMostOne(lits) => lits.iter().filter(|lit| lit.holds(values)).count() <= 1,
            Self::Linear(linear) => {
                let terms = linear.terms.iter();
                let sum: i64 = terms
                    .map(|&(factor, view)| factor * view.value(values))
                    .sum();
                !linear.when.holds(values)
                    || linear.low.is_none_or(|low| low <= sum)
                        && linear.high.is_none_or(|high| sum <= high)
            }
            Self::Select { target, options } => (options.iter())
                .all(|(lit, item)| !lit.holds(values) || value(item) == value(target)),
            Self::Grid(grid) => grid.value(values) == value(&grid.target),
            Self::Max { target, items } => items.iter().map(value).max() == Some(value(target)),
            Self::Product { target, factors } => {
                value(&factors[0]).checked_mul(value(&factors[1])) == Some(value(target))
            }
            Self::Distinct(items) => {
                let mut seen = rustc_hash::FxHashSet::default();
                items.iter().all(|item| seen.insert(value(item)))
            }
            Self::Disjunctive(tasks) => peak(tasks, values, |_| 1) <= 1,
            Self::Cumulative { tasks, capacity } => {
                peak(tasks, values, |task| value(&task.height)) <= value(capacity)
            }
            Self::Circuit(arcs) => has_at_most_one_cycle(arcs, values),
            Self::Table(table) => table.holds(values),
            Self::Foreign { id, scope } => {
                let mut bounds: Vec<_> = scope.iter().map(|int| (value(int), value(int))).collect();
                foreign.narrow(*id, &mut bounds)
            }
        }
    }

    /// Calls `visit` with each of its variables, some perhaps twice.
    pub fn each_var(&self, visit: &mut dyn FnMut(Var)) {
        let mut ints = |ints: &[Int]| ints.iter().for_each(|int| visit(int.view.var()));
        let of_lit = |lit: &Lit| Int::from(lit.view());
        let of_task = |task: &Task| {
            [
                task.start,
                task.length,
                task.end,
                task.height,
                of_lit(&task.present),
            ]
        };
        match self {
            Self::Clause(lits) | Self::AtMostOne(lits) => {
                lits.iter().for_each(|lit| ints(&[of_lit(lit)]))
            }
            Self::Linear(linear) => {
                ints(&[of_lit(&linear.when)]);
                (linear.terms.iter()).for_each(|&(_, view)| ints(&[view.into()]));
            }
            Self::Select { target, options } => {
                ints(&[*target]);
                (options.iter()).for_each(|(lit, item)| ints(&[of_lit(lit), *item]));
            }
            Self::Grid(Grid { target, axes, .. }) => {
                ints(&[*target]);
                (axes.iter().flatten()).for_each(|lit| ints(&[of_lit(lit)]));
            }
            Self::Max { target, items } => [&[*target], &items[..]].into_iter().for_each(ints),
            Self::Product { target, factors } => ints(&[*target, factors[0], factors[1]]),
            Self::Distinct(scope)
            | Self::Table(Table { scope, .. })
            | Self::Foreign { scope, .. } => ints(scope),
            Self::Disjunctive(tasks) => tasks.iter().for_each(|task| ints(&of_task(task))),
            Self::Cumulative { tasks, capacity } => {
                ints(&[*capacity]);
                tasks.iter().for_each(|task| ints(&of_task(task)));
            }
            Self::Circuit(arcs) => {
                (arcs.iter().flatten()).for_each(|(_, lit)| ints(&[of_lit(lit)]))
            }
        }
    }
}

/// The most that the tasks use at one point.
fn peak(tasks: &[Task], values: &[i64], height: impl Fn(&Task) -> i64) -> i64 {
    let mut steps = Vec::new();
    for task in tasks.iter().filter(|task| task.present.holds(values)) {
        let (start, end) = (task.start.value(values), task.end.value(values));
        if start < end {
            steps.extend([(start, height(task)), (end, -height(task))]);
        }
    }
    steps.sort_unstable();
    let (mut load, mut peak) = (0, 0);
    for (_, step) in steps {
        load += step;
        peak = peak.max(load);
    }
    peak
}

fn has_at_most_one_cycle(arcs: &[Vec<(u32, Lit)>], values: &[i64]) -> bool {
    let successor = |node: usize| {
        let arc = arcs[node].iter().find(|(_, lit)| lit.holds(values));
        arc.map_or(node, |&(to, _)| to as usize)
    };
    let visited: Vec<_> = (0..arcs.len())
        .filter(|&node| successor(node) != node)
        .collect();
    let Some(&first) = visited.first() else {
        return true;
    };
    let mut tour = std::iter::successors(Some(successor(first)), |&node| Some(successor(node)));
    tour.by_ref()
        .take(arcs.len())
        .position(|node| node == first)
        == Some(visited.len() - 1)
}

/// `sign * value + offset` for each value, as far as that is an `i64`.
pub(super) fn transformed(set: &ValueSet, sign: i64, offset: i64) -> ValueSet {
    let image = |value: i64| i128::from(sign) * i128::from(value) + i128::from(offset);
    ValueSet::from_spans(set.spans().filter_map(|span| {
        let (from, to) = (image(span.low), image(span.high));
        Span::clipped(from.min(to), from.max(to))
    }))
}

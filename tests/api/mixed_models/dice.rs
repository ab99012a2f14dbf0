//! The random parts that rules are made of.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use fastrand::Rng;
use smart_table_core::Total;
use smart_table_core::prelude::*;

pub type Check = Box<dyn Fn(&[i64]) -> bool>;

/// A rule that has been posted.
pub struct Rule {
    pub text: String,
    pub holds: Check,
}

impl Rule {
    /// `holds` is given the `parts` and a tuple.
    pub fn new<P: Debug + 'static>(parts: P, holds: impl Fn(&P, &[i64]) -> bool + 'static) -> Self {
        Self {
            text: format!("{parts:?}"),
            holds: Box::new(move |tuple| holds(&parts, tuple)),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Term {
    Fixed(i64),
    Column(usize),
}

impl Term {
    pub fn value(self, tuple: &[i64]) -> i64 {
        match self {
            Self::Fixed(value) => value,
            Self::Column(at) => tuple[at],
        }
    }

    pub fn expr(self, vars: &[Var]) -> Expr {
        match self {
            Self::Fixed(value) => value.into(),
            Self::Column(at) => vars[at].into(),
        }
    }
}

/// What a count or a sum has to be.
#[derive(Clone, Debug)]
pub enum Target {
    Compared(Relation, Term),
    Within(RangeInclusive<i64>),
    AtLeast(i64),
    OneOf(Vec<i64>),
}

impl Target {
    pub fn accepts(&self, total: i64, tuple: &[i64]) -> bool {
        match self {
            Self::Compared(relation, term) => related(total, *relation, term.value(tuple)),
            Self::Within(range) => range.contains(&total),
            Self::AtLeast(least) => total >= *least,
            Self::OneOf(values) => values.contains(&total),
        }
    }

    pub fn total(&self, vars: &[Var]) -> Total {
        match self {
            Self::Compared(relation, term) => Total::compared(*relation, term.expr(vars)),
            Self::Within(range) => range.clone().into(),
            Self::AtLeast(least) => (*least..).into(),
            Self::OneOf(values) => ValueSet::from_iter(values.iter().copied()).into(),
        }
    }
}

pub fn related(left: i64, relation: Relation, right: i64) -> bool {
    match relation {
        Relation::Eq => left == right,
        Relation::Ne => left != right,
        Relation::Lt => left < right,
        Relation::Le => left <= right,
        Relation::Gt => left > right,
        _ => left >= right,
    }
}

/// What stands in these columns.
pub fn at<T: Copy>(columns: &[usize], all: &[T]) -> Vec<T> {
    columns.iter().map(|&column| all[column]).collect()
}

/// The item at a position that may be out of range.
pub fn item(list: &[i64], position: i64) -> Option<i64> {
    list.get(usize::try_from(position).ok()?).copied()
}

pub struct Dice<'a> {
    pub rng: &'a mut Rng,
    pub model: &'a mut Model,
    pub vars: &'a [Var],
    /// Makes the rule soft.
    pub cost: Option<&'a Cost>,
}

#[derive(Debug)]
pub struct Cost {
    pub name: String,
    pub weight: i64,
    pub priority: i64,
}

impl Dice<'_> {
    pub fn post(&mut self, constraint: impl Constraint) {
        match self.cost {
            None => self.model.post(constraint),
            Some(Cost {
                name,
                weight,
                priority,
            }) => (self.model).post(constraint.named(name).soft(*weight).priority(*priority)),
        }
        .unwrap();
    }

    pub fn one_in(&mut self, times: u32) -> bool {
        self.rng.u32(..times) == 0
    }

    pub fn column(&mut self) -> usize {
        self.rng.usize(..self.vars.len())
    }

    /// Mostly different ones, as far as there are enough.
    pub fn columns(&mut self, count: RangeInclusive<usize>) -> Vec<usize> {
        let mut columns: Vec<_> = (0..self.vars.len()).collect();
        self.rng.shuffle(&mut columns);
        let count = self.rng.usize(count);
        columns.resize_with(count, || self.column());
        if count > 1 && self.one_in(8) {
            columns[0] = columns[count - 1];
        }
        columns
    }

    pub fn list<T>(
        &mut self,
        count: RangeInclusive<usize>,
        mut one: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.rng.usize(count)).map(|_| one(self)).collect()
    }

    pub fn numbers(&mut self, count: usize, range: RangeInclusive<i64>) -> Vec<i64> {
        (0..count).map(|_| self.rng.i64(range.clone())).collect()
    }

    /// A variable one time in `rarity`, and otherwise a constant.
    pub fn term(&mut self, rarity: u32, range: RangeInclusive<i64>) -> Term {
        match self.one_in(rarity) {
            true => Term::Column(self.column()),
            false => Term::Fixed(self.rng.i64(range)),
        }
    }

    pub fn relation(&mut self) -> Relation {
        use Relation::*;
        self.rng.choice([Eq, Eq, Ne, Lt, Le, Le, Gt, Ge]).unwrap()
    }

    pub fn target(&mut self, range: RangeInclusive<i64>) -> Target {
        let value = self.rng.i64(range.clone());
        match self.rng.u8(..7) {
            0 | 1 => Target::Within(value - self.rng.i64(0..=2)..=value),
            2 => Target::AtLeast(value),
            3 => Target::OneOf(self.numbers(3, range)),
            _ => Target::Compared(self.relation(), self.term(2, range)),
        }
    }

    /// For each column, a variable that says whether it is positive.
    pub fn truths(&mut self, columns: &[usize]) -> Vec<Var<bool>> {
        let truth = |x: Var| self.model.define(expr!(x > 0)).unwrap();
        at(columns, self.vars).into_iter().map(truth).collect()
    }

    /// Variables that are declared with all of `declared`, and then fixed to the `values`.
    pub fn padding(&mut self, declared: RangeInclusive<i64>, values: &[i64]) -> Vec<Var> {
        let vars = self.model.ints(values.len(), declared);
        self.model
            .post(SmartTable::allowed(&vars, [values]))
            .unwrap();
        vars
    }
}

//! What long tables of `maximum`, `minimum` and the dictionary orders say, without their rows.

use std::cmp::Ordering;

use smart_table_rules::Relation;

use crate::error::Error;
use crate::formula::Spelling;
use crate::model::data::{Global, Model};
use crate::model::expr::Expr;
use crate::var::VarId;

/// The first half of some distinct variables comes after the second in dictionary order.
#[derive(Clone)]
pub(crate) struct Lex {
    pub vars: Vec<VarId>,
    pub or_equal: bool,
}

/// The last of some distinct variables is the greatest of the others, or else the least.
#[derive(Clone)]
pub(crate) struct Extremum {
    pub vars: Vec<VarId>,
    pub is_greatest: bool,
}

impl Lex {
    pub fn pairs(&self) -> impl DoubleEndedIterator<Item = (VarId, VarId)> {
        let (first, second) = self.vars.split_at(self.vars.len() / 2);
        first.iter().copied().zip(second.iter().copied())
    }
}

impl Global for Lex {
    fn vars(&self) -> Vec<VarId> {
        self.vars.clone()
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let mut orders = self
            .pairs()
            .map(|(x, y)| values[x as usize].cmp(&values[y as usize]));
        let first_difference = orders.find(|order| order.is_ne());
        u64::from(!first_difference.map_or(self.or_equal, Ordering::is_gt))
    }

    fn compared(&self) -> Vec<Vec<VarId>> {
        self.pairs().map(|(own, other)| vec![own, other]).collect()
    }

    fn title(&self, _: &dyn Spelling) -> String {
        "a dictionary order".into()
    }

    /// A chain of variables, each saying whether the tails from there on are in order.
    fn decompose(&self, model: &mut Model) -> Result<(), Error> {
        let mut in_order = Expr::from(self.or_equal);
        for (x, y) in self.pairs().rev() {
            let (x, y) = (Expr::from(model.var::<i64>(x)), model.var::<i64>(y));
            let tie = x.clone().compare(Relation::Ge, y).and(in_order);
            in_order = model
                .define::<bool>(x.compare(Relation::Gt, y).or(tie))?
                .into();
        }
        model.post(in_order)
    }
}

impl Extremum {
    /// The items, and their extreme.
    pub fn parts(&self) -> (&[VarId], VarId) {
        let last = self.vars.len() - 1;
        (&self.vars[..last], self.vars[last])
    }
}

impl Global for Extremum {
    fn vars(&self) -> Vec<VarId> {
        self.vars.clone()
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let (items, extreme) = self.parts();
        let items = items.iter().map(|&item| values[item as usize]);
        let found = if self.is_greatest {
            items.max()
        } else {
            items.min()
        };
        u64::from(found != Some(values[extreme as usize]))
    }

    fn compared(&self) -> Vec<Vec<VarId>> {
        let (items, extreme) = self.parts();
        vec![[&[extreme], items].concat()]
    }

    fn title(&self, _: &dyn Spelling) -> String {
        if self.is_greatest {
            "a maximum"
        } else {
            "a minimum"
        }
        .into()
    }

    fn decompose(&self, model: &mut Model) -> Result<(), Error> {
        let (items, extreme) = self.parts();
        let items = items.iter().map(|&item| model.var::<i64>(item));
        let found = match self.is_greatest {
            true => Expr::maximum(items),
            false => Expr::minimum(items),
        };
        model.post(found.compare(Relation::Eq, model.var::<i64>(extreme)))
    }
}

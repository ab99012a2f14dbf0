//! What posting one constraint needs at hand.

use super::posted::Posted;
use super::terms::needing;
use crate::limits::MAX_PAIRWISE_TERMS;
use crate::xcsp3::instance::{Condition, Expression, List, Operator};
use smart_table_core::{Error, Expr, Model, Relation, Total, ValueSet, Var};

pub type Result<T> = std::result::Result<T, Error>;

/// `complaint` follows the name of the constraint's element.
pub fn refusal(complaint: impl Into<String>) -> Error {
    Error::invalid_argument("XCSP3", complaint)
}

/// The positions of every two of `count` items, each of which has `width` terms.
pub fn pairs(count: usize, width: usize) -> Result<impl Iterator<Item = (usize, usize)>> {
    if (count.saturating_mul(count) / 2).saturating_mul(width) > MAX_PAIRWISE_TERMS {
        return Err(refusal(format!(
            "compares every two of its items, which passes the limit of {MAX_PAIRWISE_TERMS} terms"
        )));
    }
    Ok((0..count).flat_map(move |first| (first + 1..count).map(move |second| (first, second))))
}

/// Whether each of `xs` is in `relation` to its partner in `ys`.
pub fn compare_each(
    xs: &[Expr],
    relation: Relation,
    ys: &[Expr],
) -> impl Iterator<Item = Expr<bool>> {
    (xs.iter().zip(ys)).map(move |(x, y)| x.clone().compare(relation, y.clone()))
}

pub struct Poster<'a> {
    pub model: &'a mut Model,
    pub posted: &'a Posted,
}

impl Poster<'_> {
    /// A variable that equals a term, which from now on has to have a value.
    pub fn var(&mut self, term: &Expression) -> Result<Var> {
        match *term {
            Expression::Variable(place) => Ok(self.posted.created(place)),
            _ => self.model.define(self.posted.number(term)),
        }
    }

    pub fn vars(&mut self, list: &[Expression]) -> Result<Vec<Var>> {
        list.iter().map(|term| self.var(term)).collect()
    }

    /// A variable that equals `number`, so that it is worked out once however often it is used.
    /// If no variable can hold it, it stays as it is. Either way it has to have a value.
    pub fn shared(&mut self, number: Expr) -> Result<Expr> {
        if let Ok(var) = self.model.define::<i64>(number.clone()) {
            return Ok(var.into());
        }
        self.model
            .post(needing(std::slice::from_ref(&number), true.into()))?;
        Ok(number)
    }

    /// A term of a list, as by [`shared`](Self::shared).
    pub fn item(&mut self, term: &Expression) -> Result<Expr> {
        let number = self.posted.number(term);
        match term {
            Expression::Call(_) => self.shared(number),
            _ => Ok(number),
        }
    }

    pub fn items(&mut self, list: &[Expression]) -> Result<Vec<Expr>> {
        list.iter().map(|term| self.item(term)).collect()
    }

    pub fn lists(&mut self, lists: &[List]) -> Result<Vec<Vec<Expr>>> {
        lists.iter().map(|list| self.items(list)).collect()
    }

    /// The [`items`](Self::items), and a value that none of them can be below.
    pub fn items_and_least(&mut self, list: &[Expression]) -> Result<(Vec<Expr>, i64)> {
        let (mut items, mut least) = (Vec::with_capacity(list.len()), i64::MAX);
        for term in list {
            let (item, low) = if let Some(value) = term.constant() {
                (value.into(), value)
            } else if let Ok(var) = self.var(term) {
                let values = self.model.declared_values(var)?;
                (var.into(), values.min().unwrap_or(0))
            } else {
                (self.item(term)?, i64::MIN)
            };
            items.push(item);
            least = least.min(low);
        }
        Ok((items, least))
    }

    /// The values that any of the variables was declared with.
    pub fn values_of(&self, vars: &[Var]) -> Result<ValueSet> {
        let domains = vars.iter().map(|&var| self.model.declared_values(var));
        let domains = domains.collect::<Result<Vec<_>>>()?;
        Ok(domains.into_iter().flat_map(ValueSet::ranges).collect())
    }

    /// A condition as the core's constraints take it.
    pub fn total(&mut self, condition: &Condition) -> Result<Total> {
        if let Operator::Compare(relation) = condition.operator {
            return Ok(Total::compared(relation, self.item(&condition.operand)?));
        }
        let values = condition.values().map(Total::from);
        values.ok_or_else(|| refusal("has a variable in a set, where it takes only values"))
    }

    pub fn totals<'c>(
        &mut self,
        conditions: impl Iterator<Item = (i64, &'c Condition)>,
    ) -> Result<Vec<(i64, Total)>> {
        (conditions.map(|(key, condition)| Ok((key, self.total(condition)?)))).collect()
    }

    /// The greatest number that meets a condition, if all from 0 up to that one do.
    pub fn limit(&mut self, condition: &Condition) -> Result<Option<Expr>> {
        Ok(match condition.operator {
            Operator::Compare(Relation::Le) => Some(self.item(&condition.operand)?),
            Operator::Compare(Relation::Lt) => Some(self.item(&condition.operand)? - 1),
            Operator::In => (condition.values())
                .filter(|values| values.contains(0) && values.ranges().count() == 1)
                .and_then(|values| values.max().map(Expr::from)),
            _ => None,
        })
    }

    /// For each of the `subjects`, whether it meets the condition.
    pub fn each_meets(
        &mut self,
        subjects: &[Expr],
        condition: &Condition,
    ) -> Result<Vec<Expr<bool>>> {
        let subjects = subjects.iter().cloned();
        if let Operator::Compare(relation) = condition.operator {
            let operand = self.item(&condition.operand)?;
            return Ok(subjects
                .map(|subject| subject.compare(relation, operand.clone()))
                .collect());
        }
        let meets =
            |subject| (self.posted).membership(subject, condition.operator, &condition.operand);
        Ok(subjects.map(meets).collect())
    }

    pub fn require_condition(&mut self, subject: Expr, condition: &Condition) -> Result<()> {
        let met = self.each_meets(&[subject], condition)?;
        self.model.post(met)
    }
}

//! `<count>`, `<cardinality>`, `<nValues>` and `<binPacking>`.

use super::poster::{Poster, Result, pairs, refusal};
use crate::limits::{MAX_PAIRWISE_TERMS, MAX_QUADRATIC};
use crate::xcsp3::instance::{Condition, Expression, Loads, Operator};
use smart_table_core::{
    Expr, Relation, Task, Total, ValueSet, at_most_one, bin_packing, cardinality, cumulative,
    n_values_except,
};

/// With more possible bins than this for each item, the bins are not listed.
const MAX_BINS_PER_ITEM: u64 = 16;

fn refuse_many_comparisons(items: usize, values: usize) -> Result<()> {
    if items.saturating_mul(values) > MAX_PAIRWISE_TERMS {
        return Err(refusal(format!(
            "compares each item with each value, which passes the limit of {MAX_PAIRWISE_TERMS} terms"
        )));
    }
    Ok(())
}

fn hits(items: &[Expr], value: &Expr) -> Vec<Expr<bool>> {
    let is_hit = |item: &Expr| item.clone().compare(Relation::Eq, value.clone());
    items.iter().map(is_hit).collect()
}

impl Poster<'_> {
    pub(super) fn count(
        &mut self,
        list: &[Expression],
        values: &[Expression],
        condition: &Condition,
    ) -> Result<()> {
        if let Some(constants) = values.iter().map(Expression::constant).collect() {
            let count = Expr::among(self.items(list)?, constants);
            return self.require_condition(count, condition);
        }
        let bound = (condition.operator, condition.operand.constant());
        if let (
            [value],
            (Operator::Compare(Relation::Le), Some(1)) | (Operator::Compare(Relation::Lt), Some(2)),
        ) = (values, bound)
            && (1..=MAX_QUADRATIC).contains(&list.len())
        {
            let (vars, value) = (self.vars(list)?, self.var(value)?);
            return self.model.post(at_most_one(&vars, value));
        }
        refuse_many_comparisons(list.len(), values.len())?;
        let values = self.items(values)?;
        let is_hit = |item: Expr| {
            let equal = values
                .iter()
                .map(|value| item.clone().compare(Relation::Eq, value.clone()));
            Expr::any(equal).as_int()
        };
        let total = self.items(list)?.into_iter().map(is_hit).sum();
        self.require_condition(total, condition)
    }

    pub(super) fn cardinality(
        &mut self,
        list: &[Expression],
        values: &[Expression],
        occurs: &[Condition],
        closed: bool,
    ) -> Result<()> {
        let constants: Option<Vec<i64>> = values.iter().map(Expression::constant).collect();
        if let Some(constants) = constants {
            let totals = self.totals(constants.into_iter().zip(occurs))?;
            let counted = cardinality(&self.vars(list)?, totals);
            return (self.model).post(if closed { counted.closed() } else { counted });
        }
        refuse_many_comparisons(list.len(), values.len())?;
        let (items, values) = (self.items(list)?, self.items(values)?);
        for (value, condition) in values.iter().zip(occurs) {
            self.require_condition(Expr::count(hits(&items, value)), condition)?;
        }
        let mut listed = items.iter().filter(|_| closed);
        listed.try_for_each(|item| self.model.post(Expr::any(hits(&values, item))))
    }

    pub(super) fn n_values(
        &mut self,
        list: &[Expression],
        except: &ValueSet,
        condition: &Condition,
    ) -> Result<()> {
        let (vars, count) = (self.vars(list)?, self.total(condition)?);
        let except = Vec::from_iter(except.values());
        self.model.post(n_values_except(&vars, &except, count))
    }

    pub(super) fn bin_packing(
        &mut self,
        list: &[Expression],
        sizes: &[i64],
        loads: &Loads,
    ) -> Result<()> {
        let vars = self.vars(list)?;
        let condition = match loads {
            Loads::OfEach(each) => {
                let loads = self.totals(each.iter().map(|(bin, load)| (*bin, load)))?;
                return self.model.post(bin_packing(&vars, sizes, loads));
            }
            Loads::OfUsed(_) if vars.is_empty() => return Ok(()),
            Loads::OfUsed(condition) => condition,
        };
        let bins = self.values_of(&vars)?;
        let are_few = bins.size() <= MAX_BINS_PER_ITEM * vars.len() as u64;
        let pack = |poster: &mut Self, load: Total| {
            let loads = bins.values().map(|bin| (bin, load.clone()));
            poster.model.post(bin_packing(&vars, sizes, loads))
        };
        let least_size = sizes.iter().copied().min().unwrap_or(0);
        // Where a used bin keeps a limit, so does an empty one.
        if let (Some(limit), 0..) = (self.limit(condition)?, least_size) {
            if are_few {
                return pack(self, Total::compared(Relation::Le, limit));
            }
            let tasks = Vec::from_iter(vars.iter().map(|&bin| Task::new(bin, 1)));
            if self.model.post(cumulative(&tasks, sizes, limit)).is_ok() {
                return Ok(());
            }
        }
        // Where all items have a size, only an empty bin has the load 0.
        if let (Some(allowed), 1.., true) = (condition.values(), least_size, are_few) {
            let or_empty: ValueSet = allowed.ranges().chain([0..=0]).collect();
            return pack(self, or_empty.into());
        }
        drop(pairs(vars.len(), 2)?);
        let items = Vec::from_iter(vars.iter().map(Expr::from));
        items.iter().try_for_each(|bin| {
            let shares = hits(&items, bin).into_iter().zip(sizes);
            let load = shares.map(|(hit, &size)| hit.as_int() * size).sum();
            self.require_condition(load, condition)
        })
    }
}

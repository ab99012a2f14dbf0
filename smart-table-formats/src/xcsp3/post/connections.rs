//! `<circuit>`, `<channel>`, `<flow>`, `<minimumArg>` and `<maximumArg>`.

use super::poster::{Poster, Result};
use crate::xcsp3::instance::{Condition, Expression, Indexed, Operator, Rank};
use smart_table_core::{
    Expr, Relation, Var, channel, circuit, flow, maximum_arg, minimum_arg, one_hot,
};

impl Poster<'_> {
    /// A variable for a term that is a position counted from `start`, now counted from 0.
    fn position(&mut self, term: &Expression, start: i64) -> Result<Var> {
        self.model.define(self.posted.number(term) - start)
    }

    fn positions(&mut self, list: &[Expression], start: i64) -> Result<Vec<Var>> {
        list.iter().map(|term| self.position(term, start)).collect()
    }

    pub(super) fn circuit(&mut self, next: &Indexed, size: Option<&Expression>) -> Result<()> {
        let next = self.positions(&next.list, next.start)?;
        self.model.post(circuit(&next))?;
        let Some(size) = size else { return Ok(()) };
        let is_visited = |(at, &next): (i64, &Var)| Expr::from(next).compare(Relation::Ne, at);
        let visited = Expr::count((0..).zip(&next).map(is_visited));
        (self.model).post(visited.compare(Relation::Eq, self.posted.number(size)))
    }

    pub(super) fn channel(&mut self, first: &Indexed, second: Option<&Indexed>) -> Result<()> {
        let x = self.positions(&first.list, second.unwrap_or(first).start)?;
        let y = match second {
            Some(second) => self.positions(&second.list, first.start)?,
            None => x.clone(),
        };
        self.model.post(channel(&x, &y))
    }

    pub(super) fn one_hot(&mut self, flags: &Indexed, index: &Expression) -> Result<()> {
        let is_set = |flag| (self.model).define(self.posted.number(flag).compare(Relation::Eq, 1));
        let set: Vec<Var<bool>> = flags.list.iter().map(is_set).collect::<Result<_>>()?;
        let index = self.position(index, flags.start)?;
        self.model.post(one_hot(&set, index))
    }

    pub(super) fn flow(
        &mut self,
        list: &[Expression],
        arcs: &[(i64, i64)],
        balance: &[(i64, Condition)],
        cost: Option<&Expression>,
    ) -> Result<()> {
        let amounts = self.vars(list)?;
        let supplies = self.totals(balance.iter().map(|(node, supply)| (*node, supply)))?;
        self.model.post(flow(&amounts, arcs, supplies))?;
        cost.map_or(Ok(()), |cost| self.model.post(self.posted.truth(cost)))
    }

    pub(super) fn arg(
        &mut self,
        operator: Operator,
        items: &Indexed,
        rank: Rank,
        condition: &Condition,
    ) -> Result<()> {
        let (mut vars, start) = (self.vars(&items.list)?, items.start);
        if rank == Rank::Any {
            let best: Var = self.model.define(match operator {
                Operator::Min => Expr::<i64>::minimum(&vars),
                _ => Expr::maximum(&vars),
            })?;
            if condition.operator == Operator::Compare(Relation::Eq) {
                let picked = Expr::lookup(self.item(&condition.operand)? - start, &vars);
                return self.model.post(picked.compare(Relation::Eq, best));
            }
            let positions = Vec::from_iter((start..=i64::MAX).take(vars.len()).map(Expr::from));
            let is_best = vars
                .iter()
                .map(|&var| Expr::from(var).compare(Relation::Eq, best));
            let ways = self
                .each_meets(&positions, condition)?
                .into_iter()
                .zip(is_best);
            return (self.model).post(Expr::any(ways.map(|(meets, is_best)| meets.and(is_best))));
        }
        let index = self.model.int(0..vars.len());
        let mut position = Expr::from(index);
        if rank == Rank::Last {
            vars.reverse();
            position = Expr::from(vars.len() as i64 - 1) - index;
        }
        match operator {
            Operator::Min => self.model.post(minimum_arg(&vars, index))?,
            _ => self.model.post(maximum_arg(&vars, index))?,
        }
        self.require_condition(position + start, condition)
    }
}

//! The constraints whose index picks an item: `<element>`, and `<minimum>` or `<maximum>`.

use super::poster::{Poster, Result, pairs};
use crate::limits::MAX_QUADRATIC;
use crate::xcsp3::instance::{Condition, Expression, Index, List, Operator, Rank};
use smart_table_core::{Expr, Relation};

impl Poster<'_> {
    pub(super) fn element(
        &mut self,
        list: &[Expression],
        indices: &[Index],
        rank: Rank,
        condition: &Condition,
    ) -> Result<()> {
        let items = self.items(list)?;
        if rank == Rank::Any && !indices.is_empty() {
            let picked = self.lookup(items, indices)?;
            return self.require_condition(picked, condition);
        }
        let matches = self.each_meets(&items, condition)?;
        self.pick(&matches, indices, rank)
    }

    pub(super) fn extremum(
        &mut self,
        operator: Operator,
        list: &[Expression],
        index: &Index,
        rank: Rank,
        condition: Option<&Condition>,
    ) -> Result<()> {
        let (items, indices) = (self.items(list)?, std::slice::from_ref(index));
        let extremum = self.shared(match operator {
            Operator::Min => Expr::minimum(items.clone()),
            _ => Expr::maximum(items.clone()),
        })?;
        if let Some(condition) = condition {
            self.require_condition(extremum.clone(), condition)?;
        }
        let is_extreme = |item: Expr| item.compare(Relation::Eq, extremum.clone());
        if rank == Rank::Any {
            let picked = self.lookup(items, indices)?;
            return self.model.post(is_extreme(picked));
        }
        let matches = Vec::from_iter(items.into_iter().map(is_extreme));
        self.pick(&matches, indices, rank)
    }

    /// The item that the indices point at. As one number, it has bounds that a search can reason
    /// on, which a disjunction over the items has not.
    fn lookup(&mut self, mut items: Vec<Expr>, indices: &[Index]) -> Result<Expr> {
        for index in indices.iter().rev() {
            let position = self.item(&index.term)? - index.start;
            let pick = |row: &[Expr]| Expr::lookup(position.clone(), row.iter().cloned());
            items = items.chunks(index.len).map(pick).collect();
        }
        Ok(items.remove(0))
    }

    /// The indices point at one of the `matches` that holds: the paper's Element, a row an item.
    fn pick(&mut self, matches: &[Expr<bool>], indices: &[Index], rank: Rank) -> Result<()> {
        if let ([index], Rank::First | Rank::Last, true) =
            (indices, rank, matches.len() > MAX_QUADRATIC)
        {
            // A row that names every item before its own would make the table quadratic.
            let position = self.item(&index.term)? - index.start;
            let relation = if rank == Rank::First {
                Relation::Le
            } else {
                Relation::Ge
            };
            for (place, matched) in (0_i64..).zip(matches) {
                let is_no_further = position.clone().compare(relation, place);
                self.model.post(matched.clone().implies(is_no_further))?;
            }
            return self.pick(matches, indices, Rank::Any);
        }
        let mut misses = Vec::new();
        if rank != Rank::Any {
            drop(pairs(matches.len(), 1)?);
            misses.extend(matches.iter().map(|matched| !matched.clone()));
        }
        let terms = self.items(&List::from_iter(
            indices.iter().map(|index| index.term.clone()),
        ))?;
        let rows = matches.iter().enumerate().map(|(place, matched)| {
            let (mut row, mut rest) = (vec![matched.clone()], place);
            for (index, term) in indices.iter().zip(&terms).rev() {
                let value = Expr::from(index.start) + (rest % index.len) as i64;
                row.push(term.clone().compare(Relation::Eq, value));
                rest /= index.len;
            }
            match rank {
                Rank::Any => {}
                Rank::First => row.extend_from_slice(&misses[..place]),
                Rank::Last => row.extend_from_slice(&misses[place + 1..]),
            }
            Expr::all(row)
        });
        self.model.post(Expr::any(rows))
    }
}

//! Each form of constraint but `<extension>`, in the words of the core's public API.

use super::poster::{Poster, Result, compare_each, pairs};
use crate::lex;
use crate::limits::MAX_QUADRATIC;
use crate::xcsp3::instance::{Expression, Form, List};
use smart_table_core::{Expr, Relation, ValueSet, all_different, all_different_except};

fn are_equal(xs: &[Expr], ys: &[Expr]) -> Expr<bool> {
    Expr::all(compare_each(xs, Relation::Eq, ys))
}

impl Poster<'_> {
    pub fn post(&mut self, form: &Form) -> Result<()> {
        match form {
            Form::Predicate(predicate) => self.model.post(self.posted.truth(predicate)),
            Form::Extension { .. } => unreachable!("a table is posted with those of its group"),
            Form::Count {
                list,
                values,
                condition,
            } => self.count(list, values, condition),
            Form::AllDifferent { lists, except } => lists.iter().try_for_each(|list| {
                let vars = self.vars(list)?;
                match except.is_empty() {
                    true => self.model.post(all_different(&vars)),
                    false => (self.model).post(all_different_except(
                        &vars,
                        &Vec::from_iter(except.values()),
                    )),
                }
            }),
            Form::DistinctLists { lists, except } => self.distinct_lists(lists, except),
            Form::EqualLists { lists, except } => self.equal_lists(lists, except),
            Form::AllEqualExcept { list, except } => self.all_equal_except(list, except),
            Form::Element {
                list,
                indices,
                rank,
                condition,
            } => self.element(list, indices, *rank, condition),
            Form::Extremum {
                operator,
                list,
                index,
                rank,
                condition,
            } => self.extremum(*operator, list, index, *rank, condition.as_ref()),
            Form::Lex { chains, relation } => {
                let mut neighbours = chains.iter().flat_map(|chain| chain.windows(2));
                neighbours.try_for_each(|pair| match relation {
                    Relation::Gt | Relation::Ge => self.lex_greater(&pair[0], &pair[1], *relation),
                    _ => self.lex_greater(&pair[1], &pair[0], relation.flipped()),
                })
            }
            Form::NoOverlap {
                origins,
                lengths,
                zero_ignored,
            } => self.no_overlap(origins, lengths, *zero_ignored),
            Form::Global(global) => self.global(global),
        }
    }

    /// The paper's VectorDiff for each pair.
    fn distinct_lists(&mut self, lists: &[List], except: &[List]) -> Result<()> {
        let mut pairs = pairs(
            lists.len(),
            lists[0].len().max(1).saturating_mul(1 + except.len()),
        )?;
        let (lists, except) = (self.lists(lists)?, self.lists(except)?);
        pairs.try_for_each(|(first, second)| {
            let differ = compare_each(&lists[first], Relation::Ne, &lists[second]);
            let excuses = except.iter().map(|tuple| are_equal(&lists[first], tuple));
            self.model.post(Expr::any(differ.chain(excuses)))
        })
    }

    fn equal_lists(&mut self, lists: &[List], except: &[List]) -> Result<()> {
        let mut pairs = pairs(
            lists.len(),
            lists[0].len().max(1).saturating_mul(1 + 2 * except.len()),
        )?;
        let (lists, except) = (self.lists(lists)?, self.lists(except)?);
        pairs.try_for_each(|(first, second)| {
            let (xs, ys) = (&lists[first], &lists[second]);
            let excuses = except
                .iter()
                .flat_map(|tuple| [are_equal(xs, tuple), are_equal(ys, tuple)]);
            self.model
                .post(Expr::any(excuses.chain([are_equal(xs, ys)])))
        })
    }

    fn all_equal_except(&mut self, list: &[Expression], except: &ValueSet) -> Result<()> {
        let items = self.items(list)?;
        if items.len() > MAX_QUADRATIC {
            return self.equal_unless_excused(&items, |item| item.is_in(except.clone()));
        }
        pairs(items.len(), 1)?.try_for_each(|(first, second)| {
            let (x, y) = (&items[first], &items[second]);
            let [x_excused, y_excused] = [x, y].map(|item| item.clone().is_in(except.clone()));
            let equal = x.clone().compare(Relation::Eq, y.clone());
            self.model.post(Expr::any([x_excused, y_excused, equal]))
        })
    }

    /// Each item that is not excused equals the greatest of those, which needs no pairs.
    fn equal_unless_excused(
        &mut self,
        items: &[Expr],
        is_excused: impl Fn(Expr) -> Expr<bool>,
    ) -> Result<()> {
        let least = self.shared(Expr::minimum(items.iter().cloned()))?;
        let candidate =
            |item: &Expr| Expr::if_else(is_excused(item.clone()), least.clone(), item.clone());
        let common = self.shared(Expr::maximum(items.iter().map(candidate)))?;
        items.iter().try_for_each(|item| {
            let is_common = item.clone().compare(Relation::Eq, common.clone());
            self.model.post(is_excused(item.clone()).or(is_common))
        })
    }

    /// `relation` is `>` or `>=`.
    fn lex_greater(
        &mut self,
        xs: &[Expression],
        ys: &[Expression],
        relation: Relation,
    ) -> Result<()> {
        if lex::is_one_table(xs.len()) {
            let (xs, ys) = (self.vars(xs)?, self.vars(ys)?);
            return self.model.post(lex::table(&xs, relation, &ys));
        }
        let (xs, ys) = (self.items(xs)?, self.items(ys)?);
        lex::post_chain(self.model, xs, relation, ys)
    }
}

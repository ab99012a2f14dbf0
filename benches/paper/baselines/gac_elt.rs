//! GACElt: Element on watched literals (Gent, Jefferson and Miguel, CP 2006).

use smart_table_core::{Conflict, Context, Cost, Error, Event, Propagator, Setup, Var};

/// `list[index] == result`. Watches are not trailed: one that is valid below a node is valid at it.
#[derive(Clone)]
pub struct GacElt {
    index: Var,
    list: Vec<Var>,
    result: Var,
    /// For each position, a value that its variable shares with `result`.
    shared_value: Vec<i64>,
    /// For each value of `result` from `least` on, a position that has it.
    position_of: Vec<u32>,
    least: i64,
    doomed: Vec<i64>,
}

const INDEX: usize = 0;
const RESULT: usize = 1;
const LIST: usize = 2;

impl GacElt {
    /// Takes memory for each value from the least to the greatest of `result`.
    pub fn new(index: Var, list: &[Var], result: Var) -> Self {
        Self {
            index,
            list: list.to_vec(),
            result,
            shared_value: vec![0; list.len()],
            position_of: Vec::new(),
            least: 0,
            doomed: Vec::new(),
        }
    }

    /// Returns whether the variable at some position that `index` has may have changed.
    fn revise_index(&mut self, context: &mut Context<'_>) -> Result<bool, Conflict> {
        let (result, mut list_changed) = (context.domain(self.result), false);
        self.doomed.clear();
        for position in context.domain(self.index).values() {
            let changed = context.may_have_changed(LIST + position as usize);
            list_changed |= changed;
            if !changed && !context.may_have_changed(RESULT) {
                continue;
            }
            let item = context.domain(self.list[position as usize]);
            let watched = &mut self.shared_value[position as usize];
            if item.contains(*watched) && result.contains(*watched) {
                continue;
            }
            let (few, many) = if item.size() < result.size() {
                (item, result)
            } else {
                (result, item)
            };
            match few.values().find(|&value| many.contains(value)) {
                Some(value) => *watched = value,
                None => self.doomed.push(position),
            }
        }
        (self.doomed.iter()).try_for_each(|&position| context.remove(self.index, position))?;
        Ok(list_changed)
    }

    fn revise_result(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let index = context.domain(self.index);
        self.doomed.clear();
        for value in context.domain(self.result).values() {
            let has = |position: i64| context.domain(self.list[position as usize]).contains(value);
            let watched = &mut self.position_of[(value - self.least) as usize];
            if index.contains(i64::from(*watched)) && has(i64::from(*watched)) {
                continue;
            }
            match index.values().find(|&position| has(position)) {
                Some(position) => *watched = position as u32,
                None => self.doomed.push(value),
            }
        }
        (self.doomed.iter()).try_for_each(|&value| context.remove(self.result, value))
    }

    /// Keeps the values of `var` that `other` has.
    fn restrict(
        &mut self,
        context: &mut Context<'_>,
        var: Var,
        other: Var,
    ) -> Result<(), Conflict> {
        let allowed = context.domain(other);
        if let Some(value) = allowed.value() {
            return context.assign(var, value);
        }
        self.doomed.clear();
        let values = context.domain(var).values();
        self.doomed
            .extend(values.filter(|&value| !allowed.contains(value)));
        (self.doomed.iter()).try_for_each(|&value| context.remove(var, value))
    }
}

impl Propagator for GacElt {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        for &var in [self.index, self.result].iter().chain(&self.list) {
            setup.watch(var, Event::Any)?;
        }
        let values = setup.values(self.result)?;
        self.least = values.min().unwrap_or(0);
        self.position_of = vec![0; (values.max().unwrap_or(0) - self.least) as usize + 1];
        setup.idempotent();
        setup.cost(if self.list.len() <= 4 {
            Cost::Low
        } else {
            Cost::Medium
        });
        Ok(())
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let index_changed = context.may_have_changed(INDEX);
        if index_changed {
            context.at_least(self.index, 0)?;
            context.at_most(self.index, self.list.len() as i64 - 1)?;
        }
        let revise = !context.domain(self.index).is_fixed()
            && (self.revise_index(context)? || index_changed);
        match context.domain(self.index).value() {
            Some(position) => {
                let item = self.list[position as usize];
                self.restrict(context, self.result, item)?;
                self.restrict(context, item, self.result)?;
                if context.domain(item).is_fixed() {
                    context.sleep();
                }
            }
            None if revise => self.revise_result(context)?,
            None => {}
        }
        Ok(())
    }
}

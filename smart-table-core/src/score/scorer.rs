//! Works out which items some values break.
//!
//! The values need not be those of a search of this very model. They have none for the helpers of
//! soft items, nor for any variable that was made after they were found. A definition gives its
//! variable a value, and an item that is then complete goes to the evaluator. Any other is
//! *doubtful*: it has a helper that is not defined, or a user's propagator. The judge decides those.

use smart_table_rules::sort;

use super::judge::Judge;
use super::report::{BrokenRule, Charge, Score};
use crate::error::Error;
use crate::evaluate::Evaluator;
use crate::formula::Spelling;
use crate::model::{Demand, Item, Model, Statement};
use crate::solution::Solution;

impl Model {
    /// What a solution costs, by name and by priority, and which rules it breaks.
    ///
    /// The solution may be from any goal, and from before more was posted.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let hours = model.ints(3, 6..=10);
    /// model.post(constraint!(sum(&hours) == 27))?;
    /// let short_days = Vec::from_iter(hours.iter().map(|&day| constraint!(day <= 8)));
    /// model.post(short_days.named("overtime").soft(5))?;
    ///
    /// let plan = model.search().best().into_solution().unwrap();
    /// assert_eq!(model.score(&plan).to_string(), "\
    /// priority 0 costs 10
    ///   overtime: 10 (2 broken)");
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    ///
    /// # Panics
    /// Like [`Solution::value`]: where [`try_score`](Self::try_score) gives an error.
    #[track_caller]
    pub fn score(&self, solution: &Solution) -> Score {
        match self.try_score(solution) {
            Ok(score) => score,
            Err(error) => panic!("{error}"),
        }
    }

    /// The same as [`score`](Self::score).
    ///
    /// # Errors
    /// If a rule has a variable that the solution lacks, and that nothing defines.
    pub fn try_score(&self, solution: &Solution) -> Result<Score, Error> {
        let values = Vec::from_iter(solution.values_in(self).map(|(_, value)| value));
        let scorer = Scorer::new(self, values.len(), self.items.iter().collect())?;
        let mut score = Score::default();
        for (item, distance) in scorer.items.iter().zip(scorer.measure(values)) {
            let (priority, cost) = cost_of(item, distance);
            let charge = || {
                let rule = self.rules[item.rule].label.to_string();
                let own = item
                    .name
                    .as_deref()
                    .map_or_else(|| rule.clone(), String::from);
                Charge {
                    rule,
                    name: own,
                    priority,
                    cost,
                }
            };
            match item.demand {
                Demand::Penalty { .. } => score.penalties.push(charge()),
                _ if distance == 0 => {}
                _ => score.broken.push(BrokenRule {
                    charge: charge(),
                    is_soft: matches!(item.demand, Demand::Soft(_)),
                    item: item.position,
                    key: item.key,
                    distance: u64::try_from(distance).unwrap_or(u64::MAX),
                }),
            }
        }
        Ok(score)
    }
}

/// The priority and the cost of an item, given its [measure](Scorer::measure).
fn cost_of(item: &Item, measure: i128) -> (i64, i64) {
    match &item.demand {
        Demand::Hard(_) => (0, 0),
        Demand::Soft(soft) => (soft.priority, if measure > 0 { soft.weight } else { 0 }),
        Demand::Penalty { priority, .. } => (*priority, measure as i64),
    }
}

/// Scores any number of solutions that have values for the same variables.
pub(crate) struct Scorer<'m> {
    model: &'m Model,
    items: Vec<&'m Item>,
    /// The statements that give the missing variables their values, in order.
    definitions: Vec<&'m Statement>,
    /// For each of the items.
    is_doubtful: Vec<bool>,
    judge: Option<Judge>,
}

impl<'m> Scorer<'m> {
    /// For the costs of the model's own solutions.
    pub fn of_costs(model: &'m Model) -> Self {
        let costs = model.items.iter().filter(|item| !item.is_hard());
        let scorer = Self::new(model, model.vars.len(), costs.collect());
        scorer.expect("a solution has every variable that is no helper of a soft item")
    }

    /// The solutions have values for the first `given` variables.
    fn new(model: &'m Model, given: usize, items: Vec<&'m Item>) -> Result<Self, Error> {
        let mut is_known = vec![true; given];
        is_known.resize(model.vars.len(), false);
        let mut statements =
            Vec::from_iter(model.statements().filter(|_| given < model.vars.len()));
        for item in &items {
            if let Demand::Soft(soft) = &item.demand {
                is_known[item.helpers.start as usize..item.helpers.end as usize].fill(false);
                statements.extend(soft.statements.iter().map(|posted| &posted.statement));
            }
        }
        statements.retain(|statement| {
            let Some(defined) = statement
                .defined_var()
                .filter(|&var| !is_known[var as usize])
            else {
                return false;
            };
            let has_operands =
                (statement.vars().iter()).all(|&var| var == defined || is_known[var as usize]);
            is_known[defined as usize] = has_operands;
            has_operands
        });
        let is_doubtful = items.iter().map(|item| is_doubtful(model, item, &is_known));
        let is_doubtful: Vec<_> = is_doubtful.collect::<Result<_, _>>()?;
        let doubtful = items
            .iter()
            .zip(&is_doubtful)
            .filter(|&(_, &is_doubtful)| is_doubtful);
        let doubtful = Vec::from_iter(doubtful.map(|(&item, _)| item));
        Ok(Self {
            model,
            judge: (!doubtful.is_empty()).then(|| Judge::new(model, &doubtful, is_known)),
            items,
            definitions: statements,
            is_doubtful,
        })
    }

    /// The cost at each priority, from the highest down. So the least list is that of the best plan.
    pub fn costs(&self, values: &[i64]) -> Vec<i64> {
        let measures = self.measure(values.to_vec());
        let mut costs = Vec::from_iter(
            self.items
                .iter()
                .zip(measures)
                .map(|(item, measure)| cost_of(item, measure)),
        );
        sort::by_key(&mut costs, |&(priority, _)| !sort::signed(priority));
        let total = |alike: &[(i64, i64)]| alike.iter().map(|&(_, cost)| cost).sum();
        costs.chunk_by(|a, b| a.0 == b.0).map(total).collect()
    }

    /// For each item, the value of its penalty, or else how far it is from holding.
    fn measure(&self, mut values: Vec<i64>) -> Vec<i128> {
        let mut evaluator = Evaluator::default();
        values.resize(self.model.vars.len(), 0);
        for &definition in &self.definitions {
            if let Some(var) = definition.defined_var() {
                values[var as usize] = evaluator.defined_value(definition, &values) as i64;
            }
        }
        let mut verdicts = self.judge.iter().flat_map(|judge| judge.keeps(&values));
        let mut measure = |item: &Item, is_doubtful: bool| match item.demand {
            Demand::Penalty { var, .. } => values[var as usize].into(),
            _ if is_doubtful => i128::from(verdicts.next() != Some(true)),
            _ => (self.model.statements_of_item(item).iter())
                .map(|posted| i128::from(evaluator.violation(&posted.statement, &values)))
                .sum(),
        };
        (self.items.iter().zip(&self.is_doubtful))
            .map(|(item, &is_doubtful)| measure(item, is_doubtful))
            .collect()
    }
}

/// It is an error if the item has a variable without a value that is not its own.
fn is_doubtful(model: &Model, item: &Item, is_known: &[bool]) -> Result<bool, Error> {
    let statements = model
        .statements_of_item(item)
        .iter()
        .map(|posted| &posted.statement);
    let mut missing = Vec::from_iter(statements.clone().flat_map(Statement::vars));
    if let Demand::Penalty { var, .. } = item.demand {
        missing.push(var);
    }
    missing.retain(|&var| !is_known[var as usize]);
    if let Some(&var) = missing.iter().find(|var| !item.helpers.contains(var)) {
        let reason = format!(
            "has no value for {}, which the rule {} needs; it is from another model, or from before the variable was made",
            model.name_of(var),
            model.rules[item.rule].label
        );
        return Err(Error::invalid_argument("the solution to score", reason));
    }
    Ok(!missing.is_empty() || { statements }
        .any(|statement| matches!(statement, Statement::Propagator(_))))
}

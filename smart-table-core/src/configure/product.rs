//! A model as all the users of a configurator share it.
//!
//! The rules that work totals out by formulas are left out of what is compiled. Each is a [`Layer`],
//! which restates a question as some that speak only of the other variables.

use std::sync::Arc;

use smart_table_rules::Collect;

use super::answers::{Answers, Layer};
use super::branches::Brancher;
use super::budget::Budget;
use super::diagram::Diagram;
use super::methods::{Method, Methods};
use super::sizes::Sizer;
use crate::model::Model;
use crate::search::{Deadline, Stopwatch};
use crate::solution::Tags;
use crate::var::Var;

pub(super) struct Product {
    pub model: Arc<Model>,
    pub tags: Tags,
    pub answers: Arc<dyn Answers>,
    /// What is below all layers.
    plain: Arc<Methods>,
}

impl Product {
    pub fn new(model: &Model, budget: Budget, deadline: Deadline<'_>) -> Self {
        let model = Arc::new(model.clone());
        let (plain, answers) = layered(&model, budget, deadline).unwrap_or_else(|| {
            // The compiler would try each value of a total with each of its inputs.
            let plain = Arc::new(Methods::by_search(model.clone(), budget));
            (plain.clone(), plain)
        });
        Self {
            tags: Tags::of(&model),
            model,
            answers,
            plain,
        }
    }

    pub fn stopwatch(&self) -> Stopwatch {
        self.plain.stopwatch()
    }

    pub fn is_compiled(&self) -> bool {
        !matches!(self.plain.method, Method::Search)
    }

    /// The diagram, if it has the whole model.
    pub fn diagram(&self) -> Option<&Diagram> {
        match (
            &self.plain.method,
            &self.model.computed,
            &self.model.by_size,
        ) {
            (Method::Diagram(diagram), None, None) => Some(diagram),
            _ => None,
        }
    }
}

/// `None` if a program has added a rule on a total that a layer works out.
fn layered(
    model: &Arc<Model>,
    budget: Budget,
    deadline: Deadline<'_>,
) -> Option<(Arc<Methods>, Arc<dyn Answers>)> {
    // The rule of the sizes is posted first, so it keeps its number without the other.
    let middle = match &model.computed {
        Some(own) => without_rule(model, own.rule, &own.outputs, deadline)?,
        None => model.clone(),
    };
    let bottom = match &model.by_size {
        Some(own) => without_rule(&middle, own.rule, &own.totals, deadline)?,
        None => middle.clone(),
    };
    let plain = Arc::new(Methods::new(bottom, budget, deadline));
    let mut answers: Arc<dyn Answers> = plain.clone();
    let layer = |model, rule, outputs: &[Var], below| Layer {
        model,
        rule,
        outputs: outputs.to_vec(),
        below,
    };
    if let Some(own) = &model.by_size {
        answers = Arc::new(Sizer::new(
            layer(middle, own.rule, &own.totals, answers),
            own,
        ));
    }
    if let Some(own) = &model.computed {
        answers = Arc::new(Brancher::new(
            layer(model.clone(), own.rule, &own.outputs, answers),
            own,
        ));
    }
    Some((plain, answers))
}

/// `None` if another rule speaks of the outputs, or if the deadline passes.
fn without_rule(
    model: &Model,
    rule: usize,
    outputs: &[Var],
    deadline: Deadline<'_>,
) -> Option<Arc<Model>> {
    let (problem, rules) = (
        model.problem_within(&|| deadline.has_passed())?,
        0..model.rules.len(),
    );
    let mut watched = (rules.clone().filter(|&other| other != rule))
        .flat_map(|other| problem.filters_of(other))
        .flat_map(|filter| &filter.watches);
    let is_kept = rules.map(|other| other != rule).collect_vec();
    (watched.all(|&(var, _)| outputs.iter().all(|own| own.id != var)))
        .then(|| Arc::new(model.with_rules(&is_kept)))
}

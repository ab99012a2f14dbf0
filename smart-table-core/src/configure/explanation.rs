//! Minimal reasons: which choices, and which rules, leave no solution.

use std::fmt;

use smart_table_rules::sort;

use super::decision::Decision;
use super::minimal::minimal;
use super::product::Product;
use crate::engine::Problem;
use crate::model::Model;
use crate::search::{Stopwatch, TimedOut};

/// Choices and rules that together leave no solution. It prints as a sentence.
///
/// Nothing in it is spare. Without any one of its choices, the others have a solution under all
/// the model's rules. Without any one of its rules, the others allow its choices. Where there are
/// several such reasons, this is one of them, and not always the shortest.
#[derive(Clone, PartialEq, Eq)]
pub struct Explanation {
    decisions: Vec<Decision>,
    rules: Vec<String>,
    sentence: String,
}

impl Explanation {
    /// The choices, in the order in which they were made.
    ///
    /// A refused choice is among them. The value that
    /// [`why_not`](crate::Configurator::why_not) was asked about is not.
    pub fn decisions(&self) -> &[Decision] {
        &self.decisions
    }

    /// The rules, in the order in which they were posted: each one's name, or its file and line.
    pub fn rules(&self) -> &[String] {
        &self.rules
    }

    /// `asked` and `decisions` together must have no solution.
    pub(super) fn find(
        product: &Product,
        asked: Option<Decision>,
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Result<Self, TimedOut> {
        let (model, problem) = (&product.model, product.model.problem());
        let with_asked = |some: &[usize]| -> Vec<_> {
            some.iter().map(|&at| decisions[at]).chain(asked).collect()
        };
        let positions: Vec<_> = (0..decisions.len()).collect();
        let culprits = minimal(&positions, &mut |some| {
            Ok(!product.answers.allows(&with_asked(some), stopwatch)?)
        })?;
        let assumed = with_asked(&culprits);
        let rules = minimal(&nearest_rules(problem, &assumed), &mut |some| {
            Ok(product
                .answers
                .complete_under(some, &assumed, stopwatch)?
                .is_none())
        })?;

        let decisions: Vec<_> = culprits.iter().map(|&at| decisions[at]).collect();
        let label = |&rule: &usize| model.rules[rule].label.to_string();
        let rules: Vec<_> = rules.iter().map(label).collect();
        Ok(Self {
            sentence: sentence(model, &assumed, &rules),
            decisions,
            rules,
        })
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

/// It prints the sentence too, since `unwrap` and a `?` in `main` show this form.
impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

/// The last of `assumed` is the subject.
fn sentence(model: &Model, assumed: &[Decision], rules: &[String]) -> String {
    let choices: Vec<_> = assumed.iter().map(|d| d.describe(model)).collect();
    let fact = match choices.as_slice() {
        [] => "nothing is possible".to_owned(),
        [only] => format!("{only} is never possible"),
        [others @ .., last] => format!("{last} cannot go with {}", listed(others)),
    };
    let rules: Vec<_> = rules.iter().map(|rule| format!("\"{rule}\"")).collect();
    let empty = model.vars.iter().position(|var| var.values.is_empty());
    match (rules.as_slice(), empty) {
        ([], Some(var)) => {
            let name = super::decision::name_of(model, var as _);
            format!("{fact}, because {name} has no values")
        }
        ([], None) => fact,
        ([rule], _) => format!("{fact}, because of the rule {rule}"),
        _ => format!("{fact}, because of the rules {}", listed(&rules)),
    }
}

fn listed(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// All rules, breadth first from the decisions' variables. Near rules make short reasons.
fn nearest_rules(problem: &Problem, decisions: &[Decision]) -> Vec<usize> {
    let scope = |rule: usize| {
        problem
            .filters_of(rule)
            .iter()
            .flat_map(|filter| &filter.watches)
    };
    let mut rules_of = vec![Vec::new(); problem.vars.len()];
    for rule in 0..problem.rules.len() {
        for &(var, _) in scope(rule) {
            rules_of[var as usize].push(rule);
        }
    }
    let mut distances = vec![u32::MAX; problem.rules.len()];
    // How many of the decisions' variables each rule has.
    let mut shared = vec![0_u32; problem.rules.len()];
    let mut queue: Vec<_> = decisions.iter().map(|made| (made.var.id, 0)).collect();
    let mut visited = 0;
    while let Some(&(var, distance)) = queue.get(visited) {
        visited += 1;
        for rule in std::mem::take(&mut rules_of[var as usize]) {
            shared[rule] += u32::from(distance == 0);
            if distances[rule] == u32::MAX {
                distances[rule] = distance;
                for &(var, _) in scope(rule) {
                    queue.push((var, distance + 1));
                }
            }
        }
    }
    let mut rules: Vec<_> = (0..problem.rules.len()).collect();
    sort::by_key(&mut rules, |&rule| {
        sort::pair(distances[rule], !shared[rule])
    });
    rules
}

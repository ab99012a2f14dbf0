//! Times the contenders of one row, and checks that they did the same work.

use std::fmt::Debug;
use std::time::{Duration, Instant};

use smart_table_core::prelude::*;

use crate::Result;
use crate::options::Options;

/// How long a contender took.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Time {
    Seconds(f64),
    /// It was stopped after this many seconds.
    Over(f64),
    /// It was not started, because it would take this many bytes.
    TooLarge(f64),
}

/// A named way to solve a row's problem, or the bytes that would put it past the memory cap.
pub type Contender<T> = (&'static str, std::result::Result<T, f64>);

/// The most runs of one contender.
const ROUNDS: usize = 25;

/// Runs the contenders in turns and keeps each one's best time. `run` returns a time and the work
/// that was done, or `None` past the time cap. Quick contenders get more turns.
///
/// # Errors
/// If two runs differ in their work.
pub fn race<T, W: PartialEq + Debug, const N: usize>(
    options: &Options,
    row: &str,
    contenders: &[Contender<T>; N],
    mut run: impl FnMut(usize, &T) -> Result<Option<(Duration, W)>>,
) -> Result<([Time; N], Option<W>)> {
    let budget = Duration::from_millis(options.quick_or_full(150, 2000));
    let over = Time::Over(options.time_cap().as_secs_f64());
    let mut times = contenders.each_ref().map(|(_, entry)| {
        entry
            .as_ref()
            .map_or_else(|&bytes| Time::TooLarge(bytes), |_| over)
    });
    let (mut spent, mut expected) = ([Duration::ZERO; N], None);
    eprint!("  {row}:");
    for round in 0..ROUNDS {
        for (at, (name, entry)) in contenders.iter().enumerate() {
            let (Ok(entry), true) = (entry, spent[at] < budget) else {
                continue;
            };
            if round == 0 {
                eprint!(" {name}");
            }
            let start = Instant::now();
            let Some((time, work)) = run(at, entry)? else {
                spent[at] = budget;
                continue;
            };
            spent[at] += start.elapsed();
            times[at] = Time::Seconds(match times[at] {
                Time::Seconds(best) => best.min(time.as_secs_f64()),
                _ => time.as_secs_f64(),
            });
            match &expected {
                None => expected = Some((name, work)),
                Some((_, known)) if *known == work => {}
                Some((other, known)) => {
                    eprintln!();
                    return Err(format!(
                        "{row}: {name} and {other} differ: {work:?} against {known:?}"
                    )
                    .into());
                }
            }
        }
    }
    eprintln!();
    Ok((times, expected.map(|(_, work)| work)))
}

/// A copy of `base` with more constraints. Copies share their variables.
pub fn with<C: Constraint>(
    base: &Model,
    constraints: impl IntoIterator<Item = C>,
) -> Result<Model> {
    let mut model = base.clone();
    (constraints.into_iter()).try_for_each(|constraint| model.post(constraint))?;
    Ok(model)
}

#[derive(Clone, Copy)]
pub enum Goal {
    First,
    Count,
    Minimize(Var),
    Maximize(Var),
}

/// What is searched for, and how.
#[derive(Clone, Copy)]
pub struct Walk {
    goal: Goal,
    variables: VariableOrder,
    node_limit: u64,
}

/// What two searches of the same tree have in common.
#[derive(Debug, PartialEq)]
pub struct Tree {
    pub status: Status,
    pub nodes: u64,
    failures: u64,
    solutions: u64,
    solution: Option<Solution>,
}

impl Walk {
    /// With the paper's order, dom/ddeg.
    pub fn new(goal: Goal, node_limit: u64) -> Self {
        Self {
            goal,
            variables: VariableOrder::DomDdeg,
            node_limit,
        }
    }

    /// Changes to input order if that finishes within the node limit and dom/ddeg does not.
    pub fn or_input_order(self, options: &Options, model: &Model) -> Self {
        let input = Self {
            variables: VariableOrder::Input,
            ..self
        };
        let finishes = |walk: &Self| {
            (walk.run(options, model)).is_some_and(|(_, tree)| tree.status.is_proved())
        };
        if !finishes(&self) && finishes(&input) {
            input
        } else {
            self
        }
    }

    pub fn order_name(self) -> String {
        match self.variables {
            VariableOrder::Input => "input".into(),
            _ => "dom/ddeg".into(),
        }
    }

    /// Times the search in each model. See [`race`].
    pub fn race<const N: usize>(
        self,
        options: &Options,
        row: &str,
        models: &[Contender<Model>; N],
    ) -> Result<([Time; N], Option<Tree>)> {
        race(
            options,
            row,
            models,
            |_, model| Ok(self.run(options, model)),
        )
    }

    fn run(self, options: &Options, model: &Model) -> Option<(Duration, Tree)> {
        let search = (model.search().variable_order(self.variables))
            .node_limit(self.node_limit)
            .time_limit(options.time_cap());
        let outcome = match self.goal {
            Goal::First => search.first(),
            Goal::Count => search.count(),
            Goal::Minimize(cost) => search.minimize(cost),
            Goal::Maximize(gain) => search.maximize(gain),
        };
        let stats = outcome.stats();
        let tree = Tree {
            status: outcome.status(),
            nodes: stats.nodes,
            failures: stats.failures,
            solutions: stats.solutions,
            solution: outcome.into_solution(),
        };
        (stats.elapsed < options.time_cap()).then_some((stats.elapsed, tree))
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    fn permutations() -> (Options, Model, Vec<Var>) {
        let mut model = Model::new();
        let x = model.ints(3, 0..3);
        (Options::parse_from(["paper", "--quick"]), model, x)
    }

    #[test]
    fn different_trees_are_an_error() {
        let (options, free, x) = permutations();
        let distinct = with(&free, [all_different(&x)]).unwrap();
        let models = [("free", Ok(free)), ("distinct", Ok(distinct))];
        let error = Walk::new(Goal::Count, 1000)
            .race(&options, "row", &models)
            .unwrap_err();
        assert!(
            error
                .to_string()
                .starts_with("row: distinct and free differ")
        );
    }

    #[test]
    fn capped_contenders_are_marked() {
        let options = permutations().0;
        let contenders = [
            ("quick", Ok(true)),
            ("slow", Ok(false)),
            ("large", Err(2e9)),
        ];
        let run = |_, ends: &bool| Ok(ends.then_some((Duration::from_secs(1), ())));
        let (times, _) = race(&options, "row", &contenders, run).unwrap();
        assert_eq!(
            times,
            [Time::Seconds(1.0), Time::Over(5.0), Time::TooLarge(2e9)]
        );
    }
}

//! A search that is being set up.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::limits::Deadline;
use super::orders::{ValueOrder, VariableOrder};
use super::outcome::Stats;
use super::script::{NextValues, NextVariable, Phase};
use super::steering::Steering;
use super::strategy::Strategy;
use crate::error::Error;
use crate::model::Model;
use crate::presolve::Alias;
use crate::solution::Solution;
use crate::var::{AnyVar, Value, Var, erase};

pub(super) type OnSolution<'a> = Box<dyn FnMut(&Solution) + 'a>;
type OnProgress<'a> = Box<dyn FnMut(&Stats) + 'a>;

/// More threads than this are not started.
pub(super) const MAX_THREADS: usize = 1024;

/// A model of a greater [size](Model::size) is *large*: it takes more than a few hundredths of a second
/// to compile. A job shop of 20 jobs on 20 machines is about the least that is.
pub(super) const MAX_SMALL_SIZE: u64 = 4_000;

/// A search that is being set up: see [`Model::search`]. On one thread it is deterministic.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let x = model.ints(4, 1..=4);
/// model.post(all_different(&x))?;
///
/// let outcome = model.search().variable_order(VariableOrder::Input).maximize(x[2]);
/// assert_eq!(outcome.status(), Status::Optimal);
/// assert_eq!(outcome.solution().unwrap().value(x[2]), 4);
/// assert_eq!(model.search().threads(2).count().stats().solutions, 24);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[must_use = "a search does nothing until `first`, `count` or the like is called"]
pub struct Search<'a> {
    pub(super) model: &'a Model,
    /// Whether that is the user's own, which may be searched again.
    pub(super) is_of_stated_model: bool,
    /// Its variables start with the model's, and its rules are the assumptions.
    pub(super) assumed: Option<Box<Model>>,
    /// That of the model.
    pub(super) size: u64,
    pub(super) variable_order: VariableOrder,
    pub(super) value_order: ValueOrder,
    pub(super) deadline: Deadline<'a>,
    pub(super) node_limit: u64,
    /// For the portfolio's calling thread, in its units of work.
    pub(super) work_limit: u64,
    pub(super) threads: usize,
    pub(super) shard: (usize, usize),
    pub(super) steering: Steering,
    pub(super) seed: u64,
    pub(super) strategy: Option<Strategy>,
    /// An option was given a variable of another model, or an assumption is malformed.
    pub(super) misuse: Option<Error>,
    pub(super) on_improvement: Option<OnSolution<'a>>,
    pub(super) on_progress: Option<OnProgress<'a>>,
}

impl Model {
    /// A search with the default options, which can then be changed.
    ///
    /// The model is compiled within the search's limits, as far as the search needs that. The result is
    /// kept, and a later search compiles only what has been posted since.
    pub fn search(&self) -> Search<'_> {
        Search {
            model: self,
            is_of_stated_model: true,
            assumed: None,
            size: self.size(),
            variable_order: VariableOrder::default(),
            value_order: ValueOrder::default(),
            deadline: Deadline {
                start: Instant::now(),
                time: None,
                flag: None,
            },
            node_limit: u64::MAX,
            work_limit: u64::MAX,
            threads: 1,
            shard: (0, 1),
            steering: Steering::default(),
            seed: 0,
            strategy: None,
            misuse: None,
            on_improvement: None,
            on_progress: None,
        }
    }
}

impl<'a> Search<'a> {
    /// Sets which variable to branch on.
    pub fn variable_order(mut self, order: VariableOrder) -> Self {
        self.variable_order = order;
        self
    }

    /// Sets which value to try first.
    pub fn value_order(mut self, order: ValueOrder) -> Self {
        self.value_order = order;
        self
    }

    /// Branches on these variables before any other, and in [`VariableOrder::Input`] in this order.
    ///
    /// Name those that decide the rest. The default search also builds its neighbourhoods of them.
    pub fn branch_on(mut self, vars: impl IntoIterator<Item = impl AnyVar>) -> Self {
        match self.model.ids_of(erase(vars), || "`branch_on`".into()) {
            Ok(ids) => self.steering.branch_on.extend(ids),
            Err(error) => self.misuse = Some(error),
        }
        self
    }

    /// Adds a phase to the search's script: once those before it are done, these variables are fixed
    /// in this way. The tree follows the script without restarts, and a portfolio gives it a share.
    ///
    /// It is there for the search annotations of FlatZinc, and may change.
    #[doc(hidden)]
    pub fn phase(mut self, vars: &[Var], variable: NextVariable, values: NextValues) -> Self {
        match self.model.ids_of(vars.iter().copied(), || "a phase".into()) {
            Ok(ids) => self.steering.script.push(Phase {
                items: ids.into_iter().map(Alias::of).collect(),
                variable,
                values,
            }),
            Err(error) => self.misuse = Some(error),
        }
        self
    }

    /// Tries this value first. A hint that is wrong costs time, and changes no answer.
    pub fn hint<T: Value>(mut self, var: Var<T>, value: T) -> Self {
        match self.model.id_of(var) {
            Some(id) => self.steering.hint.push((id, value.to_i64())),
            None => self.misuse = Some(Error::foreign("a hint")),
        }
        self
    }

    /// Hints every value of a solution, which may be from before the model was changed or cloned.
    ///
    /// In a model that was built anew, a variable takes the value of the one that had its
    /// [name](Model::name). The values may break rules, and the search then repairs them.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let seats = model.ints(5, 1..=9);
    /// model.post(all_different(&seats))?;
    /// let before = model.search().hint(seats[0], 7).first().into_solution().unwrap();
    /// assert_eq!(before.value(seats[0]), 7);
    ///
    /// model.post(constraint!(seats[0] > seats[1]))?;
    /// let after = model.search().start_from(&before).first().into_solution().unwrap();
    /// assert_eq!(after.values(&seats), before.values(&seats));
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    pub fn start_from(mut self, solution: &Solution) -> Self {
        let known = self.steering.hint.len();
        self.steering.hint.extend(solution.carried_to(self.model));
        if self.steering.hint.len() == known && !solution.own_values().is_empty() {
            self.misuse = Some(Error::foreign("the solution to start from"));
        }
        self
    }

    /// Seeds the random choices of the default search for one solution or the best. The seed is 0
    /// unless it is set.
    pub fn seed(mut self, seed: u64) -> Self {
        (self.seed, self.steering.seed) = (seed, seed);
        self
    }

    /// Sets which searches look for one solution or the best. Counts, lists and shards always use the
    /// tree alone.
    ///
    /// Unless it is set, it is [`Strategy::Portfolio`] with the default order of variables, and
    /// [`Strategy::Tree`] with any other. In a portfolio, the order is that of its tree.
    ///
    /// ```
    /// use smart_table_core::{Strategy, prelude::*};
    ///
    /// let mut model = Model::new();
    /// let x = model.ints(4, 1..=4);
    /// model.post(all_different(&x))?;
    /// assert_eq!(model.search().strategy(Strategy::Tree).maximize(x[2]).bound(), Some(4));
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.strategy = Some(strategy);
        self
    }

    /// The same, except that `Portfolio` leaves the choice to the order of variables.
    #[doc(hidden)]
    pub fn method(mut self, method: Strategy) -> Self {
        self.strategy = Some(method).filter(|&method| method != Strategy::Portfolio);
        self
    }

    /// Stops after this much time, also in the middle of a long propagation.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.deadline.time = Some(limit);
        self
    }

    /// Stops after this many nodes, counted over all threads.
    pub fn node_limit(mut self, limit: u64) -> Self {
        self.node_limit = limit;
        self
    }

    /// Stops soon after `flag` becomes true, for example on Ctrl-C.
    pub fn stop_when(mut self, flag: &'a AtomicBool) -> Self {
        self.deadline.flag = Some(flag);
        self
    }

    /// Searches on this many threads, at most 1,024, or with 0 on one for each core.
    ///
    /// Counts and optima are those of one thread, but the order of solutions varies from run to
    /// run. Closures are still called on the calling thread, and [`solutions`](Self::solutions)
    /// runs there alone.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = match threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            _ => threads.min(MAX_THREADS),
        };
        self
    }

    /// Searches only part `k` of `n`, counted from 0.
    ///
    /// With the same model, orders and goal, the parts are disjoint and make up the whole tree, on
    /// any machine: their counts add up, and the best of their optima is the optimum.
    pub fn shard(mut self, k: usize, n: usize) -> Self {
        self.shard = (k, n);
        self
    }

    /// Calls `closure` with each solution that is better than the last, while optimising.
    pub fn on_improvement(mut self, closure: impl FnMut(&Solution) + 'a) -> Self {
        self.on_improvement = Some(Box::new(closure));
        self
    }

    /// Calls `closure` with the work done so far, about five times a second.
    pub fn on_progress(mut self, closure: impl FnMut(&Stats) + 'a) -> Self {
        self.on_progress = Some(Box::new(closure));
        self
    }

    pub(super) fn chosen_strategy(&self) -> Strategy {
        self.strategy.unwrap_or(match self.variable_order {
            VariableOrder::DomWdeg => Strategy::Portfolio,
            _ => Strategy::Tree,
        })
    }

    /// A search of a model whose variables start with this one's. It has the same options and the
    /// time that is left, and no closures.
    pub(super) fn of_derived<'m>(&self, model: &'m Model) -> Search<'m>
    where
        'a: 'm,
    {
        Search {
            model,
            is_of_stated_model: false,
            assumed: None,
            size: model.size(),
            deadline: self.deadline.remaining(),
            steering: self.steering.clone(),
            misuse: None,
            on_improvement: None,
            on_progress: None,
            ..*self
        }
    }

    /// The portfolio on the whole model, with this search's assumptions, limits, threads, seed and hint.
    pub(super) fn into_default(mut self) -> Self {
        (self.variable_order, self.value_order) = Default::default();
        (self.strategy, self.shard) = (None, (0, 1));
        self.steering.script.clear();
        self
    }

    /// Takes the nodes of an earlier step off the limit, if there is one.
    pub(super) fn spend_nodes(&mut self, nodes: u64) {
        if self.node_limit != u64::MAX {
            self.node_limit = self.node_limit.saturating_sub(nodes);
        }
    }

    pub(super) fn flaw(&self) -> Option<Error> {
        let (k, n) = self.shard;
        let reason = || format!("there is no shard {k} of {n}; they are counted from 0");
        let stray = (k >= n).then(|| Error::invalid_argument("the search", reason()));
        self.model.flaw.clone().or(self.misuse.clone()).or(stray)
    }
}

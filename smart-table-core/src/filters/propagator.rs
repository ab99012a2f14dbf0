//! Propagators that users write, and the filter that runs one.
//!
//! This is the only code of a user's that runs inside the engine, so every variable and every word
//! that it names is checked here.

use std::sync::Arc;

use smart_table_rules::ValueSet;

use crate::engine::{
    Call, Compiled, Conflict, Cost, Domain, Event, Filter, Filtered, Store, watch_bit,
};
use crate::error::Error;
use crate::model::{Constraint, Model, Statement, UserPropagator};
use crate::var::{Declared, Var, VarId};

/// A filtering algorithm of your own. Post it like any constraint.
///
/// Each search, and each of its threads, works on a clone taken after
/// [`attach`](Self::attach). Fields keep their values when the search backtracks;
/// [`Reversible`] words are restored.
///
/// ```
/// use smart_table_core::prelude::*;
/// use smart_table_core::{Conflict, Context, Error, Event, Propagator, Setup};
///
/// /// `x` divides `y`.
/// #[derive(Clone)]
/// struct Divides(Var, Var);
///
/// impl Propagator for Divides {
///     fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
///         setup.watch(self.0, Event::Fixed)?;
///         setup.watch(self.1, Event::Fixed)
///     }
///
///     fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
///         if let Some(x) = context.domain(self.0).value() {
///             context.retain(self.1, |y| y % x == 0)?;
///             context.sleep();
///         }
///         Ok(())
///     }
/// }
///
/// let mut model = Model::new();
/// let (x, y) = (model.int(2..=3), model.int(1..=6));
/// model.post(Divides(x, y))?;
/// assert_eq!(model.solutions().count(), 5);
/// # Ok::<(), Error>(())
/// ```
pub trait Propagator: Clone + Send + Sync + 'static {
    /// Watches every variable that the propagator uses. Called once, when it is posted.
    ///
    /// # Errors
    /// If the propagator is malformed.
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error>;

    /// Removes values that are in no solution. Called at the root, then after watched events. In a
    /// soft rule, it is called only where the search has decided to keep the rule.
    ///
    /// # Errors
    /// If the constraint cannot hold. It must notice that once all its variables are fixed.
    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict>;
}

/// A word of a propagator's state that backtracking restores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reversible(u32);

/// What a propagator declares when it is posted.
pub struct Setup<'a> {
    declared: &'a [Declared],
    place: &'static str,
    watches: Vec<(VarId, Event)>,
    state: Vec<u64>,
    cost: Cost,
    idempotent: bool,
}

impl<'a> Setup<'a> {
    /// Runs the propagator after each such event on `var`.
    ///
    /// # Errors
    /// If the variable belongs to another model.
    pub fn watch<T>(&mut self, var: Var<T>, event: Event) -> Result<(), Error> {
        self.watches.push((self.id_of(var)?, event));
        Ok(())
    }

    /// The values that a variable was declared with.
    ///
    /// # Errors
    /// If the variable belongs to another model.
    pub fn values<T>(&self, var: Var<T>) -> Result<&'a ValueSet, Error> {
        Ok(&self.declared[self.id_of(var)? as usize].values)
    }

    /// A new word of state.
    pub fn reversible(&mut self, initial: u64) -> Reversible {
        self.state.push(initial);
        Reversible(self.state.len() as u32 - 1)
    }

    /// Promises that a second call in a row would prune nothing, which saves that call.
    pub fn idempotent(&mut self) {
        self.idempotent = true;
    }

    /// Says how long a call takes. The default is [`Cost::Medium`].
    pub fn cost(&mut self, cost: Cost) {
        self.cost = cost;
    }

    fn id_of<T>(&self, var: Var<T>) -> Result<VarId, Error> {
        (var.id_among(self.declared)).ok_or_else(|| Error::foreign(self.place))
    }
}

/// A propagator's view of the search. Values are integers, as by [`Var::as_int`].
///
/// Pass it only variables that were watched. A method that shrinks a domain returns [`Conflict`]
/// if nothing would be left, and the propagator must return that.
///
/// # Panics
/// Like indexing: if a method is given a variable of another model.
pub struct Context<'a> {
    store: &'a mut Store,
    /// The propagator's cells.
    state: std::ops::Range<usize>,
    changed: u64,
    pruned: bool,
    asleep: bool,
}

#[allow(clippy::missing_errors_doc)]
impl Context<'_> {
    /// The values that `var` has left.
    #[inline]
    pub fn domain<T>(&self, var: Var<T>) -> Domain<'_> {
        self.store.domains.get(self.id_of(var))
    }

    /// False only if the event of the `nth` call of [`Setup::watch`], counted from 0, has not
    /// occurred since the last call here. The propagator's own pruning does not count if it is
    /// idempotent.
    #[inline]
    pub fn may_have_changed(&self, nth: usize) -> bool {
        self.changed & watch_bit(nth) != 0
    }

    /// `var != value`
    #[inline]
    pub fn remove<T>(&mut self, var: Var<T>, value: i64) -> Result<(), Conflict> {
        self.prune(var.as_int(), |store, var| store.remove(var, value))
    }

    /// `var == value`
    #[inline]
    pub fn assign<T>(&mut self, var: Var<T>, value: i64) -> Result<(), Conflict> {
        self.prune(var.as_int(), |store, var| store.assign(var, value))
    }

    /// `var >= value`
    #[inline]
    pub fn at_least<T>(&mut self, var: Var<T>, value: i64) -> Result<(), Conflict> {
        self.prune(var.as_int(), |store, var| {
            store.keep_between(var, value, i64::MAX)
        })
    }

    /// `var <= value`
    #[inline]
    pub fn at_most<T>(&mut self, var: Var<T>, value: i64) -> Result<(), Conflict> {
        self.prune(var.as_int(), |store, var| {
            store.keep_between(var, i64::MIN, value)
        })
    }

    /// `var in values`
    pub fn intersect<T>(&mut self, var: Var<T>, values: &ValueSet) -> Result<(), Conflict> {
        self.prune(var.as_int(), |store, var| store.intersect(var, values))
    }

    /// Keeps the values that `keep` accepts. It is asked about each, so mind large domains.
    #[inline]
    pub fn retain<T>(
        &mut self,
        var: Var<T>,
        keep: impl FnMut(i64) -> bool,
    ) -> Result<(), Conflict> {
        self.prune(var.as_int(), |store, var| store.retain(var, keep))
    }

    /// Reads a word of state.
    #[inline]
    pub fn get(&self, word: Reversible) -> u64 {
        self.store.domains.cells.get(self.cell(word))
    }

    /// Writes a word of state.
    #[inline]
    pub fn set(&mut self, word: Reversible, value: u64) {
        let cell = self.cell(word);
        self.store.domains.cells.set(cell, value);
    }

    /// Says that the constraint holds whatever values are chosen from those left. The propagator
    /// is not called again until the search backtracks past this point.
    #[inline]
    pub fn sleep(&mut self) {
        self.asleep = true;
    }

    #[inline]
    fn id_of<T>(&self, var: Var<T>) -> VarId {
        let is_own = self.store.tags.get(var.id as usize) == Some(&var.tag);
        assert!(is_own, "a propagator names a variable of another model");
        var.id
    }

    #[inline]
    fn cell(&self, word: Reversible) -> usize {
        let cell = self.state.start + word.0 as usize;
        assert!(
            cell < self.state.end,
            "the word belongs to another propagator"
        );
        cell
    }

    #[inline(always)]
    fn prune(
        &mut self,
        var: Var,
        shrink: impl FnOnce(&mut Store, VarId) -> Result<(), Conflict>,
    ) -> Result<(), Conflict> {
        let before = self.store.domains.version();
        shrink(self.store, self.id_of(var))?;
        self.pruned |= self.store.domains.version() != before;
        Ok(())
    }
}

struct Adapter<P> {
    original: P,
    /// Where each store keeps its clone.
    slot: usize,
    cells: usize,
    idempotent: bool,
    /// In a soft rule, the propagator runs only once this variable is 0.
    excuse: Option<VarId>,
}

impl<P: Propagator> Filter for Adapter<P> {
    #[inline(always)]
    fn filter(
        &self,
        store: &mut Store,
        Call {
            state, mut changed, ..
        }: Call,
    ) -> Filtered {
        match self.excuse.map(|var| store.domains.get(var).value()) {
            None => {}
            // The propagator has not been told of the events while it had to wait.
            Some(Some(0)) => changed = !0,
            Some(Some(_)) => return Filtered::ENTAILED,
            Some(None) => return Filtered::Stable(!0),
        }
        store.with_scratch(
            self.slot,
            || self.original.clone(),
            |store, propagator| {
                let mut context = Context {
                    store,
                    state: state..state + self.cells,
                    changed,
                    pruned: false,
                    asleep: false,
                };
                match propagator.propagate(&mut context) {
                    Err(Conflict) => Filtered::Failed,
                    Ok(()) if context.asleep => Filtered::ENTAILED,
                    Ok(()) if context.pruned && !self.idempotent => Filtered::Unstable,
                    Ok(()) => Filtered::Stable(!0),
                }
            },
        )
    }

    fn settles_last_variable(&self) -> bool {
        false
    }
}

/// What a [`UserPropagator`] is inside: it makes the filter, given the variable that excuses it.
type Compiler = Box<dyn Fn(Option<VarId>) -> Compiled + Send + Sync>;

impl<P: Propagator> Constraint for P {
    fn post_to(mut self, model: &mut Model) -> Result<(), Error> {
        let mut setup = Setup {
            declared: &model.vars,
            place: std::any::type_name::<P>(),
            watches: Vec::new(),
            state: Vec::new(),
            cost: Cost::Medium,
            idempotent: false,
        };
        self.attach(&mut setup)?;
        let Setup {
            place,
            watches,
            state,
            cost,
            idempotent,
            ..
        } = setup;
        let (slot, cells) = (
            super::condition::SCRATCH_SLOT + 1 + model.propagators,
            state.len(),
        );
        let scope = watches.iter().map(|&(var, _)| var).collect();
        let compiler: Compiler = Box::new(move |excuse| {
            let original = self.clone();
            let adapter = Adapter {
                original,
                slot,
                cells,
                idempotent,
                excuse,
            };
            let watches = watches
                .iter()
                .copied()
                .chain(excuse.map(|var| (var, Event::Fixed)));
            Compiled::new(place, adapter, watches, state.clone(), cost)
        });
        let (code, excuse) = (Arc::new(compiler), None);
        model.propagators += 1;
        model.add(Statement::Propagator(Box::new(UserPropagator {
            code,
            scope,
            excuse,
        })));
        Ok(())
    }
}

/// The filter of a posted propagator. It watches the statement's variables, in their order.
pub(crate) fn compile(user: &UserPropagator) -> Compiled {
    let compiler: &Compiler = user
        .code
        .downcast_ref()
        .expect("only `post_to` makes the handle");
    compiler(user.excuse)
}

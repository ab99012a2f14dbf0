//! What solving and propagating give back.

use std::borrow::Borrow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use smart_table_rules::ValueSet;
use smart_table_rules::datum::Format;

use crate::engine::Engine;
use crate::error::Error;
use crate::model::{Model, Routes};
use crate::var::{Value, Var, VarId};

/// The tags of a model's variables, by which its results know them. A result may also have the values
/// of the helper variables, which come after these and which no user can name.
#[derive(Clone)]
pub(crate) struct Tags {
    tags: Arc<[u32]>,
    /// In the order of the variables.
    pub names: Arc<[NamedVar]>,
}

/// What a model that was built anew knows a variable by.
pub(crate) struct NamedVar {
    pub var: VarId,
    pub name: String,
    pub format: Option<Format>,
    pub value_names: &'static [&'static str],
}

impl NamedVar {
    /// A value as its users write it, unless that is as a plain integer.
    pub fn text(&self, value: i64) -> Option<String> {
        match &self.format {
            Some(format) => Some(format.spell(value)),
            None => (self.value_names.get(value as usize)).map(|&name| name.into()),
        }
    }
}

impl PartialEq for Tags {
    fn eq(&self, other: &Self) -> bool {
        self.tags == other.tags
    }
}

impl Eq for Tags {}

impl Hash for Tags {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.tags.hash(state);
    }
}

impl Tags {
    pub fn of(model: &Model) -> Self {
        let named = |var| {
            Some(NamedVar {
                var,
                name: model.names.get(&var)?.clone(),
                format: model.formats.get(&var).cloned(),
                value_names: model.vars[var as usize].value_names,
            })
        };
        let vars = &model.vars[..model.vars.len() - model.assumed_vars];
        let names = || Arc::from_iter((0..vars.len() as VarId).filter_map(named));
        Self {
            tags: vars.iter().map(|var| var.tag).collect(),
            names: model.derived.names.get_or_make(names).clone(),
        }
    }

    /// Those of a solution that has been read, and belongs to no model.
    #[cfg(feature = "serde")]
    pub fn of_names(names: Arc<[NamedVar]>) -> Self {
        let tags = names.iter().map(|_| crate::var::new_tag()).collect();
        Self { tags, names }
    }

    pub fn position<T>(&self, var: Var<T>, place: &str) -> Result<usize, Error> {
        let known = self.tags.get(var.id as usize) == Some(&var.tag);
        known
            .then_some(var.id as usize)
            .ok_or_else(|| Error::foreign(place))
    }
}

/// A value for every variable, such that all constraints hold.
///
/// With the feature `serde` it is `Serialize` and `Deserialize`, by the [names](Model::name) of the variables.
/// One that has been read belongs to no model: give it to [`Model::restore`], [`same_as`](crate::same_as) or
/// [`Search::start_from`](crate::Search::start_from).
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let digits = model.ints(2, 0..=9);
/// model.post(constraint!(10 * digits[0] + digits[1] == 42))?;
///
/// let solution = model.solve().unwrap();
/// assert_eq!(solution.value(digits[0]), 4);
/// assert_eq!(solution.values(&digits), [4, 2]);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Solution {
    pub(crate) tags: Tags,
    pub(crate) values: Vec<i64>,
}

impl Solution {
    /// The value of a variable.
    ///
    /// # Panics
    /// Like indexing: if the model did not have the variable when it was solved.
    #[track_caller]
    pub fn value<T: Value>(&self, var: impl Borrow<Var<T>>) -> T {
        match self.try_value(var) {
            Ok(value) => value,
            Err(error) => panic!("{error}, or was created afterwards"),
        }
    }

    /// The value of a variable.
    ///
    /// # Errors
    /// If the model did not have the variable when it was solved.
    pub fn try_value<T: Value>(&self, var: impl Borrow<Var<T>>) -> Result<T, Error> {
        let position = self.tags.position(*var.borrow(), "a solution")?;
        Ok(T::from_i64(self.values[position]))
    }

    /// The values of several variables.
    ///
    /// # Panics
    /// As [`value`](Self::value) does.
    #[track_caller]
    pub fn values<T: Value>(&self, vars: &[Var<T>]) -> Vec<T> {
        // A closure would be the place of the panic, instead of the caller.
        let mut values = Vec::with_capacity(vars.len());
        for var in vars {
            values.push(self.value(var));
        }
        values
    }

    /// The stops of each vehicle, in the order in which it visits them.
    ///
    /// # Panics
    /// As [`value`](Self::value) does.
    pub fn routes(&self, routes: &Routes) -> Vec<Vec<usize>> {
        routes.in_order(&|var| self.value(var))
    }

    /// The values without those of the helpers, which only a tree search gives.
    pub(crate) fn own_values(&self) -> &[i64] {
        &self.values[..self.tags.tags.len()]
    }

    /// Each variable that `model` has too, with its value.
    pub(crate) fn values_in(&self, model: &Model) -> impl Iterator<Item = (VarId, i64)> {
        let tags = self.tags.tags.iter().zip(&model.vars);
        let shared = tags.take_while(|(tag, var)| **tag == var.tag).count();
        (0..).zip(self.values[..shared].iter().copied())
    }

    /// Reads an engine whose variables are all fixed.
    pub(crate) fn read(tags: &Tags, engine: &Engine<'_>) -> Self {
        let (tags, values) = (tags.clone(), Vec::new());
        let mut solution = Self { tags, values };
        solution.overwrite(engine);
        solution
    }

    pub(crate) fn overwrite(&mut self, engine: &Engine<'_>) {
        let domains = &engine.store.domains;
        self.values.clear();
        (self.values).extend((0..domains.len() as VarId).map(|var| domains.get(var).min()));
    }
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        self.tags == other.tags && self.own_values() == other.own_values()
    }
}

impl Eq for Solution {}

impl Hash for Solution {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.tags, self.own_values()).hash(state);
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Solution").field(&self.own_values()).finish()
    }
}

/// The values that propagation leaves: see [`Model::propagate`].
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (x, y) = (model.int(1..=4), model.int(1..=4));
/// model.post(constraint!(x + 2 <= y))?;
/// assert!(model.propagate().unwrap().values(y).eq([3, 4]));
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Domains {
    tags: Tags,
    sets: Vec<ValueSet>,
    deferred: Option<Arc<Deferred>>,
}

/// Gives the values of a variable, or `None` if they are too many to list.
type Lister = dyn Fn(VarId) -> Option<ValueSet> + Send + Sync;

/// The sets that are worked out when they are first read.
struct Deferred {
    sets: Vec<(VarId, OnceLock<Option<ValueSet>>)>,
    /// It changes nothing that a panic could leave half done.
    list: AssertUnwindSafe<Box<Lister>>,
}

impl Domains {
    pub(crate) fn new(tags: Tags, sets: Vec<ValueSet>) -> Self {
        Self {
            tags,
            sets,
            deferred: None,
        }
    }

    /// The same, except that `list` gives the sets of `vars`.
    pub(crate) fn deferring(
        mut self,
        vars: Vec<VarId>,
        list: impl Fn(VarId) -> Option<ValueSet> + Send + Sync + 'static,
    ) -> Self {
        self.deferred = (!vars.is_empty()).then(|| {
            let sets = vars.into_iter().map(|var| (var, OnceLock::new())).collect();
            Arc::new(Deferred {
                sets,
                list: AssertUnwindSafe(Box::new(list)),
            })
        });
        self
    }

    fn set_at(&self, position: usize) -> Option<&ValueSet> {
        let deferred = self.deferred.as_ref().and_then(|deferred| {
            let (var, set) = deferred
                .sets
                .iter()
                .find(|(var, _)| *var as usize == position)?;
            Some(set.get_or_init(|| (deferred.list.0)(*var)).as_ref())
        });
        deferred.unwrap_or(Some(&self.sets[position]))
    }

    fn own_sets(&self) -> impl Iterator<Item = Option<&ValueSet>> {
        (0..self.tags.tags.len()).map(|position| self.set_at(position))
    }

    /// The values that a variable has left, ascending.
    ///
    /// # Panics
    /// Like indexing: where [`value_set`](Self::value_set) gives an error.
    #[track_caller]
    pub fn values<T: Value>(&self, var: Var<T>) -> impl Iterator<Item = T> + use<T> {
        match self.value_set(var) {
            Ok(set) => (set.as_spans().to_vec().into_iter())
                .flat_map(|span| span.low..=span.high)
                .map(T::from_i64),
            Err(error @ Error::ForeignVariable { .. }) => {
                panic!("{error}, or was created afterwards")
            }
            Err(error) => panic!("{error}"),
        }
    }

    /// The same values as a set of integers, which suits large domains.
    ///
    /// # Errors
    /// If the model did not have the variable when it was propagated. Also if it is a configurator's
    /// total, and listing its values takes more than the [`Budget`](crate::Budget).
    pub fn value_set<T>(&self, var: Var<T>) -> Result<&ValueSet, Error> {
        let reason = "has too many values to list within the budget; ask for its range instead";
        let set = self.set_at(self.tags.position(var, "the domains")?);
        set.ok_or_else(|| Error::invalid_argument("a total", reason))
    }
}

impl PartialEq for Domains {
    fn eq(&self, other: &Self) -> bool {
        self.tags == other.tags && self.own_sets().eq(other.own_sets())
    }
}

impl Eq for Domains {}

impl fmt::Debug for Domains {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unlisted: &dyn fmt::Debug = &(..);
        let sets: Vec<_> = self
            .own_sets()
            .map(|set| set.map_or(unlisted, |set| set))
            .collect();
        f.debug_tuple("Domains").field(&sets).finish()
    }
}

impl Model {
    /// The domains once no constraint can prune more, or `None` if one cannot hold.
    ///
    /// A value that is left has a support in each constraint, but maybe in no whole solution.
    pub fn propagate(&self) -> Option<Domains> {
        let mut engine = Engine::new(self.problem()).filter(|_| self.flaw.is_none())?;
        engine.propagate().ok()?;
        let domains = &engine.store.domains;
        let set = |var| domains.get(var).to_set();
        Some(Domains::new(
            Tags::of(self),
            (0..domains.len() as VarId).map(set).collect(),
        ))
    }
}

//! The two kinds of set that branches and trees compute with.

use smart_table_rules::{Span, ValueSet};

use crate::engine::{AsWord, Cells, Conflict, Domain, Domains, Store, Unchecked};
use crate::var::VarId;

/// How a table holds sets of values. Branches and trees are written once, for both kinds.
pub trait Kind: Sized + Send + Sync + 'static {
    /// Whether a set is one word.
    const IS_WORD: bool;
    /// A set that can be changed.
    type Set: Default + Send + Sync;
    /// A look at a set or a domain.
    type View<'a>: Copy;

    /// The part of `values` that a variable with this base can take.
    fn constant(values: &ValueSet, base: i64) -> Self::Set;
    /// A variable's domain.
    fn domain(domains: &Domains, var: VarId) -> Self::View<'_>;
    /// A look at a set.
    fn view(set: &Self::Set) -> Self::View<'_>;
    /// A set as an operand.
    fn subset(set: &Self::Set) -> impl Subset<Self>;
    /// Overwrites a set.
    fn load(set: &mut Self::Set, values: Self::View<'_>);
    /// Whether a set has no value.
    fn is_empty(set: &Self::Set) -> bool;
    /// Whether `set` has all of `values`. It may miss that it does.
    fn covers(set: &Self::Set, values: Self::View<'_>) -> bool;
    /// The domains with the scratch sets of this kind.
    fn frame(store: &mut Store) -> Frame<'_, Self>;
    /// Removes the supportless values of a variable, which has other values too.
    fn prune(store: &mut Store, var: VarId);
    /// Does the work of one branch. On lists that is long enough to be worth a call, and is then
    /// compiled once for each operator and not once for each tree.
    fn in_branch<R>(work: impl FnOnce() -> R) -> R;
}

/// Some values, computed as they are used.
pub trait Subset<K: Kind> {
    /// Whether one of them is in `values`.
    fn meets(self, values: K::View<'_>) -> bool;
    /// Drops all others from `set`.
    fn keep_in(self, set: &mut K::Set);
    /// Drops them from `set`.
    fn remove_from(self, set: &mut K::Set);
}

/// What a tree sees. The sets are indexed by variable, and mean nothing outside one call.
pub struct Frame<'a, K: Kind> {
    pub(crate) domains: &'a mut Domains,
    pub(crate) copies: &'a mut Unchecked<K::Set>,
    pub(crate) supportless: &'a mut Unchecked<K::Set>,
}

impl<K: Kind> Frame<'_, K> {
    #[inline(always)]
    pub(crate) fn cells(&mut self) -> &mut Cells {
        &mut self.domains.cells
    }

    #[inline(always)]
    pub(crate) fn copy(&mut self, var: VarId) {
        K::load(&mut self.copies[var as usize], K::domain(self.domains, var));
    }

    /// Starts the search for supports: none of the variable's values has one yet.
    #[inline(always)]
    pub(crate) fn make_all_supportless(&mut self, var: VarId) {
        let values = K::domain(self.domains, var);
        K::load(&mut self.supportless[var as usize], values);
    }

    #[inline(always)]
    pub(crate) fn support(&mut self, var: VarId, values: impl Subset<K>) {
        values.remove_from(&mut self.supportless[var as usize]);
    }

    #[inline(always)]
    pub(crate) fn support_set(&mut self, var: VarId, values: &K::Set) {
        K::in_branch(
            #[inline(always)]
            || self.support(var, K::subset(values)),
        );
    }
}

/// Lends out one copy while the rest of the frame stays usable.
#[inline(always)]
pub(crate) fn with_copy<K: Kind, R>(
    frame: &mut Frame<'_, K>,
    var: VarId,
    work: impl FnOnce(&mut Frame<'_, K>, &mut K::Set) -> R,
) -> R {
    let mut copy = std::mem::take(&mut frame.copies[var as usize]);
    let result = work(frame, &mut copy);
    frame.copies[var as usize] = copy;
    result
}

/// Every column is narrow, and a set is a word.
pub struct Narrow;

impl Kind for Narrow {
    const IS_WORD: bool = true;
    type Set = u64;
    type View<'a> = u64;

    #[inline(always)]
    fn in_branch<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    fn constant(values: &ValueSet, base: i64) -> u64 {
        values.word(base)
    }

    #[inline(always)]
    fn domain(domains: &Domains, var: VarId) -> u64 {
        domains.word(var)
    }

    #[inline(always)]
    fn view(set: &u64) -> u64 {
        *set
    }

    #[inline(always)]
    fn subset(set: &u64) -> impl Subset<Self> {
        *set
    }

    #[inline(always)]
    fn load(set: &mut u64, values: u64) {
        *set = values;
    }

    #[inline(always)]
    fn is_empty(set: &u64) -> bool {
        *set == 0
    }

    #[inline(always)]
    fn covers(set: &u64, values: u64) -> bool {
        values & !set == 0
    }

    #[inline(always)]
    fn frame(store: &mut Store) -> Frame<'_, Self> {
        Frame {
            domains: &mut store.domains,
            copies: &mut store.narrow_scratch.copies,
            supportless: &mut store.narrow_scratch.supportless,
        }
    }

    #[inline(always)]
    fn prune(store: &mut Store, var: VarId) {
        let supportless = store.narrow_scratch.supportless[var as usize];
        if supportless != 0 {
            let old = store.domains.word(var);
            store.shrink_word(var, old, old & !supportless);
        }
    }
}

impl Subset<Narrow> for u64 {
    #[inline(always)]
    fn meets(self, values: u64) -> bool {
        self & values != 0
    }

    #[inline(always)]
    fn keep_in(self, set: &mut u64) {
        *set &= self;
    }

    #[inline(always)]
    fn remove_from(self, set: &mut u64) {
        *set &= !self;
    }
}

/// Some column is wide, and a set is a list of spans.
pub struct Wide;

impl Kind for Wide {
    const IS_WORD: bool = false;
    type Set = ValueSet;
    type View<'a> = Domain<'a>;

    #[inline(never)]
    fn in_branch<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    fn constant(values: &ValueSet, _: i64) -> ValueSet {
        values.clone()
    }

    #[inline(always)]
    fn domain(domains: &Domains, var: VarId) -> Domain<'_> {
        domains.get(var)
    }

    #[inline]
    fn view(set: &ValueSet) -> Domain<'_> {
        Domain::of(set)
    }

    #[inline]
    fn subset(set: &ValueSet) -> impl Subset<Self> {
        set.spans()
    }

    fn load(set: &mut ValueSet, values: Domain<'_>) {
        values.copy_into(set);
    }

    #[inline]
    fn is_empty(set: &ValueSet) -> bool {
        set.is_empty()
    }

    fn covers(set: &ValueSet, values: Domain<'_>) -> bool {
        values.spans().all(|span| {
            let next = set.as_spans().partition_point(|own| own.high < span.high);
            set.as_spans()
                .get(next)
                .is_some_and(|own| own.low <= span.low)
        })
    }

    #[inline]
    fn frame(store: &mut Store) -> Frame<'_, Self> {
        Frame {
            domains: &mut store.domains,
            copies: &mut store.wide_scratch.copies,
            supportless: &mut store.wide_scratch.supportless,
        }
    }

    fn prune(store: &mut Store, var: VarId) {
        let place = &mut store.wide_scratch.supportless[var as usize];
        if place.is_empty() {
            return;
        }
        let mut supportless = std::mem::take(place);
        let pruned = match *supportless.as_spans() {
            [only] => store.remove_span(var, only),
            _ => store.rewrite(var, |left| left.subtract(supportless.spans())),
        };
        debug_assert_ne!(pruned, Err(Conflict), "a valid row supports some value");
        // An empty set makes later calls skip this variable unless it is at risk.
        supportless.clear();
        store.wide_scratch.supportless[var as usize] = supportless;
    }
}

/// The spans ascend by both ends, and may touch or overlap.
impl<I: Iterator<Item = Span>> Subset<Wide> for I {
    #[inline]
    fn meets(mut self, values: Domain<'_>) -> bool {
        self.any(|span| values.meets(span))
    }

    // Only trees of several branches call it, from many places.
    #[inline(never)]
    fn keep_in(self, set: &mut ValueSet) {
        set.intersect(self);
    }

    #[inline]
    fn remove_from(self, set: &mut ValueSet) {
        if !set.is_empty() {
            set.subtract(self);
        }
    }
}

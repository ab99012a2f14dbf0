//! The forest of a table whose rows all have one simple shape.
//!
//! Row `r` of a block is element `r` of an array, so the live rows say which trees to look at and
//! no index of trees is needed.

use smart_table_rules::{Difference, Meaning, sort};

use super::branch::{BinaryBranch, Frame, Kind, Link, Narrow, UnaryBranch, Untyped, Wide, op};
use super::forest::{Check, Forest, TreePool};
use super::plan::Plan;
use super::smart_str;
use super::tree::Tree;
use crate::engine::{Compiled, Domains, Filtered, Store, Unchecked, word};
use crate::var::VarId;

/// The forest in which every row is one `T`.
pub struct RowWise<T> {
    rows: Unchecked<T>,
    /// For each of the filter's watch bits, the rows that restrict a column of that bit.
    on_bit: Unchecked<u64>,
}

/// Offers the branches of each row to `accept`, and takes all the trees if it accepts them all.
/// Gives the rows on each watch bit.
fn take_rows(
    TreePool { trees, columns, .. }: &mut TreePool<'_, '_>,
    accept: &mut dyn FnMut(&[Untyped<'_>]) -> bool,
) -> Unchecked<u64> {
    let (mut rows, mut on_bit) = (Vec::<Vec<Untyped<'_>>>::new(), vec![0; (*columns).min(64)]);
    // A row's unary entry comes before its link.
    sort::by_key(trees, |tree| tree.columns.len() as u64);
    for tree in trees.iter() {
        rows.resize(rows.len().max(word::highest(tree.rows) + 1), Vec::new());
        word::bits(tree.rows).for_each(|row| rows[row].extend(&tree.branches));
        word::bits(tree.watch_bits()).for_each(|bit| on_bit[bit] |= tree.rows);
    }
    // A row of the right branches must also have them in separate trees.
    if trees.iter().all(|tree| tree.branches.len() == 1) && rows.iter().all(|row| accept(row)) {
        trees.clear();
    }
    on_bit.into()
}

impl<K: Kind, T: SimpleRow<K>> Forest<K> for RowWise<T> {
    const IS_ROW_WISE: bool = true;

    fn take(pool: &mut TreePool<'_, '_>) -> Self {
        let mut rows = Vec::new();
        let on_bit = take_rows(pool, &mut |branches| {
            T::from_branches(branches)
                .map(|row| rows.push(row))
                .is_some()
        });
        Self {
            rows: rows.into(),
            on_bit,
        }
    }

    #[inline(always)]
    fn check(&self, frame: &mut Frame<'_, K>, check: &mut Check) {
        let changed = word::bits(check.changed).fold(0, |rows, c| rows | self.on_bit[c]);
        let touched = changed & check.live;
        check.touched |= touched != 0;
        let mut left = touched;
        while left != 0 {
            let (row, bit) = (&self.rows[word::lowest(left)], left & left.wrapping_neg());
            if row.holds(frame.domains) {
                check.entailed = true;
                return;
            }
            check.live ^= bit & word::all_if(!row.is_valid(frame));
            left ^= bit;
        }
    }

    #[inline(always)]
    fn collect(&self, frame: &mut Frame<'_, K>, _: usize, live: u64, _: u64) {
        word::bits(live).for_each(|row| self.rows[row].collect(frame));
    }

    #[inline(always)]
    fn enforce(&self, store: &mut Store, row: usize) -> Filtered {
        let (row, frame) = (&self.rows[row], &mut K::frame(store));
        if !row.is_valid(frame) {
            return Filtered::Failed;
        }
        row.each_var(&mut |var| frame.make_all_supportless(var));
        row.collect(frame);
        row.each_var(&mut |var| K::prune(store, var));
        Filtered::Stable(word::all_if(!row.holds(&store.domains)))
    }
}

/// A row whose variables are known from its type.
pub trait SimpleRow<K: Kind>: Tree<K> {
    /// Visits each once.
    fn each_var(&self, visit: &mut impl FnMut(VarId));
}

impl<K: Kind> SimpleRow<K> for UnaryBranch<K> {
    #[inline(always)]
    fn each_var(&self, visit: &mut impl FnMut(VarId)) {
        visit(self.x);
    }
}

impl<K: Kind, O: Link<K>> SimpleRow<K> for BinaryBranch<K, O> {
    #[inline(always)]
    fn each_var(&self, visit: &mut impl FnMut(VarId)) {
        visit(self.x);
        visit(self.y);
    }
}

impl<K: Kind, A: SimpleRow<K>, B: SimpleRow<K>> SimpleRow<K> for Both<A, B> {
    #[inline(always)]
    fn each_var(&self, visit: &mut impl FnMut(VarId)) {
        self.0.each_var(visit);
        self.1.each_var(visit);
    }
}

/// A row of two trees of one branch each.
pub struct Both<A, B>(A, B);

impl<K: Kind, A: Tree<K>, B: Tree<K>> Tree<K> for Both<A, B> {
    fn from_branches(branches: &[Untyped<'_>]) -> Option<Self> {
        let (first, second) = branches.split_at_checked(1)?;
        Some(Self(A::from_branches(first)?, B::from_branches(second)?))
    }

    #[inline(always)]
    fn is_valid(&self, frame: &mut Frame<'_, K>) -> bool {
        self.0.is_valid(frame) & self.1.is_valid(frame)
    }

    #[inline(always)]
    fn holds(&self, domains: &Domains) -> bool {
        self.0.holds(domains) & self.1.holds(domains)
    }

    #[inline(always)]
    fn collect(&self, frame: &mut Frame<'_, K>) {
        self.0.collect(frame);
        self.1.collect(frame);
    }
}

/// smartSTR2 for a small table from data, if each row is one unary entry, one link, or one of each.
pub(super) fn compile(plan: &Plan<'_>) -> Option<Compiled> {
    if !plan.is_small() || plan.rows.iter().any(|row| row.numbers().nth(2).is_some()) {
        return None;
    }
    let has_unary = plan
        .meanings
        .iter()
        .any(|meaning| matches!(meaning, Meaning::Unary(..)));
    let link = plan.meanings.iter().find_map(|meaning| match meaning {
        Meaning::Link(_, difference) => Some(difference),
        Meaning::Unary(..) => None,
    });
    match link {
        None => of_rows::<UnaryBranch<Narrow>, UnaryBranch<Wide>>(plan),
        Some(Difference::Eq(_)) => of_links::<op::Eq>(plan, has_unary),
        Some(Difference::Ne(_)) => of_links::<op::Ne>(plan, has_unary),
        Some(Difference::Le(_) | Difference::Ge(_)) => of_links::<op::Le>(plan, has_unary),
        Some(Difference::Within(..)) => None,
    }
}

fn of_links<O: Link<Narrow> + Link<Wide>>(plan: &Plan<'_>, has_unary: bool) -> Option<Compiled> {
    type Guarded<K, O> = Both<UnaryBranch<K>, BinaryBranch<K, O>>;
    match has_unary {
        true => of_rows::<Guarded<Narrow, O>, Guarded<Wide, O>>(plan),
        false => of_rows::<BinaryBranch<Narrow, O>, BinaryBranch<Wide, O>>(plan),
    }
}

fn of_rows<N: SimpleRow<Narrow>, W: SimpleRow<Wide>>(plan: &Plan<'_>) -> Option<Compiled> {
    const NAME: &str = "smartSTR2 on a row-wise forest";
    match plan.is_narrow() {
        true => smart_str::small(plan, NAME, <RowWise<N> as Forest<Narrow>>::take),
        false => smart_str::small(plan, NAME, <RowWise<W> as Forest<Wide>>::take),
    }
}

//! Makes a patch as large as it can be without leaving the table.
//!
//! A patch grows by a *slice* at a time: the tuples that one more class in a column, or one more
//! difference in a link, would add. If all of them are in the table, it takes them.
//!
//! A new link is one that already holds throughout the patch, so by itself it changes nothing. But
//! it makes later slices smaller. `x in [0, 1], y in [2, 3]` cannot take `x = 2` in a table of
//! `x < y`. With that link the slice is only `(2, 3)`, and it can.

use smart_table_rules::{Difference, Random, sort};

use super::column::Linking;
use super::link::{Link, OPEN};
use super::patch::{Patch, Walker};
use super::tuples::Tuples;

/// One search for a new link tries this many pairs of columns, which it picks at random.
const MAX_PAIRS_TRIED: usize = 32;

/// A patch that lies within the table, with the numbers of its tuples.
pub(super) struct Grown {
    pub patch: Patch,
    pub members: Vec<u32>,
}

/// Two columns that may be linked.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub later: usize,
    pub earlier: usize,
}

pub(super) struct Grower<'a> {
    pub walker: Walker<'a>,
    pub tuples: Tuples,
    pub random: Random,
    pub linking: Vec<Linking>,
    /// The pairs that may get a new link.
    pub pairs: Vec<Pair>,
}

/// How far the columns of a new link have to grow.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    AllClasses,
    AnyClass,
}

impl Grower<'_> {
    /// `None` if the patch has a tuple that the table lacks.
    pub fn within_table(&mut self, patch: Patch) -> Option<Grown> {
        let mut grown = Grown {
            patch,
            members: Vec::new(),
        };
        self.take_members(&mut grown).then_some(grown)
    }

    /// The order of the steps is random, so that each call may end in another patch. Large steps
    /// tend to come first, since a thin patch easily strays into tuples that belong to another row.
    pub fn grow(&mut self, grown: &mut Grown) {
        let mut order = Vec::from_iter(0..grown.patch.sets.len());
        self.random.shuffle(&mut order);
        if self.random.below(4) > 0 {
            let may_link = self.random.below(3) > 0;
            loop {
                (order.iter()).for_each(|&column| _ = self.take_all_classes(grown, column));
                if !may_link || !self.take_link(grown, Reach::AllClasses) {
                    break;
                }
            }
        }
        loop {
            self.take_classes(grown, &order);
            self.drop_idle_classes(grown);
            (0..grown.patch.links.len())
                .rev()
                .for_each(|at| self.loosen(grown, at));
            if !self.take_link(grown, Reach::AnyClass) {
                return;
            }
        }
    }

    /// Adds the patch's tuples to the members if the table has them all.
    fn take_members(&mut self, Grown { patch, members }: &mut Grown) -> bool {
        let before = members.len();
        let mut take = |tuple: &[u32]| {
            (self.tuples.find(tuple))
                .map(|own| members.push(own))
                .is_some()
        };
        let is_within = self.walker.all(patch, &mut take);
        if !is_within {
            members.truncate(before);
        }
        is_within
    }

    /// Takes the tuples that a column would have with this set in place of its own.
    fn take_slice(&mut self, grown: &mut Grown, column: usize, set: &mut Vec<u32>) -> bool {
        std::mem::swap(&mut grown.patch.sets[column], set);
        let is_within = self.take_members(grown);
        std::mem::swap(&mut grown.patch.sets[column], set);
        is_within
    }

    fn missing_classes(&mut self, patch: &Patch, column: usize) -> Vec<u32> {
        let all = self.walker.classes[column].all();
        self.walker.spend(all.len());
        Vec::from_iter(all.filter(|class| patch.sets[column].binary_search(class).is_err()))
    }

    /// Makes a star of a column, if that can be done.
    pub fn take_all_classes(&mut self, grown: &mut Grown, column: usize) -> bool {
        let mut missing = self.missing_classes(&grown.patch, column);
        let is_within = self.take_slice(grown, column, &mut missing);
        if is_within {
            grown.patch.sets[column] = self.walker.classes[column].all().collect();
        }
        is_within
    }

    /// A class is *idle* if the links leave it no tuple. Taking one early could block a class at the
    /// link's other end, so it waits. Under an equation it cannot, since both ends grow only together.
    fn take_classes(&mut self, grown: &mut Grown, columns: &[usize]) {
        let (mut waiting, mut set) = (Vec::new(), vec![0]);
        for &column in columns {
            let is_equation = |link: &Link| link.is_equation() && link.columns().contains(&column);
            let may_wait = !grown.patch.links.iter().any(is_equation);
            let mut missing = self.missing_classes(&grown.patch, column);
            self.random.shuffle(&mut missing);
            for class in missing {
                let before = grown.members.len();
                set[0] = class;
                match self.take_slice(grown, column, &mut set) {
                    true if may_wait && grown.members.len() == before => {
                        waiting.push((column, class))
                    }
                    true => grown.patch.insert(column, class),
                    false => {}
                }
            }
        }
        for (column, class) in waiting {
            set[0] = class;
            if self.take_slice(grown, column, &mut set) {
                grown.patch.insert(column, class);
            }
        }
    }

    fn drop_idle_classes(&mut self, Grown { patch, members }: &mut Grown) {
        for column in patch.links.iter().flat_map(Link::columns) {
            let mut is_used = vec![false; self.walker.classes[column].all().len()];
            for &member in &*members {
                is_used[self.tuples.get(member)[column] as usize] = true;
            }
            self.walker.spend(members.len() + is_used.len());
            patch.sets[column].retain(|&class| is_used[class as usize]);
        }
    }

    /// Adds the link that lets the patch grow most, if any does.
    fn take_link(&mut self, grown: &mut Grown, reach: Reach) -> bool {
        let mut best = None::<Grown>;
        // A link that spans whole columns and still adds little is an accident of their ends.
        let mut least_gain = match reach {
            Reach::AllClasses => grown.members.len().max(1),
            Reach::AnyClass => 1,
        };
        for at in 0..self.pairs.len().min(MAX_PAIRS_TRIED) {
            let pick = at + self.random.below(self.pairs.len() - at);
            self.pairs.swap(at, pick);
            for link in self.links_that_hold(&grown.patch, self.pairs[at]) {
                let trial = self.with_link(&grown.patch, link, reach);
                if let Some(trial) = trial.filter(|trial| trial.members.len() >= least_gain) {
                    least_gain = trial.members.len() + 1;
                    best = Some(trial);
                }
            }
        }
        let Some(mut best) = best else {
            return false;
        };
        grown.patch = best.patch;
        grown.members.append(&mut best.members);
        true
    }

    /// The patch as it grows with one more link. Its members are only those that it gains.
    fn with_link(&mut self, patch: &Patch, link: Link, reach: Reach) -> Option<Grown> {
        let mut trial = Grown {
            patch: patch.clone(),
            members: Vec::new(),
        };
        self.walker
            .spend(patch.sets.iter().map(|set| 4 + set.len()).sum());
        trial.patch.links.push(link);
        let mut tree = trial.patch.tree_of(link.later);
        self.random.shuffle(&mut tree);
        if reach == Reach::AnyClass {
            self.take_classes(&mut trial, &tree);
        } else if tree
            .iter()
            .all(|&column| self.take_all_classes(&mut trial, column))
        {
            self.loosen(&mut trial, patch.links.len());
        } else {
            return None;
        }
        Some(trial)
    }

    /// The tightest links on a pair that hold throughout a patch, unless they would close a cycle.
    fn links_that_hold(&self, patch: &Patch, Pair { later, earlier }: Pair) -> Vec<Link> {
        let classes = self.walker.classes;
        let is_star = |column: usize| patch.sets[column].len() == classes[column].all().len();
        if is_star(later) && is_star(earlier) || patch.tree_of(later).contains(&earlier) {
            return Vec::new();
        }
        let (own, others) = (self.values(patch, later), self.values(patch, earlier));
        let (low, high) = (
            own[0] - others[others.len() - 1],
            own[own.len() - 1] - others[0],
        );
        let are_apart = own.iter().all(|value| others.binary_search(value).is_err());
        let are_numbers = matches!(self.linking[later], Linking::Numbers(_));
        let differences = [
            (are_numbers || (low, high) == (0, 0)).then_some(Difference::Within(low, high)),
            are_numbers.then_some(Difference::Ge(low)),
            are_numbers.then_some(Difference::Le(high)),
            are_apart.then_some(Difference::Ne(0)),
        ];
        let link = |difference| Link::new(later, earlier, difference);
        Vec::from_iter(differences.into_iter().flatten().map(link))
    }

    fn values(&self, patch: &Patch, column: usize) -> Vec<i128> {
        let value = |&class: &u32| i128::from(self.walker.classes[column].value(class));
        Vec::from_iter(patch.sets[column].iter().map(value))
    }

    /// Widens a link's window as far as the table allows, and drops it if both its ends open.
    fn loosen(&mut self, grown: &mut Grown, at: usize) {
        let mut link = grown.patch.links[at];
        let linking = self.linking[link.later];
        if link.is_negated
            || !matches!(linking, Linking::Numbers(_))
            || linking != self.linking[link.earlier]
        {
            return;
        }
        let beyond_high = self.loosen_end(grown, at, 1, &mut link.high);
        let beyond_low = self.loosen_end(grown, at, -1, &mut link.low);
        // Among multiples of 10, `>= x + 10` is better written as `> x`.
        match (beyond_low, beyond_high) {
            (None, None) => {
                grown.patch.links.remove(at);
                return;
            }
            (Some(beyond @ ..=0), None) if link.low > 0 => link.low = (beyond + 1).max(0),
            (None, Some(beyond @ 0..)) if link.high < 0 => link.high = (beyond - 1).min(0),
            _ => {}
        }
        grown.patch.links[at] = link;
    }

    /// Moves an end of a link in the direction of `sign`. It gives the difference that stops it, if
    /// any does. The patch's own link is left for the caller to set.
    fn loosen_end(
        &mut self,
        grown: &mut Grown,
        at: usize,
        sign: i128,
        end: &mut i128,
    ) -> Option<i128> {
        let [own, others] = grown.patch.links[at].columns().map(|column| {
            let mut values = self.values(&grown.patch, column);
            values.iter_mut().for_each(|value| *value *= sign);
            sort::by(&mut values, Ord::cmp);
            values
        });
        loop {
            let next_beyond = |other: &i128| {
                let first = own.partition_point(|value| value - other <= sign * *end);
                Some(own.get(first)? - other)
            };
            self.walker.spend(others.len());
            let Some(next) = others.iter().filter_map(next_beyond).min() else {
                *end = sign * OPEN;
                return None;
            };
            let link = &mut grown.patch.links[at];
            (link.low, link.high) = (sign * next, sign * next);
            if !self.take_members(grown) {
                return Some(sign * next);
            }
            *end = sign * next;
        }
    }
}

//! The search for a cover with few patches.
//!
//! It starts from the merged rows. Each step grows a new patch around some sole tuples of an old one,
//! and keeps it if at least one other can then go. So the cover is always whole, and never gets larger.

use smart_table_rules::{Difference, Random, sort};

use super::classes::Classes;
use super::column::{Column, Linking};
use super::cover::Cover;
use super::growth::{Grower, Grown, Pair};
use super::link::Link;
use super::normal::{NormalRow, Sets};
use super::patch::{Patch, Walker};
use super::tuples::Tuples;

/// A column with up to this many values gets a class for each, so that it can be linked, if the
/// tuples can still be listed then.
const MAX_SINGLE_VALUES: u64 = 32;
/// The tuples are listed if they have no more cells than this, which bounds the memory.
const MAX_LISTED_CELLS: u64 = 32_000_000;
/// The walk over a patch recurses through its columns, and their pairs are listed.
const MAX_COLUMNS: usize = 256;
/// Listing may take this part of the work.
const LISTING_SHARE: u64 = 8;
/// The search without new links may take this part of it.
const UNLINKED_SHARE: u64 = 4;
/// Dropping the links that are not needed gets this part on top, since the search may leave none.
const TIDYING_SHARE: u64 = 8;

/// A search ends after this many steps for each patch without a gain, within these bounds.
const PATIENCE_PER_PATCH: usize = 16;
const PATIENCE: (usize, usize) = (64, 4_000);
/// One step tries to take over the sole tuples of this many other patches.
const MAX_TAKEOVERS: usize = 8;

struct Covering<'a> {
    grower: Grower<'a>,
    cover: Cover,
}

/// Rows for the same tuples, and no more than these. `None` if the tuples are too many to list.
pub(super) fn covered(
    sets: &mut Sets,
    rows: &[NormalRow],
    columns: &[Column],
    work: u64,
) -> Option<Vec<NormalRow>> {
    if !(1..=MAX_COLUMNS).contains(&columns.len()) {
        return None;
    }
    let most_tuples = (work / LISTING_SHARE).min(MAX_LISTED_CELLS / columns.len() as u64);
    let (classes, tuples) = [MAX_SINGLE_VALUES, 0]
        .into_iter()
        .find_map(|most_singles| {
            let classes = Classes::of_rows(sets, rows, most_singles);
            let tuples = tuples_without_links(sets, rows, &classes);
            (tuples <= most_tuples).then_some((classes, tuples))
        })?;
    let patches = rows.iter().map(|row| Patch::of_row(sets, &classes, row));
    let linking = Vec::from_iter(columns.iter().map(|column| column.linking));
    let covering = Covering::new(patches.collect(), &classes, linking, tuples as usize, work)?;
    let is_whole = |&column: &usize| {
        let all = Vec::from_iter(classes[column].all());
        classes[column].values(&all) == columns[column].values
    };
    let whole_columns = Vec::from_iter((0..columns.len()).filter(is_whole));
    let patches = covering.run(&whole_columns).into_iter();
    Some(
        patches
            .map(|patch| patch.into_row(sets, &classes))
            .collect(),
    )
}

/// No fewer than the rows have, since one that is in several rows counts for each.
fn tuples_without_links(sets: &Sets, rows: &[NormalRow], classes: &[Classes]) -> u64 {
    let count = |(&cell, own): (&u32, &Classes)| {
        (own.within(sets.get(cell)).map(|run| run.len() as u64)).sum()
    };
    let size =
        |row: &NormalRow| (row.cells.iter().zip(classes).map(count)).fold(1, u64::saturating_mul);
    rows.iter().map(size).fold(0, u64::saturating_add)
}

impl<'a> Covering<'a> {
    fn new(
        patches: Vec<Patch>,
        classes: &'a [Classes],
        linking: Vec<Linking>,
        most_tuples: usize,
        work: u64,
    ) -> Option<Self> {
        let mut walker = Walker::new(classes, work);
        let (mut tuples, mut listed) = (Tuples::new(classes.len(), most_tuples), Vec::new());
        for patch in patches {
            let mut members = Vec::new();
            let mut list = |tuple: &[u32]| {
                members.push(tuples.insert(tuple));
                true
            };
            walker.all(&patch, &mut list).then_some(())?;
            listed.push(Grown { patch, members });
        }
        Some(Self {
            cover: Cover::new(listed, tuples.count()),
            grower: Grower {
                walker,
                tuples,
                random: Random::default(),
                linking,
                pairs: Vec::new(),
            },
        })
    }

    /// A link is harder to read than a set, so new ones are kept only if they save a row.
    /// `whole_columns` are those whose classes are all their values, and so may make a star.
    fn run(mut self, whole_columns: &[usize]) -> Vec<Patch> {
        let work = self.grower.walker.work_left;
        let reserve = work - work / UNLINKED_SHARE;
        self.grow_each(reserve);
        self.search(reserve);
        let unlinked = self.patches();
        self.grower.pairs = self.pairs();
        if !self.grower.pairs.is_empty() {
            self.search(0);
        }
        if self.cover.count() == unlinked.len() {
            return unlinked;
        }
        self.grower.walker.work_left = work / TIDYING_SHARE;
        self.drop_needless_links(whole_columns);
        self.patches()
    }

    fn pairs(&self) -> Vec<Pair> {
        let (classes, linking) = (self.grower.walker.classes, &self.grower.linking);
        let may_link = |&column: &usize| {
            let own = &classes[column];
            linking[column] != Linking::Never && own.all().len() > 1 && own.are_single()
        };
        let (columns, mut pairs) = (
            Vec::from_iter((0..classes.len()).filter(may_link)),
            Vec::new(),
        );
        for (at, &later) in columns.iter().enumerate() {
            let partners = columns[..at]
                .iter()
                .filter(|&&own| linking[own] == linking[later]);
            pairs.extend(partners.map(|&earlier| Pair { later, earlier }));
        }
        pairs
    }

    fn patches(&self) -> Vec<Patch> {
        let patch = |place| Some(self.cover.get(place)?.patch.clone());
        Vec::from_iter(self.cover.places().into_iter().filter_map(patch))
    }

    /// The large ones go first, since they make the most others needless.
    fn grow_each(&mut self, reserve: u64) {
        let mut places = self.cover.places();
        let size = |&place: &usize| self.cover.get(place).map_or(0, |own| own.members.len());
        sort::by_key(&mut places, |place| !(size(place) as u64));
        for place in places {
            if let Some(Grown { patch, members }) = self.cover.get(place)
                && self.grower.walker.work_left > reserve
            {
                let (patch, members) = (patch.clone(), members.clone());
                self.grow_and_offer(Grown { patch, members });
            }
        }
    }

    fn search(&mut self, reserve: u64) {
        let mut steps_without_gain = 0;
        while self.cover.count() > 1
            && self.grower.walker.work_left > reserve
            && steps_without_gain
                < (PATIENCE_PER_PATCH * self.cover.count()).clamp(PATIENCE.0, PATIENCE.1)
        {
            let (before, place) = (self.cover.count(), self.random_place());
            let start = match self.grower.random.below(4) {
                0 => self.takeover(place),
                1 if !self.grower.pairs.is_empty() => self.diagonal(place),
                _ => {
                    let seed = self.random_sole_tuple(place);
                    (self.grower).within_table(Patch::of_tuple(self.grower.tuples.get(seed)))
                }
            };
            start
                .into_iter()
                .for_each(|start| self.grow_and_offer(start));
            steps_without_gain =
                usize::from(self.cover.count() == before) * (steps_without_gain + 1);
        }
    }

    fn grow_and_offer(&mut self, mut grown: Grown) {
        self.grower.grow(&mut grown);
        self.grower.walker.spend(grown.members.len());
        self.cover.offer(grown);
    }

    fn random_place(&mut self) -> usize {
        self.cover.random_place(&mut self.grower.random)
    }

    fn sole_tuples(&mut self, place: usize) -> Vec<u32> {
        let members = self.cover.get(place).map_or(0, |own| own.members.len());
        self.grower.walker.spend(members);
        self.cover.sole_tuples(place).collect()
    }

    fn random_sole_tuple(&mut self, place: usize) -> u32 {
        let sole = self.sole_tuples(place);
        sole[self.grower.random.below(sole.len())]
    }

    /// Widens a patch so that it has the sole tuples of another.
    fn take_in(&mut self, patch: &mut Patch, place: usize) {
        let sole = self.sole_tuples(place);
        self.grower.walker.spend(sole.len() * patch.sets.len() / 2);
        for tuple in sole {
            patch.take_in(self.grower.tuples.get(tuple), self.grower.walker.classes);
        }
    }

    /// The least patch with these links, or fewer, that has the sole tuples of another.
    fn shrunk(&mut self, place: usize, links: Vec<Link>) -> Option<Grown> {
        let sets = vec![Vec::new(); self.grower.linking.len()];
        let mut patch = Patch { sets, links };
        self.take_in(&mut patch, place);
        self.grower.within_table(patch)
    }

    /// Shrinks a patch to what it is needed for, and then lets it do the job of others too.
    fn takeover(&mut self, place: usize) -> Option<Grown> {
        let mut grown = self.shrunk(place, self.cover.get(place)?.patch.links.clone())?;
        for _ in 0..MAX_TAKEOVERS.min(self.cover.count()) {
            let (mut patch, other) = (grown.patch.clone(), self.random_place());
            self.take_in(&mut patch, other);
            grown = self.grower.within_table(patch).unwrap_or(grown);
        }
        Some(grown)
    }

    /// A patch through two tuples, with equations among the columns that differ by the same amount.
    /// No single link could lead from `(1, 1, 1)` to `(2, 2, 2)`.
    fn diagonal(&mut self, place: usize) -> Option<Grown> {
        let places = [place, self.random_place()];
        let ends = places.map(|place| self.random_sole_tuple(place));
        let Grower {
            tuples,
            walker,
            linking,
            pairs,
            ..
        } = &self.grower;
        let [from, to] = ends.map(|end| tuples.get(end));
        let mut patch = Patch::of_tuple(from);
        patch.take_in(to, walker.classes);
        for &Pair { later, earlier } in pairs {
            let value = |tuple: &[u32], column: usize| {
                i128::from(walker.classes[column].value(tuple[column]))
            };
            let [offset, other] =
                [from, to].map(|tuple| value(tuple, later) - value(tuple, earlier));
            if from[later] != to[later]
                && offset == other
                && (offset == 0 || matches!(linking[later], Linking::Numbers(_)))
                && !patch.tree_of(later).contains(&earlier)
            {
                patch
                    .links
                    .push(Link::new(later, earlier, Difference::Eq(offset)));
            }
        }
        self.grower.walker.spend(self.grower.pairs.len());
        self.grower.within_table(patch)
    }

    /// Replaces each patch by one without the links that its sole tuples can do without, and with
    /// as many stars as it can have.
    fn drop_needless_links(&mut self, whole_columns: &[usize]) {
        for place in self.cover.places() {
            let Some(Grown { patch, members }) = self.cover.get(place) else {
                continue;
            };
            let (patch, members) = (patch.clone(), members.clone());
            let mut grown = Grown { patch, members };
            for at in (0..grown.patch.links.len()).rev() {
                let mut links = grown.patch.links.clone();
                links.remove(at);
                grown = self.shrunk(place, links).unwrap_or(grown);
            }
            for &column in whole_columns {
                self.grower.take_all_classes(&mut grown, column);
            }
            self.cover.offer(grown);
        }
    }
}

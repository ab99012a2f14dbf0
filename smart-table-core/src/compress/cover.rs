//! A *cover* is some patches that between them have every tuple. A tuple that is in only one patch
//! is a *sole* tuple of it, and a patch without any can go.

use smart_table_rules::{Random, sort};

use super::growth::Grown;

pub(super) struct Cover {
    /// A patch keeps its place, which is empty once it has gone.
    patches: Vec<Option<Grown>>,
    sole_counts: Vec<usize>,
    /// The places of all the patches, and of some that have gone.
    places: Vec<usize>,
    count: usize,
    /// For each tuple, how many patches have it, and the exclusive or of their places.
    holders: Vec<(u32, u32)>,
    /// The patches that may have lost their last sole tuple.
    suspects: Vec<usize>,
}

impl Cover {
    /// The patches get the places from 0 on.
    pub fn new(patches: Vec<Grown>, tuples: usize) -> Self {
        let mut cover = Self {
            patches: Vec::new(),
            sole_counts: Vec::new(),
            places: Vec::new(),
            count: 0,
            holders: vec![(0, 0); tuples],
            suspects: Vec::from_iter(0..patches.len()),
        };
        patches.into_iter().for_each(|grown| _ = cover.add(grown));
        cover.drop_needless();
        cover
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn get(&self, place: usize) -> Option<&Grown> {
        self.patches[place].as_ref()
    }

    pub fn places(&self) -> Vec<usize> {
        Vec::from_iter((0..self.patches.len()).filter(|&place| self.patches[place].is_some()))
    }

    /// The place of some patch, of which there must be one.
    pub fn random_place(&mut self, random: &mut Random) -> usize {
        loop {
            let at = random.below(self.places.len());
            match self.patches[self.places[at]] {
                Some(_) => return self.places[at],
                None => _ = self.places.swap_remove(at),
            }
        }
    }

    pub fn sole_tuples(&self, place: usize) -> impl Iterator<Item = u32> {
        let members = self.get(place).into_iter().flat_map(|own| &own.members);
        (members.copied()).filter(|&member| self.holders[member as usize].0 == 1)
    }

    /// Takes a patch if that lets at least one other go.
    pub fn offer(&mut self, grown: Grown) {
        let (before, place) = (self.count, self.add(grown));
        self.drop_needless();
        if self.count > before {
            self.remove(place);
        }
    }

    fn add(&mut self, grown: Grown) -> usize {
        let (place, mut sole_count) = (self.patches.len(), 0);
        for &member in &grown.members {
            let (count, places) = &mut self.holders[member as usize];
            if *count == 1 {
                let other = *places as usize;
                self.sole_counts[other] -= 1;
                (self.suspects).extend((self.sole_counts[other] == 0).then_some(other));
            }
            sole_count += usize::from(*count == 0);
            (*count, *places) = (*count + 1, *places ^ place as u32);
        }
        self.patches.push(Some(grown));
        self.sole_counts.push(sole_count);
        self.places.push(place);
        self.count += 1;
        place
    }

    fn remove(&mut self, place: usize) {
        let Some(grown) = self.patches[place].take() else {
            return;
        };
        self.count -= 1;
        for member in grown.members {
            let (count, places) = &mut self.holders[member as usize];
            (*count, *places) = (*count - 1, *places ^ place as u32);
            if *count == 1 {
                self.sole_counts[*places as usize] += 1;
            }
        }
    }

    /// The small ones go first, since a large one is more likely to let others go later.
    fn drop_needless(&mut self) {
        let mut suspects = std::mem::take(&mut self.suspects);
        let size = |&place: &usize| self.get(place).map_or(0, |own| own.members.len() as u64);
        sort::by_key(&mut suspects, size);
        for place in suspects {
            if self.sole_counts[place] == 0 {
                self.remove(place);
            }
        }
    }
}

//! The tuples that a table allows, each known by its number.

use smart_table_rules::Random;

const FREE: u32 = u32::MAX;

/// A hash set of tuples of classes, which are stored one after another.
pub(super) struct Tuples {
    cells: Vec<u32>,
    /// A random factor for each column. A tuple's hash is the top bits of its weighted sum.
    factors: Vec<u64>,
    slots: Vec<u32>,
}

impl Tuples {
    /// There is room for `capacity` tuples, and no more.
    pub fn new(columns: usize, capacity: usize) -> Self {
        let mut random = Random::default();
        Self {
            cells: Vec::new(),
            factors: Vec::from_iter((0..columns).map(|_| random.bits())),
            slots: vec![FREE; (2 * capacity + 2).next_power_of_two()],
        }
    }

    pub fn count(&self) -> usize {
        self.cells.len() / self.factors.len()
    }

    pub fn get(&self, number: u32) -> &[u32] {
        &self.cells[number as usize * self.factors.len()..][..self.factors.len()]
    }

    pub fn find(&self, tuple: &[u32]) -> Option<u32> {
        Some(self.slots[self.slot(tuple)]).filter(|&number| number != FREE)
    }

    /// Gives the tuple's number, whether it is new or not.
    pub fn insert(&mut self, tuple: &[u32]) -> u32 {
        let slot = self.slot(tuple);
        if self.slots[slot] == FREE {
            self.slots[slot] = self.count() as u32;
            self.cells.extend_from_slice(tuple);
        }
        self.slots[slot]
    }

    /// The slot that has the tuple, or else the one that would get it.
    fn slot(&self, tuple: &[u32]) -> usize {
        let terms = tuple.iter().zip(&self.factors);
        let sum = terms.fold(0_u64, |sum, (&class, factor)| {
            sum.wrapping_add(factor.wrapping_mul(class.into()))
        });
        let mut slot = (sum >> (u64::BITS - self.slots.len().ilog2())) as usize;
        while self.slots[slot] != FREE && self.get(self.slots[slot]) != tuple {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }
}

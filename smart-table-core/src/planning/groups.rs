//! Numbers in groups that can be joined.

pub(super) struct Groups(Vec<usize>);

impl Groups {
    /// Each number below `count` is a group by itself.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    fn root(&mut self, mut number: usize) -> usize {
        while self.0[number] != number {
            self.0[number] = self.0[self.0[number]];
            number = self.0[number];
        }
        number
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a] = b;
    }

    /// These numbers by their groups, in the order in which they are given.
    pub fn lists(&mut self, numbers: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let (mut lists, mut places) = (Vec::new(), vec![None; self.0.len()]);
        for number in numbers {
            let place = *places[self.root(number)].get_or_insert(lists.len());
            lists.resize(lists.len().max(place + 1), Vec::new());
            lists[place].push(number);
        }
        lists
    }
}

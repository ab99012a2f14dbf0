//! A list for each view.

use crate::literal::View;

/// Most views have an empty list of most kinds, and those cost four bytes.
pub(crate) struct ByView<T> {
    /// For each view, the position of its list. The list at 0 stays empty.
    positions: Vec<u32>,
    lists: Vec<Vec<T>>,
}

impl<T> Default for ByView<T> {
    fn default() -> Self {
        Self {
            positions: Vec::new(),
            lists: vec![Vec::new()],
        }
    }
}

impl<T> ByView<T> {
    #[inline]
    pub fn of(&self, view: View) -> &[T] {
        match self.positions.get(view.index()) {
            None | Some(0) => &[],
            Some(&position) => &self.lists[position as usize],
        }
    }

    pub fn clear(&mut self, view: View) {
        if let Some(&position) = self.positions.get(view.index()) {
            self.lists[position as usize].clear();
        }
    }

    pub fn push(&mut self, view: View, item: T) {
        if self.positions.len() <= view.index() {
            self.positions.resize(view.index() + 1, 0);
        }
        let position = &mut self.positions[view.index()];
        if *position == 0 {
            *position = self.lists.len() as u32;
            self.lists.push(Vec::new());
        }
        self.lists[*position as usize].push(item);
    }
}

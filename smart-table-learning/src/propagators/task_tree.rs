//! The earliest end of a set of tasks that run one at a time, kept in log n a change.
//!
//! This is the Theta-Lambda tree of Vilím, "Global constraints in scheduling", 2007. Its leaves are
//! the tasks by earliest start. A task is *in* the set, absent, or a *candidate*, and the tree also
//! knows the latest that the set could end with one candidate added.

use crate::engine::Trail;
use crate::flat::Task;

/// The end of an empty set. It is earlier than any time, and adding lengths to it cannot overflow.
const NEVER: i64 = i64::MIN / 2;

/// Puts tasks in the order of the leaves. Between two calls few of them change places, which the
/// standard library's stable sort is quick on.
pub(super) fn sort_by_start(tasks: &mut [Task], trail: &Trail) {
    tasks.sort_by_key(|task| trail.low(task.start));
}

#[derive(Clone, Copy)]
pub(super) struct Subtree {
    length: i64,
    end: i64,
    length_with_candidate: i64,
    end_with_candidate: i64,
}

impl Subtree {
    pub const ABSENT: Self = Self {
        length: 0,
        end: NEVER,
        length_with_candidate: 0,
        end_with_candidate: NEVER,
    };

    pub fn member(start: i64, length: i64) -> Self {
        let end = start + length;
        Self {
            length,
            end,
            ..Self::candidate(start, length)
        }
    }

    pub fn candidate(start: i64, length: i64) -> Self {
        Self {
            length_with_candidate: length,
            end_with_candidate: start + length,
            ..Self::ABSENT
        }
    }

    #[inline]
    fn join(left: Self, right: Self) -> Self {
        Self {
            length: left.length + right.length,
            end: right.end.max(left.end + right.length),
            length_with_candidate: (left.length_with_candidate + right.length)
                .max(left.length + right.length_with_candidate),
            end_with_candidate: (right.end_with_candidate)
                .max(left.end + right.length_with_candidate)
                .max(left.end_with_candidate + right.length),
        }
    }
}

#[derive(Default)]
pub(super) struct TaskTree {
    /// The root is at 1, and the children of `n` are at `2n` and `2n + 1`.
    nodes: Vec<Subtree>,
    first_leaf: usize,
}

impl TaskTree {
    /// Makes it a tree of this many leaves, which are all absent.
    pub fn clear(&mut self, leaves: usize) {
        self.first_leaf = leaves.next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(2 * self.first_leaf, Subtree::ABSENT);
    }

    pub fn fill(&mut self, leaves: impl ExactSizeIterator<Item = Subtree>) {
        self.first_leaf = leaves.len().next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(self.first_leaf, Subtree::ABSENT);
        self.nodes.extend(leaves);
        self.nodes.resize(2 * self.first_leaf, Subtree::ABSENT);
        (1..self.first_leaf)
            .rev()
            .for_each(|node| self.refresh(node));
    }

    #[inline]
    fn refresh(&mut self, node: usize) {
        self.nodes[node] = Subtree::join(self.nodes[2 * node], self.nodes[2 * node + 1]);
    }

    pub fn set(&mut self, leaf: usize, value: Subtree) {
        let mut node = self.first_leaf + leaf;
        self.nodes[node] = value;
        while node > 1 {
            node /= 2;
            self.refresh(node);
        }
    }

    /// The leaves from `first` on that are members. Stretches without any are passed over at once.
    pub fn members_from(&self, first: usize) -> impl Iterator<Item = usize> {
        let from = |leaf: usize| {
            let mut node = Some(self.first_leaf + leaf).filter(|_| leaf < self.first_leaf)?;
            while self.nodes[node].length == 0 {
                // Go up past the subtrees that end here, and on to the next one.
                node = Some((node + 1) >> node.trailing_ones()).filter(|&next| next > 1)?;
            }
            while node < self.first_leaf {
                node = 2 * node + usize::from(self.nodes[2 * node].length == 0);
            }
            Some(node - self.first_leaf)
        };
        std::iter::successors(from(first), move |&leaf| from(leaf + 1))
    }

    pub fn is_member(&self, leaf: usize) -> bool {
        self.nodes[self.first_leaf + leaf].length > 0
    }

    pub fn end(&self) -> i64 {
        self.nodes[1].end
    }

    pub fn end_with_candidate(&self) -> i64 {
        self.nodes[1].end_with_candidate
    }

    /// The leaf from which the members, run back to back, reach [`Self::end`].
    pub fn first_of_end(&self) -> usize {
        self.first_of_end_below(1)
    }

    fn first_of_end_below(&self, mut node: usize) -> usize {
        while node < self.first_leaf {
            node = 2 * node + usize::from(self.nodes[node].end == self.nodes[2 * node + 1].end);
        }
        node - self.first_leaf
    }

    /// The same for [`Self::end_with_candidate`], which must be later, and then that candidate.
    pub fn first_and_candidate(&self) -> (usize, usize) {
        let mut node = 1;
        while node < self.first_leaf {
            let (left, right) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
            let end = self.nodes[node].end_with_candidate;
            if end == right.end_with_candidate {
                node = 2 * node + 1;
            } else if end == left.end + right.length_with_candidate {
                return (
                    self.first_of_end_below(2 * node),
                    self.longest_candidate(2 * node + 1),
                );
            } else {
                node *= 2;
            }
        }
        (node - self.first_leaf, node - self.first_leaf)
    }

    fn longest_candidate(&self, mut node: usize) -> usize {
        let gain = |subtree: Subtree| subtree.length_with_candidate - subtree.length;
        while node < self.first_leaf {
            node =
                2 * node + usize::from(gain(self.nodes[2 * node + 1]) > gain(self.nodes[2 * node]));
        }
        node - self.first_leaf
    }
}

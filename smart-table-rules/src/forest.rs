//! Splits a row into rooted trees, and finds the links that close a cycle.
//!
//! A row is a graph whose nodes are columns and whose edges are links. Each connected part, with
//! the unary entries on its columns, is a *tree* if it has no cycle. This is the only place that
//! looks for cycles.
//!
//! The split depends on the order and the operators of the entries, and not on the numbers of the
//! columns. A macro can therefore work out at compile time which trees a row will have.

use crate::relation::Relation;
use crate::sort;

/// What an entry tests. `<` and `>` are `Le` and `Ge` with the constant moved by one.
///
/// The branches of one column are listed in the order of these variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    /// `x` is in a set of constants.
    Unary,
    /// `x == y + c`
    Eq,
    /// `x != y + c`
    Ne,
    /// `x <= y + c`
    Le,
    /// `x >= y + c`
    Ge,
    /// `x in y + a..=y + b`
    Within,
}

impl Operator {
    /// The operator of a link in this relation.
    pub fn of_link(relation: Relation) -> Self {
        match relation {
            Relation::Eq => Self::Eq,
            Relation::Ne => Self::Ne,
            Relation::Lt | Relation::Le => Self::Le,
            Relation::Gt | Relation::Ge => Self::Ge,
        }
    }

    /// The same operator read from the other end.
    #[must_use]
    pub fn flipped(self) -> Self {
        match self {
            Self::Le => Self::Ge,
            Self::Ge => Self::Le,
            symmetric => symmetric,
        }
    }
}

/// An entry as an edge of its row's graph.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The column that the entry is written on.
    pub column: usize,
    /// The far end of a link. For a unary entry it is `column` again.
    pub other: usize,
    /// What it tests, read from `column`.
    pub operator: Operator,
}

/// An entry within its tree.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    /// The entry's position in the row.
    pub entry: usize,
    /// The end that is nearer the root: the root itself, or the far end of an earlier branch.
    pub x: usize,
    /// Whether `x` is the far end of the link as it was written.
    pub flipped: bool,
    /// What it tests, read from `x`.
    pub operator: Operator,
    starts_tree: bool,
}

/// The paper's classes of tree, from the cheapest to check to the dearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TreeClass {
    /// One branch. If it compares by order, it is read as `Le`.
    Lone,
    /// Every branch starts at the root.
    Simple,
    /// Any other tree.
    General,
}

impl TreeClass {
    /// The class of one of [`Splitter::trees`].
    pub fn of(tree: &[Branch]) -> Self {
        match tree {
            [_] => Self::Lone,
            _ if tree.iter().all(|branch| branch.x == tree[0].x) => Self::Simple,
            _ => Self::General,
        }
    }
}

/// A cycle of a row.
pub struct Cycle {
    /// The columns on it, with the first repeated at the end.
    pub columns: Vec<usize>,
    /// The positions in the row of the links on it, ascending.
    pub entries: Vec<usize>,
}

#[derive(Clone, Default)]
struct ColumnState {
    /// The entries on this column.
    entries: Vec<usize>,
    /// Whether the search for a root has seen it.
    visited: bool,
    in_tree: bool,
    /// The link that leads towards the root, unless this column is the root.
    link_up: Option<usize>,
}

/// Splits one row after another, and keeps its memory between them.
#[derive(Default)]
pub struct Splitter {
    nodes: Vec<ColumnState>,
    edges: Vec<Edge>,
    placed: Vec<bool>,
    queue: Vec<usize>,
    branches: Vec<Branch>,
    closing: Vec<usize>,
}

impl Splitter {
    /// Splits a row. The other methods then speak of it.
    pub fn split(&mut self, row: impl Iterator<Item = Edge>) {
        self.reset();
        row.for_each(|edge| self.add(edge));
        for entry in 0..self.edges.len() {
            if !self.placed[entry] {
                let root = self.busiest_near(self.edges[entry].column);
                self.grow_tree(root);
            }
        }
    }

    /// The trees, each as its branches from the root downwards.
    pub fn trees(&self) -> impl Iterator<Item = &[Branch]> {
        self.branches.chunk_by(|_, next| !next.starts_tree)
    }

    /// The positions of the entries that are in no tree, because each closes a cycle.
    pub fn closing_entries(&self) -> &[usize] {
        &self.closing
    }

    /// The cycle that the first of the closing entries closes.
    pub fn first_cycle(&self) -> Option<Cycle> {
        let &closing = self.closing.first()?;
        let way_to_root = |start| {
            let up = |&column: &usize| Some(self.across(self.nodes[column].link_up?, column));
            std::iter::successors(Some(start), up).collect::<Vec<usize>>()
        };
        let Edge { column, other, .. } = self.edges[closing];
        let (mut down, mut up) = (way_to_root(column), way_to_root(other));
        let mut meeting = None;
        while !up.is_empty() && up.last() == down.last() {
            meeting = up.pop();
            down.pop();
        }
        let below_meeting = down.iter().chain(&up);
        let links = below_meeting.filter_map(|&column| self.nodes[column].link_up);
        let mut entries: Vec<_> = links.chain([closing]).collect();
        sort::by_key(&mut entries, |&entry| entry as u64);
        down.reverse();
        let columns = [meeting.as_slice(), &down, &up, meeting.as_slice()].concat();
        Some(Cycle { columns, entries })
    }

    fn reset(&mut self) {
        for edge in self.edges.drain(..) {
            for column in [edge.column, edge.other] {
                let node = &mut self.nodes[column];
                node.entries.clear();
                (node.visited, node.in_tree, node.link_up) = (false, false, None);
            }
        }
        self.placed.clear();
        self.branches.clear();
        self.closing.clear();
    }

    fn add(&mut self, edge: Edge) {
        let (entry, is_link) = (self.edges.len(), edge.operator != Operator::Unary);
        let columns = self.nodes.len().max(edge.column.max(edge.other) + 1);
        self.nodes.resize_with(columns, ColumnState::default);
        let links_to_itself = is_link && edge.other == edge.column;
        self.edges.push(edge);
        self.placed.push(links_to_itself);
        if links_to_itself {
            return self.closing.push(entry);
        }
        self.nodes[edge.column].entries.push(entry);
        if is_link {
            self.nodes[edge.other].entries.push(entry);
        }
    }

    /// The connected column with most entries: as the root, it makes a simple tree if any does.
    fn busiest_near(&mut self, start: usize) -> usize {
        let mut busiest = start;
        self.nodes[start].visited = true;
        self.queue.clear();
        self.queue.push(start);
        while let Some(column) = self.queue.pop() {
            if self.nodes[column].entries.len() > self.nodes[busiest].entries.len() {
                busiest = column;
            }
            for at in 0..self.nodes[column].entries.len() {
                let next = self.across(self.nodes[column].entries[at], column);
                if !std::mem::replace(&mut self.nodes[next].visited, true) {
                    self.queue.push(next);
                }
            }
        }
        busiest
    }

    /// Adds the tree at `root`, breadth first.
    fn grow_tree(&mut self, root: usize) {
        let first_branch = self.branches.len();
        self.nodes[root].in_tree = true;
        self.queue.push(root);
        let mut done = 0;
        while let Some(&x) = self.queue.get(done) {
            done += 1;
            let first_sibling = self.branches.len();
            for at in 0..self.nodes[x].entries.len() {
                self.place(self.nodes[x].entries[at], x);
            }
            sort::by_key(&mut self.branches[first_sibling..], |branch| {
                branch.operator as u64
            });
        }
        // Reading every lone `Ge` from its other end halves the types of lone branches.
        if let [lone] = &mut self.branches[first_branch..]
            && lone.operator == Operator::Ge
        {
            (lone.x, lone.operator) = (self.queue[1], Operator::Le);
            lone.flipped = !lone.flipped;
        }
        self.branches[first_branch].starts_tree = true;
    }

    /// Makes an entry a branch that starts at `x`, unless it is placed or closes a cycle.
    fn place(&mut self, entry: usize, x: usize) {
        if std::mem::replace(&mut self.placed[entry], true) {
            return;
        }
        let y = self.across(entry, x);
        if y != x {
            if std::mem::replace(&mut self.nodes[y].in_tree, true) {
                return self.closing.push(entry);
            }
            self.nodes[y].link_up = Some(entry);
            self.queue.push(y);
        }
        let edge = self.edges[entry];
        let flipped = edge.column != x;
        self.branches.push(Branch {
            entry,
            x,
            flipped,
            operator: match flipped {
                true => edge.operator.flipped(),
                false => edge.operator,
            },
            starts_tree: false,
        });
    }

    fn across(&self, entry: usize, from: usize) -> usize {
        let Edge { column, other, .. } = self.edges[entry];
        if column == from { other } else { column }
    }
}

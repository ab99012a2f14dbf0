//! The order in which compiling branches: from the root of a tree decomposition downwards, so
//! that the model soon falls into independent parts.
//!
//! Finding the components of a branch takes time for every variable below it, which is quadratic
//! in a tall tree. Such a tree is cut in halves if one Boolean separates them. Otherwise its upper
//! part becomes a *spine*. The variables of a spine are its *joints*. Below a joint the components
//! are not searched for, but read from the decomposition.

use super::decomposition::Decomposition;
use super::network::MANY_VALUES;
use crate::engine::Domains;
use crate::var::VarId;

/// A tree up to this height is left as it is, since propagation finds more than its shape shows.
const MAX_PLAIN_HEIGHT: usize = 64;
/// A subtree up to this height is neither part of a spine nor halved: its components are cheap to
/// find.
const MAX_PIECE_HEIGHT: usize = 16;
/// A spine tries all the values of a variable and its bag, where keys of components might find many
/// alike. That pays while they are at most this many times the square of the height.
const MAX_SPINE_RATIO: u64 = 16;
/// A tree is halved if no joint and its bag have more combinations than two Booleans do.
const MAX_HALVED_COMBINATIONS: u64 = 4;

#[derive(Default)]
pub(super) struct Order {
    /// The variables that are below no joint, or that are the highest of their spine.
    pub top: Vec<VarId>,
    /// The variables in branching order, and the place of each in that list.
    ranked: Vec<VarId>,
    ranks: Vec<u32>,
    /// For each variable, its joint if it is on a spine.
    joints: Vec<Option<Box<Joint>>>,
}

/// A variable of a spine.
pub(super) struct Joint {
    /// The ancestors whose values are all that its subtree depends on.
    pub bag: Vec<VarId>,
    /// Its children on the spine, and all the variables of its other children's subtrees.
    pub below: Vec<VarId>,
}

impl Order {
    pub fn new(mut tree: Decomposition, domains: &Domains) -> Self {
        let size = |var: usize| domains.get(var as VarId).size();
        let combinations = |var: usize| {
            (tree.bags[var].iter()).fold(size(var), |all, &other| all.saturating_mul(size(other)))
        };
        let mut order = Self {
            ranks: vec![0; domains.len()],
            ..Self::default()
        };
        order.joints.resize_with(domains.len(), || None);
        let (mut ranked, mut halved) = (Vec::new(), Vec::new());
        let mut is_placed = vec![false; domains.len()];
        for &root in &tree.roots {
            let mut vars = tree.preorder(root);
            let upper = vars
                .iter()
                .copied()
                .filter(|&var| tree.heights[var] > MAX_PIECE_HEIGHT);
            let is_tall = tree.is_exact && tree.heights[root] > MAX_PLAIN_HEIGHT;
            match upper.clone().map(combinations).max().filter(|_| is_tall) {
                Some(..=MAX_HALVED_COMBINATIONS) => {
                    halved.push(root);
                    continue;
                }
                Some(most) if most / MAX_SPINE_RATIO <= (tree.heights[root] as u64).pow(2) => {
                    order.top.push(root as VarId);
                    for var in upper {
                        order.joints[var] = Some(Box::new(joint(&tree, var)));
                    }
                }
                _ => {
                    vars = from_heaviest_bag(&tree, &vars, domains, &mut is_placed);
                    order.top.extend(ids(&vars));
                }
            }
            ranked.extend(ids(&vars));
        }
        let middles_first = halve(&mut tree, halved, &mut is_placed);
        order.top.extend(ids(&middles_first));
        ranked.extend(ids(&middles_first));
        for (&var, rank) in ranked.iter().zip(0..) {
            order.ranks[var as usize] = rank;
        }
        Self { ranked, ..order }
    }

    pub fn joint(&self, var: VarId) -> Option<&Joint> {
        self.joints[var as usize].as_deref()
    }

    /// Puts some variables in branching order.
    pub fn sort(&self, vars: &mut [VarId]) {
        (vars.iter_mut()).for_each(|var| *var = self.ranks[*var as usize]);
        vars.sort_unstable();
        (vars.iter_mut()).for_each(|rank| *rank = self.ranked[*rank as usize]);
    }
}

/// The variables of a tree, given parents first, in the order that makes its heaviest bag the root.
///
/// The combinations of that bag have to be tried in any order. Coming first, they are tried once,
/// and not looked up again below each combination of the bags above it.
fn from_heaviest_bag(
    tree: &Decomposition,
    vars: &[usize],
    domains: &Domains,
    is_placed: &mut [bool],
) -> Vec<usize> {
    // In quarters of a bit, so that three values count for more than two.
    let bits = |var: usize| {
        domains
            .get(var as VarId)
            .size()
            .min(MANY_VALUES)
            .pow(4)
            .ilog2()
    };
    // The bag of a leaf is one constraint, which may be a long table with few rows.
    let inner = (vars.iter().copied()).filter(|&var| !tree.children[var].is_empty());
    let bits_with_bag = |&var: &usize| {
        tree.bags[var]
            .iter()
            .fold(bits(var), |all, &other| all + bits(other))
    };
    let (mut next, mut order) = (inner.max_by_key(bits_with_bag), Vec::new());
    while let Some(var) = next {
        place(&tree.bags[var], is_placed, &mut order);
        place(&[var], is_placed, &mut order);
        next = tree.bags[var].last().copied();
    }
    place(vars, is_placed, &mut order);
    order
}

/// Appends to `order` those of `vars` that have no place yet.
fn place(vars: &[usize], is_placed: &mut [bool], order: &mut Vec<usize>) {
    for &var in vars {
        if !std::mem::replace(&mut is_placed[var], true) {
            order.push(var);
        }
    }
}

fn ids(vars: &[usize]) -> impl Iterator<Item = VarId> {
    vars.iter().map(|&var| var as VarId)
}

fn joint(tree: &Decomposition, var: usize) -> Joint {
    let mut below = Vec::new();
    for &child in &tree.children[var] {
        match tree.heights[child] > MAX_PIECE_HEIGHT {
            true => below.push(child as VarId),
            false => below.extend(ids(&tree.preorder(child))),
        }
    }
    let bag = ids(&tree.bags[var]).collect();
    Joint { bag, below }
}

/// The variables of some trees: first a bag in the middle, then likewise each piece that is left.
fn halve(tree: &mut Decomposition, mut pieces: Vec<usize>, is_placed: &mut [bool]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut sizes = vec![0; tree.bags.len()];
    while let Some(root) = pieces.pop() {
        let piece = tree.preorder(root);
        if piece.len() <= MAX_PIECE_HEIGHT {
            place(&piece, is_placed, &mut order);
            continue;
        }
        for &var in piece.iter().rev() {
            sizes[var] = 1 + tree.children[var]
                .iter()
                .map(|&child| sizes[child])
                .sum::<usize>();
        }
        let heavy = |var: &&usize| 2 * sizes[**var] > piece.len();
        let middle = *piece.iter().rfind(heavy).unwrap_or(&root);
        place(&tree.bags[middle], is_placed, &mut order);
        place(&[middle], is_placed, &mut order);
        pieces.append(&mut tree.children[middle]);
        pieces.push(root);
    }
    order
}

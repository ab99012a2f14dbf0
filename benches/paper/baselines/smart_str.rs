//! Plain smartSTR: the paper's Algorithm 1, without the savings of STR2.
//!
//! As in the library, a domain is a word and a branch is a few bit operations.

use std::sync::Arc;

use smart_table_core::{Conflict, Context, Error, Propagator, Relation, Reversible, Setup, Var};

use super::values::{run, watch_small};
use crate::rows::{Atom, Row};

/// Acyclic rows over variables with values in `0..64`.
#[derive(Clone)]
pub struct SmartStr {
    scope: Vec<Var>,
    tuples: Arc<[SmartTuple]>,
    /// A sparse set: the first `live` are the valid tuples.
    order: Vec<u32>,
    live: Reversible,
    domains: Vec<u64>,
    /// What `is_valid` leaves for `collect`.
    copies: Vec<u64>,
    supportless: Vec<u64>,
}

impl SmartStr {
    pub fn new(scope: &[Var], rows: &[Row]) -> Self {
        let words = vec![0; scope.len()];
        Self {
            scope: scope.to_vec(),
            tuples: rows
                .iter()
                .map(|row| SmartTuple::new(row, scope.len()))
                .collect(),
            order: (0..rows.len() as u32).collect(),
            live: Reversible::default(),
            domains: words.clone(),
            copies: words.clone(),
            supportless: words,
        }
    }
}

impl Propagator for SmartStr {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        self.live = setup.reversible(self.order.len() as u64);
        setup.idempotent();
        watch_small(setup, &self.scope, 64)
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        for (word, &var) in self.domains.iter_mut().zip(&self.scope) {
            let ranges = context.domain(var).ranges();
            *word = ranges.fold(0, |word, r| {
                word | run(*r.start() as usize, *r.end() as usize)
            });
        }
        self.supportless.copy_from_slice(&self.domains);
        let mut live = context.get(self.live) as usize;
        for at in (0..live).rev() {
            let SmartTuple {
                forest,
                unrestricted,
            } = &self.tuples[self.order[at] as usize];
            if (forest.iter()).all(|tree| tree.is_valid(&self.domains, &mut self.copies)) {
                (forest.iter())
                    .for_each(|tree| tree.collect(&mut self.copies, &mut self.supportless));
                unrestricted.iter().for_each(|&x| self.supportless[x] = 0);
            } else {
                live -= 1;
                self.order.swap(at, live);
            }
        }
        context.set(self.live, live as u64);
        for (&var, &supportless) in self.scope.iter().zip(&self.supportless) {
            if supportless != 0 {
                context.retain(var, |value| supportless >> value & 1 == 0)?;
            }
        }
        Ok(())
    }
}

struct SmartTuple {
    forest: Vec<Tree>,
    unrestricted: Vec<usize>,
}

impl SmartTuple {
    fn new(row: &Row, arity: usize) -> Self {
        let (mut allowed, mut links) = (vec![!0; arity], Vec::new());
        for &Atom {
            column,
            relation,
            other,
            constant,
        } in row
        {
            match other {
                None => allowed[column] &= supported(relation, 1, constant),
                Some(y) => links.push(Branch {
                    x: column,
                    relation,
                    y,
                    offset: constant,
                    allowed: !0,
                }),
            }
        }
        let (mut forest, mut unrestricted) = (Vec::new(), Vec::from_iter(0..arity));
        for root in row.iter().map(|atom| atom.column) {
            if !unrestricted.contains(&root) {
                continue;
            }
            let (mut reached, mut branches) = (vec![root], Vec::new());
            while let Some(at) = (links.iter())
                .position(|link| reached.contains(&link.x) || reached.contains(&link.y))
            {
                let link = links.swap_remove(at);
                let branch = if reached.contains(&link.x) {
                    link
                } else {
                    link.flipped()
                };
                assert!(!reached.contains(&branch.y), "a row has a cycle");
                reached.push(branch.y);
                branches.push(Branch {
                    allowed: allowed[branch.y],
                    ..branch
                });
            }
            unrestricted.retain(|column| !reached.contains(column));
            forest.push(Tree {
                root,
                allowed: allowed[root],
                branches,
            });
        }
        Self {
            forest,
            unrestricted,
        }
    }
}

/// Binary branches from the root downwards. Unary ones are merged into the `allowed` masks.
struct Tree {
    root: usize,
    allowed: u64,
    branches: Vec<Branch>,
}

impl Tree {
    /// The pass from the leaves to the root.
    #[inline]
    fn is_valid(&self, domains: &[u64], copies: &mut [u64]) -> bool {
        copies[self.root] = domains[self.root] & self.allowed;
        for branch in &self.branches {
            copies[branch.y] = domains[branch.y] & branch.allowed;
        }
        for branch in self.branches.iter().rev() {
            copies[branch.x] &= supported(branch.relation, copies[branch.y], branch.offset);
        }
        copies[self.root] != 0
    }

    /// The pass from the root to the leaves, at whatever depth they are.
    #[inline]
    fn collect(&self, copies: &mut [u64], supportless: &mut [u64]) {
        supportless[self.root] &= !copies[self.root];
        for branch in &self.branches {
            copies[branch.y] &=
                supported(branch.relation.flipped(), copies[branch.x], -branch.offset);
            supportless[branch.y] &= !copies[branch.y];
        }
    }
}

/// `x relation y + offset`, with `y` among the `allowed`.
#[derive(Clone, Copy)]
struct Branch {
    x: usize,
    relation: Relation,
    y: usize,
    offset: i64,
    allowed: u64,
}

impl Branch {
    fn flipped(self) -> Self {
        Self {
            x: self.y,
            relation: self.relation.flipped(),
            y: self.x,
            offset: -self.offset,
            ..self
        }
    }
}

/// The values `x` with `x relation y + offset` for some `y` of `ys`.
#[inline]
fn supported(relation: Relation, ys: u64, offset: i64) -> u64 {
    let from = |low: i64| (!0u64).unbounded_shl(low.clamp(0, 64) as u32);
    let least = i64::from(ys.trailing_zeros()) + offset;
    let greatest = 63 - i64::from(ys.leading_zeros()) + offset;
    let shifted = || match offset {
        0.. => ys.unbounded_shl(offset as u32),
        _ => ys.unbounded_shr(-offset as u32),
    };
    match relation {
        _ if ys == 0 => 0,
        Relation::Eq => shifted(),
        Relation::Ne if least == greatest => !shifted(),
        Relation::Lt => !from(greatest),
        Relation::Le => !from(greatest + 1),
        Relation::Gt => from(least + 1),
        Relation::Ge => from(least),
        _ => !0,
    }
}

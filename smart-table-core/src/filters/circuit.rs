//! Keeps successors from closing a round trip that leaves out a node which has to be visited.
//!
//! The fixed successors form paths. A path may be closed only if every node off it can be its own
//! successor, and once one is closed, they all are. A separate filter keeps successors different.

use crate::engine::{Call, Compiled, Conflict, Cost, Event, Filter, Filtered, Store};
use crate::var::VarId;

struct Subtours {
    next: Box<[VarId]>,
}

#[derive(Clone, Copy, Default)]
struct CircuitNode {
    /// Its successor, if that is fixed and another node.
    next: Option<usize>,
    is_entered: bool,
    is_on_path: bool,
    is_required: bool,
}

impl Subtours {
    fn nodes(&self, store: &Store) -> Result<Vec<CircuitNode>, Conflict> {
        let mut nodes = vec![CircuitNode::default(); self.next.len()];
        let mut left_out = 0;
        for (at, &var) in self.next.iter().enumerate() {
            let successors = store.domains.get(var);
            nodes[at].is_required |= !successors.contains(at as i64);
            let Some(value) = successors.value() else {
                continue;
            };
            let next = usize::try_from(value).map_err(|_| Conflict)?;
            let successor = nodes.get_mut(next).ok_or(Conflict)?;
            if std::mem::replace(&mut successor.is_entered, true) {
                return Err(Conflict);
            } else if next == at {
                left_out += 1;
            } else {
                successor.is_required = true;
                nodes[at].next = Some(next);
            }
        }
        match nodes.len() - left_out {
            0 | 1 => Err(Conflict),
            _ => Ok(nodes),
        }
    }

    fn run(&self, store: &mut Store) -> Result<Filtered, Conflict> {
        let before = store.domains.version();
        let mut nodes = self.nodes(store)?;
        let required = nodes.iter().filter(|node| node.is_required).count();
        for first in 0..nodes.len() {
            if nodes[first].next.is_some() && !nodes[first].is_entered {
                let (last, length) = follow(&mut nodes, first);
                if length < required {
                    store.remove(self.next[last], first as i64)?;
                }
            }
        }
        // A node that has a successor and lies on no path lies on a cycle.
        if let Some(first) = (nodes.iter()).position(|node| node.next.is_some() && !node.is_on_path)
        {
            nodes.iter_mut().for_each(|node| node.is_on_path = false);
            follow(&mut nodes, first);
            for (at, node) in nodes.iter().enumerate() {
                if !node.is_on_path {
                    store.assign(self.next[at], at as i64)?;
                }
            }
            return Ok(Filtered::ENTAILED);
        }
        Ok(match store.domains.version() == before {
            true => Filtered::Stable(!0),
            false => Filtered::Unstable,
        })
    }
}

/// Marks the path or the cycle that starts at `first`, and gives its last node and its length.
fn follow(nodes: &mut [CircuitNode], first: usize) -> (usize, usize) {
    let (mut last, mut length) = (first, 1);
    nodes[first].is_on_path = true;
    while let Some(next) = nodes[last].next.filter(|&next| next != first) {
        nodes[next].is_on_path = true;
        (last, length) = (next, length + 1);
    }
    (last, length)
}

impl Filter for Subtours {
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        self.run(store).into()
    }

    fn settles_last_variable(&self) -> bool {
        false
    }
}

pub(crate) fn compile(next: &[VarId]) -> Compiled {
    let watches = next.iter().map(|&var| (var, Event::Any));
    let (name, filter) = ("a circuit, by its paths", Subtours { next: next.into() });
    let mut compiled = Compiled::new(name, filter, watches, Vec::new(), Cost::Medium);
    compiled.work += next.len() as u32;
    compiled
}

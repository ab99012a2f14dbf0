//! One round trip.

use super::support::Checked;
use crate::error::Error;
use crate::formula::Spelling;
use crate::model::constraint::Constraint;
use crate::model::data::{Global, Model};
use crate::var::{Value, Var, VarId, erase};

/// Going from each node `i` to the node `next[i]` makes one round trip of two or more nodes.
///
/// Nodes count from 0, or are the variants of an enum. A node that is its own successor is left out
/// of the trip, so to have a node visited, keep it from being that.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// #[derive(Choice, Clone, Copy, Debug, PartialEq)]
/// enum Town { Ash, Birch, Cedar }
///
/// let mut model = Model::new();
/// let next = model.choices::<Town>(3);
/// model.post(circuit(&next))?;
/// assert_eq!(model.solutions().count(), 5);
///
/// // Three of those trips leave a town out.
/// for (&next, town) in next.iter().zip([Town::Ash, Town::Birch, Town::Cedar]) {
///     model.post(constraint!(next != town))?;
/// }
/// assert_eq!(model.solutions().count(), 2);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn circuit<T: Value>(next: &[Var<T>]) -> impl Constraint + use<T> {
    let next = erase(next);
    Checked(|model: &mut Model| model.ids_of(next, || "circuit".into()).map(Circuit))
}

/// The successor of each node, counted from 0. A node that is its own successor is left out, and
/// the others form one cycle of two or more. Declared values may lie outside the nodes.
pub(crate) struct Circuit(pub Vec<VarId>);

impl Global for Circuit {
    fn vars(&self) -> Vec<VarId> {
        self.0.clone()
    }

    /// How many visited nodes are missing from the trip of the first. If that one does not come
    /// back to its start, all are.
    fn violation(&self, values: &[i64]) -> u64 {
        let nodes = self.0.len();
        let next = |node: usize| {
            let successor = usize::try_from(values[self.0[node] as usize]);
            successor.ok().filter(|&successor| successor < nodes)
        };
        let mut visited = (0..nodes).filter(|&node| next(node) != Some(node));
        let Some(first) = visited.next() else {
            return 1;
        };
        let mut trip = std::iter::successors(next(first), |&node| next(node)).take(nodes);
        let on_trip = trip
            .position(|node| node == first)
            .map_or(0, |last| last + 1);
        (1 + visited.count() - on_trip) as u64
    }

    fn title(&self, _: &dyn Spelling) -> String {
        "a circuit".into()
    }

    fn size(&self) -> u64 {
        (self.0.len() as u64).pow(2) / 2
    }

    fn soften(&self, model: &mut Model) -> Result<Option<Var<bool>>, Error> {
        let nodes = self.0.len() as i64;
        if nodes < 2 {
            return model.define(true).map(Some);
        }
        let is_broken = model.bool();
        let next = model.copies_unless(is_broken, &self.0, &|node| (node + 1) % nodes)?;
        model.add_global(Self(next));
        Ok(Some(is_broken))
    }
}

//! Makes a diagram in which no node occurs twice, and estimates its memory.

use rustc_hash::FxHashMap;
use smart_table_rules::{Span, sort};

use crate::ValueSet;
use crate::configure::budget::{OverBudget, WithinBudget};
use crate::configure::diagram::{Diagram, DiagramNode, NOTHING, NodeId};
use crate::var::VarId;

/// The memory of one entry of a hash map, at the moment when the map grows, with the block of
/// memory that the entry points to.
pub(super) const ENTRY_BYTES: usize = 112;
/// The memory of a node and of what one question keeps for it, without the digits of its count.
const NODE_BYTES: usize = 72;
/// What a leaf needs on top, in the diagram and in the map.
const LEAF_BYTES: usize = 160;
/// The least memory that a variable takes, which is that of one leaf.
pub(super) const VAR_BYTES: usize = NODE_BYTES + ENTRY_BYTES + LEAF_BYTES;

pub(super) struct Builder {
    diagram: Diagram,
    leaves: FxHashMap<(VarId, ValueSet), NodeId>,
    products: FxHashMap<Box<[NodeId]>, NodeId>,
    unions: FxHashMap<Box<[NodeId]>, NodeId>,
    /// The binary logarithm of each node's count, which tells the memory that counting takes.
    bits: Vec<f32>,
    pub bytes: usize,
}

impl Builder {
    pub fn new(vars: usize) -> Self {
        Self {
            diagram: Diagram {
                vars,
                nodes: vec![DiagramNode::Cases(0, 0)],
                children: Vec::new(),
                leaves: Vec::new(),
                root: NOTHING,
                last_parents: Vec::new(),
            },
            leaves: FxHashMap::default(),
            products: FxHashMap::default(),
            unions: FxHashMap::default(),
            bits: vec![0.0],
            bytes: NODE_BYTES,
        }
    }

    pub fn leaf(&mut self, var: VarId, values: ValueSet) -> NodeId {
        let leaf = (var, values);
        if let Some(&known) = self.leaves.get(&leaf) {
            return known;
        }
        self.bytes += LEAF_BYTES + 2 * size_of_val(leaf.1.as_spans());
        let node = DiagramNode::Leaf(self.diagram.leaves.len() as u32);
        let id = self.push(node, (leaf.1.size() as f32).log2());
        self.diagram.leaves.push(leaf.clone());
        self.leaves.insert(leaf, id);
        id
    }

    pub fn all(&mut self, mut parts: Vec<NodeId>) -> NodeId {
        sort::by_key(&mut parts, |&part| part.into());
        if let [only @ NOTHING, ..] | [only] = parts[..] {
            return only;
        }
        if let Some(&known) = self.products.get(parts.as_slice()) {
            return known;
        }
        let bits = parts.iter().map(|&part| self.bits[part as usize]).sum();
        let id = self.push_inner(DiagramNode::All, &parts, bits);
        self.products.insert(parts.into(), id);
        id
    }

    /// Each branch has what goes with some values of `var`, and those values.
    pub fn cases(&mut self, var: VarId, mut branches: Vec<(NodeId, Span)>) -> NodeId {
        if branches.is_empty() {
            return NOTHING;
        }
        sort::by_key(&mut branches, |&(_, span)| sort::signed(span.low));
        sort::by_key(&mut branches, |&(node, _)| node.into());
        let mut cases = Vec::new();
        for case in branches.chunk_by(|a, b| a.0 == b.0) {
            cases.push(case);
        }
        sort::by_key(&mut cases, |case| sort::signed(case[0].1.low));
        let mut pairs = Vec::with_capacity(2 * cases.len());
        for case in cases {
            let values = ValueSet::from_spans(case.iter().map(|&(_, span)| span));
            pairs.extend([self.leaf(var, values), case[0].0]);
        }
        if let Some(&known) = self.unions.get(pairs.as_slice()) {
            return known;
        }
        let bits = |pair: &[NodeId]| self.bits[pair[0] as usize] + self.bits[pair[1] as usize];
        let most = pairs.chunks(2).map(bits).fold(0.0, f32::max);
        let shares: f32 = pairs.chunks(2).map(|pair| (bits(pair) - most).exp2()).sum();
        let id = self.push_inner(DiagramNode::Cases, &pairs, most + shares.log2());
        self.unions.insert(pairs.into(), id);
        id
    }

    /// Fails if counting would take the memory past a limit.
    pub fn finish(self, root: NodeId, memory: usize) -> WithinBudget<Diagram> {
        let mut diagram = self.diagram;
        diagram.root = root;
        diagram.nodes.shrink_to_fit();
        diagram.children.shrink_to_fit();
        diagram.leaves.shrink_to_fit();

        let ids = 0..diagram.nodes.len() as NodeId;
        let mut last_parents = vec![NodeId::MAX; ids.len()];
        for id in ids {
            for &child in diagram.children_of(diagram.nodes[id as usize]) {
                last_parents[child as usize] = id;
            }
        }
        let (mut in_use, mut freed) = (self.bytes, vec![0; last_parents.len()]);
        for (id, (&bits, &parent)) in self.bits.iter().zip(&last_parents).enumerate() {
            // A growing number may have room for twice its digits.
            let digits = 2 * (bits as usize / 8);
            if let Some(later) = freed.get_mut(parent as usize) {
                *later += digits;
            }
            if in_use + digits > memory {
                return Err(OverBudget);
            }
            in_use = in_use + digits - freed[id];
        }
        diagram.last_parents = last_parents;
        Ok(diagram)
    }

    fn push_inner(
        &mut self,
        kind: fn(u32, u32) -> DiagramNode,
        children: &[NodeId],
        bits: f32,
    ) -> NodeId {
        let start = self.diagram.children.len() as u32;
        self.diagram.children.extend_from_slice(children);
        self.bytes += 3 * size_of_val(children);
        self.push(kind(start, self.diagram.children.len() as u32), bits)
    }

    fn push(&mut self, node: DiagramNode, bits: f32) -> NodeId {
        self.bytes += NODE_BYTES + ENTRY_BYTES;
        self.diagram.nodes.push(node);
        self.bits.push(bits);
        self.diagram.nodes.len() as NodeId - 1
    }
}

//! The clauses of a condition.

use super::cnf::{self, Cnf, MAX_INPUTS, Work};
use crate::formula::{Id, Interval, Node, Program};

/// A longer piece of arithmetic is left to the filters.
const MAX_OPERATIONS: usize = 32;

/// The clauses that say that a program is true if `holds`, and otherwise that it is false. `None`
/// if a column has more than two values, or the clauses would be many.
pub fn of_program(program: &Program, holds: bool) -> Option<Cnf> {
    let mut ends = Vec::new();
    for values in &program.domains {
        ends.push(cnf::ends(values)?);
    }
    let mut translation = Translation {
        nodes: &program.nodes,
        ends,
        values: vec![Interval::FALSE; program.nodes.len()],
        work: Work::for_size(program.size),
    };
    translation.truth(program.nodes.len() - 1, holds)
}

struct Translation<'a> {
    nodes: &'a [Node],
    /// The two values of each column.
    ends: Vec<[i64; 2]>,
    /// Room to evaluate nodes in.
    values: Vec<Interval>,
    work: Work,
}

impl Translation<'_> {
    /// The clauses that say that a node is other than 0 if `holds`, and otherwise that it is 0.
    fn truth(&mut self, id: Id, holds: bool) -> Option<Cnf> {
        let node = &self.nodes[id];
        let (Node::And(operands) | Node::Or(operands)) = node else {
            return self.truth_by_cases(id, holds);
        };
        let mut parts = Vec::new();
        for &operand in operands {
            parts.push(self.truth(operand, holds)?);
        }
        self.work.join(parts, matches!(node, Node::And(_)) == holds)
    }

    /// The same for arithmetic, by trying all the values of its inputs.
    fn truth_by_cases(&mut self, root: Id, holds: bool) -> Option<Cnf> {
        let (inputs, operations) = self.arithmetic_of(root)?;
        self.work.spend((1 + operations.len()) << inputs.len())?;
        let (mut sides, mut ends) = (Vec::new(), Vec::new());
        for &input in &inputs {
            if let Node::Column(column) = self.nodes[input] {
                let own = self.ends[column];
                sides.push([
                    cnf::column_is(column, own, false),
                    cnf::column_is(column, own, true),
                ]);
                ends.push(own);
            } else {
                sides.push([self.truth(input, false)?, self.truth(input, true)?]);
                ends.push([0, 1]);
            }
        }
        let (nodes, values, mut is_exact) = (self.nodes, &mut self.values, true);
        let cnf = self.work.test(&sides, &mut |bits| {
            for (at, &input) in inputs.iter().enumerate() {
                values[input] = Interval::point(ends[at][bits >> at & 1].into());
            }
            for &operation in &operations {
                values[operation] = nodes[operation].bounds(values);
            }
            is_exact &= values[root].value().is_some();
            (values[root] != Interval::FALSE) == holds
        });
        cnf.filter(|_| is_exact)
    }

    /// The columns and the predicates from which a node is computed, and the nodes that compute it,
    /// operands first.
    fn arithmetic_of(&self, root: Id) -> Option<(Vec<Id>, Vec<Id>)> {
        let (mut inputs, mut operations, mut open) = (Vec::new(), Vec::new(), vec![root]);
        while let Some(id) = open.pop() {
            let node = &self.nodes[id];
            if inputs.contains(&id) || operations.contains(&id) {
                continue;
            } else if matches!(node, Node::Column(_)) || (node.is_predicate() && id != root) {
                inputs.push(id);
            } else {
                operations.push(id);
                open.extend(node.clone().operands_mut().into_iter().map(|id| *id));
            }
            if inputs.len() > MAX_INPUTS || operations.len() > MAX_OPERATIONS {
                return None;
            }
        }
        operations.sort_unstable();
        Some((inputs, operations))
    }
}

//! States that a predicate holds, with no literal for it where none is needed.

use smart_table_learning::Lit;
use smart_table_rules::Relation;

use super::terms::Flattener;
use crate::formula::{Id, Node};

impl Flattener<'_> {
    pub fn require(&mut self, predicate: Id) {
        self.require_if(Lit::TRUE, predicate);
    }

    fn require_if(&mut self, when: Lit, predicate: Id) {
        match self.formula[predicate].clone() {
            _ if when != Lit::TRUE && self.lits.contains_key(&predicate) => {
                self.require_any(when, &[predicate])
            }
            Node::And(all) => all.iter().for_each(|&part| self.require_if(when, part)),
            Node::Or(all) => self.require_any(when, &all),
            Node::Compare(relation, sum) => {
                let sum = self.sum(sum);
                match relation {
                    Relation::Eq => self.builder.linear(when, &sum, 0, 0),
                    Relation::Ne => self.builder.forbid(when, &sum, 0),
                    _ => self.builder.linear(when, &sum, i128::MIN, 0),
                }
            }
            Node::Member(term, set) => match (set.as_spans(), &self.formula[term]) {
                ([span], Node::Sum(..) | Node::Among(..)) => {
                    let sum = self.sum(term);
                    self.builder
                        .linear(when, &sum, span.low.into(), span.high.into());
                }
                _ => {
                    let int = self.int(term);
                    self.builder.imply_member(when, int, &set);
                }
            },
            _ => self.require_any(when, &[predicate]),
        }
    }

    /// If just one of the parts would need a literal of its own, it holds where the others do not.
    fn require_any(&mut self, when: Lit, parts: &[Id]) {
        let is_compound = |&part: &Id| match self.formula[part] {
            _ if self.lits.contains_key(&part) => false,
            Node::Member(term, _) => matches!(self.formula[term], Node::Sum(..) | Node::Among(..)),
            ref node => node.is_predicate(),
        };
        let compound: Vec<_> = parts.iter().copied().filter(is_compound).collect();
        let implied = (compound.len() == 1).then(|| compound[0]);
        let plain = parts.iter().filter(|&&part| Some(part) != implied);
        let mut escapes: Vec<_> = plain.map(|&part| self.lit(part)).collect();
        escapes.push(!when);
        match implied {
            Some(part) => {
                let is_needed = !self.builder.any(&escapes);
                self.require_if(is_needed, part);
            }
            None => self.builder.clause(&escapes),
        }
    }
}

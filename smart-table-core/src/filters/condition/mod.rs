//! Any condition, on domains of any width, with no helper variable.
//!
//! It passes bounds up the formula and back down: the HC4 scheme of Benhamou and others, 1999. This
//! is the weakest of the filters, so lowering uses it only for what fits no other.

mod bounds;

use std::sync::Arc;

use smart_table_rules::ValueSet;

use crate::engine::{Call, Compiled, Conflict, Cost, Domains, Event, Filter, Filtered, Store};
use crate::formula::{Interval, Node, Program};
use crate::var::VarId;
use bounds::Bounds;

/// The slot of the store in which all these filters keep their scratch space.
pub(super) const SCRATCH_SLOT: usize = 0;

/// The most nodes to evaluate in trying each value of the last open variable.
const MAX_TRIAL_WORK: u64 = 8192;

struct Condition {
    program: Arc<Program>,
    /// The variable of each column.
    scope: Vec<VarId>,
    /// For each node, whether it tests a variable against a set. Such a node sees holes.
    tests: Box<[Option<Test>]>,
}

struct Test {
    var: VarId,
    /// The values that fail the test.
    outside: ValueSet,
}

#[derive(Default)]
struct Scratch {
    columns: Vec<Interval>,
    bounds: Bounds,
}

impl Condition {
    /// As [`Program::evaluate`], but a test of a variable sees the holes of its domain.
    fn evaluate(&self, domains: &Domains, scratch: &mut Scratch) -> Interval {
        let bounds = &mut scratch.bounds.of;
        bounds.clear();
        for (node, test) in self.program.nodes.iter().zip(&self.tests) {
            bounds.push(match (node, test) {
                (&Node::Column(column), _) => scratch.columns[column],
                (Node::Member(_, inside), Some(Test { var, outside })) => {
                    let values = domains.get(*var);
                    Interval::truth(!values.meets_set(outside), !values.meets_set(inside))
                }
                _ => node.bounds(bounds),
            });
        }
        bounds[bounds.len() - 1]
    }

    /// Requires the last node to be true, and passes that down to the variables.
    fn restrict(&self, store: &mut Store, bounds: &mut Bounds) -> Result<(), Conflict> {
        let nodes = &self.program.nodes;
        bounds.shrunk.clear();
        bounds.shrunk.resize(nodes.len(), false);
        bounds.restrict(nodes.len() - 1, Interval::TRUE)?;
        for (id, node) in nodes.iter().enumerate().rev() {
            let target = bounds.of[id];
            match (node, &self.tests[id]) {
                _ if !bounds.shrunk[id] => {}
                (&Node::Column(column), _) => {
                    store.keep_between(
                        self.scope[column],
                        target.low as i64,
                        target.high as i64,
                    )?;
                }
                (Node::Member(_, inside), Some(Test { var, outside })) => {
                    store.intersect(
                        *var,
                        if target == Interval::TRUE {
                            inside
                        } else {
                            outside
                        },
                    )?;
                }
                _ => bounds.restrict_operands(node, target)?,
            }
        }
        Ok(())
    }

    fn run(&self, store: &mut Store, scratch: &mut Scratch) -> Result<Filtered, Conflict> {
        let domains = self.scope.iter().map(|&var| store.domains.get(var));
        scratch.columns.clear();
        (scratch.columns)
            .extend(domains.map(|values| Interval::new(values.min().into(), values.max().into())));
        match self.evaluate(&store.domains, scratch) {
            Interval::FALSE => return Err(Conflict),
            Interval::TRUE => return Ok(Filtered::ENTAILED),
            _ => {}
        }
        let Scratch { columns, bounds } = scratch;
        let mut open = (0..columns.len()).filter(|&column| columns[column].value().is_none());
        if let (Some(last), None) = (open.next(), open.next())
            && store.domains.get(self.scope[last]).size()
                <= MAX_TRIAL_WORK / self.program.size as u64
        {
            store.retain(self.scope[last], |value| {
                columns[last] = Interval::point(value.into());
                self.program.evaluate(columns, &mut bounds.of) == Interval::TRUE
            })?;
            return Ok(Filtered::ENTAILED);
        }
        let before = store.domains.version();
        self.restrict(store, bounds)?;
        Ok(match store.domains.version() == before {
            true => Filtered::Stable(!0),
            false => Filtered::Unstable,
        })
    }
}

impl Filter for Condition {
    #[inline(always)]
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        store
            .with_scratch(SCRATCH_SLOT, Scratch::default, |store, scratch| {
                self.run(store, scratch)
            })
            .into()
    }

    fn settles_last_variable(&self) -> bool {
        false
    }
}

/// The filter for a program that is true or false. `scope` has the variable of each column.
pub(crate) fn compile(program: Arc<Program>, scope: Vec<VarId>) -> Compiled {
    let test = |node: &Node| match node {
        Node::Member(x, set) => match program.nodes[*x] {
            Node::Column(column) => Some(Test {
                var: scope[column],
                outside: set.complement(),
            }),
            _ => None,
        },
        _ => None,
    };
    let tests: Box<[_]> = program.nodes.iter().map(test).collect();
    let event = match tests.iter().any(Option::is_some) {
        true => Event::Any,
        false => Event::Bounds,
    };
    let watches: Vec<_> = scope.iter().map(|&var| (var, event)).collect();
    let work = 4 * program.nodes.len() as u32;
    let filter = Condition {
        program,
        scope,
        tests,
    };
    let name = "a formula, by bounds";
    let mut compiled = Compiled::new(name, filter, watches, Vec::new(), Cost::Medium);
    compiled.work += work;
    compiled
}

//! A complete search that propagates, splits what is left into independent
//! components, and never solves the same component twice. Its trace is the diagram.

use rustc_hash::FxHashMap;
use smart_table_rules::{Random, Span};

use super::builder::{Builder, ENTRY_BYTES};
use super::census::Census;
use super::details::AllDetails;
use super::key::Key;
use super::meter::Meter;
use super::network::{MANY_VALUES, Network};
use super::order::Order;
use super::state::{Mark, State};
use crate::configure::budget::{OverBudget, WithinBudget};
use crate::configure::diagram::{NOTHING, NodeId};
use crate::var::VarId;

/// The work of looking a node or a component up, and of storing it if it is new.
const LOOKUP_WORK: usize = 16;
/// The least that a value of a branching variable takes.
const BRANCH_BYTES: usize = 2 * size_of::<(NodeId, Span)>();

/// A model that is not compiled after this much work, about a tenth of a second, gets a forecast.
const WORK_BEFORE_FORECAST: u64 = 20_000_000;

/// The node of all the solutions of a fixpoint.
pub(super) fn run<'m>(
    state: State<'m>,
    network: Network<'m>,
    order: &Order,
    details: &AllDetails,
    builder: &mut Builder,
    memory: usize,
    meter: &mut Meter<'_>,
) -> WithinBudget<NodeId> {
    let mut compiler = Compiler {
        state,
        network,
        order,
        details,
        builder,
        known: FxHashMap::default(),
        key: Key::default(),
        known_bytes: 0,
        held_bytes: 0,
        memory,
        meter,
    };
    let (root, forecast_at) = (
        compiler.state.mark(),
        compiler.meter.spent() + WORK_BEFORE_FORECAST,
    );
    if let Some(node) = compiler.run(forecast_at)? {
        return Ok(node);
    }
    // What has been compiled stays known, so starting again repeats only the forks that were open.
    compiler.state.undo(root);
    compiler.forecast()?;
    compiler.run(u64::MAX)?.ok_or(OverBudget)
}

/// Open variables that constraints tie together, in branching order. On a spine it is instead a
/// joint, with the variables below that.
struct Component {
    vars: Vec<VarId>,
    key: Box<[u8]>,
}

/// A fixpoint, as the parts that are compiled and those that are not yet.
#[derive(Default)]
struct Split {
    parts: Vec<NodeId>,
    pending: Vec<Component>,
}

/// A component whose branches on one variable are being compiled.
struct Fork {
    /// Without `var`.
    component: Component,
    var: VarId,
    /// The values still to try, descending.
    untried: Vec<Span>,
    /// The values of the current branch, and the state before it.
    current: Option<(Span, Mark)>,
    branches: Vec<(NodeId, Span)>,
    /// What the component is a part of.
    parent: Split,
}

struct Compiler<'m, 'a, 'd> {
    state: State<'m>,
    network: Network<'m>,
    order: &'a Order,
    details: &'a AllDetails,
    builder: &'a mut Builder,
    known: FxHashMap<Box<[u8]>, NodeId>,
    key: Key,
    /// The bytes of the known keys, and those of the forks and their components.
    known_bytes: usize,
    held_bytes: usize,
    memory: usize,
    meter: &'a mut Meter<'d>,
}

impl Compiler<'_, '_, '_> {
    /// The forks are a stack of its own, since it can be as deep as there are variables. It gives
    /// `None` once the meter has reached `until`.
    fn run(&mut self, until: u64) -> WithinBudget<Option<NodeId>> {
        let mut forks = Vec::new();
        self.held_bytes = 0;
        let mut split = self.split(&self.order.top)?;
        while self.meter.spent() < until {
            self.check_memory()?;
            let mut fork = match split.pending.pop() {
                Some(component) => self.fork(component, split)?,
                None => {
                    let node = self.builder.all(split.parts);
                    let Some(mut fork) = forks.pop() else {
                        return self.check_memory().map(|()| Some(node));
                    };
                    self.leave_branch(&mut fork, node);
                    fork
                }
            };
            split = match self.enter_branch(&mut fork)? {
                Some(split) => {
                    forks.push(fork);
                    split
                }
                None => self.close(fork),
            };
        }
        Ok(None)
    }

    /// Gives up if random dives show that the components are too many for the budget.
    fn forecast(&mut self) -> WithinBudget<()> {
        let (start, work_left) = (self.meter.spent(), self.meter.left());
        let memory_left = self
            .memory
            .saturating_sub(self.builder.bytes + self.known_bytes);
        let (mut census, mut random) = (Census::new(memory_left, work_left), Random::new(0));
        while self.meter.spent() == start || census.wants_more(self.meter.spent() - start) {
            let (root, before) = (self.state.mark(), self.meter.spent());
            self.held_bytes = 0;
            let (mut split, mut depth) = (Some(self.split(&self.order.top)?), 0);
            while let Some(component) =
                split.and_then(|own| own.pending.into_iter().max_by_key(|own| own.vars.len()))
            {
                census.note(depth, &component.key);
                let mut fork = self.fork(component, Split::default())?;
                let Span { low, high } = fork.untried[random.below(fork.untried.len())];
                let low = low.saturating_add(
                    random.below(high.abs_diff(low).min(u32::MAX.into()) as usize + 1) as i64,
                );
                fork.untried.push(Span::new(low, high));
                (split, depth) = (self.enter_branch(&mut fork)?, depth + 1);
            }
            self.state.undo(root);
            self.meter.extend(self.meter.spent() - before);
        }
        (!census.is_over_budget(self.meter.spent() - start))
            .then_some(())
            .ok_or(OverBudget)
    }

    fn split(&mut self, vars: &[VarId]) -> WithinBudget<Split> {
        let (domains, mut split) = (self.state.domains(), Split::default());
        self.network.start_round();
        let mut work = vars.len();
        for &var in vars {
            let (joint, details) = (self.order.joint(var), self.details.of(var));
            if let Some(joint) = joint {
                let bag = joint.bag.iter().map(|&other| domains.get(other).min());
                self.key.write_joint(var, bag);
            } else if details.is_some_and(|details| details.anchor() != var)
                || !self.network.explore(domains, var)
            {
                continue;
            } else if self.network.is_free() {
                let values = domains.get(var).to_set();
                split.parts.push(self.builder.leaf(var, values));
                continue;
            } else {
                self.network.write_key(domains, &mut self.key);
            }
            work += self.key.0.len() / 2;
            if let Some(&node) = self.known.get(self.key.0.as_slice()) {
                split.parts.push(node);
                continue;
            }
            if let Some(details) = details.filter(|_| self.network.vars.len() == 1) {
                let node = details.build(domains, self.builder, self.meter)?;
                self.known_bytes += self.key.0.len() + ENTRY_BYTES;
                self.known.insert(self.key.0.as_slice().into(), node);
                split.parts.push(node);
                continue;
            }
            let mut vars = match joint {
                Some(joint) => [&[var], joint.below.as_slice()].concat(),
                None => self.network.vars.clone(),
            };
            self.order.sort(&mut vars);
            work += 4 * vars.len();
            let key = self.key.0.as_slice().into();
            split.pending.push(Component { vars, key });
        }
        if split.parts.contains(&NOTHING) {
            split.pending.clear();
        }
        self.held_bytes += split.pending.iter().map(Component::bytes).sum::<usize>();
        work += LOOKUP_WORK * (split.parts.len() + 4 * split.pending.len());
        self.meter.spend(work + self.network.take_work())?;
        Ok(split)
    }

    /// Branches on the first variable with few kinds of values. The others may be fixed or free
    /// by the time that their turn comes, as a total is once its terms are.
    fn fork(&mut self, mut component: Component, parent: Split) -> WithinBudget<Fork> {
        let (domains, vars) = (self.state.domains(), &mut component.vars);
        let size = |at: usize| domains.get(vars[at]).size();
        let is_cheap = |&at: &usize| {
            size(at) <= MANY_VALUES
                || self.order.joint(vars[at]).is_some()
                || self.network.alike_until(domains, vars[at], 0).is_some()
        };
        let mut places = (0..vars.len()).filter(|&at| self.details.of(vars[at]).is_none());
        let at = places.clone().find(is_cheap).or_else(|| {
            let smallest = places.by_ref().min_by_key(|&at| size(at));
            smallest.filter(|&at| size(at) <= (self.memory / BRANCH_BYTES) as u64)
        });
        let var = vars.remove(at.ok_or(OverBudget)?);
        let mut untried: Vec<_> = domains.get(var).spans().collect();
        untried.reverse();
        Ok(Fork {
            component,
            var,
            untried,
            current: None,
            branches: Vec::new(),
            parent,
        })
    }

    /// The fixpoint of the next branch that has one. Values that no constraint tells apart share
    /// a branch, in which the least stands for all.
    fn enter_branch(&mut self, fork: &mut Fork) -> WithinBudget<Option<Split>> {
        while let Some(Span { low, high }) = fork.untried.pop() {
            let alike = (low < high).then(|| {
                self.network
                    .alike_until(self.state.domains(), fork.var, low)
            });
            let end = alike.flatten().map_or(low, |end| end.min(high));
            if end < high {
                fork.untried.push(Span::new(end + 1, high));
            }
            let mark = self.state.mark();
            if self.state.assign(fork.var, low, self.meter)? {
                fork.current = Some((Span::new(low, end), mark));
                return self.split(&fork.component.vars).map(Some);
            }
            self.state.undo(mark);
        }
        Ok(None)
    }

    fn leave_branch(&mut self, fork: &mut Fork, node: NodeId) {
        if let Some((values, mark)) = fork.current.take() {
            self.state.undo(mark);
            if node != NOTHING {
                fork.branches.push((node, values));
                self.held_bytes += BRANCH_BYTES;
            }
        }
    }

    /// Returns the parent, with the component compiled.
    fn close(&mut self, fork: Fork) -> Split {
        let (component, mut parent) = (fork.component, fork.parent);
        self.held_bytes -= component.bytes() + fork.branches.len() * BRANCH_BYTES;
        self.known_bytes += component.key.len() + ENTRY_BYTES;
        let node = self.builder.cases(fork.var, fork.branches);
        self.known.insert(component.key, node);
        parent.parts.push(node);
        if node == NOTHING {
            self.held_bytes -= parent.pending.iter().map(Component::bytes).sum::<usize>();
            parent.pending.clear();
        }
        parent
    }

    fn check_memory(&self) -> WithinBudget<()> {
        let trail = self.state.trail_bytes();
        let fits =
            self.builder.bytes + self.known_bytes + self.held_bytes + 2 * trail <= self.memory;
        fits.then_some(()).ok_or(OverBudget)
    }
}

impl Component {
    /// What it takes until it is compiled, with its fork and the parts of one branch.
    fn bytes(&self) -> usize {
        2 * size_of::<Fork>() + 3 * size_of::<VarId>() * self.vars.capacity() + self.key.len()
    }
}

//! Finds the resources and the operations of a shop in a graph.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smart_table_rules::{ValueSet, sort};

use super::data::{FOREVER, MAX_TIME, Machine, Mode, NO_LAG, Operation, Resource, Shop, Use};
use super::precedences::{PrecedenceReader, milestones};
use crate::model::{self, Levels, SetupTimes};
use crate::planning::choices::{Choices, MAX_CHOICE_VARS};
use crate::planning::graph::{Graph, NodeId, Op};
use crate::tasks::{Amount, Cumulative, Extent, NoOverlap, is_present};
use crate::var::VarId;

/// The times of more operations may not add up within 64 bits.
const MAX_OPERATIONS: usize = 1 << 16;

/// One task of one resource, as the model states it.
struct Need {
    resource: usize,
    extent: Extent,
    /// How long after its operation's start it starts.
    offset: i64,
    presence: Option<VarId>,
    effect: Effect,
}

#[derive(Clone, Copy)]
enum Effect {
    Occupies {
        kind: usize,
        ignores_empty: bool,
    },
    Loads(Amount),
    /// At its end.
    Changes(i64),
}

impl Need {
    fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        let height = match self.effect {
            Effect::Loads(height) => height.var(),
            _ => None,
        };
        [self.extent.length.var(), self.presence, height]
            .into_iter()
            .flatten()
    }

    fn as_use(&self, values: &[i64]) -> Option<Use> {
        let (resource, offset, length) =
            (self.resource, self.offset, self.extent.length.value(values));
        let plain = Use {
            resource,
            offset,
            length,
            amount: 0,
            kind: 0,
        };
        match self.effect {
            _ if !is_present(self.presence, values) => None,
            Effect::Occupies {
                ignores_empty: true,
                ..
            }
            | Effect::Loads(_)
                if length == 0 =>
            {
                None
            }
            Effect::Occupies { kind, .. } => Some(Use { kind, ..plain }),
            Effect::Loads(height) => Some(Use {
                amount: height.value(values),
                ..plain
            }),
            Effect::Changes(amount) => Some(Use {
                offset: offset + length,
                length: FOREVER,
                amount,
                ..plain
            }),
        }
    }
}

struct Reader<'g> {
    graph: &'g Graph,
    /// Those of the nodes that depend on no variable are right.
    values: Vec<i64>,
    resources: Vec<Resource>,
    /// The check that each resource stands for.
    origins: Vec<NodeId>,
    operations: Vec<Operation>,
    by_start: FxHashMap<VarId, usize>,
    needs: Vec<Vec<Need>>,
    checks: Vec<NodeId>,
}

impl Shop {
    /// `None` if the graph has no resource, or a task whose start or length is too involved.
    pub fn read(graph: &Graph) -> Option<Self> {
        let mut reader = Reader {
            graph,
            values: graph.completed(&graph.least_values()),
            resources: Vec::new(),
            origins: Vec::new(),
            operations: Vec::new(),
            by_start: FxHashMap::default(),
            needs: Vec::new(),
            checks: Vec::new(),
        };
        for &check in &graph.checks {
            reader.add_check(check)?;
            reader.origins.resize(reader.resources.len(), check);
        }
        (reader.operations.len() > 1).then_some(())?;
        reader.finish()
    }
}

impl Reader<'_> {
    fn add_check(&mut self, check: NodeId) -> Option<()> {
        let (graph, resource) = (self.graph, self.resources.len());
        if let Some(apart) = graph.global::<NoOverlap>(check) {
            self.add_machine(apart, None)?;
        } else if let Some(model::Machine { apart, setups }) = graph.global(check) {
            self.add_machine(apart, Some(setups))?;
            // A task of length 0 would hide the one that the next is set up after.
            self.checks.extend((!apart.ignores_empty).then_some(check));
        } else if let Some(Cumulative { loads, capacity }) = graph.global(check) {
            let most = capacity
                .var()
                .map_or_else(|| capacity.value(&[]), |var| graph.bounds(var).1);
            self.resources.push(Resource::Level {
                initial: 0,
                capacity: most,
            });
            self.checks.extend(capacity.var().map(|_| check));
            for load in loads {
                self.add_need(
                    resource,
                    load.extent,
                    load.presence,
                    Effect::Loads(load.height),
                )?;
            }
        } else if let Some(&Levels {
            initial,
            capacity,
            ref changes,
        }) = graph.global(check)
        {
            self.resources.push(Resource::Level { initial, capacity });
            for change in changes {
                self.add_need(
                    resource,
                    change.extent,
                    change.presence,
                    Effect::Changes(change.amount),
                )?;
            }
        } else {
            self.checks.push(check);
        }
        Some(())
    }

    fn add_machine(&mut self, apart: &NoOverlap, setups: Option<&SetupTimes>) -> Option<()> {
        let (mut machine, ignores_empty) = (Machine::default(), apart.ignores_empty);
        machine
            .setups
            .extend(setups.into_iter().flat_map(|setups| setups.times.clone()));
        machine
            .setups
            .iter()
            .flatten()
            .all(|&time| time < MAX_TIME)
            .then_some(())?;
        for (number, block) in apart.blocks.iter().enumerate() {
            let &[extent] = &block.axes[..] else {
                return None;
            };
            let kind = setups.and_then(|setups| setups.kinds.get(number).copied());
            if kind.is_none() && self.graph.cone(block.vars(), 0).is_some() {
                let (start, end) = extent.ends(&self.values);
                let takes_room =
                    is_present(block.presence, &self.values) && (start < end || !ignores_empty);
                machine.closed.extend(takes_room.then_some((start, end)));
            } else {
                let effect = Effect::Occupies {
                    kind: kind.unwrap_or(0),
                    ignores_empty,
                };
                self.add_need(self.resources.len(), extent, block.presence, effect)?;
            }
        }
        sort::by(&mut machine.closed, Ord::cmp);
        machine
            .closed
            .windows(2)
            .all(|pair| pair[0].1 <= pair[1].0)
            .then_some(())?;
        machine
            .closed
            .last()
            .is_none_or(|last| last.1 < MAX_TIME)
            .then_some(())?;
        self.resources.push(Resource::Machine(machine));
        Some(())
    }

    fn add_need(
        &mut self,
        resource: usize,
        extent: Extent,
        presence: Option<VarId>,
        effect: Effect,
    ) -> Option<()> {
        let (terms, constant) = self.graph.linear(extent.start);
        let (operation, offset) = match terms[..] {
            [] => (
                self.operation(extent.start, ValueSet::from_iter([constant])),
                0,
            ),
            [(1, var)] if self.graph.op(var) == Op::Free => (
                self.operation(var, self.graph.domain(var).clone()),
                constant,
            ),
            _ => return None,
        };
        self.needs[operation].push(Need {
            resource,
            extent,
            offset,
            presence,
            effect,
        });
        Some(())
    }

    fn operation(&mut self, start: VarId, starts: ValueSet) -> usize {
        *self.by_start.entry(start).or_insert_with(|| {
            self.operations.push(Operation::new(start, starts));
            self.needs.push(Vec::new());
            self.operations.len() - 1
        })
    }

    fn finish(mut self) -> Option<Shop> {
        let graph = self.graph;
        let cone =
            |needs: &Vec<Need>| graph.cone(needs.iter().flat_map(Need::nodes), MAX_CHOICE_VARS);
        let cones: Vec<_> = self.needs.iter().map(cone).collect::<Option<_>>()?;
        let sets = Vec::from_iter(cones.iter().map(|cone| cone.vars.clone()));
        sets.iter()
            .flatten()
            .all(|var| !self.by_start.contains_key(var))
            .then_some(())?;
        let free_starts = self
            .operations
            .iter()
            .map(|own| own.start)
            .filter(|&var| graph.op(var) == Op::Free);
        let is_timed = graph.dependents(free_starts);
        let mut choices = Choices::find(graph, &sets, &is_timed, &mut self.checks)?;
        for var in milestones(graph, &self.checks) {
            if !choices.of_var.contains_key(&var) {
                self.operation(var, graph.domain(var).clone());
            }
        }
        (self.operations.len() <= MAX_OPERATIONS).then_some(())?;
        for (number, operation) in self.operations.iter_mut().enumerate() {
            (operation.earliest.abs() < MAX_TIME).then_some(())?;
            let cone = cones.get(number);
            operation.choice = cone
                .and_then(|cone| cone.vars.first())
                .map_or(0, |var| choices.of_var[var]);
            let choice = &mut choices.list[operation.choice];
            choice.operations.push(number);
            for option in 0..choice.options.len() {
                choice.describe(option, |var, value| self.values[var as usize] = value);
                graph.evaluate_all(cone.map_or(&[], |cone| &cone.nodes), &mut self.values);
                let uses = self.needs[number]
                    .iter()
                    .filter_map(|need| need.as_use(&self.values));
                let mode = mode(uses.collect(), operation.earliest)?;
                // Dispatching does not see two uses of one operation get in each other's way.
                for pair in mode
                    .uses
                    .windows(2)
                    .filter(|pair| pair[0].resource == pair[1].resource)
                {
                    let is_machine =
                        matches!(self.resources[pair[0].resource], Resource::Machine(_));
                    self.checks
                        .extend(is_machine.then_some(self.origins[pair[0].resource]));
                }
                operation.modes.push(mode);
            }
        }
        sort::by_key(&mut self.checks, |&check| check.into());
        self.checks.dedup();
        let mut shop = Shop {
            operations: self.operations,
            choices: choices.list,
            resources: self.resources,
            precedences: Vec::new(),
            limits: Vec::new(),
            order: Vec::new(),
            jobs: Vec::new(),
            is_makespan: false,
            checks: self.checks,
        };
        PrecedenceReader::new(graph, &mut shop, self.values).read();
        Some(shop)
    }
}

/// `None` if its numbers are too large.
fn mode(uses: SmallVec<[Use; 1]>, release: i64) -> Option<Mode> {
    let length = |own: &Use| if own.length == FOREVER { 0 } else { own.length };
    let is_small = |own: &Use| {
        [own.offset, length(own), own.amount]
            .iter()
            .all(|number| number.abs() < MAX_TIME)
    };
    uses.iter().all(is_small).then(|| Mode {
        length: uses
            .iter()
            .map(|own| own.offset + length(own))
            .max()
            .unwrap_or(0),
        uses,
        release,
        tail: NO_LAG,
    })
}

//! The planner for many rectangles that must not overlap.
//!
//! A plan is a list of the boxes. Each in turn is dropped on to the *skyline* of those before it, at
//! the lowest place and then the leftmost, within some width. Either axis may be the one that points up.

use smart_table_rules::sort;

use super::annealing::{Annealing, Cooling};
use super::choices::{Choice, Choices, MAX_CHOICE_VARS};
use super::graph::{Graph, NodeId, Op};
use super::walk::{Hints, Planner, Verdict, Walk};
use crate::lower::MustStop;
use crate::tasks::{Block, NoOverlap, is_present};
use crate::var::VarId;

/// With fewer boxes, the searches that learn do better.
const MIN_BOXES: usize = 50;
/// No size and no coordinate is greater, so that they can all be added up.
const MAX_SIZE: i64 = 1 << 36;

const COOLING: Cooling = Cooling {
    hot: 0.1,
    cold: 0.01,
};
const FIRST_CYCLE_PER_BOX: u64 = 200_000;

pub(super) struct Boxes {
    items: Vec<Item>,
    choices: Vec<Choice>,
    checks: Vec<NodeId>,
    /// The corner from which all boxes may start.
    origin: [i64; 2],
}

struct Item {
    starts: [VarId; 2],
    latest: [i64; 2],
    choice: usize,
    /// For each option, unless it then takes no room.
    sizes: Vec<Option<[i64; 2]>>,
}

impl Boxes {
    /// `None` unless each box starts at two variables of its own.
    pub fn read(graph: &Graph) -> Option<Self> {
        let is_flat =
            |apart: &&NoOverlap| apart.blocks.len() >= MIN_BOXES && apart.blocks[0].axes.len() == 2;
        let mut checks = graph.checks.clone();
        let at = checks
            .iter()
            .position(|&check| graph.global(check).filter(is_flat).is_some())?;
        let apart: &NoOverlap = graph.global(checks.remove(at))?;
        let (mut is_start, mut origin) = (vec![false; graph.domains.len()], [i64::MIN; 2]);
        for (axis, start) in apart
            .blocks
            .iter()
            .flat_map(|block| (0..2).map(|axis| (axis, block.axes[axis].start)))
        {
            let is_own = graph.op(start) == Op::Free
                && !std::mem::replace(&mut is_start[start as usize], true);
            (is_own
                && graph.domain(start).as_spans().len() == 1
                && graph.bounds(start).0.abs() < MAX_SIZE)
                .then_some(())?;
            origin[axis] = origin[axis].max(graph.bounds(start).0);
        }
        let cone = |block: &Block| {
            let nodes = block
                .axes
                .iter()
                .filter_map(|axis| axis.length.var())
                .chain(block.presence);
            graph
                .cone(nodes, MAX_CHOICE_VARS)
                .filter(|cone| cone.vars.iter().all(|&var| !is_start[var as usize]))
        };
        let cones: Vec<_> = apart.blocks.iter().map(cone).collect::<Option<_>>()?;
        let is_placed = graph.dependents(graph.free_vars().filter(|&var| is_start[var as usize]));
        let choices = Choices::find(
            graph,
            &Vec::from_iter(cones.iter().map(|cone| cone.vars.clone())),
            &is_placed,
            &mut checks,
        )?;
        let (mut values, mut items) = (graph.completed(&graph.least_values()), Vec::new());
        for (block, cone) in apart.blocks.iter().zip(cones) {
            let choice = cone.vars.first().map_or(0, |var| choices.of_var[var]);
            let sizes = Vec::from_iter((0..choices.list[choice].options.len()).map(|option| {
                choices.list[choice].describe(option, |var, value| values[var as usize] = value);
                graph.evaluate_all(&cone.nodes, &mut values);
                let size = [0, 1].map(|axis| block.axes[axis].length.value(&values));
                (is_present(block.presence, &values) && !(apart.ignores_empty && size.contains(&0)))
                    .then_some(size)
            }));
            sizes
                .iter()
                .flatten()
                .flatten()
                .all(|size| (1..MAX_SIZE).contains(size))
                .then_some(())?;
            let starts = [0, 1].map(|axis| block.axes[axis].start);
            items.push(Item {
                starts,
                latest: starts.map(|start| graph.bounds(start).1.min(MAX_SIZE)),
                choice,
                sizes,
            });
        }
        Some(Self {
            items,
            choices: choices.list,
            checks,
            origin,
        })
    }
}

#[derive(Clone)]
struct Plan {
    list: Vec<usize>,
    options: Vec<usize>,
    /// The axis that points to the right, and how far the boxes may reach along it.
    across: usize,
    width: i64,
}

pub(super) struct BoxPlanner<'g> {
    boxes: &'g Boxes,
    walk: Walk<'g>,
    untried: Vec<Plan>,
    plan: Plan,
    best: Plan,
    corners: Vec<[i64; 2]>,
    /// Where each level of the skyline begins, and its height.
    skyline: Vec<(i64, i64)>,
}

impl<'g> BoxPlanner<'g> {
    /// The first plans have the tallest boxes first. They are as wide as a square, or as the domains.
    pub fn new(graph: &'g Graph, boxes: &'g Boxes, seed: u64) -> Self {
        let mut options = vec![0; boxes.choices.len()];
        for item in &boxes.items {
            options[item.choice] = item.sizes.iter().position(Option::is_some).unwrap_or(0);
        }
        let size = |item: &Item| item.sizes[options[item.choice]].unwrap_or([0, 0]);
        let area: f64 = boxes
            .items
            .iter()
            .map(|item| size(item)[0] as f64 * size(item)[1] as f64)
            .sum();
        let mut untried = Vec::new();
        for across in 0..2 {
            let mut list = Vec::from_iter(0..boxes.items.len());
            for axis in [across, 1 - across] {
                sort::by_key(&mut list, |&item| {
                    !sort::signed(size(&boxes.items[item])[axis])
                });
            }
            let reach = |share: i64| {
                boxes
                    .items
                    .iter()
                    .map(|item| item.latest[across] + share * size(item)[across])
                    .max()
            };
            let limits = [reach(0), reach(1)].map(|end| end.unwrap_or(0) - boxes.origin[across]);
            for width in limits.into_iter().chain([area.sqrt() as i64]) {
                untried.push(Plan {
                    list: list.clone(),
                    options: options.clone(),
                    across,
                    width,
                });
            }
        }
        let chosen = boxes
            .choices
            .iter()
            .flat_map(|choice| choice.vars.iter().copied());
        let planned = Vec::from_iter(
            boxes
                .items
                .iter()
                .flat_map(|item| item.starts)
                .chain(chosen),
        );
        let annealing = Annealing::new(COOLING, FIRST_CYCLE_PER_BOX * boxes.items.len() as u64);
        Self {
            boxes,
            walk: Walk::new(graph, &planned, &boxes.checks, annealing, seed),
            plan: untried[0].clone(),
            best: untried[0].clone(),
            untried,
            corners: vec![[0; 2]; boxes.items.len()],
            skyline: Vec::new(),
        }
    }

    /// Gives each box its corner, and returns by how much those are outside their domains.
    fn stack(&mut self, plan: &Plan) -> i64 {
        let (boxes, across, up, mut violation) = (self.boxes, plan.across, 1 - plan.across, 0);
        self.skyline.clear();
        self.skyline.push((boxes.origin[across], boxes.origin[up]));
        for (number, item) in plan
            .list
            .iter()
            .map(|&number| (number, &boxes.items[number]))
        {
            let mut corner = boxes.origin;
            if let Some(size) = item.sizes[plan.options[item.choice]] {
                let last_start =
                    item.latest[across].min(boxes.origin[across] + plan.width - size[across]);
                (corner[across], corner[up]) = self.drop_box(size[across], size[up], last_start);
            }
            self.corners[number] = [0, 1].map(|axis| corner[axis].min(item.latest[axis]));
            violation += (0..2)
                .map(|axis| (corner[axis] - item.latest[axis]).clamp(0, MAX_SIZE))
                .sum::<i64>();
        }
        violation
    }

    fn drop_box(&mut self, width: i64, height: i64, last_start: i64) -> (i64, i64) {
        let (skyline, mut best) = (&mut self.skyline, (i64::MAX, 0, 0));
        for first in
            (0..skyline.len()).take_while(|&first| first == 0 || skyline[first].0 <= last_start)
        {
            if skyline[first].1 < best.0 {
                let covered = skyline[first..]
                    .iter()
                    .take_while(|level| level.0 < skyline[first].0 + width);
                let (floor, count) = covered.fold((i64::MIN, 0), |(floor, count), level| {
                    (floor.max(level.1), count + 1)
                });
                best = best.min((floor, first, first + count));
            }
        }
        let (floor, first, end) = best;
        let (left, rest) = (
            skyline[first].0,
            (skyline[first].0 + width, skyline[end - 1].1),
        );
        let has_rest = skyline.get(end).is_none_or(|next| next.0 > rest.0);
        skyline.splice(
            first..end,
            [(left, floor + height)]
                .into_iter()
                .chain(has_rest.then_some(rest)),
        );
        skyline.dedup_by_key(|level| level.1);
        self.walk.add_work(10 + skyline.len());
        (left, floor)
    }

    fn try_out(&mut self, plan: Plan, judge: fn(&mut Walk<'g>, i64) -> Verdict) {
        let (violation, boxes, corners) = (self.stack(&plan), self.boxes, &self.corners);
        let describe = |set: &mut dyn FnMut(VarId, i64)| {
            for (item, corner) in boxes.items.iter().zip(corners) {
                (0..2).for_each(|axis| set(item.starts[axis], corner[axis]));
            }
            (boxes.choices.iter().zip(&plan.options))
                .for_each(|(choice, &option)| choice.describe(option, &mut *set));
        };
        describe(&mut |var, value| self.walk.tally.set(var, value));
        let verdict = judge(&mut self.walk, violation);
        if verdict == Verdict::Best {
            describe(&mut |var, value| self.walk.best_values[var as usize] = value);
            self.best = plan.clone();
        }
        if verdict != Verdict::Rejected {
            self.plan = plan;
        }
    }
}

impl<'g> Planner<'g> for BoxPlanner<'g> {
    fn walk(&mut self) -> &mut Walk<'g> {
        &mut self.walk
    }

    fn start_from(&mut self, hints: &Hints<'_>, _: &MustStop<'_>) -> Option<()> {
        let mut plan = self.best.clone();
        self.walk.hint_loose_vars(hints);
        for axis in [plan.across, 1 - plan.across] {
            sort::by_key(&mut plan.list, |&item| {
                sort::signed(hints(self.boxes.items[item].starts[axis]).unwrap_or(i64::MAX))
            });
        }
        for (choice, option) in self.boxes.choices.iter().zip(&mut plan.options) {
            *option = choice.hinted(hints).unwrap_or(*option);
        }
        self.try_out(plan, Walk::impose);
        Some(())
    }

    fn restart(&mut self) {
        self.try_out(self.best.clone(), Walk::impose);
    }

    fn step(&mut self) {
        if let Some(plan) = self.untried.pop() {
            return self.try_out(plan, Walk::judge_strictly);
        }
        self.walk.stir_loose_var();
        let (mut plan, random) = (self.plan.clone(), &mut self.walk.random);
        let (count, from) = (plan.list.len(), random.below(plan.list.len()));
        let (to, item) = (
            (from + (count as f64).powf(random.fraction()) as usize) % count,
            &self.boxes.items[plan.list[from]],
        );
        match random.below(20) {
            0 => plan.width = (plan.width + random.below(7) as i64 - 3).max(1),
            1..8 if item.sizes.len() > 1 => {
                plan.options[item.choice] = random.below(item.sizes.len())
            }
            1..14 => plan.list.swap(from, to),
            _ => plan.list[from.min(to)..=from.max(to)].rotate_right(1),
        }
        self.try_out(plan, Walk::judge);
    }
}

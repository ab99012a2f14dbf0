//! Tasks that share one machine, and boxes that share a space.

use std::ops::Range;

use smart_table_rules::{ValueSet, sort};

use super::setups::{Machine, SetupTimes};
use super::task::{Task, TaskWriter};
use crate::error::Error;
use crate::formula::{Spelling, counted};
use crate::model::constraint::Constraint;
use crate::model::data::{Global, Model};
use crate::model::expr::Expr;
use crate::tasks::{self, Block, is_present};
use crate::var::{Var, VarId};

const NAME: &str = "no_overlap";

/// Of every two tasks that are present, one ends no later than the other starts.
///
/// An item may also be a box: a list with a [`Task`] for each axis. Every two boxes are then apart
/// on some axis, and a box is present if all its tasks are. An item with a length of 0 takes no
/// room, unless the constraint is [`strict`](NoOverlap::strict).
///
/// ```
/// use smart_table_core::prelude::*;
///
/// // Three tasks fill six hours, in any order.
/// let mut model = Model::new();
/// let tasks = [1, 2, 3].map(|length| Task::new(model.int(0..=6 - length), length));
/// model.post(no_overlap(&tasks))?;
/// assert_eq!(model.solutions().count(), 6);
///
/// // Two squares of side 2 in a rectangle of 4 by 2.
/// let mut model = Model::new();
/// let squares = [(); 2].map(|()| [Task::new(model.int(0..=2), 2), Task::new(0, 2)]);
/// model.post(no_overlap(&squares))?;
/// assert_eq!(model.solutions().count(), 2);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails if a length is a negative constant, if an end may not fit an `i64`, or if the
/// boxes have no axes or unequal numbers of them.
pub fn no_overlap(items: impl IntoIterator<Item = impl AsRef<[Task]>>) -> NoOverlap {
    let boxes = items.into_iter().map(|item| item.as_ref().to_vec());
    NoOverlap {
        boxes: boxes.collect(),
        ignores_empty: true,
        breaks: Vec::new(),
        setups: None,
    }
}

/// The constraint that [`no_overlap`] gives.
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct NoOverlap {
    boxes: Vec<Vec<Task>>,
    ignores_empty: bool,
    breaks: Vec<Range<i64>>,
    setups: Option<SetupTimes>,
}

impl NoOverlap {
    /// Keeps an item with a length of 0 from lying inside another, too.
    pub fn strict(self) -> Self {
        Self {
            ignores_empty: false,
            ..self
        }
    }

    /// Gives the machine a calendar: no task runs during these times, so each lies wholly between
    /// two breaks. They may overlap each other.
    ///
    /// Posting fails if the items are boxes.
    pub fn breaks(mut self, breaks: impl IntoIterator<Item = Range<i64>>) -> Self {
        self.breaks.extend(breaks);
        self
    }

    /// Makes a task wait for the machine to be set up after the one directly before it. Each task has
    /// one of `kinds`, and a row of `times` is the kind before, the kind after and the time between
    /// them. Other pairs take no time. A set-up may run during a break.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// // Cleaning the mixer after black paint takes long, and lunch is from 4 to 5.
    /// let mut model = Model::new();
    /// let batches = [(); 3].map(|()| Task::new(model.int(0..20), 2));
    /// let cleaning = [("black", "white", 6), ("white", "black", 1)];
    /// let mixer = no_overlap(&batches).setups(["white", "black", "white"], cleaning);
    /// model.post(mixer.breaks([4..5, 12..13]))?;
    /// let finish = model.define(Expr::maximum(batches.iter().map(Task::end)))?;
    /// assert_eq!(model.search().minimize(finish).bound(), Some(7));
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    ///
    /// Posting fails unless there is a kind for each task, if a time is negative, or if the items
    /// are boxes.
    pub fn setups<K: PartialEq>(
        self,
        kinds: impl IntoIterator<Item = K>,
        times: impl IntoIterator<Item = (K, K, i64)>,
    ) -> Self {
        let setups = Some(SetupTimes::new(kinds, times));
        Self { setups, ..self }
    }

    /// Checks what only a machine can have, and adds a fixed task for each run of breaks.
    fn add_breaks(&mut self) -> Result<(), Error> {
        let refusal = |reason: &str| Err(Error::invalid_argument(NAME, reason));
        let is_machine = self.setups.is_some() || !self.breaks.is_empty();
        if is_machine && self.boxes.iter().any(|axes| axes.len() != 1) {
            return refusal("has boxes, but only tasks can have set-ups or breaks");
        }
        if let Some(setups) = &self.setups {
            let place = format!("the kinds of the tasks of {NAME}");
            Error::unless_equally_long(&place, self.boxes.len(), setups.kinds.len())?;
            if let Some(time) = setups.times.iter().flatten().find(|&&time| time < 0) {
                return refusal(&format!("has the negative set-up time {time}"));
            }
        }
        let closed = (self.breaks.iter().filter(|times| !times.is_empty()))
            .map(|times| times.start..=times.end - 1);
        for times in ValueSet::from_iter(closed).ranges() {
            let length = i128::from(*times.end()) + 1 - i128::from(*times.start());
            self.boxes.push(vec![Task::new(*times.start(), length)]);
        }
        Ok(())
    }
}

impl Constraint for NoOverlap {
    fn post_to(mut self, model: &mut Model) -> Result<(), Error> {
        self.add_breaks()?;
        let mut blocks = Vec::with_capacity(self.boxes.len());
        for (position, axes) in self.boxes.iter().enumerate() {
            let (expected, found) = (self.boxes[0].len(), axes.len());
            if found != expected {
                return Err(Error::LengthMismatch {
                    place: format!("box {position} of {NAME}, counted from 0"),
                    expected,
                    found,
                });
            }
            let presence = (axes.iter().map(Task::presence).reduce(Expr::and))
                .ok_or_else(|| Error::invalid_argument(NAME, "a box has no axes"))?;
            let mut writer = TaskWriter::new(model, (NAME, position), presence)?;
            let axes: Result<_, _> = axes.iter().map(|task| writer.extent(task)).collect();
            blocks.push(Block {
                axes: axes?,
                presence: writer.presence(),
            });
        }
        let apart = tasks::NoOverlap {
            blocks,
            ignores_empty: self.ignores_empty,
        };
        match self.setups {
            Some(setups) => model.add_global(Machine { apart, setups }),
            None => model.add_global(apart),
        }
        Ok(())
    }
}

impl Global for tasks::NoOverlap {
    fn vars(&self) -> Vec<VarId> {
        self.blocks.iter().flat_map(Block::vars).collect()
    }

    /// How many blocks overlap one that starts no earlier on the first axis.
    fn violation(&self, values: &[i64]) -> u64 {
        let is_empty = |block: &Block| block.axes.iter().any(|axis| axis.length.value(values) == 0);
        let takes_room = |block: &&Block| {
            is_present(block.presence, values) && !(self.ignores_empty && is_empty(block))
        };
        let mut blocks: Vec<_> = self.blocks.iter().filter(takes_room).collect();
        let first_ends = |block: &Block| block.axes[0].ends(values);
        sort::by_key(&mut blocks, |block| sort::signed(first_ends(block).0));
        let overlap = |one: &Block, other: &Block| {
            let mut axes =
                (one.axes.iter().zip(&other.axes)).map(|(a, b)| (a.ends(values), b.ends(values)));
            axes.all(|(a, b)| a.0 < b.1 && b.0 < a.1)
        };
        let overlapping = blocks.iter().enumerate().filter(|&(position, block)| {
            let later = blocks[position + 1..].iter();
            let mut near = later.take_while(|other| first_ends(other).0 < first_ends(block).1);
            near.any(|other| overlap(block, other))
        });
        overlapping.count() as u64
    }

    fn compared(&self) -> Vec<Vec<VarId>> {
        let axes = 0..self.blocks.first().map_or(0, |block| block.axes.len());
        let starts = |axis: usize| {
            self.blocks
                .iter()
                .map(|block| block.axes[axis].start)
                .collect()
        };
        axes.map(starts).collect()
    }

    fn title(&self, _: &dyn Spelling) -> String {
        match self.blocks.first().map_or(1, |block| block.axes.len()) {
            1 => format!("no overlap of {}", counted(self.blocks.len(), "task")),
            axes => format!("no overlap in {axes} dimensions"),
        }
    }

    fn size(&self) -> u64 {
        (self.blocks.len() as u64).pow(2) / 2
    }

    fn soften(&self, model: &mut Model) -> Result<Option<Var<bool>>, Error> {
        let (is_broken, mut soft) = (model.bool(), self.clone());
        for block in &mut soft.blocks {
            block.presence = model.presence_unless(is_broken, block.presence)?;
        }
        model.add_global(soft);
        Ok(Some(is_broken))
    }
}

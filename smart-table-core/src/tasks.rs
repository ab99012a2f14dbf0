//! The scheduling constraints as plain data, which the model keeps and both searches read.

use crate::var::VarId;

/// A length, a height or a capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Amount {
    Fixed(i64),
    Var(VarId),
}

/// The points from `start` up to, and without, `start + length`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub start: VarId,
    pub length: Amount,
}

/// A task if it has one axis, a rectangle if it has two, and so on.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub axes: Vec<Extent>,
    /// A variable that is 0 or 1. A block that is absent constrains nothing.
    pub presence: Option<VarId>,
}

/// Of every two blocks that are present, one ends on some axis no later than the other starts.
///
/// All blocks have the same number of axes, and no declared value of a length is negative.
#[derive(Clone, Debug)]
pub(crate) struct NoOverlap {
    pub blocks: Vec<Block>,
    /// Whether a block with a length of 0 counts as absent.
    pub ignores_empty: bool,
}

/// A task that uses `height` of a resource while it runs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Load {
    pub extent: Extent,
    pub height: Amount,
    /// A variable that is 0 or 1. A task that is absent uses nothing.
    pub presence: Option<VarId>,
}

/// At every point, the heights of the tasks that run add up to no more than the capacity.
///
/// No declared value of a length or a height is negative. The capacity is at least 0, since there
/// are points at which nothing runs.
#[derive(Clone, Debug)]
pub(crate) struct Cumulative {
    pub loads: Vec<Load>,
    pub capacity: Amount,
}

impl Amount {
    pub fn var(self) -> Option<VarId> {
        match self {
            Self::Fixed(_) => None,
            Self::Var(var) => Some(var),
        }
    }

    /// Its value, given those of the model's variables.
    pub fn value(self, values: &[i64]) -> i64 {
        match self {
            Self::Fixed(value) => value,
            Self::Var(var) => values[var as usize],
        }
    }
}

impl Extent {
    /// Its start and its end, given the values of the model's variables. `post` has made sure that
    /// the end fits.
    pub fn ends(self, values: &[i64]) -> (i64, i64) {
        let start = values[self.start as usize];
        (start, start + self.length.value(values))
    }
}

/// Whether a task with this presence takes part, given the values of the model's variables.
pub(crate) fn is_present(presence: Option<VarId>, values: &[i64]) -> bool {
    presence.is_none_or(|var| values[var as usize] == 1)
}

impl Block {
    /// Its variables, which may repeat.
    pub fn vars(&self) -> impl Iterator<Item = VarId> {
        let of_axes = (self.axes.iter()).flat_map(|axis| [Some(axis.start), axis.length.var()]);
        of_axes.flatten().chain(self.presence)
    }
}

impl Cumulative {
    /// Its variables, which may repeat.
    pub fn vars(&self) -> Vec<VarId> {
        let of_loads = self.loads.iter().flat_map(|load| {
            let Extent { start, length } = load.extent;
            [Some(start), length.var(), load.height.var(), load.presence]
        });
        of_loads.flatten().chain(self.capacity.var()).collect()
    }
}

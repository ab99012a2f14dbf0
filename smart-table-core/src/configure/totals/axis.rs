//! A form whose weight is restricted, and the arithmetic of bounds on weights.

use smart_table_rules::{Span, ValueSet};

use super::form::Form;
use crate::configure::decision::Allowed;
use crate::configure::diagram::{Diagram, DiagramNode, NodeId};
use crate::var::VarId;

/// The least and the greatest of some weights.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub fn point(weight: i64) -> Self {
        Self {
            low: weight,
            high: weight,
        }
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    pub fn contains(self, weight: i64) -> bool {
        self.low <= weight && weight <= self.high
    }

    pub fn meets(self, other: Self) -> bool {
        (self.low <= other.high) & (other.low <= self.high)
    }

    /// How many weights there are from the least to the greatest.
    pub fn size(self) -> usize {
        usize::try_from((self.high - self.low + 1).max(0)).unwrap_or(usize::MAX)
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            low: self.low + other.low,
            high: self.high + other.high,
        }
    }

    /// Undoes [`plus`](Self::plus).
    pub fn without(self, part: Self) -> Self {
        Self {
            low: self.low - part.low,
            high: self.high - part.high,
        }
    }

    /// The weights that some weight of `rest` brings within these bounds.
    pub fn room_beside(self, rest: Self) -> Self {
        Self {
            low: self.low - rest.high,
            high: self.high - rest.low,
        }
    }

    pub fn hull(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    pub fn common(self, other: Self) -> Self {
        Self {
            low: self.low.max(other.low),
            high: self.high.min(other.high),
        }
    }
}

/// Combines each of some bounds with its counterpart. It has many callers, and allocates anyway.
#[inline(never)]
pub(super) fn pairwise(
    first: &[Bounds],
    second: &[Bounds],
    combine: fn(Bounds, Bounds) -> Bounds,
) -> Vec<Bounds> {
    first
        .iter()
        .zip(second)
        .map(|(&first, &second)| combine(first, second))
        .collect()
}

/// How finely the weights on an axis must be told apart. Under a budget of 1,000, an assignment
/// that weighs 300 fits wherever one that weighs 400 does, so only the least weight matters. With
/// an exact total, every weight does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    /// Only an upper bound restricts the sum, so the least weight is as good as any.
    Least,
    /// Every run of wanted sums is at least this long. So of the weights within a stretch of this
    /// length, the least or the greatest fits wherever one between them does.
    Stretch(i64),
}

/// Every weight counts.
pub(super) const EXACT: Grain = Grain::Stretch(1);

#[derive(Clone)]
pub(super) struct Axis<'w> {
    pub form: &'w Form,
    /// The form's weights are multiplied by this, which turns a lower bound into an upper one.
    pub sign: i64,
    /// The weights that a whole solution may have, all within `reach`.
    pub wanted: ValueSet,
    pub grain: Grain,
    /// For each live node of the diagram.
    pub bounds: Vec<Bounds>,
    /// Those of the root.
    pub reach: Bounds,
}

impl<'w> Axis<'w> {
    /// The form's variable must have one of `values`. The diagram's root must be live.
    pub fn new(
        form: &'w Form,
        values: &ValueSet,
        diagram: &Diagram,
        allowed: &Allowed,
        live: &[bool],
    ) -> Self {
        let mut axis = Self::unrestricted(form, diagram, allowed, live);
        axis.keep(&form.weights_of(values, 1));
        axis
    }

    /// One that wants every weight.
    pub fn unrestricted(
        form: &'w Form,
        diagram: &Diagram,
        allowed: &Allowed,
        live: &[bool],
    ) -> Self {
        let bounds = bounds_of_nodes(form, diagram, allowed, live);
        let reach = bounds[diagram.root as usize];
        Self {
            form,
            sign: 1,
            wanted: ValueSet::between(reach.low.into(), reach.high.into()),
            grain: Grain::Least,
            bounds,
            reach,
        }
    }

    /// The same restriction, on fewer assignments.
    pub fn within(&self, diagram: &Diagram, allowed: &Allowed, live: &[bool]) -> Self {
        let mut axis = Self::unrestricted(self.form, diagram, allowed, live);
        if self.sign != axis.sign {
            axis.flip();
        }
        axis.keep(&self.wanted);
        axis
    }

    /// Keeps the wanted weights that are among these. It may change the sign.
    pub fn keep(&mut self, weights: &ValueSet) {
        self.wanted.intersect(weights.spans());
        self.narrow(self.reach);
        if self.grain != Grain::Least && self.wanted.max() == Some(self.reach.high) {
            self.flip();
        }
    }

    /// Changes the sign.
    pub fn flip(&mut self) {
        let flipped = |bounds: Bounds| Bounds::default().room_beside(bounds);
        self.bounds
            .iter_mut()
            .for_each(|bounds| *bounds = flipped(*bounds));
        (self.sign, self.reach) = (-self.sign, flipped(self.reach));
        self.wanted = ValueSet::from_spans(
            self.wanted
                .spans()
                .map(|span| Span::new(-span.high, -span.low)),
        );
        self.narrow(self.reach);
    }

    /// Keeps the wanted weights that are within some bounds.
    pub fn narrow(&mut self, within: Bounds) {
        self.wanted
            .intersect(Span::clipped(within.low.into(), within.high.into()).into_iter());
        let inner = self
            .wanted
            .spans()
            .filter(|span| span.low > self.reach.low && span.high < self.reach.high);
        self.grain = match self.wanted.as_spans() {
            [only] if only.low == self.reach.low => Grain::Least,
            _ => Grain::Stretch(
                inner
                    .map(|span| span.size() as i64)
                    .min()
                    .unwrap_or(i64::MAX),
            ),
        };
    }

    /// Whether some assignment of the diagram has a weight that is not wanted, by its bounds.
    pub fn is_binding(&self) -> bool {
        !self.wants_all(self.reach)
    }

    pub fn hull(&self) -> Bounds {
        Bounds {
            low: self.wanted.min().unwrap_or(1),
            high: self.wanted.max().unwrap_or(0),
        }
    }

    #[inline]
    fn first_run_from(&self, weight: i64) -> Option<&Span> {
        let runs = self.wanted.as_spans();
        runs.get(runs.partition_point(|run| run.high < weight))
    }

    #[inline]
    pub fn wants_all(&self, weights: Bounds) -> bool {
        self.first_run_from(weights.high)
            .is_some_and(|run| run.low <= weights.low)
    }

    #[inline]
    pub fn wants_some(&self, weights: Bounds) -> bool {
        self.first_run_from(weights.low)
            .is_some_and(|run| run.low <= weights.high)
    }

    pub fn weight(&self, var: VarId, value: i64) -> i64 {
        self.sign * self.form.weight(var, value)
    }

    pub fn weight_of_all(&self, solution: &[i64]) -> i64 {
        self.sign * self.form.weight_of_all(solution)
    }

    /// The allowed assignment that weighs least, whether or not that weight is wanted.
    pub fn lightest(&self, diagram: &Diagram, allowed: &Allowed) -> Option<(i64, Vec<i64>)> {
        diagram.least(&|var, values| {
            let weighed = ends(var, values, allowed)?.map(|value| (self.weight(var, value), value));
            weighed.into_iter().min()
        })
    }
}

/// The least and the greatest of these values that are allowed.
fn ends(var: VarId, values: &ValueSet, allowed: &Allowed) -> Option<[i64; 2]> {
    let of = |values: &ValueSet| Some([values.min()?, values.max()?]);
    match allowed.of(var) {
        None => of(values),
        Some(allowed) => of(&values.intersection(allowed)),
    }
}

fn bounds_of_nodes(
    form: &Form,
    diagram: &Diagram,
    allowed: &Allowed,
    live: &[bool],
) -> Vec<Bounds> {
    let mut bounds = Vec::with_capacity(diagram.nodes.len());
    for (&node, &is_live) in diagram.nodes.iter().zip(live) {
        let sum = |parts: &[NodeId]| {
            parts.iter().fold(Bounds::default(), |sum, &part| {
                sum.plus(bounds[part as usize])
            })
        };
        let own = match node {
            _ if !is_live => None,
            DiagramNode::Leaf(leaf) => {
                let (var, values) = &diagram.leaves[leaf as usize];
                let weigh = |value| Bounds::point(form.weight(*var, value));
                ends(*var, values, allowed)
                    .map(|[least, greatest]| weigh(least).hull(weigh(greatest)))
            }
            DiagramNode::All(start, end) => Some(sum(diagram.slice(start, end))),
            DiagramNode::Cases(start, end) => diagram
                .live_cases(start, end, live)
                .map(sum)
                .reduce(Bounds::hull),
        };
        bounds.push(own.unwrap_or_default());
    }
    bounds
}

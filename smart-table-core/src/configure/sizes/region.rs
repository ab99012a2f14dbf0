//! Regions of sizes, and what some decisions ask of the rests of the totals there.

use smart_table_rules::{Collect, Span, ValueSet};

use crate::configure::answers::{Layer, ends, halves, keep_within};
use crate::configure::decision::{Allowed, Decision};
use crate::model::BySize;
use crate::search::{Stopwatch, TimedOut};
use crate::var::Var;

/// A size with at most this many values is mostly a kind, such as a material. Those are told apart
/// first, since bounds over several kinds say little.
const MAX_KINDS: u64 = 32;

#[derive(Clone)]
pub(super) struct Region {
    pub sizes: Vec<Span>,
    /// Where each total must be.
    pub wanted: Vec<Span>,
    /// Where each rest is known to be.
    pub rests: Vec<Span>,
}

/// What a region asks of the rests, with a span for each.
pub(super) struct Rests {
    /// Outside these, no size gives the wanted totals.
    pub possible: Vec<Span>,
    /// Within these, every size does.
    pub sure: Option<Vec<Span>>,
    /// The bounds of the shares by size.
    pub shares: Vec<Span>,
}

impl Rests {
    /// Whether the sizes make no difference, so that one question below the layer answers for all.
    pub fn is_settled(&self) -> bool {
        self.sure.as_ref() == Some(&self.possible)
    }
}

pub(super) struct Question<'a> {
    pub layer: &'a Layer,
    pub rule: &'a BySize,
    /// The decisions that are not about the totals.
    plain: Vec<Decision>,
    /// The values that are left to the sizes, to the totals and to the rests.
    sizes: Vec<ValueSet>,
    totals: Vec<ValueSet>,
    rests: Vec<ValueSet>,
    is_kind: Vec<bool>,
}

impl<'a> Question<'a> {
    pub fn new(layer: &'a Layer, rule: &'a BySize, decisions: &[Decision]) -> Self {
        let allowed = Allowed::new(layer.model.vars.len(), decisions);
        let left = |var: &Var| allowed.among(var.id, layer.model.values_of(var.id).clone());
        let [sizes, totals, rests] = [&rule.sizes, &rule.totals, &rule.rests]
            .map(|vars| vars.iter().map(left).collect_vec());
        let is_kind = sizes
            .iter()
            .map(|own| own.size() <= MAX_KINDS)
            .collect_vec();
        Self {
            layer,
            rule,
            plain: layer.for_below(decisions),
            sizes,
            totals,
            rests,
            is_kind,
        }
    }

    /// Keeps only the sizes that the other rules allow.
    pub fn learn_sizes(&mut self, stopwatch: &mut Stopwatch) -> Result<(), TimedOut> {
        let valid = self.layer.below.valid_values(&self.plain, stopwatch)?;
        for (own, var) in self.sizes.iter_mut().zip(&self.rule.sizes) {
            *own = valid.get(var.id as usize).cloned().unwrap_or_default();
        }
        Ok(())
    }

    /// Keeps only the rests that the other rules allow, where those can be listed.
    pub fn learn_rests(&mut self, stopwatch: &mut Stopwatch) {
        for (own, &var) in self.rests.iter_mut().zip(&self.rule.rests) {
            if let Some(values) = self
                .layer
                .below
                .values_of_total(&self.plain, var, stopwatch)
            {
                *own = values;
            }
        }
    }

    /// All the sizes. There are several regions only if a value of a total is excluded.
    pub fn regions(&self) -> Vec<Region> {
        let whole = |sets: &[ValueSet]| {
            let spans = sets.iter().map(ValueSet::hull);
            spans.collect::<Option<Vec<_>>>()
        };
        let first = whole(&self.sizes).zip(whole(&self.rests));
        let mut regions = Vec::from_iter(first.map(|(sizes, rests)| Region {
            sizes,
            wanted: Vec::new(),
            rests,
        }));
        for values in &self.totals {
            for region in std::mem::take(&mut regions) {
                for span in values.spans() {
                    let wanted = [&region.wanted[..], &[span]].concat();
                    regions.push(Region {
                        wanted,
                        ..region.clone()
                    });
                }
            }
        }
        regions
    }

    /// `None` if the region is known to have no solution.
    pub fn rests(&self, region: &Region) -> Option<Rests> {
        let (mut possible, mut sure, mut shares) = (Vec::new(), Vec::new(), Vec::new());
        for (at, (share, grain)) in (self.rule.shares)(&region.sizes)?.into_iter().enumerate() {
            let (wanted, known, values) = (region.wanted[at], region.rests[at], &self.rests[at]);
            let within =
                |low: i64, high: i64| ends(values, low.max(known.low), high.min(known.high));
            let own = within(wanted.low - share.high, wanted.high - share.low)?;
            let spans = values.as_spans();
            let spans = spans[spans.partition_point(|span| span.high < own.low)..].iter();
            let needed = |rest: &Span| {
                Span::new(
                    share.low.max(wanted.low - rest.high),
                    share.high.min(wanted.high - rest.low),
                )
            };
            (spans.take_while(|span| span.low <= own.high))
                .find(|span| grain.meets(needed(span)))?;
            possible.push(own);
            sure.extend(within(wanted.low - share.low, wanted.high - share.high));
            shares.push(share);
        }
        let sure = (sure.len() == possible.len()).then_some(sure);
        Some(Rests {
            possible,
            sure,
            shares,
        })
    }

    /// The decisions below the layer for the sizes of a region, and some spans of the rests.
    pub fn within(&self, region: &Region, rests: &[Span]) -> Vec<Decision> {
        let mut decisions = self.plain.clone();
        for (vars, values, spans) in [
            (&self.rule.sizes, &self.sizes, &region.sizes[..]),
            (&self.rule.rests, &self.rests, rests),
        ] {
            for ((&var, values), &span) in vars.iter().zip(values).zip(spans) {
                keep_within(&mut decisions, var, values, span);
            }
        }
        decisions
    }

    /// Its upper half and then its lower, or nothing if each size has one value.
    pub fn halved(&self, region: &Region) -> Vec<Region> {
        let open = (0..region.sizes.len()).filter(|&at| region.sizes[at].size() > 1);
        let urgency = |&at: &usize| (self.is_kind[at], region.sizes[at].size());
        let Some(at) = open.max_by_key(urgency) else {
            return Vec::new();
        };
        let halves = halves(&self.sizes[at], region.sizes[at])
            .into_iter()
            .rev()
            .flatten();
        halves.map(|half| region.with_size(at, half)).collect_vec()
    }

    /// The values of a size within a span.
    pub fn sizes_within(&self, size: usize, low: i64, high: i64) -> Option<Span> {
        ends(&self.sizes[size], low, high)
    }

    /// Gives a solution from below the layer its totals. `None` unless they are what a region wants.
    pub fn finish(&self, mut solution: Vec<i64>, region: &Region) -> Option<Vec<i64>> {
        let value = |var: &Var| Span::new(solution[var.id as usize], solution[var.id as usize]);
        let shares = (self.rule.shares)(&self.rule.sizes.iter().map(value).collect_vec())?;
        for (at, (share, _)) in shares.into_iter().enumerate() {
            let total = solution[self.rule.rests[at].id as usize] + share.low;
            (region.wanted[at].low..=region.wanted[at].high)
                .contains(&total)
                .then_some(())?;
            solution[self.rule.totals[at].id as usize] = total;
        }
        Some(solution)
    }
}

impl Region {
    pub fn with_size(&self, size: usize, span: Span) -> Self {
        let mut region = self.clone();
        region.sizes[size] = span;
        region
    }
}

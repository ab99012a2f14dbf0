//! Wide domains and the edits that backtracking undoes.
//!
//! A wide domain is the part of a list of spans that lies between two bounds. Most edits only move
//! the bounds, and leave the list alone. It changes when a hole is made between them.

use smart_table_rules::{Span, ValueSet};

use super::unchecked::Unchecked;
use super::view::Domain;
use crate::var::VarId;

/// Up to this many spans, saving a whole list is as cheap as saving a part.
const MAX_SPANS_SAVED_WHOLE: usize = 8;

/// The least and the greatest value, which are both in the list.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub min: i64,
    pub max: i64,
    /// How many spans lie wholly below `min`, and how many wholly above `max`.
    pub below: usize,
    pub above: usize,
}

struct List {
    bounds: Bounds,
    /// The level at which the bounds were last saved.
    bounds_saved_at: u64,
    var: VarId,
    /// Whether it is in `changed`.
    reported: bool,
    spans: Vec<Span>,
    /// The level at which the whole list was last saved. Later edits there need no record.
    saved_at: u64,
    /// How many edits have been recorded in part since.
    partial_edits: usize,
}

impl List {
    #[inline]
    fn report(&mut self, index: usize, changed: &mut Vec<usize>) {
        if !std::mem::replace(&mut self.reported, true) {
            changed.push(index);
        }
    }
}

struct SavedBounds {
    list: usize,
    bounds: Bounds,
    saved_at: u64,
}

/// How long the two logs were at some time.
#[derive(Clone, Copy)]
pub(super) struct LogLengths {
    bounds: usize,
    edits: usize,
}

/// Undone by putting the last `removed` saved spans in place of `start..start + inserted`.
struct Edit {
    list: usize,
    start: usize,
    /// `None` for everything from `start` on.
    inserted: Option<usize>,
    removed: usize,
    saved_at: u64,
    partial_edits: usize,
}

#[derive(Default)]
pub(super) struct WideDomains {
    lists: Unchecked<List>,
    saved_bounds: Vec<SavedBounds>,
    edits: Vec<Edit>,
    saved: Vec<Span>,
    changed: Vec<usize>,
    /// How many times a domain has shrunk.
    pub changes: u64,
}

impl WideDomains {
    pub fn add(&mut self, var: VarId, values: &ValueSet) -> usize {
        let all = Domain::of(values);
        self.lists.push(List {
            bounds: Bounds {
                min: all.min(),
                max: all.max(),
                below: 0,
                above: 0,
            },
            bounds_saved_at: 0,
            var,
            reported: false,
            spans: values.as_spans().to_vec(),
            saved_at: 0,
            partial_edits: 0,
        });
        self.lists.len() - 1
    }

    #[inline(always)]
    pub fn bounds(&self, list: usize) -> Bounds {
        self.lists[list].bounds
    }

    /// The whole list, with what lies outside the bounds.
    #[inline(always)]
    pub fn spans(&self, list: usize) -> &[Span] {
        &self.lists[list].spans
    }

    #[inline(always)]
    pub fn domain(&self, list: usize) -> Domain<'_> {
        let List { bounds, spans, .. } = &self.lists[list];
        // Without a way to panic, this costs nothing where only the bounds are read.
        let within = spans.get(bounds.below..spans.len().wrapping_sub(bounds.above));
        Domain::wide(bounds.min, bounds.max, within.unwrap_or_default())
    }

    #[inline(always)]
    pub fn set_bounds(&mut self, index: usize, bounds: Bounds, level: u64) {
        self.changes += 1;
        let list = &mut self.lists[index];
        list.report(index, &mut self.changed);
        if list.bounds_saved_at != level {
            self.saved_bounds.push(SavedBounds {
                list: index,
                bounds: list.bounds,
                saved_at: std::mem::replace(&mut list.bounds_saved_at, level),
            });
        }
        list.bounds = bounds;
    }

    /// Puts `new` in place of the spans at `place`. Both bounds must stay in the list, and the
    /// spans wholly outside them as they are.
    pub fn splice(
        &mut self,
        index: usize,
        place: std::ops::Range<usize>,
        new: &[Span],
        level: u64,
    ) {
        self.changes += 1;
        let list = &mut self.lists[index];
        list.report(index, &mut self.changed);
        if list.saved_at != level {
            let whole = list.spans.len() <= MAX_SPANS_SAVED_WHOLE.max(list.partial_edits);
            let saved = if whole {
                0..list.spans.len()
            } else {
                place.clone()
            };
            self.edits.push(Edit {
                list: index,
                start: saved.start,
                inserted: (!whole).then_some(new.len()),
                removed: saved.len(),
                saved_at: list.saved_at,
                partial_edits: list.partial_edits,
            });
            self.saved.extend_from_slice(&list.spans[saved]);
            if whole {
                (list.saved_at, list.partial_edits) = (level, 0);
            } else {
                list.partial_edits += 1;
            }
        }
        replace(&mut list.spans, place, new);
    }

    /// The variables that were edited or restored since the last call.
    pub fn take_changed(&mut self) -> impl Iterator<Item = VarId> {
        self.changed.drain(..).map(|index| {
            self.lists[index].reported = false;
            self.lists[index].var
        })
    }

    #[inline]
    pub fn log_lengths(&self) -> LogLengths {
        LogLengths {
            bounds: self.saved_bounds.len(),
            edits: self.edits.len(),
        }
    }

    #[inline(always)]
    pub fn undo_to(&mut self, lengths: LogLengths) {
        while self.saved_bounds.len() > lengths.bounds
            && let Some(saved) = self.saved_bounds.pop()
        {
            let list = &mut self.lists[saved.list];
            list.report(saved.list, &mut self.changed);
            (list.bounds, list.bounds_saved_at) = (saved.bounds, saved.saved_at);
        }
        if self.edits.len() != lengths.edits {
            self.undo_edits_to(lengths.edits);
        }
    }

    fn undo_edits_to(&mut self, count: usize) {
        for edit in self.edits.drain(count..).rev() {
            let list = &mut self.lists[edit.list];
            list.report(edit.list, &mut self.changed);
            let end = edit.inserted.map_or(list.spans.len(), |n| edit.start + n);
            let kept = self.saved.len() - edit.removed;
            replace(&mut list.spans, edit.start..end, &self.saved[kept..]);
            self.saved.truncate(kept);
            (list.saved_at, list.partial_edits) = (edit.saved_at, edit.partial_edits);
        }
    }
}

#[inline]
fn replace(spans: &mut Vec<Span>, place: std::ops::Range<usize>, new: &[Span]) {
    // `Vec::splice` is several times slower on lists this short.
    let common = place.len().min(new.len());
    spans[place.start..]
        .iter_mut()
        .zip(&new[..common])
        .for_each(|(old, new)| *old = *new);
    match new[common..] {
        [] if place.len() == common => {}
        [] if place.end == spans.len() => spans.truncate(place.start + common),
        [] => drop(spans.drain(place.start + common..place.end)),
        [one] => spans.insert(place.end, one),
        _ => {
            let moved = spans.len() - place.end;
            spans.extend_from_slice(&new[common..]);
            spans[place.end..].rotate_left(moved);
        }
    }
}

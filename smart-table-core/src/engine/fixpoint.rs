//! Runs a problem's filters to their common fixpoint.

use smart_table_rules::sort;

use super::agenda::{Agenda, Waiting, Watch};
use super::batch::{Batch, Halt, Member, Place};
use super::compiled::Compiled;
use super::filter::watch_bit;
use super::problem::Problem;
use super::store::Store;
use super::unchecked::Unchecked;
use super::word;
use crate::var::VarId;

/// Where to read whether a filter is awake: bits that are all 0 while it sleeps.
#[derive(Clone, Copy)]
enum AwakeFlag {
    Watches(Place),
    /// A filter in parts keeps a cell for this, since each part falls asleep only when called.
    Cell(usize),
}

pub(crate) struct Engine<'m> {
    pub problem: &'m Problem,
    pub store: Store,
    pub filters: Vec<&'m Compiled>,
    awake_flags: Vec<AwakeFlag>,
    /// The filters of each summary of the agenda.
    batches: Unchecked<Batch<'m>>,
    /// How much more work may be done, so that limits are noticed within a long propagation.
    pub work_left: i64,
    /// The index in `filters` of the one that failed last.
    pub culprit: usize,
}

impl<'m> Engine<'m> {
    /// An engine with every filter pending, or `None` if a domain is empty.
    pub fn new(problem: &'m Problem) -> Option<Self> {
        Self::with_filters(problem, problem.filters.iter().collect())
    }

    /// The same for some of the problem's filters. They must be its own, since they index the
    /// store without checks.
    pub fn with_filters(problem: &'m Problem, filters: Vec<&'m Compiled>) -> Option<Self> {
        Self::build(problem, filters, false)
    }

    /// The same as [`new`](Self::new), for a caller that runs the filters with [`step`](Self::step).
    pub fn stepwise(problem: &'m Problem) -> Option<Self> {
        Self::build(problem, problem.filters.iter().collect(), true)
    }

    fn build(problem: &'m Problem, filters: Vec<&'m Compiled>, is_stepwise: bool) -> Option<Self> {
        if problem.vars.iter().any(|var| var.values.is_empty()) {
            return None;
        }
        let filters = by_cost_and_type(filters);
        let vars = problem.vars.len();
        let (mut batches, mut state) = (Vec::<Batch<'m>>::new(), Vec::new());
        let (mut awake_flags, mut words, mut watches) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &compiled) in filters.iter().enumerate() {
            let (first_cell, all) = (vars + state.len(), &compiled.watches);
            state.extend_from_slice(&compiled.state);
            for part in 0..compiled.parts.unwrap_or(1) {
                let own = match compiled.parts {
                    Some(_) => &all[64 * part..all.len().min(64 * part + 64)],
                    None => all,
                };
                let member = Member {
                    runnable: &compiled.runnable,
                    watches: own.len(),
                    work: compiled.work,
                    index,
                    state: first_cell + part,
                    starts_word: is_stepwise,
                };
                let place = loop {
                    match batches.last_mut().and_then(|batch| batch.add(member)) {
                        Some(place) => break place,
                        None => batches.push(Batch::new(batches.len())),
                    }
                };
                words.resize(64 * batches.len(), 0);
                words[place.word] |= place.bits;
                for (n, &(var, event)) in own.iter().enumerate() {
                    watches.push(Watch {
                        var,
                        event,
                        word: place.word as u32,
                        bit: watch_bit(n) << place.shift,
                    });
                }
                if part == 0 {
                    awake_flags.push(match compiled.parts {
                        Some(parts) => AwakeFlag::Cell(first_cell + parts),
                        None => AwakeFlag::Watches(place),
                    });
                }
            }
        }
        for (batch, words) in batches.iter_mut().zip(words.chunks(64)) {
            batch.watch_cells = vars + state.len();
            state.extend(words.iter().take_while(|&&bits| bits != 0));
        }
        Some(Self {
            problem,
            store: Store::new(&problem.vars, &state, Agenda::new(vars, &words, watches)),
            filters,
            awake_flags,
            batches: batches.into(),
            work_left: i64::MAX,
            culprit: 0,
        })
    }

    /// For each filter, the cell and the bits that are all clear while it sleeps.
    pub fn watch_places(&self) -> impl Iterator<Item = (usize, u64)> {
        let cell = |word: usize| self.batches[word / 64].watch_cells + word % 64;
        self.awake_flags.iter().map(move |sign| match *sign {
            AwakeFlag::Watches(place) => (cell(place.word), place.bits),
            AwakeFlag::Cell(awake) => (awake, 1),
        })
    }

    /// Runs pending filters until none is left. After a conflict, undo before anything else.
    #[inline]
    pub fn propagate(&mut self) -> Result<(), Halt> {
        let mut next = self.store.agenda.interrupted.take();
        while let Some(Waiting { summary, words }) =
            next.take().or_else(|| self.store.agenda.take())
        {
            self.batches[summary].run(
                words,
                &mut self.store,
                &mut self.work_left,
                &mut self.culprit,
            )?;
        }
        Ok(())
    }

    /// Runs one pending filter of a [`stepwise`](Self::stepwise) engine, and gives its index in
    /// `filters` and whether it has failed. It adds the variables that this narrows to `narrowed`. A
    /// sweep without work stops after one word of the agenda, and here that has one filter.
    pub fn step(&mut self, narrowed: &mut Vec<VarId>) -> Option<(usize, bool)> {
        let rest = self.store.agenda.interrupted.take();
        let Waiting { summary, words } =
            (rest.filter(|rest| rest.words != 0)).or_else(|| self.store.agenda.take())?;
        self.store.domains.take_changed_wide().for_each(drop);
        let (batch, start) = (&self.batches[summary], self.store.domains.cells.trail_len());
        let ended = batch.run(words, &mut self.store, &mut 0, &mut self.culprit);
        let domains = &mut self.store.domains;
        let written = domains.cells.written(start..domains.cells.trail_len());
        narrowed.extend(
            written
                .filter(|&cell| cell < domains.len())
                .map(|var| var as VarId),
        );
        narrowed.extend(domains.take_changed_wide());
        Some((
            batch.first_in(word::lowest(words)),
            ended == Err(Halt::Conflict),
        ))
    }
}

/// Types come in the order in which they were first posted, since `TypeId`'s own varies.
fn by_cost_and_type(mut filters: Vec<&Compiled>) -> Vec<&Compiled> {
    // A model has few types of filter, so a list of them is quick to search.
    let mut types = Vec::new();
    for compiled in &filters {
        let own = compiled.runnable.filter_type();
        if !types.contains(&own) {
            types.push(own);
        }
    }
    // A filter on one variable runs once, and may spare the others many small prunings.
    sort::by_key(&mut filters, |compiled| {
        let urgency = u32::from(compiled.watches.len() > 1) << 8 | compiled.cost as u32;
        let own = compiled.runnable.filter_type();
        let rank = types.iter().take_while(|&&other| other != own).count();
        sort::pair(urgency, rank as u32)
    });
    filters
}

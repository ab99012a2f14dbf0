//! Solutions one at a time.

use std::marker::PhantomData;

use super::decision::Path;
use super::goal::Goal;
use super::host::{Flow, Host, Stop};
use super::solo::Solo;
use super::walker::{Reached, Walker};
use super::{Search, Stats, Status};
use crate::{Model, Solution};

/// An iterator that searches only as far as the next solution: see [`Model::solutions`].
///
/// [`Model::solutions`]: crate::Model::solutions
#[must_use = "iterators are lazy"]
pub struct Solutions<'a>(Box<dyn Listing + 'a>);

/// What [`Solutions`] needs, whether or not the search owns its model.
trait Listing {
    fn next(&mut self) -> Option<Solution>;

    fn progress(&self) -> (Option<Status>, Stats);
}

struct Lister<'a> {
    solo: Solo<'a>,
    /// The walker and the subtrees to come, once the search has started.
    running: Option<(Walker<'a>, std::vec::IntoIter<Path>)>,
    status: Option<Status>,
}

self_cell::self_cell!(
    /// A search with assumptions, and the model that has those as rules.
    struct OwningLister<'a> {
        owner: (Model, PhantomData<&'a ()>),
        #[covariant]
        dependent: Lister,
    }
);

impl<'a> Solutions<'a> {
    pub(super) fn new(search: Search<'a>) -> Self {
        match search.whole_model() {
            None => Self(Box::new(Lister::new(search))),
            Some(whole) => Self(Box::new(OwningLister::new(
                (whole, PhantomData),
                |(whole, _)| Lister::new(search.of_whole(whole)),
            ))),
        }
    }

    /// Why the iterator ended, once it has.
    pub fn status(&self) -> Option<Status> {
        self.0.progress().0
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        self.0.progress().1
    }
}

impl<'a> Lister<'a> {
    fn new(search: Search<'a>) -> Self {
        Self {
            status: search.flaw().map(|_| Status::Invalid),
            solo: Solo::new(search, Goal::All),
            running: None,
        }
    }

    fn stats(&self) -> Stats {
        let mut stats = self.solo.earlier;
        self.running
            .iter()
            .for_each(|(walker, _)| stats.add(walker.stats));
        stats.elapsed = self.solo.search.deadline.start.elapsed();
        stats
    }

    fn advance(&mut self) -> Flow<Option<Solution>> {
        if self.running.is_none() {
            let started = self.solo.start()?;
            self.running = started.map(|(walker, subtrees)| (walker, subtrees.into_iter()));
        }
        let Some((walker, subtrees)) = &mut self.running else {
            return Flow::Continue(None);
        };
        if self.solo.search.deadline.is_set() {
            // The caller may have taken its time since the last solution.
            walker.engine.work_left = 0;
        }
        loop {
            match walker.advance() {
                Reached::Pause => self.solo.check_in(walker, false)?,
                Reached::End => match subtrees.next() {
                    Some(path) => walker.enter(path),
                    None => return Flow::Continue(None),
                },
                Reached::Solution => {
                    walker.stats.solutions += 1;
                    return Flow::Continue(Some(Solution::read(&self.solo.tags, &walker.engine)));
                }
            }
        }
    }
}

impl Listing for Lister<'_> {
    fn progress(&self) -> (Option<Status>, Stats) {
        (self.status, self.stats())
    }

    fn next(&mut self) -> Option<Solution> {
        if self.status.is_some() {
            return None;
        }
        self.status = Some(match self.advance() {
            Flow::Continue(Some(solution)) => return Some(solution),
            Flow::Continue(None) if self.stats().solutions == 0 => Status::Unsatisfiable,
            Flow::Continue(None) => Status::Complete,
            Flow::Break(Stop) => Status::Stopped,
        });
        None
    }
}

impl Listing for OwningLister<'_> {
    fn progress(&self) -> (Option<Status>, Stats) {
        self.borrow_dependent().progress()
    }

    fn next(&mut self) -> Option<Solution> {
        self.with_dependent_mut(|_, lister| lister.next())
    }
}

impl Iterator for Solutions<'_> {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        self.0.next()
    }
}

impl std::iter::FusedIterator for Solutions<'_> {}

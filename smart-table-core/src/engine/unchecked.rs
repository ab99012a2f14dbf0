//! The solver's own arrays, indexed without bounds checks.
//!
//! `docs/performance.md` has the measured gain. Debug builds keep the checks, so the property tests
//! exercise the invariant below.

use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

/// An array whose indices were all worked out, from its own length, when a filter was compiled or
/// an engine was built.
///
/// No number from a user reaches one. A [`Problem`](super::Problem) pairs filters with the domains
/// that they were compiled for, and the only variables that a user can name during a search are
/// those passed to a [`Context`](crate::Context), which checks them. Keep both true, and index
/// through the slice wherever a number has any other source.
#[derive(Clone)]
pub struct Unchecked<T>(Vec<T>);

impl<T> Unchecked<T> {
    pub(crate) fn push(&mut self, item: T) {
        self.0.push(item);
    }
}

impl<T> Index<usize> for Unchecked<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: usize) -> &T {
        debug_assert!(at < self.0.len());
        // SAFETY: the index is within the array, by the type's invariant.
        unsafe { self.0.get_unchecked(at) }
    }
}

impl<T> IndexMut<usize> for Unchecked<T> {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut T {
        debug_assert!(at < self.0.len());
        // SAFETY: the index is within the array, by the type's invariant.
        unsafe { self.0.get_unchecked_mut(at) }
    }
}

impl<T> Index<Range<usize>> for Unchecked<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, part: Range<usize>) -> &[T] {
        debug_assert!(part.start <= part.end && part.end <= self.0.len());
        // SAFETY: the range is within the array, by the type's invariant.
        unsafe { self.0.get_unchecked(part) }
    }
}

impl<T> Deref for Unchecked<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Unchecked<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> Default for Unchecked<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> From<Vec<T>> for Unchecked<T> {
    // It is called wherever a filter is built, and never during a search.
    #[inline(never)]
    fn from(mut items: Vec<T>) -> Self {
        items.shrink_to_fit();
        Self(items)
    }
}

impl<T> FromIterator<T> for Unchecked<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

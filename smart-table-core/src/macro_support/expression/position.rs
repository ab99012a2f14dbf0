//! Lets a constant of any integer type be the index of a list.
//!
//! As in `handles`, three traits take a call in turn. The first keeps an index whose type is not
//! known yet a `usize`, as Rust would infer it.

use std::marker::PhantomData;

use smart_table_rules::Integer;

use super::lookup::List;

/// An index, and the type of what it indexes.
pub struct Indexing<'i, L: ?Sized, I: ?Sized>(PhantomData<L>, &'i I);

impl<'i, L: ?Sized, I: ?Sized> Indexing<'i, L, I> {
    pub fn of(_: &L, index: &'i I) -> Self {
        Self(PhantomData, index)
    }
}

impl<'i, L: List + ?Sized> Indexing<'i, L, usize> {
    pub fn position(self) -> &'i usize {
        self.1
    }
}

/// An integer, or a reference to one.
pub trait Whole<Way> {
    fn value(&self) -> i128;
}

impl<I: Integer> Whole<()> for I {
    fn value(&self) -> i128 {
        self.to_i128()
    }
}

impl<I: Integer> Whole<&()> for &I {
    fn value(&self) -> i128 {
        self.to_i128()
    }
}

pub trait IsIntegerIndex<Way> {
    fn position(&self) -> Box<usize>;
}

impl<L: List + ?Sized, I: Whole<W>, W> IsIntegerIndex<W> for Indexing<'_, L, I> {
    /// A constant outside the list panics, as Rust's own index does.
    #[track_caller]
    fn position(&self) -> Box<usize> {
        let index = self.1.value();
        match usize::try_from(index) {
            Ok(position) => Box::new(position),
            Err(_) => panic!("index out of bounds: the index is {index}"),
        }
    }
}

pub trait IsOtherIndex<'i, I: ?Sized> {
    fn position(&mut self) -> &'i I;
}

impl<'i, L: ?Sized, I: ?Sized> IsOtherIndex<'i, I> for Indexing<'i, L, I> {
    fn position(&mut self) -> &'i I {
        self.1
    }
}

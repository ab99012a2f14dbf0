//! The mode for operands that hold no variable. Each method is the twin of one of the symbolic
//! mode's, and hands its operand back for Rust's own operator to work on.

use super::branches::Junction;
use super::handles::Compared;
use super::position::Indexing;

#[derive(Clone, Copy)]
pub struct Native;

macro_rules! unchanged {
    ($($method:ident),*) => {$(
        pub fn $method<V: ?Sized>(self, value: &V) -> &V {
            value
        }
    )*};
}

macro_rules! comparisons {
    ($($method:ident: $trait:ident, $operator:tt;)*) => {$(
        pub fn $method<L: $trait<R> + ?Sized, R: ?Sized>(self, left: &L, right: &R) -> bool {
            *left $operator *right
        }
    )*};
}

impl Native {
    unchanged!(number, condition, value, list, set);

    pub fn index<'i, L: ?Sized, I: ?Sized>(self, list: &L, index: &'i I) -> Indexing<'i, L, I> {
        Indexing::of(list, index)
    }

    comparisons! {
        equal: PartialEq, ==;
        unequal: PartialEq, !=;
        less: PartialOrd, <;
        at_most: PartialOrd, <=;
        greater: PartialOrd, >;
        at_least: PartialOrd, >=;
    }

    pub fn value_like<'a, F: ?Sized, V: ?Sized>(self, _: &F, value: &'a V) -> &'a V {
        value
    }

    pub fn compared<L: ?Sized, R: ?Sized>(self, left: &L, right: &R) -> Compared<L, R> {
        Compared::of(left, right)
    }

    pub fn truth(self, constants: Junction) -> bool {
        constants.finish().term.value() == Some(1)
    }

    pub fn item<'a, E: ?Sized, L: ?Sized, I: ?Sized>(self, item: &'a E, _: &L, _: &I) -> &'a E {
        item
    }

    pub fn field<'a, E: ?Sized, F: ?Sized>(
        self,
        item: &'a E,
        field: impl Fn(&'a E) -> &'a F,
    ) -> &'a F {
        field(item)
    }
}

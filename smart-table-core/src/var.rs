//! Variables and the types of their values.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU32, Ordering};

use smart_table_rules::ValueSet;

/// A variable's position in its model.
pub(crate) type VarId = u32;

/// A variable as it was declared.
#[derive(Clone)]
pub(crate) struct Declared {
    pub values: ValueSet,
    /// Tells this variable from those at the same position in other models.
    pub tag: u32,
    /// Empty for an integer.
    pub value_names: &'static [&'static str],
}

/// A [tag](Declared::tag) that nothing has yet.
pub(crate) fn new_tag() -> u32 {
    static NEXT_TAG: AtomicU32 = AtomicU32::new(0);
    NEXT_TAG.fetch_add(1, Ordering::Relaxed)
}

/// Appends a new variable to `vars`.
pub(crate) fn declare<T: Value>(vars: &mut Vec<Declared>, values: ValueSet) -> Var<T> {
    let tag = new_tag();
    let id = VarId::try_from(vars.len()).expect("fewer than 2^32 variables");
    vars.push(Declared {
        values,
        tag,
        value_names: T::NAMES,
    });
    Var::new(id, tag)
}

/// A handle on a variable whose values are of type `T`: `i64`, `bool` or a [`Choice`].
///
/// It has no value of its own: ask a [`Solution`](crate::Solution). Arithmetic and comparisons go
/// inside [`constraint!`](crate::constraint!), [`expr!`](crate::expr!), [`rule!`](crate::rule!) or
/// [`smart_table!`](crate::smart_table!). Outside them, `x == y` tells whether two handles are the
/// same variable.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (seats, towing): (Var, Var<bool>) = (model.int([2, 5]), model.bool());
/// model.post(rule! { vars: seats, towing; seats > 2 && towing })?;
/// let car = model.solve().unwrap();
/// assert_eq!((car.value(seats), car.value(towing)), (5, true));
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub struct Var<T = i64> {
    pub(crate) id: VarId,
    pub(crate) tag: u32,
    value: PhantomData<fn() -> T>,
}

impl<T> Var<T> {
    pub(crate) fn new(id: VarId, tag: u32) -> Self {
        let value = PhantomData;
        Self { id, tag, value }
    }

    /// Its position in `vars`, unless it is another model's.
    #[inline]
    pub(crate) fn id_among(self, vars: &[Declared]) -> Option<VarId> {
        (vars.get(self.id as usize)?.tag == self.tag).then_some(self.id)
    }

    /// The same variable as an integer: `false` is 0, `true` is 1, and variants count from 0.
    pub fn as_int(self) -> Var {
        Var::new(self.id, self.tag)
    }
}

impl<T> Clone for Var<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Var<T> {}

impl<T> PartialEq for Var<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.id, self.tag) == (other.id, other.tag)
    }
}

impl<T> Eq for Var<T> {}

impl<T> Hash for Var<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.id, self.tag).hash(state);
    }
}

impl<T> fmt::Debug for Var<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Var({})", self.id)
    }
}

/// A variable of any type, or a reference to one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a variable",
    note = "`model.int([3])` is a variable with one value, and `.iter().flatten()` lists a matrix"
)]
pub trait AnyVar: sealed::AnyVar {}

#[diagnostic::do_not_recommend]
impl<V: sealed::AnyVar> AnyVar for V {}

/// A [`Var<T>`]. Taking this trait in its place lets the compiler say what to do with an expression.
#[diagnostic::on_unimplemented(
    message = "an objective is a variable, but this is `{Self}`",
    label = "not a `Var`",
    note = "give an expression a variable first: `let cost = model.define(expr!(..))?;`"
)]
pub trait ObjectiveVar<T> {
    fn into_var(self) -> Var<T>;
}

#[diagnostic::do_not_recommend]
impl<T> ObjectiveVar<T> for Var<T> {
    fn into_var(self) -> Self {
        self
    }
}

/// An enum whose variants a variable can range over, ordered as declared.
///
/// Write `#[derive(Choice, Clone, Copy)]` on an enum without fields.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// #[derive(Choice, Clone, Copy, Debug, PartialEq)]
/// enum Size { Small, Medium, Large }
///
/// let mut model = Model::new();
/// let size = model.choice::<Size>();
/// model.post(rule! { vars: size; size > Size::Medium })?;
/// assert_eq!(model.solve().unwrap().value(size), Size::Large);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "a variable cannot range over `{Self}`",
    label = "not a `Choice`",
    note = "put `#[derive(Choice, Clone, Copy)]` on an enum without fields",
    note = "for numbers and truth values, there are `model.int(..)` and `model.bool()`"
)]
pub trait Choice: Copy + 'static {
    /// The names of the variants, as declared.
    const NAMES: &'static [&'static str];

    /// This variant's position in [`NAMES`](Self::NAMES).
    fn index(self) -> usize;

    /// The variant at a position.
    fn from_index(index: usize) -> Option<Self>;
}

/// What a variable can hold: `i64`, `bool` or a [`Choice`].
pub trait Value: sealed::Value + Copy + 'static {
    #[doc(hidden)]
    const NAMES: &'static [&'static str];
    #[doc(hidden)]
    fn to_i64(self) -> i64;
    #[doc(hidden)]
    fn from_i64(value: i64) -> Self;
}

impl Value for i64 {
    const NAMES: &'static [&'static str] = &[];

    fn to_i64(self) -> i64 {
        self
    }

    fn from_i64(value: i64) -> Self {
        value
    }
}

impl Value for bool {
    const NAMES: &'static [&'static str] = &["false", "true"];

    fn to_i64(self) -> i64 {
        self.into()
    }

    fn from_i64(value: i64) -> Self {
        value != 0
    }
}

impl<C: Choice> Value for C {
    const NAMES: &'static [&'static str] = C::NAMES;

    fn to_i64(self) -> i64 {
        self.index() as i64
    }

    fn from_i64(value: i64) -> Self {
        C::from_index(value as usize).expect("`Choice::from_index` covers `Choice::NAMES`")
    }
}

pub(crate) mod sealed {
    use smart_table_rules::Integer;

    use super::{Choice, Var};

    /// Its supertrait lets code that is generic over a `Value` write one in an expression.
    pub trait Value: Constant<<Self as Value>::ConstantWay, ConstantValue = Self> {
        type ConstantWay;
        /// Values can be compared if this is the same for both.
        type ComparedAs;
    }

    impl Value for i64 {
        type ConstantWay = AsInteger;
        type ComparedAs = i64;
    }

    impl Value for bool {
        type ConstantWay = AsBool;
        type ComparedAs = i64;
    }

    impl<C: Choice> Value for C {
        type ConstantWay = AsChoice;
        type ComparedAs = C;
    }

    /// An integer of any type, a `bool` or a variant.
    ///
    /// The compiler cannot rule out that one type is both an integer and a `Choice`, so it would
    /// refuse an impl for each. Impls for different values of `Way` may coexist, and it infers the
    /// one that applies.
    pub trait Constant<Way> {
        /// `i64`, `bool` or the enum.
        type ConstantValue;

        fn ordinal_of(constant: &Self) -> i128;
    }

    pub struct AsInteger;
    pub struct AsBool;
    pub struct AsChoice;

    impl<I: Integer> Constant<AsInteger> for I {
        type ConstantValue = i64;

        fn ordinal_of(number: &I) -> i128 {
            number.to_i128()
        }
    }

    impl Constant<AsBool> for bool {
        type ConstantValue = bool;

        fn ordinal_of(truth: &bool) -> i128 {
            (*truth).into()
        }
    }

    impl<C: Choice> Constant<AsChoice> for C {
        type ConstantValue = C;

        fn ordinal_of(variant: &C) -> i128 {
            variant.index() as i128
        }
    }

    pub trait AnyVar {
        fn erased(&self) -> Var;
    }

    impl<T> AnyVar for Var<T> {
        fn erased(&self) -> Var {
            self.as_int()
        }
    }

    impl<V: AnyVar> AnyVar for &V {
        fn erased(&self) -> Var {
            V::erased(self)
        }
    }
}

pub(crate) fn erase(vars: impl IntoIterator<Item = impl AnyVar>) -> Vec<Var> {
    vars.into_iter().map(|var| var.erased()).collect()
}

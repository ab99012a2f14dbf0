//! Lets constants be of any integer type.

/// Any primitive integer type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer",
    label = "expected integers",
    note = "for an enum, write `model.choice()`; for fractions, count in a smaller unit"
)]
pub trait Integer: sealed::Integer + Copy {
    /// Saturates for a `u128`, which keeps every comparison with an `i64` exact.
    #[doc(hidden)]
    fn to_i128(self) -> i128;

    /// What that leaves out.
    #[doc(hidden)]
    fn excess(self) -> u128;
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl sealed::Integer for $type {}

        #[diagnostic::do_not_recommend]
        impl Integer for $type {
            fn to_i128(self) -> i128 {
                i128::try_from(self).unwrap_or(i128::MAX)
            }

            fn excess(self) -> u128 {
                let above = |size: u128| size.saturating_sub(i128::MAX as u128);
                u128::try_from(self).map_or(0, above)
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

mod sealed {
    pub trait Integer {}
}

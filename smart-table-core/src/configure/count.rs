//! Numbers of solutions.

use std::fmt;

use num_bigint::BigUint;

/// An exact number of solutions, however large.
///
/// It prints as plain digits, and with `{:#}` in groups of three.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// model.ints(40, 0..10);
/// let count = Configurator::new(&model)?.count()?;
/// assert_eq!(count.to_u128(), None);
/// assert_eq!(count.to_string().len(), 41);
/// assert!(format!("{count:#}").starts_with("10,000,000,"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(pub(super) BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }

    /// Whether there is no solution.
    pub fn is_zero(&self) -> bool {
        self.to_u128() == Some(0)
    }
}

impl From<u128> for Count {
    fn from(count: u128) -> Self {
        Self(count.into())
    }
}

impl PartialEq<u128> for Count {
    fn eq(&self, other: &u128) -> bool {
        self.to_u128() == Some(*other)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, mut text) = (self.0.to_string(), String::new());
        for (at, digit) in digits.char_indices() {
            if f.alternate() && at > 0 && (digits.len() - at) % 3 == 0 {
                text.push(',');
            }
            text.push(digit);
        }
        f.pad_integral(true, "", &text)
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}

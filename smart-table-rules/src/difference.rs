//! What a link allows between its two columns.

use crate::relation::Relation;
use crate::set::ValueSet;
use crate::sort;
use crate::span::Span;

/// No two `i64` are this far apart, so a constant beyond it means the same as one at it, and
/// arithmetic on what is left cannot overflow.
const FAR: i128 = 1 << 65;

/// What `x - y` may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    /// Exactly this.
    Eq(i128),
    /// Anything else.
    Ne(i128),
    /// At most this.
    Le(i128),
    /// At least this.
    Ge(i128),
    /// From the first to the second. Nothing, if the first is greater.
    Within(i128, i128),
}

impl Difference {
    /// What `y - x` may be.
    #[must_use]
    pub fn flipped(self) -> Self {
        match self {
            Self::Eq(c) => Self::Eq(-c),
            Self::Ne(c) => Self::Ne(-c),
            Self::Le(c) => Self::Ge(-c),
            Self::Ge(c) => Self::Le(-c),
            Self::Within(low, high) => Self::Within(-high, -low),
        }
    }

    /// Whether `x - y` may be `difference`.
    pub fn allows(self, difference: i128) -> bool {
        match self {
            Self::Eq(c) => difference == c,
            Self::Ne(c) => difference != c,
            Self::Le(c) => difference <= c,
            Self::Ge(c) => difference >= c,
            Self::Within(low, high) => (low..=high).contains(&difference),
        }
    }

    /// The values of `x` that go with some value of `y` in the set.
    pub fn partners(self, ys: &ValueSet) -> ValueSet {
        let (Some(least), Some(greatest)) = (ys.min(), ys.max()) else {
            return ValueSet::default();
        };
        let (least, greatest) = (i128::from(least), i128::from(greatest));
        let (low, high) = match self {
            Self::Ne(c) if least == greatest => {
                return ValueSet::from_spans(Span::around(least + c));
            }
            Self::Ne(_) => return ValueSet::between(i128::MIN, i128::MAX),
            Self::Le(c) => return ValueSet::between(i128::MIN, greatest + c),
            Self::Ge(c) => return ValueSet::between(least + c, i128::MAX),
            Self::Within(low, high) if low > high => return ValueSet::default(),
            Self::Within(low, high) => (low, high),
            Self::Eq(c) => (c, c),
        };
        if ys.as_spans().len() == 1 {
            return ValueSet::between(least + low, greatest + high);
        }
        let shifted = |y: Span| Span::clipped(i128::from(y.low) + low, i128::from(y.high) + high);
        ValueSet::from_spans(ys.spans().filter_map(shifted))
    }

    /// `x - y relation constant`
    pub(crate) fn compared(relation: Relation, constant: i128) -> Self {
        let c = constant.clamp(-FAR, FAR);
        match relation {
            Relation::Eq => Self::Eq(c),
            Relation::Ne => Self::Ne(c),
            Relation::Lt => Self::Le(c - 1),
            Relation::Le => Self::Le(c),
            Relation::Gt => Self::Ge(c + 1),
            Relation::Ge => Self::Ge(c),
        }
    }

    /// `x - y in low..=high`
    pub(crate) fn within(low: i128, high: i128) -> Self {
        Self::Within(low.clamp(-FAR, FAR), high.clamp(-FAR, FAR))
    }

    /// What all the `differences` allow, as one window and the holes inside it. `None` if nothing is left.
    pub(crate) fn conjunction(differences: impl Iterator<Item = Self>) -> Option<Vec<Self>> {
        let (mut low, mut high, mut holes) = (-FAR, FAR, Vec::new());
        for difference in differences {
            match difference {
                Self::Ne(c) => holes.push(c),
                Self::Eq(c) => (low, high) = (low.max(c), high.min(c)),
                Self::Le(c) => high = high.min(c),
                Self::Ge(c) => low = low.max(c),
                Self::Within(a, b) => (low, high) = (low.max(a), high.min(b)),
            }
        }
        sort::by(&mut holes, i128::cmp);
        holes.dedup();
        holes
            .iter()
            .for_each(|&hole| low += i128::from(hole == low));
        (holes.iter().rev()).for_each(|&hole| high -= i128::from(hole == high));
        let window = match (low > -FAR, high < FAR) {
            _ if low > high => return None,
            _ if low == high => Some(Self::Eq(low)),
            (true, true) => Some(Self::Within(low, high)),
            (true, false) => Some(Self::Ge(low)),
            (false, true) => Some(Self::Le(high)),
            (false, false) => None,
        };
        let inside = holes.into_iter().filter(|hole| (low..=high).contains(hole));
        Some(window.into_iter().chain(inside.map(Self::Ne)).collect())
    }
}

//! The domains of the tables' variables, and how each came to be what it is.

use smart_table_rules::{Span, ValueSet};

use crate::literal::Lit;

/// The position of no loss.
pub(super) const NO_LOSS: u32 = u32::MAX;

/// What a literal says of one variable.
#[derive(Clone, Copy)]
pub(super) enum Fact {
    AtLeast(i64),
    AtMost(i64),
    Is(i64),
    IsNot(i64),
}

impl Fact {
    /// Whether it holds of all the values, of which there is at least one.
    pub fn holds_of(self, values: &ValueSet) -> bool {
        match self {
            Self::AtLeast(low) => values.min() >= Some(low),
            Self::AtMost(high) => values.max() <= Some(high),
            Self::Is(value) => values.as_spans() == [Span::new(value, value)],
            Self::IsNot(value) => !values.contains(value),
        }
    }

    /// Removes the values of which it does not hold.
    pub fn narrow(self, values: &mut ValueSet) {
        let lost = match self {
            Self::AtLeast(low) => Span::new(i64::MIN, low - 1),
            Self::AtMost(high) => Span::new(high + 1, i64::MAX),
            Self::Is(value) => return values.intersect([Span::new(value, value)].into_iter()),
            Self::IsNot(value) => Span::new(value, value),
        };
        values.subtract([lost].into_iter());
    }
}

/// A call of a table's filter.
#[derive(Clone, Copy, Default)]
pub(super) struct Call {
    pub table: u32,
    /// How many losses there had been before it.
    pub time: u32,
}

/// One change of one domain.
pub(super) struct Loss {
    pub var: u32,
    pub before: ValueSet,
    /// The variable's loss before this one.
    pub previous: u32,
    /// A true literal that accounts for it, and what that says. There is none if it is hidden.
    pub witness: Option<(Lit, Fact)>,
    /// The call that made it. This means nothing for a loss that came from the trail.
    pub call: Call,
}

pub(super) struct Losses {
    pub all: Vec<Loss>,
    /// For each variable, its values now and before all the losses, and its latest loss.
    pub left: Vec<ValueSet>,
    pub first: Vec<ValueSet>,
    pub latest: Vec<u32>,
}

impl Losses {
    pub fn new(values: Vec<ValueSet>) -> Self {
        Self {
            all: Vec::new(),
            latest: vec![NO_LOSS; values.len()],
            left: values.clone(),
            first: values,
        }
    }

    pub fn time(&self) -> u32 {
        self.all.len() as u32
    }

    /// Leaves a variable these values, and gives the position of that loss.
    pub fn add(
        &mut self,
        var: u32,
        left: ValueSet,
        witness: Option<(Lit, Fact)>,
        call: Call,
    ) -> u32 {
        let position = self.time();
        self.all.push(Loss {
            var,
            before: std::mem::replace(&mut self.left[var as usize], left),
            previous: std::mem::replace(&mut self.latest[var as usize], position),
            witness,
            call,
        });
        position
    }

    pub fn undo_to(&mut self, time: u32) {
        for loss in self.all.drain(time as usize..).rev() {
            self.left[loss.var as usize] = loss.before;
            self.latest[loss.var as usize] = loss.previous;
        }
    }

    /// Drops the log, once all of it holds at level 0 and so needs no reason.
    pub fn forget(&mut self) {
        for var in self.all.drain(..).map(|loss| loss.var as usize) {
            if std::mem::replace(&mut self.latest[var], NO_LOSS) != NO_LOSS {
                self.first[var].clone_from(&self.left[var]);
            }
        }
    }

    /// The values that a variable had at a time, and its latest loss by then.
    pub fn at(&self, var: u32, time: u32) -> (&ValueSet, u32) {
        let (mut values, mut latest) = (&self.left[var as usize], self.latest[var as usize]);
        while latest != NO_LOSS && latest >= time {
            let loss = &self.all[latest as usize];
            (values, latest) = (&loss.before, loss.previous);
        }
        (values, latest)
    }

    /// The latest loss from `latest` back that removed one of these values. None may be left by then.
    pub fn last_of(&self, values: &ValueSet, mut latest: u32) -> Option<u32> {
        loop {
            let loss = self.all.get(latest as usize)?;
            if loss.before.meets(values) {
                return Some(latest);
            }
            latest = loss.previous;
        }
    }
}

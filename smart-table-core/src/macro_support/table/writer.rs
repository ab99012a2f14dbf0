//! Turns a macro's constants, and the values of the user's expressions, into the rows of a table.

use smart_table_rules::{Entry, Span, ValueSet};

use super::data::{Number, Pattern, Place, Rows, Set};
use super::header::Header;
use super::types::{
    Addend, Booleans, Column, Constant, Constants, Integers, Linked, NotStray, Offset, Shifted,
};
use super::uses::{Columns, Size, TableOf};
use crate::error::Error;
use crate::filters::table::{Narrow, Typed, TypedCompiler, Wide, typed};
use crate::model::{SmartTable, TableBuilder};

/// What the body of a `smart_table!` calls.
pub struct Writer {
    header: Header,
    builder: TableBuilder,
    numbers: Vec<i128>,
    sets: Vec<ValueSet>,
    /// The slots that have turned out to hold a variable, each with its column.
    linked: Vec<(usize, usize)>,
    /// The entries of the row that is being written.
    row: Vec<Entry>,
}

/// Evaluations: each stores a value of the user's in a slot.
impl Writer {
    /// A value for a column to be compared with.
    pub fn constant<T, C: Constant<T, Kind: NotStray> + ?Sized>(
        &mut self,
        slot: usize,
        _: Column<T>,
        value: &C,
    ) {
        self.store(slot, value.ordinal());
    }

    /// A name that is spelt as a column is, but was written inside another `macro_rules!` or outside
    /// the column's. Only its type tells whether it is a constant or that same variable.
    pub fn namesake<T, C: Constant<T> + ?Sized>(&mut self, slot: usize, _: Column<T>, value: &C) {
        let Some(var) = value.variable() else {
            return self.store(slot, value.ordinal());
        };
        self.linked.retain(|&(own, _)| own != slot);
        match self.header.scope.iter().position(|&column| column == var) {
            Some(column) => self.linked.push((slot, column)),
            None => {
                let reason =
                    "has a variable that is spelt as a column is, but is missing from the header";
                let error = Error::invalid_argument(self.header.origin.place(), reason);
                self.header.error.get_or_insert(error);
            }
        }
    }

    /// The first term of a sum for a column to be compared with.
    pub fn summand<T, C: Addend<T, Kind: NotStray> + ?Sized>(
        &mut self,
        slot: usize,
        _: Column<T>,
        value: &C,
    ) {
        self.store(slot, value.ordinal());
    }

    /// A term of an offset or an index.
    pub fn integer<C: Offset<Kind: NotStray> + ?Sized>(&mut self, slot: usize, value: &C) {
        self.store(slot, value.ordinal());
    }

    /// A set for a column to be in or outside.
    pub fn set<T, S: Constants<T> + ?Sized>(&mut self, slot: usize, _: Column<T>, set: &S) {
        self.store_set(slot, set.values());
    }

    #[inline(never)]
    fn store(&mut self, slot: usize, value: i128) {
        self.numbers[slot] = value;
    }

    fn store_set(&mut self, slot: usize, set: ValueSet) {
        self.sets.resize_with(self.numbers.len(), ValueSet::default);
        self.sets[slot] = set;
    }
}

/// Checks: each compiles only for the right types, and does nothing.
impl Writer {
    /// The column is compared with an integer literal.
    pub fn integers<T: Integers>(&self, _: &Column<T>) {}

    /// The column is said to be true or false.
    pub fn booleans<T: Booleans>(&self, _: &Column<T>) {}

    /// The columns are compared.
    pub fn link<T, U: Linked<T>>(&self, _: &Column<T>, _: &Column<U>) {}

    /// The columns are compared with an offset.
    pub fn shifted_link<T, U: Shifted<T>>(&self, _: &Column<T>, _: &Column<U>) {}
}

impl Header {
    /// Ends the header of a table that has this many slots.
    pub fn into_writer(self, slots: usize) -> Writer {
        Writer {
            builder: TableBuilder::new(&self.scope),
            numbers: vec![0; slots],
            sets: Vec::new(),
            linked: Vec::new(),
            row: Vec::new(),
            header: self,
        }
    }
}

impl Writer {
    /// Adds whole rows.
    pub fn rows(&mut self, data: &'static Rows) {
        let mut rest = data.rows;
        while let Some((&entries, after)) = rest.split_first() {
            let patterns;
            (patterns, rest) = after.split_at(entries as usize);
            for &pattern in patterns {
                self.add(&data.patterns[pattern as usize]);
            }
            self.end_row();
        }
    }

    /// Adds entries to a row that has a `for` or an `if` in it.
    pub fn entries(&mut self, patterns: &'static [Pattern]) {
        for pattern in patterns {
            self.add(pattern);
        }
    }

    /// Ends such a row.
    pub fn end_row(&mut self) {
        self.builder.row(self.row.drain(..));
    }

    /// The table, filtered through the forest type that the macro has written.
    #[expect(private_bounds, reason = "only the macros call it")]
    pub fn finish_typed<N, W, C, const ROWS: usize, const COLUMNS: usize, const IS_ONE_LINK: bool>(
        self,
        _: std::marker::PhantomData<(N, W)>,
        _: Size<ROWS, COLUMNS, IS_ONE_LINK>,
        _: C,
    ) -> SmartTable
    where
        N: Typed<Narrow>,
        W: Typed<Wide>,
        C: Columns,
    {
        let typed: &TypedCompiler = const {
            &(typed::<N, W, TableOf<Size<ROWS, COLUMNS, IS_ONE_LINK>, C>> as TypedCompiler)
        };
        self.finish_with(typed)
    }

    /// Kept out of line, since its caller is compiled for each table.
    #[inline(never)]
    fn finish_with(self, typed: &'static TypedCompiler) -> SmartTable {
        SmartTable {
            typed: Some(typed),
            ..self.finish()
        }
    }

    /// A table for which the automatic choice is never smartSTR2.
    pub fn finish(mut self) -> SmartTable {
        if let Some(error) = self.header.error {
            self.builder.fail(error);
        }
        self.builder.describe(self.header.origin);
        self.builder.build()
    }

    fn add(&mut self, pattern: &Pattern) {
        if self.header.error.is_none() {
            match self.entry(pattern) {
                Ok(entry) => self.row.push(entry),
                Err(error) => self.header.error = Some(error),
            }
        }
    }

    fn entry(&self, pattern: &Pattern) -> Result<Entry, Error> {
        if !self.linked.is_empty()
            && let Some(link) = self.link_to_namesake(pattern)?
        {
            return Ok(link);
        }
        Ok(match pattern {
            Pattern::Compare(x, relation, value) => {
                Entry::compare(self.column(x)?, *relation, self.number(value)?)
            }
            Pattern::OneOf(x, set) => Entry::one_of(self.column(x)?, self.values(set)?),
            Pattern::NoneOf(x, set) => Entry::none_of(self.column(x)?, self.values(set)?),
            Pattern::Link(x, relation, y, offset) => Entry::link(
                self.column(x)?,
                *relation,
                self.column(y)?,
                self.number(offset)?,
            ),
            Pattern::Window(x, y, low, high) => Entry::window(
                self.column(x)?,
                self.column(y)?,
                self.number(low)?,
                self.number(high)?,
            ),
        })
    }

    /// The entry, if it compares a column with a slot that holds a variable.
    fn link_to_namesake(&self, pattern: &Pattern) -> Result<Option<Entry>, Error> {
        Ok(match pattern {
            Pattern::Compare(x, relation, value) => match self.shifted_column(value)? {
                Some((y, offset)) => Some(Entry::link(self.column(x)?, *relation, y, offset)),
                None => None,
            },
            Pattern::OneOf(x, Set::Ranges([(low, high)])) => {
                match (self.shifted_column(low)?, self.shifted_column(high)?) {
                    (Some((y, low)), Some((same, high))) if y == same => {
                        Some(Entry::window(self.column(x)?, y, low, high))
                    }
                    _ => None,
                }
            }
            _ => None,
        })
    }

    /// A column and an offset, if the number is one variable plus constants.
    fn shifted_column(&self, number: &Number) -> Result<Option<(usize, i128)>, Error> {
        Ok(match self.variables_in(number)[..] {
            // The slot of a variable holds 0.
            [(column, 1)] => Some((column, self.total(number)?)),
            _ => None,
        })
    }

    /// The columns that the number's slots hold, each with its factor.
    fn variables_in(&self, number: &Number) -> Vec<(usize, i128)> {
        let terms = match *number {
            Number::Literal(_) => &[][..],
            Number::Slot(slot, _) => &[(slot, 1)],
            Number::Sum(terms, _) => terms,
        };
        let column = |&(slot, factor): &(usize, i128)| {
            let linked = self.linked.iter().find(|&&(own, _)| own == slot);
            linked.map(|&(_, column)| (column, factor))
        };
        terms.iter().filter_map(column).collect()
    }

    fn column(&self, place: &Place) -> Result<usize, Error> {
        match *place {
            Place::Heading(position) => Ok(self.header.column(position)),
            Place::Element(family, indices) => {
                let (index, row) = indices.split_last().expect("an element has an index");
                let row = row.first().map(|row| self.number(row)).transpose()?;
                self.header.element(family, row, self.number(index)?)
            }
        }
    }

    fn number(&self, number: &Number) -> Result<i128, Error> {
        if self.linked.is_empty() || self.variables_in(number).is_empty() {
            return self.total(number);
        }
        let reason = "has a variable where a constant must stand; pass its name to the macro that writes the header";
        Err(Error::invalid_argument(self.header.origin.place(), reason))
    }

    fn total(&self, number: &Number) -> Result<i128, Error> {
        match *number {
            Number::Literal(value) => Ok(value),
            // Saturating keeps each comparison with an `i64` exact, as long as nothing is added after.
            Number::Slot(slot, literal) => Ok(self.numbers[slot].saturating_add(literal)),
            Number::Sum(&[(slot, factor)], literal) => Ok(self.numbers[slot]
                .saturating_mul(factor)
                .saturating_add(literal)),
            Number::Sum(terms, literal) => {
                let total = terms.iter().try_fold(literal, |total, &(slot, factor)| {
                    // A `u128` may have saturated to the maximum.
                    let value = Some(self.numbers[slot]).filter(|&value| value != i128::MAX)?;
                    total.checked_add(value.checked_mul(factor)?)
                });
                total.ok_or_else(|| Error::Overflow {
                    place: self.header.origin.place(),
                })
            }
        }
    }

    fn values(&self, set: &Set) -> Result<ValueSet, Error> {
        let span = |low, high| Ok(Span::clipped(self.number(low)?, self.number(high)?));
        let spans: Result<Vec<_>, Error> = match *set {
            Set::Evaluated(slot) => return Ok(self.sets[slot].clone()),
            Set::Values(values) => values.iter().map(|value| span(value, value)).collect(),
            Set::Ranges(ranges) => ranges.iter().map(|(low, high)| span(low, high)).collect(),
        };
        Ok(ValueSet::from_spans(spans?.into_iter().flatten()))
    }
}

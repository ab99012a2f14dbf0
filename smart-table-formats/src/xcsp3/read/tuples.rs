//! The content of `<supports>` and `<conflicts>`.

use super::names::Names;
use super::symbols::{Column, Evidence, Meaning};
use super::terms::Terms;
use super::text::{Scanner, Text, column_digits};
use crate::error::Result;
use crate::xcsp3::instance::{Cell, Sum, Tuples};
use smart_table_core::{Relation, ValueSet};
use std::collections::HashMap;

/// XCSP3's signs and the ways to type them. Longer ones come first.
const SIGNS: [(&str, Relation); 12] = [
    ("≠", Relation::Ne),
    ("≤", Relation::Le),
    ("≥", Relation::Ge),
    ("﹤", Relation::Lt),
    ("﹥", Relation::Gt),
    ("!=", Relation::Ne),
    ("<=", Relation::Le),
    (">=", Relation::Ge),
    ("==", Relation::Eq),
    ("<", Relation::Lt),
    (">", Relation::Gt),
    ("=", Relation::Eq),
];

struct TupleReader<'a> {
    names: &'a mut Names,
    columns: &'a [Column],
    /// The table's `type` says that it may refer to columns.
    has_links: bool,
    /// Tells the user of the first word that was only presumed to be a column.
    note: Option<String>,
    tuples: Tuples,
    known: HashMap<Cell, usize>,
}

pub fn read(
    text: &Text,
    columns: &[Column],
    has_links: bool,
    terms: &mut Terms<'_>,
) -> Result<Tuples> {
    let width = columns.len();
    let mut reader = TupleReader {
        names: terms.names,
        columns,
        has_links,
        note: None,
        tuples: Tuples::new(width),
        known: HashMap::new(),
    };
    reader.tuples.others.push(Cell::Star);
    let mut scanner = text.scan();
    while scanner.peek().is_some() {
        let at = scanner;
        if scanner.eat("(") {
            let mut found = 0;
            scanner.items_until(")", |scanner| {
                found += 1;
                reader.add(scanner, found - 1)
            })?;
            if found != width {
                let cells = if found == 1 { "cell" } else { "cells" };
                return Err(at.error(format!(
                    "this tuple has {found} {cells}, but the width of the table is {width}"
                )));
            }
        } else if width == 1 {
            reader.add(&mut scanner, 0)?;
            scanner.expect_space()?;
        } else {
            return Err(scanner.expected("`(`"));
        }
    }
    terms.notes.extend(reader.note);
    reader.tuples.shrink_to_fit();
    Ok(reader.tuples)
}

impl TupleReader<'_> {
    fn add(&mut self, scanner: &mut Scanner<'_>, column: usize) -> Result<()> {
        // A cell past the last column is read too, so that the error can say how many there are.
        match self.cell(scanner, column.min(self.columns.len() - 1))? {
            Cell::Compare(Relation::Eq, value @ 0..) => self.tuples.push_value(value as u64),
            Cell::Star => self.tuples.push_other(0),
            cell => {
                let others = &mut self.tuples.others;
                let index = *self.known.entry(cell).or_insert_with_key(|cell| {
                    others.push(cell.clone());
                    others.len() - 1
                });
                self.tuples.push_other(index);
            }
        }
        Ok(())
    }

    fn cell(&mut self, scanner: &mut Scanner<'_>, own: usize) -> Result<Cell> {
        let symbolic = self.columns[own].is_symbolic();
        if !symbolic && scanner.at_integer() {
            let value = scanner.integer()?;
            return Ok(match scanner.range_from(value)? {
                Some(range) => Cell::OneOf([range].into_iter().collect()),
                None => self.after_integer(scanner, Relation::Eq, value)?,
            });
        }
        if scanner.eat("*") {
            return Ok(Cell::Star);
        }
        if scanner.eat("∁") {
            return Ok(Cell::OneOf(self.set(scanner, symbolic)?.complement()));
        }
        if scanner.peek() == Some(b'{') {
            return Ok(Cell::OneOf(self.set(scanner, symbolic)?));
        }
        let at = *scanner;
        let sign = SIGNS.iter().find(|(sign, _)| scanner.eat_adjacent(sign));
        let relation = sign.map_or(Relation::Eq, |&(_, relation)| relation);
        if symbolic {
            return self.symbolic_cell(scanner, own, sign.map(|sign| sign.1), &at);
        }
        if scanner.at_integer() {
            let value = scanner.integer()?;
            return self.after_integer(scanner, relation, value);
        }
        let column = self
            .column(scanner, false)?
            .ok_or_else(|| at.expected("a cell of a tuple"))?;
        if scanner.eat("+") {
            return Ok(match self.column(scanner, false)? {
                Some(second) => Cell::Sum(
                    relation,
                    Sum::Plus(column.min(second), column.max(second)),
                    0,
                ),
                None => Cell::Link(relation, column, scanner.integer()?),
            });
        }
        let mut ahead = *scanner;
        if !ahead.eat("-") {
            return Ok(Cell::Link(relation, column, 0));
        }
        if let Some(second) = self.column(&mut ahead, false)? {
            *scanner = ahead;
            return Ok(Cell::Sum(relation, Sum::Minus(column, second), 0));
        }
        let offset = ahead
            .integer()?
            .checked_neg()
            .ok_or_else(|| at.error("this offset is too large for 64 bits"))?;
        *scanner = ahead;
        Ok(Cell::Link(relation, column, offset))
    }

    /// A cell that starts with `value`: `3`, `3+c1` or `3-c1`.
    #[inline]
    fn after_integer(
        &self,
        scanner: &mut Scanner<'_>,
        relation: Relation,
        value: i64,
    ) -> Result<Cell> {
        let mut ahead = *scanner;
        if let Some(sign @ (b'+' | b'-')) = ahead.peek() {
            ahead.rest = &ahead.rest[1..];
            if let Some(column) = self.column(&mut ahead, false)? {
                *scanner = ahead;
                return Ok(match sign {
                    b'+' => Cell::Link(relation, column, value),
                    _ => Cell::Sum(relation, Sum::Negated(column), value),
                });
            }
        }
        Ok(Cell::Compare(relation, value))
    }

    fn symbolic_cell(
        &mut self,
        scanner: &mut Scanner<'_>,
        own: usize,
        sign: Option<Relation>,
        at: &Scanner<'_>,
    ) -> Result<Cell> {
        let relation = sign.unwrap_or(Relation::Eq);
        if !matches!(relation, Relation::Eq | Relation::Ne) {
            return Err(at.error("symbolic values have no order"));
        }
        let Some(digits) = { *scanner }.word().and_then(column_digits) else {
            return Ok(Cell::Compare(relation, self.symbol(scanner)?));
        };
        let word = { *scanner }.symbol().unwrap_or_default();
        let is_declared = self.names.declared_symbol(word).is_some();
        let named = digits.parse().ok();
        let evidence = Evidence {
            has_links: self.has_links,
            has_sign: sign.is_some(),
            is_declared,
            fits_domain: self.columns[own] == Column::Lookalikes,
            fits_table: named
                .and_then(|named: usize| self.columns.get(named))
                .is_some_and(|column| column.is_symbolic()),
            is_own_column: named == Some(own),
        };
        let is_longer = column_digits(word).is_none();
        match evidence.meaning() {
            Meaning::Symbol => return Ok(Cell::Compare(relation, self.symbol(scanner)?)),
            _ if is_longer && is_declared => {
                return Ok(Cell::Compare(relation, self.symbol(scanner)?));
            }
            _ if is_longer => {
                return Err(scanner.error(format!(
                    "`{word}` is in no domain, and symbolic columns have no arithmetic"
                )));
            }
            Meaning::Ambiguous => {
                return Err(scanner.error(format!(
                    "`{word}` may be a symbol or a column; write {{{word}}} or ∁{{{word}}} for the \
                     symbol, or rename the symbols to refer to the column"
                )));
            }
            Meaning::PresumedColumn if self.note.is_none() => {
                self.note = Some(format!(
                    "`{word}` on line {} is in no domain, so it is read as a column, \
                     although its table is not of type hybrid-2",
                    scanner.position().line
                ));
            }
            Meaning::PresumedColumn | Meaning::Column => {}
        }
        let column = self.column(scanner, true)?;
        let column = column.ok_or_else(|| at.expected("a column"))?;
        Ok(Cell::Link(relation, column, 0))
    }

    /// Like an integer, a symbol may be in no domain, and then matches nothing.
    fn symbol(&mut self, scanner: &mut Scanner<'_>) -> Result<i64> {
        let name = scanner
            .symbol()
            .ok_or_else(|| scanner.expected("a symbol"))?;
        Ok(self.names.add_symbol(name).into())
    }

    fn set(&mut self, scanner: &mut Scanner<'_>, symbolic: bool) -> Result<ValueSet> {
        if symbolic {
            let mut numbers = Vec::new();
            scanner.expect("{")?;
            scanner.items_until("}", |scanner| {
                self.symbol(scanner).map(|number| numbers.push(number))
            })?;
            Ok(numbers.into_iter().collect())
        } else if scanner.eat("{") {
            scanner.set()
        } else {
            Ok([scanner.range()?].into_iter().collect())
        }
    }

    /// Takes a `c2`, if one comes next.
    fn column(&self, scanner: &mut Scanner<'_>, symbolic: bool) -> Result<Option<usize>> {
        let mut ahead = *scanner;
        let Some(digits) = ahead.word().and_then(column_digits) else {
            return Ok(None);
        };
        let width = self.columns.len();
        let Some(column) = digits.parse().ok().filter(|&column: &usize| column < width) else {
            return Err(scanner.error(format!(
                "the column c{digits} is out of range: the last is c{}",
                width - 1
            )));
        };
        if self.columns[column].is_symbolic() != symbolic {
            return Err(scanner.error("this cell mixes symbolic values with integers"));
        }
        *scanner = ahead;
        Ok(Some(column))
    }
}

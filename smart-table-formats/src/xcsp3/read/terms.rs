//! Expressions, lists, matrices and conditions.

use super::names::Names;
use super::sorts::Sort;
use super::symbols::{self, Expected};
use super::text::{Scanner, Text};
use crate::error::Result;
use crate::limits::{MAX_DEPTH, MAX_LIST_TERMS, MAX_PAIRWISE_TERMS, MAX_TERMS};
use crate::xcsp3::instance::{Condition, Expression, List, Operator};
use smart_table_core::Relation;
use std::sync::Arc;

/// What the parameters of a template stand for.
#[derive(Clone, Copy, Default)]
pub struct Arguments<'a> {
    pub all: &'a [Expression],
    /// Where `%...` starts: after the highest parameter that has a number.
    pub numbered: usize,
}

pub struct Terms<'a> {
    pub names: &'a mut Names,
    pub arguments: Arguments<'a>,
    /// Terms of the whole file so far.
    pub spent: &'a mut usize,
    /// Remarks for the user on how the file was read.
    pub notes: &'a mut Vec<String>,
    /// What the place of the next term says about it.
    pub expected: Expected,
    /// Whether the variables that are named count as constrained.
    pub constraining: bool,
}

/// The `x3` that may follow the value `at`.
fn repetitions(scanner: &mut Scanner<'_>, at: &Scanner<'_>) -> Result<Option<usize>> {
    if !scanner.eat_adjacent("x") {
        return Ok(None);
    }
    usize::try_from(scanner.integer()?)
        .map(Some)
        .map_err(|_| at.error("a value is repeated a negative number of times"))
}

impl Terms<'_> {
    /// Calls `read` on terms that are compared with `subject`. They are `expected` to be
    /// symbolic if that is.
    pub fn compared_with<T>(
        &mut self,
        subject: Option<&Expression>,
        expected: Expected,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let is_symbolic = subject.is_some_and(|subject| self.names.sort(subject) == Sort::Symbolic);
        let inner = if is_symbolic {
            expected
        } else {
            Expected::Anything
        };
        let outer = std::mem::replace(&mut self.expected, inner);
        let result = read(self);
        self.expected = outer;
        result
    }

    /// Makes sure, before they are made, that `count` more terms fit in a list of this `length` and
    /// in the file.
    fn spend(&mut self, length: usize, count: usize, at: &Scanner<'_>) -> Result<()> {
        if length.saturating_add(count) > MAX_LIST_TERMS {
            return Err(at.position().too_large(format!(
                "this list is longer than the limit of {MAX_LIST_TERMS} terms"
            )));
        }
        *self.spent += count;
        if *self.spent > MAX_TERMS {
            return Err(at.position().too_large(format!(
                "the file expands past the limit of {MAX_TERMS} terms"
            )));
        }
        Ok(())
    }

    /// Adds one term to `list`, or all those of a compact form.
    fn term(&mut self, scanner: &mut Scanner<'_>, list: &mut List, depth: usize) -> Result<()> {
        let at = *scanner;
        if scanner.eat("%") {
            return self.parameter(scanner, list, &at);
        }
        self.spend(list.len(), 1, &at)?;
        if scanner.eat("{") {
            list.push(Expression::Values(Arc::new(scanner.set()?)));
            return Ok(());
        }
        if let Some(number) = symbols::take(scanner, self.expected, self.names) {
            list.push(Expression::Symbol(number));
            return Ok(());
        }
        if scanner.at_integer() {
            let value = scanner.integer()?;
            if let Some(range) = scanner.range_from(value)? {
                list.push(Expression::Values(Arc::new([range].into_iter().collect())));
            } else if let Some(times) = repetitions(scanner, &at)? {
                self.spend(list.len(), times, &at)?;
                list.resize(list.len() + times, Expression::Integer(value));
            } else {
                list.push(Expression::Integer(value));
            }
            return Ok(());
        }
        let name = scanner
            .word()
            .ok_or_else(|| at.expected("a variable, a value or an expression"))?;
        // Among the arguments of a group, a variable may stand before a tuple.
        let is_variable = || Operator::named(name).is_none() && self.names.is_declared(name);
        if scanner.rest.trim_start().starts_with('(') && !is_variable() {
            list.push(self.call(name, scanner, &at, depth)?);
        } else if let Some(selection) = self.names.select(name, scanner)? {
            self.spend(list.len(), selection.places().len() - 1, &at)?;
            let variables = &mut self.names.variables;
            for place in selection.places() {
                if variables.domain(place).is_some() {
                    variables.constrained[place] |= self.constraining;
                    list.push(Expression::Variable(place as u32));
                } else if !selection.is_compact() {
                    return Err(
                        at.error(format!("`{}` was given no domain", variables.name(place)))
                    );
                }
            }
        } else {
            list.push(match (self.names.symbol(name), name) {
                (Some(number), _) => Expression::Symbol(number),
                (None, "true") => Expression::Integer(1),
                (None, "false") => Expression::Integer(0),
                (None, _) => {
                    let word = { at }.symbol().unwrap_or(name);
                    return Err(at.error(format!("unknown variable `{word}`")));
                }
            });
        }
        Ok(())
    }

    fn parameter(
        &mut self,
        scanner: &mut Scanner<'_>,
        list: &mut List,
        at: &Scanner<'_>,
    ) -> Result<()> {
        let Arguments { all, numbered } = self.arguments;
        let chosen = if scanner.eat_adjacent("...") {
            all.get(numbered..).filter(|_| !all.is_empty())
        } else {
            usize::try_from(scanner.integer()?)
                .ok()
                .and_then(|number| all.get(number..=number))
        };
        let chosen = chosen.ok_or_else(|| at.error("this parameter has no argument"))?;
        let mut within = 0;
        chosen
            .iter()
            .for_each(|term| term.walk(&mut |_| within += 1));
        self.spend(list.len(), within, at)?;
        list.extend_from_slice(chosen);
        Ok(())
    }

    fn call(
        &mut self,
        name: &str,
        scanner: &mut Scanner<'_>,
        at: &Scanner<'_>,
        depth: usize,
    ) -> Result<Expression> {
        let operator = Operator::named(name)
            .ok_or_else(|| at.position().unsupported(format!("the operator `{name}`")))?;
        if depth == MAX_DEPTH {
            return Err(at.position().too_large(format!(
                "operators are nested deeper than the limit of {MAX_DEPTH}"
            )));
        }
        scanner.expect("(")?;
        let mut operands = Vec::with_capacity(2);
        scanner.items_until(")", |scanner| match (operator, operands.first()) {
            // The items of a set and the branches of an `if` stand where the call itself does.
            (Operator::Set, _) | (Operator::If, Some(_)) => {
                self.term(scanner, &mut operands, depth + 1)
            }
            (_, first) => {
                self.compared_with(first.cloned().as_ref(), Expected::Symbolic, |terms| {
                    terms.term(scanner, &mut operands, depth + 1)
                })
            }
        })?;
        if !operator.arity().contains(&operands.len()) {
            let more = if *operator.arity().end() == usize::MAX {
                " or more"
            } else {
                ""
            };
            let (least, found) = (*operator.arity().start(), operands.len());
            let plural = if least == 1 && more.is_empty() {
                ""
            } else {
                "s"
            };
            return Err(at.error(format!(
                "`{name}` takes {least}{more} operand{plural}, not {found}"
            )));
        }
        if operator == Operator::Compare(Relation::Ne)
            && operands.len().saturating_mul(operands.len()) / 2 > MAX_PAIRWISE_TERMS
        {
            let message = format!(
                "`ne` compares every two of its operands, which passes the limit of {MAX_PAIRWISE_TERMS} terms"
            );
            return Err(at.position().too_large(message));
        }
        match operator {
            Operator::Compare(_) => symbols::refuse_namesakes(&operands, &operands, self.names),
            Operator::In | Operator::NotIn => {
                symbols::refuse_namesakes(&operands[..1], &operands[1..], self.names)
            }
            _ => Ok(()),
        }
        .map_err(|complaint| at.error(format!("`{name}` {complaint}")))?;
        self.names
            .check(operator, &operands)
            .map_err(|complaint| at.error(format!("`{name}` {complaint}")))?;
        Ok(Expression::call(operator, operands))
    }

    pub fn one(&mut self, scanner: &mut Scanner<'_>) -> Result<Expression> {
        let at = *scanner;
        let mut list = Vec::with_capacity(1);
        self.term(scanner, &mut list, 0)?;
        let found = list.len();
        list.pop()
            .filter(|_| found == 1)
            .ok_or_else(|| at.error(format!("expected one term, found {found}")))
    }

    pub fn single(&mut self, text: &Text) -> Result<Expression> {
        let mut scanner = text.scan();
        let term = self.one(&mut scanner)?;
        scanner.expect_end()?;
        Ok(term)
    }

    /// Terms with spaces between them. A range stays one term, as an argument must.
    pub fn sequence(&mut self, text: &Text) -> Result<List> {
        let mut scanner = text.scan();
        let mut list = Vec::new();
        while scanner.peek().is_some() {
            self.extend(&mut scanner, &mut list)?;
        }
        Ok(list)
    }

    /// Adds the next item of a sequence to `list`. A compact form adds several terms.
    pub fn extend(&mut self, scanner: &mut Scanner<'_>, list: &mut List) -> Result<()> {
        self.term(scanner, list, 0)?;
        scanner.expect_space()
    }

    /// A sequence in which a range stands for each of its values.
    pub fn list(&mut self, text: &Text) -> Result<List> {
        let sequence = self.sequence(text)?;
        self.expand(sequence, text)
    }

    /// A value for each of the `subjects`, or `None` for a `*`, which solvers print for a variable
    /// whose value does not matter. The caller checks that there are as many.
    pub fn assignment(
        &mut self,
        text: &Text,
        subjects: &[Expression],
    ) -> Result<Vec<Option<Expression>>> {
        let mut scanner = text.scan();
        let mut values = Vec::new();
        while scanner.peek().is_some() {
            let at = scanner;
            if scanner.eat("*") {
                let times = repetitions(&mut scanner, &at)?.unwrap_or(1);
                self.spend(values.len(), times, &at)?;
                values.resize(values.len() + times, None);
            } else {
                let mut terms = Vec::new();
                self.compared_with(subjects.get(values.len()), Expected::Symbol, |reader| {
                    reader.term(&mut scanner, &mut terms, 0)
                })?;
                values.extend(self.expand(terms, text)?.into_iter().map(Some));
                self.spend(values.len(), 0, &at)?;
            }
            scanner.expect_space()?;
        }
        Ok(values)
    }

    /// Puts its values in the place of each range.
    fn expand(&mut self, sequence: List, text: &Text) -> Result<List> {
        let mut list = Vec::with_capacity(sequence.len());
        for term in sequence {
            if let Expression::Values(values) = term {
                self.spend(
                    list.len(),
                    values.size().try_into().unwrap_or(usize::MAX),
                    &text.scan(),
                )?;
                list.extend(values.values().map(Expression::Integer));
            } else {
                list.push(term);
            }
        }
        Ok(list)
    }

    /// `(a,b)(c,d)` or `x[][]`. Every row has the same length.
    pub fn matrix(&mut self, text: &Text) -> Result<Vec<List>> {
        let mut scanner = text.scan();
        let mut rows: Vec<List> = Vec::new();
        while scanner.peek().is_some() {
            let (at, before) = (scanner, rows.len());
            let mut cells = Vec::new();
            if scanner.eat("(") {
                scanner.items_until(")", |scanner| self.term(scanner, &mut cells, 0))?;
                rows.push(cells);
            } else {
                let (width, count) = self.shape(scanner)?;
                self.term(&mut scanner, &mut cells, 0)?;
                if cells.len() != count {
                    return Err(at.error("this matrix has cells that were given no domain"));
                }
                rows.extend(cells.chunks(width).map(<[_]>::to_vec));
            }
            let (expected, found) = (rows[0].len(), rows[before].len());
            if found == 0 {
                return Err(at.error("this row is empty"));
            } else if found != expected {
                return Err(at.error(format!(
                    "this row has {found} terms, but the first has {expected}"
                )));
            }
        }
        Ok(rows)
    }

    /// The width and the number of cells of the compact matrix that comes next.
    fn shape(&self, at: Scanner<'_>) -> Result<(usize, usize)> {
        let mut scanner = at;
        let name = scanner
            .word()
            .ok_or_else(|| at.expected("`(` or an array"))?;
        let selection = self.names.select(name, &mut scanner)?;
        let selection = selection.ok_or_else(|| at.error(format!("unknown variable `{name}`")))?;
        let width = selection.width().map_err(|complaint| at.error(complaint))?;
        Ok((width, selection.places().len()))
    }

    pub fn condition(&mut self, text: &Text) -> Result<Condition> {
        let mut scanner = text.scan();
        let condition = self.next_condition(&mut scanner)?;
        scanner.expect_end().map(|()| condition)
    }

    /// `(le,8)(ge,2)`
    pub fn conditions(&mut self, text: &Text) -> Result<Vec<Condition>> {
        let (mut scanner, mut conditions) = (text.scan(), Vec::new());
        while scanner.peek().is_some() {
            conditions.push(self.next_condition(&mut scanner)?);
        }
        Ok(conditions)
    }

    fn next_condition(&mut self, scanner: &mut Scanner<'_>) -> Result<Condition> {
        scanner.expect("(")?;
        let at = *scanner;
        let Some(operator @ (Operator::Compare(_) | Operator::In | Operator::NotIn)) =
            scanner.word().and_then(Operator::named)
        else {
            return Err(at.expected("lt, le, ge, gt, eq, ne, in or notin"));
        };
        scanner.expect(",")?;
        let operand = self.one(scanner)?;
        scanner.expect(")")?;
        Ok(Condition { operator, operand })
    }
}

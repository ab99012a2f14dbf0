//! Tells a symbol from what is spelt like it: a number, a variable, or a column of a table.

use super::names::Names;
use super::text::{Scanner, column_digits, is_name};
use crate::xcsp3::instance::{Expression, Operator};

/// What a column of a table holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Integers,
    Symbols,
    /// Symbols, of which some are spelt like a column, such as `c2`.
    Lookalikes,
}

impl Column {
    pub fn of_symbolic(term: &Expression, names: &Names) -> Self {
        let is_column_like = |outcome: &Expression| match *outcome {
            Expression::Variable(place) => names.has_column_like_symbol(place as usize),
            Expression::Symbol(number) => {
                column_digits(&names.variables.symbols[number as usize]).is_some()
            }
            _ => false,
        };
        match outcomes(term).into_iter().any(is_column_like) {
            true => Self::Lookalikes,
            false => Self::Symbols,
        }
    }

    pub fn is_symbolic(self) -> bool {
        self != Self::Integers
    }
}

/// How to read a word such as `c2` in a symbolic column.
pub enum Meaning {
    Symbol,
    Column,
    /// A column, although nothing says that the table refers to columns.
    PresumedColumn,
    Ambiguous,
}

/// What is known about such a word.
pub struct Evidence {
    /// The table's `type` says that it may refer to columns.
    pub has_links: bool,
    /// The cell starts with a sign such as `≠`, which no ordinary table has.
    pub has_sign: bool,
    /// Some domain has this word as a symbol.
    pub is_declared: bool,
    /// The cell's own variable has symbols of this form.
    pub fits_domain: bool,
    /// The word names a symbolic column of the table.
    pub fits_table: bool,
    /// The word names the cell's own column.
    pub is_own_column: bool,
}

impl Evidence {
    pub fn meaning(&self) -> Meaning {
        let may_be_symbol = self.is_declared || self.fits_domain;
        // Nobody compares a column with itself, so only another one is a likely meaning.
        let is_other_column = self.fits_table && !self.is_own_column;
        if !self.has_links && (self.is_declared || !self.has_sign) {
            return match is_other_column && !may_be_symbol {
                true => Meaning::PresumedColumn,
                false => Meaning::Symbol,
            };
        }
        match (is_other_column, self.is_declared, self.fits_domain) {
            (true, true, true) => Meaning::Ambiguous,
            (true, ..) | (false, false, false) => Meaning::Column,
            (false, false, true) if self.is_own_column => Meaning::Ambiguous,
            (false, ..) => Meaning::Symbol,
        }
    }
}

/// What the place of a term says about it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Anything,
    /// It is compared with something symbolic, so `4x4` is no list of numbers.
    Symbolic,
    /// It is a value of something symbolic, so it is no variable either.
    Symbol,
}

/// Takes a declared symbol, unless the same word is more likely a number or a name here.
pub fn take(scanner: &mut Scanner<'_>, expected: Expected, names: &Names) -> Option<u32> {
    if names.variables.symbols.is_empty() {
        return None;
    }
    let mut ahead = *scanner;
    let word = ahead.symbol()?;
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_symbol = match expected {
        Expected::Anything => !is_name(word) && !word.splitn(2, 'x').all(is_digits),
        Expected::Symbolic => !is_name(word),
        Expected::Symbol => !ahead.rest.starts_with(['[', '(']),
    };
    let number = is_symbol.then(|| names.declared_symbol(word))??;
    *scanner = ahead;
    Some(number)
}

/// Refuses a variable among `values` whose name is also a value of one of the `subjects` that it is
/// compared with. Either may be meant, and the solutions differ.
pub fn refuse_namesakes(
    subjects: &[Expression],
    values: &[Expression],
    names: &Names,
) -> Result<(), String> {
    let variables = &names.variables;
    if variables.symbols.is_empty() {
        return Ok(());
    }
    let place = |term: &Expression| match *term {
        Expression::Variable(place) => Some(place as usize),
        _ => None,
    };
    for value in values.iter().flat_map(outcomes) {
        let Some(symbol) = place(value).and_then(|place| names.namesake(place)) else {
            continue;
        };
        let has_symbol = |&place: &usize| {
            let domain = variables.domain(place);
            domain.is_some_and(|domain| domain.symbolic && domain.values.contains(symbol.into()))
        };
        // The operands of `eq` are both subjects and values, but none is compared with itself.
        let others =
            (subjects.iter().flat_map(outcomes)).filter(|&term| !std::ptr::eq(term, value));
        if let Some(subject) = others.filter_map(place).find(has_symbol) {
            return Err(format!(
                "cannot tell the variable `{}` from the value of `{}` with that name; rename one of them",
                variables.symbols[symbol as usize],
                variables.name(subject)
            ));
        }
    }
    Ok(())
}

/// The terms whose value `term` may have: the branches of an `if`, the items of a set, or itself.
fn outcomes(term: &Expression) -> Vec<&Expression> {
    match term {
        Expression::Call(call) if matches!(call.0, Operator::If | Operator::Set) => {
            let tests = usize::from(call.0 == Operator::If);
            call.1[tests..].iter().flat_map(outcomes).collect()
        }
        _ => vec![term],
    }
}

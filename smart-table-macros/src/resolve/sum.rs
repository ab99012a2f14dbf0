//! Reads one side of a comparison as a sum of columns, literals and other expressions.

use std::collections::BTreeMap;

use syn::{BinOp, Expr, Lit, Result, UnOp};

use super::Resolver;
use crate::constant;
use crate::diagnostic::{Remembered, Site};
use crate::ir::{Number, Place, Role, Statement};
use crate::tokens::text;

/// Literals stay within this, so that the later stages can add and negate them unchecked.
const MAX_LITERAL: i128 = 1 << 120;

pub const NOT_LINEAR_HELP: &str = "an entry compares a variable with a constant, or with one other \
     variable plus a constant; write any other arithmetic in `constraint!`";

#[derive(Default)]
pub struct Sum<'a> {
    pub columns: Vec<(Place, i128)>,
    pub constants: Vec<(&'a Expr, i128)>,
    literal: i128,
    /// Whether there is a literal or an operator, so that only integers make sense.
    pub arithmetic: bool,
}

impl Resolver {
    pub(super) fn place(&mut self, expr: &Expr) -> Result<Option<Place>> {
        let found = self.header.find(expr, &self.bound);
        found.map(|found| self.place_of(expr, found)).transpose()
    }

    /// The column that `expr` is spelt as, whatever its hygiene.
    pub(super) fn namesake(&mut self, expr: &Expr) -> Result<Option<Place>> {
        let found = self.header.find_namesake(expr, &self.bound);
        found.map(|found| self.place_of(expr, found)).transpose()
    }

    fn place_of(&mut self, expr: &Expr, (family, indices): (usize, Vec<&Expr>)) -> Result<Place> {
        let mut place = Place {
            family,
            indices: Vec::new(),
            text: Remembered(text(expr)),
        };
        for index in indices {
            let sum = self.sum(index)?;
            if !sum.columns.is_empty() {
                return Err(variable_index(expr));
            }
            place.indices.push(self.number(&sum, 1, Role::Integer));
        }
        Ok(place)
    }

    pub(super) fn sum<'a>(&mut self, expr: &'a Expr) -> Result<Sum<'a>> {
        let mut sum = Sum::default();
        self.add(&mut sum, expr, 1)?;
        Ok(sum)
    }

    /// Adds `factor * expr` to `sum`.
    pub(super) fn add<'a>(
        &mut self,
        sum: &mut Sum<'a>,
        expr: &'a Expr,
        factor: i128,
    ) -> Result<()> {
        let bounded = |value: Option<i128>| {
            value
                .filter(|value| (-MAX_LITERAL..=MAX_LITERAL).contains(value))
                .ok_or_else(|| {
                    Site::of(expr).error("this number is too large", "variables hold `i64` values")
                })
        };
        if let Some(value) = constant::integer(expr, &[]) {
            sum.arithmetic = true;
            sum.literal = bounded(
                value
                    .checked_mul(factor)
                    .and_then(|v| v.checked_add(sum.literal)),
            )?;
            return Ok(());
        }
        let literal = |side| constant::integer(side, &[]);
        let parts = match expr {
            Expr::Paren(inner) => return self.add(sum, &inner.expr, factor),
            Expr::Lit(huge) if matches!(&huge.lit, Lit::Int(digits) if digits.suffix().is_empty()) =>
            {
                return bounded(None).map(drop);
            }
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => vec![(&*unary.expr, -1)],
            Expr::Binary(binary) => match (binary.op, &*binary.left, &*binary.right) {
                (BinOp::Add(_), left, right) => vec![(left, 1), (right, 1)],
                (BinOp::Sub(_), left, right) => vec![(left, 1), (right, -1)],
                (BinOp::Mul(_), left, right) => match (literal(left), literal(right)) {
                    (Some(multiple), _) => vec![(right, multiple)],
                    (_, Some(multiple)) => vec![(left, multiple)],
                    _ => Vec::new(),
                },
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        if parts.is_empty() {
            if let Some(place) = self.place(expr)? {
                sum.columns.push((place, factor));
            } else {
                self.reject_columns_in(expr, expr)?;
                sum.constants.push((expr, factor));
            }
        }
        for (part, multiple) in parts {
            sum.arithmetic = true;
            self.add(sum, part, bounded(factor.checked_mul(multiple))?)?;
        }
        Ok(())
    }

    /// Refuses a column as an operand. As an argument it is fine: `width_of(x)` is a constant.
    fn reject_columns_in(&self, whole: &Expr, part: &Expr) -> Result<()> {
        if let Some((family, _)) = self.header.find(part, &self.bound) {
            let name = &self.header.headings[family].name;
            let problem = format!("`{}` computes with the variable `{name}`", text(whole));
            return Err(match whole {
                Expr::Index(_) => variable_index(whole),
                Expr::Unary(not) if matches!(not.op, UnOp::Not(_)) => {
                    Site::of(whole).error(problem, format!("write `!= {}`", text(part)))
                }
                Expr::Binary(binary) if is_comparison(binary.op) => Site::of(whole).error(
                    format!("this comparison of `{name}` stands where a value should"),
                    "a cell leaves out the name of its own column, as in `> 3`",
                ),
                _ => Site::of(whole).error(problem, NOT_LINEAR_HELP),
            });
        }
        let operands: &[&Expr] = match part {
            Expr::Paren(inner) => &[&inner.expr],
            Expr::Unary(unary) => &[&unary.expr],
            Expr::Cast(cast) => &[&cast.expr],
            Expr::Index(index) => &[&index.index],
            Expr::Binary(binary) => &[&binary.left, &binary.right],
            _ => &[],
        };
        operands
            .iter()
            .try_for_each(|operand| self.reject_columns_in(whole, operand))
    }

    /// The constant part of `sign * sum`. The first expression has `role`; that is enough to
    /// check the column's type, and any others are integers.
    pub(super) fn number(&mut self, sum: &Sum, sign: i128, mut role: Role) -> Number {
        let mut terms = BTreeMap::<usize, i128>::new();
        let compared = match role {
            Role::Constant(family) | Role::Summand(family) => Some(family),
            _ => None,
        };
        for &(expr, factor) in &sum.constants {
            let namesake =
                compared.filter(|_| self.header.find_namesake(expr, &self.bound).is_some());
            let role_here = namesake.map_or(role, Role::Namesake);
            let term = terms.entry(self.evaluate(expr, role_here)).or_default();
            *term = term.saturating_add(sign * factor);
            role = Role::Integer;
        }
        Number {
            literal: sign * sum.literal,
            terms: terms.into_iter().collect(),
        }
    }

    pub(super) fn evaluate(&mut self, expr: &Expr, role: Role) -> usize {
        let (slot, evaluation) = self.slots.assign(expr, role);
        self.block.extend(evaluation.map(Statement::Evaluate));
        slot
    }
}

fn is_comparison(operator: BinOp) -> bool {
    use BinOp::{Eq, Ge, Gt, Le, Lt, Ne};
    matches!(operator, Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_))
}

fn variable_index(expr: &Expr) -> syn::Error {
    Site::of(expr).error(
        format!("`{}` has a variable as its index", text(expr)),
        "a table cannot look a value up; write `constraint!(y == prices[i])`, which has no header",
    )
}

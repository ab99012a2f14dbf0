//! What one written entry means.

use smart_table_rules::Relation;
use syn::{Expr, ExprRange, RangeLimits, Result};

use super::Resolver;
use super::sum::{NOT_LINEAR_HELP, Sum};
use crate::ast::{self, Subject};
use crate::constant;
use crate::diagnostic::{Remembered, Site};
use crate::ir::{Check, Entry, Number, Place, Role, Set, Test};
use crate::tokens::{bare, text};

/// All of `entries` hold or, if `negated`, not all of them.
pub struct Meaning {
    pub entries: Vec<Entry>,
    pub negated: bool,
}

/// What a column is compared with: a number, plus another column if there is one.
type Bound = (Option<Place>, Number);

impl Resolver {
    pub(super) fn entry(&mut self, entry: &ast::Entry) -> Result<Meaning> {
        let site = entry.site;
        let (subject, mut tests, negated) = match &entry.test {
            ast::Test::Compare(relation, value) => {
                let (subject, test) = self.comparison(&entry.subject, *relation, value, site)?;
                (subject, vec![test], false)
            }
            ast::Test::Is(truth) => {
                let subject = self.subject(&entry.subject)?;
                self.check(Check::Booleans(subject.family), site);
                (subject, vec![Test::Is(*truth)], false)
            }
            ast::Test::In { negated, set } => {
                let subject = self.subject(&entry.subject)?;
                let tests = self.membership(subject.family, set, site)?;
                (subject, tests, *negated)
            }
        };
        let negated = match tests.as_mut_slice() {
            [
                Test::In {
                    negated: outside, ..
                },
            ] => {
                *outside = negated;
                false
            }
            [Test::Link(relation, ..)] if negated => {
                *relation = relation.negated();
                false
            }
            _ => negated,
        };
        let entry = |test| Entry {
            subject: subject.clone(),
            test,
            site: Remembered(site),
        };
        Ok(Meaning {
            entries: tests.into_iter().map(entry).collect(),
            negated,
        })
    }

    fn subject(&mut self, subject: &Subject) -> Result<Place> {
        match subject {
            &Subject::Column(family) => {
                let text = Remembered(self.header.headings[family].name.clone());
                Ok(Place {
                    family,
                    indices: Vec::new(),
                    text,
                })
            }
            Subject::Written(expr) => self.namesake(expr)?.ok_or_else(|| match bare(expr) {
                Expr::Binary(_) | Expr::Lit(_) | Expr::Tuple(_) => Site::of(expr).error(
                    "expected one variable of the header",
                    "write an entry such as `x == 3` or `x in y + 1..=y + 5`",
                ),
                _ => self.header.missing(expr, &self.bound),
            }),
        }
    }

    /// Brings `left REL right` into the form `subject REL other + number`.
    fn comparison(
        &mut self,
        left: &Subject,
        mut relation: Relation,
        right: &Expr,
        site: Site,
    ) -> Result<(Place, Test)> {
        // The comparison is `0 REL difference`.
        let mut difference = Sum::default();
        match left {
            Subject::Column(_) => difference.columns.push((self.subject(left)?, -1)),
            Subject::Written(left) => self.add(&mut difference, left, -1)?,
        }
        self.add(&mut difference, right, 1)?;
        // An entry is about some column, so without another, its first namesake is that column.
        let mut at = 0;
        while difference.columns.is_empty()
            && let Some(&(expr, factor)) = difference.constants.get(at)
        {
            if let Some(place) = self.namesake(expr)? {
                difference.constants.remove(at);
                difference.columns.push((place, factor));
            }
            at += 1;
        }
        if difference.columns.is_empty() {
            return Err(match difference.constants.first() {
                Some((expr, _)) => self.header.missing(expr, &self.bound),
                None => site.error("this entry has no variable", "name one, as in `x == 3`"),
            });
        }
        let (subject, factor) = difference.columns.remove(0);
        if factor.abs() != 1 {
            return Err(multiple(&subject, site));
        }
        if factor == 1 {
            relation = relation.flipped();
        }
        let truth = match difference.constants.as_slice() {
            [(expr, _)] if !difference.arithmetic => constant::boolean(expr, &[]),
            _ => None,
        };
        if let (Some(truth), Relation::Eq | Relation::Ne) = (truth, relation) {
            self.check(Check::Booleans(subject.family), site);
            return Ok((subject, Test::Is(truth == (relation == Relation::Eq))));
        }
        let test = match self.bound(subject.family, &difference, -factor, site)? {
            (None, number) => Test::Compare(relation, number),
            (Some(other), offset) => Test::Link(relation, other, offset),
        };
        Ok((subject, test))
    }

    /// `sign * sum`, checked against the type of the column that it is compared with.
    fn bound(&mut self, family: usize, sum: &Sum, sign: i128, site: Site) -> Result<Bound> {
        match sum.columns.as_slice() {
            [] => {
                if sum.constants.is_empty() {
                    self.check(Check::Integers(family), site);
                }
                let role = if sum.arithmetic {
                    Role::Summand(family)
                } else {
                    Role::Constant(family)
                };
                Ok((None, self.number(sum, sign, role)))
            }
            [(other, factor)] if sign * factor == 1 => {
                let check = if sum.arithmetic {
                    Check::ShiftedLink
                } else {
                    Check::Link
                };
                self.check(check(family, other.family), site);
                Ok((Some(other.clone()), self.number(sum, sign, Role::Integer)))
            }
            [(other, factor)] if factor.abs() != 1 => Err(multiple(other, site)),
            _ => Err(site.error("this entry adds variables up", NOT_LINEAR_HELP)),
        }
    }

    /// The tests that all hold when a column is in `set`.
    fn membership(&mut self, family: usize, set: &Expr, site: Site) -> Result<Vec<Test>> {
        let set = match bare(set) {
            Expr::Range(range) => match self.ends(family, range, site)? {
                [(None, low), (None, high)] => Set::Listed(vec![(low, high)]),
                [(Some(first), low), (Some(second), high)] if first == second => {
                    return Ok(vec![Test::Window(first, low, high)]);
                }
                [low, high] => {
                    let written = [range.start.is_some(), range.end.is_some()];
                    let ends = [(Relation::Ge, low), (Relation::Le, high)]
                        .into_iter()
                        .zip(written);
                    let tests = ends
                        .filter(|(_, written)| *written)
                        .map(|(end, _)| match end {
                            (relation, (None, number)) => Test::Compare(relation, number),
                            (relation, (Some(other), offset)) => {
                                Test::Link(relation, other, offset)
                            }
                        });
                    return Ok(tests.collect());
                }
            },
            Expr::Array(list) => {
                let members = list.elems.iter().map(|member| self.member(family, member));
                Set::Listed(members.collect::<Result<_>>()?)
            }
            set if self.header.find(set, &self.bound).is_some() => {
                let help = format!(
                    "write `== {0}`, or a window such as `in {0}..={0} + 2`",
                    text(set)
                );
                return Err(site.error(format!("`{}` is not a set of constants", text(set)), help));
            }
            set => Set::Slot(self.evaluate(set, Role::Set(family))),
        };
        Ok(vec![Test::In {
            negated: false,
            set,
        }])
    }

    /// A value or a range in a list.
    fn member(&mut self, family: usize, member: &Expr) -> Result<(Number, Number)> {
        let site = Site::of(member);
        let ends = if let Expr::Range(range) = bare(member) {
            self.ends(family, range, site)?
        } else {
            let sum = self.sum(member)?;
            let value = self.bound(family, &sum, 1, site)?;
            [value.clone(), value]
        };
        match ends {
            [(None, low), (None, high)] => Ok((low, high)),
            [(Some(column), _), _] | [_, (Some(column), _)] => Err(site.error(
                format!(
                    "a set holds constants, but `{}` is a variable",
                    column.text.0
                ),
                "compare with it in an entry of its own; each alternative is a row",
            )),
        }
    }

    /// Both ends of a range, inclusive.
    fn ends(&mut self, family: usize, range: &ExprRange, site: Site) -> Result<[Bound; 2]> {
        let mut ends = [
            (None, Number::literal(i64::MIN)),
            (None, Number::literal(i64::MAX)),
        ];
        if let Some(start) = &range.start {
            let sum = self.sum(start)?;
            ends[0] = self.bound(family, &sum, 1, site)?;
        }
        if let Some(end) = &range.end {
            let sum = self.sum(end)?;
            ends[1] = self.bound(family, &sum, 1, site)?;
            if let RangeLimits::HalfOpen(_) = range.limits {
                ends[1].1.literal -= 1;
            }
        }
        Ok(ends)
    }
}

fn multiple(column: &Place, site: Site) -> syn::Error {
    site.error(
        format!("this entry multiplies the variable `{}`", column.text.0),
        NOT_LINEAR_HELP,
    )
}

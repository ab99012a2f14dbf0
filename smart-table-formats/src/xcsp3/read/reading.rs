//! One constraint as it is being read, and the parts that several kinds have in common.

use super::parts::Parts;
use super::sorts::Sort;
use super::symbols::{self, Column, Expected};
use super::terms::Terms;
use super::text::Text;
use super::xml::{Tag, XmlElement};
use crate::error::Result;
use crate::xcsp3::instance::{
    Automaton, Condition, Expression, Index, List, Operator, Rank, Tuples,
};
use smart_table_core::{Relation, ValueSet};
use std::rc::Rc;
use std::sync::Arc;

/// The large parts of a template, which are read only once.
#[derive(Default)]
pub struct Shared {
    /// A table, and what its columns hold.
    pub tuples: Option<(Arc<Tuples>, Vec<Column>)>,
    /// An automaton, and the sort of its values.
    pub automaton: Option<(Arc<Automaton>, Sort)>,
    pub items: Option<Rc<Items>>,
}

/// What an `<element>` picks from.
pub struct Items {
    /// Row by row, if it is a matrix.
    pub list: List,
    /// The first position and the length of each axis.
    pub axes: Vec<(i64, usize)>,
}

pub struct Reading<'n, 't> {
    pub parts: Parts<'n>,
    pub terms: Terms<'t>,
    pub shared: &'n mut Shared,
}

impl Reading<'_, '_> {
    pub fn list(&mut self, name: &str) -> Result<List> {
        self.terms.list(self.parts.text(name)?)
    }

    pub fn lists(&mut self) -> Result<Vec<List>> {
        let lists = self
            .parts
            .lists()?
            .into_iter()
            .map(|text| self.terms.list(text));
        let lists = lists.collect::<Result<Vec<_>>>()?;
        for list in &lists {
            same_length(self.parts.tag(), "<list>", list.len(), lists[0].len())?;
        }
        Ok(lists)
    }

    pub fn comparable<'e>(&self, terms: impl IntoIterator<Item = &'e Expression>) -> Result<()> {
        self.terms
            .names
            .common_sort(terms)
            .map(drop)
            .map_err(|complaint| self.parts.tag().error(complaint))
    }

    pub fn integers<'e>(&self, terms: impl IntoIterator<Item = &'e Expression>) -> Result<()> {
        self.terms
            .names
            .integers(terms)
            .map_err(|complaint| self.parts.tag().error(complaint))
    }

    /// Checks that each of the `values` can be compared with each of the `subjects`.
    pub fn comparable_with(&self, subjects: &[Expression], values: &[Expression]) -> Result<()> {
        symbols::refuse_namesakes(subjects, values, self.terms.names)
            .map_err(|complaint| self.parts.tag().error(complaint))?;
        self.comparable(subjects.iter().chain(values))
    }

    /// The `<condition>`, which is to be put to the `subjects`. There is at least one.
    pub fn condition(&mut self, node: &XmlElement, subjects: &[Expression]) -> Result<Condition> {
        let (text, sample) = (node.leaf(&[])?, &subjects[0]);
        let condition = self
            .terms
            .compared_with(Some(sample), Expected::Symbolic, |terms| {
                terms.condition(text)
            })?;
        symbols::refuse_namesakes(
            subjects,
            std::slice::from_ref(&condition.operand),
            self.terms.names,
        )
        .map_err(|complaint| node.tag.error(complaint))?;
        self.check_condition(node, &condition, sample)?;
        Ok(condition)
    }

    /// Checks that a condition of `node` can be put to terms of the sort of `sample`.
    pub fn check_condition(
        &self,
        node: &XmlElement,
        condition: &Condition,
        sample: &Expression,
    ) -> Result<()> {
        let operands = [sample.clone(), condition.operand.clone()];
        let checked = self.terms.names.check(condition.operator, &operands);
        checked.map_err(|complaint| node.tag.error(complaint))
    }

    /// A list that says what each of some sums is: a value, a variable or a range.
    pub fn targets(&mut self, name: &str) -> Result<Vec<Condition>> {
        let node = self.parts.required(name)?;
        let terms = self.terms.sequence(node.leaf(&[])?)?;
        let target = |operand| {
            let operator = match self.terms.names.sort(&operand) {
                Sort::Set => Operator::In,
                _ => Operator::Compare(Relation::Eq),
            };
            let condition = Condition { operator, operand };
            self.check_condition(node, &condition, &Expression::Integer(0))?;
            Ok(condition)
        };
        terms.into_iter().map(target).collect()
    }

    /// The sum of the terms of `list`, each times its factor in the child `name`.
    pub fn weighted_sum(&mut self, list: &[Expression], name: &str) -> Result<Expression> {
        let (factors, part) = (self.list(name)?, format!("<{name}>"));
        self.integers(list.iter().chain(&factors))?;
        same_length(self.parts.tag(), &part, factors.len(), list.len())?;
        let product = |(factor, term): (_, &Expression)| {
            Expression::call(Operator::Mul, vec![factor, term.clone()])
        };
        let products = factors.into_iter().zip(list).map(product).collect();
        Ok(Expression::call(Operator::Add, products))
    }

    /// The values in the `text` of the child `name`, which are of the sort of `sample`, or else
    /// integers.
    pub fn constants(
        &mut self,
        name: &str,
        text: &Text,
        sample: Option<&Expression>,
    ) -> Result<Vec<i64>> {
        let values = (self.terms).compared_with(sample, Expected::Symbol, |terms| terms.list(text));
        self.as_constants(&values?, name, text, sample)
    }

    /// As [`constants`](Self::constants), but written as `(1,2)(3,4)`.
    pub fn pairs(
        &mut self,
        name: &str,
        text: &Text,
        sample: Option<&Expression>,
    ) -> Result<Vec<[i64; 2]>> {
        let rows =
            (self.terms).compared_with(sample, Expected::Symbol, |terms| terms.matrix(text))?;
        let (width, part) = (
            rows.first().map_or(2, Vec::len),
            format!("tuple in <{name}>"),
        );
        same_length(self.parts.tag(), &part, width, 2)?;
        let values = self.as_constants(&rows.concat(), name, text, sample)?;
        Ok(values.chunks(2).map(|two| [two[0], two[1]]).collect())
    }

    fn as_constants(
        &self,
        terms: &[Expression],
        name: &str,
        text: &Text,
        sample: Option<&Expression>,
    ) -> Result<Vec<i64>> {
        self.comparable(terms.iter().chain(sample.or(Some(&Expression::Integer(0)))))?;
        let constants: Option<_> = terms.iter().map(Expression::constant).collect();
        constants
            .ok_or_else(|| (text.scan()).error(format!("<{name}> takes values, not variables")))
    }

    pub fn integer_condition(&mut self) -> Result<Condition> {
        let node = self.parts.required("condition")?;
        self.condition(node, &[Expression::Integer(0)])
    }

    /// The values in `<except>`, which are of the sort of `sample`.
    pub fn except(&mut self, sample: Option<&Expression>) -> Result<ValueSet> {
        let Some(text) = self.parts.optional_text("except")? else {
            return Ok(ValueSet::default());
        };
        // An empty list has no sort, so nothing that it excepts can be of the wrong one.
        if sample.is_none() {
            return Ok(ValueSet::default());
        }
        Ok(self
            .constants("except", text, sample)?
            .into_iter()
            .collect())
    }

    /// The variable that is to be 1 if the constraint holds, and 0 if not.
    pub fn reified_by(&mut self) -> Result<Option<Expression>> {
        let tag = self.parts.tag();
        let Some(name) = tag.attribute("reifiedBy") else {
            return Ok(None);
        };
        let mut text = Text::new(tag.position);
        text.content.push_str(name);
        let flag = self.terms.single(&text)?;
        self.integers([&flag])?;
        Ok(Some(flag))
    }

    pub fn order(&mut self) -> Result<Relation> {
        let text = self.parts.text("operator")?;
        let mut scanner = text.scan();
        match scanner.word().and_then(Operator::named) {
            Some(Operator::Compare(relation))
                if !matches!(relation, Relation::Eq | Relation::Ne) =>
            {
                scanner.expect_end().map(|()| relation)
            }
            _ => Err(text.scan().expected("lt, le, ge or gt")),
        }
    }

    /// An `<index>` with one term for each of the `axes`, given by their start and length.
    pub fn indices(
        &mut self,
        node: &XmlElement,
        axes: &[(i64, usize)],
    ) -> Result<(Vec<Index>, Rank)> {
        let terms = self.terms.list(node.leaf(&["rank"])?)?;
        same_length(self.parts.tag(), "<index>", terms.len(), axes.len())?;
        self.integers(&terms)?;
        let rank = rank(&node.tag)?;
        let indices = terms
            .into_iter()
            .zip(axes)
            .map(|(term, &(start, len))| Index { term, start, len });
        Ok((indices.collect(), rank))
    }

    /// A `<list>` that is not empty, and its `startIndex`.
    pub fn indexed_list(&mut self) -> Result<(List, i64)> {
        let node = self.parts.required("list")?;
        let list = self.terms.list(node.leaf(&["startIndex"])?)?;
        if list.is_empty() {
            return Err(node.tag.error("is empty"));
        }
        Ok((list, node.tag.parsed("startIndex")?.unwrap_or(0)))
    }
}

pub fn rank(tag: &Tag) -> Result<Rank> {
    match tag.attribute("rank") {
        None | Some("any") => Ok(Rank::Any),
        Some("first") => Ok(Rank::First),
        Some("last") => Ok(Rank::Last),
        Some(_) => Err(tag.unsupported_value("rank")),
    }
}

pub fn same_length(tag: &Tag, part: &str, found: usize, expected: usize) -> Result<()> {
    if found == expected {
        Ok(())
    } else {
        let is_vowel = part
            .trim_start_matches('<')
            .starts_with(['a', 'e', 'i', 'o']);
        let article = if is_vowel { "an" } else { "a" };
        Err(tag.error(format!(
            "has {article} {part} of length {found}, where it needs {expected}"
        )))
    }
}

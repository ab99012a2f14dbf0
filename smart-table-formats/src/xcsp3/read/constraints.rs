//! Each constraint that is read, and its forms.

use super::parts::Parts;
use super::reading::{Reading, Shared, same_length};
use super::sorts::Sort;
use super::symbols::{Column, Expected};
use super::terms::Terms;
use super::text::Text;
use super::xml::{Tag, XmlElement};
use super::{connections, counting, element, scheduling, sequences, tuples};
use crate::error::Result;
use crate::xcsp3::instance::{Expression, Form, List, Operator};
use smart_table_core::Relation;
use std::sync::Arc;

/// How one kind of constraint is written.
pub struct Syntax {
    pub tag: &'static str,
    attributes: &'static [&'static str],
    children: &'static [&'static str],
    read: fn(&mut Reading<'_, '_>) -> Result<Form>,
}

#[rustfmt::skip]
static SYNTAXES: [Syntax; 28] = [
    Syntax { tag: "extension", attributes: &["type"], children: &["list", "supports", "conflicts"], read: extension },
    Syntax { tag: "intension", attributes: &[], children: &["function"], read: intension },
    Syntax { tag: "sum", attributes: &[], children: &["list", "coeffs", "condition"], read: sum },
    Syntax { tag: "count", attributes: &[], children: &["list", "values", "condition"], read: count },
    Syntax { tag: "allDifferent", attributes: &[], children: &["list", "matrix", "except"], read: all_different },
    Syntax { tag: "allEqual", attributes: &[], children: &["list", "except"], read: all_equal },
    Syntax { tag: "instantiation", attributes: &["type", "cost"], children: &["list", "values"], read: instantiation },
    Syntax { tag: "element", attributes: &["reifiedBy"], children: &["list", "matrix", "index", "value", "condition"], read: element::element },
    Syntax { tag: "ordered", attributes: &["case"], children: &["list", "lengths", "operator"], read: ordered },
    Syntax { tag: "lex", attributes: &[], children: &["list", "matrix", "operator"], read: lex },
    Syntax { tag: "minimum", attributes: &[], children: &["list", "index", "condition"], read: |reading| extremum(reading, Operator::Min) },
    Syntax { tag: "maximum", attributes: &[], children: &["list", "index", "condition"], read: |reading| extremum(reading, Operator::Max) },
    Syntax { tag: "noOverlap", attributes: &["zeroIgnored"], children: &["origins", "lengths"], read: scheduling::no_overlap },
    Syntax { tag: "cumulative", attributes: &[], children: &["origins", "lengths", "ends", "heights", "condition"], read: scheduling::cumulative },
    Syntax { tag: "cardinality", attributes: &[], children: &["list", "values", "occurs"], read: counting::cardinality },
    Syntax { tag: "nValues", attributes: &[], children: &["list", "except", "condition"], read: counting::n_values },
    Syntax { tag: "binPacking", attributes: &[], children: &["list", "sizes", "condition", "limits", "loads", "conditions"], read: counting::bin_packing },
    Syntax { tag: "knapsack", attributes: &[], children: &["list", "weights", "profits", "limit", "condition"], read: counting::knapsack },
    Syntax { tag: "regular", attributes: &[], children: &["list", "transitions", "start", "final"], read: sequences::regular },
    Syntax { tag: "mdd", attributes: &[], children: &["list", "transitions"], read: sequences::mdd },
    Syntax { tag: "stretch", attributes: &[], children: &["list", "values", "widths", "patterns"], read: sequences::stretch },
    Syntax { tag: "precedence", attributes: &[], children: &["list", "values"], read: sequences::precedence },
    Syntax { tag: "channel", attributes: &["startIndex"], children: &["list", "value"], read: connections::channel },
    Syntax { tag: "circuit", attributes: &["startIndex"], children: &["list", "size"], read: connections::circuit },
    Syntax { tag: "flow", attributes: &[], children: &["list", "balance", "arcs", "weights", "condition"], read: connections::flow },
    Syntax { tag: "minimumArg", attributes: &["rank"], children: &["list", "condition"], read: |reading| connections::arg(reading, Operator::Min) },
    Syntax { tag: "maximumArg", attributes: &["rank"], children: &["list", "condition"], read: |reading| connections::arg(reading, Operator::Max) },
    Syntax { tag: "clause", attributes: &[], children: &["list"], read: clause },
];

impl Syntax {
    pub fn of(tag: &Tag) -> Result<&'static Self> {
        let syntax = SYNTAXES
            .iter()
            .find(|syntax| syntax.tag == tag.name)
            .ok_or_else(|| tag.unsupported())?;
        tag.allow(syntax.attributes)?;
        Ok(syntax)
    }

    pub fn read(&self, node: &XmlElement, terms: Terms<'_>, shared: &mut Shared) -> Result<Form> {
        let mut reading = Reading {
            parts: Parts::of(node, self.children)?,
            terms,
            shared,
        };
        let form = (self.read)(&mut reading)?;
        reading.parts.finish()?;
        Ok(form)
    }
}

fn columns(rows: &[List]) -> Vec<List> {
    let width = rows.first().map_or(0, Vec::len);
    (0..width)
        .map(|column| rows.iter().map(|row| row[column].clone()).collect())
        .collect()
}

fn all(predicates: impl IntoIterator<Item = Expression>) -> Form {
    Form::Predicate(Expression::call(
        Operator::And,
        predicates.into_iter().collect(),
    ))
}

/// The terms of `list`, each times its coefficient if there are `<coeffs>`.
pub fn weighted(list: &Text, parts: &mut Parts<'_>, terms: &mut Terms<'_>) -> Result<List> {
    let tag = parts.tag();
    let list = terms.list(list)?;
    terms
        .names
        .integers(&list)
        .map_err(|complaint| tag.error(complaint))?;
    let Some(text) = parts.optional_text("coeffs")? else {
        return Ok(list);
    };
    let coefficients = terms.list(text)?;
    terms
        .names
        .integers(&coefficients)
        .map_err(|complaint| tag.error(complaint))?;
    same_length(tag, "<coeffs>", coefficients.len(), list.len())?;
    let product = |(term, coefficient)| Expression::call(Operator::Mul, vec![coefficient, term]);
    Ok(list.into_iter().zip(coefficients).map(product).collect())
}

fn extension(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let tag = reading.parts.tag();
    let has_links = match tag.attribute("type") {
        None | Some("hybrid-1") => false,
        Some("hybrid-2" | "hybrid" | "smart") => true,
        Some(_) => return Err(tag.unsupported_value("type")),
    };
    let scope = reading.list("list")?;
    if scope.is_empty() {
        return Err(tag.error("has an empty <list>"));
    }
    scope
        .iter()
        .try_for_each(|term| reading.comparable([term]))?;
    let column = |term| match reading.terms.names.sort(term) {
        Sort::Symbolic => Column::of_symbolic(term, reading.terms.names),
        _ => Column::Integers,
    };
    let columns: Vec<_> = scope.iter().map(column).collect();
    let (text, supports) = match reading.parts.optional_text("conflicts")? {
        Some(text) => (text, false),
        None => (reading.parts.text("supports")?, true),
    };
    let tuples = match &reading.shared.tuples {
        Some((tuples, known)) if *known == columns => tuples.clone(),
        shared => {
            // Arguments of alternating sorts must not get a table read again and again for free.
            *reading.terms.spent += if shared.is_some() {
                text.content.len() / 2
            } else {
                0
            };
            Arc::new(tuples::read(text, &columns, has_links, &mut reading.terms)?)
        }
    };
    reading.shared.tuples = Some((tuples.clone(), columns));
    Ok(Form::Extension {
        scope,
        tuples,
        supports,
    })
}

fn intension(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let predicate = reading
        .terms
        .single(reading.parts.text_or_own("function")?)?;
    reading.integers([&predicate])?;
    Ok(Form::Predicate(predicate))
}

fn clause(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let literals = reading.terms.list(reading.parts.text_or_own("list")?)?;
    reading.integers(&literals)?;
    Ok(Form::Predicate(Expression::call(Operator::Or, literals)))
}

fn sum(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let terms = weighted(
        reading.parts.text("list")?,
        &mut reading.parts,
        &mut reading.terms,
    )?;
    Ok(Form::Predicate(
        reading
            .integer_condition()?
            .on(Expression::call(Operator::Add, terms)),
    ))
}

fn count(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let (list, text) = (reading.list("list")?, reading.parts.text("values")?);
    let values = reading
        .terms
        .compared_with(list.first(), Expected::Symbolic, |terms| terms.list(text))?;
    reading.comparable_with(&list, &values)?;
    Ok(Form::Count {
        list,
        values,
        condition: reading.integer_condition()?,
    })
}

fn all_different(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let lists = if let Some(text) = reading.parts.optional_text("matrix")? {
        let rows = reading.terms.matrix(text)?;
        let columns = columns(&rows);
        [rows, columns].concat()
    } else {
        let lists = reading.lists()?;
        if lists.len() > 1 {
            let except = excepted_tuples(reading, &lists)?;
            return Ok(Form::DistinctLists { lists, except });
        }
        lists
    };
    reading.comparable(lists.iter().flatten())?;
    let except = reading.except(lists.iter().flatten().next())?;
    Ok(Form::AllDifferent { lists, except })
}

/// The `<except>` of a constraint that compares whole `lists`.
fn excepted_tuples(reading: &mut Reading<'_, '_>, lists: &[List]) -> Result<Vec<List>> {
    let except = reading
        .parts
        .optional_text("except")?
        .map(|text| reading.terms.matrix(text));
    let except = except.transpose()?.unwrap_or_default();
    if let Some(tuple) = except.first() {
        same_length(
            reading.parts.tag(),
            "tuple in <except>",
            tuple.len(),
            lists[0].len(),
        )?;
    }
    for column in 0..lists[0].len() {
        let cells =
            |rows: &[List]| -> List { rows.iter().map(|row| row[column].clone()).collect() };
        reading.comparable_with(&cells(lists), &cells(&except))?;
    }
    Ok(except)
}

fn all_equal(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let mut lists = reading.lists()?;
    if lists.len() > 1 {
        let except = excepted_tuples(reading, &lists)?;
        if !except.is_empty() {
            return Ok(Form::EqualLists { lists, except });
        }
        lists = columns(&lists);
    } else {
        let except = reading.except(lists[0].first())?;
        if !except.is_empty() {
            reading.comparable(&lists[0])?;
            return Ok(Form::AllEqualExcept {
                list: lists.remove(0),
                except,
            });
        }
    }
    lists.iter().try_for_each(|list| reading.comparable(list))?;
    Ok(all(lists.into_iter().map(|list| {
        Expression::call(Operator::Compare(Relation::Eq), list)
    })))
}

fn instantiation(reading: &mut Reading<'_, '_>) -> Result<Form> {
    // A solver's answer has a `type` and a `cost`, which say nothing about what is allowed.
    let tag = reading.parts.tag();
    if !matches!(tag.attribute("type"), None | Some("solution" | "optimum")) {
        return Err(tag.unsupported_value("type"));
    }
    let (list, text) = (reading.list("list")?, reading.parts.text("values")?);
    let values = reading.terms.assignment(text, &list)?;
    same_length(tag, "<values>", values.len(), list.len())?;
    let mut equations = Vec::new();
    for (term, value) in list.into_iter().zip(values) {
        if let Some(value) = value {
            reading.comparable([&term, &value])?;
            equations.push(term.compare(Relation::Eq, value));
        }
    }
    Ok(all(equations))
}

fn extremum(reading: &mut Reading<'_, '_>, operator: Operator) -> Result<Form> {
    let (list, start) = reading.indexed_list()?;
    reading.integers(&list)?;
    let Some(node) = reading.parts.optional("index") else {
        return Ok(Form::Predicate(
            reading
                .integer_condition()?
                .on(Expression::call(operator, list)),
        ));
    };
    let (mut indices, rank) = reading.indices(node, &[(start, list.len())])?;
    let condition = reading
        .parts
        .optional("condition")
        .map(|node| reading.condition(node, &list));
    Ok(Form::Extremum {
        operator,
        index: Box::new(indices.remove(0)),
        rank,
        condition: condition.transpose()?,
        list,
    })
}

fn ordered(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let tag = reading.parts.tag();
    let list = reading.terms.list(reading.parts.text_or_own("list")?)?;
    let relation = match tag.attribute("case") {
        None => reading.order()?,
        Some("increasing") => Relation::Le,
        Some("strictlyIncreasing") => Relation::Lt,
        Some("decreasing") => Relation::Ge,
        Some("strictlyDecreasing") => Relation::Gt,
        Some(_) => return Err(tag.unsupported_value("case")),
    };
    let gaps = list.len().saturating_sub(1);
    let lengths = match reading.parts.optional_text("lengths")? {
        Some(text) => reading.terms.list(text)?,
        None => vec![Expression::Integer(0); gaps],
    };
    same_length(tag, "<lengths>", lengths.len(), gaps)?;
    reading.integers(list.iter().chain(&lengths))?;
    Ok(all(list.windows(2).zip(lengths).map(|(pair, length)| {
        Expression::call(Operator::Add, vec![pair[0].clone(), length])
            .compare(relation, pair[1].clone())
    })))
}

fn lex(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let chains = if let Some(text) = reading.parts.optional_text("matrix")? {
        let rows = reading.terms.matrix(text)?;
        let columns = columns(&rows);
        vec![rows, columns]
    } else {
        vec![reading.lists()?]
    };
    reading.integers(chains[0].iter().flatten())?;
    Ok(Form::Lex {
        chains,
        relation: reading.order()?,
    })
}

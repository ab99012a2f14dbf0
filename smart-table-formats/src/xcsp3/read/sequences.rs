//! The constraints on the order of values: `<regular>`, `<mdd>`, `<stretch>` and `<precedence>`.

use super::reading::{Reading, same_length};
use super::sorts::Sort;
use super::symbols::Expected;
use super::text::{Scanner, Text};
use crate::error::Result;
use crate::xcsp3::instance::{Automaton, Expression, Form, Global, Operator};
use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_core::ValueSet;
use std::sync::Arc;

type Transitions = Vec<(u32, ValueSet, u32)>;

/// The names of an automaton's states, and their numbers.
#[derive(Default)]
struct States<'a>(FxHashMap<&'a str, u32>);

impl<'a> States<'a> {
    fn take(&mut self, scanner: &mut Scanner<'a>) -> Result<u32> {
        let at = *scanner;
        let name = scanner.symbol().ok_or_else(|| at.expected("a state"))?;
        let next = self.0.len() as u32;
        Ok(*self.0.entry(name).or_insert(next))
    }
}

pub fn regular(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let ends = [reading.parts.text("start")?, reading.parts.text("final")?];
    with_automaton(reading, Some(ends))
}

pub fn mdd(reading: &mut Reading<'_, '_>) -> Result<Form> {
    with_automaton(reading, None)
}

/// `ends` are the texts of the start and of the final states, which a diagram does not have.
fn with_automaton<'n>(reading: &mut Reading<'n, '_>, ends: Option<[&'n Text; 2]>) -> Result<Form> {
    let (list, text) = (reading.list("list")?, reading.parts.text("transitions")?);
    reading.comparable(&list)?;
    let sample = list.first().cloned().unwrap_or(Expression::Integer(0));
    let sort = reading.terms.names.sort(&sample);
    let automaton = match &reading.shared.automaton {
        Some((automaton, known)) if *known == sort => automaton.clone(),
        _ => Arc::new(automaton(reading, text, ends, &sample)?),
    };
    if !text.content.contains('%') {
        reading.shared.automaton = Some((automaton.clone(), sort));
    }
    Ok(Form::from(Global::Regular { list, automaton }))
}

fn automaton<'n>(
    reading: &mut Reading<'n, '_>,
    text: &'n Text,
    ends: Option<[&'n Text; 2]>,
    sample: &Expression,
) -> Result<Automaton> {
    let (mut states, mut transitions) = (States::default(), Transitions::new());
    let mut scanner = text.scan();
    while scanner.peek().is_some() {
        scanner.expect("(")?;
        let from = states.take(&mut scanner)?;
        scanner.expect(",")?;
        let values = label(reading, &mut scanner, sample)?;
        scanner.expect(",")?;
        transitions.push((from, values, states.take(&mut scanner)?));
        scanner.expect(")")?;
    }
    let (start, finals) = match ends {
        Some([start, finals]) => {
            let (mut start, mut finals) = (start.scan(), finals.scan());
            let (at, known) = (start, states.0.len());
            let (first, mut last) = (states.take(&mut start)?, Vec::new());
            start.expect_end()?;
            // A misspelt start would otherwise read as a file without solutions.
            if known > 0 && first as usize == known {
                let name = at.rest.trim();
                return Err(at.error(format!("the start `{name}` is in no transition")));
            }
            while finals.peek().is_some() {
                last.push(states.take(&mut finals)?);
            }
            (first, last)
        }
        None => {
            let only = |verb, linked: FxHashSet<u32>| {
                let mut free = (0..states.0.len() as u32).filter(|node| !linked.contains(node));
                free.next()
                    .filter(|_| free.next().is_none())
                    .ok_or_else(|| {
                        let found = states.0.len() - linked.len();
                        let complaint =
                            format!("needs one node that no arc {verb}, but has {found}");
                        reading.parts.tag().error(complaint)
                    })
            };
            let root = only("enters", transitions.iter().map(|arc| arc.2).collect())?;
            let terminal = only("leaves", transitions.iter().map(|arc| arc.0).collect())?;
            (root, vec![terminal])
        }
    };
    Ok(Automaton {
        transitions,
        start,
        finals,
    })
}

/// The values of a transition: one, a range or a set.
fn label(
    reading: &mut Reading<'_, '_>,
    scanner: &mut Scanner<'_>,
    sample: &Expression,
) -> Result<ValueSet> {
    let at = *scanner;
    let term = (reading.terms)
        .compared_with(Some(sample), Expected::Symbol, |terms| terms.one(scanner))?;
    let names = &reading.terms.names;
    match (&term, term.constant()) {
        (Expression::Values(values), _) if names.sort(sample) == Sort::Integer => {
            Ok(ValueSet::clone(values))
        }
        (_, Some(value)) if names.sort(&term) == names.sort(sample) => {
            Ok([value].into_iter().collect())
        }
        _ => Err(at.expected("a value of the variables in <list>")),
    }
}

pub fn stretch(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let (tag, list) = (reading.parts.tag(), reading.list("list")?);
    reading.comparable(&list)?;
    let text = reading.parts.text("values")?;
    let values = distinct_values(reading, text, list.first())?;
    let widths = reading.targets("widths")?;
    same_length(tag, "<widths>", widths.len(), values.len())?;
    let widths = widths.iter().map(|width| match width.operator {
        Operator::In => width.operand.constants(),
        _ => Some([width.operand.constant()?].into_iter().collect()),
    });
    let widths: Option<Vec<ValueSet>> = widths.collect();
    let widths = widths.ok_or_else(|| tag.error("has <widths> that are not numbers or ranges"))?;
    let patterns = reading.parts.optional_text("patterns")?;
    let patterns = patterns.map(|text| reading.pairs("patterns", text, list.first()));
    Ok(Form::from(Global::Stretch {
        widths: values.into_iter().zip(widths).collect(),
        patterns: patterns.transpose()?,
        list,
    }))
}

pub fn precedence(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let list = reading.terms.list(reading.parts.text_or_own("list")?)?;
    let (mut values, mut covered) = (None, false);
    if let Some(node) = reading.parts.optional("values") {
        reading.comparable(&list)?;
        let text = node.leaf(&["covered"])?;
        values = Some(distinct_values(reading, text, list.first())?);
        covered = node.tag.parsed("covered")?.unwrap_or(false);
    } else {
        reading.integers(&list)?;
    }
    Ok(Form::from(Global::Precedence {
        list,
        values,
        covered,
    }))
}

fn distinct_values(
    reading: &mut Reading<'_, '_>,
    text: &Text,
    sample: Option<&Expression>,
) -> Result<Vec<i64>> {
    let values = reading.constants("values", text, sample)?;
    match ValueSet::from_iter(values.iter().copied()).size() == values.len() as u64 {
        true => Ok(values),
        false => Err(text.scan().error("<values> lists a value twice")),
    }
}

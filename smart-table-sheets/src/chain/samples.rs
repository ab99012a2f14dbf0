//! Cases that try a chain out: one for each row of each table, and one on each side of each boundary.
//!
//! Where a case gives a table's input, it is simply set. Where other tables give it, the inputs for
//! those are taken from an earlier case that led to a fitting value. Where a formula gives it, one
//! number is moved until the formula comes out right. Each attempt is run, to see what it reaches.

use rustc_hash::FxHashMap;
use smart_table_rules::Collect;
use smart_table_rules::datum::{Datum, Symbols};

use super::graph::{Chain, Definition, Step};
use super::question::Question;
use crate::decision::probes::Probe;
use crate::formula::{Formula, Number, Value};
use crate::notation::Kind;

/// So many earlier cases are kept for each value that a table gives, and tried for one row.
const MAX_ATTEMPTS: usize = 12;
/// A value that fits a row is looked for among this many, since a formula may give any number.
const MAX_VALUES_SEARCHED: usize = 500;
/// A formula that is linear comes out right in one move, and one with a few bends in some more.
const MAX_MOVES: usize = 6;

/// A value for each input of the question.
type Case = Vec<Datum<'static>>;

struct Sampler<'c> {
    chain: &'c Chain,
    question: &'c Question,
    cases: Vec<Case>,
    seen: Symbols,
    /// For each input of a table that the case does not give, some of the cases that led to each value.
    leads: FxHashMap<usize, FxHashMap<Datum<'static>, Vec<usize>>>,
    /// For each variable, the inputs of the question that it depends on.
    sources: FxHashMap<usize, Vec<usize>>,
}

impl Question {
    /// The cases. Each has an answer, even if that is that no row matches.
    pub fn samples(&self, chain: &Chain) -> Vec<Vec<Datum<'static>>> {
        let mut sampler = Sampler {
            chain,
            question: self,
            cases: Vec::new(),
            seen: Symbols::default(),
            leads: FxHashMap::default(),
            sources: FxHashMap::default(),
        };
        let steps = &self.steps;
        let probes = steps
            .iter()
            .map(|&step| chain.steps[step].table.probes())
            .collect_vec();
        let mut base = self
            .inputs
            .iter()
            .map(|input| input.column.usual_value())
            .collect_vec();
        // Starting from the first rows, most cases get an answer from the tables that they are not about.
        for (&step, probes) in steps.iter().zip(&probes).rev() {
            if let Some(probe) = probes.first() {
                sampler.set_given(&chain.steps[step], &probe.case, &mut base);
            }
        }
        for &input in steps.iter().flat_map(|&step| &chain.steps[step].inputs) {
            if sampler.position(input).is_none() {
                sampler.leads.insert(input, FxHashMap::default());
            }
        }
        for (&step, probes) in steps.iter().zip(&probes) {
            probes
                .iter()
                .for_each(|probe| sampler.add_probe(step, probe, &base));
        }
        sampler.add(base);
        sampler.cases
    }
}

impl Sampler<'_> {
    /// The input of the question that gives a variable.
    fn position(&self, variable: usize) -> Option<usize> {
        let own = self
            .question
            .inputs
            .iter()
            .position(|input| input.variables.contains(&variable));
        own.or_else(|| match self.chain.variables[variable].definition {
            Definition::Same(other) => self.position(other),
            _ => None,
        })
    }

    fn sources(&mut self, variable: usize) -> Vec<usize> {
        if let Some(known) = self.sources.get(&variable) {
            return known.clone();
        }
        let mut all = Vec::from_iter(self.position(variable));
        if all.is_empty() {
            self.chain
                .uses(variable)
                .into_iter()
                .for_each(|used| all.append(&mut self.sources(used)));
            smart_table_rules::sort::ascending(&mut all);
            all.dedup();
        }
        self.sources.insert(variable, all.clone());
        all
    }

    fn set_given(&self, step: &Step, points: &[i128], case: &mut Case) {
        for (column, &input) in step.inputs.iter().enumerate() {
            if let Some(position) = self
                .position(input)
                .filter(|_| !step.table.space.columns[column].is_blank())
            {
                case[position] = step.table.example(column, points[column]);
            }
        }
    }

    /// What a case makes of a variable.
    fn value(&self, case: &Case, variable: usize) -> Option<Datum<'static>> {
        let mut run = self.question.start(self.chain);
        (case.iter().enumerate())
            .try_for_each(|(input, value)| {
                self.question.give(&mut run, input, value.clone().into())
            })
            .ok()?;
        Some(
            crate::formula::Variables::value(&mut run, variable)
                .ok()?
                .to_datum()
                .into_owned(),
        )
    }

    fn fires(&self, case: &Case, step: usize, row: usize) -> bool {
        (self.question.decide(self.chain, case)).is_ok_and(|run| {
            run.fired
                .iter()
                .any(|fired| fired.step == step && fired.rows.contains(&(row + 1)))
        })
    }

    fn add(&mut self, case: Case) {
        if self.question.decide(self.chain, &case).is_err()
            || !self.seen.insert(&format!("{case:?}"))
        {
            return;
        }
        for input in self.leads.keys().copied().collect_vec() {
            if let Some((value, leads)) = self.value(&case, input).zip(self.leads.get_mut(&input)) {
                let leads = leads.entry(value).or_default();
                leads.extend((leads.len() < MAX_ATTEMPTS).then_some(self.cases.len()));
            }
        }
        self.cases.push(case);
    }

    fn add_probe(&mut self, at: usize, probe: &Probe, base: &Case) {
        let (chain, mut best) = (self.chain, None);
        let (step, way) = (&chain.steps[at], &chain.steps[at].table.ways[probe.way]);
        let is_fed = step
            .inputs
            .iter()
            .any(|&input| self.position(input).is_none());
        for attempt in 0..if is_fed || step.has_guards {
            MAX_ATTEMPTS
        } else {
            1
        } {
            let case = self.attempt(step, probe, attempt, base);
            let has_fired = self.fires(&case, at, way.row);
            if has_fired || best.is_none() {
                best = Some(case);
            }
            if has_fired {
                break;
            }
        }
        let Some(case) = best else { return };
        self.add(case.clone());
        for &(column, point) in &probe.sides {
            let mut beside = case.clone();
            self.steer(
                &mut beside,
                step.inputs[column],
                &step.table.example(column, point),
                0,
            );
            self.add(beside);
        }
    }

    fn attempt(&mut self, step: &Step, probe: &Probe, attempt: usize, base: &Case) -> Case {
        let (way, mut case) = (&step.table.ways[probe.way], base.clone());
        let holds = |column: usize, value: &Datum<'_>| {
            step.table.space.columns[column]
                .point_of_passed(value)
                .is_some_and(|point| way.block[column].contains(point))
        };
        self.set_given(step, &probe.case, &mut case);
        for (column, &input) in step.inputs.iter().enumerate() {
            let Some(leads) = self
                .leads
                .get(&input)
                .filter(|_| !step.table.space.columns[column].is_blank())
            else {
                continue;
            };
            let example = step.table.example(column, probe.case[column]);
            let is_at_hand = attempt == 0 && leads.contains_key(&example);
            let mut fitting = leads
                .keys()
                .take(if is_at_hand { 0 } else { MAX_VALUES_SEARCHED })
                .filter(|value| holds(column, value))
                .cloned()
                .collect_vec();
            smart_table_rules::sort::by(&mut fitting, |a, b| {
                (*a != example, a).cmp(&(*b != example, b))
            });
            let count = fitting.len().max(1);
            self.steer(
                &mut case,
                input,
                fitting.get(attempt % count).unwrap_or(&example),
                attempt / count,
            );
        }
        // An input that this table shares with one before it keeps its value, if that will do.
        for (column, &input) in step.inputs.iter().enumerate() {
            if let Some(position) = self.position(input).filter(|&own| {
                !holds(column, &case[own]) && !step.table.space.columns[column].is_blank()
            }) {
                case[position] = step.table.example(column, probe.case[column]);
            }
        }
        // What a guard looks for is mostly one of its own constants.
        for guard in &step.rows[way.row].guards {
            let mut constants = Vec::new();
            guard.formula.each(&mut |part| {
                if let Formula::Constant(value @ (Value::Text(_) | Value::Number(_))) = part {
                    constants.push(value.to_datum())
                }
            });
            let subject = guard
                .formula
                .variables()
                .first()
                .and_then(|&subject| self.position(subject));
            if let Some((position, constant)) = subject.zip(constants.get(attempt)) {
                case[position] = constant.clone().into_owned();
            }
        }
        case
    }

    /// Changes a case so that a variable has a value, if it finds a way.
    fn steer(&mut self, case: &mut Case, variable: usize, wanted: &Datum<'static>, attempt: usize) {
        if let Some(position) = self.position(variable) {
            return case[position] = wanted.clone();
        }
        let sources = self.sources(variable);
        if let Some(leads) = self
            .leads
            .get(&variable)
            .and_then(|leads| leads.get(wanted))
        {
            let lead = &self.cases[leads[attempt % leads.len()]];
            return sources
                .iter()
                .for_each(|&source| case[source] = lead[source].clone());
        }
        let moved = sources.iter().find_map(|&source| {
            self.solve(case.clone(), source, variable, wanted.as_number()?.into())
        });
        moved.into_iter().for_each(|moved| *case = moved);
    }

    /// Moves one input by the secant method, until a variable has a value.
    fn solve(&self, mut case: Case, input: usize, variable: usize, wanted: Number) -> Option<Case> {
        let miss = |case: &Case| {
            Some(Number::from(self.value(case, variable)?.as_number()?).plus(wanted.negated()))
        };
        let (mut last, mut last_miss) = (Number::from(case[input].as_number()?), miss(&case)?);
        let mut next = last.plus(Number::whole(1));
        for _ in 0..MAX_MOVES {
            let is_whole = self.question.inputs[input].column.kind() == Kind::Integer;
            next = next.to_places(if is_whole { 0 } else { 6 });
            case[input] = next.to_decimal()?.into();
            let next_miss = miss(&case)?;
            let step = next_miss
                .times(next.plus(last.negated()))
                .over(next_miss.plus(last_miss.negated()));
            match step.filter(|_| next_miss != Number::whole(0)) {
                Some(step) => {
                    (last, last_miss, next) = (next, next_miss, next.plus(step.negated()))
                }
                None => return (next_miss == Number::whole(0) || next == last).then_some(case),
            }
        }
        Some(case)
    }
}

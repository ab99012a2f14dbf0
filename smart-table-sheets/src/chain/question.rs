//! What is asked of a chain: which outputs, from which inputs.

use smart_table_rules::Collect;
use smart_table_rules::datum::{Symbols, quoted};

use super::graph::{Chain, Definition, Step, Target, Variable, split_brackets};
use crate::decision::Column;
use crate::formula::{Formula, Language};
use crate::notation::{Kind, folded_name};
use crate::sheet::{TableError, TableErrorKind};

/// A value that a question needs.
#[derive(Debug)]
pub struct Wanted {
    /// How it is read and shown. Each table that has it reads it by its own column.
    pub column: Column,
    /// Its position among the names that the case has, or `None` if it is missing from those.
    pub given: Option<usize>,
    pub(super) variables: Vec<usize>,
}

/// Some targets, and the inputs that they need.
#[derive(Debug)]
pub struct Question {
    /// Each comes after those that it uses.
    pub targets: Vec<Target>,
    /// In the order in which the targets come to them.
    pub inputs: Vec<Wanted>,
    /// The steps that it may run, ascending.
    pub steps: Vec<usize>,
    /// The variable of each output of each target, and how it is shown.
    pub outputs: Vec<(usize, Column)>,
}

struct Walk<'c> {
    chain: &'c Chain,
    /// For each variable, the position of the name that gives it.
    given: Vec<Option<usize>>,
    is_seen: Vec<bool>,
    inputs: Vec<Wanted>,
    steps: Vec<usize>,
}

impl Chain {
    fn variables_of(&self, target: Target) -> Vec<usize> {
        match target {
            Target::Table(step) => self.steps[step].outputs.clone(),
            Target::Decision(variable) => vec![variable],
        }
    }

    /// The folded names and labels of all that a case could give.
    pub fn input_names(&self) -> Symbols {
        let mut names = Symbols::default();
        for own in self
            .variables
            .iter()
            .filter(|own| own.is_used || !matches!(own.definition, Definition::Output(_)))
        {
            let label = own
                .column
                .as_ref()
                .and_then(|column| column.label.as_deref());
            for name in [
                Some(&*own.name),
                label,
                split_brackets(&own.name).map(|(bare, _)| bare),
            ]
            .into_iter()
            .flatten()
            {
                names.add(&folded_name(name));
            }
        }
        names
    }

    /// Whether a DMN file has a variable of exactly this name, which the question does not need.
    pub fn has_own_variable(&self, name: &str, question: &Question) -> bool {
        question
            .inputs
            .iter()
            .all(|input| input.column.name() != name)
            && self
                .variables
                .iter()
                .any(|own| own.language == Language::Feel && own.name == name)
    }

    /// It is that of sheets unless some of it is DMN.
    pub fn language(&self) -> Language {
        self.variables
            .iter()
            .map(|own| own.language)
            .find(|&own| own == Language::Feel)
            .unwrap_or(Language::Sheet)
    }

    /// Whether no other table or formula uses an output.
    pub fn is_final(&self, variable: usize) -> bool {
        !self.variables[variable].is_used
            && self.variables.iter().all(|other| {
                !other.is_used || !other.is_public || !self.is_passed_on_by(variable, other)
            })
    }

    fn is_passed_on_by(&self, output: usize, decision: &Variable) -> bool {
        let Definition::Same(inner) = decision.definition else {
            return false;
        };
        matches!(self.variables[inner].definition, Definition::Table(step) if self.steps[step].outputs.contains(&output))
    }

    /// The names of what a table takes directly: its columns, and what its formulas name. A column
    /// that is a formula is worked out.
    pub fn direct_inputs(&self, step: usize) -> Vec<&str> {
        let (mut pending, mut names) = (self.steps[step].uses.clone(), Vec::new());
        pending.reverse();
        while let Some(variable) = pending.pop() {
            match &self.variables[variable].definition {
                Definition::Formula(formula) if self.steps[step].inputs.contains(&variable) => {
                    pending.extend(formula.variables().into_iter().rev())
                }
                Definition::Function { .. } => {}
                Definition::Refused(error) if error.kind() == TableErrorKind::Unsupported => {}
                _ => names.push(&*self.variables[variable].name),
            }
        }
        names
    }

    /// What some targets need of a case that has these names. It fails if one of them needs what
    /// cannot be worked out.
    pub fn question(&self, targets: &[Target], names: &[&str]) -> Result<Question, TableError> {
        let asked = targets
            .iter()
            .flat_map(|&target| self.variables_of(target))
            .collect_vec();
        let direct = match *targets {
            [Target::Table(step)] => [
                &self.steps[step].uses[..],
                &self.steps[step]
                    .inputs
                    .iter()
                    .flat_map(|&own| self.uses(own))
                    .collect_vec(),
            ]
            .concat(),
            _ => Vec::new(),
        };
        let function = asked
            .first()
            .and_then(|&first| self.variables[first].function);
        let may_be_given = |&at: &usize| {
            let own = &self.variables[at];
            let is_asked = asked.contains(&at) && (targets.len() == 1 || !own.is_used);
            let is_open = own.is_public
                && (own.function.is_none() || own.function == function)
                && !matches!(own.definition, Definition::Function { .. });
            !is_asked && (is_open || direct.contains(&at))
        };
        let open = (0..self.variables.len()).filter(may_be_given).collect_vec();
        let mut walk = Walk {
            chain: self,
            given: vec![None; self.variables.len()],
            is_seen: vec![false; self.variables.len()],
            inputs: Vec::new(),
            steps: Vec::new(),
        };
        for (position, name) in names.iter().enumerate().rev() {
            // In DMN, `fare` and `Fare` may be two things.
            let is_exact = open.iter().any(|&own| self.variables[own].name == *name);
            for &at in &open {
                let own = &self.variables[at];
                let is_near = (own.language == Language::Sheet
                    || !is_exact && !names.contains(&&*own.name))
                    && own.answers_to(name);
                // Beside `price (gross)`, a plain `price` does not mean `price (net)`.
                let has_rival = || {
                    let is_rival = |other: &Variable| {
                        other.origin.source == own.origin.source
                            && other.answers_to(name)
                            && folded_name(&other.name) != folded_name(&own.name)
                    };
                    folded_name(&own.name) != folded_name(name)
                        && open.iter().any(|&other| {
                            is_rival(&self.variables[other])
                                && self.variables[other].column.is_some()
                        })
                };
                if own.name == *name || is_near && !has_rival() {
                    walk.given[at] = Some(position);
                }
            }
        }
        asked
            .iter()
            .try_for_each(|&variable| walk.visit(variable, function))?;
        let mut outputs = Vec::new();
        for &target in targets {
            for (at, variable) in self.variables_of(target).into_iter().enumerate() {
                let own = &self.variables[variable];
                let is_repeated = asked.iter().any(|&other| {
                    other != variable
                        && folded_name(&self.variables[other].name) == folded_name(&own.name)
                });
                outputs.push((
                    variable,
                    match target {
                        Target::Table(step) if is_repeated => self.steps[step].table.outputs[at]
                            .renamed(&format!("{}.{}", self.steps[step].table.name, own.name)),
                        Target::Table(step) => self.steps[step].table.outputs[at].clone(),
                        Target::Decision(_) => self.column_of(variable),
                    },
                ));
            }
        }
        smart_table_rules::sort::ascending(&mut walk.steps);
        walk.steps.dedup();
        Ok(Question {
            steps: walk.steps,
            targets: targets.into(),
            inputs: walk.inputs,
            outputs,
        })
    }

    pub(super) fn column_of(&self, variable: usize) -> Column {
        let own = &self.variables[variable];
        own.column
            .as_deref()
            .cloned()
            .unwrap_or_else(|| Column::open(&own.name, own.ty.kind().unwrap_or(Kind::Text)))
    }
}

impl Walk<'_> {
    /// Whether a variable is only a name or a path for an input, of which the case gives nothing.
    fn is_missing(&self, variable: usize) -> bool {
        self.given[variable].is_none()
            && match self.chain.variables[variable].definition {
                Definition::Given => true,
                Definition::Same(other) | Definition::Part(other, _) => self.is_missing(other),
                _ => false,
            }
    }

    /// The variables of a function get their values from its calls, unless it is `asked` for itself.
    fn visit(&mut self, variable: usize, asked: Option<usize>) -> Result<(), TableError> {
        let (chain, own) = (self.chain, &self.chain.variables[variable]);
        if std::mem::replace(&mut self.is_seen[variable], true) {
            return Ok(());
        }
        let is_open = own.function.is_none() || own.function == asked;
        let has_name = own.is_public
            || own.column.is_some()
            || matches!(own.definition, Definition::Given | Definition::Part(..));
        if self.given[variable].is_none()
            && !(is_open && has_name && self.is_missing(variable) && self.is_named_alike(variable))
        {
            match &own.definition {
                Definition::Refused(error) => return Err(error.clone()),
                &(Definition::Output(step) | Definition::Table(step)) => self.steps.push(step),
                _ => {}
            }
            return chain
                .uses(variable)
                .into_iter()
                .try_for_each(|used| self.visit(used, asked));
        }
        let given = self.given[variable];
        let namesakes = self.inputs.iter().filter(|input| {
            if given.is_some() {
                input.given == given
            } else {
                own.answers_to(input.column.name()) || input.column.is_named(&own.name)
            }
        });
        let others = namesakes
            .flat_map(|input| &input.variables)
            .map(|&other| &chain.variables[other]);
        if let Some((other, [taken, other_unit])) = others.into_iter().find_map(|other| {
            Some((
                other,
                own.column.as_ref()?.other_unit(other.column.as_ref()?)?,
            ))
        }) {
            let problem = format!(
                "is in {taken}, and in {} it is in {other_unit}; use one unit in both",
                other.origin.source
            );
            return Err(own.origin.error(TableErrorKind::Malformed, &problem));
        }
        let is_same = |input: &&mut Wanted| match (given, own.language) {
            (Some(_), _) => input.given == given,
            (None, Language::Sheet) => {
                input.given.is_none()
                    && (own.answers_to(input.column.name()) || input.column.is_named(&own.name))
            }
            (None, Language::Feel) => input.column.name() == own.name,
        };
        match self.inputs.iter_mut().find(is_same) {
            Some(input) if input.column.is_blank() => {
                input.column = chain.column_of(variable);
                input.variables.push(variable);
            }
            Some(input) => input.variables.push(variable),
            None => self.inputs.push(Wanted {
                column: chain.column_of(variable),
                given,
                variables: vec![variable],
            }),
        }
        Ok(())
    }

    /// Whether a variable has the name of the input that it passes on. A decision that only passes
    /// one on has not.
    fn is_named_alike(&self, variable: usize) -> bool {
        let own = &self.chain.variables[variable];
        !matches!(own.definition, Definition::Same(other) if !own.answers_to(&self.chain.variables[other].name))
    }
}

impl Question {
    /// The first input that the case lacks.
    pub fn missing(&self) -> Option<&str> {
        self.inputs
            .iter()
            .find(|input| input.given.is_none())
            .map(|input| input.column.name())
    }

    /// The variables that a case gives.
    pub fn given(&self) -> Vec<usize> {
        self.inputs
            .iter()
            .flat_map(|input| input.variables.iter().copied())
            .collect_vec()
    }

    /// The columns of the tables that test an input.
    pub fn columns<'c>(&self, chain: &'c Chain, input: usize) -> Vec<&'c Column> {
        self.inputs[input]
            .variables
            .iter()
            .filter_map(|&own| chain.variables[own].column.as_deref())
            .collect_vec()
    }

    /// Whether a formula computes with an input, or a cell compares another with it.
    pub fn computes_with(&self, chain: &Chain, input: usize) -> bool {
        let is_named = |formula: &Formula| {
            formula
                .variables()
                .iter()
                .any(|own| self.inputs[input].variables.contains(own))
        };
        let is_in_step = |step: &Step| {
            let is_linked = step
                .table
                .space
                .links
                .iter()
                .flatten()
                .any(|&column| self.inputs[input].variables.contains(&step.inputs[column]));
            is_linked
                || step
                    .rows
                    .iter()
                    .flat_map(|row| row.guards.iter().chain(&row.outputs))
                    .any(|cell| is_named(&cell.formula))
        };
        chain.steps.iter().any(is_in_step)
            || chain.variables.iter().any(
                |own| matches!(&own.definition, Definition::Formula(formula) if is_named(formula)),
            )
    }

    /// The names of its inputs, for a message.
    pub fn list_inputs(&self) -> String {
        self.inputs
            .iter()
            .map(|input| quoted(input.column.name()))
            .join(", ")
    }
}

//! From an [`Instance`] to a model, through the core's public API.

mod connections;
mod counting;
mod element;
mod extension;
mod forms;
mod global;
mod objective;
mod posted;
mod poster;
mod scheduling;
mod sequences;
mod terms;

pub use posted::{Posted, Variable};

use crate::error::Error;
use crate::xcsp3::instance::{Expression, Form, Instance, Origin, Variables};
use poster::Poster;
use smart_table_core::{Algorithm, Constraint, Model, Var};

/// How [`Instance::post`] posts a file.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Options {
    all_variables: bool,
    objective: bool,
    origins: bool,
    algorithm: Algorithm,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            all_variables: false,
            objective: true,
            origins: false,
            algorithm: Algorithm::Auto,
        }
    }
}

impl Options {
    /// Whether to create the variables that nothing constrains, each of which multiplies the number
    /// of solutions. By default they are left out.
    pub fn all_variables(self, all_variables: bool) -> Self {
        Self {
            all_variables,
            ..self
        }
    }

    /// Whether to post the file's objective. By default it is posted.
    pub fn objective(self, objective: bool) -> Self {
        Self { objective, ..self }
    }

    /// Whether to end each rule's name with a number of its own, as in `sum at line 12 #3`, by which
    /// [`Posted::origin`] finds its line and its note. By default that is not done.
    pub fn origins(self, origins: bool) -> Self {
        Self { origins, ..self }
    }

    /// The algorithm for every table that the file becomes: see [`Model::set_table_algorithm`].
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }
}

/// Whatever the function posts is one rule.
struct Rule<F>(F);

impl<F: FnOnce(&mut Model) -> poster::Result<()>> Constraint for Rule<F> {
    fn post_to(self, model: &mut Model) -> poster::Result<()> {
        self.0(model)
    }
}

impl Instance {
    /// Creates the variables in the order of the file and under its names, then posts each
    /// constraint as one rule under its [`name`](crate::xcsp3::Constraint::name).
    ///
    /// Helper variables come after the file's and are functions of them, so the model has exactly
    /// one solution for each of the file's.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TooLarge`](crate::xcsp3::ErrorKind::TooLarge) if a constraint passes a limit. The
    /// model then holds a part of the file.
    pub fn post(self, model: &mut Model, options: Options) -> Result<Posted, Error> {
        let Self {
            file,
            variables: mut declared,
            constraints,
            mut goals,
            mut notes,
        } = self;
        let refused = |origin: &Origin, cause: smart_table_core::Error| {
            let subject = format!("<{}>", origin.tag);
            origin.position.refused(&subject, cause).in_file(&file)
        };
        if let Some(goal) = goals.first().filter(|_| !options.objective) {
            notes.push(format!(
                "the objective of line {} is ignored",
                goal.position.line
            ));
        }
        goals.retain(|_| options.objective);
        for term in goals.iter().flat_map(|goal| goal.cost.terms()) {
            term.walk(&mut |term| {
                if let Expression::Variable(place) = *term {
                    declared.constrained[place as usize] = true;
                }
            });
        }
        let vars = create(&declared, model, options.all_variables);
        let mut posted = Posted {
            declared,
            vars,
            objectives: Vec::new(),
            costs: Vec::new(),
            notes,
            origins: options.origins.then(Vec::new),
        };
        if options.algorithm != Algorithm::Auto {
            model.set_table_algorithm(options.algorithm);
        }
        let (mut last_table, mut weakened) = (None, Vec::new());
        for constraint in constraints {
            let name = posted.rule_name(&constraint.origin);
            let rule = Rule(|model: &mut Model| {
                let mut poster = Poster {
                    model,
                    posted: &posted,
                };
                let Form::Extension {
                    scope,
                    tuples,
                    supports,
                } = &constraint.form
                else {
                    return poster.post(&constraint.form);
                };
                let built = poster.extension(scope, tuples, *supports, last_table.take())?;
                weakened.extend(built.weakened.then_some(constraint.origin.line()));
                last_table = Some(built);
                Ok(())
            });
            model
                .post(rule.named(name))
                .map_err(|cause| refused(&constraint.origin, cause))?;
        }
        posted.notes.extend(weaker_pruning(&weakened));
        if let Some(goal) = goals.first() {
            let tag = if goal.minimize {
                "minimize"
            } else {
                "maximize"
            };
            let origin = Origin::new(tag, goal.position);
            let name = posted.rule_name(&origin);
            let (mut costs, mut objectives) = (Vec::new(), Vec::new());
            let rule = Rule(|model: &mut Model| {
                let posted = &posted;
                let mut poster = Poster { model, posted };
                for goal in &goals {
                    costs.push(poster.cost(&goal.cost)?);
                }
                objectives = poster.objectives(&goals, &costs)?;
                Ok(())
            });
            model
                .post(rule.named(name))
                .map_err(|cause| refused(&origin, cause))?;
            (posted.costs, posted.objectives) = (costs, objectives);
        }
        Ok(posted)
    }
}

fn create(declared: &Variables, model: &mut Model, all: bool) -> Vec<Option<Var>> {
    let create = |place: usize| {
        let values = &declared.domain(place)?.values;
        // An empty domain leaves no solution, whether or not a constraint names its variable.
        (all || declared.constrained[place] || values.is_empty()).then(|| {
            let var = model.int(values.clone());
            model.name(var, declared.name(place));
            var
        })
    };
    (0..declared.domain_of.len()).map(create).collect()
}

fn weaker_pruning(lines: &[u32]) -> Option<String> {
    let tables = match lines {
        [] => return None,
        [line] => format!("the table of line {line} has"),
        [line, more @ ..] => format!("the table of line {line} and {} more have", more.len()),
    };
    Some(format!(
        "{tables} a cycle or a sum of columns in a row: answers are exact, but pruning is weaker"
    ))
}

//! What a file's objective, search and output became in the model.

use std::fmt::Write;

use smart_table_core::{Search, Solution, Var};

use crate::flatzinc::instance::{Output, Phase};
use crate::objective::Objective;

/// The link between a file and the model that it was posted to.
#[derive(Clone, Debug)]
pub struct Posted {
    pub(super) objective: Option<Objective>,
    pub(super) phases: Vec<Phase<Var>>,
    pub(super) warm_start: Vec<(Var, i64)>,
    pub(super) outputs: Vec<Output<Var>>,
    pub(super) has_hidden_choices: bool,
    pub(super) notes: Vec<String>,
}

impl Posted {
    /// What the file optimises, if anything.
    pub fn objective(&self) -> Option<Objective> {
        self.objective
    }

    /// What a user should know about how the file was read, a line each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether the file says in which order to search.
    pub fn has_search_order(&self) -> bool {
        !self.phases.is_empty()
    }

    /// Whether two solutions may have the same [output](Self::output), because some variable is
    /// neither shown nor defined by others.
    pub fn has_hidden_choices(&self) -> bool {
        self.has_hidden_choices
    }

    /// Gives a search the file's search annotations and its warm start.
    ///
    /// The tree alone follows them exactly, and so does any search that lists solutions. The default
    /// search gives them a share of its time.
    pub fn steer<'a>(&self, mut search: Search<'a>) -> Search<'a> {
        for phase in &self.phases {
            search = search.phase(&phase.items, phase.variable, phase.values);
        }
        (self.warm_start.iter()).fold(search, |search, &(var, value)| search.hint(var, value))
    }

    /// A solution as MiniZinc reads it: a line for each output variable or array.
    ///
    /// # Panics
    /// If the solution is of another model.
    pub fn output(&self, solution: &Solution) -> String {
        let mut text = String::new();
        for output in &self.outputs {
            write_output(&mut text, output, solution).expect("a string takes any text");
        }
        text
    }
}

fn write_output(text: &mut String, output: &Output<Var>, solution: &Solution) -> std::fmt::Result {
    let is_array = !output.dimensions.is_empty();
    write!(text, "{} = ", output.name)?;
    if is_array {
        write!(text, "array{}d(", output.dimensions.len())?;
        for (first, last) in &output.dimensions {
            write!(text, "{first}..{last}, ")?;
        }
        text.push('[');
    }
    for (at, var) in output.items.iter().enumerate() {
        let (comma, value): (_, i64) = (if at > 0 { ", " } else { "" }, solution.value(var));
        match output.is_bool {
            true => write!(text, "{comma}{}", value != 0)?,
            false => write!(text, "{comma}{value}")?,
        }
    }
    text.write_str(if is_array { "]);\n" } else { ";\n" })
}

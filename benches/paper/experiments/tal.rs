//! Takes the Element constraints out of an XCSP3 file.

use std::collections::HashSet;
use std::path::Path;

use smart_table_core::{Model, Var};
use smart_table_formats::xcsp3::{Instance, Objective};

use super::element::{Element, Problem};
use crate::Result;
use crate::race::Goal;

/// GACElt keeps a watch for each value of a result.
const MAX_VALUES: u64 = 1 << 20;

/// A file that was given with `--tal`.
pub struct Tal(pub(super) Problem);

impl Tal {
    pub fn open(path: &Path) -> Result<Self> {
        let refuse = |reason: &str| Err(format!("{}: {reason}", path.display()).into());
        let mut instance = Instance::open(path)?;
        let taken = instance.take_constraints(|constraint| constraint.as_element().is_some());
        let mut base = Model::new();
        let posted = instance.post(&mut base, smart_table_formats::xcsp3::Options::default())?;
        let var = |id| {
            posted
                .var(id)
                .ok_or("the reader left out a variable of an <element>")
        };
        let mut elements = Vec::new();
        for constraint in &taken {
            let Some(parts) = constraint.as_element() else {
                continue;
            };
            let list = parts.list.iter().map(|&id| var(id));
            let list = list.collect::<std::result::Result<Vec<Var>, _>>()?;
            let (index, result) = (var(parts.index)?, var(parts.value)?);
            let values = base.declared_values(result)?;
            let span = (values.max().zip(values.min())).map_or(0, |(max, min)| max.abs_diff(min));
            if list
                .iter()
                .chain([&index, &result])
                .collect::<HashSet<_>>()
                .len()
                < list.len() + 2
            {
                return refuse(&format!(
                    "{} repeats a variable, which GACElt does not allow",
                    constraint.name()
                ));
            } else if span >= MAX_VALUES {
                return refuse(&format!(
                    "the value of {} spans more than {MAX_VALUES} integers, too many for GACElt",
                    constraint.name()
                ));
            }
            elements.push(Element {
                index,
                list,
                result,
            });
        }
        if elements.is_empty() {
            return refuse("there is no <element> over variables to compare GACElt on");
        }
        let goal = match posted.objective() {
            Some(Objective::Minimize(cost)) => Goal::Minimize(cost),
            Some(other) => Goal::Maximize(other.var()),
            None => Goal::First,
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Ok(Self(Problem {
            name: name.escape_debug().to_string(),
            base,
            elements,
            goal,
        }))
    }
}

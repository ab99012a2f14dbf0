//! The annotations of the solve item. They change no answer, so one that we lack only gets a note.

use smart_table_core::{NextValues, NextVariable};

use super::Reader;
use super::values::Annotation;
use crate::error::{Position, Result, printable};
use crate::flatzinc::instance::Phase;

/// A file gets no more notes than this about its annotations.
const MAX_NOTES: usize = 20;

fn next_variable(name: &str) -> Option<NextVariable> {
    Some(match name {
        "input_order" => NextVariable::First,
        "first_fail" => NextVariable::FewestValues,
        "anti_first_fail" => NextVariable::MostValues,
        "smallest" => NextVariable::LeastValue,
        "largest" => NextVariable::GreatestValue,
        "occurrence" => NextVariable::MostFilters,
        "most_constrained" => NextVariable::FewestValuesThenMostFilters,
        "max_regret" => NextVariable::GreatestRegret,
        "dom_w_deg" => NextVariable::FewestValuesPerFailure,
        "random_order" => NextVariable::Random,
        _ => return None,
    })
}

fn next_values(name: &str) -> Option<NextValues> {
    Some(match name {
        "indomain" | "indomain_min" => NextValues::Least,
        "indomain_max" => NextValues::Greatest,
        "indomain_middle" => NextValues::Middle,
        "indomain_median" => NextValues::Median,
        "indomain_random" => NextValues::Random,
        "indomain_split" => NextValues::LowerHalf,
        "indomain_reverse_split" => NextValues::UpperHalf,
        "indomain_interval" => NextValues::FirstRange,
        "outdomain_min" => NextValues::AllButLeast,
        "outdomain_max" => NextValues::AllButGreatest,
        "outdomain_median" => NextValues::AllButMedian,
        "outdomain_random" => NextValues::AllButRandom,
        _ => return None,
    })
}

impl Reader<'_> {
    pub(super) fn search(&mut self, annotation: &Annotation<'_>, position: Position) -> Result<()> {
        use Annotation::{Call, List};
        let Call(name, arguments) = annotation else {
            return Err(
                position.malformed("an annotation of the solve item has to start with a name")
            );
        };
        let flaw = || position.malformed(format!("the arguments of `{name}` do not fit it"));
        match (*name, &arguments[..]) {
            ("seq_search" | "warm_start_array", [List(parts)]) => {
                parts
                    .iter()
                    .try_for_each(|part| self.search(part, position))?;
            }
            ("int_search" | "bool_search", [items, Call(variable, _), Call(values, _), ..]) => {
                let phase = Phase {
                    items: items.operands().ok_or_else(flaw)?,
                    variable: next_variable(variable).unwrap_or_else(|| {
                        self.note(format!(
                            "`dom_w_deg` stands in for the annotation `{variable}`"
                        ));
                        NextVariable::FewestValuesPerFailure
                    }),
                    values: next_values(values).unwrap_or_else(|| {
                        self.note(format!(
                            "`indomain_min` stands in for the annotation `{values}`"
                        ));
                        NextValues::Least
                    }),
                };
                self.spend(phase.items.len(), position)?;
                self.instance.phases.push(phase);
            }
            ("warm_start", [items, values]) => {
                let (items, values) = items.operands().zip(values.operands()).ok_or_else(flaw)?;
                self.spend(items.len(), position)?;
                let pairs = items.into_iter().zip(values);
                let hints = pairs.filter_map(|(item, value)| Some((item, value.constant()?)));
                self.instance.warm_start.extend(hints);
            }
            ("restart_none" | "empty_annotation", []) => {}
            _ => self.note(format!("the annotation `{name}` is ignored")),
        }
        Ok(())
    }

    fn note(&mut self, note: String) {
        let (notes, note) = (&mut self.instance.notes, printable(&note));
        if notes.len() < MAX_NOTES && !notes.contains(&note) {
            notes.push(note);
        }
    }
}

//! Parameters, variables and arrays.

use std::sync::Arc;

use smart_table_core::ValueSet;

use super::Reader;
use super::tokens::Token;
use super::values::{Annotation, array_of};
use crate::error::{Position, Result};
use crate::flatzinc::instance::{Argument, Operand, Output, Variable};
use crate::limits::MAX_VARIABLES;

/// The type of a declared name, or of each item of an array.
#[derive(Clone, PartialEq)]
enum Base {
    Bool,
    Int(Option<Arc<ValueSet>>),
    Set,
    Float,
}

impl Reader<'_> {
    pub(super) fn declaration(&mut self) -> Result<()> {
        let length = self.array_length()?;
        let is_variable = self.values.tokens.accept("var")?;
        let base = self.base()?;
        self.values.tokens.expect(":")?;
        let (position, name) = (self.values.tokens.position(), self.values.tokens.name()?);
        match (&base, is_variable) {
            (Base::Float, true) => {
                return Err(position.unsupported(format!("the float variable `{name}`")));
            }
            (Base::Float, false) => {
                return Err(position.unsupported(format!("the float parameter `{name}`")));
            }
            (Base::Set, true) => {
                let advice = "with the library of `smart-table minizinc install`, MiniZinc makes Booleans of it";
                let refusal = position.unsupported(format!("the set variable `{name}`"));
                return Err(refusal.with_remark(advice.into()));
            }
            _ => {}
        }
        let annotations = self.values.annotations()?;
        let value = if self.values.tokens.accept("=")? {
            let value = self.values.argument()?;
            self.spend(value.operands().len(), position)?;
            if !fits(&value, &base, length, is_variable) {
                return Err(position.malformed(format!("the value of `{name}` is not of its type")));
            }
            self.restrict(&value, &base);
            value
        } else if is_variable {
            self.new_variables(name, &base, length, position)?
        } else {
            return Err(self.values.tokens.expected("`=`"));
        };
        self.output(name, &value, &base, &annotations, position)?;
        match self.values.names.insert(name, value) {
            Some(_) => Err(position.malformed(format!("`{name}` is declared twice"))),
            None => Ok(()),
        }
    }

    /// `None` if what is declared is no array.
    fn array_length(&mut self) -> Result<Option<usize>> {
        let tokens = &mut self.values.tokens;
        if !tokens.accept("array")? {
            return Ok(None);
        }
        tokens.expect("[")?;
        if tokens.next != Token::Int(1) {
            return Err(tokens.expected("an array's first index, which is 1"));
        }
        tokens.take()?;
        tokens.expect("..")?;
        let length = usize::try_from(tokens.int()?).unwrap_or(0);
        tokens.expect("]")?;
        tokens.expect("of")?;
        Ok(Some(length))
    }

    fn base(&mut self) -> Result<Base> {
        let is_set = self.values.tokens.accept("set")?;
        if is_set {
            self.values.tokens.expect("of")?;
        }
        let tokens = &mut self.values.tokens;
        let base = match tokens.next {
            Token::Name("bool") => tokens.take().map(|_| Base::Bool)?,
            Token::Name("int") => tokens.take().map(|_| Base::Int(None))?,
            Token::Name("float") | Token::Float => {
                while !matches!(tokens.next, Token::Mark(":") | Token::End) {
                    tokens.take()?;
                }
                return Ok(Base::Float);
            }
            Token::Int(_) | Token::Mark("{") => match self.values.single()? {
                Argument::Set(values) => Base::Int(Some(values)),
                _ => return Err(self.values.tokens.expected("`..`")),
            },
            _ => return Err(tokens.expected("a declaration, a constraint or the solve item")),
        };
        Ok(if is_set { Base::Set } else { base })
    }

    fn new_variables(
        &mut self,
        name: &str,
        base: &Base,
        length: Option<usize>,
        position: Position,
    ) -> Result<Argument> {
        if length.unwrap_or(1) > MAX_VARIABLES.saturating_sub(self.instance.variables.len()) {
            return Err(position.too_large(format!(
                "the file passes the limit of {MAX_VARIABLES} variables"
            )));
        }
        let Some(length) = length else {
            return Ok(self.new_variable(name.into(), base));
        };
        let cell = |index| self.new_variable(format!("{name}[{index}]").into(), base);
        let cells = Vec::from_iter((1..=length).map(cell));
        Ok(array_of(cells.iter()).expect("the cells are variables"))
    }

    fn new_variable(&mut self, name: Box<str>, base: &Base) -> Argument {
        let operand = Operand::Variable(self.instance.variables.len());
        let (values, argument) = match base {
            Base::Int(values) => (values.as_deref().cloned(), Argument::Int(operand)),
            _ => (Some(ValueSet::from_iter([0..=1])), Argument::Bool(operand)),
        };
        self.instance.variables.push(Variable { name, values });
        argument
    }

    /// A declaration with a value is another name for that, but its type still has to hold.
    fn restrict(&mut self, value: &Argument, base: &Base) {
        let Base::Int(Some(allowed)) = base else {
            return;
        };
        for &operand in value.operands() {
            match operand {
                Operand::Variable(place) => {
                    let values = &mut self.instance.variables[place].values;
                    *values = Some(values.as_ref().unwrap_or(allowed).intersection(allowed));
                }
                Operand::Constant(value) if allowed.contains(value) => {}
                // A variable without values leaves the model no solution.
                Operand::Constant(_) => {
                    drop(self.new_variable("".into(), &Base::Int(Some(Arc::default()))))
                }
            }
        }
    }

    fn output(
        &mut self,
        name: &str,
        value: &Argument,
        base: &Base,
        annotations: &[Annotation<'_>],
        position: Position,
    ) -> Result<()> {
        let (as_array, as_single) = (
            Annotation::find(annotations, "output_array"),
            Annotation::find(annotations, "output_var"),
        );
        let dimensions = match (value, as_array, as_single) {
            (_, None, None) => return Ok(()),
            (Argument::Int(_) | Argument::Bool(_), None, _) => Some(Vec::new()),
            (Argument::Array(array), Some([Annotation::List(ranges)]), None) => {
                dimensions(ranges, array.items.len())
            }
            _ => None,
        };
        let flaw =
            || position.malformed(format!("the output annotation of `{name}` does not fit it"));
        self.instance.outputs.push(Output {
            name: name.into(),
            dimensions: dimensions.ok_or_else(flaw)?,
            is_bool: *base == Base::Bool,
            items: value.operands().to_vec(),
        });
        Ok(())
    }
}

/// The ends of some index sets, if they make an array of this length.
fn dimensions(ranges: &[Annotation<'_>], length: usize) -> Option<Vec<(i64, i64)>> {
    let ends = |range: &Annotation<'_>| match range {
        &Annotation::Range(first, last) => Some((first, last)),
        Annotation::Value(Argument::Set(set)) if set.ranges().count() <= 1 => {
            Some((set.min().unwrap_or(1), set.max().unwrap_or(0)))
        }
        _ => None,
    };
    let dimensions: Vec<_> = ranges.iter().map(ends).collect::<Option<_>>()?;
    let sizes = dimensions
        .iter()
        .map(|&(first, last)| (i128::from(last) - i128::from(first) + 1).max(0));
    (!ranges.is_empty() && sizes.fold(1, i128::saturating_mul) == length as i128)
        .then_some(dimensions)
}

fn fits(value: &Argument, base: &Base, length: Option<usize>, is_variable: bool) -> bool {
    let is_of_type = match (value, base) {
        (Argument::Int(_), Base::Int(_))
        | (Argument::Bool(_), Base::Bool)
        | (Argument::Set(_), Base::Set) => length.is_none(),
        (Argument::Sets(sets), Base::Set) => length == Some(sets.len()),
        (Argument::Array(array), _) if array.items.is_empty() => length == Some(0),
        (Argument::Array(array), Base::Int(_) | Base::Bool) => {
            length == Some(array.items.len()) && array.has_integers != (*base == Base::Bool)
        }
        _ => false,
    };
    is_of_type && (is_variable || value.variables().next().is_none())
}

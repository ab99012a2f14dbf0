//! Finds a constraint's predicate, and checks the types and the lengths of its arguments.

use super::Reader;
use super::values::{Annotation, Values};
use crate::error::{Position, Result};
use crate::flatzinc::instance::{Argument, Call, Operand, Reification};
use crate::flatzinc::predicates::{
    Condition, Function, Global, Predicate, REIFIED_WITHOUT_SUFFIX, Signature, Type,
};

impl Reader<'_> {
    pub(super) fn constraint(&mut self) -> Result<()> {
        let (position, written) = (self.values.tokens.position(), self.values.tokens.name()?);
        let (&(name, predicate, types), mut reification) = self.signature(written, position)?;
        self.values.tokens.expect("(")?;
        let arguments = self.values.list(")", Values::argument)?;
        if written == name
            && arguments.len() > types.len()
            && REIFIED_WITHOUT_SUFFIX.contains(&name)
        {
            reification = Reification::Full;
        }
        let flag = (reification != Reification::None).then_some(&Type::Bool);
        let (expected, given) = (types.iter().chain(flag).count(), arguments.len());
        if given != expected {
            return Err(position.malformed(format!(
                "`{written}` has {given} arguments, but takes {expected}"
            )));
        }
        for (at, (argument, &wanted)) in (1..).zip(arguments.iter().zip(types.iter().chain(flag))) {
            if !is_of_type(argument, wanted) {
                let wanted = wanted.description();
                return Err(
                    position.malformed(format!("argument {at} of `{written}` has to be {wanted}"))
                );
            }
            // The rows of a table are held once, however many constraints name them.
            if (predicate, at) != (Predicate::Holds(Condition::Table), 2) {
                self.spend(argument.operands().len(), position)?;
            }
        }
        let defines = match Annotation::find(&self.values.annotations()?, "defines_var") {
            Some([Annotation::Value(defined)]) => defined.variables().next(),
            _ => None,
        };
        let call = Call {
            name,
            predicate,
            reification,
            arguments,
            defines,
            position,
        };
        if !has_fitting_lengths(&call) {
            return Err(position.malformed(format!(
                "the lengths of the arrays of `{written}` do not fit together"
            )));
        }
        self.instance.calls.push(call);
        Ok(())
    }

    fn signature(
        &self,
        written: &str,
        position: Position,
    ) -> Result<(&'static Signature, Reification)> {
        let (name, reification) = match written.rsplit_once('_') {
            Some((name, "reif")) => (name, Reification::Full),
            Some((name, "imp")) => (name, Reification::Half),
            _ => (written, Reification::None),
        };
        match self.signatures.get(name) {
            Some(&found)
                if reification == Reification::None || matches!(found.1, Predicate::Holds(_)) =>
            {
                Ok((found, reification))
            }
            _ if name.contains("float") => {
                Err(position.unsupported(format!("the constraint `{written}` on floats")))
            }
            _ => {
                let advice = "compile the model with `minizinc -c --solver smart-table`";
                Err(position
                    .unsupported(format!("the constraint `{written}`"))
                    .with_remark(advice.into()))
            }
        }
    }
}

/// A Boolean may stand for the integer 0 or 1, but not the other way round.
fn is_of_type(argument: &Argument, wanted: Type) -> bool {
    match (argument, wanted) {
        (Argument::Int(_), Type::Int) | (Argument::Bool(_), Type::Int | Type::Bool) => true,
        (Argument::Int(operand) | Argument::Bool(operand), Type::Constant) => {
            matches!(operand, Operand::Constant(_))
        }
        (Argument::Set(_), Type::Set)
        | (Argument::Sets(_), Type::Sets)
        | (Argument::Array(_), Type::Ints) => true,
        (Argument::Array(array), Type::Bools) => !array.has_integers,
        (Argument::Array(array), Type::Constants) => !array.has_variables,
        (Argument::Array(array), Type::Sets) => array.items.is_empty(),
        _ => false,
    }
}

fn has_fitting_lengths(call: &Call) -> bool {
    let length = |at: usize| call.operands(at).len() + call.sets(at).len();
    let are_equal = |arguments: &[usize]| {
        arguments
            .iter()
            .all(|&at| length(at) == length(arguments[0]))
    };
    match call.predicate {
        Predicate::Holds(Condition::Linear(_)) | Predicate::Whole(Global::BinPacking) => {
            are_equal(&[0, 1])
        }
        Predicate::Holds(Condition::Table) => length(0) > 0 && length(1).is_multiple_of(length(0)),
        Predicate::Computes(Function::IfThenElse) => length(0) + 1 == length(1),
        Predicate::Whole(Global::Cardinality) => are_equal(&[1, 2]),
        Predicate::Whole(Global::CardinalityBetween | Global::Mdd) => are_equal(&[1, 2, 3]),
        Predicate::Whole(Global::Cumulative) => are_equal(&[0, 1, 2, 3]),
        Predicate::Whole(Global::NoOverlap) => {
            are_equal(&[0, 1]) && length(0).is_multiple_of(length(2)) && length(0) >= length(2)
        }
        Predicate::Whole(Global::Regular | Global::RegularNfa) => {
            (length(2) as u64).is_multiple_of(call.set(1).size())
        }
        _ => true,
    }
}

//! Adding expressions to a model: as constraints, and as the definitions of variables.

use smart_table_rules::Relation;

use super::linear;
use super::term::{Operation, PLACE, Term, Weights};
use super::translate::{Partial, Translator};
use super::typed::Expr;
use crate::error::Error;
use crate::formula::{Formula, Id, Interval};
use crate::model::constraint::{Constraint, OwnLabel};
use crate::model::data::{Model, Statement};
use crate::model::items::Marks;
use crate::model::label::Label;
use crate::model::sum::NormalSum;
use crate::model::table::{Sense, SmartTable};
use crate::stack;
use crate::var::{Value, Var};

/// The negation of a table with up to this many rows may well be one table again.
const FEW_ROWS: usize = 8;

impl Constraint for Expr<bool> {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        if let Term::Compound(compound) = &self.term {
            match &compound.operation {
                Operation::Linear(weights, relation) => {
                    return post_linear(model, weights, &compound.operands, *relation);
                }
                &Operation::Compare(relation) => {
                    if let Some(sum) = linear::if_long(&compound.operands, relation) {
                        return sum.post_to(model);
                    }
                }
                Operation::Table(table) => return table.clone().allow_cycles().post_to(model),
                _ => {}
            }
        }
        post_condition(model, &self.term)
    }
}

impl Constraint for SmartTable {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        let table = self.checked(model)?;
        if let Some(global) = self.stand_in(&table, model) {
            model.add(Statement::Global(global));
            return Ok(());
        }
        match self.sense {
            Sense::Allowed => self.refuse_cycles()?,
            Sense::Negated if table.rows.len() <= FEW_ROWS && table.row_names.is_none() => {
                return post_condition(model, &Expr::<bool>::from(self).term);
            }
            Sense::Negated | Sense::Forbidden => {}
        }
        model.add(Statement::Table(table));
        Ok(())
    }

    fn label(&self) -> OwnLabel {
        OwnLabel((self.origin.as_ref()).map(|origin| Label::Source(origin.file, origin.line)))
    }
}

fn post_linear(
    model: &mut Model,
    weights: &Weights,
    operands: &[Term],
    relation: Relation,
) -> Result<(), Error> {
    let vars = operands.iter().map(|operand| match *operand {
        Term::Variable(var) => var,
        _ => unreachable!("a linear constraint adds up variables"),
    });
    let vars = model.ids_of(vars, || linear::PLACE.into())?;
    let terms = weights.coefficients.iter().copied().zip(vars).collect();
    let sum = NormalSum::new(&model.vars, terms, relation, weights.constant);
    let place = linear::PLACE.into();
    model.add(Statement::Sum(sum.ok_or(Error::Overflow { place })?));
    Ok(())
}

fn post_condition(model: &mut Model, term: &Term) -> Result<(), Error> {
    with_formula(model, term, |model, formula, partial| {
        let holds = formula.truth(partial.value);
        // An index in range is one more entry for the table that a lookup becomes. A division
        // becomes none, and joining it would only keep the other parts from becoming one.
        if formula.has_lookup() {
            let both = formula.all(vec![partial.defined, holds]);
            return require(model, formula, both);
        }
        require_a_value(model, formula, partial)?;
        require(model, formula, holds)
    })
}

/// Translates `term`, and lets `work` state something about it.
fn with_formula<R: Send>(
    model: &mut Model,
    term: &Term,
    work: impl FnOnce(&mut Model, &mut Formula, Partial) -> Result<R, Error> + Send,
) -> Result<R, Error> {
    model.deepest = model.deepest.max(term.depth());
    stack::with_room(term.depth(), || {
        let mut translator = Translator::new(model);
        let partial = translator.term(term)?;
        let mut formula = translator.formula;
        work(model, &mut formula, partial)
    })
}

fn require_a_value(model: &mut Model, formula: &Formula, term: Partial) -> Result<(), Error> {
    match formula.bounds(term.defined) {
        Interval::TRUE => refuse_overflow(formula),
        _ => require(model, formula, term.defined),
    }
}

fn require(model: &mut Model, formula: &Formula, predicate: Id) -> Result<(), Error> {
    refuse_overflow(formula)?;
    let condition = model.share_program(formula, predicate);
    model.add(Statement::Condition(condition));
    Ok(())
}

fn refuse_overflow(formula: &Formula) -> Result<(), Error> {
    match formula.overflowed {
        true => Err(Error::Overflow {
            place: PLACE.into(),
        }),
        false => Ok(()),
    }
}

impl Model {
    /// A variable that equals an expression: a `Var` for a number, and a `Var<bool>` for a
    /// condition or a table. Its domain is worked out from those of the expression's variables.
    ///
    /// It changes no count of solutions, except that there is none where the expression has no
    /// value, as with an index out of range. An expression that is just a variable gives that one.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let (width, height) = (model.int(1..=4), model.int(1..=4));
    /// let area = model.define(expr!(width * height))?;
    /// let square = model.define(expr!(width == height))?;
    /// model.post(constraint!(!square))?;
    /// assert_eq!(model.search().maximize(area).solution().unwrap().value(area), 12);
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`post`](Self::post), and if the value may not fit an `i64`.
    #[track_caller]
    pub fn define<T: Value>(&mut self, expression: impl Into<Expr<T>>) -> Result<Var<T>, Error> {
        let term = expression.into().term;
        self.as_one_definition(None, &mut |model| {
            with_formula(model, &term, define::<T>).map(Var::as_int)
        })
        .map(|var| self.var(var.id))
    }

    /// A new variable that is the sum of some shares, and that a configurator keeps as a weight.
    /// The variable and its rule both get the name.
    pub(crate) fn total(&mut self, name: &str, shares: &[Var]) -> Result<Var, Error> {
        let total = self.as_one_definition(Some(Label::Name(name.into())), &mut |model| {
            let ids = model.ids_of(shares.iter().copied(), || name.into())?;
            let bounds = ids
                .iter()
                .map(|&share| Interval::of(model.values_of(share)));
            let bounds = bounds.fold(Interval::point(0), Interval::plus);
            if !bounds.fits_i64() {
                let reason = "has shares whose sum may not fit the limit of 64 bits";
                return Err(Error::invalid_argument(name, reason));
            }
            let total: Var = model.declare(bounds.to_set());
            let terms = shares.iter().map(|&share| (1, share)).chain([(-1, total)]);
            Expr::<bool>::new(terms, Relation::Eq, 0).post_to(model)?;
            Ok(total)
        })?;
        self.totals.push(total.id);
        Ok(self.name(total, name))
    }

    /// Makes a rule of one item, out of what defines a variable.
    #[track_caller]
    fn as_one_definition(
        &mut self,
        label: Option<Label>,
        define: &mut dyn FnMut(&mut Self) -> Result<Var, Error>,
    ) -> Result<Var, Error> {
        let mut defined = None;
        self.as_one_rule(label, |model| {
            model.as_item(Marks::NONE, &mut |model| {
                define(model).map(|var| defined = Some(var))
            })
        })?;
        Ok(defined.expect("the item was posted"))
    }
}

fn define<T: Value>(
    model: &mut Model,
    formula: &mut Formula,
    term: Partial,
) -> Result<Var<T>, Error> {
    require_a_value(model, formula, term)?;
    let value = term.value;
    if let Some(var) = formula.var(value)
        && model.vars[var as usize].value_names == T::NAMES
    {
        return Ok(Var::new(var, model.vars[var as usize].tag));
    }
    if !formula.bounds(value).fits_i64() {
        let reason = "has a term whose value may not fit the limit of 64 bits";
        return Err(Error::invalid_argument(PLACE, reason));
    }
    let var: Var<T> = model.declare(formula.values(value));
    // Lowering will state this equation, and has no way to report that it overflows.
    let column = formula.column(var.id, model.values_of(var.id));
    formula.compare(column, Relation::Eq, value);
    refuse_overflow(formula)?;
    let term = model.share_program(formula, value);
    model.add(Statement::Definition { var: var.id, term });
    Ok(var)
}

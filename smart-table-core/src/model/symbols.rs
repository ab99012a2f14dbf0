//! Variables whose values are strings that are known only at run time.

use std::sync::Arc;

use smart_table_rules::ValueSet;
use smart_table_rules::datum::Format;
use smart_table_rules::datum::Symbols;
use smart_table_rules::datum::quoted;

use super::data::Model;
use crate::error::Error;
use crate::var::Var;

impl Model {
    /// A variable whose values 0, 1, 2 and so on have these names. Explanations and
    /// [`describe`](Self::describe) show the names.
    ///
    /// A name that is there twice makes the model invalid, as for [`int`](Self::int). Comparing two
    /// such variables compares their positions, so [`post`](Self::post) refuses that unless their
    /// lists agree as far as the shorter goes.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let colors = ["black", "red", "gold"];
    /// let (body, roof) = (model.symbols(colors), model.symbols(colors));
    /// let gold = model.symbol_value(body, "gold")?;
    /// model.post(constraint!(body == gold && roof == body))?;
    ///
    /// let car = model.solve().unwrap();
    /// assert_eq!(model.symbol_name(roof, car.value(roof))?, "gold");
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    pub fn symbols(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Var {
        let symbols = distinct(names).unwrap_or_else(|error| {
            self.flaw.get_or_insert(error);
            Symbols::default()
        });
        let var: Var = self.declare(ValueSet::between(0, symbols.names.len() as i128 - 1));
        self.formats.insert(var.id, Format::Text(Arc::new(symbols)));
        var
    }

    /// A variable that takes only some of a list of symbols, and can be compared with any other of that list.
    ///
    /// An `allowed` name that is not in the list makes the model invalid.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let pins = ["PA9", "PB6", "PB8"];
    /// let tx = model.symbols_among(pins, ["PA9", "PB6"]);
    /// let scl = model.symbols_among(pins, ["PB6", "PB8"]);
    /// model.post(all_different([tx, scl]))?;
    /// assert_eq!(model.solutions().count(), 3);
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    pub fn symbols_among(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        allowed: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Var {
        let var = self.symbols(names);
        let values = allowed.into_iter().map(|name| {
            let reason = || format!("{} is not in the list", quoted(name.as_ref()));
            (self.symbol_value(var, name.as_ref()))
                .map_err(|_| Error::invalid_argument("symbols_among", reason()))
        });
        match values.collect() {
            Ok(values) => self.vars[var.id as usize].values = values,
            Err(error) => self.flaw = self.flaw.take().or(Some(error)),
        }
        var
    }

    /// The value that has a name, for a variable of [`symbols`](Self::symbols) or of a
    /// [`Catalogue`](crate::Catalogue).
    ///
    /// # Errors
    /// If the variable is no such one of this model, or has no such value.
    pub fn symbol_value(&self, var: Var, name: &str) -> Result<i64, Error> {
        let (symbols, values) = self.symbols_of(var, "symbol_value")?;
        let value = symbols.find(name).map(|position| position as i64);
        value
            .filter(|&value| values.contains(value))
            .ok_or_else(|| {
                let reason = format!("{} is not among the variable's symbols", quoted(name));
                Error::invalid_argument("symbol_value", reason)
            })
    }

    /// The name of such a value.
    ///
    /// # Errors
    /// As for [`symbol_value`](Self::symbol_value).
    pub fn symbol_name(&self, var: Var, value: i64) -> Result<&str, Error> {
        let (symbols, values) = self.symbols_of(var, "symbol_name")?;
        let name = symbols
            .names
            .get(value as usize)
            .filter(|_| values.contains(value));
        name.map(String::as_str).ok_or_else(|| {
            let reason = format!("{value} is not among the variable's values");
            Error::invalid_argument("symbol_name", reason)
        })
    }

    /// Makes the values of some variables positions in one list, as an XCSP3 file has them.
    #[doc(hidden)]
    pub fn name_values(
        &mut self,
        vars: impl Iterator<Item = Var>,
        names: &[String],
    ) -> Result<(), Error> {
        let format = Format::Text(Arc::new(distinct(names)?));
        for id in self.ids_of(vars, || "name_values".into())? {
            self.formats.insert(id, format.clone());
        }
        Ok(())
    }

    fn symbols_of(&self, var: Var, place: &str) -> Result<(&Symbols, &ValueSet), Error> {
        let id = self.id_of(var).ok_or_else(|| Error::foreign(place))?;
        match self.formats.get(&id) {
            Some(Format::Text(symbols)) => Ok((symbols, self.values_of(id))),
            _ => Err(Error::invalid_argument(
                place,
                "the variable's values have no names",
            )),
        }
    }
}

pub(crate) fn distinct(names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Symbols, Error> {
    let mut symbols = Symbols::default();
    for (position, name) in names.into_iter().enumerate() {
        if symbols.add(name.as_ref()) != position {
            let reason = format!("{} is in the list twice", quoted(name.as_ref()));
            return Err(Error::invalid_argument("symbols", reason));
        }
    }
    Ok(symbols)
}

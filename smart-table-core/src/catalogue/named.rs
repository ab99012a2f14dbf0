//! A model with its variables by name.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smart_table_rules::datum::Format;
use smart_table_rules::{Relation, sort};
use smart_table_sheets::catalogue::{self, Caption, QuoteLine, Sheets};
use smart_table_sheets::notation::{find_without_unit, folded_case, folded_name};
use smart_table_sheets::sheet::{Input, Source, TableError, TableErrorKind};

use super::computing;
use super::error::{ChoiceError, quoted, suggestion};
use super::posting::Frame;
use super::variable::Variable;
use crate::configure::Decision;
use crate::error::Error;
use crate::model::Model;
use crate::model::symbols::distinct;
use crate::solution::Solution;
use crate::var::{Value, Var};

/// Stands for the position of a variable where several have the same folded name.
const AMBIGUOUS: usize = usize::MAX;

/// A choice is split at no more than this many of its signs. No real name has more, and a text of
/// nothing but signs would otherwise take quadratic time.
const MAX_SIGNS_TRIED: usize = 8;

/// Longer ones come before their own beginnings.
const SIGNS: [(&str, Relation); 6] = [
    ("!=", Relation::Ne),
    ("<=", Relation::Le),
    (">=", Relation::Ge),
    ("=", Relation::Eq),
    ("<", Relation::Lt),
    (">", Relation::Gt),
];

/// A model whose variables and values are known by name.
///
/// [`open`](Self::open) makes one of a shop's spreadsheets, and [`new`](Self::new) of any model.
/// It reads choices from text, words their conflicts, and saves them. It holds no choices itself:
/// those are a [`Configurator`](crate::Configurator)'s.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (frame, gears) = (model.symbols(["city", "road"]), model.int([3, 11, 22]));
/// model.name(frame, "frame");
/// model.name(gears, "gears");
/// let road = model.symbol_value(frame, "road")?;
/// model.post(constraint!(frame == road => gears > 3))?;
///
/// let bikes = Catalogue::new(model)?;
/// let mut bike = Configurator::new(bikes.model())?;
/// bike.decide([bikes.decision("frame=road")?, bikes.decision("gears<=20")?])?;
/// assert!(bike.valid_values()?.values(bikes.var("gears")?).eq([11]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Catalogue {
    model: Model,
    variables: Vec<Variable>,
    /// Empty unless it was read from sheets. Then its variables are these, in the same order.
    pub(super) data: Arc<Sheets>,
    by_name: FxHashMap<String, usize>,
    by_var: FxHashMap<Var, usize>,
    /// Made when it is first needed, which for a large model may be never.
    by_folded_name: OnceLock<FxHashMap<String, usize>>,
}

impl Catalogue {
    /// Reads a folder of sheets, a workbook or a single sheet. Workbooks need the feature
    /// `workbooks`. Columns of one name are one variable, and each sheet is a rule.
    ///
    /// # Errors
    /// With the file, the worksheet and the cell, if a sheet cannot be read or understood.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, TableError> {
        Self::read(Input::Disk(path.as_ref()))
    }

    /// As [`open`](Self::open), for the name and the contents of one file, or of each file of a
    /// folder.
    ///
    /// ```
    /// use smart_table_core::Catalogue;
    ///
    /// let catalogue = Catalogue::from_bytes([
    ///     ("frames.csv", "frame, wheel\ncity, 28\nfolding, 16\n"),
    ///     ("tyres.csv", "tyre, wheel\nslick, 28\ntouring, 28\ntouring, 16\n"),
    /// ])?;
    /// assert_eq!(catalogue.model().solutions().count(), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn from_bytes(
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
    ) -> Result<Self, TableError> {
        Input::with_files(files, Self::read)
    }

    fn read(input: Input<'_>) -> Result<Self, TableError> {
        let data = Arc::new(catalogue::read(input)?);
        let post = || {
            let mut frame = Frame::new(&data)?;
            (0..data.sheets.len()).try_for_each(|sheet| frame.post(&data, sheet))?;
            computing::post(&mut frame, &data)?;
            Ok(frame)
        };
        let Frame { model, vars, .. } = post().map_err(|error: Error| {
            Source::new(input.path()).error(TableErrorKind::TooLarge, error)
        })?;
        let variables = data.variables.iter().zip(vars).map(|(own, var)| Variable {
            name: own.name.clone(),
            var,
            values: model.values_of(var.id).clone(),
            format: own.format.clone(),
            is_total: own.is_total,
            sheet: (!own.is_total).then(|| data.sheets[own.sheet].name.clone()),
            extra: own.extra.clone(),
            default: own.default,
        });
        let variables = variables.collect();
        Ok(Self::of_parts(model, variables, data))
    }

    /// The catalogue of a model's [named](Model::name) variables, in the order of their creation.
    ///
    /// # Errors
    /// If two variables have the same name, or the model is invalid.
    pub fn new(model: Model) -> Result<Self, Error> {
        if let Some(flaw) = &model.flaw {
            return Err(flaw.clone());
        }
        let mut variables = Vec::with_capacity(model.names.len());
        for (id, declared) in (0..).zip(&model.vars) {
            let Some(name) = model.names.get(&id) else {
                continue;
            };
            let format = match (model.formats.get(&id), declared.value_names) {
                (Some(format), _) => format.clone(),
                (None, []) => Format::INTEGER,
                (None, names) if names == bool::NAMES => Format::Bool,
                (None, names) => Format::Text(Arc::new(distinct(names)?)),
            };
            variables.push(Variable {
                name: name.clone(),
                var: Var::new(id, declared.tag),
                values: declared.values.clone(),
                format,
                is_total: model.totals.contains(&id),
                sheet: None,
                extra: None,
                default: None,
            });
        }
        let catalogue = Self::of_parts(model, variables, Arc::default());
        let mut names = catalogue.variables.iter().map(Variable::name).enumerate();
        match names.find(|&(at, name)| catalogue.by_name[name] != at) {
            Some((_, name)) => {
                let reason = format!("two variables have the name {}", quoted(name));
                Err(Error::invalid_argument("a catalogue", reason))
            }
            None => Ok(catalogue),
        }
    }

    fn of_parts(model: Model, variables: Vec<Variable>, data: Arc<Sheets>) -> Self {
        Self {
            model,
            data,
            by_name: variables
                .iter()
                .map(|own| own.name.clone())
                .zip(0..)
                .collect(),
            by_var: variables.iter().map(Variable::var).zip(0..).collect(),
            by_folded_name: OnceLock::new(),
            variables,
        }
    }

    /// The model, for a [`Configurator`](crate::Configurator) or a search.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Its options, their properties and its totals. A sheet's own share of a total is none of them.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// Whether it was read from sheets.
    pub fn has_sheets(&self) -> bool {
        !self.data.sheets.is_empty()
    }

    /// What was read, with the variables in the order of [`variables`](Self::variables). It is empty
    /// unless it [has sheets](Self::has_sheets).
    #[doc(hidden)]
    pub fn sheets(&self) -> &Sheets {
        &self.data
    }

    /// The variable of this name. The name of a sheet's column may be written in any letter case,
    /// and with or without spaces and underscores.
    ///
    /// # Errors
    /// If there is none. The message suggests the nearest name.
    pub fn variable(&self, name: &str) -> Result<&Variable, ChoiceError> {
        self.find(name).ok_or_else(|| {
            let advice = suggestion(name, self.variables.iter().map(Variable::name));
            ChoiceError::UnknownVariable(format!("there is no variable {}{advice}", quoted(name)))
        })
    }

    /// The model's variable of this name.
    ///
    /// # Errors
    /// As for [`variable`](Self::variable).
    pub fn var(&self, name: &str) -> Result<Var, ChoiceError> {
        self.variable(name).map(Variable::var)
    }

    /// The catalogue's variable for one of its model's, if that has a name.
    pub fn variable_of<T>(&self, var: Var<T>) -> Option<&Variable> {
        self.position(var.as_int()).map(|at| &self.variables[at])
    }

    pub(super) fn position(&self, var: Var) -> Option<usize> {
        self.by_var.get(&var).copied()
    }

    fn find(&self, name: &str) -> Option<&Variable> {
        match self.has_sheets() {
            true => self.variable_in_cell(name),
            false => self.by_name.get(name).map(|&at| &self.variables[at]),
        }
    }

    /// The variable that a spreadsheet's heading names, in any letter case if that leaves just one.
    #[doc(hidden)]
    pub fn variable_in_cell(&self, name: &str) -> Option<&Variable> {
        let fold = if self.has_sheets() {
            folded_name
        } else {
            folded_case
        };
        let alike = || {
            let by_folded_name = self.by_folded_name.get_or_init(|| {
                let mut all = FxHashMap::default();
                for (at, variable) in self.variables.iter().enumerate() {
                    let folded = fold(&variable.name);
                    let is_taken = all.contains_key(&folded);
                    all.insert(folded, if is_taken { AMBIGUOUS } else { at });
                }
                all
            });
            by_folded_name
                .get(&fold(name))
                .filter(|&&at| at != AMBIGUOUS)
        };
        let with_unit =
            || find_without_unit(name, self.data.variables.iter().map(|own| &*own.name));
        let found = self.by_name.get(name).or_else(alike).copied();
        found.or_else(with_unit).map(|at| &self.variables[at])
    }

    /// The variables of the extras under a heading `any of NAME`, each with the name of its extra.
    fn extras<'c>(&'c self, name: &str) -> impl Iterator<Item = (&'c Variable, &'c str)> + Clone {
        let name = folded_name(name);
        self.variables.iter().filter_map(move |own| {
            let (group, extra) = own.extra()?;
            (folded_name(group) == name).then_some((own, extra))
        })
    }

    /// The choice that the variable of a name is in a relation to the value that is written so. With
    /// the name of some extras, `Eq` ticks one and `Ne` leaves it out.
    ///
    /// # Errors
    /// As for [`variable`](Self::variable) and [`Variable::decision`].
    pub fn choice(
        &self,
        name: &str,
        relation: Relation,
        value: &str,
    ) -> Result<Decision, ChoiceError> {
        self.choice_of_extra(name, relation, value)
            .unwrap_or_else(|| self.variable(name)?.decision(relation, value))
    }

    /// `None` unless the name is that of some extras.
    pub(super) fn choice_of_extra(
        &self,
        name: &str,
        relation: Relation,
        value: &str,
    ) -> Option<Result<Decision, ChoiceError>> {
        self.find(name).is_none().then_some(())?;
        let extras = self.extras(name);
        extras.clone().next()?;
        let found = extras
            .clone()
            .find(|(_, own)| folded_name(own) == folded_name(value));
        Some(match (found, relation) {
            (Some((variable, _)), Relation::Eq | Relation::Ne) => Ok(Decision::is(
                variable.var,
                (relation == Relation::Eq).into(),
            )),
            (Some(_), _) => Err(ChoiceError::UnknownValue(format!(
                "{name} has no order; tick one with `=`, or leave it out with `!=`"
            ))),
            (None, _) => {
                let advice = suggestion(value, extras.map(|(_, own)| own));
                Err(ChoiceError::UnknownValue(format!(
                    "{} is not a value of {name}{advice}",
                    quoted(value.trim())
                )))
            }
        })
    }

    /// The name, the relation and the value from which [`choice`](Self::choice) makes a decision.
    /// `None` if its variable has no name here.
    pub fn words(&self, decision: Decision) -> Option<(&str, Relation, String)> {
        let (variable, relation) = (self.variable_of(decision.var())?, decision.relation());
        Some(
            match (
                variable.extra(),
                [0, 1].map(|own| relation.holds(own, decision.value())),
            ) {
                (Some((group, extra)), [false, true]) => (group, Relation::Eq, extra.into()),
                (Some((group, extra)), [true, false]) => (group, Relation::Ne, extra.into()),
                _ => (&variable.name, relation, variable.spell(decision.value())),
            },
        )
    }

    /// The values of a variable that have a caption, each with that of its first row in the sheets
    /// that start with the variable.
    pub fn captions(&self, variable: &Variable) -> Vec<(i64, &Caption)> {
        let (part, mut captions) = (self.position(variable.var), Vec::new());
        let lists = self
            .data
            .sheets
            .iter()
            .filter(|own| own.scope.first() == part.as_ref());
        for row in lists.flat_map(|own| &own.rows) {
            let caption = row.caption.as_deref();
            let caption = caption.filter(|own| {
                own.sku.is_some() || own.description.is_some() || own.picture.is_some()
            });
            let named = row.ways.iter().filter_map(|way| way.only_value(part?));
            captions.extend(named.filter_map(|value| Some((value, caption?))));
        }
        sort::by_key(&mut captions, |own| sort::signed(own.0));
        captions.dedup_by_key(|own| own.0);
        captions
    }

    /// The lines of a quote for one product of this catalogue, which add up to a total. Where that is
    /// computed from other totals, they are the items of those and then the difference, such as a
    /// discount. There are none unless it is a total of the sheets.
    pub fn quote(&self, product: &Solution, total: &Variable) -> Vec<QuoteLine> {
        let values = Vec::from_iter(self.variables.iter().map(|own| product.value(own.var)));
        (self.position(total.var)).map_or_else(Vec::new, |total| self.data.quote(total, &values))
    }

    /// Reads a choice such as `cpu=Hawk 7`, `socket!=AM5` or `price<=1500.00`. The other signs are
    /// `>=`, `<` and `>`.
    ///
    /// # Errors
    /// If it is not written so, or as for [`variable`](Self::variable) and [`Variable::decision`].
    pub fn decision(&self, text: &str) -> Result<Decision, ChoiceError> {
        let mut readings = text
            .match_indices(['!', '<', '>', '='])
            .filter_map(|(at, _)| {
                let (sign, relation) = SIGNS
                    .iter()
                    .find(|(sign, _)| text[at..].starts_with(sign))?;
                Some((text[..at].trim(), *relation, &text[at + sign.len()..]))
            });
        // A name may have a sign in it, as `length <mm>` has.
        let known = readings
            .clone()
            .take(MAX_SIGNS_TRIED)
            .find(|(name, ..)| self.find(name).is_some() || self.extras(name).next().is_some());
        let (name, relation, value) = known.or_else(|| readings.next()).ok_or_else(|| {
            let message = format!("expected NAME=VALUE or NAME!=VALUE, found {}", quoted(text));
            ChoiceError::Malformed(message)
        })?;
        self.choice(name, relation, value)
    }

    /// A choice as [`decision`](Self::decision) reads it.
    pub fn describe(&self, decision: Decision) -> String {
        match self.words(decision) {
            Some((name, relation, value)) => format!("{name}{}{value}", sign(relation)),
            None => format!(
                "variable {}{}{}",
                decision.var().id,
                sign(decision.relation()),
                decision.value()
            ),
        }
    }
}

pub(super) fn sign(relation: Relation) -> &'static str {
    let found = SIGNS.iter().find(|(_, own)| *own == relation);
    found.map_or("=", |(sign, _)| sign)
}

impl std::fmt::Debug for Catalogue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Catalogue")
            .field("variables", &self.variables.len())
            .field("sheets", &self.data.sheets.len())
            .finish_non_exhaustive()
    }
}

//! One version of a catalogue, compiled, and the words in which the API speaks of it.

use super::arguments::Arguments;
use super::messages::{Choice, Sign};
use super::parts::Parts;
use super::pictures::Pictures;
use super::prices::{PriceList, Prices};
use crate::price::price_of;
use axum::body::Bytes;
use serde_json::{Map, Value, json};
use smart_table_core::catalogue::{QuoteLine, Variable};
use smart_table_core::{
    Catalogue, Configurator, Decision, Domains, Explanation, Relation, Solution, ValueSet,
};
use smart_table_rules::Span;
use smart_table_sheets::notation::{Kind as Values, name_and_unit};
use std::error::Error;
use std::ops::RangeInclusive;
use std::path::Path;

/// Up to this many numbers or dates are listed as options.
const MAX_LISTED: u64 = 500;
/// The same for those that a sheet declares as a range, which are measures and not codes.
const MAX_LISTED_MEASURES: u64 = 50;

/// More numbers are still listed if there are at most this many for each that was written down,
/// since they are then mostly single codes and no range.
const MAX_VALUES_PER_NAMED: u64 = 4;

/// How a variable is offered.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Options,
    Range,
    Total,
}

pub struct Shop {
    pub version: String,
    /// Without choices. Each request works on a clone, which shares the compiled model.
    pub configurator: Configurator,
    /// The answer of `/api/catalogue`.
    pub description: Bytes,
    pub catalogue: Catalogue,
    pub pictures: Pictures,
    /// One for each of the catalogue's variables.
    kinds: Vec<Kind>,
    parts: Parts,
    price_list: PriceList,
    price: Option<String>,
}

impl Shop {
    pub fn open(
        path: &Path,
        arguments: &Arguments,
        version: String,
    ) -> Result<Self, Box<dyn Error + Send + Sync>> {
        let catalogue = crate::load::catalogue(path)?;
        let price =
            price_of(&catalogue, arguments.price.as_deref())?.map(|price| price.name().to_owned());
        let data = catalogue.sheets();
        let kinds = catalogue.variables().iter().enumerate().map(|(at, own)| {
            let named = data.variables.get(at).map(|own| own.mentions.len() as u64);
            kind_of(own, named, price.as_deref())
        });
        let kinds = Vec::from_iter(kinds);
        let at = (data.variables.iter()).position(|own| Some(&own.name) == price.as_ref());
        let price_list = at
            .map(|price| PriceList::new(data, price))
            .unwrap_or_default();
        let parts = Parts::of(data, &price_list.money, |at| kinds[at] == Kind::Options);
        let mut shop = Self {
            version,
            configurator: Configurator::with_budget(catalogue.model(), arguments.budget())?,
            description: Bytes::new(),
            pictures: Pictures::default(),
            kinds,
            catalogue,
            parts,
            price_list,
            price: price.clone(),
        };
        let mut pictures = Pictures::beside(path);
        let variables = (0..shop.kinds.len()).map(|at| shop.describe(at, &mut pictures));
        let money = (shop.price_list.money.iter()).map(|&at| shop.catalogue.variables()[at].name());
        let description = json!({
            "version": shop.version,
            "title": arguments.title.clone().unwrap_or_else(|| title_of(path)),
            "currency": arguments.currency.as_deref().unwrap_or_default(),
            "price": price,
            "money": Value::from_iter(money),
            "order_url": arguments.order_url,
            "defaults": shop.defaults(),
            "details": shop.details(),
            "variables": Value::from_iter(variables),
        });
        shop.description = description.to_string().into();
        shop.pictures = pictures;
        Ok(shop)
    }

    pub fn variables(&self) -> impl Iterator<Item = (&Variable, Kind)> {
        self.catalogue
            .variables()
            .iter()
            .zip(self.kinds.iter().copied())
    }

    /// Whether it only describes a part, as a socket does a processor.
    pub fn is_detail(&self, variable: &Variable) -> bool {
        self.parts.described.contains_key(variable.name())
    }

    pub fn decision(&self, choice: &Choice) -> Result<Decision, String> {
        let relation = match choice.relation {
            Sign::Is => Relation::Eq,
            Sign::IsNot => Relation::Ne,
            Sign::AtMost => Relation::Le,
            Sign::AtLeast => Relation::Ge,
        };
        let decision = self
            .catalogue
            .choice(&choice.variable, relation, &choice.value);
        decision.map_err(|error| error.to_string())
    }

    pub fn choices(&self, decisions: &[Decision]) -> Vec<Choice> {
        let choice = |decision: &Decision| {
            let (variable, relation, value) = self
                .catalogue
                .words(*decision)
                .expect("every choice was made by a variable's name");
            Choice {
                variable: variable.into(),
                relation: match relation {
                    Relation::Ne => Sign::IsNot,
                    Relation::Le => Sign::AtMost,
                    Relation::Ge => Sign::AtLeast,
                    _ => Sign::Is,
                },
                value,
            }
        };
        decisions.iter().map(choice).collect()
    }

    pub fn sentence(&self, explanation: &Explanation) -> String {
        self.catalogue.reason(explanation, None).to_string()
    }

    /// The lines of the price of a whole product, if its sheets have any.
    pub fn quote(&self, product: &Solution) -> Option<Value> {
        let price = self.catalogue.variable(self.price.as_ref()?).ok()?;
        let line = |own: QuoteLine| {
            let mut line =
                json!({"item": own.item, "value": own.value, "amount": price.spell(own.amount)});
            for (key, text) in [("sku", own.sku), ("description", own.description)] {
                if let Some(text) = text {
                    line[key] = text.into();
                }
            }
            line
        };
        let lines = self.catalogue.quote(product, price);
        (!lines.is_empty()).then(|| lines.into_iter().map(line).collect())
    }

    /// For each list that is priced by formulas, the prices that the valid values make certain.
    pub fn prices_within(&self, valid: &Domains) -> Map<String, Value> {
        let variables = self.catalogue.variables();
        let range = |own: &Variable| {
            let values = (!own.is_total()).then(|| valid.value_set(own.var()).ok())??;
            values.hull()
        };
        let ranges = || {
            Vec::from_iter(
                variables
                    .iter()
                    .map(|own| range(own).unwrap_or(Span::new(0, 0))),
            )
        };
        let lists = self
            .price_list
            .within(self.catalogue.sheets(), &ranges)
            .into_iter();
        lists
            .map(|(at, prices)| {
                (
                    variables[at].name().into(),
                    self.spelt(&variables[at], &prices),
                )
            })
            .collect()
    }

    fn spelt(&self, part: &Variable, prices: &Prices) -> Value {
        let price = self
            .price
            .as_ref()
            .and_then(|name| self.catalogue.variable(name).ok());
        let of_value = |value| {
            prices
                .get(&value)
                .zip(price)
                .map(|(&(min, max), price)| ends(price, min..=max))
        };
        part.values().values().map(of_value).collect()
    }

    /// A choice for each part of a product, whether or not it follows from the others.
    pub fn parts_of(&self, product: &Solution) -> Vec<Decision> {
        let parts =
            (self.variables()).filter(|&(own, kind)| kind != Kind::Total && !self.is_detail(own));
        parts
            .map(|(own, _)| Decision::is(own.var(), product.value(own.var())))
            .collect()
    }

    /// For each list of parts, the details of each in the order of its values.
    fn details(&self) -> Map<String, Value> {
        let detail = |(at, values): &(usize, ValueSet)| {
            let variable = &self.catalogue.variables()[*at];
            let values = Vec::from_iter(values.values().map(|own| variable.spell(own)));
            json!({"variable": variable.name(), "values": values})
        };
        let of_list = |variable: &Variable| {
            let details = self.parts.details.get(variable.name())?;
            details.values().any(|own| !own.is_empty()).then_some(())?;
            let of_part =
                |value| Value::from_iter(details.get(&value).into_iter().flatten().map(detail));
            Some((
                variable.name().into(),
                variable.values().values().map(of_part).collect(),
            ))
        };
        self.catalogue
            .variables()
            .iter()
            .filter_map(of_list)
            .collect()
    }

    /// What the headings preselect, as far as it fits together.
    fn defaults(&self) -> Vec<Choice> {
        let mut own = self.configurator.clone();
        for variable in self.catalogue.variables() {
            if let Some(value) = variable.default_value() {
                // A default that the earlier ones rule out is simply not made.
                let _ = own.decide([Decision::is(variable.var(), value)]);
            }
        }
        self.choices(own.decisions())
    }

    fn describe(&self, at: usize, pictures: &mut Pictures) -> Value {
        let (variable, kind) = (&self.catalogue.variables()[at], self.kinds[at]);
        let (name, values) = (variable.name(), variable.values());
        let mut entry = json!({"name": name, "kind": kind});
        if let Some(part) = self.parts.described.get(name) {
            entry["describes"] = part.as_str().into();
        }
        if let Some((group, name)) = variable.extra() {
            entry["extra"] = json!({"of": group, "name": name});
        }
        if let (label, Some(unit)) = name_and_unit(name) {
            (entry["label"], entry["unit"]) = (label.into(), unit.into());
        }
        if let Some(step) = step_of(variable).filter(|_| kind == Kind::Range) {
            entry["step"] = variable.spell(step).into();
        }
        if kind == Kind::Options {
            entry["values"] = values.values().map(|value| variable.spell(value)).collect();
        }
        let captions = self.catalogue.captions(variable);
        if kind == Kind::Options && !captions.is_empty() {
            let caption_of = |value| {
                let (_, own) = captions[captions.binary_search_by_key(&value, |own| own.0).ok()?];
                let picture = own
                    .picture
                    .as_ref()
                    .and_then(|text| pictures.address(text, &self.version));
                Some(json!({"sku": own.sku, "description": own.description, "picture": picture}))
            };
            entry["captions"] = values.values().map(caption_of).collect();
        }
        let data = self.catalogue.sheets();
        if kind == Kind::Options && self.price_list.is_by_size(data, at) {
            entry["by_size"] = true.into();
        } else if let Some(prices) = (kind == Kind::Options)
            .then(|| self.price_list.of(data, at))
            .flatten()
        {
            entry["prices"] = self.spelt(variable, &prices);
        }
        entry
    }
}

pub fn ends(variable: &Variable, range: RangeInclusive<i64>) -> Value {
    json!({"min": variable.spell(*range.start()), "max": variable.spell(*range.end())})
}

/// The distance between a number's values, if they are evenly apart and are not all the whole numbers.
pub fn step_of(variable: &Variable) -> Option<i64> {
    match (variable.kind(), variable.values().as_spans()) {
        (Values::Decimal, [_]) => Some(1),
        (Values::Integer | Values::Decimal, _) => variable.values().stride(),
        _ => None,
    }
}

/// `named` is how often the sheets name a value of it, if there are sheets.
fn kind_of(variable: &Variable, named: Option<u64>, price: Option<&str>) -> Kind {
    let (size, runs) = (variable.values().size(), variable.values().ranges().count());
    // Scattered numbers, such as those of articles, were listed one by one to begin with.
    let is_listed = match named {
        Some(named) => size <= MAX_LISTED_MEASURES.max(MAX_VALUES_PER_NAMED * named),
        None => size <= MAX_LISTED || size / MAX_VALUES_PER_NAMED <= runs as u64,
    };
    if variable.is_total() || price == Some(variable.name()) {
        Kind::Total
    } else if variable.kind() == Values::Text || is_listed {
        Kind::Options
    } else {
        Kind::Range
    }
}

/// `Garden sheds` for `garden_sheds/` or `garden_sheds.xml.xz`.
fn title_of(path: &Path) -> String {
    // A path such as `.` has a name only once it is resolved.
    let whole = path
        .file_name()
        .map_or_else(|| path.canonicalize().unwrap_or_default(), Into::into);
    let name = whole
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .replace(['_', '-'], " ");
    let mut letters = name.split('.').next().unwrap_or_default().trim().chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => "Configurator".into(),
    }
}

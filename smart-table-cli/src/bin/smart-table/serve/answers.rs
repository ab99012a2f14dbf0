//! The API's questions, put to the configurator. `docs/serving.md` shows their answers.

use super::messages::{Choice, Choices, Complete, Why};
use super::refusal::Refusal;
use super::shop::{Kind, Shop, ends, step_of};
use axum::http::StatusCode;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};
use smart_table_core::catalogue::{SavedChoices, Variable};
use smart_table_core::{
    Configurator, ConfigureError, Decision, Domains, Explanation, Relation, Solution, ValueSet,
};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The time for what only makes an answer handier, and takes a pass over the model for each choice.
const TIME_FOR_EXTRAS: Duration = Duration::from_millis(300);
/// The valid values of a number are given range by range only if there are at most this many.
const MAX_SPANS: usize = 100;
/// An order needs one choice for each variable at most. This leaves room for bounds and exclusions.
const MAX_CHOICES_FOR_EACH_VARIABLE: usize = 16;

type Result<T> = std::result::Result<T, Refusal>;

/// The work on one request.
pub struct Inquiry {
    shop: Arc<Shop>,
    deadline: Instant,
}

impl Inquiry {
    pub fn new(shop: Arc<Shop>, time_limit: Duration) -> Self {
        let deadline = Instant::now() + time_limit;
        Self { shop, deadline }
    }

    /// Keeps the choices that hold, and says what they leave.
    pub fn configure(&self, question: Choices) -> Result<Value> {
        let mut own = self.shop.configurator.clone();
        let (dropped, impossible) = match self.keep_what_holds(&mut own, &question.choices)? {
            Ok(dropped) => (dropped, None),
            Err(explanation) => {
                let drop = |choice| json!({"choice": choice, "reason": "no product is possible"});
                (
                    question.choices.iter().map(drop).collect(),
                    Some(self.shop.sentence(&explanation)),
                )
            }
        };
        self.check_time()?;
        let valid = own.valid_values()?;
        let (mut values, mut ranges, mut totals) = (Map::new(), Map::new(), Map::new());
        for (variable, kind) in self.shop.variables() {
            let (answers, answer) = match kind {
                Kind::Options => (&mut values, Some(listed(variable, &valid)?)),
                Kind::Range => (&mut ranges, self.spans(variable, &own, &valid)?),
                Kind::Total => (&mut totals, self.range(variable, &own)?),
            };
            answers.extend(answer.map(|answer| (variable.name().into(), answer)));
        }
        let mut answer =
            json!({"choices": self.shop.choices(own.decisions()), "impossible": impossible});
        // These are moved in, where `json!` would copy them.
        answer["dropped"] = dropped.into();
        answer["values"] = values.into();
        answer["ranges"] = ranges.into();
        answer["totals"] = totals.into();
        answer["prices"] = self.shop.prices_within(&valid).into();
        let product = self.only_product(&own, &valid)?;
        answer["quote"] = product
            .as_ref()
            .and_then(|only| self.shop.quote(only))
            .into();
        let parts = product.map(|only| self.shop.parts_of(&only));
        answer["parts"] = json!(parts.as_ref().map(|own| self.shop.choices(own)));
        answer["saved"] = json!(parts.and_then(|own| self.shop.catalogue.save(&own).ok()));
        [answer["alternatives"], answer["alternative_ranges"]] =
            self.alternatives(&own).map(Value::from);
        Ok(answer)
    }

    /// `None` until one product is left.
    fn only_product(&self, own: &Configurator, valid: &Domains) -> Result<Option<Solution>> {
        let is_settled = |variable: &Variable| {
            variable.is_total()
                || valid
                    .value_set(variable.var())
                    .is_ok_and(|set| set.size() == 1)
        };
        if !self.shop.catalogue.variables().iter().all(is_settled) {
            return Ok(None);
        }
        Ok(own.complete()?)
    }

    /// Prices saved choices, which must all hold and leave one product.
    pub fn quote(&self, saved: SavedChoices) -> Result<Value> {
        let (catalogue, mut own) = (&self.shop.catalogue, self.shop.configurator.clone());
        let refusal = |message| Refusal::new(StatusCode::CONFLICT, message);
        // Restoring takes a question for each choice, so their number is what limits its time.
        if saved.len() > MAX_CHOICES_FOR_EACH_VARIABLE * catalogue.variables().len() {
            return Err(Refusal::bad_request(
                "there are far more choices than variables",
            ));
        } else if let Some(dropped) = catalogue.restore(&saved, &mut own)?.first() {
            return Err(refusal(dropped.to_string()));
        }
        self.check_time()?;
        let product = self.only_product(&own, &own.valid_values()?)?;
        let product = product
            .ok_or_else(|| refusal("the choices do not leave exactly one product".into()))?;
        let (mut totals, parts) = (Map::new(), self.shop.choices(&self.shop.parts_of(&product)));
        for (variable, _) in self
            .shop
            .variables()
            .filter(|&(_, kind)| kind == Kind::Total)
        {
            let value = product.value(variable.var());
            totals.insert(variable.name().into(), ends(variable, value..=value));
        }
        Ok(
            json!({"quote": self.shop.quote(&product).unwrap_or(json!([])), "totals": totals, "parts": parts}),
        )
    }

    pub fn count(&self, question: Choices) -> Result<Value> {
        let own = self.with_all(&question.choices)?;
        self.check_time()?;
        let count = match own.count() {
            Ok(count) => Some(count.to_string()),
            Err(ConfigureError::CountUnavailable | ConfigureError::OutOfTime) => None,
            Err(error) => return Err(error.into()),
        };
        Ok(json!({"count": count}))
    }

    /// Says what stands in the way of one more choice, and which choices to take back for it.
    pub fn why(&self, question: Why) -> Result<Value> {
        let wanted = self
            .shop
            .decision(&question.wanted)
            .map_err(Refusal::bad_request)?;
        let own = self.with_all(&question.choices)?;
        let Some(explanation) = self.conflict(&mut own.clone(), &[wanted])? else {
            return Ok(json!({"reason": null, "repair": []}));
        };
        let mut others = explanation.decisions().to_vec();
        others.retain(|&decision| decision != wanted);
        let reason = self.shop.catalogue.reason(&explanation, None);
        let reason = json!({
            "text": reason.to_string(),
            "sentences": reason.shops_words(),
            "facts": reason.facts(),
            "choices": self.shop.choices(&others),
            "rules": Vec::from_iter(reason.obstacles().iter().map(ToString::to_string)),
        });
        self.check_time()?;
        let repair = own.repair_for(wanted)?;
        Ok(json!({"reason": reason, "repair": repair.map(|repair| self.shop.choices(&repair))}))
    }

    /// Gives a whole product, and the choices that lead to it.
    pub fn complete(&self, question: Complete) -> Result<Value> {
        let least = question.cheapest.map(|name| self.shop.catalogue.var(&name));
        let least = least
            .transpose()
            .map_err(|error| Refusal::bad_request(error.to_string()))?;
        let own = self.with_all(&question.choices)?;
        self.check_time()?;
        let whole = match least {
            Some(var) => own.cheapest(var)?,
            None => own.complete()?,
        };
        let whole =
            whole.ok_or_else(|| Refusal::new(StatusCode::CONFLICT, "no product is possible"))?;
        let value_of = |variable: &Variable| {
            (
                variable.name().into(),
                variable.spell(whole.value(variable.var())).into(),
            )
        };
        let product: Map<_, _> = self
            .shop
            .catalogue
            .variables()
            .iter()
            .map(value_of)
            .collect();
        let parts = self.shop.choices(&self.shop.parts_of(&whole));
        Ok(
            json!({"product": product, "parts": parts, "choices": self.shop.choices(&self.leading_to(&whole, own))}),
        )
    }

    /// The choices so far, and more until only `whole` is left. What follows from the others, as a
    /// socket does from a processor, is left out: it would stand in the way when a part is changed.
    fn leading_to(&self, whole: &Solution, mut own: Configurator) -> Vec<Decision> {
        let mut variables = Vec::from_iter(self.shop.variables());
        variables.retain(|(variable, _)| !variable.is_total());
        variables.sort_by_key(|&(variable, kind)| {
            (kind != Kind::Options, self.shop.is_detail(variable))
        });
        let (started, mut choices) = (Instant::now(), own.decisions().to_vec());
        let mut valid = self
            .check_time()
            .ok()
            .and_then(|()| own.valid_values().ok());
        for var in variables.iter().map(|(variable, _)| variable.var()) {
            let left = valid.as_ref().and_then(|valid| valid.value_set(var).ok());
            let decision = Decision::is(var, whole.value(var));
            if left.is_some_and(|left| left.size() == 1) || own.decisions().contains(&decision) {
                continue;
            }
            choices.push(decision);
            if self.has_time_for_extras(started) && own.decide([decision]).is_ok() {
                valid = own.valid_values().ok();
            }
        }
        choices
    }

    /// The configurator limits the time of each call, and this function limits the number of calls.
    fn check_time(&self) -> Result<()> {
        (Instant::now() < self.deadline)
            .then_some(())
            .ok_or_else(Refusal::out_of_time)
    }

    fn has_time_for_extras(&self, started: Instant) -> bool {
        started.elapsed() < TIME_FOR_EXTRAS && self.check_time().is_ok()
    }

    /// Makes all the decisions, or none and says why.
    fn conflict(
        &self,
        own: &mut Configurator,
        decisions: &[Decision],
    ) -> Result<Option<Explanation>> {
        self.check_time()?;
        match own.decide(decisions.iter().copied()) {
            Ok(()) => Ok(None),
            Err(ConfigureError::Conflict(explanation)) => Ok(Some(explanation)),
            Err(error) => Err(error.into()),
        }
    }

    /// An answer about fewer choices than were asked for would be wrong, so all of them must hold.
    fn with_all(&self, choices: &[Choice]) -> Result<Configurator> {
        let read = |choice| {
            self.check_time()?;
            self.shop.decision(choice).map_err(Refusal::bad_request)
        };
        let decisions: Vec<_> = choices.iter().map(read).collect::<Result<_>>()?;
        let mut own = self.shop.configurator.clone();
        if !decisions.is_empty()
            && let Some(explanation) = self.conflict(&mut own, &decisions)?
        {
            return Err(Refusal::new(
                StatusCode::CONFLICT,
                self.shop.sentence(&explanation),
            ));
        }
        Ok(own)
    }

    /// Makes each choice that fits the earlier ones. Gives the others with their reasons, or why
    /// there is no product even without choices.
    fn keep_what_holds(
        &self,
        own: &mut Configurator,
        choices: &[Choice],
    ) -> Result<std::result::Result<Vec<Value>, Explanation>> {
        let read = |choice| self.check_time().map(|()| self.shop.decision(choice));
        let decisions: Vec<_> = choices.iter().map(read).collect::<Result<_>>()?;
        let known: Vec<_> = decisions.iter().flatten().copied().collect();
        let all_fit = self.conflict(own, &known)?.is_none();
        if !all_fit && let Some(explanation) = self.conflict(own, &[])? {
            return Ok(Err(explanation));
        }
        let mut dropped = Vec::new();
        for (choice, decision) in choices.iter().zip(decisions) {
            let reason = match decision {
                Err(unknown) => Some(unknown),
                Ok(_) if all_fit => None,
                Ok(decision) => {
                    (self.conflict(own, &[decision])?).map(|why| self.shop.sentence(&why))
                }
            };
            dropped.extend(reason.map(|reason| json!({"choice": choice, "reason": reason})));
        }
        Ok(Ok(dropped))
    }

    /// For each chosen option, those that could take its place, and the same for each chosen number.
    /// The latest choices come first, since there may not be time for all.
    fn alternatives(&self, own: &Configurator) -> [Map<String, Value>; 2] {
        let (started, mut options, mut ranges) = (Instant::now(), Map::new(), Map::new());
        let by_var: FxHashMap<_, _> = (self.shop.variables())
            .map(|own| (own.0.var(), own))
            .collect();
        let chosen = own
            .decisions()
            .iter()
            .rev()
            .filter(|made| made.relation() == Relation::Eq);
        for &decision in chosen.take_while(|_| self.has_time_for_extras(started)) {
            let mut without = own.clone();
            without.take_back(decision);
            let (Some(&(variable, kind)), Ok(valid)) =
                (by_var.get(&decision.var()), without.valid_values())
            else {
                continue;
            };
            let (answers, answer) = match kind {
                Kind::Options => (&mut options, listed(variable, &valid).ok()),
                Kind::Range => (
                    &mut ranges,
                    self.spans(variable, &without, &valid).ok().flatten(),
                ),
                Kind::Total => continue,
            };
            answers.extend(answer.map(|answer| (variable.name().into(), answer)));
        }
        [options, ranges]
    }

    fn range(&self, variable: &Variable, own: &Configurator) -> Result<Option<Value>> {
        self.check_time()?;
        Ok(own
            .range(variable.var())?
            .map(|range| ends(variable, range)))
    }

    fn spans(
        &self,
        variable: &Variable,
        own: &Configurator,
        valid: &Domains,
    ) -> Result<Option<Value>> {
        self.check_time()?;
        let set = valid.value_set(variable.var()).ok();
        let range = match set {
            Some(set) => set
                .min()
                .zip(set.max())
                .map(|(min, max)| ends(variable, min..=max)),
            None => self.range(variable, own)?,
        };
        let few = set.filter(|set| set.ranges().nth(MAX_SPANS).is_none());
        let spans = few.map(|set| Vec::from_iter(set.ranges().map(|span| ends(variable, span))));
        Ok(range.map(|mut range| {
            range["spans"] = spans.into();
            if let Some((set, _)) = set.zip(step_of(variable)) {
                let hull = ValueSet::from_spans(set.hull());
                range["has_gaps"] = (variable.values().intersection(&hull) != *set).into();
            }
            range
        }))
    }
}

fn listed(variable: &Variable, valid: &Domains) -> Result<Value> {
    // Only the values of a sum are worked out late, and can then take too long.
    let set = valid
        .value_set(variable.var())
        .map_err(|_| Refusal::out_of_time())?;
    Ok(set.values().map(|value| variable.spell(value)).collect())
}

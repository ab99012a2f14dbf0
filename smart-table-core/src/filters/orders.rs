//! Long dictionary orders and extremes. They prune just as their tables would, in one pass.

use smart_table_rules::{Span, ValueSet};

use crate::engine::{Call, Compiled, Conflict, Cost, Event, Filter, Filtered, Store};
use crate::model::{Extremum, Lex};
use crate::var::VarId;

/// Only the first pair that need not tie is pruned, since every later value is supported once the
/// first of that pair is the greater.
fn prune_lex(lex: &Lex, store: &mut Store) -> Result<Filtered, Conflict> {
    let reach = |store: &Store, (x, y)| (store.domains.get(x).max(), store.domains.get(y).min());
    let mut pairs = lex.pairs();
    while let Some((x, y)) = pairs.next() {
        let (most, least) = reach(store, (x, y));
        let is_tied = most <= least;
        let may_tie = is_tied || {
            let mut rest = pairs.by_ref().map(|pair| reach(store, pair));
            (rest.find(|(most, least)| most != least))
                .map_or(lex.or_equal, |(most, least)| most > least)
        };
        let gap = i64::from(!may_tie);
        store.keep_between(x, least + gap, i64::MAX)?;
        store.keep_between(y, i64::MIN, most - gap)?;
        if !is_tied {
            let is_decided = store.domains.get(x).min() > store.domains.get(y).max();
            return Ok(if is_decided {
                Filtered::ENTAILED
            } else {
                Filtered::Stable(!0)
            });
        }
    }
    lex.or_equal.then_some(Filtered::ENTAILED).ok_or(Conflict)
}

/// An item's value is supported if it can be the extreme itself, or if another item can be that and
/// lie beyond it.
fn prune_extremum(extremum: &Extremum, store: &mut Store) -> Result<Filtered, Conflict> {
    let (items, extreme) = extremum.parts();
    // The complement of bits turns the order round without overflow, so a minimum becomes a maximum.
    let turned = |values: ValueSet| match extremum.is_greatest {
        true => values,
        false => ValueSet::from_spans(values.spans().map(|span| Span::new(!span.high, !span.low))),
    };
    let values_of = |store: &Store, var: VarId| turned(store.domains.get(var).to_set());
    let domains = Vec::from_iter(items.iter().map(|&item| values_of(store, item)));
    let floor = domains
        .iter()
        .filter_map(ValueSet::min)
        .max()
        .ok_or(Conflict)?;
    let mut extremes = ValueSet::union_of(&domains).intersection(&values_of(store, extreme));
    extremes.intersect([Span::new(floor, i64::MAX)].into_iter());
    store.intersect(extreme, &turned(extremes.clone()))?;
    let tops = Vec::from_iter(
        domains
            .iter()
            .map(|values| values.intersection(&extremes).max()),
    );
    let leader = tops
        .iter()
        .position(|&top| top == extremes.max())
        .ok_or(Conflict)?;
    let up_to = |top: Option<i64>| ValueSet::from_spans(top.map(|top| Span::new(i64::MIN, top)));
    let for_others = turned(up_to(tops[leader]));
    for (&item, _) in items
        .iter()
        .zip(&domains)
        .filter(|(_, values)| values.max() > tops[leader])
    {
        store.intersect(item, &for_others)?;
    }
    let runner_up = tops[..leader]
        .iter()
        .chain(&tops[leader + 1..])
        .copied()
        .max();
    let for_leader = ValueSet::union_of([&up_to(runner_up.flatten()), &extremes]);
    store.intersect(items[leader], &turned(for_leader))?;
    Ok(Filtered::Stable(!0))
}

impl Filter for Lex {
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        prune_lex(self, store).into()
    }
}

impl Filter for Extremum {
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        prune_extremum(self, store).into()
    }
}

pub(crate) fn compile_lex(lex: Lex) -> Compiled {
    let watches = Vec::from_iter(lex.vars.iter().map(|&var| (var, Event::Bounds)));
    Compiled::new(
        "a dictionary order, pair by pair",
        lex,
        watches,
        Vec::new(),
        Cost::Medium,
    )
}

pub(crate) fn compile_extremum(extremum: Extremum) -> Compiled {
    let watches = Vec::from_iter(extremum.vars.iter().map(|&var| (var, Event::Any)));
    let (name, work) = ("an extreme, item by item", 2 * watches.len() as u32);
    let mut compiled = Compiled::new(name, extremum, watches, Vec::new(), Cost::Medium);
    compiled.work += work;
    compiled
}

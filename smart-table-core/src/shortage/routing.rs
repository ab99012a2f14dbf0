//! Sends demands to supplies, until one cannot be met.
//!
//! Each demand in turn takes room from the supplies that have its atoms, and pushes earlier demands on to
//! other supplies where it has to. If it is stuck, all the supplies that it could reach are full. What
//! the demands can get from those alone is then more than they have. That is Hall's condition for a
//! matching, with weights.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_rules::{ValueSet, sort};

use super::excess::{Excess, Party};
use super::reading::{Atom, Entry, Ledger, Source};
use crate::lower::MustStop;
use crate::var::VarId;

/// What fits none of this many layers is left out. A timetable has one of supplies for its classes, one
/// for its teachers and one for its rooms.
const MAX_SUPPLY_LAYERS: usize = 32;
const MAX_DEMAND_LAYERS: usize = 4;

/// The work of looking an atom up, and that after which no further demand is routed.
const WORK_PER_ATOM: u64 = 10;
const MAX_WORK: u64 = 300_000_000;

/// Entries that have no atom in common, and the position of the entry and the weight of each atom.
#[derive(Default)]
struct Layer<'l> {
    entries: Vec<&'l Entry>,
    atoms: FxHashMap<Atom, (usize, i128)>,
}

/// A demand in the units of one layer of supplies.
struct Need<'l> {
    /// It is a variable's own if it has no entry: that takes one of its values.
    entry: Option<&'l Entry>,
    party: Party,
    /// What the atoms outside the layer cannot meet.
    amount: i128,
    arcs: Vec<Arc>,
}

#[derive(Clone, Copy)]
struct Arc {
    supply: usize,
    capacity: i128,
    flow: i128,
}

pub(super) fn excess(
    ledger: &Ledger<'_>,
    domains: &[ValueSet],
    work: &mut u64,
    must_stop: &MustStop<'_>,
) -> Option<Excess> {
    let supplies = layers(
        ledger.supplies.iter().map(Vec::as_slice),
        MAX_SUPPLY_LAYERS,
        work,
    );
    let demands = layers(
        ledger.demands.iter().map(std::slice::from_ref),
        MAX_DEMAND_LAYERS,
        work,
    );
    let end = *work + MAX_WORK;
    for demands in [Layer::default()].iter().chain(&demands) {
        for supplies in &supplies {
            (*work < end && !must_stop()).then_some(())?;
            *work += WORK_PER_ATOM * (3 * supplies.atoms.len() + demands.atoms.len()) as u64;
            let mut needs = needs(demands, supplies, domains);
            if let Some(is_full) = stuck(&mut needs, supplies, work, &|work| {
                work >= end || must_stop()
            }) {
                return tell(&needs, supplies, &is_full, ledger);
            }
        }
    }
    None
}

/// Puts each block into the first layer that has none of its atoms. Rules mostly come from loops, and so
/// those of one loop end up together.
fn layers<'l>(
    blocks: impl Iterator<Item = &'l [Entry]>,
    most: usize,
    work: &mut u64,
) -> Vec<Layer<'l>> {
    let mut layers = Vec::<Layer<'l>>::new();
    for block in blocks {
        let atoms = || block.iter().flat_map(|entry| &entry.atoms);
        *work += WORK_PER_ATOM * 3 * atoms().count() as u64;
        let is_apart = |layer: &Layer<'l>| atoms().all(|(atom, _)| !layer.atoms.contains_key(atom));
        let place = layers.iter().position(is_apart).unwrap_or(layers.len());
        layers.resize_with(layers.len().max(place + 1).min(most), Layer::default);
        let Some(layer) = layers.get_mut(place) else {
            continue;
        };
        for entry in block {
            let at = layer.entries.len();
            layer.atoms.extend(
                entry
                    .atoms
                    .iter()
                    .map(|&(atom, weight)| (atom, (at, weight))),
            );
            layer.entries.push(entry);
        }
    }
    layers
}

fn vars_of<'e>(entries: &'e [&'e Entry]) -> impl Iterator<Item = VarId> + 'e {
    let atoms = entries.iter().flat_map(|entry| &entry.atoms);
    atoms.filter_map(|(atom, _)| atom.var())
}

/// The layer's demands, and those of the variables that it does not speak of.
fn needs<'l>(demands: &Layer<'l>, supplies: &Layer<'_>, domains: &[ValueSet]) -> Vec<Need<'l>> {
    let need = |entry, party, atoms: &[(Atom, i128)], amount: i128| {
        let (mut covered, mut amount) = (Vec::new(), amount);
        for &(atom, weight) in atoms {
            match supplies.atoms.get(&atom) {
                Some(&(supply, taken)) => covered.push((supply, weight, taken / weight)),
                None => amount -= weight,
            }
        }
        // Each unit of the demand takes at least so many units of a supply.
        let rate = covered.iter().map(|&(.., rate)| rate).min()?;
        let arc = |(supply, weight, _): (usize, i128, i128)| Arc {
            supply,
            capacity: weight * rate,
            flow: 0,
        };
        let (amount, arcs) = (
            amount.checked_mul(rate)?,
            covered.into_iter().map(arc).collect(),
        );
        (0 < amount && amount <= i64::MAX.into()).then_some(Need {
            entry,
            party,
            amount,
            arcs,
        })
    };
    let stated = demands.entries.iter();
    let mut needs = Vec::from_iter(
        stated.filter_map(|&own| need(Some(own), own.party, &own.atoms, own.amount)),
    );
    let mut seen = FxHashSet::from_iter(vars_of(&demands.entries));
    let mut vars = Vec::from_iter(vars_of(&supplies.entries).filter(|&var| seen.insert(var)));
    sort::by_key(&mut vars, |&var| var.into());
    for var in vars {
        let atoms = domains[var as usize]
            .values()
            .map(|value| Atom::Is(var, value));
        let atoms = atoms.map(|atom| supplies.atoms.contains_key(&atom).then_some((atom, 1)));
        needs.extend(
            atoms
                .collect::<Option<Vec<_>>>()
                .and_then(|atoms| need(None, Party::Var(var), &atoms, 1)),
        );
    }
    needs
}

/// For each supply, whether the first demand that cannot be met reaches it.
fn stuck(
    needs: &mut [Need<'_>],
    supplies: &Layer<'_>,
    work: &mut u64,
    must_stop: &dyn Fn(u64) -> bool,
) -> Option<Vec<bool>> {
    let mut room = Vec::from_iter(supplies.entries.iter().map(|entry| entry.amount));
    let mut users = vec![Vec::new(); room.len()];
    for (at, need) in needs.iter().enumerate() {
        (need.arcs.iter().enumerate()).for_each(|(nth, arc)| users[arc.supply].push((at, nth)));
    }
    // For each supply and each need, the search that last reached it, and by which need and arc.
    let (mut into_supply, mut into_need) = (vec![(0, 0, 0); room.len()], vec![(0, 0); needs.len()]);
    let mut search = 0;
    for start in 0..needs.len() {
        let mut missing = needs[start].amount;
        while missing > 0 {
            (!must_stop(*work)).then_some(())?;
            search += 1;
            into_need[start].0 = search;
            let (mut queue, mut spare) = (VecDeque::from([start]), None);
            while spare.is_none()
                && let Some(at) = queue.pop_front()
            {
                let mut full = Vec::new();
                for (nth, arc) in needs[at].arcs.iter().enumerate() {
                    *work += 1;
                    if arc.flow < arc.capacity && into_supply[arc.supply].0 != search {
                        into_supply[arc.supply] = (search, at, nth);
                        if room[arc.supply] > 0 {
                            spare = Some(arc.supply);
                            break;
                        }
                        full.push(arc.supply);
                    }
                }
                for &(user, nth) in full
                    .iter()
                    .flat_map(|&supply| &users[supply])
                    .take_while(|_| spare.is_none())
                {
                    *work += 1;
                    if needs[user].arcs[nth].flow > 0 && into_need[user].0 != search {
                        into_need[user] = (search, nth);
                        queue.push_back(user);
                    }
                }
            }
            let Some(last) = spare else {
                return Some(into_supply.iter().map(|own| own.0 == search).collect());
            };
            let (mut path, mut supply) = (Vec::new(), last);
            loop {
                let (_, at, nth) = into_supply[supply];
                path.push((at, nth, 1));
                if at == start {
                    break;
                }
                path.push((at, into_need[at].1, -1));
                supply = needs[at].arcs[into_need[at].1].supply;
            }
            let slack = |&(at, nth, sign): &(usize, usize, i128)| {
                let arc = needs[at].arcs[nth];
                if sign > 0 {
                    arc.capacity - arc.flow
                } else {
                    arc.flow
                }
            };
            let sent = path
                .iter()
                .map(slack)
                .fold(missing.min(room[last]), i128::min);
            (path.into_iter()).for_each(|(at, nth, sign)| needs[at].arcs[nth].flow += sign * sent);
            (missing, room[last]) = (missing - sent, room[last] - sent);
        }
    }
    None
}

/// Counts all that the full supplies must take, and not only enough to overflow them.
fn tell(
    needs: &[Need<'_>],
    supplies: &Layer<'_>,
    is_full: &[bool],
    ledger: &Ledger<'_>,
) -> Option<Excess> {
    let full = supplies.entries.iter().zip(is_full).filter(|own| *own.1);
    let mut entries = Vec::from_iter(full.map(|own| *own.0));
    let mut excess = Excess {
        needed: 0,
        available: entries.iter().map(|entry| entry.amount).sum(),
        contenders: Vec::new(),
        places: entries.iter().map(|entry| entry.party).collect(),
        rules: Vec::new(),
        vars: Vec::new(),
    };
    for need in needs {
        let elsewhere = need.arcs.iter().filter(|arc| !is_full[arc.supply]);
        let forced = need.amount - elsewhere.map(|arc| arc.capacity).sum::<i128>();
        if forced > 0 {
            excess.needed += forced;
            excess.contenders.push(need.party);
            entries.extend(need.entry);
            if let Party::Var(var) = need.party {
                excess.vars.push(var);
            }
        }
    }
    let has_clique = entries.iter().any(|entry| entry.source == Source::Clique);
    entries.dedup_by_key(|entry| entry.source);
    for entry in entries {
        if let Source::Statement(at) = entry.source {
            excess.rules.push(ledger.statements[at].0);
            excess.vars.extend(ledger.statements[at].1.vars());
        }
    }
    if has_clique {
        let involved = FxHashSet::from_iter(&excess.vars);
        let pairs = ledger
            .differences
            .iter()
            .filter(|(pair, _)| pair.iter().all(|var| involved.contains(var)));
        excess.rules.extend(pairs.map(|(_, &rule)| rule));
    }
    (excess.needed > excess.available && !excess.places.is_empty()).then_some(excess)
}

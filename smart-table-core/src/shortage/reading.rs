//! Reads statements as supplies and demands.

use std::any::Any;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smart_table_rules::{Relation, ValueSet, sort};

use super::excess::Party;
use super::windows;
use crate::formula::{Formula, Id, Node};
use crate::lower::{MustStop, cliques};
use crate::model::{AllDifferent, Statement};
use crate::var::VarId;

/// No more atoms than this are read, which takes about a tenth of a second.
const MAX_ATOMS: u64 = 1_000_000;
/// A variable with more values than this is not shared out value by value. It is seldom short of room.
const MAX_VALUES: u64 = 4096;
/// About how much work it takes to read an atom, or a node of a program.
const WORK_PER_ATOM: u64 = 30;
/// A greater weight or limit is left out, so that no sum of them can overflow.
const MAX_AMOUNT: i128 = 1 << 62;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Is(VarId, i64),
    /// Any other condition, by its node.
    Holds(Id),
}

impl Atom {
    pub fn var(self) -> Option<VarId> {
        match self {
            Self::Is(var, _) => Some(var),
            Self::Holds(_) => None,
        }
    }
}

/// A supply, whose weights add up to no more than the amount, or a demand, whose add up to no less.
pub(super) struct Entry {
    /// The atoms are distinct, and the weights are above 0.
    pub atoms: Vec<(Atom, i128)>,
    pub amount: i128,
    pub party: Party,
    pub source: Source,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    /// A position in the ledger's list of statements.
    Statement(usize),
    /// Each two of its variables differ.
    Clique,
}

/// All that the statements supply and demand.
pub(super) struct Ledger<'c> {
    pub statements: &'c [(usize, &'c Statement)],
    /// The supplies of one block share no atom, and stay together.
    pub supplies: Vec<Vec<Entry>>,
    pub demands: Vec<Entry>,
    /// The rule that says two variables differ. The lesser is first.
    pub differences: FxHashMap<[VarId; 2], usize>,
    atoms_left: u64,
}

impl<'c> Ledger<'c> {
    pub fn read(
        statements: &'c [(usize, &'c Statement)],
        domains: &[ValueSet],
        work: &mut u64,
        must_stop: &MustStop<'_>,
    ) -> Option<Self> {
        let mut ledger = Ledger {
            statements,
            supplies: Vec::new(),
            demands: Vec::new(),
            differences: FxHashMap::default(),
            atoms_left: MAX_ATOMS,
        };
        let mut formula = Formula::default();
        for (at, &(_, statement)) in statements.iter().enumerate() {
            (!must_stop()).then_some(())?;
            *work += 16 * WORK_PER_ATOM * statement.size().min(MAX_ATOMS);
            let column =
                &mut |formula: &mut Formula, var| formula.column(var, &domains[var as usize]);
            match statement.predicate(&mut formula, column) {
                Some(_) if formula.overflowed => formula.overflowed = false,
                Some(predicate) => ledger.add_predicate(at, predicate, &mut formula, domains),
                None => ledger.add_global(at, statement, domains),
            }
        }
        ledger.add_differences(domains);
        // Clauses are many and seldom cause a shortage, so they must not crowd the counts out of the layers.
        sort::by_key(&mut ledger.demands, |demand| u64::from(demand.amount == 1));
        *work += WORK_PER_ATOM * (MAX_ATOMS - ledger.atoms_left);
        Some(ledger)
    }
    fn add_global(&mut self, at: usize, statement: &Statement, domains: &[ValueSet]) {
        let source = Source::Statement(at);
        if let Statement::Global(global) = statement
            && let Some(AllDifferent { vars, except }) = (&**global as &dyn Any).downcast_ref()
        {
            let takers = Vec::from_iter(vars.iter().map(|&var| (var, 1)));
            self.share_values(source, &takers, 1, except, domains);
        } else if let Some(resource) = windows::resource(statement) {
            // A task that lasts for one point takes the value of its start, and the holes in that count.
            let (tasks, capacity) = windows::certain(&resource, domains);
            let short = tasks.iter().filter(|task| task.length == 1);
            let takers = Vec::from_iter(short.map(|task| (task.start, task.height)));
            self.share_values(source, &takers, capacity, &ValueSet::default(), domains);
        }
    }

    /// A value goes to at most one of some variables that all differ. It goes value by value, since two
    /// variables that have none in common need no rule between them.
    fn add_differences(&mut self, domains: &[ValueSet]) -> Option<()> {
        let mut by_value = BTreeMap::<i64, Vec<_>>::new();
        for &pair in self.differences.keys() {
            let shared = domains[pair[0] as usize].intersection(&domains[pair[1] as usize]);
            if shared.size() > MAX_VALUES {
                continue;
            }
            self.atoms_left = self.atoms_left.checked_sub(shared.size())?;
            shared
                .values()
                .for_each(|value| by_value.entry(value).or_default().push(pair));
        }
        let (mut latest, mut groups) = (Vec::new(), Vec::new());
        for (value, pairs) in by_value {
            if pairs != latest {
                (groups, latest) = (cliques(pairs.iter().copied()), pairs);
            }
            self.supplies.extend(groups.iter().map(|vars| {
                vec![Entry {
                    atoms: vars.iter().map(|&var| (Atom::Is(var, value), 1)).collect(),
                    amount: 1,
                    party: Party::Value(vars[0], value),
                    source: Source::Clique,
                }]
            }));
        }
        Some(())
    }

    /// Each value but those in `except` has room for `capacity`, of which each variable takes its weight.
    fn share_values(
        &mut self,
        source: Source,
        takers: &[(VarId, i128)],
        capacity: i128,
        except: &ValueSet,
        domains: &[ValueSet],
    ) {
        let takers = Vec::from_iter(
            takers
                .iter()
                .copied()
                .filter(|&(var, _)| domains[var as usize].size() <= MAX_VALUES),
        );
        let sizes = takers.iter().map(|&(var, _)| domains[var as usize].size());
        let Some(left) = self
            .atoms_left
            .checked_sub(sizes.fold(0, u64::saturating_add))
        else {
            return;
        };
        self.atoms_left = left;
        let mut by_value = BTreeMap::<i64, Vec<_>>::new();
        for (var, weight) in takers {
            for value in domains[var as usize].difference(except).values() {
                by_value
                    .entry(value)
                    .or_default()
                    .push((Atom::Is(var, value), weight));
            }
        }
        let supply = |atoms| {
            let atoms = merged(atoms);
            Some(Entry {
                party: common_value(&atoms)?,
                atoms,
                amount: capacity,
                source,
            })
        };
        self.supplies
            .push(by_value.into_values().filter_map(supply).collect());
    }

    fn add_predicate(
        &mut self,
        at: usize,
        predicate: Id,
        formula: &mut Formula,
        domains: &[ValueSet],
    ) {
        let (terms, constant, low, high) = match formula[predicate].clone() {
            Node::And(all) => {
                return all
                    .into_iter()
                    .for_each(|part| self.add_predicate(at, part, formula, domains));
            }
            Node::Or(all) => (
                all.into_iter().map(|part| (1, part)).collect(),
                0,
                Some(1),
                None,
            ),
            Node::Compare(relation, sum) => {
                let (terms, constant) = formula.linear(sum);
                if relation == Relation::Ne {
                    if let ([(a, x), (b, y)], 0) = (&terms[..], constant)
                        && let (true, Some(x), Some(y)) =
                            (*a == -b, formula.var(*x), formula.var(*y))
                    {
                        self.differences
                            .insert([x.min(y), x.max(y)], self.statements[at].0);
                    }
                    return;
                }
                (
                    terms,
                    constant,
                    (relation == Relation::Eq).then_some(0),
                    Some(0),
                )
            }
            Node::Member(sum, set) if formula.var(sum).is_none() => {
                let (terms, constant) = formula.linear(sum);
                (
                    terms,
                    constant,
                    set.min().map(i128::from),
                    set.max().map(i128::from),
                )
            }
            _ => return,
        };
        for (sign, limit) in [(1, high), (-1, low)] {
            let Some(limit) = limit else { continue };
            let signed = Vec::from_iter(terms.iter().map(|&(factor, term)| (sign * factor, term)));
            self.add_inequality(at, &signed, sign * (limit - constant), formula, domains);
        }
    }

    /// The terms add up to no more than `limit`. Those that are added are a supply, and those that are
    /// subtracted are a demand. Either way, all other terms count as little as they can.
    fn add_inequality(
        &mut self,
        at: usize,
        terms: &[(i128, Id)],
        limit: i128,
        formula: &mut Formula,
        domains: &[ValueSet],
    ) {
        for sign in [1, -1] {
            let (mut atoms, mut amount) = (Vec::new(), limit);
            for &(factor, term) in terms {
                let own = (factor.signum() == sign)
                    .then(|| self.atoms(term, formula, domains))
                    .flatten();
                let least = match own {
                    Some((own, base)) => {
                        atoms.extend(
                            own.into_iter()
                                .map(|(atom, weight)| (atom, weight.saturating_mul(factor.abs()))),
                        );
                        base.saturating_mul(factor)
                    }
                    None => formula.bounds(term).scaled(factor).low,
                };
                amount = amount.saturating_sub(least);
            }
            let (atoms, amount) = (merged(atoms), amount.saturating_mul(sign));
            let is_small =
                amount < MAX_AMOUNT && atoms.iter().all(|&(_, weight)| weight < MAX_AMOUNT);
            let (party, source) = (Party::Rule(self.statements[at].0), Source::Statement(at));
            if !is_small || atoms.len() < 2 {
                continue;
            } else if sign < 0 && amount > 0 && !is_on_one_variable(&atoms) {
                self.demands.push(Entry {
                    atoms,
                    amount,
                    party,
                    source,
                });
            } else if sign > 0
                && (0..atoms.iter().map(|&(_, weight)| weight).sum()).contains(&amount)
            {
                let neighbours =
                    [at.wrapping_sub(1), at + 1].map(|other| self.statements.get(other));
                let is_alone = neighbours
                    .iter()
                    .flatten()
                    .all(|other| Party::Rule(other.0) != party);
                let party = common_value(&atoms).filter(|_| !is_alone).unwrap_or(party);
                self.supplies.push(vec![Entry {
                    atoms,
                    amount,
                    party,
                    source,
                }]);
            }
        }
    }

    /// A term as weighted atoms plus a constant, if it is a condition, a count or a variable of two values.
    fn atoms(
        &mut self,
        term: Id,
        formula: &mut Formula,
        domains: &[ValueSet],
    ) -> Option<(Vec<(Atom, i128)>, i128)> {
        let mut values = |var: VarId, set: &ValueSet| {
            (set.size() <= MAX_VALUES).then_some(())?;
            self.atoms_left = self.atoms_left.checked_sub(set.size())?;
            Some(Vec::from_iter(
                set.values().map(|value| (Atom::Is(var, value), 1)),
            ))
        };
        match formula[term].clone() {
            Node::Constant(value) => Some((Vec::new(), value)),
            Node::Column(_) => {
                let var = formula.var(term)?;
                let own = Some(&domains[var as usize]).filter(|own| own.size() == 2)?;
                let (low, high) = (own.min()?, own.max()?);
                Some((
                    vec![(Atom::Is(var, high), high.abs_diff(low).into())],
                    low.into(),
                ))
            }
            Node::Member(tested, set) if formula.var(tested).is_some() => {
                Some((values(formula.var(tested)?, &set)?, 0))
            }
            Node::Among(items, set) => {
                let (mut atoms, mut base) = (Vec::new(), 0);
                for item in items {
                    let test = formula.member(item, &set);
                    let (own, constant) = self.atoms(test, formula, domains)?;
                    atoms.extend(own);
                    base += constant;
                }
                Some((atoms, base))
            }
            node => node
                .is_predicate()
                .then(|| (vec![(Atom::Holds(term), 1)], 0)),
        }
    }
}

/// The same weights, with each atom once.
fn merged(atoms: Vec<(Atom, i128)>) -> Vec<(Atom, i128)> {
    let (mut places, mut distinct) = (FxHashMap::default(), Vec::<(Atom, i128)>::new());
    for (atom, weight) in atoms {
        let place = *places.entry(atom).or_insert(distinct.len());
        match distinct.get_mut(place) {
            Some(known) => known.1 = known.1.saturating_add(weight),
            None => distinct.push((atom, weight)),
        }
    }
    distinct
}

/// Such a demand only narrows a domain, and is then told as the variable's own.
fn is_on_one_variable(atoms: &[(Atom, i128)]) -> bool {
    (atoms.iter()).all(|(atom, _)| atom.var().is_some() && atom.var() == atoms[0].0.var())
}

/// The value that all the atoms speak of, if there is one.
fn common_value(atoms: &[(Atom, i128)]) -> Option<Party> {
    let &(Atom::Is(var, value), _) = atoms.first()? else {
        return None;
    };
    let is_same = |&(atom, _): &(Atom, i128)| matches!(atom, Atom::Is(_, own) if own == value);
    atoms
        .iter()
        .all(is_same)
        .then_some(Party::Value(var, value))
}

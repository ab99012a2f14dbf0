//! Finds the large sums of some predicates, and gives each a variable.

use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_rules::{Relation, ValueSet, gcd, sort};

use crate::configure::totals::form::{Form, MAX_MAGNITUDE};
use crate::formula::{Formula, Id, Node, ProgramOn};
use crate::model::Statement;
use crate::var::{Declared, Var, VarId, declare};

/// Once one sum is taken out, so are those with more values than this. Their partial sums would
/// multiply the nodes that every question has to weigh.
const NOT_SMALL: i128 = 64;
/// Each form costs a pass over the diagram for each question.
pub(super) const MAX_FORMS: usize = 128;

#[derive(Default)]
pub(super) struct Splitter {
    /// The model's variables, and then the new ones.
    pub vars: Vec<Declared>,
    pub formula: Formula,
    /// The column of each sum's variable, and the sum, in which no such column is a term.
    pub sums: Vec<(Id, Id)>,
}

impl Splitter {
    pub fn column(&mut self, var: VarId) -> Id {
        self.formula.column(var, &self.vars[var as usize].values)
    }

    fn new_column(&mut self, values: ValueSet) -> (VarId, Id) {
        let var: Var = declare(&mut self.vars, values);
        (var.id, self.column(var.id))
    }

    /// `None` for a statement that has no sum in it.
    pub fn as_predicate(&mut self, statement: &Statement) -> Option<Id> {
        let has_sum = |on: &ProgramOn| {
            on.program
                .nodes
                .iter()
                .any(|node| matches!(node, Node::Sum(..)))
        };
        match statement {
            Statement::Condition(on) | Statement::Definition { term: on, .. } if !has_sum(on) => {
                None
            }
            _ => statement.predicate(&mut self.formula, &mut |formula, var| {
                formula.column(var, &self.vars[var as usize].values)
            }),
        }
    }

    /// These nodes and all their operands, operands first.
    pub fn nodes_below(&self, roots: &[Id]) -> Vec<Id> {
        let (mut nodes, mut seen, mut open) = (Vec::new(), FxHashSet::default(), roots.to_vec());
        while let Some(id) = open.pop() {
            if seen.insert(id) {
                nodes.push(id);
                open.extend(
                    self.formula[id]
                        .clone()
                        .operands_mut()
                        .into_iter()
                        .map(|operand| *operand),
                );
            }
        }
        sort::by_key(&mut nodes, |&id| id as u64);
        nodes
    }

    /// Whether it has three terms or more, and all but the widest may have more than so many sums.
    /// The widest does not count, since the others leave it a range, which needs no branching.
    pub fn is_sum_over(&self, node: Id, values: i128) -> bool {
        let Node::Sum(terms, _) = &self.formula[node] else {
            return false;
        };
        let size = |term: Id| match self.formula.bounds(term).fits_i64() {
            true => self.formula.values(term).size(),
            false => u64::MAX,
        };
        let mut sizes: Vec<_> = terms.iter().map(|&(_, term)| size(term)).collect();
        sort::by_key(&mut sizes, |&size| !size);
        let sums = sizes
            .iter()
            .skip(1)
            .fold(1_u64, |sums, &size| sums.saturating_mul(size));
        terms.len() >= 3 && self.spread(node).min(sums.into()) > values
    }

    fn spread(&self, sum: Id) -> i128 {
        let (terms, bounds) = (self.formula.linear(sum).0, self.formula.bounds(sum));
        let unit = terms
            .iter()
            .fold(0, |unit, &(factor, _)| gcd(unit, factor.abs()));
        bounds.high.saturating_sub(bounds.low) / unit.max(1)
    }

    fn can_be_weighed(&self, sum: Id) -> bool {
        let (terms, constant) = self.formula.linear(sum);
        let size =
            |&(factor, term): &(i128, Id)| factor.abs() * self.formula.bounds(term).magnitude();
        constant.abs() + terms.iter().map(size).sum::<i128>() < MAX_MAGNITUDE
            && self.sums.len() <= MAX_FORMS
    }

    fn sum_of(&self, column: Id) -> Option<Id> {
        self.sums
            .iter()
            .find(|(own, _)| *own == column)
            .map(|&(_, sum)| sum)
    }

    /// The same number, with each sum's variable replaced by its terms.
    fn expanded(&mut self, node: Id) -> Id {
        let (mut terms, constant) = self.formula.linear(node);
        for (_, term) in &mut terms {
            *term = self.sum_of(*term).unwrap_or(*term);
        }
        self.formula.sum(terms, constant)
    }

    /// If the predicate is an equation that gives a variable as a large sum, makes that its sum.
    pub fn take_total(&mut self, predicate: Id, declared_totals: &[VarId]) -> bool {
        let Node::Compare(Relation::Eq, difference) = self.formula[predicate] else {
            return false;
        };
        let difference = self.expanded(difference);
        let rank = |(factor, term): (i128, Id)| {
            let var = self.formula.var(term).filter(|_| factor.abs() == 1)?;
            Some((
                declared_totals.contains(&var),
                self.vars[var as usize].values.size(),
                term,
                factor,
            ))
        };
        let terms = self.formula.linear(difference).0;
        let Some((is_declared, size, column, factor)) =
            terms.iter().copied().filter_map(rank).max()
        else {
            return false;
        };
        let sum = self.formula.sum([(1, column), (-factor, difference)], 0);
        let is_large = terms.len() >= 3 && self.spread(sum).min(size.into()) > NOT_SMALL;
        let others: Vec<_> = self.sums.iter().map(|&(_, other)| other).collect();
        if !(is_declared || is_large) || !self.can_be_weighed(sum) {
            return false;
        }
        self.sums.push((column, sum));
        let others: Vec<_> = others
            .into_iter()
            .map(|other| self.expanded(other))
            .collect();
        if !others.iter().all(|&other| self.can_be_weighed(other)) {
            self.sums.pop();
            return false;
        }
        self.sums
            .iter_mut()
            .zip(others)
            .for_each(|((_, sum), other)| *sum = other);
        true
    }

    /// A sum as one variable, with a sign and a constant. `None` if it cannot be weighed.
    pub fn as_one_term(&mut self, node: Id) -> Option<Id> {
        let sum = self.expanded(node);
        let (terms, constant) = self.formula.linear(sum);
        if terms.is_empty() || !self.can_be_weighed(sum) {
            return terms.is_empty().then_some(sum);
        }
        for at in 0..self.sums.len() {
            let (column, known) = self.sums[at];
            // Long sums that differ mostly do so in their first term, which spares subtracting them.
            if matches!(&self.formula[known], Node::Sum(own, _) if own[0].1 != terms[0].1) {
                continue;
            }
            for sign in [1, -1] {
                let rest = self.formula.sum([(1, sum), (-sign, known)], 0);
                if let Node::Constant(rest) = self.formula[rest] {
                    return Some(self.formula.sum([(sign, column)], rest));
                }
            }
        }
        let bare = self.formula.sum(terms, 0);
        let (_, column) = self.new_column(self.formula.bounds(bare).to_set());
        self.sums.push((column, bare));
        Some(self.formula.sum([(1, column)], constant))
    }

    /// What each node of the predicates and of the sums becomes, with large sums as variables.
    pub fn restate(&mut self, predicates: &[Id]) -> FxHashMap<Id, Id> {
        let terms = self
            .sums
            .iter()
            .flat_map(|&(_, sum)| self.formula.linear(sum).0);
        let roots: Vec<_> = terms
            .map(|(_, term)| term)
            .chain(predicates.iter().copied())
            .collect();
        let mut restated = FxHashMap::default();
        for id in self.nodes_below(&roots) {
            let mut node = self.formula[id].clone();
            let ties_total = matches!(&node, Node::Sum(terms, _)
                if terms.len() > 1 && terms.iter().any(|&(_, term)| self.sum_of(term).is_some()));
            let single =
                (ties_total || self.is_sum_over(id, NOT_SMALL)).then(|| self.as_one_term(id));
            let new = single.flatten().unwrap_or_else(|| {
                node.operands_mut()
                    .into_iter()
                    .for_each(|operand| *operand = restated[operand]);
                self.formula.rebuild(node)
            });
            restated.insert(id, new);
        }
        restated
    }

    /// A term that is no variable gets one, whose definition is added to the statements.
    pub fn forms(
        &mut self,
        restated: &FxHashMap<Id, Id>,
        statements: &mut Vec<Statement>,
    ) -> Vec<Form> {
        let (mut helpers, mut forms) = (FxHashMap::default(), Vec::new());
        for (column, sum) in std::mem::take(&mut self.sums) {
            let (terms, constant) = self.formula.linear(sum);
            let mut var_of = |term: Id| {
                self.formula.var(term).unwrap_or_else(|| {
                    *helpers.entry(term).or_insert_with(|| {
                        let (var, _) = self.new_column(self.formula.values(restated[&term]));
                        let term = ProgramOn::of(&self.formula, restated[&term]);
                        statements.push(Statement::Definition { var, term });
                        var
                    })
                })
            };
            let var = var_of(column);
            let terms: Vec<_> = terms
                .into_iter()
                .map(|(factor, term)| (factor as i64, var_of(term)))
                .collect();
            forms.push(Form::new(var, &terms, constant as i64, &self.vars));
        }
        forms
    }
}

//! Parts a model into the statements that make few clauses, and the rest.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_rules::{Entry, Meaning};

use super::cnf::{self, Cnf, Work};
use super::list::{ClauseList, Literal, normalize};
use super::of_program::of_program;
use crate::configure::budget::{OverBudget, WithinBudget};
use crate::engine::Problem;
use crate::formula::{Program, ProgramOn};
use crate::lower::MustStop;
use crate::model::{Model, NormalSum, Statement, TableOn};
use crate::stack;
use crate::var::VarId;

/// With a smaller share of clauses among its statements, a model is compiled from its own filters.
/// Explanations need those too, so lowering the rest by itself would do most of the work twice.
const MIN_SHARE: usize = 8;

/// The clauses, and the other statements lowered. `None` if clauses are too few to matter.
pub(in crate::configure) fn extract(
    model: &Model,
    must_stop: &MustStop<'_>,
) -> WithinBudget<Option<(ClauseList, Problem)>> {
    let (clauses, is_rest) = stack::with_room(model.deepest, || {
        let mut extractor = Extractor {
            model,
            clauses: ClauseList::default(),
            programs: FxHashMap::default(),
            clause: Vec::new(),
        };
        let statements = model.statements();
        let is_rest: Option<Vec<_>> = statements
            .map(|statement| (!must_stop()).then(|| extractor.take(statement).is_none()))
            .collect();
        (extractor.clauses, is_rest)
    });
    let is_rest = is_rest.ok_or(OverBudget)?;
    let taken = is_rest.iter().filter(|&&is_rest| !is_rest).count();
    if MIN_SHARE * taken <= is_rest.len() {
        return Ok(None);
    }
    Ok(Some((
        clauses,
        model.problem_of(&is_rest, must_stop).ok_or(OverBudget)?,
    )))
}

struct Extractor<'m> {
    model: &'m Model,
    clauses: ClauseList,
    /// The clauses that make a program true or false. Conditions of one shape share their program.
    programs: FxHashMap<(*const Program, bool), Option<Rc<Cnf>>>,
    clause: Vec<Literal>,
}

impl Extractor<'_> {
    /// Adds all the clauses of a statement, or none.
    fn take(&mut self, statement: &Statement) -> Option<()> {
        match statement {
            Statement::Condition(on) => {
                let cnf = self.of_program(on, true)?;
                self.add(&cnf, &on.scope, None);
            }
            Statement::Definition { var, term } => {
                let is_flag = self.ends(*var)? == [0, 1];
                let root = term.program.nodes.last()?;
                (is_flag && root.is_predicate()).then_some(())?;
                let (fails, holds) = (self.of_program(term, false)?, self.of_program(term, true)?);
                self.add_flag(*var, [&fails, &holds], &term.scope);
            }
            Statement::Table(table) => self.add(&self.of_table(table, true)?, &table.scope, None),
            Statement::TableFlag { table, flag } => {
                (self.ends(*flag)? == [0, 1]).then_some(())?;
                let (fails, holds) = (self.of_table(table, false)?, self.of_table(table, true)?);
                self.add_flag(*flag, [&fails, &holds], &table.scope);
            }
            Statement::Sum(sum) => {
                let scope: Vec<_> = sum.terms.iter().map(|&(_, var)| var).collect();
                self.add(&self.of_sum(sum)?, &scope, None);
            }
            _ => return None,
        }
        Some(())
    }

    /// The first clauses hold where the flag is 0, and the second where it is 1.
    fn add_flag(&mut self, flag: VarId, [fails, holds]: [&Cnf; 2], scope: &[VarId]) {
        self.add(fails, scope, Some(Literal::new(flag, true)));
        self.add(holds, scope, Some(Literal::new(flag, false)));
    }

    /// Adds clauses on the columns of a scope. They need not hold where `unless` does.
    fn add(&mut self, cnf: &Cnf, scope: &[VarId], unless: Option<Literal>) {
        let on_var =
            |literal: &Literal| Literal::new(scope[literal.var() as usize], literal.is_high());
        for clause in cnf {
            self.clause.clear();
            self.clause.extend(clause.iter().map(on_var).chain(unless));
            if normalize(&mut self.clause) {
                self.clauses.push(&self.clause);
            }
        }
    }

    fn ends(&self, var: VarId) -> Option<[i64; 2]> {
        cnf::ends(self.model.values_of(var))
    }

    fn of_program(&mut self, on: &ProgramOn, holds: bool) -> Option<Rc<Cnf>> {
        let known = self.programs.entry((Arc::as_ptr(&on.program), holds));
        (known.or_insert_with(|| of_program(&on.program, holds).map(Rc::new))).clone()
    }

    fn of_sum(&self, sum: &NormalSum) -> Option<Cnf> {
        let columns =
            (sum.terms.iter().enumerate()).map(|(at, term)| Some((at, self.ends(term.1)?)));
        let columns: Vec<_> = columns.collect::<Option<_>>()?;
        Work::for_size(columns.len()).test_columns(&columns, &mut |values| {
            let terms = sum.terms.iter().zip(values);
            let total: i128 = terms.map(|(term, &value)| term.0 * i128::from(value)).sum();
            sum.distance(total) == 0
        })
    }

    /// That a table holds, or that it does not.
    fn of_table(&self, table: &TableOn, holds: bool) -> Option<Cnf> {
        let ends = table.scope.iter().map(|&var| self.ends(var));
        let ends: Vec<_> = ends.collect::<Option<_>>()?;
        let some_row_holds = holds != table.forbidden;
        let cells = table.rows.iter().map(|row| 1 + row.numbers().count()).sum();
        let mut work = Work::for_size(cells);
        let entries = table.rows.entries().iter();
        let entries = entries.map(|entry| of_entry(entry, some_row_holds, &ends, &mut work));
        let entries: Vec<_> = entries.collect::<Option<_>>()?;
        let rows = table.rows.iter().map(|row| {
            let own = row.numbers().map(|number| entries[number].clone());
            work.join(own.collect(), some_row_holds)
        });
        let rows = rows.collect::<Option<_>>()?;
        work.join(rows, !some_row_holds)
    }
}

/// That an entry holds, or that it does not. `ends` has the two values of each column.
fn of_entry(entry: &Entry, holds: bool, ends: &[[i64; 2]], work: &mut Work) -> Option<Cnf> {
    let own = (entry.column(), ends[entry.column()]);
    match entry.meaning() {
        Meaning::Unary(set) => work.test_columns(&[own], &mut |x| set.contains(x[0]) == holds),
        Meaning::Link(other, link) => work.test_columns(&[own, (other, ends[other])], &mut |x| {
            link.allows(i128::from(x[0]) - i128::from(x[1])) == holds
        }),
    }
}

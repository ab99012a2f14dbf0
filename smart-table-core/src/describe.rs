//! A model's rules beside the filters that they were lowered to, for people to read.

use std::fmt::{self, Write};

use smart_table_rules::ValueSet;

use crate::engine::Compiled;
use crate::formula::{Node, Spelling, abridged, counted, spell_sum};
use crate::model::{Demand, Item, Model, Statement, TableOn, spelling};
use crate::var::VarId;

/// A rule with more statements than this shows only its first ones.
const MAX_STATEMENTS: usize = 4;

impl Model {
    /// Each rule, as it was simplified, with the filters that it is compiled to.
    ///
    /// A rule is known by its name, or else by its file and line. A variable without a
    /// [`name`](Self::name) is `v` and its position. The text is for people, and may change.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let x = model.ints(3, 0..=9);
    /// model.post(constraint!(2 * x[0] + x[1] <= x[2]).named("budget"))?;
    /// assert_eq!(model.describe(), "\
    /// 3 variables, 1 rule, 0 helper variables
    ///
    /// budget
    ///   2 * v0 + v1 - v2 <= 0
    ///   -> a sum, by bounds
    /// ");
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    #[must_use = "this returns the text, and does not print it"]
    pub fn describe(&self) -> String {
        let problem = self.problem();
        let mut lines = vec![format!(
            "{}, {}, {}",
            counted(self.vars.len(), "variable"),
            counted(self.rules.len(), "rule"),
            counted(problem.vars.len() - self.vars.len(), "helper variable"),
        )];
        let mut items = self.items.iter().peekable();
        for (at, rule) in self.rules.iter().enumerate() {
            lines.push(format!("\n{}", rule.label));
            let own = std::iter::from_fn(|| items.next_if(|item| item.rule == at));
            let costs = Vec::from_iter(own.filter(|item| !item.is_hard()));
            let statements = self.statements_of(at);
            let count = statements.len() + costs.len();
            for nth in 0..count.min(MAX_STATEMENTS) {
                let line = abridged(|out| match statements.get(nth) {
                    Some(posted) => self.spell_statement(out, &posted.statement),
                    None => self.spell_cost(out, costs[nth - statements.len()]),
                });
                lines.push(format!("  {line}"));
            }
            if count > MAX_STATEMENTS {
                lines.push(format!("  and {} more", count - MAX_STATEMENTS));
            }
            if costs.is_empty() || !statements.is_empty() {
                let filters = tally(problem.filters_of(at));
                lines.extend(filters.iter().map(|line| format!("  -> {line}")));
            }
        }
        lines.join("\n") + "\n"
    }

    fn spell_cost(&self, out: &mut dyn Write, item: &Item) -> fmt::Result {
        match &item.demand {
            Demand::Hard(_) => Ok(()),
            Demand::Penalty { var, priority } => {
                write!(out, "costs {} at priority {priority}", self.name_of(*var))
            }
            Demand::Soft(soft) => {
                write!(
                    out,
                    "costs {} at priority {} unless",
                    soft.weight, soft.priority
                )?;
                for (at, posted) in soft.statements.iter().enumerate() {
                    out.write_str(if at == 0 { " " } else { "; " })?;
                    self.spell_statement(out, &posted.statement)?;
                }
                Ok(())
            }
        }
    }

    fn spell_statement(&self, out: &mut dyn Write, statement: &Statement) -> fmt::Result {
        match statement {
            Statement::Table(table) => self.spell_table(out, table),
            Statement::TableFlag { table, flag } => {
                write!(out, "{} <=> ", self.name_of(*flag))?;
                self.spell_table(out, table)
            }
            Statement::Sum(sum) => {
                spell_sum(out, &sum.terms, 0, |out, var| {
                    out.write_str(&self.name_of(var))
                })?;
                let (relation, constant) = sum.comparison();
                write!(out, " {relation} {constant}")
            }
            Statement::Global(global) => {
                out.write_str(&global.title(self))?;
                self.spell_vars(out, &global.vars())
            }
            Statement::Condition(condition) => match condition.program.nodes[..] {
                [Node::Constant(truth)] => write!(out, "{}", truth != 0),
                _ => condition.spell(out, self),
            },
            Statement::Definition { var, term } => {
                write!(out, "{} is ", self.name_of(*var))?;
                term.spell(out, self)
            }
            Statement::Propagator(user) => {
                out.write_str("a propagator")?;
                self.spell_vars(out, &user.scope)
            }
        }
    }

    fn spell_table(&self, out: &mut dyn Write, table: &TableOn) -> fmt::Result {
        let kind = if table.forbidden {
            "forbidden row"
        } else {
            "row"
        };
        write!(out, "a table of {}", counted(table.rows.len(), kind))?;
        self.spell_vars(out, &table.scope)
    }

    fn spell_vars(&self, out: &mut dyn Write, vars: &[VarId]) -> fmt::Result {
        for (at, &var) in vars.iter().enumerate() {
            write!(
                out,
                "{}{}",
                if at == 0 { " on " } else { ", " },
                self.name_of(var)
            )?;
        }
        Ok(())
    }
}

impl Spelling for Model {
    fn name_of(&self, var: VarId) -> String {
        self.names
            .get(&var)
            .cloned()
            .unwrap_or_else(|| format!("v{var}"))
    }

    fn test(&self, var: Option<VarId>, set: &ValueSet) -> String {
        let declared = var.map(|var| &self.vars[var as usize]);
        let spell =
            |value: i64| var.map_or_else(|| value.to_string(), |var| self.spell(var, value));
        let only = |set: &ValueSet| set.min().filter(|_| set.size() == 1);
        let missing = declared.and_then(|declared| only(&declared.values.difference(set)));
        match (only(set), missing) {
            (Some(value), _) => format!("== {}", spell(value)),
            (_, Some(value)) => format!("!= {}", spell(value)),
            _ => match var {
                Some(var) => format!("in {}", self.spell_set(var, set)),
                None => format!("in {}", spelling::set(&[], set)),
            },
        }
    }
}

/// A line for each kind of filter, in the order of their first uses.
fn tally(filters: &[Compiled]) -> Vec<String> {
    let mut kinds: Vec<(&str, usize)> = Vec::new();
    for filter in filters {
        match kinds.iter_mut().find(|(name, _)| *name == filter.name) {
            Some((_, count)) => *count += 1,
            None => kinds.push((filter.name, 1)),
        }
    }
    if kinds.is_empty() {
        return vec!["nothing, since it always holds".to_owned()];
    }
    let line = |&(name, count): &(&str, usize)| match count {
        1 => name.to_owned(),
        _ => format!("{name} ({count} times)"),
    };
    kinds.iter().map(line).collect()
}

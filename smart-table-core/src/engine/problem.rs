//! A model after lowering: all that an engine is built from.

use std::ops::Range;
use std::sync::OnceLock;

use super::compiled::Compiled;
use crate::var::{Declared, VarId};

/// Variables and the filters on them.
///
/// A filter is compiled for the declared domains of its variables, and indexes the store without
/// checks on the strength of that. So both are made together, and neither changes afterwards.
#[derive(Clone)]
pub(crate) struct Problem {
    /// The model's variables, then the *helpers* that lowering has added. A helper is a function of
    /// the variables before it, so it changes no count of solutions.
    pub vars: Vec<Declared>,
    /// Each variable's place in the order that breaks ties between variables to branch on. A helper
    /// counts as created when its constraint was posted.
    pub seniority: Vec<u32>,
    pub filters: Vec<Compiled>,
    /// The positions in `filters` of the users' propagators, in the order of their statements.
    pub propagators: Vec<usize>,
    /// For each rule of the model, its positions in `filters`. No two rules share a helper.
    pub rules: Vec<Range<usize>>,
    /// Filters that remove no solution but prune more, once a search has wanted them.
    pub implied: OnceLock<Vec<Compiled>>,
}

impl Problem {
    pub fn filters_of(&self, rule: usize) -> &[Compiled] {
        &self.filters[self.rules[rule].clone()]
    }

    pub fn ids(&self) -> Range<VarId> {
        0..self.vars.len() as VarId
    }
}

//! Finds the rows of a model.
//!
//! A roster's variables are made person by person, or day by day. Either way those of one row are
//! evenly spaced, and most rules lie along the rows. So the *stride* is the spacing that most rules
//! have, and the rules with that spacing join their variables into rows.

use rustc_hash::FxHashMap;
use smart_table_rules::sort;

use crate::planning::graph::{Graph, Op};
use crate::planning::groups::Groups;
use crate::var::VarId;

/// A cell's values are the bits of one word.
const MAX_VALUES: u64 = 64;

/// A sum over more cells has fewer states as a total than as a pattern.
pub(super) const MAX_PATTERN_VARS: usize = 10;

/// A rule whose variables are more free cells apart may well reach from one row into the next.
const MAX_GAP_IN_A_PATTERN: usize = 3;
const MAX_GAP_IN_A_TOTAL: usize = 16;

const MIN_ROW_CELLS: usize = 3;

/// The rows must have this share of the free variables, or the model is something else.
const MIN_SHARE_IN_ROWS: f64 = 0.6;

/// The variables of each row. Each of `scopes` has the free variables of a rule or a cost, in order,
/// and whether that is an automaton. A row also has the fixed variables between its free ones.
pub(super) fn find_rows(graph: &Graph, scopes: &[(&[VarId], bool)]) -> Option<Vec<Vec<VarId>>> {
    let is_cell = |&var: &VarId| {
        matches!(graph.op(var), Op::Free | Op::Constant(_))
            && graph.domain(var).size() <= MAX_VALUES
    };
    let scopes = scopes
        .iter()
        .filter(|(vars, _)| vars.len() > 1 && vars.iter().all(is_cell));
    let spaced =
        Vec::from_iter(scopes.map(|&(vars, is_automaton)| (vars, is_automaton, spacing(vars))));
    let mut votes = FxHashMap::<VarId, usize>::default();
    for &(vars, is_automaton, spacing) in &spaced {
        *votes.entry(spacing).or_default() += if is_automaton {
            MAX_PATTERN_VARS * vars.len()
        } else {
            1
        };
    }
    let (_, stride) = votes
        .into_iter()
        .map(|(stride, votes)| (votes, stride))
        .max()?;
    let is_along = |vars: &[VarId], max_gap: usize| {
        vars.windows(2).all(|pair| {
            let passed = (pair[0]..pair[1]).step_by(stride as usize);
            (pair[1] - pair[0]) % stride == 0
                && passed
                    .filter(|&var| graph.op(var) == Op::Free)
                    .nth(max_gap)
                    .is_none()
        })
    };
    let (mut groups, mut is_used) = (
        Groups::new(graph.domains.len()),
        vec![false; graph.domains.len()],
    );
    let join = |groups: &mut Groups, is_used: &mut [bool], vars: &[VarId]| {
        for var in (vars[0]..=vars[vars.len() - 1])
            .step_by(stride as usize)
            .filter(is_cell)
        {
            groups.join(var as usize, vars[0] as usize);
            is_used[var as usize] = true;
        }
    };
    let (automata, mut others): (Vec<_>, Vec<_>) = spaced
        .into_iter()
        .filter(|own| own.2 == stride)
        .partition(|own| own.1);
    for (vars, ..) in automata
        .into_iter()
        .filter(|own| is_along(own.0, MAX_GAP_IN_A_TOTAL))
    {
        join(&mut groups, &mut is_used, vars);
    }
    // An automaton says where its row ends, which the other rules can only suggest.
    others.retain(|own| own.0.iter().all(|&var| !is_used[var as usize]));
    let (short, mut long): (Vec<_>, Vec<_>) = others
        .into_iter()
        .map(|own| own.0)
        .partition(|vars| vars.len() <= MAX_PATTERN_VARS);
    for vars in short
        .into_iter()
        .filter(|vars| is_along(vars, MAX_GAP_IN_A_PATTERN))
    {
        join(&mut groups, &mut is_used, vars);
    }
    // A row's total joins the pieces that fixed days have parted, but one over several rows must not.
    long.retain(|vars| is_along(vars, MAX_GAP_IN_A_TOTAL));
    sort::by_key(&mut long, |vars| vars.len() as u64);
    let longest = groups
        .lists(0..graph.domains.len())
        .iter()
        .map(Vec::len)
        .max()?;
    let usual = if long.len() > 2 {
        long[long.len() * 2 / 3].len()
    } else {
        0
    };
    for vars in long
        .into_iter()
        .filter(|vars| 2 * vars.len() < 3 * longest.max(usual))
    {
        join(&mut groups, &mut is_used, vars);
    }
    let mut rows = groups.lists((0..is_used.len()).filter(|&var| is_used[var]));
    rows.retain(|row| row.len() >= MIN_ROW_CELLS);
    let in_rows = rows
        .iter()
        .flatten()
        .filter(|&&var| graph.op(var as VarId) == Op::Free)
        .count();
    let is_roster =
        rows.len() > 1 && in_rows as f64 >= MIN_SHARE_IN_ROWS * graph.free_vars().count() as f64;
    is_roster.then(|| {
        rows.iter()
            .map(|row| row.iter().map(|&var| var as VarId).collect())
            .collect()
    })
}

/// The middle one of the gaps between the variables.
fn spacing(vars: &[VarId]) -> VarId {
    let mut gaps = Vec::from_iter(vars.windows(2).map(|pair| pair[1] - pair[0]));
    sort::by_key(&mut gaps, |&gap| gap.into());
    gaps[(gaps.len() - 1) / 2]
}

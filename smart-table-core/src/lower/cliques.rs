//! Finds the `all_different` constraints that a model states pair by pair.
//!
//! `x != y` for each pair cannot see that nine variables do not fit eight values. A clique that has
//! hardly more values than variables therefore gets a matching filter as well.

use rustc_hash::FxHashSet;
use smart_table_rules::{ValueSet, sort};

use crate::engine::{Compiled, Problem};
use crate::filters::all_different::matching;
use crate::var::VarId;

/// In a smaller clique, a few decisions find any shortage as soon as matching would.
const MIN_CLIQUE: usize = 4;
/// With more values to spare, matching seldom prunes enough to pay for its calls.
const MAX_SPARE_VALUES: u64 = 1;

/// The search for cliques is greedy, and ends after looking at about this many neighbours.
const MAX_WORK: usize = 10_000_000;

/// Filters that the problem's own imply.
pub(crate) fn implied_filters(problem: &Problem) -> &[Compiled] {
    problem.implied.get_or_init(|| find(problem))
}

fn find(problem: &Problem) -> Vec<Compiled> {
    let differences = problem
        .filters
        .iter()
        .filter(|compiled| compiled.is_difference);
    let is_tight = |clique: &Vec<VarId>| {
        let spans = clique
            .iter()
            .flat_map(|&var| problem.vars[var as usize].values.spans());
        clique.len() >= MIN_CLIQUE
            && ValueSet::from_spans(spans).size() <= clique.len() as u64 + MAX_SPARE_VALUES
    };
    let all = cliques(differences.map(|compiled| [compiled.watches[0].0, compiled.watches[1].0]));
    let tight = all.into_iter().filter(is_tight);
    tight
        .filter_map(|clique| matching::compile(&problem.vars, &clique))
        .collect()
}

/// Sets of variables, of which each two are one of the `pairs`.
pub(crate) fn cliques(pairs: impl Iterator<Item = [VarId; 2]>) -> Vec<Vec<VarId>> {
    let mut edges = Vec::from_iter(pairs.flat_map(|[x, y]| [[x, y], [y, x]]));
    sort::by_key(&mut edges, |&[x, y]| sort::pair(x, y));
    edges.dedup();
    let neighbours = |x: VarId| {
        let start = edges.partition_point(|edge| edge[0] < x);
        edges[start..]
            .iter()
            .take_while(move |edge| edge[0] == x)
            .map(|edge| edge[1])
    };
    let (mut covered, mut found, mut work) = (FxHashSet::default(), Vec::new(), 0);
    for &[x, y] in edges.iter().filter(|[x, y]| x < y) {
        if work > MAX_WORK {
            break;
        } else if covered.contains(&[x, y]) {
            continue;
        }
        let (mut clique, mut next) = (vec![x], Some(y));
        let mut candidates: Vec<_> = neighbours(x).collect();
        while let Some(member) = next {
            clique.push(member);
            work += candidates.len();
            candidates.retain(|&other| edges.binary_search(&[member, other]).is_ok());
            next = candidates.first().copied();
        }
        covered.extend(
            clique
                .iter()
                .flat_map(|&a| clique.iter().map(move |&b| [a, b])),
        );
        found.push(clique);
    }
    found
}

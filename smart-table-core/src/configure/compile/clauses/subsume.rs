//! Drops each long clause that has all the literals of another, and so says nothing more.

use smart_table_rules::sort;

use super::list::ClauseList;
use crate::configure::budget::WithinBudget;
use crate::configure::compile::meter::Meter;

/// Keeps the clauses that it has not reached within `max_work`.
///
/// Clauses are tried shortest first. One that is kept is filed under its rarest literal alone, which
/// every clause that it subsumes must have.
pub fn without_subsumed(
    clauses: &ClauseList,
    max_work: u64,
    meter: &mut Meter<'_>,
) -> WithinBudget<ClauseList> {
    let literals = 2 * clauses.vars();
    let mut uses = vec![0_usize; literals];
    for clause in clauses.iter().filter(|clause| clause.len() > 2) {
        for literal in clause {
            uses[literal.index()] += 1;
        }
    }
    let mut shortest_first: Vec<_> = (0..clauses.len()).collect();
    sort::by_key(&mut shortest_first, |&index| clauses[index].len() as u64);

    let (mut kept, end) = (ClauseList::default(), meter.spent() + max_work);
    let mut filed = vec![Vec::new(); literals];
    // For each literal, the last clause that was seen to have it.
    let mut seen_in = vec![usize::MAX; literals];
    for index in shortest_first {
        let (clause, mut work) = (&clauses[index], clauses[index].len());
        (clause.iter()).for_each(|literal| seen_in[literal.index()] = index);
        let mut suspects = clause.iter().flat_map(|literal| &filed[literal.index()]);
        let is_subsumed = clause.len() > 2
            && meter.spent() <= end
            && suspects.any(|&other: &usize| {
                work += 1;
                (kept[other].iter()).all(|literal| seen_in[literal.index()] == index)
            });
        meter.spend(work)?;
        if !is_subsumed {
            if let Some(rarest) = clause.iter().min_by_key(|literal| uses[literal.index()]) {
                filed[rarest.index()].push(kept.len());
            }
            kept.push(clause);
        }
    }
    Ok(kept)
}

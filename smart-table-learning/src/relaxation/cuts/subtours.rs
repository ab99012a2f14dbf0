//! Cuts that make a tour leave each set of nodes.
//!
//! The sets that are tried are those that arise as nodes are joined along the arcs, from the arc
//! with the greatest value down.

use smart_table_rules::sort;

use crate::relaxation::program::{POINT_TOLERANCE, Program};
use crate::relaxation::row::{Affine, Row, Sum};
use crate::relaxation::sorting::descending;

/// The search for cuts in one circuit ends after this much work.
const MAX_WORK: u64 = 500_000;
/// A set whose outflow falls short of 1 by less than this is not worth a row.
const MIN_VIOLATION: f64 = 0.02;

/// `arcs` has the successors of each node. One that is its own successor is not visited.
pub fn separate(arcs: &[Vec<(u32, Affine)>], program: &mut Program, cuts: &mut Vec<Row>) {
    let mut used = Vec::new();
    let mut skipped = vec![Affine::constant(0); arcs.len()];
    for (from, leaving) in arcs.iter().enumerate() {
        program.work += leaving.len() as u64 / 2;
        for &(to, lit) in leaving {
            match lit.value(&program.point) {
                _ if to as usize == from => skipped[from] = lit,
                value if value > POINT_TOLERANCE => used.push((value, from, to as usize)),
                _ => {}
            }
        }
    }
    sort::by_key(&mut used, |&(value, ..)| descending(value));
    let until = program.work + MAX_WORK;
    let mut sets: Vec<_> = (0..arcs.len()).collect();
    for &(_, from, to) in &used {
        let (set, joined) = (sets[from], sets[to]);
        if set == joined || program.work > until {
            continue;
        }
        program.work += (arcs.len() + used.len() / 2) as u64;
        for own in sets.iter_mut().filter(|own| **own == joined) {
            *own = set;
        }
        let value = |lit: &Affine| lit.value(&program.point);
        let least_skipped = |is_inside: bool| {
            let side = (0..arcs.len()).filter(|&node| (sets[node] == set) == is_inside);
            (side.map(|node| skipped[node]))
                .min_by(|one, other| value(one).total_cmp(&value(other)))
        };
        let (Some(inner), Some(outer)) = (least_skipped(true), least_skipped(false)) else {
            return;
        };
        let leaving = used
            .iter()
            .filter(|arc| sets[arc.1] == set && sets[arc.2] != set);
        let flow: f64 = leaving.map(|arc| arc.0).sum();
        if flow + value(&inner) + value(&outer) < 1.0 - MIN_VIOLATION {
            let is_inside: Vec<_> = sets.iter().map(|&own| own == set).collect();
            cuts.extend(cut(arcs, &is_inside, [inner, outer], program));
        }
    }
}

/// Unless one of two nodes, one on each side, is skipped, not every node of a side has its
/// successor on that side. The smaller side gives the shorter row.
fn cut(
    arcs: &[Vec<(u32, Affine)>],
    is_inside: &[bool],
    skipped: [Affine; 2],
    program: &mut Program,
) -> Option<Row> {
    let side = 2 * is_inside.iter().filter(|&&inside| inside).count() <= arcs.len();
    let mut sum = Sum::default().plus(-1, skipped[0]).plus(-1, skipped[1]);
    let mut count = 0;
    for (leaving, _) in arcs
        .iter()
        .zip(is_inside)
        .filter(|&(_, &inside)| inside == side)
    {
        count += 1;
        program.work += 4 * leaving.len() as u64;
        let staying = leaving
            .iter()
            .filter(|arc| is_inside[arc.0 as usize] == side);
        staying.for_each(|&(_, lit)| sum.add(1, lit));
    }
    sum.at_most(count - 1, &program.root)
}

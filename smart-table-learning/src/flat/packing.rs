//! How many bins some items need at the least.
//!
//! Three items of size 4 need three bins of size 7, though their sum fits in two. A *dual feasible
//! function* shows that: it rounds sizes so that items which fit a bin still fit the rounded bin.
//! Rounding 4 up to 7 makes the sum 21. The two families here are f₀ and CCM1 of Clautiaux, Alves and
//! de Carvalho, "A survey of dual-feasible and superadditive functions", 2010. The first gives Martello
//! and Toth's bound L₂.

use super::builder::Builder;
use super::sum::Sum;
use crate::literal::{Int, Lit};

/// Each family is tried with about this many of the sizes as its parameter at the most.
const MAX_PARAMETERS: usize = 200;

impl Builder {
    /// Adds that enough bins are in use. `items` has the bin and the size of each, and `loads` the
    /// number and the load of each bin. Other constraints see to it that the sizes add up to the loads.
    pub fn enough_bins(&mut self, items: &[(Int, i64)], loads: &[(i64, Int)]) {
        let bins = loads.iter().map(|&(bin, _)| bin).collect();
        let is_packed =
            |&&(int, size): &&(Int, i64)| size > 0 && self.values(int).difference(&bins).is_empty();
        let sizes = Vec::from_iter(items.iter().filter(is_packed).map(|&(_, size)| size));
        let capacities = Vec::from_iter(loads.iter().map(|&(_, load)| self.high(load)));
        let least = fewest_bins(sizes, capacities) as i128;
        if least < 2 {
            return;
        }
        // An objective may count the bins in use by their loads or by their items.
        let has_load = Vec::from_iter(loads.iter().map(|&(_, load)| load.at_least(1)));
        let has_item = |&(bin, _): &(i64, Int)| {
            let is_inside = Vec::from_iter(items.iter().map(|&(int, _)| self.equals(int, bin)));
            self.any(&is_inside)
        };
        let has_item = Vec::from_iter(loads.iter().map(has_item));
        for lits in [has_load, has_item] {
            let ones = Vec::from_iter(lits.into_iter().map(|lit| (1, self.as_int(lit))));
            let used = self.total(&Sum::of(&ones));
            self.linear(Lit::TRUE, &Sum::of(&[(1, used)]), least, i128::MAX);
        }
    }
}

/// A lower bound, which is more than there are bins if it shows that the items do not fit.
fn fewest_bins(mut sizes: Vec<i64>, mut capacities: Vec<i64>) -> usize {
    sizes.sort_unstable();
    capacities.sort_unstable();
    let full = i128::from(capacities.last().map_or(0, |&most| most.max(0)));
    let needed = |round: &dyn Fn(i128) -> i128| {
        let rounded = |&size: &i64| round(i128::from(size).clamp(0, full));
        let mut left: i128 = sizes.iter().map(rounded).sum();
        let rooms = capacities.iter().rev().map(rounded).chain([0]);
        rooms
            .take_while(|room| {
                let is_needed = left > 0;
                left -= room;
                is_needed
            })
            .count()
    };
    let small = sizes
        .iter()
        .map(|&size| i128::from(size))
        .filter(|size| 2 * size <= full);
    let mut small = Vec::from_iter(small);
    small.dedup();
    let small = small
        .iter()
        .copied()
        .step_by(1 + small.len() / MAX_PARAMETERS);
    let without_small = small.clone().chain([(full + 1) / 2]).map(|least| {
        needed(&|size| match size {
            _ if size > full - least => full,
            _ if size < least => 0,
            _ => size,
        })
    });
    let in_units = small.map(|unit| {
        needed(&|size| match (2 * size).cmp(&full) {
            std::cmp::Ordering::Less => 2 * (size / unit),
            std::cmp::Ordering::Equal => full / unit,
            std::cmp::Ordering::Greater => 2 * (full / unit - (full - size) / unit),
        })
    });
    without_small.chain(in_units).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use smart_table_rules::Random;

    use super::fewest_bins;
    use crate::samples::seeds;

    fn fits(sizes: &[i64], rooms: &mut [i64]) -> bool {
        let Some((&size, rest)) = sizes.split_first() else {
            return true;
        };
        (0..rooms.len()).any(|bin| {
            rooms[bin] -= size;
            let all_fit = rooms[bin] >= 0 && fits(rest, rooms);
            rooms[bin] += size;
            all_fit
        })
    }

    #[test]
    fn sizes_are_rounded() {
        assert_eq!(fewest_bins(vec![4; 3], vec![7; 5]), 3);
        assert_eq!(fewest_bins(vec![34; 9], vec![100; 9]), 5);
        assert_eq!(fewest_bins(vec![8, 8, 3, 3, 3, 3], vec![10; 6]), 4);
    }

    #[test]
    fn fewer_bins_never_do() {
        for seed in seeds(2000) {
            let mut random = Random::new(seed);
            let full = 2 + random.below(20);
            let sizes = Vec::from_iter((0..6).map(|_| 1 + random.below(full) as i64));
            let mut rooms = Vec::from_iter(
                (0..5).map(|_| (full - random.below(2) * random.below(full)) as i64),
            );
            let fewer = fewest_bins(sizes.clone(), rooms.clone()) - 1;
            rooms.sort_by_key(|&room| -room);
            assert!(!fits(&sizes, &mut rooms[..fewer]), "seed {seed}");
        }
    }
}

//! Counts the pairs of assignments from two histograms whose sum is wanted, without listing them.

use smart_table_rules::{Span, sort};

use super::axis::{Axis, Bounds};
use super::histogram::Histogram;
use super::work::Work;
use crate::configure::budget::WithinBudget;
use crate::configure::tally::Tally;

/// What a point costs in a sweep, sorting included.
pub(super) const SWEEP_WORK: usize = 32;

type Item<'b, N> = (&'b [i64], &'b N);

/// A sweep handles two axes. With more, the histograms are cut in pieces until all but two axes
/// want each pair of two pieces, or one axis wants none.
pub(super) fn join<N: Tally>(
    axes: &[Axis<'_>],
    histograms: [&Histogram<N>; 2],
    work: &mut Work<'_>,
) -> WithinBudget<N> {
    let mut total = N::from(0);
    let mut open = vec![histograms.map(|histogram| histogram.iter().collect::<Vec<_>>())];
    'pieces: while let Some(mut pieces) = open.pop() {
        work.spend(64 + (pieces[0].len() + pieces[1].len()) * (2 + axes.len()))?;
        let mut undecided = Vec::new();
        for (at, axis) in axes.iter().enumerate() {
            let of = |piece: &[Item<'_, N>]| {
                piece
                    .iter()
                    .map(|item| Bounds::point(item.0[at]))
                    .reduce(Bounds::hull)
            };
            match of(&pieces[0]).zip(of(&pieces[1])) {
                Some((first, second)) if axis.wants_all(first.plus(second)) => {}
                Some((first, second)) if axis.wants_some(first.plus(second)) => {
                    undecided.push((at, [first, second]))
                }
                _ => continue 'pieces,
            }
        }
        match undecided[..] {
            [] => {
                let [first, second] = pieces.map(|piece| {
                    piece
                        .into_iter()
                        .fold(N::from(0), |sum, item| sum.plus(item.1.clone()))
                });
                total += &first.times(&second);
            }
            [(across, _)] => total += &sweep(axes, across, None, pieces, work)?,
            [(across, _), (along, _)] => total += &sweep(axes, across, Some(along), pieces, work)?,
            [(at, bounds), ..] => {
                let wider = usize::from(bounds[1].size() > bounds[0].size());
                let middle = bounds[wider].low + (bounds[wider].high - bounds[wider].low) / 2;
                let (low, high) = std::mem::take(&mut pieces[wider])
                    .into_iter()
                    .partition(|item| item.0[at] <= middle);
                let other = std::mem::take(&mut pieces[1 - wider]);
                open.extend([[low, other.clone()], [high, other]]);
            }
        }
    }
    Ok(total)
}

/// Counts the pairs of an item of each list whose sums two axes want, `across` and maybe `along`.
///
/// The `askers` are visited by falling weight across. The `others` that suit one on that axis are
/// then a window, which only moves up. A Fenwick tree holds the counts in the window by their
/// weight along, so those that suit on both axes are added up in logarithmic time.
fn sweep<N: Tally>(
    axes: &[Axis<'_>],
    across: usize,
    along: Option<usize>,
    [mut askers, mut others]: [Vec<Item<'_, N>>; 2],
    work: &mut Work<'_>,
) -> WithinBudget<N> {
    let anywhere = [Span::new(0, 0)];
    let runs_along = along.map_or(&anywhere[..], |along| axes[along].wanted.as_spans());
    let runs_across = axes[across].wanted.as_spans();
    let passes = runs_across.len().saturating_mul(runs_along.len());
    work.spend(
        (askers.len() + others.len())
            .saturating_mul(SWEEP_WORK / 2 * N::WORK)
            .saturating_mul(1 + passes),
    )?;
    let level = |item: &Item<'_, N>| along.map_or(0, |along| item.0[along]);
    sort::by_key(&mut askers, |item| !sort::signed(item.0[across]));
    sort::by_key(&mut others, |item| sort::signed(item.0[across]));
    let mut levels: Vec<_> = others.iter().map(level).collect();
    levels.sort_unstable();
    levels.dedup();
    let rank = |level: i64| levels.partition_point(|&other| other < level);
    let covering = |item: &Item<'_, N>| {
        let places =
            std::iter::successors(Some(rank(level(item))), |place| Some(place | (place + 1)));
        places.take_while(|&place| place < levels.len())
    };
    let mut total = N::from(0);
    for run in runs_across {
        let (mut tree, mut window) = (vec![N::from(0); levels.len()], 0..0);
        for asker in &askers {
            let sum = |other: &Item<'_, N>| asker.0[across] + other.0[across];
            while let Some(entering) = others
                .get(window.end)
                .filter(|other| sum(other) <= run.high)
            {
                covering(entering).for_each(|place| tree[place] += entering.1);
                window.end += 1;
            }
            while let Some(leaving) = others[window.clone()]
                .first()
                .filter(|other| sum(other) < run.low)
            {
                covering(leaving).for_each(|place| tree[place] -= leaving.1);
                window.start += 1;
            }
            let mut suiting = N::from(0);
            for run in runs_along {
                let below = |level| {
                    std::iter::successors(Some(rank(level)), |end| Some(end & end.wrapping_sub(1)))
                        .take_while(|&end| end > 0)
                };
                below(run.high + 1 - level(asker)).for_each(|end| suiting += &tree[end - 1]);
                below(run.low - level(asker)).for_each(|end| suiting -= &tree[end - 1]);
            }
            total += &suiting.times(asker.1);
        }
    }
    Ok(total)
}

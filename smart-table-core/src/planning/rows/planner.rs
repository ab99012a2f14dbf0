//! The phases and the moves on rows.

use rustc_hash::FxHashMap;

use super::paths::{CELL_PRICES, Guide, PathFinder};
use super::prices::Prices;
use super::reading::{Cell, Roster};
use crate::lower::MustStop;
use crate::planning::annealing::{Annealing, Cooling};
use crate::planning::graph::{Graph, NodeId};
use crate::planning::tally::Tally;
use crate::planning::walk::{Hints, Planner, Verdict, Walk};
use crate::var::VarId;

const COOLING: Cooling = Cooling {
    hot: 0.3,
    cold: 0.05,
};
const FIRST_CYCLE_PER_CELL: u64 = 10_000;

/// The share of a cycle in which rows are chosen by prices.
const PRICED_SHARE: f64 = 0.8;
/// The stiffness grows from a multiple of the least cost to one of the steepest that a count has.
const STIFFNESS: (f64, f64) = (0.5, 0.5);
/// After each round of the rows, a price moves by this share of the penalty.
const PRICE_STEP: f64 = 0.2;
/// Each price of a value is off by up to this share of the least cost, which breaks ties.
const NOISE: f64 = 0.3;

/// In the rest of a cycle, this share of the work goes into paths, and the other into small moves.
const PATH_SHARE: f64 = 0.5;
const MAX_STRETCH: usize = 7;
const BLAME_CHANCE: f64 = 0.2;

pub(in crate::planning) struct RowPlanner<'g> {
    roster: &'g Roster,
    walk: Walk<'g>,
    /// Each value is a position in its cell's domain.
    rows: Vec<Vec<u16>>,
    /// The rows that the present move has changed, as they were.
    saved: Vec<(usize, Vec<u16>)>,
    prices: Prices<'g>,
    steepest: f64,
    guides: Vec<Guide>,
    finder: PathFinder,
    /// The rows whose turn has yet to come in this round.
    round: Vec<usize>,
    /// The work that paths are owed, beside small moves.
    path_credit: f64,
    /// The rules and costs that paths know nothing of, with their weights.
    others: Option<(Tally<'g>, FxHashMap<NodeId, f64>)>,
    places: FxHashMap<VarId, (usize, usize)>,
}

impl<'g> RowPlanner<'g> {
    pub fn new(graph: &'g Graph, roster: &'g Roster, seed: u64) -> Self {
        let rows = roster.rows.iter().enumerate();
        let places = rows.flat_map(|(number, row)| {
            (row.cells.iter().enumerate()).map(move |(at, cell)| (cell.var, (number, at)))
        });
        let places = FxHashMap::from_iter(places);
        let planned = Vec::from_iter(graph.free_vars().filter(|var| places.contains_key(var)));
        let annealing = Annealing::new(COOLING, FIRST_CYCLE_PER_CELL * places.len() as u64);
        let others = (!roster.others.is_empty()).then(|| {
            let mut weights = FxHashMap::default();
            (roster.others.iter())
                .for_each(|&(node, weight)| *weights.entry(node).or_default() += weight);
            (
                Tally::watching(
                    graph,
                    &Vec::from_iter(roster.others.iter().map(|other| other.0)),
                ),
                weights,
            )
        });
        Self {
            roster,
            walk: Walk::new(graph, &planned, &roster.checks, annealing, seed),
            rows: vec![Vec::new(); roster.rows.len()],
            saved: Vec::new(),
            prices: Prices::new(roster),
            steepest: (roster
                .counts
                .iter()
                .map(|count| count.curve.steepest_slope()))
            .fold(roster.unit, f64::max),
            guides: roster
                .rows
                .iter()
                .map(|row| Guide::new(row, roster.unit))
                .collect(),
            finder: PathFinder::default(),
            round: Vec::new(),
            path_credit: 0.0,
            others,
            places,
        }
    }

    /// Gives a row other values, and returns those that it had.
    fn replace(&mut self, row: usize, values: Vec<u16>) -> Vec<u16> {
        let old = std::mem::replace(&mut self.rows[row], values);
        for (position, (cell, &value)) in self.roster.rows[row]
            .cells
            .iter()
            .zip(&self.rows[row])
            .enumerate()
        {
            if old.get(position) != Some(&value) {
                old.get(position)
                    .into_iter()
                    .for_each(|&old| self.prices.count(cell, old, -1));
                self.prices.count(cell, value, 1);
                self.walk
                    .tally
                    .set(cell.var, cell.values[usize::from(value)]);
            }
        }
        self.walk.add_work(old.len() / 2);
        old
    }

    fn change(&mut self, row: usize, values: Vec<u16>) {
        let old = self.replace(row, values);
        self.saved.push((row, old));
    }

    fn conclude(&mut self, verdict: Verdict) {
        while let Some((row, old)) = self.saved.pop() {
            if verdict == Verdict::Rejected {
                self.replace(row, old);
            }
        }
        if verdict == Verdict::Best {
            for (row, values) in self.roster.rows.iter().zip(&self.rows) {
                for (cell, &value) in row.cells.iter().zip(values) {
                    self.walk.best_values[cell.var as usize] = cell.values[usize::from(value)];
                }
            }
            self.walk.add_work(self.places.len());
        }
    }

    /// Sets the price of each value of a row for the path finder.
    fn set_prices(&mut self, row: usize, stiffness: Option<f64>) {
        let (cells, charges) = (&self.roster.rows[row].cells, &mut self.finder.prices);
        charges.resize(charges.len().max(cells.len() * CELL_PRICES), 0.0);
        let noise = NOISE * self.roster.unit;
        for (cell, charges) in cells.iter().zip(charges.chunks_mut(CELL_PRICES)) {
            charges[..cell.values.len()].fill_with(|| (noise * self.walk.random.fraction()) as f32);
        }
        let work = self.prices.charge(row, &self.rows[row], stiffness, charges);
        self.walk.add_work(work + 2 * cells.len());
        let Some((tally, weights)) = &mut self.others else {
            return;
        };
        // Each cell is tried by itself, which is exact for a rule that has one cell of this row.
        tally.follow(&self.walk.tally);
        for (cell, charges) in cells.iter().zip(charges.chunks_mut(CELL_PRICES)) {
            for (&value, charge) in cell.values.iter().zip(charges) {
                tally.set(cell.var, value);
                let changes = tally
                    .changes()
                    .filter_map(|(node, change)| Some(weights.get(&node)? * change as f64));
                *charge += changes.sum::<f64>() as f32;
                tally.undo(0);
            }
        }
        self.walk.tally.work += std::mem::take(&mut tally.work);
    }

    /// Gives a row its best path, and says whether that is a change.
    fn find_path(&mut self, row: usize) -> bool {
        let is_better = self.finder.improve(
            &self.roster.rows[row],
            &mut self.guides[row],
            &self.rows[row],
        );
        self.walk.add_work(std::mem::take(&mut self.finder.work));
        if is_better {
            self.change(row, self.finder.path.clone());
        }
        is_better
    }

    /// The next row, and whether a round has just ended.
    fn next_row(&mut self) -> (usize, bool) {
        let has_ended = self.round.is_empty();
        if has_ended {
            self.round.extend(0..self.rows.len());
            self.walk.random.shuffle(&mut self.round);
        }
        (self.round.pop().unwrap_or(0), has_ended)
    }

    fn step_by_prices(&mut self, progress: f64) {
        let (first, last) = (STIFFNESS.0 * self.roster.unit, STIFFNESS.1 * self.steepest);
        let (stiffness, (row, has_ended)) = (
            first * (last / first).max(1.0).powf(progress),
            self.next_row(),
        );
        if has_ended {
            self.prices.update(stiffness, PRICE_STEP);
            self.walk.add_work(4 * self.roster.counts.len());
        }
        self.set_prices(row, Some(stiffness));
        if self.find_path(row) {
            let verdict = self.walk.impose(0);
            self.conclude(verdict);
        }
    }

    /// Changes one cell, or swaps a stretch of its row with that of another row on the same days.
    fn make_small_move(&mut self) -> Option<()> {
        let (roster, blamed) = (
            self.roster,
            self.walk
                .happens(BLAME_CHANCE)
                .then(|| self.walk.culprit())
                .flatten(),
        );
        let random = &mut self.walk.random;
        let (row, position) = blamed.map_or_else(
            || {
                let row = random.below(self.rows.len());
                (row, random.below(self.rows[row].len()))
            },
            |var| self.places[&var],
        );
        let (cell, mut values) = (&roster.rows[row].cells[position], self.rows[row].clone());
        let is_allowed = |row: usize, values: &[u16]| {
            roster.rows[row].layers.follow(values).count() == values.len()
        };
        self.walk.tally.work += 20 + values.len() as u64;
        if cell.links.is_empty() || random.below(4) == 0 {
            values[position] = random.below(cell.values.len()) as u16;
            return (values != self.rows[row] && is_allowed(row, &values))
                .then(|| self.change(row, values));
        }
        let peers = &roster.counts[cell.links[random.below(cell.links.len())].count as usize].cells;
        let (other, their_position) =
            Some(peers[random.below(peers.len())]).filter(|peer| peer.0 != row)?;
        let mut theirs = self.rows[other].clone();
        let (length, back) = (1 + random.below(MAX_STRETCH), random.below(MAX_STRETCH));
        let back = (back % length).min(position).min(their_position);
        for (a, b) in (position - back..values.len())
            .zip(their_position - back..theirs.len())
            .take(length)
        {
            let (own, peer) = (
                &roster.rows[row].cells[a].values,
                &roster.rows[other].cells[b].values,
            );
            (values[a], theirs[b]) = (
                own.binary_search(&peer[usize::from(theirs[b])]).ok()? as u16,
                peer.binary_search(&own[usize::from(values[a])]).ok()? as u16,
            );
        }
        (values != self.rows[row] && is_allowed(row, &values) && is_allowed(other, &theirs))
            .then_some(())?;
        self.change(row, values);
        self.change(other, theirs);
        Some(())
    }

    fn step_by_annealing(&mut self) {
        let (before, is_path) = (self.walk.tally.work, self.path_credit >= 0.0);
        let has_stirred = self.walk.stir_loose_var();
        let has_moved = if is_path {
            let (row, _) = self.next_row();
            self.set_prices(row, None);
            self.find_path(row)
        } else {
            self.make_small_move().is_some()
        };
        if has_moved || has_stirred {
            let verdict = self.walk.judge(0);
            self.conclude(verdict);
        }
        self.path_credit +=
            (PATH_SHARE - f64::from(is_path)) * (self.walk.tally.work - before) as f64;
    }
}

impl<'g> Planner<'g> for RowPlanner<'g> {
    fn walk(&mut self) -> &mut Walk<'g> {
        &mut self.walk
    }

    /// A hinted row that breaks a rule of its own becomes the nearest that does not.
    fn start_from(&mut self, hints: &Hints<'_>, must_stop: &MustStop<'_>) -> Option<()> {
        self.walk.hint_loose_vars(hints);
        for (number, row) in self.roster.rows.iter().enumerate() {
            (!must_stop()).then_some(())?;
            let hint =
                |cell: &Cell| Some(cell.values.binary_search(&hints(cell.var)?).ok()? as u16);
            self.set_prices(number, Some(self.steepest));
            let hinted: Option<Vec<u16>> = row.cells.iter().map(hint).collect();
            if let Some(values) = hinted.filter(|values| self.finder.cost(row, values).is_finite())
            {
                self.change(number, values);
                continue;
            }
            for (cell, charges) in row
                .cells
                .iter()
                .zip(self.finder.prices.chunks_mut(CELL_PRICES))
            {
                hint(cell)
                    .into_iter()
                    .for_each(|value| charges[usize::from(value)] -= 2.0 * self.steepest as f32);
            }
            self.find_path(number);
        }
        let verdict = self.walk.impose(0);
        self.conclude(verdict);
        Some(())
    }

    fn step(&mut self) {
        match self.walk.annealing.progress() / PRICED_SHARE {
            progress @ ..1.0 => self.step_by_prices(progress),
            _ => self.step_by_annealing(),
        }
    }
}

//! Keeps a cell that is picked from a matrix within the bounds of its target, and the other way round.
//!
//! A line is *live* while its literal is not false, and a cell is live if both its lines are and its
//! value is within the target's bounds. Each line remembers a live cell, and so does each bound.

use crate::engine::{Cost, Propagator, Pruned, Trail};
use crate::flat::Grid;
use crate::literal::{Int, Lit, View};

/// The note of a deduction says what was pruned. It is 0 or 1 for a side of the target, and for a
/// line it is `FIRST_LINE_NOTE + axis + 2 * line`.
const FIRST_LINE_NOTE: u32 = 2;

pub(super) struct GridPropagator {
    grid: Grid,
    /// For each line of each axis, the line that crosses it at a cell that was live.
    supports: [Vec<usize>; 2],
    /// The row and the column of the least and of the greatest cell that were live.
    extremes: [[usize; 2]; 2],
    live: [Vec<usize>; 2],
}

impl GridPropagator {
    pub fn new(grid: &Grid) -> Self {
        Self {
            grid: grid.clone(),
            supports: [0, 1].map(|axis| vec![0; grid.axes[axis].len()]),
            extremes: [[0; 2]; 2],
            live: Default::default(),
        }
    }

    fn prune_lines(&mut self, axis: usize, trail: &mut Trail) -> Pruned {
        let grid = &self.grid;
        let bounds = trail.low(grid.target)..=trail.high(grid.target);
        for &line in &self.live[axis] {
            let fits = |across: usize| bounds.contains(&grid.cell(axis, line, across));
            let support = &mut self.supports[axis][line];
            if fits(*support) && !trail.is_false(grid.axes[1 - axis][*support]) {
                continue;
            }
            let others = &self.live[1 - axis];
            let found = others.iter().position(|&across| fits(across));
            trail.work += found.unwrap_or(others.len()) as u64 / 2;
            match found {
                Some(at) => *support = others[at],
                None => {
                    let note = FIRST_LINE_NOTE + (axis + 2 * line) as u32;
                    trail.deduce_deferred(!grid.axes[axis][line], note)?;
                }
            }
        }
        Ok(())
    }

    /// The integer whose lower bound is this side of the target, and the sign that the cells have
    /// in it.
    fn side(&self, side: usize) -> (Int, i64) {
        match side {
            0 => (self.grid.target, 1),
            _ => (-self.grid.target, -1),
        }
    }

    fn raise(&mut self, side: usize, trail: &mut Trail) -> Pruned {
        let (grid, (target, sign)) = (&self.grid, self.side(side));
        let (low, [row, column]) = (trail.low(target), self.extremes[side]);
        if sign * grid.cell(0, row, column) == low
            && !trail.is_false(grid.axes[0][row])
            && !trail.is_false(grid.axes[1][column])
        {
            return Ok(());
        }
        let mut least = i64::MAX;
        for &row in &self.live[0] {
            trail.work += self.live[1].len() as u64 / 3;
            for &column in &self.live[1] {
                let cell = sign * grid.cell(0, row, column);
                if (low..least).contains(&cell) {
                    (least, self.extremes[side]) = (cell, [row, column]);
                }
            }
            if least == low {
                break;
            }
        }
        match least {
            // An axis has no line left, which its own constraints will notice.
            i64::MAX => Ok(()),
            _ => trail.deduce_deferred(target.at_least(least), side as u32),
        }
    }

    /// For each line of an axis, whether it was ruled out. If one was picked, it says so in `reason`.
    fn lines_before(
        &self,
        axis: usize,
        time: usize,
        trail: &Trail,
        reason: &mut Vec<Lit>,
    ) -> Vec<Line> {
        let lits = &self.grid.axes[axis];
        let picked = lits.iter().position(|&lit| trail.was_true(lit, time));
        reason.extend(picked.map(|line| lits[line]));
        let state = |(line, &lit): (usize, &Lit)| match picked {
            Some(picked) if picked == line => Line::Live,
            Some(_) => Line::Explained,
            None if trail.is_true_at_root(!lit) => Line::Explained,
            None if trail.was_true(!lit, time) => Line::Lost,
            None => Line::Live,
        };
        lits.iter().enumerate().map(state).collect()
    }

    fn explain_line(
        &self,
        axis: usize,
        line: usize,
        time: usize,
        trail: &Trail,
        reason: &mut Vec<Lit>,
    ) {
        let Grid { target, axes, .. } = &self.grid;
        let (low, high) = (
            trail.low_before(*target, time),
            -trail.low_before(-*target, time),
        );
        let (mut floor, mut ceiling) = (trail.root_low(*target), trail.root_high(*target));
        let others = self.lines_before(1 - axis, time, trail, reason);
        for (across, _) in
            (others.iter().enumerate()).filter(|(_, state)| **state != Line::Explained)
        {
            match self.grid.cell(axis, line, across) {
                cell if cell < low => floor = floor.max(cell + 1),
                cell if cell > high => ceiling = ceiling.min(cell - 1),
                _ => reason.push(!axes[1 - axis][across]),
            }
        }
        reason.extend([target.at_least(floor), target.at_most(ceiling)]);
    }

    fn explain_bound(
        &self,
        side: usize,
        lit: Lit,
        time: usize,
        trail: &Trail,
        reason: &mut Vec<Lit>,
    ) {
        let (grid, (target, sign)) = (&self.grid, self.side(side));
        let (bound, mut floor) = (lit.bound() + target.offset, trail.root_low(target));
        let rows = self.lines_before(0, time, trail, reason);
        let mut columns = self.lines_before(1, time, trail, reason);
        for (row, &state) in
            (rows.iter().enumerate()).filter(|(_, state)| **state != Line::Explained)
        {
            for (column, crossing) in columns.iter_mut().enumerate() {
                let cell = sign * grid.cell(0, row, column);
                match (state, *crossing) {
                    (_, Line::Explained) => {}
                    _ if !(floor..bound).contains(&cell) => {}
                    (Line::Lost, _) => {
                        reason.push(!grid.axes[0][row]);
                        break;
                    }
                    (_, Line::Lost) => {
                        reason.push(!grid.axes[1][column]);
                        *crossing = Line::Explained;
                    }
                    _ => floor = cell + 1,
                }
            }
        }
        reason.push(target.at_least(floor));
    }
}

/// What a reason knows of a line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Live,
    /// It was ruled out, and the reason must say so to rely on that.
    Lost,
    /// The reason already rules it out.
    Explained,
}

impl Propagator for GridPropagator {
    fn watches(&self) -> Vec<View> {
        let Grid { target, axes, .. } = &self.grid;
        let mut views = vec![target.view, -target.view];
        for lits in axes {
            views.extend(lits.iter().map(|lit| -lit.view()));
        }
        views
    }

    fn cost(&self) -> Cost {
        Cost::Cheap
    }

    fn propagate(&mut self, trail: &mut Trail) -> Pruned {
        for (live, lits) in self.live.iter_mut().zip(&self.grid.axes) {
            live.clear();
            live.extend((0..lits.len()).filter(|&line| !trail.is_false(lits[line])));
            trail.work += (lits.len() + live.len()) as u64 / 3;
        }
        (0..2).try_for_each(|axis| self.prune_lines(axis, trail))?;
        (0..2).try_for_each(|side| self.raise(side, trail))
    }

    fn explain(&self, trail: &Trail, lit: Lit, note: u32, time: usize, reason: &mut Vec<Lit>) {
        match note.checked_sub(FIRST_LINE_NOTE).map(|code| code as usize) {
            None => self.explain_bound(note as usize, lit, time, trail, reason),
            Some(code) => self.explain_line(code % 2, code / 2, time, trail, reason),
        }
    }
}

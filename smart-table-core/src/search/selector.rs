//! Chooses the variable to branch on.

use super::VariableOrder;
use crate::engine::Engine;
use crate::var::VarId;

/// Keeps a score for each variable, and updates only those that the trail shows to have changed.
pub(super) struct Selector {
    order: VariableOrder,
    scores: Tournament,
    /// The degree or the weight by which each domain's size is divided.
    divisors: Vec<f64>,
    degrees: Option<Degrees>,
    /// How much of the trail the scores reflect.
    seen: usize,
    stale: Vec<VarId>,
    is_stale: Vec<bool>,
    /// The variable of the last decision that failed at once, which is retried first.
    last_conflict: Option<VarId>,
    /// What the next failure adds to the weights. It grows, so that old failures fade.
    bump: f64,
    /// Whether to go by the sizes alone for now. The weights are still learnt.
    unweighted: bool,
    preferred: Option<Box<Preferred>>,
}

/// The variables that come before all others.
struct Preferred {
    vars: Vec<VarId>,
    contains: Vec<bool>,
    scores: Tournament,
}

/// Each failure counts this much more than the last, so that the latest few hundred decide.
const BUMP_GROWTH: f64 = 1.0 / 0.995;

/// All weights are scaled down at this point, long before they could overflow.
const MAX_BUMP: f64 = 1e100;

impl Selector {
    pub fn new(order: VariableOrder, engine: &Engine<'_>) -> Self {
        let vars = match order {
            VariableOrder::Input => 0,
            _ => engine.store.domains.len(),
        };
        let by_degree = matches!(order, VariableOrder::DomDdeg | VariableOrder::DomWdeg);
        let degrees = by_degree.then(|| Degrees::new(engine));
        let divisor = |var: usize| degrees.as_ref().map_or(1, |d| d.filters_of[var].len()) as f64;
        Self {
            order,
            scores: Tournament::new(&engine.problem.seniority[..vars]),
            divisors: (0..vars).map(divisor).collect(),
            degrees: degrees.filter(|_| order == VariableOrder::DomDdeg),
            seen: 0,
            stale: (0..vars as VarId).collect(),
            is_stale: vec![true; vars],
            last_conflict: None,
            bump: 1.0,
            unweighted: false,
            preferred: None,
        }
    }

    /// Makes these variables come first. Call it before the first selection.
    pub fn prefer(&mut self, vars: &[VarId]) {
        let Some(&last) = vars.iter().max() else {
            return;
        };
        let mut contains = vec![false; self.divisors.len().max(last as usize + 1)];
        vars.iter().for_each(|&var| contains[var as usize] = true);
        let (vars, scores) = (vars.to_vec(), Tournament::new(&self.scores.seniority));
        self.preferred = Some(Box::new(Preferred {
            vars,
            contains,
            scores,
        }));
    }

    /// An open variable, if there is one. All before `first_open` are known to be fixed.
    #[inline]
    pub fn select(&mut self, engine: &mut Engine<'_>, first_open: VarId) -> Option<VarId> {
        if self.preferred.is_some() {
            return self.select_preferred(engine);
        }
        let domains = &engine.store.domains;
        if self.order == VariableOrder::Input {
            return (first_open..domains.len() as VarId).find(|&var| !domains.is_fixed(var));
        }
        self.last_conflict.take_if(|var| domains.is_fixed(*var));
        self.refresh(engine);
        self.last_conflict
            .filter(|_| !self.unweighted)
            .or(self.scores.winner())
    }

    #[cold]
    fn select_preferred(&mut self, engine: &mut Engine<'_>) -> Option<VarId> {
        if self.order == VariableOrder::Input {
            let domains = &engine.store.domains;
            let preferred = self.preferred.as_ref()?.vars.iter().copied();
            return preferred
                .chain(0..domains.len() as VarId)
                .find(|&var| !domains.is_fixed(var));
        }
        self.last_conflict
            .take_if(|var| engine.store.domains.is_fixed(*var));
        self.refresh(engine);
        let preferred = self.preferred.as_ref()?;
        let retried = (self.last_conflict)
            .filter(|&var| !self.unweighted && preferred.contains[var as usize]);
        retried
            .or(preferred.scores.winner())
            .or(self.scores.winner())
    }

    /// Call before undoing the trail to `len`.
    #[inline]
    pub fn will_undo(&mut self, engine: &Engine<'_>, len: usize) {
        if self.seen > len {
            self.note_trail(engine, len..self.seen);
            self.seen = len;
        }
    }

    /// Learns from the filter that failed, after a decision on `decided` if there was one.
    #[inline]
    pub fn failed(&mut self, engine: &mut Engine<'_>, decided: Option<VarId>) {
        if self.order == VariableOrder::DomWdeg {
            self.last_conflict = self.last_conflict.or(decided);
            self.blame(engine);
            engine.work_left -= engine.filters[engine.culprit].watches.len() as i64;
        }
    }

    /// What the order divides the size of a variable's domain by.
    pub fn weight(&self, var: VarId) -> f64 {
        self.divisors.get(var as usize).copied().unwrap_or(1.0)
    }

    pub fn restarted(&mut self) {
        self.last_conflict = None;
    }

    pub fn set_unweighted(&mut self, unweighted: bool) {
        if std::mem::replace(&mut self.unweighted, unweighted) != unweighted {
            (0..self.divisors.len()).for_each(|var| self.note(var));
        }
    }

    /// Shares the blame among the filter's variables, small domains most (Wattez et al., 2019).
    fn blame(&mut self, engine: &Engine<'_>) {
        let (domains, watches) = (
            &engine.store.domains,
            &engine.filters[engine.culprit].watches,
        );
        let share = self.bump / watches.len() as f64;
        for &(var, _) in watches {
            self.divisors[var as usize] += share / domains.get(var).size() as f64;
            self.note(var as usize);
        }
        self.bump *= BUMP_GROWTH;
        if self.bump > MAX_BUMP {
            self.bump *= MAX_BUMP.recip();
            for var in 0..self.divisors.len() {
                self.divisors[var] *= MAX_BUMP.recip();
                self.note(var);
            }
        }
    }

    fn note_trail(&mut self, engine: &Engine<'_>, part: std::ops::Range<usize>) {
        for cell in engine.store.domains.cells.written(part) {
            self.note(cell);
        }
    }

    /// Ignores a cell that is no variable.
    #[inline]
    fn note(&mut self, cell: usize) {
        if let Some(stale @ false) = self.is_stale.get_mut(cell) {
            *stale = true;
            self.stale.push(cell as VarId);
        }
    }

    fn refresh(&mut self, engine: &mut Engine<'_>) {
        let len = engine.store.domains.cells.trail_len();
        self.note_trail(engine, self.seen..len);
        self.seen = len;
        for var in engine.store.domains.take_changed_wide() {
            self.note(var as usize);
        }
        let domains = &engine.store.domains;
        if let Some(mut degrees) = self.degrees.take() {
            for at in 0..self.stale.len() {
                let var = self.stale[at];
                degrees.update(var, domains.is_fixed(var), |var, change| {
                    self.divisors[var as usize] += change;
                    self.note(var as usize);
                });
            }
            self.degrees = Some(degrees);
        }
        for var in self.stale.drain(..) {
            self.is_stale[var as usize] = false;
            let score = if domains.is_fixed(var) {
                f64::INFINITY
            } else if self.unweighted {
                domains.get(var).size() as f64
            } else {
                domains.get(var).size() as f64 / self.divisors[var as usize].max(1e-200)
            };
            match &mut self.preferred {
                Some(preferred) if preferred.contains[var as usize] => {
                    preferred.scores.set(var, score)
                }
                _ => self.scores.set(var, score),
            }
        }
    }
}

/// Tracks for each variable the filters that have another open one.
struct Degrees {
    filters_of: Vec<Vec<u32>>,
    /// For each filter, how many of its variables are open, and the XOR of those.
    open: Vec<(u32, VarId)>,
    fixed: Vec<bool>,
}

impl Degrees {
    fn new(engine: &Engine<'_>) -> Self {
        let mut filters_of = vec![Vec::new(); engine.store.domains.len()];
        let mut open = Vec::new();
        let scopes = engine.filters.iter().map(|compiled| compiled.scope());
        for scope in scopes.filter(|scope| scope.len() > 1) {
            (scope.iter()).for_each(|&var| filters_of[var as usize].push(open.len() as u32));
            open.push((
                scope.len() as u32,
                scope.iter().fold(0, |all, var| all ^ var),
            ));
        }
        Self {
            fixed: vec![false; filters_of.len()],
            filters_of,
            open,
        }
    }

    /// Reports each variable whose degree changes, and by how much.
    fn update(&mut self, var: VarId, fixed: bool, mut report: impl FnMut(VarId, f64)) {
        if std::mem::replace(&mut self.fixed[var as usize], fixed) == fixed {
            return;
        }
        for &filter in &self.filters_of[var as usize] {
            let (count, others) = &mut self.open[filter as usize];
            if *count == 1 {
                report(*others, 1.0);
            }
            (*count, *others) = (if fixed { *count - 1 } else { *count + 1 }, *others ^ var);
            if *count == 1 {
                report(*others, -1.0);
            }
        }
    }
}

/// A binary tree in which each node has the least score below it, the most senior variable on a tie.
struct Tournament {
    nodes: Vec<(f64, VarId)>,
    /// The place of each variable among the leaves.
    seniority: Vec<u32>,
}

impl Tournament {
    fn new(seniority: &[u32]) -> Self {
        let nodes = vec![(f64::INFINITY, 0); 2 * seniority.len().next_power_of_two()];
        Self {
            nodes,
            seniority: seniority.to_vec(),
        }
    }

    fn set(&mut self, var: VarId, score: f64) {
        let leaf = self.nodes.len() / 2 + self.seniority[var as usize] as usize;
        let (mut at, mut best) = (leaf, (score, var));
        while at > 0 && self.nodes[at] != best {
            self.nodes[at] = best;
            let (left, right) = (self.nodes[at & !1], self.nodes[at | 1]);
            best = if right.0 < left.0 { right } else { left };
            at /= 2;
        }
    }

    fn winner(&self) -> Option<VarId> {
        let (score, var) = self.nodes[1];
        score.is_finite().then_some(var)
    }
}

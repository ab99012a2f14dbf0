//! Finds the subtrees of one shard, without talking to the others.
//!
//! All shards of a group cut their part of the tree into the same thousands of pieces, and deal
//! those to the two halves of the group. Each half then does the same with its own pieces. A
//! piece's size is guessed from the share of each domain that the way to it has kept, by arithmetic
//! that is exact to the bit on every machine.

use super::decision::{Decision, Path};
use super::host::{Flow, Host};
use super::walker::Walker;
use crate::engine::Halt;
use crate::engine::Mark;

/// How many pieces each halving deals, if the tree has them.
const PIECES: usize = 3000;

/// Bounds the work on a tree whose branches mostly fail at once.
const MAX_CUTS: usize = 6 * PIECES;

/// A domain with more values is cut in half, since taking them one by one would not get far.
const MAX_VALUES: u64 = 256;

struct Piece {
    path: Path,
    /// Its two branches, each with its share of the piece. `None` for a solution.
    fork: Option<[(Decision, f64); 2]>,
    size: f64,
}

struct Cutter<'a, 'm> {
    walker: &'a mut Walker<'m>,
    host: &'a mut dyn Host,
    /// The way to the engine's fixpoint. Pieces are visited in the order of the tree, so most of
    /// it stays from one to the next.
    applied: Vec<(Decision, Mark)>,
    nodes: u64,
    failures: u64,
}

/// The walker must be at the root, and choose its branches from the domains alone, so that all
/// shards agree.
pub(super) fn subtrees(
    walker: &mut Walker<'_>,
    mut shard: usize,
    mut shards: usize,
    host: &mut dyn Host,
) -> Flow<Vec<Path>> {
    let mut cutter = Cutter {
        walker,
        host,
        applied: Vec::new(),
        nodes: 0,
        failures: 0,
    };
    let mut pieces = Vec::from_iter(cutter.piece(Path::new(), 1.0)?);
    while shards > 1 {
        pieces = cutter.cut(pieces)?;
        // The whole group has done this work, so each shard counts only its part of it.
        let part = |all: &mut u64| {
            ((u128::from(std::mem::take(all)) + shard as u128) / shards as u128) as u64
        };
        cutter.walker.stats.nodes += part(&mut cutter.nodes);
        cutter.walker.stats.failures += part(&mut cutter.failures);

        let lower = shards / 2;
        deal(&mut pieces, lower as f64 / shards as f64, shard < lower);
        (shard, shards) = if shard < lower {
            (shard, lower)
        } else {
            (shard - lower, shards - lower)
        };
    }
    Flow::Continue(pieces.into_iter().map(|piece| piece.path).collect())
}

/// Keeps the pieces of the lower half of the group, which is due `share` of all, or the others.
///
/// Neighbours are alike, so each goes to the half that is behind. Strict turns would give one half
/// the same branch of every fork, which a little jitter prevents.
fn deal(pieces: &mut Vec<Piece>, share: f64, keep_lower: bool) {
    let (mut lead, mut random) = (0.0, 0_u32);
    pieces.retain(|piece| {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let jitter = f64::from(random) / f64::from(u32::MAX) - 0.5;
        let to_lower = lead < jitter * piece.size;
        lead += piece.size * (f64::from(to_lower) - share);
        to_lower == keep_lower
    });
}

impl Cutter<'_, '_> {
    /// Cuts the largest pieces until there are enough, keeping the order of the tree.
    fn cut(&mut self, mut pieces: Vec<Piece>) -> Flow<Vec<Piece>> {
        let mut cuts = MAX_CUTS;
        while pieces.len() < PIECES && cuts > 0 {
            let forks = pieces.iter().filter(|piece| piece.fork.is_some());
            let Some(largest) = forks.map(|piece| piece.size).reduce(f64::max) else {
                break;
            };
            let mut waiting = std::mem::take(&mut pieces);
            waiting.reverse();
            while let Some(piece) = waiting.pop() {
                match piece.fork {
                    Some(fork) if piece.size >= largest / 3.0 && cuts > 0 => {
                        (cuts, self.nodes) = (cuts - 1, self.nodes + 2);
                        let before = waiting.len();
                        for (branch, share) in fork.into_iter().rev() {
                            let path = piece.path.iter().copied().chain([branch]).collect();
                            waiting.extend(self.piece(path, piece.size * share)?);
                        }
                        // One branch failed. The other may be as large as its share or as the whole.
                        if let [only] = &mut waiting[before..] {
                            only.size = (only.size * piece.size).sqrt();
                        }
                    }
                    _ => pieces.push(piece),
                }
            }
        }
        Flow::Continue(pieces)
    }

    /// `None` if the subtree fails at its root.
    fn piece(&mut self, path: Path, size: f64) -> Flow<Option<Piece>> {
        if !self.go_to(&path)? {
            self.failures += 1;
            return Flow::Continue(None);
        }
        let fork = self.walker.next_branch().map(|(var, value)| {
            let values = self.walker.engine.store.domains.get(var);
            if values.size() > MAX_VALUES {
                let middle = values
                    .min()
                    .wrapping_add_unsigned(values.max().abs_diff(values.min()) / 2);
                return [
                    (Decision::Below(var, middle + 1), 0.5),
                    (Decision::Above(var, middle), 0.5),
                ];
            }
            let share = 1.0 / values.size() as f64;
            [
                (Decision::Is(var, value), share),
                (Decision::IsNot(var, value), 1.0 - share),
            ]
        });
        Flow::Continue(Some(Piece { path, fork, size }))
    }

    /// Whether there is a fixpoint at the end of `path`.
    fn go_to(&mut self, path: &[Decision]) -> Flow<bool> {
        let same = |((applied, _), wanted): &(&(Decision, Mark), &Decision)| applied == *wanted;
        let common = self.applied.iter().zip(path).take_while(same).count();
        if let Some((_, mark)) = self.applied.drain(common..).next() {
            self.walker.undo(mark);
        }
        for &decision in &path[common..] {
            let store = &mut self.walker.engine.store;
            let mark = store.mark();
            if decision.apply(store).is_err() || !self.propagate()? {
                self.walker.undo(mark);
                return Flow::Continue(false);
            }
            self.applied.push((decision, mark));
        }
        Flow::Continue(true)
    }

    fn propagate(&mut self) -> Flow<bool> {
        loop {
            match self.walker.engine.propagate() {
                Err(Halt::OutOfWork) => self.host.check_in(self.walker, false)?,
                result => return Flow::Continue(result.is_ok()),
            }
        }
    }
}

//! One space for the cases of several tables: two versions of one, or those of a chain.

use std::sync::Arc;

use smart_table_rules::datum::{Decimal, ONE, Symbols, quoted};
use smart_table_rules::{Collect, gcd};

use super::column::{Column, DENSE, nth};
use super::patterns;
use super::points::Points;
use super::space::{Block, Space};
use super::table::Table;
use crate::notation::Kind;

/// The words for starts of one table with ends of another are added if they are at most this many.
const MAX_PAIRS: usize = 1_000_000;

pub(super) struct Shared {
    pub space: Arc<Space>,
    /// For each table, the shared position of each of its columns.
    pub columns: Vec<Vec<usize>>,
    /// For each table, one for each of its columns.
    numberings: Vec<Vec<Numbering>>,
}

/// How the points of a column are numbered in the shared space. It is empty unless they are text.
#[derive(Default)]
struct Numbering {
    /// For each of its texts, the shared ones that it stands for. The last is for unnamed text.
    shared: Vec<Points>,
    /// Its own points, and all the shared ones.
    whole: [Points; 2],
}

impl Numbering {
    /// There are `unnamed` more shared texts than `symbols` names.
    fn new(column: &Column, symbols: &Symbols, unnamed: usize) -> Self {
        if column.kind != Kind::Text {
            return Self::default();
        }
        let last = column.symbols.names.len();
        let mut ranges = vec![Vec::new(); last + 1];
        for (at, name) in symbols.names.iter().enumerate() {
            ranges[column.position(name)].push(nth(at)..nth(at + 1));
        }
        let count = symbols.names.len();
        ranges[last].push(nth(count)..nth(count + unnamed));
        Self {
            shared: ranges.into_iter().map(Points::of).collect_vec(),
            whole: [last + 1, count + unnamed].map(|count| Points::between(0, nth(count))),
        }
    }

    fn translate(&self, set: &Points) -> Points {
        let Some(unnamed) = self.shared.len().checked_sub(1) else {
            return set.clone();
        };
        let listed = |set: &Points| {
            Points::union_of(
                set.and(&self.whole[0])
                    .positions()
                    .into_iter()
                    .map(|at| &self.shared[at]),
            )
        };
        // A set with the unnamed texts mostly lacks only a few of the others.
        let texts = match set.contains(nth(unnamed)) {
            true => self.whole[1].without(&listed(&self.whole[0].without(set))),
            false => listed(set),
        };
        texts.or(&set.and(&Points::of_empty()))
    }
}

fn spell_step(column: &Column) -> String {
    match column.step {
        DENSE => "any decimal".into(),
        ONE => "whole numbers".into(),
        step => format!("multiples of {}", Decimal::from_units(step)),
    }
}

impl Shared {
    /// `columns` has the shared position of each column of each table, counted in the order in which
    /// they first come. `names` are texts to tell apart besides those that the cells name. It gives
    /// `None` if two columns of one position have no case in common, and says why in `remarks`.
    pub fn new(
        tables: &[&Table],
        columns: Vec<Vec<usize>>,
        names: &[String],
        remarks: &mut Vec<String>,
    ) -> Option<Self> {
        let (mut placed, mut all) = (Vec::new(), Vec::<Column>::new());
        for (table, positions) in tables.iter().zip(&columns) {
            placed.extend(table.space.columns.iter().zip(positions));
        }
        for &(column, &at) in &placed {
            if at == all.len() {
                all.push(column.clone());
            } else if all[at].is_blank() {
                all[at] = column.clone();
            }
        }
        // A column that tests nothing fits any other.
        placed.retain(|&(column, &at)| !column.is_blank() || all[at].kind == Kind::Text);
        let texts = placed.iter().map(|&(column, _)| column);
        let texts = texts
            .filter(|column| column.kind == Kind::Text)
            .collect_vec();
        // All text is numbered together, since any table may link any two columns.
        let mut symbols = Symbols::new(
            texts
                .iter()
                .all(|column| column.symbols.ignores_case || column.is_blank()),
        );
        let mut affixes = [Vec::new(), Vec::new()];
        for column in &texts {
            (column.symbols.names.iter()).for_each(|name| _ = symbols.add(name));
            (affixes.iter_mut().zip(column.patterns.affixes()))
                .for_each(|(all, own)| all.extend_from_slice(own));
        }
        let pairs = affixes[0].len().saturating_mul(affixes[1].len());
        if pairs > MAX_PAIRS {
            remarks.push(format!(
                "the starts and ends of text make more than {MAX_PAIRS} pairs, which is the limit"
            ));
            return None;
        }
        let words = if pairs > 0 {
            patterns::words([&affixes[0], &affixes[1]])
        } else {
            Vec::new()
        };
        names
            .iter()
            .chain(&words)
            .for_each(|name| _ = symbols.add(name));
        let (symbols, unnamed) = (Arc::new(symbols), texts.len());
        let numbering = |column| Numbering::new(column, &symbols, unnamed);
        let numberings = tables
            .iter()
            .map(|table| table.space.columns.iter().map(numbering).collect_vec())
            .collect_vec();
        all.iter_mut()
            .for_each(|column| column.domain = Points::default());
        for (column, &at) in placed {
            let (united, name) = (&mut all[at], quoted(&column.name));
            if !united.kind.matches(column.kind) {
                remarks.push(format!(
                    "{name} held {} and now holds {}",
                    united.kind.plural(),
                    column.kind.plural()
                ));
                return None;
            } else if let Some([old, new]) = united.other_unit(column) {
                remarks.push(format!("{name} was in {old} and is now in {new}"));
                return None;
            } else if united.step != column.step {
                let (old, new) = (spell_step(united), spell_step(column));
                remarks.push(format!(
                    "{name} took {old} and now takes {new}; the values that both take were compared"
                ));
                united.step =
                    (united.step / gcd(united.step, column.step)).checked_mul(column.step)?;
            }
            if united
                .rounds_up
                .zip(column.rounds_up)
                .is_some_and(|(old, new)| old != new)
            {
                remarks.push(format!("a fraction of {name} counts as another whole number than it did; whole numbers were compared"));
            }
            united.may_be_empty |= column.may_be_empty;
            united.is_declared &= column.is_declared;
            united.places = united.places.max(column.places);
            (united.symbols, united.patterns) = (symbols.clone(), Arc::default());
            (united.respellings, united.doubts) = (None, None);
            united.domain = united
                .domain
                .or(&numbering(column).translate(&column.domain))
                .snapped(united.step);
        }
        let mut space = Space::new(all);
        for (table, positions) in tables.iter().zip(&columns) {
            (table.space.links.iter())
                .for_each(|&[own, other]| _ = space.link(positions[own], positions[other]));
        }
        Some(Self {
            space: Arc::new(space),
            columns,
            numberings,
        })
    }

    /// The blocks that together hold the same cases as one of a table's.
    pub fn blocks(&self, side: usize, table: &Table, block: &Block) -> Vec<Block> {
        let (space, positions) = (&self.space, &self.columns[side]);
        let mut shared = space.whole.clone();
        let mut ordered = Vec::new();
        for (axis, set) in block.iter().enumerate() {
            let (at, set) = match axis.checked_sub(positions.len()) {
                None => (positions[axis], self.set(side, table, axis, set)),
                Some(_) if *set == table.space.whole[axis] => continue,
                Some(link) => {
                    let pair = table.space.links[link];
                    let [own, other] = pair.map(|column| positions[column]);
                    let at = positions_of(space, own, other);
                    let signs = [(i128::MIN, 0), (0, 1), (1, i128::MAX)]
                        .map(|(start, end)| set.meets(&Points::between(start, end)));
                    let (whole, zero) = (&space.whole[at], Points::between(0, ONE));
                    match (space.columns[own].kind, signs) {
                        (Kind::Text, [false, true, false]) => (at, zero),
                        (Kind::Text, [true, false, true]) => (at, whole.without(&zero)),
                        (Kind::Text, _) => {
                            ordered.push((pair, set));
                            continue;
                        }
                        _ => (
                            at,
                            if own > other {
                                set.clone()
                            } else {
                                set.negated()
                            },
                        ),
                    }
                }
            };
            shared[at] = set.snapped(space.steps[at]).and(&shared[at]);
        }
        let mut blocks = vec![shared];
        // The shared numbering does not keep the order of text, so such a link is listed by value.
        for ([own, other], differences) in ordered {
            let [own_column, other_column] =
                [own, other].map(|column| &table.space.columns[column]);
            let for_value = |point: i128, mut block: Block| {
                let allowed = Points::of(
                    differences
                        .ranges()
                        .map(|range| point + range.start..point + range.end),
                );
                block[positions[own]] = block[positions[own]].and(&self.set(
                    side,
                    table,
                    own,
                    &allowed.and(&own_column.domain),
                ));
                block[positions[other]] = block[positions[other]].and(&self.set(
                    side,
                    table,
                    other,
                    &Points::between(point, point + ONE),
                ));
                block
            };
            let mut by_value = Vec::new();
            for block in &blocks {
                for &point in &other_column.order {
                    by_value.push(for_value(point, block.clone()));
                }
            }
            blocks = by_value;
            blocks.retain(|block| !block.iter().any(Points::is_empty));
        }
        blocks.retain(|block| !block.iter().any(Points::is_empty));
        blocks
    }

    /// A set of one of a table's columns, in the shared points.
    #[inline(never)]
    pub fn set(&self, side: usize, table: &Table, column: usize, set: &Points) -> Points {
        let at = self.columns[side][column];
        match table.space.columns[column].is_blank() {
            true => self.space.whole[at].values(),
            false => self.numberings[side][column]
                .translate(set)
                .snapped(self.space.steps[at]),
        }
    }

    /// For each column of a table, the cases whose value is outside it, if there are any.
    pub fn outside(&self, side: usize, table: &Table) -> Vec<Block> {
        let block = |(own, column): (usize, &Column)| {
            let (mut block, at) = (self.space.whole.clone(), self.columns[side][own]);
            block[at] = block[at].without(&self.set(side, table, own, &column.domain));
            (!block[at].is_empty()).then_some(block)
        };
        table
            .space
            .columns
            .iter()
            .enumerate()
            .filter_map(block)
            .collect_vec()
    }
}

fn positions_of(space: &Space, own: usize, other: usize) -> usize {
    let pair = [own.max(other), own.min(other)];
    space.columns.len()
        + space
            .links
            .iter()
            .position(|&link| link == pair)
            .unwrap_or(0)
}

//! One space for the cases of two tables.

use std::sync::Arc;

use smart_table_rules::datum::{Decimal, ONE, Symbols, quoted};
use smart_table_rules::{Collect, gcd};

use crate::decision::column::{Column, DENSE, nth};
use crate::decision::points::Points;
use crate::decision::space::{Block, Space};
use crate::decision::table::Table;
use crate::notation::{Kind, phrases};

pub(super) struct Shared {
    pub space: Arc<Space>,
    /// For each table, the shared position of each of its columns.
    columns: [Vec<usize>; 2],
    /// The names of the outputs of both.
    pub outputs: Vec<Column>,
}

/// Adds the columns that are new by name, and gives the position of each.
fn unite(all: &mut Vec<Column>, own: &[Column]) -> Vec<usize> {
    let known = all.len();
    let mut place = |column: &Column| {
        all[..known]
            .iter()
            .position(|other| other.is_named(&column.name))
            .unwrap_or_else(|| {
                all.push(column.clone());
                all.len() - 1
            })
    };
    own.iter().map(&mut place).collect_vec()
}

fn spell_step(column: &Column) -> String {
    match column.step {
        DENSE => "any decimal".into(),
        ONE => "whole numbers".into(),
        step => format!("multiples of {}", Decimal::from_units(step)),
    }
}

impl Shared {
    /// `None` if a column has changed its kind, so that no case fits both tables.
    pub fn new(tables: [&Table; 2], remarks: &mut Vec<String>) -> Option<Self> {
        let (mut all, mut outputs) = (Vec::new(), Vec::new());
        let columns = tables.map(|table| unite(&mut all, &table.space.columns));
        match tables.map(|table| &table.outputs[..]) {
            // DMN need not name the only output.
            [[_], [only]] => outputs.push(only.clone()),
            both => both.iter().for_each(|own| drop(unite(&mut outputs, own))),
        }
        let mut placed = Vec::new();
        for (table, positions) in tables.iter().zip(&columns) {
            placed.extend(table.space.columns.iter().zip(positions));
        }
        let texts = placed.iter().map(|&(column, _)| column);
        let texts = texts
            .filter(|column| column.kind == Kind::Text)
            .collect_vec();
        // All text is numbered together, since either table may link any two columns.
        let mut symbols = Symbols::new(texts.iter().all(|column| column.symbols.ignores_case));
        for column in &texts {
            (column.symbols.names.iter()).for_each(|name| _ = symbols.add(name));
        }
        let (symbols, unnamed) = (Arc::new(symbols), texts.len());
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
            } else if let Some((old, new)) = united.unit.as_ref().zip(column.unit.as_ref())
                && !phrases::is_same_unit(old, new)
            {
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
            united.is_declared &= column.is_declared;
            united.places = united.places.max(column.places);
            (united.symbols, united.prefixes) = (symbols.clone(), Arc::default());
            let own = translated(&column.domain, column, &symbols, unnamed);
            united.domain =
                Points::union_of([&united.domain, &own].into_iter()).snapped(united.step);
        }
        let mut space = Space::new(all);
        for (table, positions) in tables.iter().zip(&columns) {
            (table.space.links.iter())
                .for_each(|&[own, other]| _ = space.link(positions[own], positions[other]));
        }
        Some(Self {
            space: Arc::new(space),
            columns,
            outputs,
        })
    }

    /// The blocks that together hold the same cases as one of a table's.
    pub fn blocks(&self, side: usize, table: &Table, block: &Block) -> Vec<Block> {
        let (space, positions) = (&self.space, &self.columns[side]);
        let mut shared = space.whole.clone();
        let mut ordered = Vec::new();
        for (axis, set) in block.iter().enumerate() {
            let (at, set) = match axis.checked_sub(positions.len()) {
                None => (positions[axis], self.set(&table.space.columns[axis], set)),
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
            shared[at] = set.snapped(space.steps[at]).and(&space.whole[at]);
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
                block[positions[own]] = block[positions[own]]
                    .and(&self.set(own_column, &allowed.and(&own_column.domain)));
                block[positions[other]] = block[positions[other]]
                    .and(&self.set(other_column, &Points::between(point, point + ONE)));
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

    #[inline(never)]
    fn set(&self, column: &Column, set: &Points) -> Points {
        let united = self
            .space
            .columns
            .iter()
            .find(|united| united.kind == Kind::Text);
        match united {
            Some(united) => translated(set, column, &united.symbols, self.space.columns.len() * 2),
            None => set.clone(),
        }
    }

    /// For each column of a table that lacks some of the shared values, the cases that have one.
    pub fn outside(&self, side: usize, table: &Table) -> impl Iterator<Item = Block> {
        (table.space.columns.iter().zip(&self.columns[side])).filter_map(|(column, &at)| {
            let mut block = self.space.whole.clone();
            block[at] = block[at].without(
                &self
                    .set(column, &column.domain)
                    .snapped(self.space.steps[at]),
            );
            (!block[at].is_empty()).then_some(block)
        })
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

/// A column's points, with its text numbered by other symbols, past which there are `unnamed` more.
#[inline(never)]
fn translated(set: &Points, column: &Column, symbols: &Symbols, unnamed: usize) -> Points {
    if column.kind != Kind::Text {
        return set.clone();
    }
    let own_unnamed = column.symbols.names.len();
    let own = |at: usize| {
        symbols
            .names
            .get(at)
            .map_or(own_unnamed, |name| column.position(name))
    };
    let is_few = symbols.ignores_case == column.symbols.ignores_case
        && column.prefixes.positions.is_empty()
        && !set.contains(nth(own_unnamed));
    let positions = match is_few {
        true => {
            let named = set.positions().into_iter();
            named
                .filter_map(|at| symbols.find(column.symbols.names.get(at)?))
                .collect_vec()
        }
        false => (0..symbols.names.len() + unnamed)
            .filter(|&at| set.contains(nth(own(at))))
            .collect_vec(),
    };
    Points::of(positions.into_iter().map(|at| nth(at)..nth(at + 1)))
}
